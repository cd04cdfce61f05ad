//! From labels to a path.

use rustc_hash::FxHashMap;

use super::quest::Quest;
use crate::space::problem::Problem;
use crate::store::hashed::Key;
use crate::store::table::Label;

/// The states from `end` back to a start. A label is only ever replaced by a strictly cheaper one,
/// so links form no cycle, even over arcs that cost nothing.
pub(super) fn trace_back<P: Problem>(
    problem: &P,
    end: P::State,
    mut label_of: impl FnMut(&P::State) -> Option<Label<P::Link>>,
) -> Vec<P::State> {
    let starts = problem.starts();
    let mut path = Vec::new();
    let mut next = Some(end);
    while let Some(state) = next {
        let is_start = |label: &Label<_>| label.g == 0 && starts.iter().any(|it| it.0 == state);
        let label = label_of(&state).filter(|label| !is_start(label));
        next = label.map(|label| problem.parent(&state, label.link));
        path.push(state);
    }
    path
}

/// The path from a start to the incumbent; empty if there is none.
pub(super) fn to_incumbent<P: Problem>(
    quest: &Quest<P>,
    label_of: impl FnMut(&P::State) -> Option<Label<P::Link>>,
) -> Vec<P::State> {
    let Some((_, goal)) = quest.best.get() else {
        return Vec::new();
    };
    let mut path = trace_back(quest.forward.problem, goal, label_of);
    path.reverse();
    path
}

/// Cuts out the loops of a path that was pieced together from several tables.
pub(super) fn without_loops<S: Key>(walk: Vec<S>) -> Vec<S> {
    let last_visits = FxHashMap::from_iter(walk.iter().zip(0..));
    if last_visits.len() == walk.len() {
        return walk;
    }
    let mut path = Vec::new();
    let mut index = 0;
    while let Some(state) = walk.get(index) {
        path.push(state.clone());
        index = last_visits[state] + 1;
    }
    path
}
