//! The shipped driver of a rank, with a worker that does a fixed tree of jobs in place of a search.

use super::wire::Codec;
use super::{Census, Manner, Network, Rank};
use crate::comm::Batch;
use crate::contract::relay::Jobs;
use crate::cost::{Cost, INFINITY};
use crate::team::control::Terms;
use crate::team::{Control, Hermit, Post, Slice, Worker};

/// One run of several ranks.
#[derive(Clone, Copy, Debug)]
pub struct Rehearsal {
    /// The work.
    pub jobs: &'static Jobs,
    /// Whether ranks that are ahead wait for the others.
    pub window: bool,
    /// So many consecutive jobs share a key.
    pub layer: usize,
    /// How many jobs all ranks together may do.
    pub limit: Option<u64>,
}

impl Rehearsal {
    /// Plays one rank's part, and returns the jobs that it did.
    pub fn play(
        self,
        network: &mut dyn Network,
        is_over: impl FnMut(&Census) -> bool,
    ) -> Vec<usize> {
        let me = network.rank();
        let firsts = (0..self.jobs.len()).filter(|&job| self.jobs[job] == (me, None));
        let mut actor = Actor {
            me,
            jobs: self.jobs,
            layer: self.layer,
            waiting: firsts.collect(),
            done: Vec::new(),
        };
        let control = Control::new(Terms {
            max_steps: self.limit,
            ..Terms::default()
        });
        let manner = Manner {
            codec: Codec::of::<u64>(),
            longest_slice: 1,
            window: self.window,
            steps_per_wave: if self.window { 1 } else { usize::MAX },
        };
        Rank::new(network, &mut actor, &control, manner).run(is_over);
        actor.done
    }
}

struct Actor {
    me: usize,
    jobs: &'static Jobs,
    layer: usize,
    waiting: Vec<usize>,
    done: Vec<usize>,
}

impl Hermit for Actor {}

impl Worker for Actor {
    fn receive(&mut self, mut batch: Batch) {
        (self.waiting).extend(batch.buffer::<u64>().drain(..).map(|job| job as usize));
    }

    fn work(&mut self, budget: usize, post: &mut Post) -> Slice {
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
                let mut batch = Batch::new(vec![next as u64]);
                batch.set_floor(key(next));
                post.push((owner, batch));
            }
        }
        Slice {
            steps: usize::from(job.is_some()),
            floor: (self.waiting.iter().min()).map_or(INFINITY, |&job| key(job)),
            waiting: self.waiting.len(),
        }
    }
}
