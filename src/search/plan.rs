//! A search's options with every default filled in.

use std::time::Duration;

use super::query::Terrain;
use super::{Caveat, Dealing, Effort, Engine, Options, Priority, Setting, Stop, Window};
use crate::comm::Comm;
use crate::incumbent::Incumbent;
use crate::partition::{Cut, Owners, Partition};
use crate::space::heuristics::Heuristic;
use crate::space::problem::Scale;
use crate::store::OpenList;
use crate::store::open::Buckets;
use crate::sync::{self, MODEL};
use crate::team::Team;
use crate::termination::Termination;

/// A slice between two looks at the inbox may be this many batches' worth of expansions.
const BATCHES_PER_SLICE: usize = if MODEL { 1 } else { 4 };

const REGIONS_PER_WORKER: usize = if MODEL { 2 } else { 128 };
const LEAST_REGIONS_PER_WORKER: usize = if MODEL { 1 } else { 8 };

/// What runs the workers. All but threads are taken to have a core each.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Seating {
    Threads,
    Simulated,
    Ranks,
}

impl Seating {
    fn of(options: &Options) -> Self {
        if options.is_simulated() {
            Self::Simulated
        } else if options.comm.is_some_and(Comm::joins_processes) {
            Self::Ranks
        } else {
            Self::Threads
        }
    }
}

/// The fields mean what those of [`Options`] do. An engine reads only those that it takes.
#[derive(Clone, Debug)]
pub(super) struct Plan {
    pub(super) engine: Engine,
    pub(super) threads: usize,
    pub(super) comm: Comm,
    pub(super) termination: Termination,
    pub(super) incumbent: Incumbent,
    pub(super) partition: Partition,
    pub(super) open: OpenList,
    pub(super) batch_size: usize,
    pub(super) window: Window,
    /// `None` for a space's own.
    pub(super) heuristic: Option<Heuristic>,
    pub(super) delay: Option<(Duration, Effort)>,
    pub(super) weight: f64,
    pub(super) seed: u64,
    pub(super) dealing: Dealing,
    pub(super) seed_size: usize,
    pub(super) stop: Stop,
    pub(super) priority: Priority,
    pub(super) queues: usize,
    pub(super) give_threshold: f64,
    pub(super) take_threshold: f64,
    pub(super) record_expansions: bool,
    #[cfg(feature = "cli")]
    pub(super) simulator: Option<crate::sync::Arc<crate::team::simulator::Simulator>>,
    pub(super) scale: Scale,
    /// How many workers take turns on each core.
    pub(super) crowding: usize,
    pub(super) caveats: Vec<Caveat>,
    /// `astar` gives up after so many expansions, when `auto` is only trying it.
    pub(super) trial: Option<usize>,
}

impl Plan {
    pub(super) fn new(engine: Engine, options: &Options, terrain: &Terrain) -> Self {
        let threads = match engine {
            Engine::Pnba => 2,
            _ if engine.takes(Setting::Threads) => options.threads.unwrap_or_else(sync::cores),
            _ => 1,
        };
        let heuristic = match engine {
            Engine::Dijkstra => Some(Heuristic::Zero),
            _ => options.heuristic.or(terrain.heuristic),
        };
        let delay = heuristic.is_some_and(Heuristic::is_expensive).then(|| {
            let cost = options.heuristic_cost.unwrap_or(Duration::from_millis(1));
            (cost, options.heuristic_effort.unwrap_or(Effort::Sleep))
        });
        // When expansions are slow, balance matters and messages do not.
        let partition = match delay {
            Some(_) => Partition::Zobrist,
            None => Partition::AbstractZobrist,
        };
        let seating = Seating::of(options);
        let crowding = match seating {
            Seating::Threads => threads.div_ceil(sync::cores()),
            _ => 1,
        };
        let batch_size = match engine {
            Engine::Kpbfs => 1,
            _ if MODEL => 1,
            Engine::MultiQueue | Engine::DpaBlackboard => 16,
            // With one worker a side nothing is sent, and only the length of a slice follows.
            Engine::Bidirectional if threads <= 2 => 128,
            // A packet costs microseconds, and a space too big to number has a wide frontier.
            _ if seating == Seating::Ranks && terrain.states.is_none() => 256,
            // Many workers each have a small part of the frontier, which a long slice would outrun.
            _ if threads > 4 && crowding == 1 => 8,
            _ if seating == Seating::Ranks => 64,
            _ => 32,
        };
        let queues_each = if engine == Engine::Ga { 32 } else { 2 };
        Self {
            engine,
            threads,
            comm: options.comm.unwrap_or(Comm::suited_to(threads)),
            termination: options.termination.unwrap_or_default(),
            incumbent: options.incumbent.unwrap_or(Incumbent::Cas),
            partition: options.partition.unwrap_or(partition),
            open: (options.open).unwrap_or(Self::default_open(engine, terrain)),
            batch_size: options.batch_size.unwrap_or(batch_size),
            window: options.window.unwrap_or(Window::Adaptive),
            heuristic,
            delay,
            weight: options.weight.unwrap_or(1.0),
            seed: options.seed.unwrap_or(1),
            dealing: options.dealing.unwrap_or(Dealing::RoundRobin),
            seed_size: options.seed_size.unwrap_or(8 * threads),
            stop: options.stop.unwrap_or(Stop::Proven),
            priority: options.priority.unwrap_or(Priority::Cost),
            queues: options.queues.unwrap_or(queues_each * threads).max(threads),
            give_threshold: options.give_threshold.unwrap_or(1.0),
            take_threshold: options.take_threshold.unwrap_or(1.0),
            record_expansions: options.record_expansions,
            #[cfg(feature = "cli")]
            simulator: options.simulator.clone(),
            scale: terrain.scale,
            crowding,
            caveats: Self::caveats(options, terrain),
            trial: None,
        }
    }

