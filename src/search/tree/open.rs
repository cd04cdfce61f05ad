//! The open list of a [`SearchTree`](super::SearchTree), which gives out *tie groups*: nodes of
//! the lowest f that are expanded together. A *layer* is all that is given out until f rises to a new
//! height.
//!
//! Everything here depends on counts alone, never on the clock, since it decides the path.

use std::cmp::Ordering;
use std::collections::BinaryHeap;

use super::path_cost::{PathCost, from_key, key};
use crate::store::arena::NodeIndex;
use crate::store::radix_heap::{RadixEntry, RadixHeap};
use crate::sync::{MODEL, reached};

/// Up to this many entries, a sorted vector is faster than a heap, or than setting up buckets.
const FEW: usize = if MODEL { 2 } else { 32 };
/// A group weakens tie-breaking, which matters in the last layer. So it may have one more node only
/// for each this many nodes of earlier layers.
const POPS_PER_GROUP_NODE: u64 = if MODEL { 1 } else { 512 };
const LARGEST_GROUP: u64 = if MODEL { 3 } else { 4096 };
/// A layer is sorted by g if the one before it had at least one in this many of all nodes so far.
/// Otherwise the last layer is unlikely to be much of the search, whatever its order.
const SORTED_SHARE: u64 = 8;

#[derive(Clone, Copy)]
struct HeapEntry<G> {
    f: G,
    g: G,
    node: NodeIndex,
}

impl<G: PathCost> HeapEntry<G> {
    /// The lowest f comes first, and then the greatest g.
    #[inline(always)]
    fn precedes(&self, other: &Self) -> bool {
        // One comparison of wide integers needs no branch.
        let wide = |high, low| Some(u128::from(key(high)?) << 64 | u128::from(key(low)?));
        match wide(self.f, other.g).zip(wide(other.f, self.g)) {
            Some((one, other)) => one < other,
            None => self.f < other.f || self.f == other.f && self.g > other.g,
        }
    }
}

/// The entry to expand first is the greatest.
impl<G: PathCost> Ord for HeapEntry<G> {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.precedes(other).cmp(&other.precedes(self))
    }
}

impl<G: PathCost> PartialOrd for HeapEntry<G> {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }

    /// The heap compares by this.
    #[inline]
    fn le(&self, other: &Self) -> bool {
        !self.precedes(other)
    }
}

impl<G: PathCost> PartialEq for HeapEntry<G> {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl<G: PathCost> Eq for HeapEntry<G> {}

pub(super) struct GroupedOpen<G> {
    front: Front<G>,
    /// They are set up once `front` has more than a few entries, if costs have a [`key`].
    buckets: Option<Box<Buckets>>,
}

/// The entries that are in no bucket. They come before all that are, and are given out singly.
struct Front<G> {
    /// Sorted, with the first to expand last.
    few: Vec<HeapEntry<G>>,
    /// What `few` had no room for.
    heap: BinaryHeap<HeapEntry<G>>,
}

impl<G: PathCost> Front<G> {
    #[inline(always)]
    fn push(&mut self, entry: HeapEntry<G>) {
        let mut place = self.few.len();
        if place == FEW {
            return self.push_to_heap(entry);
        }
        self.few.push(entry);
        let few = &mut self.few[..=place];
        while place > 0 && !entry.precedes(&few[place - 1]) {
            few[place] = few[place - 1];
            place -= 1;
        }
        few[place] = entry;
    }

    #[inline(never)]
    fn push_to_heap(&mut self, entry: HeapEntry<G>) {
        self.heap.push(entry);
    }

    #[inline(always)]
    fn pop(&mut self) -> Option<HeapEntry<G>> {
        match self.heap.peek() {
            Some(top) if self.few.last().is_none_or(|last| top.precedes(last)) => self.heap.pop(),
            _ => self.few.pop(),
        }
    }
}

impl<G: PathCost> GroupedOpen<G> {
    #[inline]
    pub(super) fn new() -> Self {
        let (few, heap) = (Vec::with_capacity(FEW), BinaryHeap::new());
        Self {
            front: Front { few, heap },
            buckets: None,
        }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, f: G, g: G, node: NodeIndex) {
        if let (Some(buckets), Some(f), Some(g)) = (&mut self.buckets, key(f), key(g))
            && buckets.radix.takes(f)
        {
            let depth = depth_of(g);
            buckets.radix.push(f, RadixEntry { node, depth });
        } else {
            reached!(BelowBuckets if self.buckets.is_some());
            self.front.push(HeapEntry { f, g, node });
        }
    }

