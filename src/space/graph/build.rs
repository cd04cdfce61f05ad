//! Builds compressed sparse rows by a stable counting sort in two passes.
//!
//! The nodes are cut into *buckets* of consecutive numbers, and the arcs into *runs* that fit a
//! cache. First each run is grouped by its tails' buckets, in place. Then each bucket gathers its
//! group from every run and sorts it into its own stretch of the result. No two threads write the
//! same memory, the work does not grow with the threads, and the result does not depend on them.

use super::arcs::PackedArc;
use super::{ArcList, Crew, Csr, Weights};
use crate::cost::Cost;
use crate::sync::zeroed_words;

const RUN_ARCS: usize = 1 << 15;
const MAX_BUCKETS: usize = 1 << 8;
const MIN_BUCKET_NODES: usize = 1 << 12;

/// Arcs grouped by bucket.
struct Run<'a> {
    list: &'a ArcList,
    arcs: &'a [PackedArc],
    /// Where each bucket's group starts, and then where the last ends.
    starts: Vec<u32>,
}

impl Run<'_> {
    fn group(&self, bucket: usize) -> &[PackedArc] {
        &self.arcs[self.starts[bucket] as usize..self.starts[bucket + 1] as usize]
    }
}

/// Keeps each tail's arcs in the order of the lists, with weights in steps of `10^-places`.
/// Every node must be below `nodes`, and the arcs must number at most `u32::MAX`.
pub(super) fn csr(nodes: usize, mut lists: Vec<ArcList>, places: u32, crew: &mut Crew) -> Csr {
    let bucket_nodes = nodes.div_ceil(MAX_BUCKETS).max(MIN_BUCKET_NODES);
    let shift = bucket_nodes.next_power_of_two().ilog2();
    let buckets = nodes.div_ceil(1 << shift);

    let pieces = lists
        .iter_mut()
        .flat_map(|list| list.arcs.chunks_mut(RUN_ARCS));
    let mut starts = crew
        .map(pieces.collect(), |arcs| group(arcs, shift, buckets))
        .into_iter();
    let mut runs = Vec::new();
    for list in &lists {
        let pieces = list.arcs.chunks(RUN_ARCS).zip(&mut starts);
        runs.extend(pieces.map(|(arcs, starts)| Run { list, arcs, starts }));
    }

    let extremes = lists.iter().flat_map(ArcList::extremes);
    let (least, most) = extremes.fold((1, 1), |(least, most): (Cost, Cost), weight| {
        let ticks = weight.ticks(places);
        (least.min(ticks), most.max(ticks))
    });
    let arcs = lists.iter().map(|list| list.arcs.len()).sum();
    let mut csr = Csr {
        offsets: zeroed_words(nodes + 1).into_vec(),
        heads: zeroed_words(arcs).into_vec(),
        weights: Weights::Unit,
    };
    let sort = Sort {
        runs: &runs,
        shift,
        places,
    };
    if (least, most) == (1, 1) {
        sort.fill(&mut csr, crew, |_| ());
    } else if u32::try_from(most).is_ok() {
        csr.weights = Weights::Narrow(sort.fill(&mut csr, crew, |ticks| ticks as u32));
    } else {
        csr.weights = Weights::Wide(sort.fill(&mut csr, crew, |ticks| ticks));
    }
    crew.map(lists, drop);
    csr
}

/// Splits off the first `len` items.
pub(super) fn take<'a, T>(items: &mut &'a mut [T], len: usize) -> &'a mut [T] {
    let (front, rest) = std::mem::take(items).split_at_mut(len);
    *items = rest;
    front
}

/// Turns counts into the sums of those before them, from `first` on.
fn accumulate(counts: &mut [u32], first: u32) {
    let mut sum = first;
    for count in counts {
        sum += std::mem::replace(count, sum);
    }
}

/// The first pass, over one run. Returns where the groups start.
fn group(arcs: &mut [PackedArc], shift: u32, buckets: usize) -> Vec<u32> {
    let bucket = |arc: &PackedArc| (arc[0] >> shift) as usize;
    let mut starts = vec![0; buckets + 1];
    if arcs.is_sorted_by_key(bucket) {
        for (index, start) in starts.iter_mut().enumerate() {
            *start = arcs.partition_point(|arc| bucket(arc) < index) as u32;
        }
        return starts;
    }
    let unsorted = arcs.to_vec();
    for arc in &unsorted {
        starts[bucket(arc)] += 1;
    }
    accumulate(&mut starts, 0);
    let mut next = starts.clone();
    for arc in unsorted {
        let slot = &mut next[bucket(&arc)];
        arcs[*slot as usize] = arc;
        *slot += 1;
    }
    starts
}

/// The second pass.
struct Sort<'a> {
    runs: &'a [Run<'a>],
    shift: u32,
    places: u32,
}

/// One bucket's stretch of the result.
struct Stretch<'a, W> {
    bucket: usize,
    first_arc: u32,
    /// For each node, the offset at which its arcs end.
    ends: &'a mut [u32],
    heads: &'a mut [u32],
    weights: &'a mut [W],
}

impl Sort<'_> {
    /// Fills in the offsets and heads, and returns the weights.
    fn fill<W: Copy + Default + Send>(
        &self,
        csr: &mut Csr,
        crew: &mut Crew,
        narrow: impl Fn(Cost) -> W + Sync,
    ) -> Vec<W> {
        let mut weights = zeroed_words(csr.heads.len()).into_vec();
        let (mut heads_left, mut weights_left) = (&mut csr.heads[..], &mut weights[..]);
        let mut stretches = Vec::new();
        let mut first_arc = 0;
        for (bucket, ends) in csr.offsets[1..].chunks_mut(1 << self.shift).enumerate() {
            let arcs = self.runs.iter().map(|run| run.group(bucket).len()).sum();
            stretches.push(Stretch {
                bucket,
                first_arc,
                ends,
                heads: take(&mut heads_left, arcs),
                weights: take(&mut weights_left, arcs),
            });
            first_arc += arcs as u32;
        }
        crew.map(stretches, |stretch| self.gather(stretch, &narrow));
        weights
    }

    fn gather<W>(&self, stretch: Stretch<'_, W>, narrow: impl Fn(Cost) -> W) {
        let first_node = stretch.bucket << self.shift;
        let unit = 10u64.pow(self.places);
        // Reading a fresh page before writing it would make the system map it twice.
        stretch.ends.fill(0);
        for run in self.runs {
            for &[tail, ..] in run.group(stretch.bucket) {
                stretch.ends[tail as usize - first_node] += 1;
            }
        }
        accumulate(stretch.ends, stretch.first_arc);
        for run in self.runs {
            for &[tail, head, weight] in run.group(stretch.bucket) {
                let end = &mut stretch.ends[tail as usize - first_node];
                let slot = (*end - stretch.first_arc) as usize;
                *end += 1;
                stretch.heads[slot] = head;
                stretch.weights[slot] = narrow(run.list.ticks(weight, self.places, unit));
            }
        }
    }
}
