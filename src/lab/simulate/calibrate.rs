//! Measures the costs of this machine. No real run of `hda` on threads goes into them, so such a
//! run is a fair check of the prediction.

use std::hint::black_box;
use std::io;
use std::time::Duration;

use super::{Costs, SimulatedSearcher};
use crate::Engine;
use crate::comm::{Batch, Comm};
use crate::cost::INFINITY;
use crate::lab::lists::to_vec;
use crate::lab::{LabError, Row, Runner, Workload, statistics};
use crate::runtime::{self, Outboxes, Outgoing, RunControl, Slice, Team, Worker};
use crate::sync::{self, Instant, ThreadPool};

const LARGE_BATCH: usize = 64;
const REPETITIONS: usize = 5;

/// Costs are whole nanoseconds, so that giving the printed ones repeats a simulation exactly.
fn rounded(seconds: f64) -> Duration {
    Duration::from_nanos((seconds * 1e9).round() as u64)
}

fn unmeasured(cause: io::Error) -> LabError {
    LabError::new(format!("cannot measure the costs: {cause}"))
}

/// `sequential` is the timed row of `astar` on the workload.
pub(super) fn costs(
    runner: &Runner,
    workload: &Workload,
    sequential: &Row,
) -> Result<Costs, LabError> {
    let each = |seconds: f64, row: &Row| seconds / row.counts.expanded.max(1) as f64;
    let alone = each(sequential.median_seconds.unwrap_or(0.0), sequential);
    let mut costs = Costs {
        expansion: rounded(alone).max(Duration::from_nanos(1)),
        ..message_costs().map_err(unmeasured)?
    };

    // Two virtual workers on one thread do the work of two real ones. A second such pair keeps
    // another core busy meanwhile, since cores slow each other down.
    let mut pair = sequential.requested.clone().threads(2);
    pair.engine = Engine::Hda.into();
    let time_pair = || {
        let mut pair = SimulatedSearcher::new(runner, workload, &pair, costs)?;
        let runs = (0..=runner.repetitions).map(|_| pair.run(runner, workload, sequential));
        let samples = runs.map(|run| run.map(|(row, spent)| each(spent.as_secs_f64(), &row)));
        let samples = samples.collect::<Result<Vec<_>, LabError>>()?;
        // The first run paid for its memory.
        Ok(statistics::median(&samples[1..]).unwrap_or(alone))
    };
    let mut timings = to_vec((0..sync::cores().min(2)).map(|_| Ok::<_, LabError>(alone)));
    let timed = ThreadPool::default().run(&mut timings, |_, timing| *timing = time_pair());
    timed.map_err(unmeasured)?;
    let together = timings.swap_remove(0)?;
    // On a small puzzle a worker of the pair can be the cheaper.
    let together = rounded(together).max(Duration::from_nanos(1));
    costs.expansion = costs.expansion.min(together);
    costs.routing = together - costs.expansion;
    Ok(costs)
}

/// The costs of messages, between two threads under the default back-end.
fn message_costs() -> io::Result<Costs> {
    let mut pool = ThreadPool::default();
    let mut time = |pattern, batch_size, batches: usize| {
        let runs = (0..REPETITIONS).map(|_| exchange(&mut pool, pattern, batch_size, batches));
        let seconds = statistics::median(&runs.collect::<io::Result<Vec<_>>>()?);
        io::Result::Ok(seconds.unwrap_or(0.0) / batches as f64)
    };
    let small = time(Pattern::Stream, 1, 8000)?;
    let large = time(Pattern::Stream, LARGE_BATCH, 2000)?;
    let round_trip = time(Pattern::PingPong, 1, 2000)?;
    let message = (large - small).max(0.0) / (LARGE_BATCH - 1) as f64;
    Ok(Costs {
        message: rounded(message),
        batch: rounded(small - message),
        latency: rounded(round_trip / 2.0 - small),
        ..Costs::default()
    })
}

#[derive(Clone, Copy, PartialEq)]
enum Pattern {
    /// Both send as fast as they can, so each pays for one send and one receipt for each batch.
    Stream,
    /// Each waits for the other's batch before it sends its own.
    PingPong,
}

/// The seconds in which two threads each send so many batches.
fn exchange(
    pool: &mut ThreadPool,
    pattern: Pattern,
    batch_size: usize,
    batches: usize,
) -> io::Result<f64> {
    let mut workers = [0, 1].map(|me| PingWorker {
        other: 1 - me,
        pattern,
        may_send: pattern == Pattern::Stream || me == 0,
        batch_size,
        sent: 0,
        batches,
        outboxes: Outboxes::new(2, batch_size),
        received: Vec::new(),
    });
    let team = Team {
        comm: Comm::suited_to(2),
        termination: Default::default(),
        longest_slice: 1,
        groups: Vec::new(),
    };
    let started = Instant::now();
    let control = RunControl::new(Default::default());
    team.run(pool, &control, runtime::erase(&mut workers))?;
    Ok(started.elapsed().as_secs_f64())
}

/// Its messages are the size of a cell's or a node's.
#[repr(align(128))]
struct PingWorker {
    other: usize,
    pattern: Pattern,
    may_send: bool,
    batch_size: usize,
    sent: usize,
    batches: usize,
    outboxes: Outboxes<[u64; 2]>,
    received: Vec<[u64; 2]>,
}

impl Worker for PingWorker {
    fn receive(&mut self, batch: Batch) {
        self.outboxes.unpack(batch, &mut self.received);
        (self.received.drain(..)).for_each(|message| _ = black_box(message));
        self.may_send = true;
    }

    fn work(&mut self, _: usize, post: &mut Outgoing) -> Slice {
        if self.may_send && self.sent < self.batches {
            (0..self.batch_size).for_each(|_| self.outboxes.push(self.other, [0; 2], 0));
            self.outboxes.flush(post);
            self.sent += 1;
            self.may_send = self.pattern == Pattern::Stream;
        }
        let is_idle = !self.may_send || self.sent == self.batches;
        Slice {
            steps: 1,
            min_f: if is_idle { INFINITY } else { 0 },
            width: 0,
        }
    }
}
