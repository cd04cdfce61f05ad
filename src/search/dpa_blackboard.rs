//! Decentralised parallel A* with a blackboard (Kumar, Ramesh and Rao, "Parallel Best-First Search
//! of State-Space Graphs").
//!
//! Workers keep their own successors. After each slice a worker compares its best key with the
//! blackboard's: if its own is much better it gives some good states, and if much worse it takes
//! some. It goes idle only when it has seen nothing on the blackboard worth taking. An idle worker
//! no longer looks there, so states for it go over the back-end.

use std::io;

use super::dpa::{self, Note, Peer};
use super::lobby::Lobby;
use super::quest::{MemoryOf, Quest, Report};
use crate::comm::Batch;
use crate::cost::{Cost, INFINITY};
use crate::space::problem::Problem;
use crate::store::hashed::Hashed;
use crate::store::open::{Entry, Keyed, Open};
use crate::store::table::Table;
use crate::sync::{Mutex, Pool};
use crate::team::{self, Post, Slice, Worker};

type NoteOf<P> = Note<<P as Problem>::State, <P as Problem>::Link>;

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    let plan = quest.plan;
    let mut tables = Vec::from_iter((0..plan.threads).map(|_| Hashed::default()));
    let lists = memory.lists.emptied(plan.threads, plan.buckets());
    let (blackboard, lobby) = (Mutex::new(Open::default()), Lobby::default());
    let cost_of = |arcs| (plan.scale.encoding).times(plan.scale.typical_arc, arcs);
    let peers = Peer::team(quest, &mut tables, lists);
    let mut workers = Vec::from_iter(peers.into_iter().map(|peer| Trader {
        peer,
        blackboard: &blackboard,
        lobby: &lobby,
        give_threshold: cost_of(plan.give_threshold),
        take_threshold: cost_of(plan.take_threshold),
    }));
    let record = (plan.team()).run(pool, quest.control, team::enrol(&mut workers))?;
    let peers = workers.into_iter().map(|worker| worker.peer);
    let mut report = dpa::report(quest, peers.collect(), record);
    report.floor = report.floor.min(blackboard.lock().floor());
    Ok(report)
}

struct Trader<'a, P: Problem> {
    peer: Peer<'a, P>,
    blackboard: &'a Mutex<Open<NoteOf<P>>>,
    lobby: &'a Lobby,
    give_threshold: Cost,
    take_threshold: Cost,
}

impl<P: Problem> Trader<'_, P> {
    fn batch_size(&self) -> usize {
        self.peer.frontier.scribe.quest.plan.batch_size
    }

    /// Removes up to a batch of its best states, but never more than half of all.
    fn spare(&mut self, bound: Cost) -> Vec<Keyed<NoteOf<P>>> {
        let count = self.batch_size().min(self.peer.frontier.open.len() / 2);
        let frontier = &mut self.peer.frontier;
        let spared = std::iter::from_fn(|| frontier.open.pop_below(bound)).take(count);
        Vec::from_iter(spared.filter_map(|Keyed { key, entry }| {
            let Entry { g, state } = entry;
            let label = frontier.scribe.table.rows.label(&state);
            let link = label.filter(|label| label.g == g)?.link;
            let state = Note { state, g, link };
            let entry = Entry { g, state };
            Some(Keyed { key, entry })
        }))
    }

    fn adopt(&mut self, Keyed { key, entry }: Keyed<NoteOf<P>>) {
        let Entry { g, state: note } = entry;
        let frontier = &mut self.peer.frontier;
        // It may be one that this worker gave away, labelled but never expanded.
        if (frontier.scribe.table.label(&note.state)).is_some_and(|label| label.g == g) {
            let state = note.state;
            let entry = Entry { g, state };
            frontier.open.push(Keyed { key, entry });
        } else {
            self.peer.adopt(note);
        }
    }

    /// Gives or takes. A worker that comes away with no work has left none on the blackboard.
    fn trade(&mut self, bound: Cost, may_give: bool) {
        let encoding = self.peer.frontier.scribe.quest.plan.scale.encoding;
        loop {
            let mine = self.peer.frontier.slice(0, bound).floor;
            let mut blackboard = self.blackboard.lock();
            let theirs = blackboard.floor();
            if may_give && encoding.add(mine, self.give_threshold) < theirs {
                let spared = self.spare(bound);
                spared.into_iter().for_each(|note| blackboard.push(note));
                if self.peer.frontier.floor() < bound {
                    return;
                }
            } else if mine != INFINITY && mine <= encoding.add(theirs, self.take_threshold) {
                return;
            }
            let notes = std::iter::from_fn(|| blackboard.pop_below(bound));
            let notes = Vec::from_iter(notes.take(self.batch_size()));
            drop(blackboard);
            let was_empty = notes.is_empty();
            notes.into_iter().for_each(|note| self.adopt(note));
            if was_empty || self.peer.frontier.floor() < bound {
                return;
            }
        }
    }
}

impl<P: Problem> Worker for Trader<'_, P> {
    fn receive(&mut self, mut batch: Batch) {
        batch.buffer().drain(..).for_each(|note| self.adopt(note));
    }

    fn work(&mut self, budget: usize, post: &mut Post) -> Slice {
        let mut bound = self.peer.frontier.scribe.quest.bound();
        let steps = self.peer.frontier.advance_alone(budget, &mut bound);
        // Giving only after an expansion keeps states from going round for ever.
        let may_give = steps > 0 && self.peer.frontier.scribe.quest.plan.threads > 1;
        if may_give && self.peer.frontier.open.len() > 1 {
            for idle in self.lobby.call(1) {
                let notes = self.spare(bound);
                let floor = notes.iter().map(|note| note.key).min();
                let mut batch = Batch::new(notes);
                batch.set_floor(floor.unwrap_or(INFINITY));
                post.push((idle, batch));
            }
        }
        self.trade(bound, may_give);
        let slice = self.peer.frontier.slice(steps, bound);
        if slice.is_idle() {
            self.lobby.enter(self.peer.me);
        }
        slice
    }

    fn bytes(&self) -> usize {
        let threads = self.peer.frontier.scribe.quest.plan.threads;
        self.peer.frontier.bytes() + self.blackboard.lock().bytes() / threads
    }
}
