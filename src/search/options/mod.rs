//! How a search is to be run: the options that a user sets, and their checks.

pub(super) mod choices;
pub(crate) mod declaration;
mod resolved;

use std::ops::RangeInclusive;
use std::time::Duration;

use declaration::{MAX_COUNT, engine_options};
pub(super) use resolved::ResolvedOptions;

use super::{Engine, SearchError};
use crate::comm::Comm;
use crate::runtime::control::{Cancel, Progress, RunLimits};
use crate::space::heuristics::Heuristic;

/// Defines `Options`, with a public field and a setter of the same name for each option.
macro_rules! options_struct {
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

macro_rules! define_options {
    ($($setting:ident $(($number:literal))? = $flag:literal {$(
        $(#[$doc:meta])* $name:ident: $kind:ty as $value_name:literal {
            $(default: $default:expr,)? $(range: $range:expr,)? $(samples: $samples:expr,)?
        }
    )+})+) => {
        crate::named::named_enum! {
            /// An option that only some engines take. Every engine but `pnba` accepts 1 thread.
            pub enum Setting: "option" {$(
                $(#[doc = concat!(
                    "[`Options::", stringify!($name), "`](Options#structfield.", stringify!($name), ")"
                )])+
                $setting $(($number))? = $flag,
            )+}
        }

        options_struct! {
            $($($(#[$doc])* $name: $kind,)+)+
            /// Seeds a heuristic's noise and an engine's random choices.
            seed: u64,
            /// The step to which a space's float costs are rounded up. A path is then cheapest to
            /// within one step for each arc, and may cost up to 2⁶¹ steps. By default there is no
            /// step: floats of any size are added as floats.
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
            fn is_set(&self, setting: Setting) -> bool {
                match setting {
                    $(Setting::$setting => $(self.$name.is_some())||+,)+
                }
            }

            fn check_ranges(&self) -> Result<(), SearchError> {
                $($($(
                    let range: fn(&Self) -> RangeInclusive<f64> = $range;
                    check_range(stringify!($name), self.$name.map(|it| it as f64), range(self))?;
                )?)+)+
                check_range("resolution", self.resolution, 1e-18..=1e18)
            }

            /// For our tests, models and soak: gives each unset option that the engine takes one
            /// of its samples. `pick` chooses an index below its argument.
            #[doc(hidden)]
            #[must_use]
            pub fn sampled(mut self, pick: &mut dyn FnMut(usize) -> usize) -> Self {
                $($($(if self.$name.is_none() {
                    let samples: &[$kind] = $samples;
                    let with = |index: usize| self.clone().$name(samples[index]);
                    self = pick_valid(samples.len(), &with, pick).unwrap_or(self);
                })?)+)+
                self
            }
        }
    };
}
engine_options!(define_options);

impl Options {
    /// An engine with its defaults, and no limits.
    pub fn new(engine: Engine) -> Self {
        Self {
            engine,
            ..Self::default()
        }
    }

    /// Finds the faults that do not depend on the input.
    pub(crate) fn check(&self) -> Result<(), SearchError> {
        let engine = self.engine;
        let unfit = |cause: String| Err(SearchError::BadOption(cause));
        let sets_cost = self.heuristic_cost.is_some() || self.heuristic_effort.is_some();
        if sets_cost && !self.heuristic.is_some_and(Heuristic::is_expensive) {
            return unfit("only an expensive heuristic has a cost and an effort".to_owned());
        }
        for &setting in Setting::ALL {
            // A sequential engine may be told to use 1 thread, so the count is checked below.
            if setting != Setting::Threads && self.is_set(setting) && !engine.takes(setting) {
                return Err(SearchError::NotTaken { engine, setting });
            }
        }
        if let Some(comm) = self.comm.filter(|&comm| !engine.takes_comm(comm)) {
            return unfit(format!("`{comm}` is for `hda` alone, not for `{engine}`"));
        }
        if let Some(open) = self.open.filter(|&open| !engine.takes_open(open)) {
            return unfit(format!("`{engine}` cannot use the open list `{open}`"));
        }
        if let Some(threads) = self.threads.filter(|&count| !engine.takes_threads(count)) {
            let allowed = match engine.spec().threads.clone().into_inner() {
                (1, 1) => "1 thread".to_owned(),
                (least, most) if least == most => format!("{most} threads"),
                (least, most) => format!("{least} to {most} threads"),
            };
            return unfit(format!("`{engine}` runs on {allowed}, not {threads}"));
        }
        self.check_ranges()
    }

    /// Whether a search must look at a limit, or report to a watcher, from its first step on.
    #[inline]
    pub(crate) fn has_limits(&self) -> bool {
        let has_budget = self.max_expansions.is_some() || self.max_memory.is_some();
        has_budget || self.timeout.is_some() || self.cancel.is_some() || self.progress.is_some()
    }

    pub(crate) fn limits(&self) -> RunLimits {
        RunLimits {
            timeout: self.timeout,
            max_steps: self.max_expansions,
            max_bytes: self.max_memory,
            cancel: self.cancel.clone(),
            progress: self.progress.clone(),
            profile: self.profile,
        }
    }
}

fn check_range(
    field: &str,
    value: Option<f64>,
    range: RangeInclusive<f64>,
) -> Result<(), SearchError> {
    let Some(value) = value.filter(|value| !range.contains(value)) else {
        return Ok(());
    };
    let (name, (least, most)) = (field.replace('_', "-"), range.into_inner());
    let cause = format!("`{name}` must be {least} to {most}, not {value}");
    Err(SearchError::BadOption(cause))
}

/// One of `count` candidates that passes the checks, if any does.
fn pick_valid(
    count: usize,
    candidate: &dyn Fn(usize) -> Options,
    pick: &mut dyn FnMut(usize) -> usize,
) -> Option<Options> {
    let valid = Vec::from_iter((0..count).filter(|&index| candidate(index).check().is_ok()));
    (!valid.is_empty()).then(|| candidate(valid[pick(valid.len())]))
}
