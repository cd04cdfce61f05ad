//! What accesses to cache lines cost.

use std::time::Duration;

use starloom::sync::atomic::AtomicU64;
use starloom::sync::atomic::Ordering::Relaxed;
use starloom::sync::virtual_cores::{Report, compute};

use crate::{assert_near, machine, simulate, sum_in};

const STEPS: u64 = 2000;
const WORDS_PER_LINE: usize = 8;

#[derive(Default)]
#[repr(align(64))]
struct Words([[AtomicU64; WORDS_PER_LINE]; 8]);

/// Each thread works for 50 ns and then adds to the word that `word_of` gives it, again and again.
fn count_on(threads: usize, word_of: fn(usize) -> usize) -> Report {
    simulate(&machine(), threads, Words::default(), move |words, me| {
        for _ in 0..STEPS {
            compute(Duration::from_nanos(50));
            words.0.as_flattened()[word_of(me)].fetch_add(1, Relaxed);
        }
    })
}

fn nanoseconds_a_step(report: &Report) -> f64 {
    report.seconds * 1e9 / STEPS as f64
}

#[test]
fn a_line_that_one_core_uses_never_moves() {
    let report = count_on(4, |me| me * WORDS_PER_LINE);
    assert_eq!(sum_in(&report, file!(), |it| it.transfers), 0);
    assert_near(nanoseconds_a_step(&report), 55.0);
}

#[test]
fn writes_to_one_line_queue_up() {
    let report = count_on(4, |_| 0);
    let transfers = sum_in(&report, file!(), |it| it.transfers);
    assert_near(transfers as f64, 4.0 * STEPS as f64);
    assert_near(nanoseconds_a_step(&report), 4.0 * 100.0);
    assert_eq!(sum_in(&report, file!(), |it| it.false_sharing), 0);
    for worker in &report.workers {
        assert_near(worker.transfers / report.seconds, 350.0 / 400.0);
    }
}

#[test]
fn false_sharing_is_named_with_its_place() {
    let report = count_on(4, |me| me);
    let worst = &report.lines[0];
    let (file, line) = worst.needed_at.split_once(':').unwrap();
    let mut source = include_str!("cost_model.rs").lines();
    let text = source.nth(line.parse::<usize>().unwrap() - 1).unwrap();
    assert!(file == file!() && text.contains("fetch_add"), "{worst:?}");
    assert_eq!(worst.false_sharing, worst.transfers);
    assert_near(worst.transfers as f64, 4.0 * STEPS as f64);
}

/// The experiment from which a machine's latencies come must give them back.
#[test]
fn a_hop_between_two_cores_takes_their_latency() {
    for (partner, latency) in [(1, 100.0), (4, 300.0)] {
        let report = simulate(&machine(), 5, Words::default(), move |words, me| {
            let (turn, mine) = (&words.0[0][0], u64::from(me == partner));
            for _ in (0..STEPS / 2).filter(|_| me == 0 || me == partner) {
                while (turn.compare_exchange(mine, 1 - mine, Relaxed, Relaxed)).is_err() {}
            }
        });
        assert_near(nanoseconds_a_step(&report), latency);
    }
}

#[test]
fn readers_share_a_line_until_it_is_written() {
    let report = simulate(&machine(), 4, Words::default(), |words, me| {
        for step in 0..STEPS {
            compute(Duration::from_nanos(50));
            if me > 0 {
                words.0[0][0].load(Relaxed);
            } else if step % 200 == 100 {
                words.0[0][0].store(step, Relaxed);
            }
        }
    });
    // Each of the ten writes takes the line from the readers, and each reader fetches it again.
    assert_near(sum_in(&report, file!(), |it| it.transfers) as f64, 40.0);
}
