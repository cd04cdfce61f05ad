//! The shipped driver of a rank, with a worker that does a fixed tree of jobs in place of a search.

use crate::comm::Batch;
use crate::contract::scripted::JobTree;
use crate::cost::{Cost, INFINITY};
use crate::runtime::control::RunLimits;
use crate::runtime::mpi::wire::Codec;
use crate::runtime::mpi::{Rank, RankOptions, Transport, WaveTotals};
use crate::runtime::{DistributedWorker, Outgoing, RunControl, Slice, Worker};

/// One run of several ranks.
#[derive(Clone, Copy, Debug)]
pub struct RankModel {
    /// The work.
    pub jobs: &'static JobTree,
    /// Whether ranks that are ahead wait for the others.
    pub window: bool,
    /// This many consecutive jobs share a key.
    pub layer: usize,
    /// How many jobs all ranks together may do.
    pub limit: Option<u64>,
}

impl RankModel {
    /// Runs one rank, and returns the jobs that it did.
    pub fn run_rank(
        self,
        network: &mut dyn Transport,
        is_over: impl FnMut(&WaveTotals) -> bool,
    ) -> Vec<usize> {
        let me = network.rank();
        let firsts = (0..self.jobs.len()).filter(|&job| self.jobs[job] == (me, None));
        let mut worker = JobWorker {
            me,
            jobs: self.jobs,
            layer: self.layer,
            waiting: firsts.collect(),
            done: Vec::new(),
        };
        let control = RunControl::new(RunLimits {
            max_steps: self.limit,
            ..RunLimits::default()
        });
        let options = RankOptions {
            codec: Codec::of::<u64>(),
            longest_slice: 1,
            window: self.window,
            steps_per_wave: if self.window { 1 } else { usize::MAX },
        };
        Rank::new(network, &mut worker, &control, options).run(is_over);
        worker.done
    }
}

struct JobWorker {
    me: usize,
    jobs: &'static JobTree,
    layer: usize,
    waiting: Vec<usize>,
    done: Vec<usize>,
}

impl DistributedWorker for JobWorker {}

impl Worker for JobWorker {
    fn receive(&mut self, batch: Batch) {
        (self.waiting).extend(batch.into_vec::<u64>().into_iter().map(|job| job as usize));
    }

    fn work(&mut self, budget: usize, outgoing: &mut Outgoing) -> Slice {
        let key = |job| (job / self.layer) as Cost;
        self.waiting.sort_unstable();
        let job = (budget > 0 && !self.waiting.is_empty()).then(|| self.waiting.remove(0));
        self.done.extend(job);
        for (next, &(owner, cause)) in self.jobs.iter().enumerate() {
            if job.is_none() || cause != job {
                continue;
            } else if owner == self.me {
                self.waiting.push(next);
            } else {
                outgoing.push(owner, Batch::of_one(next as u64, key(next)));
            }
        }
        Slice {
            steps: usize::from(job.is_some()),
            min_f: (self.waiting.iter().min()).map_or(INFINITY, |&job| key(job)),
            width: self.waiting.len(),
        }
    }
}
