//! Summaries of a few noisy timings, which one slow run does not move.

use crate::lab::lists::to_vec;

/// Sorts numbers, least first.
pub(in crate::lab) fn sort(numbers: &mut [f64]) {
    numbers.sort_unstable_by(f64::total_cmp);
}

/// The middle sample, or the mean of the two middle ones.
pub fn median(samples: &[f64]) -> Option<f64> {
    let mut sorted = samples.to_vec();
    sort(&mut sorted);
    let upper = sorted.get(sorted.len() / 2)?;
    Some(upper.midpoint(sorted[(sorted.len() - 1) / 2]))
}

/// The median absolute deviation, scaled to stand for a standard deviation, as a share of the
/// median. Fewer than two samples have none.
pub fn spread(samples: &[f64]) -> Option<f64> {
    const TO_STANDARD_DEVIATION: f64 = 1.4826;
    let middle = median(samples).filter(|&middle| samples.len() > 1 && middle > 0.0)?;
    let deviations = to_vec(samples.iter().map(|sample| (sample - middle).abs()));
    Some(TO_STANDARD_DEVIATION * median(&deviations)? / middle)
}

/// How many times as fast as `baseline` the `samples` are, with that ratio's spread as a share.
pub fn speed_up(baseline: &[f64], samples: &[f64]) -> Option<(f64, Option<f64>)> {
    let ratio = median(baseline)? / median(samples).filter(|&middle| middle > 0.0)?;
    let spreads = spread(baseline).zip(spread(samples));
    Some((ratio, spreads.map(|(one, other)| one.hypot(other))))
}

/// Whether two sets of timings cannot be told apart: Mann and Whitney's rank test, one-sided at
/// 5%. It takes three samples of each to tell anything.
pub fn within_noise(one: &[f64], other: &[f64]) -> bool {
    const ONE_SIDED_5_PERCENT: f64 = 1.645;
    let (m, n) = (one.len() as f64, other.len() as f64);
    let beats = |a: f64, b: f64| if a == b { 0.5 } else { f64::from(a < b) };
    let pairs = one
        .iter()
        .flat_map(|&a| other.iter().map(move |&b| beats(a, b)));
    let excess = (pairs.sum::<f64>() - m * n / 2.0).abs() - 0.5;
    m.min(n) < 3.0 || excess < ONE_SIDED_5_PERCENT * (m * n * (m + n + 1.0) / 12.0).sqrt()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_slow_run_moves_neither_median_nor_spread() {
        assert_eq!(median(&[]), None);
        assert_eq!(median(&[4.0, 1.0, 2.0, 3.0]), Some(2.5));
        assert_eq!(spread(&[9.0, 10.0, 11.0]), spread(&[9.0, 10.0, 500.0]));
        assert_eq!(spread(&[1.0]), None);
    }

    #[test]
    fn only_samples_that_keep_apart_differ() {
        assert!(!within_noise(&[1.0, 1.1, 1.2], &[1.3, 1.4, 1.5]));
        assert!(within_noise(&[1.0, 1.1, 1.35], &[1.3, 1.4, 1.5]));
        assert!(within_noise(&[1.0, 1.1], &[9.0, 9.1]));
        assert!(within_noise(&[1.0; 5], &[1.0; 5]));
    }
}