    /// Appends the next group, and returns its f. `g_of` gives a node's present g.
    #[inline(always)]
    pub(super) fn pop_group(
        &mut self,
        group: &mut Vec<NodeIndex>,
        g_of: impl Fn(NodeIndex) -> G,
    ) -> Option<G> {
        if self.buckets.is_none() && !self.front.heap.is_empty() && key(G::default()).is_some() {
            self.move_to_buckets();
        }
        loop {
            if let Some(entry) = self.front.pop() {
                group.push(entry.node);
                return Some(entry.f);
            }
            let buckets = self.buckets.as_mut()?;
            if let Some(f) = buckets.pop_group(group) {
                return from_key(f);
            }
            self.spread(&g_of)?;
        }
    }

    /// Moves the buckets on to the next keys. There is nothing to do if they are empty.
    #[inline(never)]
    fn spread(&mut self, g_of: impl Fn(NodeIndex) -> G) -> Option<()> {
        self.buckets.as_mut()?.radix.spread(FEW / 2, |f, node| {
            let (f, g) = (from_key(f).unwrap_or_default(), g_of(node));
            self.front.push(HeapEntry { f, g, node });
        })
    }

    #[cold]
    fn move_to_buckets(&mut self) {
        let mut entries = std::mem::take(&mut self.front.heap).into_vec();
        entries.append(&mut self.front.few);
        let least = entries.iter().filter_map(|entry| key(entry.f)).min();
        self.buckets = least.map(Buckets::new);
        for HeapEntry { f, g, node } in entries {
            self.push(f, g, node);
        }
    }

    /// Appends up to `most` nodes that are likely to be given out soon, the likeliest first.
    pub(super) fn peek(&self, most: usize, nodes: &mut Vec<NodeIndex>) {
        // The front of a heap's array holds most of its best entries.
        let top = self.front.heap.as_slice().iter().take(2 * most);
        let front = Vec::from_iter(top.chain(&self.front.few));
        let (mut front, before) = (BinaryHeap::from(front), nodes.len());
        nodes.extend(std::iter::from_fn(|| Some(front.pop()?.node)).take(most));
        if let Some(buckets) = &self.buckets {
            buckets.radix.peek(most - (nodes.len() - before), nodes);
        }
    }

    pub(super) fn bytes(&self) -> usize {
        let buckets = self.buckets.as_ref();
        size_of_val(self.front.heap.as_slice()) + buckets.map_or(0, |it| it.radix.bytes())
    }
}

/// The key of g in 32 bits, in the same order. Small integers stay exact, and large numbers, such as
/// the bits of floats, keep their high bits.
#[inline(always)]
fn depth_of(g: u64) -> u32 {
    match g < 1 << 31 {
        true => g as u32,
        false => 1 << 31 | (g >> 32).min((1 << 31) - 1) as u32,
    }
}

/// The entries of a large search, and what decides the size of its groups.
struct Buckets {
    radix: RadixHeap,
    popped: u64,
    /// The f of the current layer, and `popped` when it began.
    layer: Option<u64>,
    popped_before: u64,
    /// The greatest depth that the layer has given out.
    deepest: u32,
    group_size: u64,
}

impl Buckets {
    fn new(least: u64) -> Box<Self> {
        Box::new(Self {
            radix: RadixHeap::new(least),
            popped: 0,
            layer: None,
            popped_before: 0,
            deepest: 0,
            group_size: 1,
        })
    }

    /// Takes a group from the buckets of single keys, if they have one.
    #[inline]
    fn pop_group(&mut self, group: &mut Vec<NodeIndex>) -> Option<u64> {
        let (f, entries) = self.radix.lowest()?;
        let is_new_layer = Some(f) > self.layer;
        if is_new_layer {
            if (self.popped - self.popped_before) * SORTED_SHARE >= self.popped {
                entries.sort_by_key(|entry| entry.depth);
            }
            (self.layer, self.popped_before) = (Some(f), self.popped);
            (self.deepest, self.group_size) = (0, LARGEST_GROUP);
        }
        let depth = entries.last()?.depth;
        // While each expansion leads deeper at the same f, the search may be on its way to the goal,
        // and a group would multiply the rest of that way.
        let is_descending = !is_new_layer && depth > self.deepest;
        self.deepest = self.deepest.max(depth);
        let allowed = (1 + self.popped_before / POPS_PER_GROUP_NODE).min(LARGEST_GROUP);
        self.group_size = match is_descending {
            true => 1,
            false => (4 * self.group_size).min(allowed),
        };
        let count = entries.len().min(self.group_size as usize);
        reached!(Group if count > 1);
        // The best node comes last, so that its successors end up on top.
        for entry in &entries[entries.len() - count..] {
            group.push(entry.node);
        }
        self.radix.remove_lowest(count);
        self.popped += count as u64;
        Some(f)
    }
}
