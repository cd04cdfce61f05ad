//! Bags of pennants (Leiserson and Schardl, "A work-efficient parallel breadth-first search
//! algorithm"): unordered collections that unite and split in logarithmic time.
//!
//! A *pennant* of rank k is a root whose one child is a complete binary tree, 2^k nodes in all.
//! A bag is a binary number whose digits are pennants: insertion counts up, union adds, and a
//! split shifts right. Each node holds a full block of items, and the rest wait in the *hopper*.

/// A pennant if `right` is empty, and otherwise a subtree of one.
struct Pennant {
    block: Vec<u32>,
    left: Digit,
    right: Digit,
}

type Digit = Option<Box<Pennant>>;

impl Pennant {
    fn of(block: Vec<u32>) -> Box<Self> {
        Box::new(Self {
            block,
            left: None,
            right: None,
        })
    }

    /// Makes one pennant of rank k + 1 from two of rank k.
    fn union(mut self: Box<Self>, mut other: Box<Self>) -> Box<Self> {
        other.right = self.left.take();
        self.left = Some(other);
        self
    }

    /// Undoes a union. A pennant of rank 0 has no half to give.
    fn split(&mut self) -> Digit {
        let mut half = self.left.take()?;
        self.left = half.right.take();
        Some(half)
    }

    fn for_each_block(&self, visit: &mut impl FnMut(&[u32])) {
        visit(&self.block);
        for child in [&self.left, &self.right].into_iter().flatten() {
            child.for_each_block(visit);
        }
    }
}

/// Adds three digits of one rank, and returns the sum and the carry.
fn full_adder(digits: [Digit; 3]) -> (Digit, Digit) {
    let mut pennants = digits.into_iter().flatten();
    match (pennants.next(), pennants.next()) {
        (Some(one), Some(other)) => (pennants.next(), Some(one.union(other))),
        (only, _) => (only, None),
    }
}

/// A multiset of nodes.
pub(crate) struct Bag {
    /// The pennant of each rank, if there is one.
    backbone: Vec<Digit>,
    /// Always less than a block.
    hopper: Vec<u32>,
    block_size: usize,
}

impl Bag {
    /// An empty bag, which allocates nothing. `block_size` is at least 1.
    pub(crate) fn new(block_size: usize) -> Self {
        debug_assert!(block_size > 0);
        Self {
            backbone: Vec::new(),
            hopper: Vec::new(),
            block_size,
        }
    }

    pub(crate) fn len(&self) -> usize {
        let digits = self.backbone.iter().enumerate();
        let blocks = digits.map(|(rank, digit)| usize::from(digit.is_some()) << rank);
        blocks.sum::<usize>() * self.block_size + self.hopper.len()
    }

    /// Takes constant time, amortised.
    #[inline]
    pub(crate) fn insert(&mut self, item: u32) {
        if self.hopper.is_empty() {
            self.hopper.reserve_exact(self.block_size);
        }
        self.hopper.push(item);
        if self.hopper.len() == self.block_size {
            let block = std::mem::take(&mut self.hopper);
            self.count_up(Pennant::of(block));
        }
    }

    /// All the items of two bags of one block size.
    pub(crate) fn union(mut self, mut other: Self) -> Self {
        debug_assert_eq!(self.block_size, other.block_size);
        let ranks = self.backbone.len().max(other.backbone.len());
        self.backbone.resize_with(ranks, || None);
        let (mut theirs, mut carry) = (other.backbone.into_iter(), None);
        for digit in &mut self.backbone {
            (*digit, carry) = full_adder([digit.take(), theirs.next().flatten(), carry]);
        }
        self.backbone.extend(carry.map(Some));
        if self.hopper.len() < other.hopper.len() {
            std::mem::swap(&mut self.hopper, &mut other.hopper);
        }
        other.hopper.into_iter().for_each(|item| self.insert(item));
        self
    }

