//! A problem's estimate, as the options change it: weighted, noisy or slow.

use std::time::Duration;

use dashmap::DashMap;
use rustc_hash::FxBuildHasher;

use crate::cost::{Cost, Encoding, MAX_COST};
use crate::mix;
use crate::runtime::RunControl;
use crate::search::Effort;
use crate::search::options::ResolvedOptions;
use crate::search::problem::Problem;
use crate::space::heuristics::Heuristic;
use crate::store::private_map::Storable;
use crate::sync::sleep;

/// The greatest noise, in typical arcs.
const NOISE: Cost = 10;
/// The most time that a slow estimate spends between two looks at the limits.
const LONGEST_DELAY: Duration = Duration::from_millis(10);

pub struct HeuristicModifier<'a, S> {
    control: &'a RunControl,
    encoding: Encoding,
    weight: f64,
    seed: u64,
    max_noise: Cost,
    /// What an evaluation takes, and the estimates that have been computed so far.
    slow: Option<((Duration, Effort), Memo<S>)>,
}

type Memo<S> = DashMap<S, Cost, FxBuildHasher>;

impl<'a, S: Storable> HeuristicModifier<'a, S> {
    /// `None` if the options leave the estimate as it is.
    pub fn new(options: &ResolvedOptions, control: &'a RunControl) -> Option<Self> {
        let is_noisy = options.heuristic.is_some_and(Heuristic::is_noisy);
        let (encoding, arc) = (options.scale.encoding, options.scale.typical_arc);
        (is_noisy || options.weight > 1.0 || options.has_slow_heuristic()).then(|| Self {
            control,
            encoding,
            weight: options.weight,
            seed: options.seed,
            max_noise: match encoding {
                _ if !is_noisy => 0,
                Encoding::Ticks => arc.min(MAX_COST / NOISE) * NOISE,
                Encoding::Float => encoding.times(arc, NOISE as f64),
            },
            slow: (options.has_slow_heuristic()).then(|| {
                (
                    (options.heuristic_cost, options.heuristic_effort),
                    Memo::default(),
                )
            }),
        })
    }

    #[cold]
    #[inline(never)]
    fn apply(&self, state: S, estimate: impl Fn(&S) -> Cost) -> Cost {
        let encoding = self.encoding;
        let modified = || {
            let word = mix::keyed(self.seed, mix::hash_of(&state));
            let noise = match encoding {
                Encoding::Ticks => mix::below(word, self.max_noise + 1),
                Encoding::Float => encoding.times(self.max_noise, word as f64 / u64::MAX as f64),
            };
            let noisy = encoding.add(estimate(&state), noise);
            encoding.weighted(noisy, self.weight)
        };
        let Some((delay, memo)) = &self.slow else {
            return modified();
        };
        if let Some(known) = memo.get(&state) {
            return *known;
        }
        delay_within_limits(*delay, self.control);
        let estimate = modified();
        memo.insert(state, estimate);
        estimate
    }
}

/// Spends the time in pieces and checks the limits between them, so that the delay cannot outlast a
/// time limit or a cancel.
fn delay_within_limits((mut left, effort): (Duration, Effort), control: &RunControl) {
    while !left.is_zero() && !control.halt_if_exceeded() {
        let piece = left.min(LONGEST_DELAY);
        spend(piece, effort);
        left -= piece;
    }
}

fn spend(time: Duration, effort: Effort) {
    match effort {
        Effort::Sleep => sleep(time),
        #[cfg(starloom_virtual)]
        Effort::Compute => crate::sync::virtual_cores::compute(time),
        #[cfg(not(starloom_virtual))]
        Effort::Compute => {
            use crate::sync::Instant;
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
pub struct Estimator<'a, P: Problem> {
    pub problem: &'a P,
    pub modifier: Option<&'a HeuristicModifier<'a, P::State>>,
}

impl<P: Problem> Clone for Estimator<'_, P> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<P: Problem> Copy for Estimator<'_, P> {}

impl<P: Problem> Estimator<'_, P> {
    #[inline(always)]
    pub fn estimate(&self, state: &P::State) -> Cost {
        match self.modifier {
            None => self.problem.estimate(state),
            Some(modifier) => modifier.apply(state.clone(), |it| self.problem.estimate(it)),
        }
    }

    /// The estimate for a state that the search in the other direction has generated.
    #[inline(always)]
    pub fn estimate_foreign(&self, state: &P::State) -> Cost {
        match self.modifier {
            None => self.problem.estimate_foreign(state),
            Some(modifier) => modifier.apply(state.clone(), |it| self.problem.estimate_foreign(it)),
        }
    }
}
