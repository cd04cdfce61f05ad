//! Checks a breadth-first tree whose arcs are spread over the ranks.
//!
//! Rank 0 checks all that needs no arc, and works out the levels. Then each owner in turn shows its
//! parents and levels to all, who hold their arcs against them. So no other rank ever sees more
//! than two ranges of the tree.

use std::ops::Range;

use super::Flaw;
use super::mpi_bfs::{Share, UNREACHED};
use super::tree::Shape;
use super::verify::{Verdict, has_its_level_sizes, is_rooted};
use crate::cluster::wire::{self, Wire};

/// `parents` are this rank's. The verdict is whole on rank 0 only.
pub(super) fn verify(share: &Share, shape: &Shape, parents: &[u32]) -> Verdict {
    let (job, ranges) = (share.job, share.ranges);
    let mut verdict = Ok(());
    let levels = if job.rank == 0 {
        let depths = shape.parents.depths(shape.source);
        verdict = is_rooted(shape, &depths).and_then(|()| has_its_level_sizes(shape, &depths));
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

    let expanded_levels = shape.level_sizes.len() - usize::from(shape.stop.is_some());
    let tails = ranges.of(job.rank).zip(&levels).enumerate();
    let tails = tails.map(|(own, (tail, &level))| (tail, level, share.rows.heads_of(own)));
    let tails = tails.filter(|&(_, level, _)| (level as usize) < expanded_levels);
    let mut findings = Findings::default();
    for owner in 0..job.ranks {
        let mut bytes = Vec::new();
        if owner == job.rank {
            let links = parents.iter().zip(&levels);
            wire::encode(links.map(|(&parent, &level)| [parent, level]), &mut bytes);
        }
        let links = wire::decode(&job.broadcast(owner, bytes)).collect();
        findings.follow(tails.clone(), ranges.of(owner), links);
    }
    verdict.and(conclude(&job.gather(findings), shape.reached))
}

/// What one rank's arcs say of the tree.
#[derive(Clone, Copy, Default)]
struct Findings {
    missed: Option<u32>,
    too_deep: Option<u32>,
    /// How many nodes have an arc from their parent.
    linked: u64,
}

impl Findings {
    /// `tails` have a level and heads; `links` are the parent and level of each of `heads`.
    fn follow<'a>(
        &mut self,
        tails: impl Iterator<Item = (u32, u32, &'a [u32])>,
        heads: Range<u32>,
        mut links: Vec<[u32; 2]>,
    ) {
        for (tail, tail_level, arcs) in tails {
            for &head in arcs
                .iter()
                .filter(|&&head| heads.contains(&head) && head != tail)
            {
                let [parent, level] = &mut links[(head - heads.start) as usize];
                if *level == UNREACHED {
                    self.missed = Some(head);
                } else if *level > tail_level + 1 {
                    self.too_deep = Some(head);
                } else if *parent == tail {
                    // A parallel arc must not count again.
                    (*parent, self.linked) = (UNREACHED, self.linked + 1);
                }
            }
        }
    }
}

fn conclude(all: &[Findings], reached: usize) -> Verdict {
    let flaw = |one: &Findings| {
        one.missed
            .map(Flaw::Missed)
            .or(one.too_deep.map(Flaw::TooDeep))
    };
    let linked = all.iter().map(|one| one.linked).sum::<u64>();
    match all.iter().find_map(flaw) {
        Some(flaw) => Err(flaw),
        None if linked + 1 != reached as u64 => Err(Flaw::Miscounted),
        None => Ok(()),
    }
}

impl Wire for Findings {
    fn put(&self, bytes: &mut Vec<u8>) {
        [self.missed, self.too_deep]
            .map(|node| node.unwrap_or(UNREACHED))
            .put(bytes);
        self.linked.put(bytes);
    }

    fn take(bytes: &mut &[u8]) -> Self {
        let node = |node: u32| (node != UNREACHED).then_some(node);
        let [missed, too_deep] = <[u32; 2]>::take(bytes).map(node);
        Self {
            missed,
            too_deep,
            linked: Wire::take(bytes),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// 0 → {1, 2}, twice to 1, and 1 → {2, 3}, checked by two ranks of two nodes each.
    fn verdict(links: [[u32; 2]; 4]) -> Verdict {
        let arcs: [&[u32]; 4] = [&[1, 1, 2], &[2, 3], &[], &[]];
        let findings = [0..2, 2..4].map(|own: Range<u32>| {
            let tails = own.map(|tail| (tail, links[tail as usize][1], arcs[tail as usize]));
            let mut findings = Findings::default();
            findings.follow(tails.clone(), 0..2, links[..2].to_vec());
            findings.follow(tails, 2..4, links[2..].to_vec());
            findings
        });
        conclude(
            &findings,
            links.iter().filter(|link| link[1] != UNREACHED).count(),
        )
    }

    #[test]
    fn each_kind_of_flaw_is_found_across_ranks() {
        let with = |third, fourth| verdict([[0, 0], [0, 1], third, fourth]);
        assert_eq!(with([0, 1], [1, 2]), Ok(()));
        assert_eq!(with([0, 1], [UNREACHED; 2]), Err(Flaw::Missed(3)));
        assert_eq!(with([1, 2], [1, 2]), Err(Flaw::TooDeep(2)));
        assert_eq!(with([0, 1], [2, 2]), Err(Flaw::Miscounted));
    }
}
