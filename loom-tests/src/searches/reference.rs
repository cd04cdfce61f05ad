//! Judges an outcome by a plain search that shares nothing with the engines.

use std::collections::{BTreeMap, HashSet};
use std::fmt::Debug;
use std::hash::Hash;

use starloom::{Caveat, Outcome, Status};

/// A full run must give the least cost, or what its caveats allow, and any run's lower bound must
/// hold. A path must be made of arcs that add up to its cost.
///
/// `node` and `whole` turn the outcome's states and costs into those of `arcs_from`.
pub fn judge<S, C: Copy, N: Copy + Debug + Eq + Hash>(
    outcome: &Outcome<S, C>,
    [start, goal]: [N; 2],
    arcs_from: impl Fn(N) -> Vec<(N, u64)>,
    node: impl Fn(&S) -> N,
    whole: impl Fn(C) -> u64,
) {
    let (cost, least) = (
        outcome.cost.map(&whole),
        least_cost(start, goal, &arcs_from),
    );
    if outcome.status != Status::Limit {
        let is_right = match (cost.zip(least), &outcome.caveats[..]) {
            (None, _) | (_, []) => cost == least,
            (Some((cost, least)), [Caveat::Weighted(weight)]) => {
                cost as f64 <= least as f64 * weight
            }
            // The other caveats promise only a path.
            (Some(_), _) => true,
        };
        assert!(is_right, "wrong answer: cost {cost:?}, not {least:?}");
        assert_eq!(outcome.status == Status::Solved, least.is_some());
    }
    if outcome.status != Status::Unreachable {
        let bound = whole(
            outcome
                .lower_bound
                .expect("only `Unreachable` has no bound"),
        );
        let holds = least.is_none_or(|least| bound <= least);
        assert!(holds, "wrong bound: {bound}, but the least is {least:?}");
    }
    let path = Vec::from_iter(outcome.path.iter().map(node));
    let joins_the_ends = path.first() == Some(&start) && path.last() == Some(&goal);
    // A search that was cut short may have taken the dearer of two parallel arcs.
    let sums = path.windows(2).fold(vec![0], |sums, step| {
        let arcs = arcs_from(step[0])
            .into_iter()
            .filter(|arc| arc.0 == step[1]);
        arcs.flat_map(|arc| sums.iter().map(move |sum| sum + arc.1))
            .collect()
    });
    let adds_up = cost.map_or(path.is_empty(), |cost| {
        joins_the_ends && sums.contains(&cost)
    });
    assert!(adds_up, "wrong path: {path:?} does not cost {cost:?}");
}

/// By Dijkstra's algorithm.
pub fn least_cost<N: Copy + Eq + Hash>(
    start: N,
    goal: N,
    arcs_from: impl Fn(N) -> Vec<(N, u64)>,
) -> Option<u64> {
    let (mut open, mut closed) = (BTreeMap::from([(0, vec![start])]), HashSet::new());
    while let Some((g, nodes)) = open.pop_first() {
        if nodes.contains(&goal) {
            return Some(g);
        }
        let unseen = nodes.into_iter().filter(|&node| closed.insert(node));
        for (head, cost) in unseen.flat_map(&arcs_from) {
            open.entry(g + cost).or_default().push(head);
        }
    }
    None
}
