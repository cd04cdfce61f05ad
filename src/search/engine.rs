//! The best-first engines, and which options each takes.

use crate::comm::Comm;
use crate::named::named_enum;
use crate::store::OpenList;

named_enum! {
    /// A best-first search algorithm.
    #[derive(Default)]
    pub enum Engine: "engine" {
        /// Picks an exact configuration, and starts no threads for a small query.
        #[default]
        Auto = "auto",
        /// Dijkstra's algorithm.
        Dijkstra = "dijkstra",
        /// Sequential A*, with reopening.
        Astar = "astar",
        /// Hash-distributed A*: each state has an owner, to which it is sent.
        Hda = "hda",
        /// Simple parallel A*: one locked open list, and one shared table.
        Spa = "spa",
        /// K-parallel best-first search: as `spa`, with the heuristic outside the lock.
        Kpbfs = "kpbfs",
        /// `kpbfs` over a relaxed MultiQueue.
        MultiQueue = "multiqueue",
        /// Decentralised A*: private lists and tables, and each state sent to a random worker.
        Dpa = "dpa",
        /// Decentralised A* whose workers trade good states on a blackboard.
        DpaBlackboard = "dpa-blackboard",
        /// Sequential NBA*, which searches from both ends.
        Nba = "nba",
        /// NBA* with a thread for each end.
        Pnba = "pnba",
        /// Two-sided search with averaged potentials; past 2 threads each side is an HDA* team.
        Bidirectional = "bidirectional",
        /// A short sequential search, whose open states are dealt to private lists.
        Seeded = "seeded",
        /// Sequential A* that computes its successors' heuristics in parallel.
        ParallelHeuristic = "parallel-heuristic",
        /// GA* on CPU threads: many queues, worked in parallel phases.
        Ga = "ga",
    }
}

named_enum! {
    /// An option that only some engines take.
    pub enum Setting: "option" {
        /// [`Options::threads`](crate::Options#structfield.threads). Every engine accepts 1 but `pnba`.
        Threads = "threads",
        /// [`Options::comm`](crate::Options#structfield.comm).
        Comm = "comm",
        /// [`Options::termination`](crate::Options#structfield.termination).
        Termination = "termination",
        /// [`Options::incumbent`](crate::Options#structfield.incumbent).
        Incumbent = "incumbent",
        /// [`Options::partition`](crate::Options#structfield.partition).
        Partition = "partition",
        /// [`Options::open`](crate::Options#structfield.open).
        Open = "open",
        /// [`Options::batch_size`](crate::Options#structfield.batch_size).
        BatchSize = "batch-size",
        /// [`Options::window`](crate::Options#structfield.window).
        Window = "window",
        /// [`Options::heuristic`](crate::Options#structfield.heuristic), and its cost.
        Heuristic = "heuristic",
        /// [`Options::weight`](crate::Options#structfield.weight).
        Weight = "weight",
        /// [`Options::dealing`](crate::Options#structfield.dealing).
        Dealing = "dealing",
        /// [`Options::seed_size`](crate::Options#structfield.seed_size).
        SeedSize = "seed-size",
        /// [`Options::stop`](crate::Options#structfield.stop).
        Stop = "stop",
        /// [`Options::priority`](crate::Options#structfield.priority).
        Priority = "priority",
        /// [`Options::queues`](crate::Options#structfield.queues).
        Queues = "queues",
        /// [`Options::give_threshold`](crate::Options#structfield.give_threshold) and its twin.
        Thresholds = "thresholds",
    }
}

impl Engine {
    /// Whether the option means something for this engine.
    pub fn takes(self, setting: Setting) -> bool {
        use Engine::*;
        let sends_states = matches!(self, Hda | Dpa | DpaBlackboard | Bidirectional);
        let shares_a_list = matches!(self, Spa | Kpbfs | MultiQueue);
        match setting {
            Setting::Threads => !matches!(self, Dijkstra | Astar | Nba),
            Setting::Comm => sends_states,
            Setting::Termination => sends_states || shares_a_list,
            Setting::Incumbent => {
                sends_states || shares_a_list || matches!(self, Pnba | Seeded | Ga)
            }
            Setting::Partition => matches!(self, Hda | Bidirectional),
            Setting::Open => self != Auto,
            Setting::BatchSize => sends_states || matches!(self, Kpbfs | MultiQueue),
            Setting::Window => matches!(self, Hda | Dpa | Bidirectional),
            Setting::Heuristic => self != Dijkstra,
            Setting::Weight => self != Dijkstra && !self.is_two_sided(),
            Setting::Dealing | Setting::SeedSize | Setting::Stop | Setting::Priority => {
                self == Seeded
            }
            Setting::Queues => matches!(self, MultiQueue | Ga),
            Setting::Thresholds => self == DpaBlackboard,
        }
    }

    /// Whether it can run over this back-end.
    pub fn takes_comm(self, comm: Comm) -> bool {
        self.takes(Setting::Comm) && (comm.carries_messages() || self == Self::Hda)
    }

    /// Whether it can use this open list.
    pub fn takes_open(self, open: OpenList) -> bool {
        match self {
            Self::Auto => false,
            Self::Kpbfs => true,
            Self::MultiQueue => open == OpenList::MultiQueue,
            _ => matches!(open, OpenList::Heap | OpenList::Bucket),
        }
    }

    /// Whether it can run on so many threads.
    pub fn takes_threads(self, threads: usize) -> bool {
        match self {
            Self::Pnba => threads == 2,
            _ if self.takes(Setting::Threads) => (1..=crate::sync::MAX_THREADS).contains(&threads),
            _ => threads == 1,
        }
    }

    /// Whether it also searches from the goal, and so needs a consistent heuristic each way.
    pub fn is_two_sided(self) -> bool {
        matches!(self, Self::Nba | Self::Pnba | Self::Bidirectional)
    }

    /// Whether, with its defaults and a fitting heuristic, it finds a cheapest path.
    pub fn is_exact(self) -> bool {
        // Only options make an engine inexact: `weight`, `stop`, `priority` and the heuristic.
        true
    }
}
