//! The shipped driver, with workers that do a fixed tree of jobs in place of a search.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use crate::comm::{Batch, Comm};
use crate::cost::{Cost, INFINITY};
use crate::sync::Pool;
use crate::team::control::{Limit, Terms};
use crate::team::{Control, Outboxes, Post, Slice, Team, Worker, enrol};
use crate::termination::Termination;

/// For each job, the worker that does it and the earlier job that causes it, if any. A job for
/// another worker travels in a batch of its own. A job's index is its key in the window.
pub type Jobs = [(usize, Option<usize>)];

/// What goes wrong in a relay.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mishap {
    /// This job panics.
    Panic(usize),
    /// Only so many jobs may be done.
    Limit(u64),
}

/// One run of a team.
#[derive(Clone, Debug)]
pub struct Relay {
    /// The back-end.
    pub comm: Comm,
    /// The termination scheme.
    pub termination: Termination,
    /// The work.
    pub jobs: Vec<(usize, Option<usize>)>,
    /// Whether workers that are ahead wait for the others.
    pub window: bool,
    /// What ends the run early.
    pub mishap: Option<Mishap>,
}

/// The payload of a [`Mishap::Panic`].
struct Planned;

struct Runner<'a> {
    me: usize,
    relay: &'a Relay,
    waiting: Vec<usize>,
    done: Vec<usize>,
    outboxes: Outboxes<usize>,
}

impl Runner<'_> {
    fn perform(&mut self, job: usize) {
        if self.relay.mishap == Some(Mishap::Panic(job)) {
            // Unlike `panic!`, this does not call the panic hook.
            resume_unwind(Box::new(Planned));
        }
        self.done.push(job);
        for (next, worker) in self.relay.caused_by(Some(job)) {
            if worker == self.me {
                self.waiting.push(next);
            } else {
                self.outboxes.push(worker, next, next as Cost);
            }
        }
    }
}

impl Worker for Runner<'_> {
    fn receive(&mut self, mut batch: Batch) {
        self.waiting.append(batch.buffer());
    }

    fn work(&mut self, budget: usize, post: &mut Post) -> Slice {
        let steps = budget.min(self.waiting.len());
        for _ in 0..steps {
            self.waiting.sort_unstable();
            let job = self.waiting.remove(0);
            self.perform(job);
        }
        self.outboxes.flush(post);
        Slice {
            steps,
            floor: (self.waiting.iter().min()).map_or(INFINITY, |&job| job as Cost),
            waiting: self.waiting.len(),
        }
    }
}

impl Relay {
    /// A run to the end, with no window.
    pub fn new(comm: Comm, termination: Termination, jobs: &Jobs) -> Self {
        Self {
            comm,
            termination,
            jobs: jobs.to_vec(),
            window: false,
            mishap: None,
        }
    }

    /// Runs the team, and checks that each job was done once, or that the mishap was reported.
    /// Returns how many sends found the back-end full.
    pub fn check(&self) -> u64 {
        let workers = self.jobs.iter().map(|job| job.0 + 1).max().unwrap_or(1);
        let mut runners = Vec::from_iter((0..workers).map(|me| self.runner(me, workers)));
        let team = Team {
            comm: self.comm,
            termination: self.termination,
            longest_slice: 1,
            squads: Vec::from_iter(self.window.then_some(workers)),
        };
        let max_steps = match self.mishap {
            Some(Mishap::Limit(jobs)) => Some(jobs),
            _ => None,
        };
        let control = Control::new(Terms {
            max_steps,
            ..Terms::default()
        });
        let mut pool = Pool::default();
        let run = AssertUnwindSafe(|| team.run(&mut pool, &control, enrol(&mut runners)));
        let record = match catch_unwind(run) {
            Ok(record) => record.expect("the team did not start"),
            Err(panic) if panic.is::<Planned>() => return 0,
            Err(panic) => resume_unwind(panic),
        };
        if let Err(lost) = record.check_delivery(self.comm) {
            panic!("{lost}");
        }
        let mut done = Vec::from_iter(runners.iter().flat_map(|runner| &runner.done).copied());
        done.sort_unstable();
        match self.mishap {
            None => assert!(
                done.iter().copied().eq(0..self.jobs.len()),
                "work was lost or repeated: of {} jobs, the team did {done:?}",
                self.jobs.len()
            ),
            Some(Mishap::Panic(_)) => panic!("a worker's panic did not reach the caller"),
            Some(Mishap::Limit(jobs)) => {
                assert_eq!(control.limit(), Some(Limit::Expansions));
                assert!(done.len() as u64 <= jobs, "the limit was overrun");
            }
        }
        record.traffic.iter().map(|traffic| traffic.refusals).sum()
    }

    fn runner(&self, me: usize, workers: usize) -> Runner<'_> {
        let first = self.caused_by(None).filter(|&(_, worker)| worker == me);
        Runner {
            me,
            relay: self,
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
