//! Decentralised parallel A* with random sending (Karp and Zhang; Kumar, Ramesh and Rao).
//!
//! Each worker has its own list and table, and sends every successor to a random worker. No state
//! has an owner, so each worker may expand it once: the price of balance without a partition.

use std::io;

use super::frontier::Frontier;
use super::path;
use super::quest::{MemoryOf, Quest, Report};
use super::scribe::{Scribe, Successor};
use crate::comm::Batch;
use crate::cost::Cost;
use crate::mix;
use crate::space::problem::Problem;
use crate::store::hashed::{Hashed, Key};
use crate::store::open::Open;
use crate::store::table::{Label, Table, Visit};
use crate::sync::Pool;
use crate::team::{self, Outboxes, Post, Record, Slice, Worker};

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    let plan = quest.plan;
    let mut tables = Vec::from_iter((0..plan.threads).map(|_| Hashed::default()));
    let lists = memory.lists.emptied(plan.threads, plan.buckets());
    let peers = Peer::team(quest, &mut tables, lists);
    let mut workers = Vec::from_iter(peers.into_iter().map(|peer| Scatterer {
        random: mix::keyed(plan.seed, peer.me as u64),
        peer,
    }));
    let record = (plan.team()).run(pool, quest.control, team::enrol(&mut workers))?;
    let peers = workers.into_iter().map(|worker| worker.peer);
    Ok(report(quest, peers.collect(), record))
}

struct Scatterer<'a, P: Problem> {
    peer: Peer<'a, P>,
    random: u64,
}

impl<P: Problem> Worker for Scatterer<'_, P> {
    fn receive(&mut self, batch: Batch) {
        self.peer.receive(batch);
    }

    fn work(&mut self, budget: usize, post: &mut Post) -> Slice {
        let Peer {
            me,
            frontier,
            outboxes,
        } = &mut self.peer;
        let quest = frontier.scribe.quest;
        let mut bound = quest.bound();
        let steps = frontier.advance(budget, &mut bound, |frontier, successors, floor| {
            for Successor { g, state, link } in successors.drain(..) {
                self.random = mix::mix(self.random);
                let to = mix::below(self.random, quest.plan.threads as u64) as usize;
                if to == *me {
                    frontier.relax(state, g, link);
                } else {
                    let link = (link, *me as u32);
                    outboxes.push(to, Note { state, g, link }, floor);
                }
            }
        });
        outboxes.flush(post);
        frontier.slice(steps, bound)
    }

    fn bytes(&self) -> usize {
        self.peer.frontier.bytes()
    }
}

/// A link, and the worker in whose table the parent is.
type Trail<L> = (L, u32);

/// A state on its way to another worker.
pub(super) type Note<S, L> = Successor<S, Trail<L>>;

/// A private table whose links also name the table that holds the parent.
pub(super) struct Signed<'t, S, L> {
    pub(super) rows: &'t mut Hashed<S, Trail<L>>,
    /// Whose table holds the parents of the states that come next.
    holder: u32,
}

impl<S: Key, L: Key> Table<S, L> for Signed<'_, S, L> {
    fn improve(&mut self, state: &S, g: Cost, link: L, h: impl FnOnce() -> Cost) -> Option<Cost> {
        self.rows.improve(state, g, (link, self.holder), h)
    }

    fn close(&mut self, state: &S, g: Cost) -> Visit {
        self.rows.close(state, g)
    }

    fn label(&self, state: &S) -> Option<Label<L>> {
        let Label { g, link, closed } = self.rows.label(state)?;
        let (link, _) = link;
        Some(Label { g, link, closed })
    }

    fn bytes(&self) -> usize {
        self.rows.bytes()
    }
}

/// What a worker of either decentralised engine has.
pub(super) struct Peer<'a, P: Problem> {
    pub(super) me: usize,
    pub(super) frontier: Frontier<'a, P, Signed<'a, P::State, P::Link>>,
    pub(super) outboxes: Outboxes<Note<P::State, P::Link>>,
}

impl<'a, P: Problem> Peer<'a, P> {
    /// One for each table and list. The first has the starts.
    pub(super) fn team(
        quest: &'a Quest<'a, P>,
        tables: &'a mut [Hashed<P::State, Trail<P::Link>>],
        lists: &'a mut [Open<P::State>],
    ) -> Vec<Self> {
        let plan = quest.plan;
        Vec::from_iter((0..).zip(tables).zip(lists).map(|((holder, rows), open)| {
            let scribe = Scribe::forward(quest, Signed { rows, holder });
            Self {
                me: holder as usize,
                frontier: Frontier::new(scribe, open).start(|_| holder == 0),
                outboxes: Outboxes::new(plan.threads, plan.batch_size),
            }
        }))
    }

    pub(super) fn adopt(&mut self, note: Note<P::State, P::Link>) {
        let (link, holder) = note.link;
        self.frontier.scribe.table.holder = holder;
        self.frontier.relax(note.state, note.g, link);
        self.frontier.scribe.table.holder = self.me as u32;
    }

    fn receive(&mut self, mut batch: Batch) {
        batch.buffer().drain(..).for_each(|note| self.adopt(note));
        self.outboxes.recycle(batch);
    }
}

/// Follows the incumbent's trail from table to table.
pub(super) fn report<P: Problem>(
    quest: &Quest<P>,
    mut peers: Vec<Peer<P>>,
    record: Record,
) -> Report<P::State> {
    let mut holder = None;
    let walk = path::to_incumbent(quest, |state| {
        let label_in = |peer: &Peer<P>| peer.frontier.scribe.table.rows.label(state);
        let Label { g, link, closed } = match holder {
            Some(holder) => label_in(&peers[holder]),
            None => peers.iter().filter_map(label_in).min_by_key(|it| it.g),
        }?;
        holder = Some(link.1 as usize);
        let (link, _) = link;
        Some(Label { g, link, closed })
    });
    let floors = Vec::from_iter(peers.iter_mut().map(|peer| peer.frontier.floor()));
    let accounts = (peers.iter_mut()).map(|peer| peer.frontier.scribe.take_account());
    Report::new(path::without_loops(walk), floors, accounts, record)
}
