//! Decides by the clock whether a search uses threads. That changes its speed, and never its result.
//!
//! Time is cut into *epochs*. The first runs alone, so a short search starts no thread. From then
//! on the search runs in the mode that was faster, and now and then tries the other for one epoch.

use std::time::Duration;

use crate::sync::{CoreShare, Instant, MODEL, ThreadPool};

const EPOCH: Duration = Duration::from_millis(1);
/// An epoch has at least so many expansions for each thread.
const LEAST_EXPANSIONS: u64 = 4;
/// The epochs between two trials of the slower mode. Their number doubles while it stays slower.
const FEWEST_EPOCHS: u32 = 6;
const MOST_EPOCHS: u32 = 96;
/// Threads must be faster by this factor to be worth the cores that they take from others.
const LEAST_GAIN: f64 = 1.05;
/// A mode that is slower by this factor is not tried again soon.
const CLEAR_GAIN: f64 = 1.5;

/// The work, in nanoseconds, that repays one thread's part in a round.
const LEAST_WORK: f64 = 4_000.0;
/// The work that each thread should have in a round, if there is enough.
const AMPLE_WORK: f64 = 250_000.0;
/// From this time for an expansion on, it pays to keep the results of single nodes.
const DEAR_EXPANSION: f64 = 1_500.0;

/// The sizes of rounds, in nodes.
#[derive(Clone, Copy, Debug)]
pub(super) struct RoundSize {
    pub(super) threads: usize,
    /// The fewest for each thread that takes part.
    pub(super) least_each: usize,
    /// So many keep all threads busy for long enough.
    pub(super) ample: usize,
    /// Whether a smaller group is filled up from the open list.
    pub(super) looks_ahead: bool,
}

