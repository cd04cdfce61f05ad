//! A problem's estimate, as the options change it: weighted, noisy or slow.

use std::time::{Duration, Instant};

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use super::Effort;
use super::plan::Plan;
use crate::cost::{Cost, MAX_COST};
use crate::mix;
use crate::space::heuristics::Heuristic;
use crate::space::problem::Problem;
use crate::store::hashed::Key;

/// The greatest noise, in typical arcs.
const NOISE: Cost = 10;

pub(super) struct Distortion<S> {
    weight: f64,
    seed: u64,
    max_noise: Cost,
    /// What an evaluation takes, and the estimates that have been paid for.
    slow: Option<((Duration, Effort), Memo<S>)>,
}

type Memo<S> = DashMap<S, Cost, FxBuildHasher>;

impl<S: Key> Distortion<S> {
    /// `None` if the plan leaves the estimate as it is.
    pub(super) fn new(plan: &Plan) -> Option<Self> {
        let is_noisy = plan.heuristic.is_some_and(Heuristic::is_noisy);
        (is_noisy || plan.weight > 1.0 || plan.delay.is_some()).then(|| Self {
            weight: plan.weight,
            seed: plan.seed,
            max_noise: plan.scale.typical_arc.min(MAX_COST / NOISE) * NOISE * Cost::from(is_noisy),
            slow: plan.delay.map(|delay| (delay, Memo::default())),
        })
    }

    #[cold]
    #[inline(never)]
    fn apply(&self, state: S, estimate: impl Fn(&S) -> Cost) -> Cost {
        let distorted = || {
            let noise = mix::below(
                mix::keyed(self.seed, mix::hash_of(&state)),
                self.max_noise + 1,
            );
            let noisy = estimate(&state) + noise;
            // Only the excess is rounded, and downwards, so the weight stays a true bound.
            let excess = (noisy as f64 * (self.weight - 1.0)) as Cost;
            noisy.saturating_add(excess).min(MAX_COST)
        };
        let Some((delay, paid)) = &self.slow else {
            return distorted();
        };
        if let Some(known) = paid.get(&state) {
            return *known;
        }
        spend(*delay);
        let estimate = distorted();
        paid.insert(state, estimate);
        estimate
    }
}

fn spend((time, effort): (Duration, Effort)) {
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
    pub(super) distortion: Option<&'a Distortion<P::State>>,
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
