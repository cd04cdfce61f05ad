//! Runs the real driver with workers that do a fixed tree of jobs in place of a search.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::comm::{Batch, Comm};
use crate::cost::{Cost, INFINITY};
use crate::runtime::control::{Limit, RunLimits};
use crate::runtime::{Outboxes, Outgoing, RunControl, Slice, Team, Worker, erase};
use crate::sync::ThreadPool;
use crate::termination::Termination;

/// For each job, the worker that does it and the earlier job that causes it, if any. A job for
/// another worker is sent in a batch of its own. A job's index stands for its f.
pub type JobTree = [(usize, Option<usize>)];

/// An event that ends a run early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Interruption {
    /// This job panics.
    Panic(usize),
    /// At most this many jobs may be done.
    Limit(u64),
}

/// One run of the driver on a tree of jobs.
#[derive(Clone, Debug)]
pub struct ScriptedRun {
    /// The back-end.
    pub comm: Comm,
    /// The termination scheme.
    pub termination: Termination,
    /// The work.
    pub jobs: Vec<(usize, Option<usize>)>,
    /// Whether workers that are ahead wait for the others.
    pub window: bool,
    /// What ends the run early.
    pub interruption: Option<Interruption>,
}

/// The payload of a [`Interruption::Panic`].
struct PlannedPanic;

struct ScriptedWorker<'a> {
    me: usize,
    scripted: &'a ScriptedRun,
    waiting: Vec<usize>,
    done: Vec<usize>,
    outboxes: Outboxes<usize>,
}

impl ScriptedWorker<'_> {
    fn perform(&mut self, job: usize) {
        if self.scripted.interruption == Some(Interruption::Panic(job)) {
            // Unlike `panic!`, this does not call the panic hook.
            resume_unwind(Box::new(PlannedPanic));
        }
        self.done.push(job);
        for (next, worker) in self.scripted.caused_by(Some(job)) {
            if worker == self.me {
                self.waiting.push(next);
            } else {
                self.outboxes.push(worker, next, next as Cost);
            }
        }
    }
}

impl Worker for ScriptedWorker<'_> {
    fn receive(&mut self, batch: Batch) {
        let mut jobs = Vec::new();
        self.outboxes.unpack(batch, &mut jobs);
        self.waiting.append(&mut jobs);
    }

    fn work(&mut self, budget: usize, post: &mut Outgoing) -> Slice {
        let steps = budget.min(self.waiting.len());
        for _ in 0..steps {
            self.waiting.sort_unstable();
            let job = self.waiting.remove(0);
            self.perform(job);
        }
        self.outboxes.flush(post);
        Slice {
            steps,
            min_f: (self.waiting.iter().min()).map_or(INFINITY, |&job| job as Cost),
            width: self.waiting.len(),
        }
    }
}

impl ScriptedRun {
    /// A run to the end, with no window.
    pub fn new(comm: Comm, termination: Termination, jobs: &JobTree) -> Self {
        Self {
            comm,
            termination,
            jobs: jobs.to_vec(),
            window: false,
            interruption: None,
        }
    }

    /// Runs the workers, and checks that each job was done once, or that the interruption was
    /// reported. Returns how many sends found the back-end full.
    pub fn check(&self) -> u64 {
        let workers = self.jobs.iter().map(|job| job.0 + 1).max().unwrap_or(1);
        let mut members = Vec::from_iter((0..workers).map(|me| self.worker(me, workers)));
        let team = Team {
            comm: self.comm,
            termination: self.termination,
            longest_slice: 1,
            groups: Vec::from_iter(self.window.then_some(workers)),
        };
        let max_steps = match self.interruption {
            Some(Interruption::Limit(jobs)) => Some(jobs),
            _ => None,
        };
        let control = RunControl::new(RunLimits {
            max_steps,
            ..RunLimits::default()
        });
        let mut pool = ThreadPool::default();
        let run = AssertUnwindSafe(|| team.run(&mut pool, &control, erase(&mut members)));
        let record = match catch_unwind(run) {
            Ok(record) => record.expect("the team did not start"),
            Err(panic) if panic.is::<PlannedPanic>() => return 0,
            Err(panic) => resume_unwind(panic),
        };
        if let Err(lost) = record.check_delivery(self.comm) {
            panic!("{lost}");
        }
        let mut done = Vec::from_iter(members.iter().flat_map(|worker| &worker.done).copied());
        done.sort_unstable();
        match self.interruption {
            None => assert!(
                done.iter().copied().eq(0..self.jobs.len()),
                "work was lost or repeated: of {} jobs, the team did {done:?}",
                self.jobs.len()
            ),
            Some(Interruption::Panic(_)) => panic!("a worker's panic did not reach the caller"),
            Some(Interruption::Limit(jobs)) => {
                assert_eq!(control.limit(), Some(Limit::Expansions));
                assert!(done.len() as u64 <= jobs, "the limit was overrun");
            }
        }
        record.traffic.iter().map(|traffic| traffic.refusals).sum()
    }

    fn worker(&self, me: usize, workers: usize) -> ScriptedWorker<'_> {
        let first = self.caused_by(None).filter(|&(_, worker)| worker == me);
        ScriptedWorker {
            me,
            scripted: self,
            waiting: first.map(|(job, _)| job).collect(),
            done: Vec::new(),
            outboxes: Outboxes::new(workers, 1),
        }
    }

    /// The jobs with this cause, each with its worker.
    fn caused_by(&self, cause: Option<usize>) -> impl Iterator<Item = (usize, usize)> {
        let jobs = self.jobs.iter().enumerate();
        jobs.filter_map(move |(job, &(worker, its))| (its == cause).then_some((job, worker)))
    }
}
