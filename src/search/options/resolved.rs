//! A search's options with every default filled in. An option's value is the user's, or else the
//! one from the engine's `SPEC`, or else the one from its declaration.

use super::declaration::engine_options;
use crate::comm::Comm;
use crate::partition::{Granularity, Owners, Partition};
use crate::runtime::{BATCHES_PER_SLICE, Executor, Team};
use crate::search::input::InputInfo;
use crate::search::problem::CostScale;
use crate::search::{Caveat, Engine, Options, Setting, Window};
use crate::space::heuristics::Heuristic;
use crate::store::OpenList;
use crate::store::bucket_queue::Buckets;
use crate::sync::{self, MODEL};

const REGIONS_PER_WORKER: usize = if MODEL { 2 } else { 128 };
const LEAST_REGIONS_PER_WORKER: usize = if MODEL { 1 } else { 8 };

/// What the defaults depend on.
struct DefaultInputs<'a> {
    threads: usize,
    threads_per_core: usize,
    heuristic: Option<Heuristic>,
    executor: &'a Executor,
    info: &'a InputInfo,
}

impl DefaultInputs<'_> {
    /// When expansions are slow, balance matters and messages do not.
    fn partition(&self) -> Partition {
        match self.heuristic.is_some_and(Heuristic::is_expensive) {
            true => Partition::Zobrist,
            false => Partition::AbstractZobrist,
        }
    }

    /// Buckets of one f each are never worse than a heap. Wider ones need the arcs to be known.
    fn open_list(&self) -> OpenList {
        match self.info.states.is_some() || self.info.scale.buckets.slack() == 0 {
            true => OpenList::Bucket,
            false => OpenList::Heap,
        }
    }

    fn batch_size(&self) -> usize {
        match self.executor {
            // A packet costs microseconds, and a space too big to number has a wide frontier.
            Executor::Mpi if self.info.states.is_none() => 256,
            // Many workers each have a small part of the frontier, which a long slice would outrun.
            _ if self.threads > 4 && self.threads_per_core == 1 => 8,
            Executor::Mpi => 64,
            _ => 32,
        }
    }
}

/// Expands to its second argument. It lets a repetition depend on whether the first is present.
macro_rules! if_present {
    ($present:tt, $($then:tt)+) => { $($then)+ };
}

macro_rules! define_resolved {
    ($($setting:ident $(($number:literal))? = $flag:literal {$(
        $(#[$doc:meta])* $name:ident: $kind:ty as $value_name:literal {
            $(default: $default:expr,)? $(range: $range:expr,)? $(samples: $samples:expr,)?
        }
    )+})+) => {
        /// The first fields mean what those of [`Options`] do. An engine reads only those that it
        /// takes.
        #[derive(Clone, Debug)]
        pub(in crate::search) struct ResolvedOptions {
            pub engine: Engine,
            $($($(pub $name: if_present!($default, $kind),)?)+)+
            /// `None` for a space's own.
            pub heuristic: Option<Heuristic>,
            pub seed: u64,
            pub record_expansions: bool,

            pub executor: Executor,
            pub scale: CostScale,
            /// The buckets of each open list.
            pub buckets: Buckets,
            /// The size of each group, a set of workers that share out the states of one search.
            pub groups: Vec<usize>,
            /// How many workers take turns on each core.
            pub threads_per_core: usize,
            /// Whether most successors go to another worker than their parent's.
            pub scatters: bool,
            /// Whether the engine needs the problem in the backward direction too.
            pub needs_both_ways: bool,
            pub caveats: Vec<Caveat>,
            /// The expansions after which `astar` is abandoned, when `auto` is only trying it.
            pub trial: Option<usize>,
        }

        impl ResolvedOptions {
            fn with_declared_defaults(engine: Engine, asked: &Options, run: &DefaultInputs) -> Self {
                Self {
                    engine,
                    $($($($name: ($default as fn(&DefaultInputs) -> $kind)(run),)?)+)+
                    heuristic: run.heuristic,
                    seed: asked.seed.unwrap_or(1),
                    record_expansions: asked.record_expansions,
                    executor: run.executor.clone(),
                    scale: run.info.scale,
                    buckets: run.info.scale.buckets,
                    groups: vec![run.threads],
                    threads_per_core: run.threads_per_core,
                    scatters: false,
                    needs_both_ways: engine.is_two_sided(),
                    caveats: Vec::new(),
                    trial: None,
                }
            }

            fn take_over(&mut self, asked: &Options) {
                $($($(if let Some(value) = asked.$name.filter(|_| self.engine.takes(Setting::$setting)) {
                    self.$name = if_present!($default, value);
                })?)+)+
            }

            /// `asked`, with each declared option that the engine takes set to its value here.
            fn fill_in(&self, mut asked: Options) -> Options {
                $($($(asked.$name = (self.engine.takes(Setting::$setting))
                    .then_some(if_present!($default, self.$name));)?)+)+
                asked
            }
        }
    };
}
engine_options!(define_resolved);

