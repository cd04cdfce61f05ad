//! What workers measure about themselves when asked to.

use std::time::Duration;

use hdrhistogram::Histogram;

use super::RunControl;
use crate::comm::Batch;
use crate::named::named_enum;
use crate::sync::{Instant, contention};

/// The most spans that one worker keeps, so that a long run cannot fill the memory.
const MAX_SPANS: usize = 200_000;

named_enum! {
    /// What a worker is doing.
    pub enum Activity: "activity" {
        /// Expanding, sending and receiving.
        Working = "working",
        /// Out of work.
        Idle = "idle",
        /// Waiting for slower workers to catch up.
        Held = "held",
        /// Waiting for room in a full back-end.
        Blocked = "blocked",
    }
}

#[cfg(starloom_virtual)]
impl Activity {
    /// Tells virtual cores what this thread's waits now count as.
    pub(super) fn count_waits(self) {
        use crate::sync::virtual_cores::{Spent, count_waits_as};
        count_waits_as(match self {
            Self::Held | Self::Blocked => Spent::Held,
            Self::Working | Self::Idle => Spent::Idle,
        });
    }
}

/// A stretch of one worker's timeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Span {
    /// The worker, from 0.
    pub worker: usize,
    /// What it did.
    pub activity: Activity,
    /// When it began, from the start of the run.
    pub start: Duration,
    /// How long it went on.
    pub length: Duration,
}

/// A histogram of measured values, kept to two significant digits.
#[derive(Clone, Debug)]
pub struct Distribution(Histogram<u64>);

impl Default for Distribution {
    fn default() -> Self {
        Self(Histogram::new(2).expect("two digits are within the histogram's range"))
    }
}

impl Distribution {
    /// How many values were measured.
    pub fn count(&self) -> u64 {
        self.0.len()
    }

    /// The value that this fraction of them does not exceed: 0.5 for the median, 1 for the
    /// greatest. It is 0 if there are none.
    pub fn quantile(&self, fraction: f64) -> u64 {
        self.0.value_at_quantile(fraction)
    }

    fn record(&mut self, value: u64) {
        if self.0.record(value).is_err() {
            self.0.saturating_record(value);
        }
    }

    fn record_time(&mut self, time: Duration) {
        self.record(time.as_nanos() as u64);
    }

    fn add(&mut self, other: &Self) {
        self.0.add(&other.0).expect("the histogram grows to fit");
    }
}

/// Where the workers' time went.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Profile {
    /// Nanoseconds from a batch's send to its receipt.
    pub latency: Distribution,
    /// How many batches a worker found when it found any.
    pub inbox_depth: Distribution,
    /// Nanoseconds of each wait: idle, held or blocked.
    pub idle_spells: Distribution,
    /// Nanoseconds from the team's last expansion to each worker's stop.
    pub stop_delay: Distribution,
    /// How often one of our locks was taken when a worker wanted it.
    pub lock_waits: u64,
    /// How often one of our compare-and-swap loops went round again.
    pub cas_retries: u64,
    /// How many slices did some work.
    pub(crate) slices: u64,
    /// How often a path was offered to the incumbent.
    pub(crate) offers: u64,
    /// The workers' timelines, each cut off after 200,000 spans.
    pub spans: Vec<Span>,
    /// For each worker, how many spans were cut off the end of its timeline.
    pub dropped_spans: Vec<u64>,
}

impl Profile {
    /// Adds another run's distributions and counts. Its timelines are left out, because their times
    /// count from another start.
    pub fn add(&mut self, other: &Self) {
        self.latency.add(&other.latency);
        self.inbox_depth.add(&other.inbox_depth);
        self.idle_spells.add(&other.idle_spells);
        self.stop_delay.add(&other.stop_delay);
        self.lock_waits += other.lock_waits;
        self.cas_retries += other.cas_retries;
        self.slices += other.slices;
        self.offers += other.offers;
    }

    pub(super) fn merged(
        profilers: impl IntoIterator<Item = Option<Box<Profiler>>>,
    ) -> Option<Self> {
        let profilers = Vec::from_iter(profilers.into_iter().flatten());
        let last_work = profilers.iter().map(|profiler| profiler.last_work).max()?;
        let mut team = Self::default();
        for mut profiler in profilers {
            team.add(&profiler.profile);
            team.spans.append(&mut profiler.profile.spans);
            team.dropped_spans.push(profiler.dropped_spans);
            team.stop_delay.record_time(profiler.since - last_work);
        }
        Some(team)
    }
}

/// Collects one worker's part of a [`Profile`].
pub(super) struct Profiler {
    worker: usize,
    origin: Instant,
    activity: Activity,
    since: Instant,
    last_work: Instant,
    profile: Profile,
    dropped_spans: u64,
}

impl Profiler {
    /// Returns `None` unless the run is profiled. It resets the calling thread's contention counts,
    /// so it must be called on the worker's thread.
    pub(super) fn start(control: &RunControl, worker: usize) -> Option<Box<Self>> {
        control.limits.profile.then(|| {
            contention::take();
            Box::new(Self {
                worker,
                origin: control.started,
                activity: Activity::Working,
                since: Instant::now(),
                last_work: control.started,
                profile: Profile::default(),
                dropped_spans: 0,
            })
        })
    }

    pub(super) fn worked(&mut self) {
        self.last_work = Instant::now();
        self.profile.slices += 1;
    }

    pub(super) fn sending(&self, batch: &mut Batch) {
        batch.sent_at = self.origin.elapsed().as_nanos() as u64;
    }

    pub(super) fn received(&mut self, batch: &Batch) {
        let now = self.origin.elapsed().as_nanos() as u64;
        self.profile
            .latency
            .record(now.saturating_sub(batch.sent_at));
    }

    pub(super) fn emptied_inbox(&mut self, batches: u64) {
        self.profile.inbox_depth.record(batches);
    }

    pub(super) fn set_activity(&mut self, activity: Activity) {
        if activity != self.activity {
            self.close_span();
            self.activity = activity;
        }
    }

    pub(super) fn stop(&mut self) {
        self.close_span();
        let counts = contention::take();
        self.profile.lock_waits = counts.lock_waits;
        self.profile.cas_retries = counts.cas_retries;
        self.profile.offers = counts.offers;
    }

    fn close_span(&mut self) {
        let start = std::mem::replace(&mut self.since, Instant::now());
        let length = self.since - start;
        if self.activity != Activity::Working {
            self.profile.idle_spells.record_time(length);
        }
        if self.profile.spans.len() < MAX_SPANS {
            self.profile.spans.push(Span {
                worker: self.worker,
                activity: self.activity,
                start: start - self.origin,
                length,
            });
        } else {
            self.dropped_spans += 1;
        }
    }
}
