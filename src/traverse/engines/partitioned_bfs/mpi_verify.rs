//! Checks a breadth-first tree whose arcs are spread over the ranks.
//!
//! Rank 0 makes the checks that need no arcs, and computes the levels. Then each rank in turn
//! broadcasts its parents and levels, and every rank checks its own arcs against them. So no rank
//! but 0 ever holds more than two ranges of the tree.

use std::ops::Range;

use super::mpi::{RankSubgraph, UNREACHED};
use crate::runtime::mpi::wire::{self, Wire};
use crate::traverse::Flaw;
use crate::traverse::tree::RawTree;
use crate::traverse::verify::{VerifyResult, has_level_sizes, is_rooted};

/// `parents` are those of this rank's nodes. Only rank 0's result covers all the checks.
pub(super) fn verify(subgraph: &RankSubgraph, tree: &RawTree, parents: &[u32]) -> VerifyResult {
    let (job, ranges) = (subgraph.job, subgraph.ranges);
    let mut result = Ok(());
    let levels = if job.rank == 0 {
        let depths = tree.parents.depths(tree.source);
        result = is_rooted(tree, &depths).and_then(|()| has_level_sizes(tree, &depths));
        let levels = |rank| {
            ranges
                .of(rank)
                .map(|node| depths.get(node).unwrap_or(UNREACHED))
        };
        (1..job.ranks).for_each(|rank| job.send(rank, levels(rank)));
        levels(0).collect()
    } else {
        job.receive(0)
    };

    let expanded_levels = tree.level_sizes.len() - usize::from(tree.stop.is_some());
    let tails = ranges.of(job.rank).zip(&levels).enumerate();
    let tails =
        tails.map(|(own, (tail, &level))| (tail, level, subgraph.rows.heads_of(own as u32)));
    let tails = tails.filter(|&(_, level, _)| (level as usize) < expanded_levels);
    let mut check = ArcCheck::default();
    for owner in 0..job.ranks {
        let mut bytes = Vec::new();
        if owner == job.rank {
            let labels = parents.iter().zip(&levels);
            wire::encode(labels.map(|(&parent, &level)| [parent, level]), &mut bytes);
        }
        let labels = wire::decode(&job.broadcast(owner, bytes)).collect();
        check.follow(tails.clone(), ranges.of(owner), labels);
    }
    result.and(conclude(&job.gather(check), tree.reached))
}

/// The result of checking one rank's arcs against the tree.
#[derive(Clone, Copy, Default)]
struct ArcCheck {
    missed: Option<u32>,
    too_deep: Option<u32>,
    /// How many nodes have an arc from their parent.
    with_parent_arc: u64,
}

impl ArcCheck {
    /// Checks the arcs that lead from `tails`, each given as (node, level, heads), into the range
    /// `heads`. `labels` holds the parent and level of each node of that range.
    fn follow<'a>(
        &mut self,
        tails: impl Iterator<Item = (u32, u32, &'a [u32])>,
        heads: Range<u32>,
        mut labels: Vec<[u32; 2]>,
    ) {
        for (tail, tail_level, arcs) in tails {
            for &head in arcs
                .iter()
                .filter(|&&head| heads.contains(&head) && head != tail)
            {
                let [parent, level] = &mut labels[(head - heads.start) as usize];
                if *level == UNREACHED {
                    self.missed = Some(head);
                } else if *level > tail_level + 1 {
                    self.too_deep = Some(head);
                } else if *parent == tail {
                    // A parallel arc must not count again.
                    (*parent, self.with_parent_arc) = (UNREACHED, self.with_parent_arc + 1);
                }
            }
        }
    }
}

fn conclude(all: &[ArcCheck], reached: usize) -> VerifyResult {
    let flaw = |one: &ArcCheck| {
        one.missed
            .map(Flaw::Missed)
            .or(one.too_deep.map(Flaw::TooDeep))
    };
    let with_parent_arc = all.iter().map(|one| one.with_parent_arc).sum::<u64>();
    match all.iter().find_map(flaw) {
        Some(flaw) => Err(flaw),
        None if with_parent_arc + 1 != reached as u64 => Err(Flaw::Miscounted),
        None => Ok(()),
    }
}

impl Wire for ArcCheck {
    fn put(&self, bytes: &mut Vec<u8>) {
        [self.missed, self.too_deep]
            .map(|node| node.unwrap_or(UNREACHED))
            .put(bytes);
        self.with_parent_arc.put(bytes);
    }

    fn take(bytes: &mut &[u8]) -> Self {
        let node = |node: u32| (node != UNREACHED).then_some(node);
        let [missed, too_deep] = <[u32; 2]>::take(bytes).map(node);
        Self {
            missed,
            too_deep,
            with_parent_arc: Wire::take(bytes),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 0 → {1, 2}, twice to 1, and 1 → {2, 3}, checked by two ranks of two nodes each.
    fn result(labels: [[u32; 2]; 4]) -> VerifyResult {
        let arcs: [&[u32]; 4] = [&[1, 1, 2], &[2, 3], &[], &[]];
        let check = [0..2, 2..4].map(|own: Range<u32>| {
            let tails = own.map(|tail| (tail, labels[tail as usize][1], arcs[tail as usize]));
            let mut check = ArcCheck::default();
            check.follow(tails.clone(), 0..2, labels[..2].to_vec());
            check.follow(tails, 2..4, labels[2..].to_vec());
            check
        });
        conclude(
            &check,
            labels.iter().filter(|label| label[1] != UNREACHED).count(),
        )
    }

    #[test]
    fn each_kind_of_flaw_is_found_across_ranks() {
        let with = |third, fourth| result([[0, 0], [0, 1], third, fourth]);
        assert_eq!(with([0, 1], [1, 2]), Ok(()));
        assert_eq!(with([0, 1], [UNREACHED; 2]), Err(Flaw::Missed(3)));
        assert_eq!(with([1, 2], [1, 2]), Err(Flaw::TooDeep(2)));
        assert_eq!(with([0, 1], [2, 2]), Err(Flaw::Miscounted));
    }
}