impl ResolvedOptions {
    pub fn new(engine: Engine, asked: &Options, executor: &Executor, info: &InputInfo) -> Self {
        let spec = engine.spec();
        let threads = asked.threads.unwrap_or_else(sync::cores);
        let threads = threads.clamp(*spec.threads.start(), *spec.threads.end());
        let inputs = DefaultInputs {
            threads,
            // A simulated worker and a rank are each taken to have a core.
            threads_per_core: match executor {
                Executor::Threads => threads.div_ceil(sync::cores()),
                _ => 1,
            },
            heuristic: asked.heuristic.or(info.heuristic),
            executor,
            info,
        };
        let mut options = Self::with_declared_defaults(engine, asked, &inputs);
        (spec.defaults)(&mut options);
        if MODEL {
            options.batch_size = 1;
        }
        options.take_over(asked);

        options.queues = options.queues.max(threads);
        let is_local = [Partition::AbstractZobrist, Partition::Range].contains(&options.partition);
        options.scatters = !is_local;
        let overestimates = |it: &Heuristic| it.is_noisy() || Some(*it) == info.overestimating;
        let caveats = &mut options.caveats;
        caveats.extend(
            asked
                .heuristic
                .filter(overestimates)
                .map(Caveat::Inadmissible),
        );
        caveats.extend(
            asked
                .weight
                .filter(|&weight| weight > 1.0)
                .map(Caveat::Weighted),
        );
        (spec.derive)(&mut options);
        if [OpenList::Heap, OpenList::SkipList].contains(&options.open) {
            options.buckets = Buckets::NONE;
        }
        options
    }

    /// The options that would ask for just this configuration, under the limits of `asked`.
    pub fn to_options(&self, asked: &Options) -> Options {
        let filled = self.fill_in(asked.clone());
        let is_slow = self.has_slow_heuristic();
        Options {
            engine: self.engine,
            threads: Some(self.threads),
            heuristic: self
                .heuristic
                .filter(|_| self.engine.takes(Setting::Heuristic)),
            heuristic_cost: filled.heuristic_cost.filter(|_| is_slow),
            heuristic_effort: filled.heuristic_effort.filter(|_| is_slow),
            weight: asked.weight,
            seed: Some(self.seed),
            ..filled
        }
    }

    /// Makes the heap the default, unless each bucket would hold a single f.
    pub fn prefer_exact_order(&mut self) {
        if self.scale.buckets.slack() > 0 {
            self.open = OpenList::Heap;
        }
    }

    /// The heuristic, unless it only changes the input's default one.
    pub fn base_heuristic(&self) -> Option<Heuristic> {
        self.heuristic.filter(|heuristic| !heuristic.is_derived())
    }

    pub fn has_slow_heuristic(&self) -> bool {
        self.heuristic.is_some_and(Heuristic::is_expensive)
    }

    /// How finely `abstract-zobrist` cuts the input. Large blocks or regions keep successors with
    /// their parent's owner, but each core needs many of them on the frontier. Workers that share a
    /// core get fewer and larger ones: fewer workers then have work at once, and the core switches
    /// between them less often.
    pub fn granularity(&self) -> Granularity {
        let is_cut =
            self.engine.takes(Setting::Partition) && self.partition == Partition::AbstractZobrist;
        let workers = if is_cut { self.groups[0] } else { 1 };
        Granularity {
            workers,
            threads_per_core: self.threads_per_core,
            regions: workers
                * (REGIONS_PER_WORKER / self.threads_per_core.pow(3)).max(LEAST_REGIONS_PER_WORKER),
        }
    }

    /// The owner function for a group of so many workers.
    pub fn owners(&self, workers: usize) -> Owners {
        Owners::new(self.partition, workers)
    }

    pub fn team(&self) -> Team {
        let has_window = self.engine.takes(Setting::Window) && self.window == Window::Adaptive;
        let takes_comm = self.engine.takes(Setting::Comm);
        let batch = match takes_comm || MODEL {
            true => self.batch_size,
            false => 64,
        };
        Team {
            // Engines that share a list send only wake-up calls.
            comm: if takes_comm { self.comm } else { Comm::MUTEX },
            termination: self.termination,
            longest_slice: BATCHES_PER_SLICE * batch,
            groups: Vec::from_iter(self.groups.iter().copied().filter(|_| has_window)),
        }
    }
}
