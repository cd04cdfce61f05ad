//! The figures that a table can show and a claim can be about.

use crate::Phase;
use crate::lab::by_name::stored_by_name;
use crate::lab::report::{Estimate, figures};
use crate::lab::{Row, RowStatus};
use crate::named::named_enum;

named_enum! {
    /// A figure of one configuration on one input.
    pub enum Metric: "metric" {
        /// The median time.
        Seconds = "seconds",
        /// The time of what the series runs `against`, over its own.
        SpeedUp = "speed-up",
        /// States expanded, or nodes that a traversal reached.
        Expanded = "expanded",
        /// States or arcs that passed between workers.
        Messages = "messages",
        /// The busiest worker's expansions over the mean.
        Balance = "balance",
        /// The cost of the paths.
        Cost = "cost",
        /// By what share that is above the least.
        Excess = "excess",
        /// How far the first run raised the resident memory, in bytes.
        Memory = "memory",
        /// The bytes of the file that `read` reads.
        FileSize = "file-size",
        /// The share of the time that `seeded` spends in its first phase.
        SequentialShare = "sequential-share",
        /// The same for its dealing.
        DealingShare = "dealing-share",
        /// The same for its parallel search.
        ParallelShare = "parallel-share",
        /// The standard deviation of the mean priorities that it dealt to the workers, over their mean.
        Unevenness = "unevenness",
        /// Arcs that a traversal looked at.
        Arcs = "arcs",
        /// Its levels or meetings.
        Rounds = "rounds",
    }
}

stored_by_name!(Metric);

impl Metric {
    /// What a column of it is headed.
    pub(super) fn heading(self) -> String {
        match self {
            Self::Seconds => "time".to_owned(),
            Self::SpeedUp => self.to_string(),
            Self::Excess => "excess cost".to_owned(),
            _ => self.name().replace('-', " "),
        }
    }

    pub(super) fn spell(self, value: f64) -> String {
        match self {
            Self::Seconds => figures::seconds(value),
            Self::SpeedUp => figures::times(value),
            // Decimal, so that a published size reads as it was printed.
            Self::Memory | Self::FileSize => format!("{} MB", figures::rounded(value / 1e6)),
            Self::Excess | Self::Unevenness => figures::percent(value),
            _ if self.phase().is_some() => figures::percent(value),
            _ => figures::amount(value),
        }
    }

    /// Whether it suffers when threads share a core.
    pub(super) fn is_timed(self) -> bool {
        matches!(self, Self::Seconds | Self::SpeedUp) || self.phase().is_some()
    }

    fn phase(self) -> Option<Phase> {
        match self {
            Self::SequentialShare => Some(Phase::Sequential),
            Self::DealingShare => Some(Phase::Dealing),
            Self::ParallelShare => Some(Phase::Parallel),
            _ => None,
        }
    }

    /// What a row alone tells of it. Of a run that was cut off, only a lower bound is known.
    pub(super) fn of(self, row: &Row) -> Option<Estimate> {
        let at_least = |value| Estimate {
            high: f64::INFINITY,
            ..Estimate::exact(value)
        };
        match (row.status, self) {
            (RowStatus::Verified, Self::Seconds) => Estimate::of(&row.samples),
            (RowStatus::Verified, _) => self.counted(row).map(Estimate::exact),
            (RowStatus::Limit, Self::Seconds) => row.cut_off_seconds.map(at_least),
            (
                RowStatus::Limit,
                Self::Expanded | Self::Messages | Self::Arcs | Self::Rounds | Self::Memory,
            ) => self.counted(row).map(at_least),
            _ => None,
        }
    }

    fn counted(self, row: &Row) -> Option<f64> {
        let counts = &row.counts;
        let value = match self {
            Self::Seconds | Self::SpeedUp | Self::FileSize => return None,
            Self::Expanded => counts.expanded as f64,
            Self::Messages => counts.messages as f64,
            Self::Balance => counts.load_balance?,
            Self::Cost => counts.cost?,
            Self::Excess => counts.cost? / row.least_cost.or(counts.cost)? - 1.0,
            Self::Memory => row.peak_memory_bytes? as f64,
            Self::Arcs => counts.work?.arcs_examined as f64,
            Self::Rounds => counts.work?.rounds as f64,
            Self::Unevenness => {
                let priorities = || counts.dealt_priorities.iter();
                let workers = counts.dealt_priorities.len() as f64;
                let mean = priorities().sum::<f64>() / workers;
                let squares: f64 = priorities().map(|priority| (priority - mean).powi(2)).sum();
                (squares / workers).sqrt() / mean
            }
            Self::SequentialShare | Self::DealingShare | Self::ParallelShare => {
                let own = (counts.phases.iter()).find(|(phase, _)| Some(*phase) == self.phase())?;
                own.1 / counts.phases.iter().map(|(_, time)| time).sum::<f64>()
            }
        };
        value.is_finite().then_some(value)
    }
}
