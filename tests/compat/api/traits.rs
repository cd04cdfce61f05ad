//! A user's implementations of the public traits, what those traits promise, and the types that
//! `sync` takes from the standard library.

use std::fmt::{Debug, Display};
use std::hash::Hash;
use std::iter::Sum;
use std::marker::PhantomData;
use std::sync::atomic as std_atomic;

use starloom::comm::{Batch, Endpoint, Full};
use starloom::space::{ArcCost, Space};
use starloom::sync::{self, atomic};
use starloom::termination::{Detector, Verdict};

use super::any;

/// Implements only the required methods. It is `Send` and nothing else, so that a new supertrait
/// is noticed.
struct Minimal(std::cell::Cell<&'static mut dyn Send>);

impl Endpoint for Minimal {
    fn try_send(&mut self, _: usize, _: Batch) -> Result<(), Full> {
        any()
    }

    fn try_recv(&mut self) -> Option<Batch> {
        any()
    }
}

impl Detector for Minimal {
    fn sending(&mut self, _: usize) {}

    fn received(&mut self) {}

    fn idle(&mut self) -> Verdict {
        any()
    }
}

/// Borrows, is not `Send`, and takes any state and cost that the release took.
struct MinimalSpace<'a, S, C>(sync::MutexGuard<'a, fn(S, C)>);

impl<S: Clone + Eq + Hash + Send + Sync + 'static, C: ArcCost> Space for MinimalSpace<'_, S, C> {
    type State = S;
    type Cost = C;

    fn starts(&self) -> Vec<S> {
        any()
    }

    fn successors(&self, _: &S, _: &mut dyn FnMut(S, C)) {}

    fn is_goal(&self, _: &S) -> bool {
        any()
    }
}

fn provided_methods<D: Detector, P: Space>() {
    let _: fn(&mut D) = D::leave;
    let _: fn(&P, &P::State) -> P::Cost = P::heuristic;
    let _: fn(&P) -> bool = P::is_consistent;
    let _: fn(&P, &P::State) -> Option<u64> = P::region;
}

fn trait_objects() {
    implements!(dyn Endpoint: Endpoint, Send);
    implements!(dyn Detector: Detector, Send);
    implements!(dyn Space<State = u8, Cost = u8>: Space, Sync);
}

fn bounds<P: Space>() {
    fn state<S: Clone + Eq + Hash + Send + Sync + 'static>() {}
    fn cost<C: ArcCost + Copy + Default + PartialOrd + Display>() {}
    fn total<T: Copy + Debug + Display + PartialOrd + Sum>() {}
    state::<P::State>();
    cost::<P::Cost>();
    total::<<P::Cost as ArcCost>::Total>();
}

fn standard_types<T>() {
    let _: PhantomData<std::sync::Arc<T>> = PhantomData::<sync::Arc<T>>;
    let _: PhantomData<std::sync::MutexGuard<T>> = PhantomData::<sync::MutexGuard<T>>;
    let _: std_atomic::AtomicBool = any::<atomic::AtomicBool>();
    let _: std_atomic::AtomicPtr<T> = any::<atomic::AtomicPtr<T>>();
    let _: std_atomic::AtomicU32 = any::<atomic::AtomicU32>();
    let _: std_atomic::AtomicU64 = any::<atomic::AtomicU64>();
    let _: std_atomic::AtomicUsize = any::<atomic::AtomicUsize>();
    let _: std_atomic::Ordering = any::<atomic::Ordering>();
    let _: fn(std_atomic::Ordering) = atomic::fence;
}
