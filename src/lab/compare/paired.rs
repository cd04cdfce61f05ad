//! Statistics of paired timings.
//!
//! A *series* is the logarithm of a candidate's time in each round. Two series are subtracted round
//! by round, which cancels whatever the machine's speed did to both. The interval for the median of
//! those differences is that of the sign test. It is exact for any distribution, so outliers cannot
//! break it, and it assumes only that rounds are independent.

use crate::lab::lists::to_vec;
use crate::lab::statistics::{median, sort};

/// The chance, at most, that any interval of one comparison misses its true ratio.
pub const ERROR_RATE: f64 = 0.05;
/// Two candidates are put in order only if one is slower by more than this share.
pub const MARGIN: f64 = 0.02;
/// Two candidates that are equal within this share need no more rounds.
pub const TIE: f64 = 0.04;
/// The numbers of rounds after which the intervals are looked at, to see what needs more.
pub const LOOKS: [usize; 11] = [16, 24, 36, 54, 81, 122, 183, 274, 411, 616, 924];

/// A *stretch* is so many consecutive rounds. One starts after every third of that number.
const STRETCH: usize = 24;

/// Whether the first series is the faster in some stretch, judged as if that were all the rounds.
pub fn is_faster_for_a_stretch(one: &[f64], other: &[f64], error: f64) -> bool {
    let stretches = one.windows(STRETCH).zip(other.windows(STRETCH));
    (stretches.step_by(STRETCH / 3))
        .any(|(one, other)| Difference::paired(one, other, error).is_faster())
}

/// The chance of a miss that each of so many intervals may have, by Bonferroni's correction. A
/// sequential comparison computes each at every look, and once more when its time is up.
pub fn error_of_each(intervals: usize, is_sequential: bool) -> f64 {
    let looks = if is_sequential { LOOKS.len() + 1 } else { 1 };
    ERROR_RATE / (intervals.max(1) * looks) as f64
}

/// The fewest rounds that give an interval with this chance of a miss.
pub fn least_rounds(error: f64) -> usize {
    (2.0 / error).log2().ceil() as usize
}

/// The series of these times. One that is too short for the clock counts as a nanosecond.
pub fn series(seconds: &[f64]) -> Vec<f64> {
    to_vec(seconds.iter().map(|seconds| seconds.max(1e-9).ln()))
}

/// A difference of logarithms, and its confidence interval. With too few rounds that is infinite.
#[derive(Clone, Copy, Debug)]
pub struct Difference {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Difference {
    /// The median of `one` less `other`, over the rounds that both have.
    pub fn paired(one: &[f64], other: &[f64], error: f64) -> Self {
        let differences = to_vec(one.iter().zip(other).map(|(one, other)| one - other));
        // The rounds in which the difference is below its median are binomial, with p = ½. The
        // terms are kept as logarithms, since 2⁻ⁿ underflows.
        let rounds = differences.len();
        let (mut term, mut tail, mut rank) = (-(rounds as f64) * 2_f64.ln(), 0.0, 0);
        while tail + term.exp() <= error / 2.0 {
            tail += term.exp();
            term += ((rounds - rank) as f64 / (rank + 1) as f64).ln();
            rank += 1;
        }
        Self::at_rank(differences, rank)
    }

    /// The shift from `other` to `one`, for samples that are not paired: Hodges and Lehmann's
    /// estimate, with the exact interval of the Mann-Whitney test.
    pub fn unpaired(one: &[f64], other: &[f64], error: f64) -> Self {
        // The orderings of two samples of this size can be counted in 128 bits.
        const MOST: usize = 60;
        let thinned = |all: &[f64]| {
            let size = all.len().div_ceil(MOST).max(1);
            to_vec(all.chunks(size).filter_map(median))
        };
        let (one, other) = (thinned(one), thinned(other));
        // The number of orderings with each U is a coefficient of the Gaussian binomial.
        let mut orderings = vec![0_i128; one.len() * other.len() + 1];
        orderings[0] = 1;
        for step in 1..=one.len() {
            for u in (other.len() + step..orderings.len()).rev() {
                orderings[u] -= orderings[u - other.len() - step];
            }
            for u in step..orderings.len() {
                orderings[u] += orderings[u - step];
            }
        }
        let mut allowed = orderings.iter().sum::<i128>() as f64 * error / 2.0;
        let outside = orderings.iter().take_while(|&&count| {
            allowed -= count as f64;
            allowed >= 0.0
        });
        let differences = one.iter().flat_map(|a| other.iter().map(move |b| a - b));
        Self::at_rank(to_vec(differences), outside.count())
    }

    /// The interval from the `rank`th least to the `rank`th greatest, counting from 1.
    fn at_rank(mut differences: Vec<f64>, rank: usize) -> Self {
        sort(&mut differences);
        let (low, high) = match rank {
            0 => (f64::NEG_INFINITY, f64::INFINITY),
            _ => (differences[rank - 1], differences[differences.len() - rank]),
        };
        let value = median(&differences).unwrap_or(0.0);
        Self { value, low, high }
    }

    /// Whether the whole interval says that the first is slower by more than [`MARGIN`].
    pub fn is_slower(self) -> bool {
        self.low > MARGIN.ln_1p()
    }

    /// Whether the whole interval says that the first is faster by more than [`MARGIN`].
    pub fn is_faster(self) -> bool {
        self.high < -MARGIN.ln_1p()
    }

    /// The greatest share by which either may be slower than the other.
    pub fn within(self) -> f64 {
        self.high.max(-self.low).exp_m1()
    }

    /// Whether more rounds could still put the two in order, or show a tie.
    pub fn is_open(self) -> bool {
        !self.is_slower() && !self.is_faster() && self.within() > TIE
    }
}

/// Every difference between some series.
pub struct Differences(Vec<Vec<Difference>>);

impl Differences {
    pub fn new(series: &[Vec<f64>], error: f64) -> Self {
        let from = |one: &Vec<f64>| {
            to_vec(
                series
                    .iter()
                    .map(|other| Difference::paired(one, other, error)),
            )
        };
        Self(to_vec(series.iter().map(from)))
    }

    pub fn between(&self, one: usize, other: usize) -> Difference {
        self.0[one][other]
    }

    /// Whether a series has an open difference to any other.
    pub fn is_open(&self, one: usize) -> bool {
        (0..self.0.len()).any(|other| other != one && self.between(one, other).is_open())
    }

    /// The series in *tiers*, fastest first. Each member of a tier is slower than each member of
    /// every tier before it, so no order is claimed that an interval does not show. `is_doubtful`
    /// names pairs that are not to be put in order anyway.
    pub fn tiers(&self, is_doubtful: &dyn Fn(usize, usize) -> bool) -> Vec<Vec<usize>> {
        let mut order = to_vec(0..self.0.len());
        let lag = to_vec(
            self.0
                .iter()
                .map(|row| row.iter().map(|it| it.value).sum::<f64>()),
        );
        crate::lab::lists::sort_by_key(&mut order, |&index| lag[index]);
        let mut tiers: Vec<Vec<usize>> = Vec::new();
        for (place, &next) in order.iter().enumerate() {
            let (before, after) = order.split_at(place);
            let trails_all = |&slow: &usize| {
                before
                    .iter()
                    .all(|&fast| self.between(slow, fast).is_slower() && !is_doubtful(slow, fast))
            };
            match tiers.last_mut() {
                Some(tier) if !after.iter().all(trails_all) => tier.push(next),
                _ => tiers.push(vec![next]),
            }
        }
        tiers
    }
}

#[cfg(test)]
mod tests;
