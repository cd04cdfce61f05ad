//! A worker's private open list, with the scribe that fills it.

use std::collections::VecDeque;

use super::scribe::{Scribe, Turn};
use crate::cost::Cost;
use crate::space::problem::Problem;
use crate::store::open::{Keyed, Open};
use crate::store::table::Table;
use crate::team::Slice;

/// How far down the current bucket the memory is asked for.
const PREFETCH_DISTANCE: usize = 3;

pub(super) struct Frontier<'a, P: Problem, T> {
    pub(super) scribe: Scribe<'a, P, T>,
    pub(super) open: &'a mut Open<P::State>,
    /// Entries of one key on their way from `open` to their expansion: see [`Problem::PIPELINE`].
    pipeline: VecDeque<Keyed<P::State>>,
}

impl<'a, P: Problem, T: Table<P::State, P::Link>> Frontier<'a, P, T> {
    pub(super) fn new(scribe: Scribe<'a, P, T>, open: &'a mut Open<P::State>) -> Self {
        Self {
            scribe,
            open,
            pipeline: VecDeque::with_capacity(P::PIPELINE),
        }
    }

    /// Opens the starts that `is_mine` accepts.
    pub(super) fn start(mut self, is_mine: impl Fn(&P::State) -> bool) -> Self {
        for keyed in self.scribe.start(is_mine) {
            self.open.push(keyed);
        }
        self
    }

    #[inline(always)]
    pub(super) fn relax(&mut self, state: P::State, g: Cost, link: P::Link) {
        if let Some(keyed) = self.scribe.relax(state, g, link) {
            self.open.push(keyed);
        }
    }

    /// Takes an entry at the floor, if that is below `bound`.
    #[inline(always)]
    pub(super) fn pop(&mut self, bound: Cost) -> Option<Keyed<P::State>> {
        let (problem, table) = (self.scribe.guide.problem, &self.scribe.table);
        if P::PIPELINE == 0 {
            let keyed = self.open.pop_below(bound)?;
            if let Some(upcoming) = self.open.upcoming(PREFETCH_DISTANCE) {
                problem.prefetch(&upcoming.state, table);
            }
            return Some(keyed);
        }
        while self.pipeline.len() < P::PIPELINE {
            let above = self.pipeline.back().map_or(bound, |last| last.key + 1);
            let Some(keyed) = self.open.pop_below(above.min(bound)) else {
                break;
            };
            table.prefetch(&keyed.entry.state);
            self.pipeline.push_back(keyed);
        }
        self.pipeline.pop_front()
    }

    /// Takes up to `budget` turns below `bound`, calls `expand` for those that are no goal, and
    /// returns how many it took.
    #[inline(always)]
    pub(super) fn advance(
        &mut self,
        budget: usize,
        bound: &mut Cost,
        mut expand: impl FnMut(&mut Self, Keyed<P::State>),
    ) -> usize {
        let mut steps = 0;
        while steps < budget
            && let Some(keyed) = self.pop(*bound)
        {
            match self.scribe.admit(&keyed, bound) {
                Turn::Skip => {}
                Turn::Goal => return steps + 1,
                Turn::Expand => {
                    expand(self, keyed);
                    steps += 1;
                }
            }
        }
        steps
    }

    /// `advance`, keeping all successors.
    pub(super) fn advance_alone(&mut self, budget: usize, bound: &mut Cost) -> usize {
        self.advance(budget, bound, |frontier, keyed| {
            let open = &mut *frontier.open;
            (frontier.scribe).expand(&keyed.entry, |successor| open.push(successor));
        })
    }

    pub(super) fn floor(&mut self) -> Cost {
        let keys = self.pipeline.iter().map(|keyed| keyed.key);
        keys.fold(self.open.floor(), Cost::min)
    }

    /// Where it stands after so many steps. What cannot beat `bound` is no work.
    pub(super) fn slice(&mut self, steps: usize, bound: Cost) -> Slice {
        Slice::below(bound, steps, self.floor(), self.open.len())
    }

    pub(super) fn bytes(&self) -> usize {
        self.scribe.table.bytes() + self.open.bytes()
    }
}
