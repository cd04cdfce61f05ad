//! What the groups share.

use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread;
use std::time::{Duration, Instant};

use criterion::measurement::WallTime;
use criterion::{BenchmarkGroup, Criterion, SamplingMode};

/// False under `cargo test` and `--test`, where each benchmark runs once on a tiny input.
pub fn is_measuring() -> bool {
    let has = |flag: &str| std::env::args().any(|argument| argument == flag);
    has("--bench") && !has("--test")
}

/// `full` when measuring, else `tiny`.
pub fn sized<T>(full: T, tiny: T) -> T {
    if is_measuring() { full } else { tiny }
}

/// A group of short runs, since there are hundreds.
pub fn group<'a>(c: &'a mut Criterion, name: &str) -> BenchmarkGroup<'a, WallTime> {
    let mut group = c.benchmark_group(name);
    group.sampling_mode(SamplingMode::Flat).sample_size(10);
    group.warm_up_time(Duration::from_millis(300));
    group.measurement_time(Duration::from_secs(1));
    group
}

/// 1, 2, the cores, and the papers' 16.
pub fn thread_counts() -> Vec<usize> {
    let mut counts = vec![1, 2, cores(), 16];
    counts.sort_unstable();
    counts.dedup();
    counts
}

/// Gives each part a thread, and times them from a common start until the last has ended.
pub fn time_together<P: Send>(
    parts: impl IntoIterator<Item = P>,
    work: impl Fn(usize, P) + Sync,
) -> Duration {
    let parts = Vec::from_iter(parts);
    let start = Barrier::new(parts.len());
    let (threads, arrivals) = (parts.len(), AtomicUsize::new(0));
    let timed = |(me, part)| {
        start.wait();
        if is_measuring() && threads <= cores() {
            spread_over_cores(threads, &arrivals);
        }
        let started = Instant::now();
        work(me, part);
        (started, Instant::now())
    };
    let (starts, ends): (Vec<_>, Vec<_>) = thread::scope(|scope| {
        let spawn = |part| scope.spawn(move || timed(part));
        let threads = Vec::from_iter(parts.into_iter().enumerate().map(spawn));
        threads
            .into_iter()
            .map(|thread| thread.join().unwrap())
            .unzip()
    });
    *ends.iter().max().unwrap() - *starts.iter().min().unwrap()
}

/// New threads often start on one core, and stay there if they yield to each other. These
/// meetings never yield, so the scheduler has moved the threads apart long before the last.
fn spread_over_cores(threads: usize, arrivals: &AtomicUsize) {
    const MEETINGS: usize = 200;
    for meeting in 1..=MEETINGS {
        // Relaxed: the count carries no other data.
        arrivals.fetch_add(1, Ordering::Relaxed);
        while arrivals.load(Ordering::Relaxed) < meeting * threads {
            std::hint::spin_loop();
        }
    }
}

fn cores() -> usize {
    thread::available_parallelism().map_or(1, usize::from)
}

/// Spins until `attempt` succeeds, and yields now and then in case the other side has no core.
pub fn until<T>(mut attempt: impl FnMut() -> Option<T>) -> T {
    loop {
        for _ in 0..256 {
            match attempt() {
                Some(done) => return done,
                None => std::hint::spin_loop(),
            }
        }
        thread::yield_now();
    }
}
