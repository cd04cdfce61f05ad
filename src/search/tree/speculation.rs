//! Threads that ask for the successors of nodes before their turn.
//!
//! In a *round*, the threads share the tree for reading, and draw *tasks*, runs of nodes, from a
//! counter. Each drops the successors that the tree has no use for, and estimates the others. Then
//! the caller's thread merges the results in the group's order.
//!
//! If expansions are dear, a group may be too small to occupy the threads. A round then also takes
//! nodes from the top of the open list, and their results are kept until their turn comes.

use std::hash::Hash;

use rustc_hash::FxHashMap;

use super::expansions::{ArenaOf, Expansions};
use super::schedule::RoundSize;
use super::{CHUNK, CLOSED, Halt, SearchRules, SearchTree};
use crate::SearchError;
use crate::store::arena::NodeIndex;
use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::sync::{CachePadded, MODEL, ThreadPool, reached};

/// Each thread should get so many tasks in a round, so that none waits long for the last.
const TASKS_PER_THREAD: usize = if MODEL { 1 } else { 4 };
/// With fewer dear nodes than this for each thread, waiting for the last is too much of a round.
const SMALL_GROUP: usize = if MODEL { 1 } else { 8 };
const LARGEST_TASK: usize = 2 * CHUNK;
/// No round looks further into the open list than this many times the ample number of nodes.
const LOOKAHEAD: usize = 4;

type ExpansionsOf<R> =
    Expansions<<R as SearchRules>::State, <R as SearchRules>::Cost, <R as SearchRules>::Arc>;

/// What one thread keeps between rounds.
#[repr(align(128))]
struct Speculator<R: SearchRules> {
    rules: R,
    generated: ExpansionsOf<R>,
    /// The numbers of the tasks that it did in this round. Their results are in the same order.
    tasks: Vec<usize>,
    results: Vec<ExpansionsOf<R>>,
    /// How many of them have been taken.
    taken: usize,
}

impl<R: SearchRules> Speculator<R> {
    fn work(&mut self, arena: &ArenaOf<R>, nodes: &[NodeIndex], size: usize, next: &AtomicUsize) {
        self.tasks.clear();
        self.taken = 0;
        loop {
            // Relaxed: the counter only deals out numbers. The pool orders the rounds.
            let task = next.fetch_add(1, Ordering::Relaxed);
            let Some(nodes) = nodes.chunks(size).nth(task) else {
                return;
            };
            if self.results.len() == self.tasks.len() {
                self.results.push(Expansions::default());
            }
            let kept = &mut self.results[self.tasks.len()];
            self.tasks.push(task);
            kept.clear();
            // An error only shortens the result. It may lie at a node whose turn never comes, and
            // otherwise the caller's thread meets it again.
            let _ = self.generated.generate(arena, nodes, None, &mut self.rules);
            let _ = self.generated.filter_into(kept, arena, &mut self.rules);
        }
    }
}

/// The result for a single node whose turn has not come.
struct Ready<R: SearchRules> {
    /// It holds only while the node has this g.
    g: R::Cost,
    thread: usize,
    result: ExpansionsOf<R>,
}

/// Makes rounds for one search.
pub(super) struct Speculation<R: SearchRules> {
    speculators: Vec<Speculator<R>>,
    /// The nodes of the round.
    nodes: Vec<NodeIndex>,
    ready: FxHashMap<NodeIndex, Ready<R>>,
    /// How many ready results were used since the last round.
    used: usize,
    /// For each thread, the expansions that were merged from its results.
    pub(super) shares: Vec<u64>,
}

