//! Maps the ids in a list of arcs to the nodes 0, 1, 2 and so on. The memory that this takes
//! depends on the number of rows, not on how large the ids are.

use hashbrown::HashMap;
use rustc_hash::FxBuildHasher;

use super::number::CLOSED;
use super::rows::ArcRow;
use crate::space::Direction;
use crate::space::graph::{ArcList, Decimal, Ids, JobPool};

/// An arc's end below this value is an id. From this value on, it is an index into `RawArcs::wide`.
const WIDE: u32 = 1 << 31;
/// A bitmap of the ids may have this many bits for each row.
const BITS_PER_ROW: u64 = 32;
/// At most this many threads mark ids, since each needs a bitmap of its own.
const MAX_BITMAPS: usize = 8;

/// Arcs whose ends are still the file's ids.
pub(crate) struct RawArcs {
    list: ArcList,
    wide: Vec<u64>,
    /// The ends of closed arcs, which are nodes all the same.
    unlinked: Vec<u64>,
    greatest: u64,
    pub(crate) rows: u64,
}

impl RawArcs {
    pub(crate) fn new(list: ArcList) -> Self {
        Self {
            list,
            wide: Vec::new(),
            unlinked: Vec::new(),
            greatest: 0,
            rows: 0,
        }
    }

    #[inline]
    pub(crate) fn push(&mut self, (tail, head, weight): ArcRow) {
        let (tail, head) = (self.pack(tail), self.pack(head));
        self.list.push(tail, head, weight);
        self.rows += 1;
    }

    /// Adds a row that has a weight for each direction, either of which may be closed.
    pub(crate) fn push_both(
        &mut self,
        [tail, head]: [u64; 2],
        weights: [Decimal; 2],
        direction: Direction,
    ) {
        let ends = [self.pack(tail), self.pack(head)];
        if weights == [CLOSED; 2] {
            self.unlinked.extend([tail, head]);
        }
        push_open(&mut self.list, ends, weights, direction);
        self.rows += 1;
    }

    #[inline]
    fn pack(&mut self, id: u64) -> u32 {
        self.greatest = self.greatest.max(id);
        if id < WIDE.into() {
            return id as u32;
        }
        // Both ends of a loop must get the same index, so that it is still recognised as a loop.
        if self.wide.last() != Some(&id) {
            self.wide.push(id);
        }
        WIDE + (self.wide.len() - 1) as u32
    }

    fn ids(&self) -> impl Iterator<Item = u64> {
        let linked = self.list.ends().map(|end| unpack(end, &self.wide));
        linked.chain(self.unlinked.iter().copied())
    }

    fn renumbered(mut self, node: impl Fn(u64) -> u32) -> ArcList {
        self.list.rename(|end| node(unpack(end, &self.wide)));
        self.list
    }
}

/// Adds an arc and its reverse, unless they are closed. `direction` is that of the list.
pub(crate) fn push_open(
    list: &mut ArcList,
    [tail, head]: [u32; 2],
    [forward, backward]: [Decimal; 2],
    direction: Direction,
) {
    if forward != CLOSED {
        list.push(tail, head, forward);
    }
    let is_implied = backward == forward && (tail == head || direction == Direction::Undirected);
    if backward != CLOSED && !is_implied {
        list.push(head, tail, backward);
    }
}

#[inline]
fn unpack(end: u32, wide: &[u64]) -> u64 {
    end.checked_sub(WIDE)
        .map_or(end.into(), |index| wide[index as usize])
}

/// The length of a bitmap of the ids in words, if that is short enough.
fn bitmap_words(parts: &[RawArcs]) -> Option<usize> {
    let greatest = parts.iter().map(|part| part.greatest).max()?;
    let rows: u64 = parts.iter().map(|part| part.rows).sum();
    (greatest / BITS_PER_ROW <= rows).then_some((greatest / 64) as usize + 1)
}

fn mark(bitmap: &mut [u64], id: u64) {
    bitmap[(id / 64) as usize] |= 1 << (id % 64);
}

type GroupJob<'a> = &'a (dyn Fn(&[RawArcs]) -> Vec<u64> + Sync);

/// Runs `job` on each group of `size` parts. It takes a trait object, so it is compiled once.
fn map_groups(
    parts: &[RawArcs],
    size: usize,
    pool: &mut JobPool,
    job: GroupJob<'_>,
) -> Vec<Vec<u64>> {
    pool.map(parts.chunks(size).collect(), job)
}

/// The ids that occur.
pub(crate) fn mentioned(parts: &[RawArcs], pool: &mut JobPool) -> Ids {
    let Some(words) = bitmap_words(parts) else {
        let sorted = map_groups(parts, 1, pool, &|parts| {
            let mut ids: Vec<u64> = parts[0].ids().collect();
            ids.dedup();
            ids.sort_unstable();
            ids.dedup();
            ids.shrink_to_fit();
            ids
        });
        let mut ids = sorted.concat();
        // The stable sort merges runs that are in order.
        ids.sort();
        ids.dedup();
        ids.shrink_to_fit();
        return Ids::from_sorted(ids);
    };
    let share = parts.len().div_ceil(pool.threads().min(MAX_BITMAPS));
    let bitmaps = map_groups(parts, share, pool, &|parts| {
        let mut bitmap = vec![0; words];
        (parts.iter().flat_map(RawArcs::ids)).for_each(|id| mark(&mut bitmap, id));
        bitmap
    });
    let mut ids = Vec::new();
    for index in 0..words {
        let mut word = bitmaps.iter().fold(0, |word, bitmap| word | bitmap[index]);
        while word != 0 {
            ids.push(index as u64 * 64 + u64::from(word.trailing_zeros()));
            word &= word - 1;
        }
    }
    Ids::from_sorted(ids)
}

/// Replaces each id by its node. `ids` must hold every id that occurs, and if it is sparse, no
/// others.
pub(crate) fn renumber(parts: Vec<RawArcs>, ids: &Ids, pool: &mut JobPool) -> Vec<ArcList> {
    let words = bitmap_words(&parts);
    let map = |job: &(dyn Fn(RawArcs) -> ArcList + Sync)| pool.map(parts, job);
    match (ids, words) {
        (Ids::Consecutive { first, .. }, _) => {
            map(&|part| part.renumbered(|id| (id - first) as u32))
        }
        (Ids::Sparse(ids), Some(words)) => {
            let mut bitmap = vec![0; words];
            ids.iter().for_each(|&id| mark(&mut bitmap, id));
            let with_rank = |rank: &mut u32, word: u64| {
                Some((word, std::mem::replace(rank, *rank + word.count_ones())))
            };
            let ranked: Vec<(u64, u32)> = bitmap.into_iter().scan(0, with_rank).collect();
            let node = |id: u64| {
                let (word, rank) = ranked[(id / 64) as usize];
                rank + (word & ((1 << (id % 64)) - 1)).count_ones()
            };
            map(&|part| part.renumbered(node))
        }
        (Ids::Sparse(ids), None) => {
            let nodes: HashMap<u64, u32, FxBuildHasher> = ids.iter().copied().zip(0..).collect();
            map(&|part| part.renumbered(|id| nodes[&id]))
        }
    }
}
