//! How a search is to be run.

use std::time::Duration;

use super::choices::{Dealing, Effort, Priority, Stop, Window};
use super::{Engine, SearchError, Setting};
use crate::comm::Comm;
use crate::incumbent::Incumbent;
use crate::partition::Partition;
use crate::space::heuristics::Heuristic;
use crate::store::OpenList;
use crate::team::control::{Cancel, Progress, Terms};
use crate::termination::Termination;

/// The greatest batch size, seed size or number of queues.
const MAX_COUNT: usize = 1 << 20;
const MAX_WEIGHT: f64 = 1e6;

/// Declares the options, each as a public field and a setter of the same name.
macro_rules! options {
    ($($(#[$doc:meta])* $name:ident: $kind:ty,)+) => {
        /// An engine and its settings. What is `None` gets a default that suits the input; what
        /// is set must be something that the engine [takes](Engine::takes).
        ///
        /// ```
        /// use starloom::{Engine, Options, Searcher, comm::Comm};
        ///
        /// let hda = Options::new(Engine::Hda).threads(4).comm(Comm::EPOCH);
        /// assert!(Searcher::new(hda).is_ok());
        /// assert!(Searcher::new(Options::new(Engine::Astar).comm(Comm::EPOCH)).is_err());
        /// ```
        #[derive(Clone, Debug, Default)]
        #[non_exhaustive]
        pub struct Options {
            /// Which algorithm runs.
            pub engine: Engine,
            $($(#[$doc])* pub $name: Option<$kind>,)+
            /// Whether workers measure latencies and waits, for [`Outcome::profile`](crate::Outcome).
            pub profile: bool,
            /// Whether every expansion is noted, for [`Outcome::expansions`](crate::Outcome).
            pub record_expansions: bool,
            /// Runs the workers of `hda` in place of threads.
            #[cfg(feature = "cli")]
            pub(crate) simulator: Option<crate::sync::Arc<crate::team::simulator::Simulator>>,
        }

        impl Options {
            $(
                $(#[$doc])*
                #[must_use]
                pub fn $name(mut self, $name: $kind) -> Self {
                    self.$name = Some($name);
                    self
                }
            )+
        }
    };
}

options! {
    /// How many workers run, from 1 to 1,024; for `auto`, the most. By default one for each core.
    threads: usize,
    /// The back-end that carries states between workers.
    comm: Comm,
    /// How workers learn that all work has run out.
    termination: Termination,
    /// How the best solution so far is shared.
    incumbent: Incumbent,
    /// Which worker owns a state.
    partition: Partition,
    /// The kind of open list.
    open: OpenList,
    /// The most states that travel, or leave a shared list, together. The papers use 1.
    batch_size: usize,
    /// Whether workers may run ahead of each other.
    window: Window,
    /// By default the strongest admissible one that needs no preparation, or a space's own.
    heuristic: Heuristic,
    /// What one evaluation of an expensive heuristic takes; 1 ms by default.
    heuristic_cost: Duration,
    /// How an expensive heuristic spends that time; asleep by default.
    heuristic_effort: Effort,
    /// Multiplies the heuristic. The path then costs at most this many times the least.
    weight: f64,
    /// Seeds a heuristic's noise and an engine's random choices.
    seed: u64,
    /// How `seeded` deals its first open states.
    dealing: Dealing,
    /// How many open states `seeded` gathers before it deals them; by default 8 for each worker.
    seed_size: usize,
    /// When `seeded` stops.
    stop: Stop,
    /// The order in which `seeded` expands.
    priority: Priority,
    /// How many queues `multiqueue` and `ga` have in all; at least one for each worker.
    queues: usize,
    /// By how many typical arcs a worker's best key must be below the blackboard's for it to give.
    give_threshold: f64,
    /// By how many typical arcs a worker's best key must be above the blackboard's for it to take.
    take_threshold: f64,
    /// The step to which a space's float costs are rounded up. A path is then cheapest to within
    /// one step for each arc, and may cost up to 2⁶¹ steps. By default there is no step: floats of
    /// any size are added as floats.
    resolution: f64,
    /// Ends each search after this long.
    timeout: Duration,
    /// Ends each search after so many expansions.
    max_expansions: u64,
    /// Ends each search once its tables and open lists hold more than so many bytes.
    max_memory: u64,
    /// Ends a search when another thread cancels it.
    cancel: Cancel,
    /// Counts expansions for another thread to watch.
    progress: Progress,
}

impl Options {
    /// An engine with its defaults, and no limits.
    pub fn new(engine: Engine) -> Self {
        Self {
            engine,
            ..Self::default()
        }
    }

    pub(crate) fn is_simulated(&self) -> bool {
        #[cfg(feature = "cli")]
        return self.simulator.is_some();
        #[cfg(not(feature = "cli"))]
        false
    }

    /// Finds the faults that do not depend on the input.
    pub(crate) fn check(&self) -> Result<(), SearchError> {
        self.check_taken()?;
        self.check_ranges()
    }

    fn check_taken(&self) -> Result<(), SearchError> {
        let engine = self.engine;
        let has_thresholds = self.give_threshold.or(self.take_threshold).is_some();
        let settings = [
            (Setting::Comm, self.comm.is_some()),
            (Setting::Termination, self.termination.is_some()),
            (Setting::Incumbent, self.incumbent.is_some()),
            (Setting::Partition, self.partition.is_some()),
            (Setting::Open, self.open.is_some()),
            (Setting::BatchSize, self.batch_size.is_some()),
            (Setting::Window, self.window.is_some()),
            (Setting::Heuristic, self.heuristic.is_some()),
            (Setting::Weight, self.weight.is_some()),
            (Setting::Dealing, self.dealing.is_some()),
            (Setting::SeedSize, self.seed_size.is_some()),
            (Setting::Stop, self.stop.is_some()),
            (Setting::Priority, self.priority.is_some()),
            (Setting::Queues, self.queues.is_some()),
            (Setting::Thresholds, has_thresholds),
        ];
        let is_misplaced = |&(setting, is_set): &(_, bool)| is_set && !engine.takes(setting);
        if let Some((setting, _)) = settings.into_iter().find(is_misplaced) {
            return Err(SearchError::NotTaken { engine, setting });
        }
        let unfit = |cause: String| Err(SearchError::BadOption(cause));
        if let Some(comm) = self.comm.filter(|&comm| !engine.takes_comm(comm)) {
            return unfit(format!("`{comm}` is for `hda` alone, not for `{engine}`"));
        }
        if let Some(open) = self.open.filter(|&open| !engine.takes_open(open)) {
            return unfit(format!("`{engine}` cannot use the open list `{open}`"));
        }
        if let Some(threads) = self.threads.filter(|&count| !engine.takes_threads(count)) {
            let allowed = match engine {
                Engine::Pnba => "2 threads".to_owned(),
                _ if !engine.takes(Setting::Threads) => "1 thread".to_owned(),
                _ => format!("1 to {} threads", crate::sync::MAX_THREADS),
            };
            return unfit(format!("`{engine}` runs on {allowed}, not {threads}"));
        }
        let sets_cost = self.heuristic_cost.is_some() || self.heuristic_effort.is_some();
        if sets_cost && !self.heuristic.is_some_and(Heuristic::is_expensive) {
            return unfit("only an expensive heuristic has a cost and an effort".to_owned());
        }
        Ok(())
    }

    fn check_ranges(&self) -> Result<(), SearchError> {
        let count = |count: Option<usize>| count.map(|count| count as f64);
        let fewest_queues = self.threads.unwrap_or(1) as f64;
        let most = MAX_COUNT as f64;
        let ranges = [
            ("batch-size", count(self.batch_size), 1.0..=most),
            ("seed-size", count(self.seed_size), 1.0..=most),
            ("queues", count(self.queues), fewest_queues..=65_536.0),
            ("weight", self.weight, 1.0..=MAX_WEIGHT),
            ("give-threshold", self.give_threshold, 0.0..=most),
            ("take-threshold", self.take_threshold, 0.0..=most),
            ("resolution", self.resolution, 1e-18..=1e18),
        ];
        for (name, value, range) in ranges {
            if let Some(value) = value.filter(|value| !range.contains(value)) {
                let (least, most) = range.into_inner();
                let cause = format!("`{name}` must be {least} to {most}, not {value}");
                return Err(SearchError::BadOption(cause));
            }
        }
        Ok(())
    }

    pub(crate) fn terms(&self) -> Terms {
        Terms {
            timeout: self.timeout,
            max_steps: self.max_expansions,
            max_bytes: self.max_memory,
            cancel: self.cancel.clone(),
            progress: self.progress.clone(),
            profile: self.profile,
        }
    }
}
