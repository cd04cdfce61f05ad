//! The *incumbent*: the best solution so far, which the workers share and prune against.

mod cas;
mod mutex;

use crate::cost::Cost;
use crate::named::named_enum;

named_enum! {
    /// How the best solution so far is shared.
    #[doc(alias = "upper bound")]
    pub enum Incumbent: "incumbent" {
        /// Under a lock, which readers take too.
        Mutex = "mutex",
        /// Lock-free, by compare-and-swap of a pointer to cost and goal together.
        Cas = "cas",
    }
}

/// The cheapest of the goals offered, with its cost.
pub enum Best<G> {
    /// See [`Incumbent::Mutex`].
    Mutex(mutex::MutexIncumbent<G>),
    /// See [`Incumbent::Cas`].
    Cas(cas::CasIncumbent<G>),
}

impl<G: Clone> Best<G> {
    /// An incumbent of this kind that holds no goal yet.
    pub fn new(kind: Incumbent) -> Self {
        match kind {
            Incumbent::Mutex => Self::Mutex(mutex::MutexIncumbent::new()),
            Incumbent::Cas => Self::Cas(cas::CasIncumbent::new()),
        }
    }

    /// The cost of the best goal, or `u64::MAX` if there is none. A stale answer is too high, so it
    /// can only make the caller prune less.
    #[inline]
    pub fn bound(&self) -> Cost {
        match self {
            Self::Mutex(best) => best.bound(),
            Self::Cas(best) => best.bound(),
        }
    }

    /// Keeps the goal if it is cheaper than any before.
    pub fn offer(&self, cost: Cost, goal: G) {
        crate::sync::contention::count_offer();
        match self {
            Self::Mutex(best) => best.offer(cost, goal),
            Self::Cas(best) => best.offer(cost, goal),
        }
    }

    /// The cheapest goal, with its cost.
    pub fn get(&self) -> Option<(Cost, G)> {
        match self {
            Self::Mutex(best) => best.get(),
            Self::Cas(best) => best.get(),
        }
    }
}
