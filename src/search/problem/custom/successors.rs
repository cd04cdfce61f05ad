//! Asks a space for successors, and keeps its answers if it will not repeat them.
//!
//! A search expands a state again when it finds a cheaper way to it. Code that was written for a
//! plain breadth-first search often keeps a visited set of its own, and answers only once. So the
//! first state that has successors is asked about twice. If the answers differ, each state is
//! asked about once from then on, and its answer is kept.

use std::hash::Hash;
use std::sync::OnceLock;

use rustc_hash::FxHashMap;

use super::costs::CostConverter;
use crate::cost::Cost;
use crate::mix;
use crate::space::Space;
use crate::sync::Mutex;

/// A state's successors, each with the arc's cost as the space gave it.
type Arcs<S> = Vec<(S, Cost)>;

/// A word for one arc of an answer. Answers are compared by the sums of these, because a space that
/// walks a hash set may answer in any order.
pub(crate) fn digest_of(next: &impl Hash, given: Option<Cost>) -> u64 {
    mix::mix(mix::hash_of(&(next, given)))
}

/// The source of one space's successors during one query.
pub(crate) struct Successors<'a, W: Space> {
    pub(crate) space: &'a W,
    pub(super) costs: &'a CostConverter,
    /// Whether the space gave the same answer twice. It is set under the lock of `answers`.
    repeats_itself: OnceLock<bool>,
    /// Locked while the space is asked, so that no two workers ask about one state.
    answers: Mutex<FxHashMap<W::State, Arcs<W::State>>>,
}

impl<'a, W: Space> Successors<'a, W> {
    pub(crate) fn new(space: &'a W, costs: &'a CostConverter) -> Self {
        Self {
            space,
            costs,
            repeats_itself: OnceLock::new(),
            answers: Mutex::default(),
        }
    }

    /// Calls `visit` with each successor and the given cost of its arc.
    #[inline]
    pub(super) fn of(&self, state: &W::State, mut visit: impl FnMut(W::State, Cost)) {
        if self.repeats_itself.get() == Some(&true) {
            self.ask(state, visit);
        } else {
            for (next, given) in self.ask_once(state) {
                visit(next, given);
            }
        }
    }

    #[inline]
    fn ask(&self, state: &W::State, mut visit: impl FnMut(W::State, Cost)) {
        self.space.successors(state, &mut |next, cost| {
            if let Some(given) = self.costs.widen(cost) {
                visit(next, given);
            }
        });
    }

    #[cold]
    fn ask_once(&self, state: &W::State) -> Arcs<W::State> {
        let mut answers = self.answers.lock();
        if let Some(arcs) = answers.get(state) {
            return arcs.clone();
        }
        let ask = || {
            let mut arcs = Arcs::new();
            self.ask(state, |next, given| arcs.push((next, given)));
            arcs
        };
        let digest = |arcs: &Arcs<_>| {
            let words = arcs
                .iter()
                .map(|(next, given)| digest_of(next, Some(*given)));
            words.fold(0, u64::wrapping_add)
        };
        let arcs = ask();
        let is_repeated = || digest(&ask()) == digest(&arcs);
        if arcs.is_empty() || !self.repeats_itself.get_or_init(is_repeated) {
            answers.insert(state.clone(), arcs.clone());
        }
        arcs
    }
}
