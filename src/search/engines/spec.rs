//! What an engine states about itself, and the questions that this answers.

use std::ops::RangeInclusive;

use super::Engine;
use crate::comm::Comm;
use crate::search::Setting;
use crate::search::options::ResolvedOptions;
use crate::store::OpenList;
use crate::sync::MAX_THREADS;

/// A list of [`Setting`]s by their bare names.
macro_rules! takes {
    ($($setting:ident),*) => { &[$($crate::search::Setting::$setting),*] };
}
pub(super) use takes;

/// The options that an engine takes, and its own defaults.
pub struct EngineSpec {
    /// All but `Threads` and `Open`, which follow from `threads` and `open_lists`.
    pub settings: &'static [Setting],
    pub threads: RangeInclusive<usize>,
    pub open_lists: &'static [OpenList],
    /// Which back-ends it can use, if it takes `Setting::Comm`.
    pub takes_comm: fn(Comm) -> bool,
    /// Whether it also searches from the goal.
    pub is_two_sided: bool,
    /// Replaces the declared defaults, before the user's options are applied.
    pub defaults: fn(&mut ResolvedOptions),
    /// Sets what follows from the options, after the user's have been applied.
    pub derive: fn(&mut ResolvedOptions),
}

impl EngineSpec {
    /// The base for an engine that runs on one thread.
    pub const SEQUENTIAL: Self = Self {
        settings: takes! { Heuristic, Weight },
        threads: 1..=1,
        open_lists: &[OpenList::Heap, OpenList::Bucket],
        takes_comm: Comm::carries_messages,
        is_two_sided: false,
        defaults: |_| (),
        derive: |_| (),
    };

    /// The base for an engine that runs on any number of threads.
    pub const PARALLEL: Self = Self {
        threads: 1..=MAX_THREADS,
        ..Self::SEQUENTIAL
    };
}

impl Engine {
    /// Whether the option means something for this engine.
    pub fn takes(self, setting: Setting) -> bool {
        match setting {
            Setting::Threads => *self.spec().threads.end() > 1,
            Setting::Open => !self.spec().open_lists.is_empty(),
            _ => self.spec().settings.contains(&setting),
        }
    }

    /// Whether it can run over this back-end.
    pub fn takes_comm(self, comm: Comm) -> bool {
        self.takes(Setting::Comm) && (self.spec().takes_comm)(comm)
    }

    /// Whether it can use this open list.
    pub fn takes_open(self, open: OpenList) -> bool {
        self.spec().open_lists.contains(&open)
    }

    /// Whether it can run on so many threads.
    pub fn takes_threads(self, threads: usize) -> bool {
        self.spec().threads.contains(&threads)
    }

    /// Whether it also searches from the goal, and so needs a consistent heuristic each way.
    #[doc(alias = "bidirectional")]
    pub fn is_two_sided(self) -> bool {
        self.spec().is_two_sided
    }

    /// Whether, with its defaults and a fitting heuristic, it finds a cheapest path.
    #[doc(alias = "optimal")]
    pub fn is_exact(self) -> bool {
        // Only options make an engine inexact: `weight`, `stop`, `priority` and the heuristic.
        true
    }
}
