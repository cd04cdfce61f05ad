//! Two-sided search with averaged potentials (Ikeda and others; Goldberg and Harrelson). Each side
//! is a squad of [`Hda`] workers.
//!
//! A state's forward and backward keys add up to the cost of the best path through it. So if each
//! side expands all keys below its *limit*, and the two limits add up to the incumbent, then every
//! state of a cheaper path would be expanded by one side or the other, and the sides would have met
//! on it. That needs no exact order, and no side waits for the other's progress. They do share a
//! mutex, which a worker holds briefly to lower the limits.
//!
//! A side that has expanded all that it can reach has settled the query alone, and ends the other.
//! Its workers learn of that by a credit count of their own, which the team's termination scheme
//! does not see.

use std::io;

use super::hda::Hda;
use super::meeting::{self, Alternating, Footprint, Watched};
use super::quest::{MemoryOf, Quest, Report};
use super::scribe::Scribe;
use crate::comm::Batch;
use crate::cost::{Cost, Encoding, INFINITY};
use crate::space::problem::{Heading, Problem};
use crate::store::table::{Store, Writers};
use crate::sync::atomic::{AtomicU64, Ordering};
use crate::sync::{CachePadded, Mutex, Pool};
use crate::team::{self, Post, Slice, Worker};
use crate::termination::{Detector, Termination, Verdict};

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    let (plan, layout) = (quest.plan, quest.forward.problem.layout());
    let (split, count) = (plan.squads()[0], plan.squads().iter().sum());
    let squads = [0..split, split..count];
    let [forward, backward] = &mut memory.stores;
    let footprints = Footprint::pair(layout);
    let tables = [
        forward.shared(layout, squads[0].len(), Writers::ItsOwner),
        backward.shared(layout, squads[1].len(), Writers::ItsOwner),
    ];
    let limits = Limits::new(plan.scale.encoding);
    let detectors = (squads.iter()).flat_map(|squad| Termination::CREDIT.enlist(squad.len()));
    let lists = memory.lists.emptied(count, plan.buckets());
    let mut workers = Vec::from_iter((0..).zip(lists).zip(detectors).map(
        |((me, open), detector)| {
            let side = usize::from(me >= split);
            let heading = [Heading::Forward, Heading::Backward][side];
            let table = Watched::new(heading, &tables, &footprints);
            let scribe = Scribe::averaged(quest, heading, table);
            Flank {
                hda: Hda::new(scribe, open, me, squads[side].clone()),
                side,
                limits: &limits,
                detector,
            }
        },
    ));
    let record = match workers.as_mut_array() {
        Some(sides) if plan.threads == 1 => {
            team::run_alone(quest.control, &mut Alternating::new(sides))?
        }
        _ => (plan.team()).run(pool, quest.control, team::enrol(&mut workers))?,
    };

    let mut floors = [0, 1].map(|side| limits.of(side).min(record.undelivered));
    for Flank { hda, side, .. } in &mut workers {
        hda.frontier.scribe.table.meet(quest, &mut quest.bound());
        floors[*side] = floors[*side].min(hda.frontier.floor());
    }
    let path = meeting::path_through(quest, &tables);
    let accounts = (workers.iter_mut()).map(|it| it.hda.frontier.scribe.take_account());
    Ok(Report {
        floor: plan.scale.encoding.add(floors[0], floors[1]),
        ..Report::new(path, [], accounts, record)
    })
}

/// Each side's limit. They only fall, so a stale one costs only work and no idle worker need wake;
/// that is why all accesses are `Relaxed`. Their sum never falls below the incumbent.
struct Limits {
    encoding: Encoding,
    /// Written under `lock`.
    limits: CachePadded<[AtomicU64; 2]>,
    lock: Mutex<()>,
    /// Roughly how far each side has come. It only helps to share the remaining work evenly.
    floors: [CachePadded<AtomicU64>; 2],
}

impl Limits {
    fn new(encoding: Encoding) -> Self {
        Self {
            encoding,
            limits: CachePadded::new([INFINITY; 2].map(AtomicU64::new)),
            lock: Mutex::new(()),
            floors: [0; 2].map(AtomicU64::new).map(CachePadded::new),
        }
    }

    fn of(&self, side: usize) -> Cost {
        self.limits[side].load(Ordering::Relaxed)
    }

    /// A side's limit, after both have been lowered to add up to `incumbent`.
    fn under(&self, incumbent: Cost, side: usize) -> Cost {
        let encoding = self.encoding;
        let are_loose = || encoding.add(self.of(0), self.of(1)) > incumbent;
        if incumbent != INFINITY && are_loose() {
            let _lock = self.lock.lock();
            if are_loose() {
                let [forward, backward] = [0, 1].map(|it| self.floors[it].load(Ordering::Relaxed));
                let twice = encoding.remainder(encoding.add(incumbent, forward), backward);
                let even = encoding.times(twice, 0.5);
                let least = encoding.remainder(incumbent, self.of(1));
                let forward = even.max(least).min(self.of(0)).min(incumbent);
                let backward = encoding.remainder(incumbent, forward).min(self.of(1));
                self.limits[0].store(forward, Ordering::Relaxed);
                self.limits[1].store(backward, Ordering::Relaxed);
            }
        }
        self.of(side)
    }

    /// A side has expanded all that it can reach. If it had no limit, the other is not needed.
    fn exhausted(&self, side: usize) {
        let _lock = self.lock.lock();
        if self.of(side) == INFINITY {
            self.limits[1 - side].store(0, Ordering::Relaxed);
        }
    }
}

/// One worker of one side.
struct Flank<'a, 's, P: Problem> {
    hda: Hda<'a, P, Watched<'s, P>>,
    side: usize,
    limits: &'a Limits,
    /// Among the workers of this side, where a worker is idle only if its open list is empty.
    detector: Box<dyn Detector>,
}

impl<P: Problem> Worker for Flank<'_, '_, P> {
    fn receive(&mut self, batch: Batch) {
        self.detector.received();
        self.hda.receive(batch);
    }

    fn work(&mut self, budget: usize, post: &mut Post) -> Slice {
        let quest = self.hda.frontier.scribe.quest;
        let mut incumbent = quest.bound();
        let mut limit = self.limits.under(incumbent, self.side);
        let steps = self.hda.advance(budget, &mut limit, post);
        post.iter().for_each(|&(to, _)| self.detector.sending(to));
        let frontier = &mut self.hda.frontier;
        frontier.scribe.table.meet(quest, &mut incumbent);
        let floor = frontier.floor();
        if floor != INFINITY {
            self.limits.floors[self.side].store(floor, Ordering::Relaxed);
        } else if self.detector.idle() == Verdict::Finished {
            self.limits.exhausted(self.side);
        }
        let limit = self.limits.under(incumbent, self.side);
        self.hda.frontier.slice(steps, limit)
    }

    fn bytes(&self) -> usize {
        self.hda.bytes()
    }
}
