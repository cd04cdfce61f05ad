use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::*;

/// Runs a sequential comparison of candidates with these true times, for at most so many rounds.
/// The machine drifts and now and then halves its speed. Each run has up to ±6% of noise, and one
/// in ten takes up to five times as long. `look` is shown the differences at each look.
fn simulate(
    seed: u64,
    times: &[f64],
    rounds: usize,
    look: &mut dyn FnMut(&Differences),
) -> Differences {
    let random = &mut Pcg64Mcg::seed_from_u64(seed);
    let error = error_of_each(times.len() * (times.len() - 1) / 2, true);
    let mut series = vec![Vec::new(); times.len()];
    let (mut is_active, mut drift, mut is_slow) = (vec![true; times.len()], 0.0, false);
    for round in 1..=rounds {
        drift += random.random_range(-0.03..0.03);
        is_slow ^= random.random_ratio(1, 20);
        for index in (0..times.len()).filter(|&index| is_active[index]) {
            let outlier = if random.random_ratio(1, 10) {
                random.random_range(0.0..1.6)
            } else {
                0.0
            };
            let noise = random.random_range(-0.06..0.06) + outlier;
            series[index].push(times[index].ln() + drift + 0.7 * f64::from(is_slow) + noise);
        }
        if LOOKS.contains(&round) {
            let differences = Differences::new(&series, error);
            look(&differences);
            for (index, is_active) in is_active.iter_mut().enumerate() {
                *is_active &= differences.is_open(index);
            }
        }
    }
    Differences::new(&series, error)
}

#[test]
fn intervals_miss_no_more_often_than_is_stated() {
    const TRIALS: u64 = 400;
    let (mut with_a_miss, mut with_an_order) = (0, 0);
    for seed in 0..TRIALS {
        let mut has_missed = false;
        let last = simulate(seed, &[1.0; 4], 122, &mut |differences| {
            let misses = |it: &Difference| it.low > 0.0 || it.high < 0.0;
            has_missed |= differences.0.iter().flatten().any(misses);
        });
        with_a_miss += u32::from(has_missed);
        with_an_order += u32::from(last.tiers(&|_, _| false).len() > 1);
    }
    println!("of {TRIALS}: {with_a_miss} with a miss, {with_an_order} with a false order");
    assert!(
        f64::from(with_a_miss) <= ERROR_RATE * TRIALS as f64,
        "{with_a_miss}"
    );
    assert_eq!(with_an_order, 0);
}

#[test]
fn a_tenth_is_found_and_equals_share_a_tier() {
    for seed in 0..50 {
        let last = simulate(seed, &[1.1, 1.0, 2.0, 1.0], 411, &mut |_| {});
        let mut tiers = last.tiers(&|_, _| false);
        tiers[0].sort_unstable();
        assert_eq!(tiers, [vec![1, 3], vec![0], vec![2]], "seed {seed}");
        assert!(last.between(1, 3).within() <= TIE, "seed {seed}");
    }
}

#[test]
fn a_chain_of_near_ties_is_one_tier() {
    let series = [0.0, 0.015, 0.03].map(|lag| vec![lag; 20]);
    let differences = Differences::new(&series, 0.01);
    assert!(differences.between(2, 0).is_slower());
    assert_eq!(differences.tiers(&|_, _| false), [[0, 1, 2]]);
}

/// Tables of the sign test give the 6th value of 20 at 5%, and those of the Mann-Whitney test the
/// 24th difference for two samples of 10.
#[test]
fn ranks_are_those_of_the_tables() {
    let values = to_vec((1..=20).map(f64::from));
    let paired = Difference::paired(&values, &[0.0; 20], 0.05);
    assert_eq!((paired.low, paired.value, paired.high), (6.0, 10.5, 15.0));
    let tens = to_vec((0..10).map(|ten| f64::from(-10 * ten)));
    let unpaired = Difference::unpaired(&values[..10], &tens, 0.05);
    assert_eq!((unpaired.low, unpaired.high), (24.0, 77.0));
    for (rounds, is_bounded) in [(least_rounds(0.05) - 1, false), (least_rounds(0.05), true)] {
        let few = Difference::paired(&values[..rounds], &values, 0.05);
        assert_eq!(few.low.is_finite(), is_bounded);
    }
    let many = to_vec((0..5000).map(f64::from));
    assert!(Difference::paired(&many, &[0.0; 5000], 0.05).low > 2400.0);
    assert!(Difference::unpaired(&many, &many, 0.05).low < 0.0);
}
