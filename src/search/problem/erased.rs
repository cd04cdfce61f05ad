//! Any problem behind a pointer, on hash tables. The engines are then compiled once for each type
//! of state, rather than once for each set of closures.

use super::{Problem, Visitor};
use crate::cost::{Cost, Encoding};
use crate::partition::PartitionKeys;
use crate::store::private_map::{HashStore, Storable};

pub(crate) struct Erased<'a, S, L>(Box<dyn DynProblem<S, L> + 'a>, Encoding);

impl<'a, S, L> Erased<'a, S, L> {
    pub(crate) fn new(problem: impl Problem<State = S, Parent = L> + 'a) -> Self {
        let encoding = problem.encoding();
        Self(Box::new(problem), encoding)
    }
}

/// Defines methods that call their namesakes on the problem behind the pointer.
macro_rules! forward {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)+) => {
        $(fn $name(&self, $($argument: $kind),*) -> $result { self.0.$name($($argument),*) })+
    };
}

/// Passes these methods, and `expand`, from `Erased` through a trait object to any problem.
macro_rules! dyn_problem {
    ($(fn $name:ident($($argument:ident: $kind:ty),*) -> $result:ty;)+) => {
        /// The part of [`Problem`] that a trait object can have.
        trait DynProblem<S, L>: PartitionKeys<S> + Sync {
            $(fn $name(&self, $($argument: $kind),*) -> $result;)+
            fn expand(&self, state: &S, g: Cost, visit: &mut dyn FnMut(S, Cost, L));
        }

        impl<S, L, P: Problem<State = S, Parent = L>> DynProblem<S, L> for P {
            $(fn $name(&self, $($argument: $kind),*) -> $result {
                Problem::$name(self, $($argument),*)
            })+

            fn expand(&self, state: &S, g: Cost, mut visit: &mut dyn FnMut(S, Cost, L)) {
                Problem::expand(self, state, g, &mut visit);
            }
        }

        impl<S: Storable, L: Storable> Problem for Erased<'_, S, L> {
            type State = S;
            type Parent = L;
            type Store = HashStore<S, L>;

            forward! { $(fn $name($($argument: $kind),*) -> $result;)+ }

            fn expand(&self, state: &S, g: Cost, visitor: &mut impl Visitor<S, L>) {
                self.0.expand(state, g, &mut |next, g, parent| visitor.visit(next, g, parent));
            }

            fn encoding(&self) -> Encoding {
                self.1
            }
        }
    };
}

dyn_problem! {
    fn starts() -> Vec<(S, L)>;
    fn is_goal(state: &S) -> bool;
    fn estimate(state: &S) -> Cost;
    fn parent_state(state: &S, parent: L) -> S;
    fn given_cost(parent: &L) -> Option<Cost>;
    fn has_failed() -> bool;
}

impl<S, L> PartitionKeys<S> for Erased<'_, S, L> {
    forward! {
        fn number(state: &S) -> u64;
        fn numbers() -> Option<u64>;
        fn zobrist(state: &S) -> u32;
        fn abstract_zobrist(state: &S) -> u32;
    }
}
