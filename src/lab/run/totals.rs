//! Sums over the queries of one run.

use std::time::Duration;

use serde_json::{Value, json};

use super::{Config, Counts, ProfileSummary};
use crate::lab::SearchOutcome;
use crate::lab::lists::to_vec;
use crate::{Limit, Profile};

/// Sums over the queries of one run.
#[derive(Clone, Debug, Default)]
pub struct Totals {
    /// What ran on the last query.
    pub configuration: Config,
    /// The time of the searches themselves.
    pub time: Duration,
    /// The time spent beforehand on a graph's heuristic, regions or reversed arcs.
    pub preparation: Duration,
    /// What was done.
    pub counts: Counts,
    /// Whether some answer came with a caveat.
    pub is_inexact: bool,
    /// The first limit that was reached.
    pub limit: Option<Limit>,
    /// If the searches were profiled.
    pub profile: Option<Profile>,
    /// What the workers would have expanded if each had matched the busiest of its query.
    pub(super) capacity: u64,
}

impl Totals {
    /// Adds one search.
    pub fn add(&mut self, found: &SearchOutcome) {
        self.configuration = Config::from(&found.options);
        self.time += found.search_time;
        self.preparation += found.preparation_time;
        self.is_inexact |= !found.caveats.is_empty();
        self.limit = self.limit.or(found.limit);
        if let Some(profile) = &found.profile {
            self.profile.get_or_insert_default().add(profile);
        }
        let counts = &mut self.counts;
        counts.expanded += found.expanded();
        counts.reexpanded += found.reexpanded();
        counts.messages += found.messages();
        if let Some(cost) = found.cost {
            *counts.cost.get_or_insert(0.0) += cost.as_f64();
        }
        let workers = found.workers.len();
        let busiest = found.workers.iter().map(|worker| worker.expanded).max();
        self.capacity += busiest.unwrap_or(0) * workers as u64;
        counts.load_balance = Some(self.capacity.max(1) as f64 / counts.expanded.max(1) as f64);
        (counts.workers).resize(counts.workers.len().max(workers), Default::default());
        for (sum, worker) in counts.workers.iter_mut().zip(&found.workers) {
            sum.add(worker);
        }
        let dealt = found.workers.iter().filter(|worker| worker.dealt > 0);
        counts.dealt_priorities = to_vec(dealt.map(|it| it.dealt_priority / it.dealt as f64));
        for &(phase, time) in &found.phases {
            match counts.phases.iter_mut().find(|known| known.0 == phase) {
                Some((_, seconds)) => *seconds += time.as_secs_f64(),
                None => counts.phases.push((phase, time.as_secs_f64())),
            }
        }
    }

    /// The fields that the JSON of `solve` and `batch` has.
    pub fn json(&self) -> Value {
        let counts = &self.counts;
        json!({
            "expanded": counts.expanded,
            "reexpanded": counts.reexpanded,
            "messages": counts.messages,
            "load_balance": counts.load_balance,
            "workers": counts.workers,
            "preparation_seconds": self.preparation.as_secs_f64(),
            "search_seconds": self.time.as_secs_f64(),
            "phases": counts.phases,
            "profile": self.profile.as_ref().map(ProfileSummary::from),
        })
    }
}