    fn default_open(engine: Engine, terrain: &Terrain) -> OpenList {
        let keeps_order = terrain.scale.buckets.slack() == 0;
        match engine {
            Engine::MultiQueue => OpenList::MultiQueue,
            Engine::Spa | Engine::Kpbfs | Engine::Ga | Engine::ParallelHeuristic => OpenList::Heap,
            Engine::Dijkstra | Engine::Nba | Engine::Pnba if !keeps_order => OpenList::Heap,
            _ if terrain.suits_buckets => OpenList::Bucket,
            _ => OpenList::Heap,
        }
    }

    /// The ring of each open list.
    pub(super) fn buckets(&self) -> Buckets {
        match (self.open, self.engine) {
            (OpenList::Heap | OpenList::SkipList, _) => Buckets::NONE,
            (_, Engine::Nba | Engine::Pnba) => self.scale.buckets.exact(),
            // Each worker has only a part of the frontier, which would leave its buckets nearly empty.
            (_, Engine::Hda) => {
                let room = self.scale.typical_arc / 2 / (self.scale.buckets.slack() + 1);
                (self.scale.buckets).widened((room as usize).clamp(1, self.threads))
            }
            _ => self.scale.buckets,
        }
    }

    pub(super) fn needs_both_ways(&self) -> bool {
        self.engine.is_two_sided() || self.priority == Priority::Squared
    }

    /// How many workers share out the states of one search; each side's, if there are two.
    pub(super) fn squads(&self) -> Vec<usize> {
        match self.engine {
            Engine::Bidirectional => vec![self.threads.div_ceil(2), (self.threads / 2).max(1)],
            _ => vec![self.threads],
        }
    }

    /// Large blocks or regions keep successors local, but each core needs many on the frontier.
    /// Workers that take turns on a core need not all have work at once, and the fewer that have,
    /// the fewer the turns.
    pub(super) fn cut(&self) -> Cut {
        let is_cut =
            self.engine.takes(Setting::Partition) && self.partition == Partition::AbstractZobrist;
        let workers = if is_cut { self.squads()[0] } else { 1 };
        let regions =
            workers * (REGIONS_PER_WORKER / self.crowding.pow(3)).max(LEAST_REGIONS_PER_WORKER);
        Cut {
            workers,
            crowding: self.crowding,
            regions,
        }
    }

    /// Whether most successors go to another worker than their parent's.
    pub(super) fn scatters(&self) -> bool {
        let is_local = matches!(
            self.partition,
            Partition::AbstractZobrist | Partition::Range
        );
        self.engine == Engine::Dpa || !is_local
    }

    pub(super) fn owners(&self, workers: usize) -> Owners {
        Owners::new(self.partition, workers)
    }

    pub(super) fn team(&self) -> Team {
        let is_held = self.engine.takes(Setting::Window) && self.window == Window::Adaptive;
        let takes_comm = self.engine.takes(Setting::Comm);
        Team {
            // Engines that share a list send only wake-up calls.
            comm: if takes_comm { self.comm } else { Comm::MUTEX },
            termination: self.termination,
            longest_slice: BATCHES_PER_SLICE
                * if takes_comm || MODEL {
                    self.batch_size
                } else {
                    64
                },
            squads: if is_held { self.squads() } else { Vec::new() },
        }
    }

    fn caveats(options: &Options, terrain: &Terrain) -> Vec<Caveat> {
        let overestimates = |it: &Heuristic| it.is_noisy() || Some(*it) == terrain.overestimating;
        let caveats = [
            (options.heuristic.filter(overestimates)).map(Caveat::Inadmissible),
            (options.weight.filter(|&weight| weight > 1.0)).map(Caveat::Weighted),
            (options.stop == Some(Stop::FirstGoal)).then_some(Caveat::FirstGoal),
            (options.priority == Some(Priority::Squared)).then_some(Caveat::SquaredDistances),
        ];
        caveats.into_iter().flatten().collect()
    }

    /// The options that would ask for just this plan, under the limits of `asked`.
    pub(super) fn options(&self, asked: &Options) -> Options {
        let takes = |setting| self.engine.takes(setting);
        Options {
            engine: self.engine,
            threads: Some(self.threads),
            comm: takes(Setting::Comm).then_some(self.comm),
            termination: takes(Setting::Termination).then_some(self.termination),
            incumbent: takes(Setting::Incumbent).then_some(self.incumbent),
            partition: takes(Setting::Partition).then_some(self.partition),
            open: Some(self.open),
            batch_size: takes(Setting::BatchSize).then_some(self.batch_size),
            window: takes(Setting::Window).then_some(self.window),
            heuristic: self.heuristic.filter(|_| takes(Setting::Heuristic)),
            heuristic_cost: self.delay.map(|delay| delay.0),
            heuristic_effort: self.delay.map(|delay| delay.1),
            seed: Some(self.seed),
            dealing: takes(Setting::Dealing).then_some(self.dealing),
            seed_size: takes(Setting::SeedSize).then_some(self.seed_size),
            stop: takes(Setting::Stop).then_some(self.stop),
            priority: takes(Setting::Priority).then_some(self.priority),
            queues: takes(Setting::Queues).then_some(self.queues),
            give_threshold: takes(Setting::Thresholds).then_some(self.give_threshold),
            take_threshold: takes(Setting::Thresholds).then_some(self.take_threshold),
            ..asked.clone()
        }
    }
}
