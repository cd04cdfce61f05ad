//! The best-first engines, one a file.
//!
//! Each file opens with its method in pseudocode, and its main loop comes first. It defines `SPEC`,
//! which says what options it takes, and `run`. The pseudocode uses these symbols:
//!
//! | Symbol | Meaning |
//! |---|---|
//! | s, n, n′ | a start, a state, and one of its successors |
//! | c(n, n′) | the cost of the arc between them |
//! | g(n), h(n), f(n) | the cheapest known cost to n, the estimate from n to a goal, and g + h |
//! | OPEN | an open list, in order of f |
//! | L | the cost of the incumbent, the cheapest goal so far; ∞ at first |

mod spec;

use spec::EngineSpec;

/// What nearly every engine uses.
mod prelude {
    pub(super) use super::spec::{EngineSpec, takes};
    pub(super) use crate::comm::Batch;
    pub(super) use crate::cost::{Cost, INFINITY};
    pub(super) use crate::runtime::{self, Outgoing, Slice, Worker};
    pub(super) use crate::search::kernel::*;
    pub(super) use crate::search::problem::Problem;
    pub(super) use crate::store::OpenList;
    pub(super) use crate::store::bucket_queue::{BucketQueue, Entry, Keyed};
    pub(super) use crate::store::table::{LabelTable, Store, Writers};
    pub(super) use crate::sync::{MODEL, Mutex, ThreadPool};
}
use prelude::{EngineArgs, Problem, Searched};

/// Declares each engine's module and its variant of [`Engine`].
macro_rules! engines {
    ($($(#[$meta:meta])* $variant:ident = $name:literal in $module:ident,)+) => {
        $(pub(super) mod $module;)+

        crate::named::named_enum! {
            /// A best-first search algorithm.
            #[derive(Default)]
            pub enum Engine: "engine" {
                $($(#[$meta])* $variant = $name,)+
            }
        }

        impl Engine {
            pub(super) fn spec(self) -> &'static EngineSpec {
                match self {
                    $(Self::$variant => &$module::SPEC,)+
                }
            }
        }

        /// Runs the engine that the context's options name.
        pub(super) fn run<P: Problem>((context, memory, pool): EngineArgs<P>) -> Searched<P> {
            match context.options.engine {
                $(Engine::$variant => $module::run((context, memory, pool)),)+
            }
        }
    };
}

engines! {
    /// Picks an exact configuration, and starts no threads for a small query.
    #[default]
    Auto = "auto" in auto,
    /// Dijkstra's algorithm.
    Dijkstra = "dijkstra" in dijkstra,
    /// Sequential A*, with reopening.
    Astar = "astar" in astar,
    /// Hash-distributed A* (HDA*): each state has an owner, to which it is sent.
    Hda = "hda" in hda,
    /// Simple parallel A* (SPA*): one locked open list, and one shared table.
    Spa = "spa" in spa,
    /// K-parallel best-first search (KPBFS): as `spa`, with the heuristic outside the lock.
    Kpbfs = "kpbfs" in kpbfs,
    /// `kpbfs` over a relaxed MultiQueue.
    MultiQueue = "multiqueue" in multiqueue,
    /// Decentralised parallel A* (DPA*): private lists and tables, and each state sent to a random
    /// worker.
    Dpa = "dpa" in dpa,
    /// DPA* whose workers trade good states through a shared list, the blackboard.
    DpaBlackboard = "dpa-blackboard" in dpa_blackboard,
    /// New bidirectional A* (NBA*), which searches from both ends on one thread.
    Nba = "nba" in nba,
    /// Parallel NBA* (PNBA*), with a thread for each end.
    Pnba = "pnba" in pnba,
    /// Two-sided search with averaged potentials; past 2 threads each side is a group of HDA*
    /// workers.
    Bidirectional = "bidirectional" in bidirectional,
    /// A short sequential search, whose open states are dealt to private lists.
    Seeded = "seeded" in seeded,
    /// Sequential A* that computes its successors' heuristics in parallel.
    ParallelHeuristic = "parallel-heuristic" in parallel_heuristic,
    /// GA* on CPU threads: many queues, worked in parallel phases.
    Ga = "ga" in ga,
}
