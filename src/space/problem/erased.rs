//! Any problem behind a pointer, on hash tables. The engines are then compiled once for each type
//! of state, rather than once for each set of closures.

use super::{Problem, Visitor};
use crate::cost::{Cost, Encoding};
use crate::partition::Keys;
use crate::store::hashed::{HashStore, Key};

/// The part of [`Problem`] that a trait object can have.
trait Opaque<S, L>: Keys<S> + Sync {
    fn starts(&self) -> Vec<(S, L)>;
    fn is_goal(&self, state: &S) -> bool;
    fn estimate(&self, state: &S) -> Cost;
    fn expand(&self, state: &S, g: Cost, visit: &mut dyn FnMut(S, Cost, L));
    fn parent(&self, state: &S, link: L) -> S;
    fn given_cost(&self, link: &L) -> Option<Cost>;
    fn has_failed(&self) -> bool;
}

impl<P: Problem> Opaque<P::State, P::Link> for P {
    fn starts(&self) -> Vec<(P::State, P::Link)> {
        Problem::starts(self)
    }

    fn is_goal(&self, state: &P::State) -> bool {
        Problem::is_goal(self, state)
    }

    fn estimate(&self, state: &P::State) -> Cost {
        Problem::estimate(self, state)
    }

    fn expand(
        &self,
        state: &P::State,
        g: Cost,
        mut visit: &mut dyn FnMut(P::State, Cost, P::Link),
    ) {
        Problem::expand(self, state, g, &mut visit);
    }

    fn parent(&self, state: &P::State, link: P::Link) -> P::State {
        Problem::parent(self, state, link)
    }

    fn given_cost(&self, link: &P::Link) -> Option<Cost> {
        Problem::given_cost(self, link)
    }

    fn has_failed(&self) -> bool {
        Problem::has_failed(self)
    }
}

pub(crate) struct Erased<'a, S, L>(Box<dyn Opaque<S, L> + 'a>, Encoding);

impl<'a, S, L> Erased<'a, S, L> {
    pub(crate) fn new(problem: impl Problem<State = S, Link = L> + 'a) -> Self {
        let encoding = problem.encoding();
        Self(Box::new(problem), encoding)
    }
}

impl<S: Key, L: Key> Problem for Erased<'_, S, L> {
    type State = S;
    type Link = L;
    type Store = HashStore<S, L>;

    fn starts(&self) -> Vec<(S, L)> {
        self.0.starts()
    }

    fn is_goal(&self, state: &S) -> bool {
        self.0.is_goal(state)
    }

    fn estimate(&self, state: &S) -> Cost {
        self.0.estimate(state)
    }

    fn expand(&self, state: &S, g: Cost, visitor: &mut impl Visitor<S, L>) {
        (self.0).expand(state, g, &mut |next, g, link| visitor.visit(next, g, link));
    }

    fn parent(&self, state: &S, link: L) -> S {
        self.0.parent(state, link)
    }

    fn encoding(&self) -> Encoding {
        self.1
    }

    fn given_cost(&self, link: &L) -> Option<Cost> {
        self.0.given_cost(link)
    }

    fn has_failed(&self) -> bool {
        self.0.has_failed()
    }
}

impl<S, L> Keys<S> for Erased<'_, S, L> {
    fn number(&self, state: &S) -> u64 {
        self.0.number(state)
    }

    fn numbers(&self) -> Option<u64> {
        self.0.numbers()
    }

    fn zobrist(&self, state: &S) -> u32 {
        self.0.zobrist(state)
    }

    fn abstract_zobrist(&self, state: &S) -> u32 {
        self.0.abstract_zobrist(state)
    }
}
