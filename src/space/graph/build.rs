//! Builds compressed sparse rows by a stable counting sort in two passes.
//!
//! The nodes are divided into *buckets* of consecutive numbers, and the arcs into *chunks* that fit
//! a cache. The first pass groups each chunk by its tails' buckets, in place. In the second, each
//! bucket gathers its group from every chunk and sorts it into its own part of the result. No two
//! threads write the same memory, and neither the total work nor the result depends on the number
//! of threads.

use super::arcs::PackedArc;
use super::{ArcList, Csr, JobPool, Weights};
use crate::cost::Cost;
use crate::sync::zeroed_words;

const CHUNK_ARCS: usize = 1 << 15;
const MAX_BUCKETS: usize = 1 << 8;
const MIN_BUCKET_NODES: usize = 1 << 12;

/// A chunk of arcs after the first pass, grouped by bucket.
struct GroupedChunk<'a> {
    list: &'a ArcList,
    arcs: &'a [PackedArc],
    /// Where each bucket's group starts, and then where the last ends.
    starts: Vec<u32>,
}

impl GroupedChunk<'_> {
    fn group(&self, bucket: usize) -> &[PackedArc] {
        &self.arcs[self.starts[bucket] as usize..self.starts[bucket + 1] as usize]
    }
}

/// Keeps each tail's arcs in the order of the lists, with weights in steps of `10^-places`, at most `cap` of them.
/// Every node must be below `nodes`, and the arcs must number at most `u32::MAX`.
pub(super) fn csr(
    nodes: usize,
    mut lists: Vec<ArcList>,
    (places, cap): (u32, Cost),
    pool: &mut JobPool,
) -> Csr {
    let bucket_nodes = nodes.div_ceil(MAX_BUCKETS).max(MIN_BUCKET_NODES);
    let shift = bucket_nodes.next_power_of_two().ilog2();
    let buckets = nodes.div_ceil(1 << shift);

    let pieces = lists
        .iter_mut()
        .flat_map(|list| list.arcs.chunks_mut(CHUNK_ARCS));
    let mut starts = pool
        .map(pieces.collect(), |arcs| group(arcs, shift, buckets))
        .into_iter();
    let mut chunks = Vec::new();
    for list in &lists {
        let pieces = list.arcs.chunks(CHUNK_ARCS).zip(&mut starts);
        chunks.extend(pieces.map(|(arcs, starts)| GroupedChunk { list, arcs, starts }));
    }

    let extremes = lists.iter().flat_map(ArcList::extremes);
    let (least, most) = extremes.fold((1, 1), |(least, most): (Cost, Cost), weight| {
        let ticks = weight.ticks(places).min(cap);
        (least.min(ticks), most.max(ticks))
    });
    let arcs = lists.iter().map(|list| list.arcs.len()).sum();
    let mut csr = Csr {
        offsets: zeroed_words(nodes + 1).into_vec(),
        heads: zeroed_words(arcs).into_vec(),
        weights: Weights::Unit,
    };
    let sort = BucketSort {
        chunks: &chunks,
        shift,
        places,
        cap,
    };
    if (least, most) == (1, 1) {
        sort.fill(&mut csr, pool, |_| ());
    } else if u32::try_from(most).is_ok() {
        csr.weights = Weights::Narrow(sort.fill(&mut csr, pool, |ticks| ticks as u32));
    } else {
        csr.weights = Weights::Wide(sort.fill(&mut csr, pool, |ticks| ticks));
    }
    pool.map(lists, drop);
    csr
}

/// Splits off the first `len` items.
pub(super) fn split_front<'a, T>(items: &mut &'a mut [T], len: usize) -> &'a mut [T] {
    let (front, rest) = std::mem::take(items).split_at_mut(len);
    *items = rest;
    front
}

/// Replaces each count by `first` plus the sum of the counts before it.
pub(crate) fn exclusive_prefix_sum(counts: &mut [u32], first: u32) {
    let mut sum = first;
    for count in counts {
        sum += std::mem::replace(count, sum);
    }
}

/// The first pass, over one chunk. Returns where the groups start.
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
    exclusive_prefix_sum(&mut starts, 0);
    let mut next = starts.clone();
    for arc in unsorted {
        let slot = &mut next[bucket(&arc)];
        arcs[*slot as usize] = arc;
        *slot += 1;
    }
    starts
}

/// The second pass.
struct BucketSort<'a> {
    chunks: &'a [GroupedChunk<'a>],
    shift: u32,
    places: u32,
    cap: Cost,
}

/// One bucket's part of the result.
struct BucketOutput<'a, W> {
    bucket: usize,
    first_arc: u32,
    /// For each node, the offset at which its arcs end.
    ends: &'a mut [u32],
    heads: &'a mut [u32],
    weights: &'a mut [W],
}

impl BucketSort<'_> {
    /// Fills in the offsets and heads, and returns the weights.
    fn fill<W: Copy + Default + Send>(
        &self,
        csr: &mut Csr,
        pool: &mut JobPool,
        narrow: impl Fn(Cost) -> W + Sync,
    ) -> Vec<W> {
        let mut weights = zeroed_words(csr.heads.len()).into_vec();
        let (mut heads_left, mut weights_left) = (&mut csr.heads[..], &mut weights[..]);
        let mut outputs = Vec::new();
        let mut first_arc = 0;
        for (bucket, ends) in csr.offsets[1..].chunks_mut(1 << self.shift).enumerate() {
            let groups = self.chunks.iter().map(|chunk| chunk.group(bucket));
            let arcs = groups.map(<[_]>::len).sum();
            outputs.push(BucketOutput {
                bucket,
                first_arc,
                ends,
                heads: split_front(&mut heads_left, arcs),
                weights: split_front(&mut weights_left, arcs),
            });
            first_arc += arcs as u32;
        }
        pool.map(outputs, |output| self.gather(output, &narrow));
        weights
    }

    fn gather<W>(&self, output: BucketOutput<'_, W>, narrow: impl Fn(Cost) -> W) {
        let first_node = output.bucket << self.shift;
        let unit = 10u64.saturating_pow(self.places);
        // Reading a fresh page before writing it would make the system map it twice.
        output.ends.fill(0);
        for chunk in self.chunks {
            for &[tail, ..] in chunk.group(output.bucket) {
                output.ends[tail as usize - first_node] += 1;
            }
        }
        exclusive_prefix_sum(output.ends, output.first_arc);
        for chunk in self.chunks {
            for &[tail, head, weight] in chunk.group(output.bucket) {
                let end = &mut output.ends[tail as usize - first_node];
                let slot = (*end - output.first_arc) as usize;
                *end += 1;
                output.heads[slot] = head;
                output.weights[slot] =
                    narrow(chunk.list.ticks(weight, self.places, unit).min(self.cap));
            }
        }
    }
}
