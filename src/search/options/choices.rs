//! The smaller choices among a search's options.

use crate::named::named_enum;

named_enum! {
    /// Whether workers may run ahead of each other.
    #[doc(alias = "throttle")]
    pub enum Window: "window" {
        /// A worker waits when its f is about one arc's cost above the lowest f of the others.
        Adaptive = "adaptive",
        /// Nobody waits, as in the papers.
        Off = "off",
    }
}

named_enum! {
    /// How an expensive heuristic spends its time.
    pub enum Effort: "effort" {
        /// Asleep, as in Fazio's survey, so that it scales past the number of cores.
        Sleep = "sleep",
        /// Computing.
        Compute = "compute",
    }
}

named_enum! {
    /// How `seeded` deals the sorted open states of its first phase.
    pub enum Dealing: "dealing" {
        /// One to each worker in turn.
        RoundRobin = "round-robin",
        /// A contiguous run to each worker.
        Interval = "interval",
        /// Each to the worker whose priorities add up to the least.
        Greedy = "greedy",
    }
}

named_enum! {
    /// When `seeded` stops.
    pub enum Stop: "stopping rule" {
        /// When no cheaper path can exist.
        Proven = "proven",
        /// When any worker reaches a goal, as Jaffer's does. Not exact.
        FirstGoal = "first-goal",
    }
}

named_enum! {
    /// The order in which `seeded` expands.
    pub enum Priority: "priority" {
        /// Cost so far plus estimate.
        Cost = "cost",
        /// Jaffer's: the squared estimates to start and goal, with no reopening. Not exact.
        Squared = "squared",
    }
}
