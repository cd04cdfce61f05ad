//! Builds a path by following the parents in labels.

use rustc_hash::FxHashMap;

use super::SearchContext;
use crate::cost::Cost;
use crate::search::problem::Problem;
use crate::store::private_map::Storable;
use crate::store::table::Label;

/// Looks up a state's label, in whichever table holds it.
type LabelOf<'a, P> =
    &'a mut dyn FnMut(&<P as Problem>::State) -> Option<Label<<P as Problem>::Parent>>;

/// A sequence of states, each joined to the next by an arc.
pub struct Path<S> {
    pub states: Vec<S>,
    /// The cost of each arc as the space gave it; empty if the problem's labels do not keep that.
    pub given_costs: Vec<Cost>,
}

impl<S> From<Vec<S>> for Path<S> {
    fn from(states: Vec<S>) -> Self {
        Self {
            states,
            given_costs: Vec::new(),
        }
    }
}

/// The states from `end` back to a start. A label is only ever replaced by a strictly cheaper one,
/// so parents form no cycle, even over arcs that cost nothing.
pub fn trace_back<P: Problem>(problem: &P, end: P::State, label_of: LabelOf<P>) -> Path<P::State> {
    let starts = problem.starts();
    let mut path = Path::from(Vec::new());
    let mut next = Some(end);
    while let Some(state) = next {
        let is_start = |label: &Label<_>| label.g == 0 && starts.iter().any(|it| it.0 == state);
        let label = label_of(&state).filter(|label| !is_start(label));
        next = label.map(|label| {
            path.given_costs.extend(problem.given_cost(&label.parent));
            problem.parent_state(&state, label.parent)
        });
        path.states.push(state);
    }
    path
}

/// The path from a start to the incumbent; empty if there is none.
pub fn to_incumbent<P: Problem>(
    context: &SearchContext<P>,
    label_of: LabelOf<P>,
) -> Path<P::State> {
    let Some((_, goal)) = context.incumbent.get() else {
        return Vec::new().into();
    };
    let mut path = trace_back(context.forward.problem, goal, label_of);
    path.states.reverse();
    path.given_costs.reverse();
    path
}

/// Cuts out the loops of a path that was pieced together from several tables.
pub fn without_loops<S: Storable>(walk: Path<S>) -> Path<S> {
    let last_visits = FxHashMap::from_iter(walk.states.iter().zip(0..));
    if last_visits.len() == walk.states.len() {
        return walk;
    }
    let mut path = Path::from(Vec::new());
    let mut index = 0;
    while let Some(state) = walk.states.get(index) {
        let last_visit: usize = last_visits[state];
        path.states.push(state.clone());
        path.given_costs.extend(walk.given_costs.get(last_visit));
        index = last_visit + 1;
    }
    path
}