impl<S, G, A, R> Speculation<R>
where
    S: Eq + Hash + Send + Sync,
    G: super::PathCost + Send + Sync,
    A: Send + Sync,
    R: SearchRules<State = S, Cost = G, Arc = A> + Clone + Send,
{
    /// Expands up to `most` nodes of the tree, in rounds where they pay.
    pub(super) fn run(
        &mut self,
        tree: &mut SearchTree<S, G, A>,
        most: u64,
        size: RoundSize,
        pool: &mut ThreadPool,
        rules: &mut R,
    ) -> Result<Halt, R::Error> {
        let end = tree.expanded + most;
        loop {
            if let Some(halt) = tree.refill_group() {
                return Ok(halt);
            } else if tree.expanded == end {
                return Ok(Halt::Paused);
            }
            let mut count = (tree.waiting().len() as u64).min(end - tree.expanded);
            let before = tree.next;
            let is_small = (count as usize) < size.threads * SMALL_GROUP;
            let goal = if size.looks_ahead && (is_small || self.is_ready(tree)) {
                count = 1;
                self.expand_ahead(tree, size, pool, rules)?
            } else if count as usize >= 2 * size.least_each {
                self.expand_group(tree, count as usize, size, pool, rules)?
            } else {
                None
            };
            if let Some(goal) = goal {
                return Ok(Halt::Goal(goal));
            } else if tree.next == before {
                // The group is too small, or its next node has an error, which this reports.
                match tree.run(count, rules)? {
                    Halt::Paused => {}
                    halt => return Ok(halt),
                }
            }
        }
    }

    /// A round for the next `count` nodes of the group.
    fn expand_group(
        &mut self,
        tree: &mut SearchTree<S, G, A>,
        count: usize,
        size: RoundSize,
        pool: &mut ThreadPool,
        rules: &mut R,
    ) -> Result<Option<NodeIndex>, R::Error> {
        reached!(GroupRound);
        self.nodes.clear();
        self.nodes.extend(&tree.waiting()[..count]);
        let threads = (count / size.least_each).min(size.threads);
        // The others wait for the last task, so a task is no longer than it must be to pay.
        let longest = size.least_each.min(LARGEST_TASK);
        let size = (count / (threads * TASKS_PER_THREAD)).clamp(1, longest);
        self.round(&tree.arena, size, threads, pool, rules)?;
        for task in 0..count.div_ceil(size) {
            let (thread, result) = self.take(task);
            for successor in &result.successors {
                tree.arena.prefetch_slot(successor.hash);
            }
            result.prefetch_matches(&tree.arena);
            let (is_short, before) = (result.counts.len() < size, tree.expanded);
            let goal = tree.merge(result, rules)?;
            self.shares[thread] += tree.expanded - before;
            if is_short {
                return Ok(goal);
            }
        }
        Ok(None)
    }

    /// Merges the group's next node, after a round for it and its likely followers if it has had none.
    fn expand_ahead(
        &mut self,
        tree: &mut SearchTree<S, G, A>,
        size: RoundSize,
        pool: &mut ThreadPool,
        rules: &mut R,
    ) -> Result<Option<NodeIndex>, R::Error> {
        if !self.is_ready(tree) {
            self.choose_nodes(tree, size);
            if self.nodes.len() < 2 {
                return Ok(None);
            }
            reached!(LookaheadRound);
            self.round(&tree.arena, 1, size.threads, pool, rules)?;
            for task in 0..self.nodes.len() {
                let (node, (thread, result)) = (self.nodes[task], self.take(task));
                let (g, result) = (tree.arena.nodes[node as usize].g, std::mem::take(result));
                self.ready.insert(node, Ready { g, thread, result });
            }
        }
        let Some(mut ready) = self.ready.remove(&tree.waiting()[0]) else {
            return Ok(None);
        };
        self.used += 1;
        self.shares[ready.thread] += ready.result.counts.len() as u64;
        tree.merge(&mut ready.result, rules)
    }

    fn choose_nodes(&mut self, tree: &SearchTree<S, G, A>, size: RoundSize) {
        // If new nodes keep going to the front, large rounds would use up the open list, and leave
        // those nodes to be expanded alone. So a round is as large as the last one proved useful.
        let wanted = (std::mem::take(&mut self.used) + 1).next_multiple_of(size.threads);
        let wanted = wanted.min(size.ample);
        let reach = (2 * wanted + self.ready.len()).min(LOOKAHEAD * size.ample);
        let mut soon = Vec::from_iter(tree.waiting().iter().copied().take(reach));
        tree.open.peek(reach - soon.len(), &mut soon);
        self.nodes.clear();
        for node in soon {
            let is_closed = tree.flags[node as usize] & CLOSED != 0;
            if !is_closed && !self.has_result(tree, node) && self.nodes.len() < wanted {
                self.nodes.push(node);
            }
        }
    }

    fn is_ready(&self, tree: &SearchTree<S, G, A>) -> bool {
        self.has_result(tree, tree.waiting()[0])
    }

    fn has_result(&self, tree: &SearchTree<S, G, A>, node: NodeIndex) -> bool {
        let result = self.ready.get(&node);
        result.is_some_and(|ready| ready.g == tree.arena.nodes[node as usize].g)
    }

    fn round(
        &mut self,
        arena: &ArenaOf<R>,
        size: usize,
        threads: usize,
        pool: &mut ThreadPool,
        rules: &R,
    ) -> Result<(), SearchError> {
        while self.speculators.len() < threads {
            self.shares.push(0);
            self.speculators.push(Speculator {
                rules: rules.clone(),
                generated: Expansions::default(),
                tasks: Vec::new(),
                results: Vec::new(),
                taken: 0,
            });
        }
        let (nodes, next) = (&self.nodes[..], &CachePadded::new(AtomicUsize::new(0)));
        let (working, resting) = (self.speculators).split_at_mut(threads.min(nodes.len()));
        resting.iter_mut().for_each(|it| it.tasks.clear());
        Ok(pool.run(working, |_, it| it.work(arena, nodes, size, next))?)
    }

    /// The result of a task, and the thread that did it. Tasks must be taken in order.
    fn take(&mut self, task: usize) -> (usize, &mut ExpansionsOf<R>) {
        let has_it = |it: &Speculator<R>| it.tasks.get(it.taken) == Some(&task);
        let thread = self.speculators.iter().position(has_it);
        let thread = thread.expect("some thread has drawn each task");
        let speculator = &mut self.speculators[thread];
        speculator.taken += 1;
        (thread, &mut speculator.results[speculator.taken - 1])
    }

    pub(super) fn new() -> Self {
        Self {
            speculators: Vec::new(),
            nodes: Vec::new(),
            ready: FxHashMap::default(),
            used: 0,
            shares: Vec::new(),
        }
    }
}
