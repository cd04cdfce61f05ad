//! The worker of `hda`, where the incumbent is not in shared memory.

use super::hda::Hda;
use crate::comm::Batch;
use crate::cost::{Cost, INFINITY};
use crate::space::problem::Problem;
use crate::store::table::Table;
use crate::team::{Hermit, Post, Slice, Worker};

/// It prunes only against the goals that it has found itself or been told of.
pub(super) struct Apart<'a, P: Problem, T> {
    pub(super) hda: Hda<'a, P, T>,
    bound: Cost,
    /// How many of the states that it queued came by mail.
    pub(super) adopted: u64,
}

impl<'a, P: Problem, T> Apart<'a, P, T> {
    pub(super) fn new(hda: Hda<'a, P, T>) -> Self {
        Self {
            hda,
            bound: INFINITY,
            adopted: 0,
        }
    }
}

impl<P: Problem, T: Table<P::State, P::Link>> Worker for Apart<'_, P, T> {
    fn receive(&mut self, batch: Batch) {
        let before = self.hda.frontier.scribe.account.stats.queued;
        self.hda.receive(batch);
        self.adopted += self.hda.frontier.scribe.account.stats.queued - before;
    }

    fn work(&mut self, budget: usize, post: &mut Post) -> Slice {
        let steps = self.hda.advance(budget, &mut self.bound, post);
        self.hda.frontier.slice(steps, self.bound)
    }

    fn bytes(&self) -> usize {
        self.hda.bytes()
    }
}

impl<P: Problem, T: Table<P::State, P::Link>> Hermit for Apart<'_, P, T> {
    fn bound(&self) -> Cost {
        self.bound
    }

    fn learn(&mut self, bound: Cost) {
        self.bound = self.bound.min(bound);
    }
}