    /// Takes half of the items away. The halves differ by at most a block, so neither is empty if
    /// the bag held more than one.
    pub(crate) fn split(&mut self) -> Self {
        let mut half = Self::new(self.block_size);
        if self.backbone.is_empty() {
            return half;
        }
        let odd_block = self.backbone.remove(0);
        let digits = self.backbone.iter_mut();
        half.backbone = digits.map(|digit| digit.as_mut()?.split()).collect();
        if let Some(block) = odd_block {
            half.count_up(block);
        }
        half
    }

    /// Shows every item once, a block at a time.
    pub(crate) fn for_each_block(&self, mut visit: impl FnMut(&[u32])) {
        visit(&self.hopper);
        for pennant in self.backbone.iter().flatten() {
            pennant.for_each_block(&mut visit);
        }
    }

    fn count_up(&mut self, mut carry: Box<Pennant>) {
        for digit in &mut self.backbone {
            match digit.take() {
                Some(pennant) => carry = pennant.union(carry),
                None => return *digit = Some(carry),
            }
        }
        self.backbone.push(Some(carry));
    }
}

#[cfg(test)]
mod tests {
    use proptest::collection::vec;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    fn filled(items: &[u32], block_size: usize) -> Bag {
        let mut bag = Bag::new(block_size);
        items.iter().for_each(|&item| bag.insert(item));
        bag
    }

    fn sorted(mut items: Vec<u32>) -> Vec<u32> {
        items.sort_unstable();
        items
    }

    fn is_complete(tree: &Digit, height: usize) -> bool {
        tree.as_ref().map_or(height == 0, |node| {
            height > 0
                && is_complete(&node.left, height - 1)
                && is_complete(&node.right, height - 1)
        })
    }

    /// The items in ascending order, once the bag has been found to be in shape.
    fn contents(bag: &Bag) -> Vec<u32> {
        assert!(bag.hopper.len() < bag.block_size);
        for (rank, digit) in bag.backbone.iter().enumerate() {
            let Some(pennant) = digit else { continue };
            assert!(pennant.right.is_none() && is_complete(&pennant.left, rank));
            pennant.for_each_block(&mut |block| assert_eq!(block.len(), bag.block_size));
        }
        let mut items = Vec::new();
        bag.for_each_block(|block| items.extend(block));
        assert_eq!(items.len(), bag.len());
        sorted(items)
    }

    fn items() -> impl Strategy<Value = Vec<u32>> {
        vec(0..500u32, 0..300)
    }

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn holds_what_was_inserted(items in items(), block_size in 1..9usize) {
            prop_assert_eq!(contents(&filled(&items, block_size)), sorted(items));
        }

        #[test]
        fn a_union_holds_both(one in items(), other in items(), block_size in 1..9usize) {
            let union = filled(&one, block_size).union(filled(&other, block_size));
            prop_assert_eq!(contents(&union), sorted([one, other].concat()));
        }

        #[test]
        fn a_split_is_even_and_loses_nothing(items in items(), block_size in 1..9usize) {
            let mut bag = filled(&items, block_size);
            let half = bag.split();
            prop_assert!(bag.len().abs_diff(half.len()) <= block_size);
            prop_assert!(items.len() <= block_size || bag.len().min(half.len()) > 0);
            prop_assert_eq!(sorted([contents(&bag), contents(&half)].concat()), sorted(items));
        }

        #[test]
        fn any_sequence_keeps_shape_and_items(
            steps in vec((0..3, any::<prop::sample::Index>(), items()), 0..20),
            block_size in 1..9usize,
        ) {
            let (mut bags, mut inserted) = (vec![Bag::new(block_size)], Vec::new());
            for (operation, which, items) in steps {
                let mut bag = bags.remove(which.index(bags.len()));
                match operation {
                    0 => bags.push(bag.split()),
                    1 => bag = bags.pop().into_iter().fold(bag, Bag::union),
                    _ => {
                        items.iter().for_each(|&item| bag.insert(item));
                        inserted.extend(items);
                    }
                }
                bags.push(bag);
            }
            prop_assert_eq!(sorted(bags.iter().flat_map(contents).collect()), sorted(inserted));
        }
    }
}
