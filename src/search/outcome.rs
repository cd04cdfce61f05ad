//! What a search found, and what it took.

use std::fmt;
use std::time::Duration;

use super::Options;
use crate::named::named_enum;
use crate::runtime::control::Limit;
use crate::runtime::profile::Profile;
use crate::space::heuristics::Heuristic;

named_enum! {
    /// How a search ended.
    pub enum Status: "status" {
        /// It found a path, and ran to its end.
        Solved = "solved",
        /// It proved that there is no path.
        Unreachable = "unreachable",
        /// A [`Limit`] ended it early.
        Limit = "limit",
    }
}

named_enum! {
    /// A part of a search that is timed by itself.
    pub enum Phase: "phase" {
        /// The sequential start of `seeded`, or the trial run of `auto`.
        Sequential = "sequential",
        /// Dealing the open states of `seeded`.
        Dealing = "dealing",
        /// The parallel search that follows.
        Parallel = "parallel",
    }
}

/// Why a result is not known to be the cheapest.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub enum Caveat {
    /// This heuristic can overestimate on this input.
    Inadmissible(Heuristic),
    /// The path costs at most this many times the least.
    Weighted(f64),
    /// The search stopped at the first goal that any worker found.
    FirstGoal,
    /// States were ordered by squared distances.
    SquaredDistances,
    /// The graph's weights span too many digits to be added exactly, and this could matter here.
    RoundedWeights,
}

impl fmt::Display for Caveat {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let cause = match self {
            Self::Weighted(weight) => {
                return write!(f, "the path may cost up to {weight} times the least");
            }
            Self::Inadmissible(heuristic) => {
                &format!("the heuristic `{heuristic}` is not admissible for this input")
            }
            Self::FirstGoal => "the search stops at the first goal",
            Self::SquaredDistances => "the search goes by squared distances",
            Self::RoundedWeights => "the weights span too many digits to be added exactly",
        };
        write!(f, "{cause}, so the path may not be the cheapest")
    }
}

/// What one worker did.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct WorkerStats {
    /// States expanded, goals and re-expansions included.
    pub expanded: u64,
    /// Expansions of a state that its table had seen expanded before.
    pub reexpanded: u64,
    /// States that it put on an open list.
    pub queued: u64,
    /// States that it sent to other workers, or put on their lists.
    pub messages_sent: u64,
    /// States that came in its inbox.
    pub messages_received: u64,
    /// Batches that it sent, wake-up calls included.
    pub batches_sent: u64,
    /// Sends that found the back-end full, and were made again later.
    pub full_sends: u64,
    /// The open states that `seeded` dealt to it.
    pub dealt: u64,
    /// The sum of their priorities, in the search's own steps of cost.
    pub dealt_priority: f64,
}

/// One expansion, noted under [`Options::record_expansions`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Expansion<S> {
    /// What was expanded.
    pub state: S,
    /// By which worker, from 0.
    pub worker: usize,
    /// When, from the start of the search.
    pub at: Duration,
}

/// The result of a search over states `S` with costs `C`.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[doc(alias = "result", alias = "solution")]
pub struct Outcome<S, C> {
    /// How the search ended.
    pub status: Status,
    /// The limit that ended it, if one did.
    pub limit: Option<Limit>,
    /// From a start to a goal, both included: at a limit, the best so far. Empty if there is none.
    pub path: Vec<S>,
    /// The sum of the path's arcs.
    pub cost: Option<C>,
    /// Whether the search ran to its end with no caveat, so that no cheaper path exists.
    pub optimal: bool,
    /// The reasons, if any, why these options cannot prove a path to be the cheapest.
    pub caveats: Vec<Caveat>,
    /// A cost that no path is below. `None` if there is no path at all.
    pub lower_bound: Option<C>,
    /// What ran, with the defaults filled in, and for `auto` the engine that it chose.
    pub options: Options,
    /// One for each worker.
    pub workers: Vec<WorkerStats>,
    /// The time to reset the memory, search, and build the path.
    pub search_time: Duration,
    /// The time spent before that on a graph's heuristic, regions or reversed arcs. The graph
    /// keeps them, so later searches spend none.
    pub preparation_time: Duration,
    /// The parts of `search_time`, for an engine that has some.
    pub phases: Vec<(Phase, Duration)>,
    /// Where the time went, if [`Options::profile`] was set.
    pub profile: Option<Profile>,
    /// Every expansion in order of time, if [`Options::record_expansions`] was set.
    pub expansions: Vec<Expansion<S>>,
}

impl<S, C> Outcome<S, C> {
    /// Expansions by all workers.
    pub fn expanded(&self) -> u64 {
        self.workers.iter().map(|worker| worker.expanded).sum()
    }

    /// Re-expansions by all workers.
    pub fn reexpanded(&self) -> u64 {
        self.workers.iter().map(|worker| worker.reexpanded).sum()
    }

    /// States that passed between workers.
    pub fn messages(&self) -> u64 {
        self.workers.iter().map(|worker| worker.messages_sent).sum()
    }

    /// The busiest worker's expansions over the mean: 1 is perfect.
    pub fn load_balance(&self) -> f64 {
        match self.workers.iter().map(|worker| worker.expanded).max() {
            None | Some(0) => 1.0,
            Some(most) => most as f64 * self.workers.len() as f64 / self.expanded() as f64,
        }
    }

    /// Gives states and costs the names and units of the input.
    pub(crate) fn map<T, D>(self, state: impl Fn(S) -> T, cost: impl Fn(C) -> D) -> Outcome<T, D> {
        let expansions = self.expansions.into_iter().map(|noted| Expansion {
            state: state(noted.state),
            worker: noted.worker,
            at: noted.at,
        });
        Outcome {
            expansions: expansions.collect(),
            path: self.path.into_iter().map(state).collect(),
            cost: self.cost.map(&cost),
            lower_bound: self.lower_bound.map(cost),
            status: self.status,
            limit: self.limit,
            optimal: self.optimal,
            caveats: self.caveats,
            options: self.options,
            workers: self.workers,
            search_time: self.search_time,
            preparation_time: self.preparation_time,
            phases: self.phases,
            profile: self.profile,
        }
    }
}
