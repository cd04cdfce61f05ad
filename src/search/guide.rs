//! A problem's estimate, as the options change it: weighted, noisy or slow.

use std::time::{Duration, Instant};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::Effort;
use super::plan::Plan;
use crate::cost::{Cost, Encoding, MAX_COST};
use crate::mix;
use crate::space::heuristics::Heuristic;
use crate::space::problem::Problem;
use crate::store::hashed::Key;
use crate::team::Control;

/// The greatest noise, in typical arcs.
const NOISE: Cost = 10;
/// The most time that a slow estimate spends between two looks at the limits.
const LONGEST_DELAY: Duration = Duration::from_millis(10);

pub(super) struct Distortion<'a, S> {
    control: &'a Control,
    encoding: Encoding,
    weight: f64,
    seed: u64,
    max_noise: Cost,
    /// What an evaluation takes, and the estimates that have been paid for.
    slow: Option<((Duration, Effort), Memo<S>)>,
}

type Memo<S> = DashMap<S, Cost, FxBuildHasher>;

impl<'a, S: Key> Distortion<'a, S> {
    /// `None` if the plan leaves the estimate as it is.
    pub(super) fn new(plan: &Plan, control: &'a Control) -> Option<Self> {
        let is_noisy = plan.heuristic.is_some_and(Heuristic::is_noisy);
        let (encoding, arc) = (plan.scale.encoding, plan.scale.typical_arc);
        (is_noisy || plan.weight > 1.0 || plan.delay.is_some()).then(|| Self {
            control,
            encoding,
            weight: plan.weight,
            seed: plan.seed,
            max_noise: match encoding {
                _ if !is_noisy => 0,
                Encoding::Ticks => arc.min(MAX_COST / NOISE) * NOISE,
                Encoding::Float => encoding.times(arc, NOISE as f64),
            },
            slow: plan.delay.map(|delay| (delay, Memo::default())),
        })
    }

    #[cold]
    #[inline(never)]
    fn apply(&self, state: S, estimate: impl Fn(&S) -> Cost) -> Cost {
        let encoding = self.encoding;
        let distorted = || {
            let word = mix::keyed(self.seed, mix::hash_of(&state));
            let noise = match encoding {
                Encoding::Ticks => mix::below(word, self.max_noise + 1),
                Encoding::Float => encoding.times(self.max_noise, word as f64 / u64::MAX as f64),
            };
            let noisy = encoding.add(estimate(&state), noise);
            // Only the excess is rounded, and downwards, so the weight stays a true bound.
            let excess = encoding.times(noisy, self.weight - 1.0);
            encoding.add(noisy, excess).min(encoding.max_g())
        };
        let Some((delay, paid)) = &self.slow else {
            return distorted();
        };
        if let Some(known) = paid.get(&state) {
            return *known;
        }
        delay_within_limits(*delay, self.control);
        let estimate = distorted();
        paid.insert(state, estimate);
        estimate
    }
}

/// Spends the time in pieces, so that it cannot outlast a time limit or a cancel.
fn delay_within_limits((mut left, effort): (Duration, Effort), control: &Control) {
    while !left.is_zero() && !control.halt_if_exceeded() {
        let piece = left.min(LONGEST_DELAY);
        spend(piece, effort);
        left -= piece;
    }
}

fn spend(time: Duration, effort: Effort) {
    match effort {
        Effort::Sleep => std::thread::sleep(time),
        Effort::Compute => {
            // Only time on a core counts, or more threads than cores would seem to help.
            const PREEMPTED: Duration = Duration::from_micros(20);
            let (mut spent, mut clock, mut word) = (Duration::ZERO, Instant::now(), 0);
            while spent < time {
                word = (0..64).fold(std::hint::black_box(word), |word, _| mix::mix(word));
                let before = std::mem::replace(&mut clock, Instant::now());
                spent += (clock - before).min(PREEMPTED);
            }
        }
    }
}

/// A problem, and the estimates that guide its search.
pub(super) struct Guide<'a, P: Problem> {
    pub(super) problem: &'a P,
    pub(super) distortion: Option<&'a Distortion<'a, P::State>>,
}

impl<P: Problem> Clone for Guide<'_, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Problem> Copy for Guide<'_, P> {}

impl<P: Problem> Guide<'_, P> {
    #[inline(always)]
    pub(super) fn estimate(&self, state: &P::State) -> Cost {
        match self.distortion {
            None => self.problem.estimate(state),
            Some(distortion) => distortion.apply(state.clone(), |it| self.problem.estimate(it)),
        }
    }

    /// For a state that the search in the other direction has made.
    #[inline(always)]
    pub(super) fn estimate_foreign(&self, state: &P::State) -> Cost {
        match self.distortion {
            None => self.problem.estimate_foreign(state),
            Some(distortion) => {
                distortion.apply(state.clone(), |it| self.problem.estimate_foreign(it))
            }
        }
    }
}