impl RoundSize {
    fn new(threads: usize, nanos_each: f64) -> Self {
        Self {
            threads,
            least_each: (LEAST_WORK / nanos_each).ceil() as usize,
            ample: threads * ((AMPLE_WORK / nanos_each) as usize).clamp(2, 4096),
            looks_ahead: nanos_each >= DEAR_EXPANSION,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Mode {
    Alone,
    Together,
}

pub(super) struct Schedule {
    /// The most threads that were asked for. Without a number, the search takes its share of cores.
    asked: Option<usize>,
    share: Option<CoreShare>,
    /// The rounds of this epoch; `None` if it runs alone.
    pub(super) rounds: Option<RoundSize>,
    /// When the search first had threads.
    pub(super) threads_since: Option<Instant>,
    epoch_start: Instant,
    expanded_before: u64,
    /// By mode, the nanoseconds for an expansion. The faster mode's are the lesser of its last two
    /// epochs, since a growing table or another process can only add time.
    nanos: [f64; 2],
    last_nanos: f64,
    faster: Mode,
    epochs_left: u32,
    epochs_between_trials: u32,
    is_second_trial: bool,
}

impl Schedule {
    pub(super) fn new(asked: Option<usize>, started: Instant) -> Self {
        Self {
            asked,
            share: None,
            rounds: None,
            threads_since: None,
            epoch_start: started,
            expanded_before: 0,
            nanos: [f64::INFINITY; 2],
            last_nanos: f64::INFINITY,
            faster: Mode::Alone,
            epochs_left: 1,
            epochs_between_trials: FEWEST_EPOCHS,
            is_second_trial: false,
        }
    }

    /// Begins a new epoch if this one is over.
    pub(super) fn update(&mut self, expanded: u64, pool: &mut ThreadPool) {
        if self.asked == Some(1) {
            return;
        } else if MODEL {
            // An execution must replay, so there is no clock, and every round pays.
            return self.begin(Mode::Together, AMPLE_WORK, expanded, pool);
        }
        let (took, count) = (self.epoch_start.elapsed(), expanded - self.expanded_before);
        let threads = self.rounds.map_or(1, |rounds| rounds.threads as u64);
        if took >= EPOCH && count >= LEAST_EXPANSIONS * threads {
            let mode = self.next_mode(took.as_nanos() as f64 / count as f64);
            self.begin(mode, self.nanos[Mode::Alone as usize], expanded, pool);
        }
    }

    /// Takes in the time for an expansion in the epoch that has ended.
    fn next_mode(&mut self, nanos: f64) -> Mode {
        let (mode, other) = match self.rounds {
            None => (Mode::Alone, Mode::Together),
            Some(_) => (Mode::Together, Mode::Alone),
        };
        let nanos = if mode == Mode::Together {
            nanos * LEAST_GAIN
        } else {
            nanos
        };
        let others = self.nanos[other as usize];
        if mode == self.faster {
            let least = nanos.min(std::mem::replace(&mut self.last_nanos, nanos));
            self.nanos[mode as usize] = least;
            self.epochs_left = self.epochs_left.saturating_sub(1);
            let has_slowed = least > others * CLEAR_GAIN;
            return if self.epochs_left == 0 || has_slowed {
                other
            } else {
                mode
            };
        }
        // A thread that has just been woken may still share a core with the one that woke it.
        self.is_second_trial = mode == Mode::Together && nanos >= others && !self.is_second_trial;
        if self.is_second_trial {
            return mode;
        }
        self.nanos[mode as usize] = nanos;
        self.epochs_between_trials = match nanos / others {
            ratio if ratio < 1.0 / CLEAR_GAIN => MOST_EPOCHS / 4,
            ratio if ratio < 1.0 => FEWEST_EPOCHS,
            ratio if ratio < CLEAR_GAIN => (2 * self.epochs_between_trials).min(MOST_EPOCHS),
            _ => MOST_EPOCHS,
        };
        if nanos < others {
            (self.faster, self.last_nanos) = (mode, nanos);
        }
        self.epochs_left = self.epochs_between_trials;
        self.faster
    }

    fn begin(&mut self, mode: Mode, nanos_each: f64, expanded: u64, pool: &mut ThreadPool) {
        let share = self.share.get_or_insert_with(CoreShare::take);
        let threads = self.asked.unwrap_or_else(|| share.threads());
        // If the system refuses a thread, the search can do without.
        let has_threads = mode == Mode::Together && threads > 1 && pool.spawn(threads - 1).is_ok();
        self.rounds = has_threads.then(|| RoundSize::new(threads, nanos_each));
        (self.epoch_start, self.expanded_before) = (Instant::now(), expanded);
        if has_threads {
            self.threads_since.get_or_insert(self.epoch_start);
        } else if mode == Mode::Together {
            (self.faster, self.epochs_left) = (Mode::Alone, FEWEST_EPOCHS);
        }
    }
}

#[cfg(all(test, not(any(starloom_loom, starloom_shuttle))))]
mod tests {
    use super::*;

    /// The share of 1,000 epochs that have threads, if these make an expansion so many times faster.
    fn share_with_threads(gain: fn(usize) -> f64) -> f64 {
        let (mut schedule, mut with_threads) = (Schedule::new(Some(2), Instant::now()), 0);
        for epoch in 0..1000 {
            let nanos = schedule.rounds.map_or(100.0, |_| 100.0 / gain(epoch));
            let is_together = schedule.next_mode(nanos) == Mode::Together;
            schedule.rounds = is_together.then(|| RoundSize::new(2, 100.0));
            with_threads += u32::from(is_together);
        }
        f64::from(with_threads) / 1000.0
    }

    #[test]
    fn the_faster_mode_has_nearly_all_epochs() {
        assert!(share_with_threads(|_| 1.9) > 0.98);
        assert!(share_with_threads(|_| 1.2) > 0.97);
        assert!(share_with_threads(|_| 1.0) < 0.04);
        assert!(share_with_threads(|_| 0.3) < 0.03);
        let until_half = share_with_threads(|epoch| if epoch < 500 { 1.9 } else { 0.5 });
        assert!((0.48..0.53).contains(&until_half));
    }
}
