//! How long a cache line takes from one core to another. On a shared host that changes from one
//! second to the next, and can change which protocol is the faster.

use crate::lab::statistics::{median, sort};
use crate::sync::atomic::{AtomicU32, Ordering};
use crate::sync::{CachePadded, Instant, ThreadPool, cores, hint, thread};

const BURSTS: u32 = 9;
const TRIPS_PER_BURST: u32 = 16;
/// After so many spins the other thread probably has no core, so this one yields.
const SPINS: u32 = 400;
/// A hop that takes longer than this went through the scheduler.
const CONTEXT_SWITCH_NS: f64 = 2000.0;

/// The nanoseconds of one hop between this thread and one of the pool's. It is `None` on a single
/// core, or if that thread cannot start.
pub(in crate::lab) fn probe(pool: &mut ThreadPool) -> Option<f64> {
    (cores() > 1).then_some(())?;
    // The count of hops carries no other data, so `Relaxed` will do.
    let hops = CachePadded::new(AtomicU32::new(0));
    let answer = |hop: u32| {
        while !(0..SPINS).any(|_| {
            hint::spin_loop();
            hops.load(Ordering::Relaxed) == hop
        }) {
            thread::yield_now();
        }
        hops.store(hop + 1, Ordering::Relaxed);
    };
    let mut sides = [[0.0; BURSTS as usize]; 2];
    let take_part = |side: usize, bursts: &mut [f64; BURSTS as usize]| {
        for (burst, latency) in (0..).zip(bursts) {
            let started = Instant::now();
            for trip in 0..TRIPS_PER_BURST {
                answer(2 * (burst * TRIPS_PER_BURST + trip) + side as u32);
            }
            *latency = started.elapsed().as_nanos() as f64 / f64::from(2 * TRIPS_PER_BURST);
        }
    };
    pool.run(&mut sides, take_part).ok()?;
    median(&sides[0]).map(f64::round)
}

/// The share of the probes in which the two threads had no two cores, if it is over a tenth.
pub fn busy_share(latencies: &[f64]) -> Option<f64> {
    let busy = latencies
        .iter()
        .filter(|&&it| it > CONTEXT_SWITCH_NS)
        .count();
    Some(busy as f64 / latencies.len() as f64).filter(|&share| share > 0.1)
}

/// The 10th and the 90th percentile of the probes that had two cores.
pub fn usual_range(latencies: &[f64]) -> Option<(f64, f64)> {
    let mut sorted = latencies.to_vec();
    sorted.retain(|&latency| latency <= CONTEXT_SWITCH_NS);
    sort(&mut sorted);
    let tenth = sorted.len() / 10;
    Some((*sorted.get(tenth)?, sorted[sorted.len() - 1 - tenth]))
}

/// The latency that parts the quick rounds from the slow ones, if those differ at least twofold.
pub(super) fn threshold(latencies: &[f64]) -> Option<f64> {
    let (low, high) = usual_range(latencies)?;
    (high >= 2.0 * low).then(|| (low * high).sqrt())
}
