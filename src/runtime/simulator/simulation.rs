//! One simulated run. A worker's *turn* does what the thread driver does in one pass of its loop.

use std::collections::BTreeSet;
use std::time::Duration;

use super::event_queue::{EventQueue, Time};
use super::{Costs, SimulationStats};
use crate::comm::Batch;
use crate::cost::{Cost, INFINITY};
use crate::mix;
use crate::runtime::control::Limit;
use crate::runtime::window::LeadHistory;
use crate::runtime::{DistributedWorker, Outgoing, RunControl, RunRecord, Team, Traffic, slices};
use crate::sync::Instant;

/// A slice's time varies at random by up to this share. Otherwise workers would move in lockstep.
const JITTER: f64 = 0.1;

enum Event {
    /// A worker is free to empty its inbox and work a slice.
    Turn(usize),
    Batch(usize, Batch),
    /// The other workers learn a worker's lowest f.
    MinF(usize, Cost),
    /// All workers learn the cost of a new incumbent.
    Bound(Cost),
}

#[derive(Clone, Copy, PartialEq)]
enum WorkerStatus {
    /// The worker has a turn in the event queue.
    Awake,
    Idle,
    /// The window holds the worker until every other worker's lowest f has reached this value.
    Held(Cost),
}

struct VirtualWorker<'w> {
    worker: &'w mut dyn DistributedWorker,
    status: WorkerStatus,
    has_work: bool,
    inbox: Vec<Batch>,
    lead: LeadHistory,
    /// The worker's lowest f, as the others know it.
    min_f: Cost,
    budget: usize,
    bytes: usize,
    traffic: Traffic,
}

pub(super) struct Simulation<'a, 'w> {
    costs: Costs,
    seed: u64,
    control: &'a RunControl,
    has_window: bool,
    usual_slice: usize,
    workers: Vec<VirtualWorker<'w>>,
    events: EventQueue<Event>,
    /// Pairs of an f and a worker: here each worker's `min_f`, and in `held` the f that each held
    /// worker waits for.
    by_min_f: BTreeSet<(Cost, usize)>,
    held: BTreeSet<(Cost, usize)>,
    bound: Cost,
    outgoing: Outgoing,
    turns: u64,
    spent: Duration,
}

fn nanoseconds(time: Duration) -> f64 {
    time.as_nanos() as f64
}

impl<'a, 'w> Simulation<'a, 'w> {
    pub(super) fn new(
        mut costs: Costs,
        team: &Team,
        seed: u64,
        control: &'a RunControl,
        workers: Vec<&'w mut dyn DistributedWorker>,
    ) -> Self {
        let count = workers.len();
        if count > 1 {
            costs.expansion += costs.routing;
        }
        let simulated = |worker| VirtualWorker {
            worker,
            status: WorkerStatus::Awake,
            has_work: true,
            inbox: Vec::new(),
            lead: LeadHistory::default(),
            min_f: 0,
            budget: 1,
            bytes: 0,
            traffic: Traffic::default(),
        };
        let mut events = EventQueue::new();
        (0..count).for_each(|me| events.add(0, Event::Turn(me)));
        Self {
            costs,
            seed,
            control,
            has_window: !team.groups.is_empty(),
            usual_slice: team.longest_slice,
            workers: workers.into_iter().map(simulated).collect(),
            events,
            by_min_f: (0..count).map(|me| (0, me)).collect(),
            held: BTreeSet::new(),
            bound: INFINITY,
            outgoing: Outgoing::new(),
            turns: 0,
            spent: Duration::ZERO,
        }
    }

    pub(super) fn finish(mut self) -> (RunRecord, SimulationStats) {
        let mut end = 0;
        while let Some((now, event)) = self.events.next() {
            match event {
                // After a stop no turn is taken, but batches are still delivered, because the lower
                // bound counts them.
                Event::Turn(_) if self.control.is_stopped() => {}
                Event::Turn(me) => {
                    end = now;
                    self.take_turn(now, me);
                }
                Event::Batch(to, batch) => {
                    self.publish(now, to, self.workers[to].min_f.min(batch.min_f));
                    self.workers[to].inbox.push(batch);
                    self.wake(now, to);
                }
                Event::MinF(me, min_f) => self.publish(now, me, min_f),
                Event::Bound(bound) => self.bound = self.bound.min(bound),
            }
        }
        // Detecting termination takes two reductions, each up and down a binary tree.
        let depth = self.workers.len().next_power_of_two().ilog2();
        let stats = SimulationStats {
            predicted: Duration::from_nanos(end) + self.costs.latency * 4 * depth,
            spent: self.spent,
            opened_from_others: 0,
        };
        let unread = self.workers.iter().flat_map(|simulated| &simulated.inbox);
        let record = RunRecord {
            undelivered: unread.map(|batch| batch.min_f).min().unwrap_or(INFINITY),
            ..RunRecord::new(
                self.workers
                    .iter()
                    .map(|simulated| simulated.traffic)
                    .collect(),
            )
        };
        (record, stats)
    }

    fn take_turn(&mut self, now: Time, me: usize) {
        let needed = self.workers[me].lead.needed_min_f();
        let is_held = self.has_window && self.lowest_min_f_but(me) < needed;
        let (control, simulated) = (self.control, &mut self.workers[me]);
        if simulated.inbox.is_empty() && (!simulated.has_work || is_held) {
            simulated.status = if simulated.has_work {
                WorkerStatus::Held(needed)
            } else {
                WorkerStatus::Idle
            };
            self.held.extend(simulated.has_work.then_some((needed, me)));
            return;
        }

        let started = Instant::now();
        let exceeded = control.exceeded(started);
        let (mut batches, mut messages) = (simulated.inbox.len(), 0);
        simulated.worker.learn(self.bound);
        for batch in simulated.inbox.drain(..) {
            messages += batch.len();
            simulated.worker.receive(batch);
        }
        simulated.traffic.batches_received += batches as u64;
        simulated.traffic.messages_received += messages as u64;
        let wanted = if is_held || exceeded.is_some() {
            0
        } else {
            simulated.budget
        };
        let (claimed, bound) = (control.claim_steps(wanted, 1), simulated.worker.bound());
        let slice = simulated.worker.work(claimed, &mut self.outgoing);
        self.spent += started.elapsed();
        control.settle_steps(claimed, slice.steps);
        if claimed == 0 && !is_held && !slice.is_idle() {
            control.halt(exceeded.unwrap_or(Limit::Expansions));
        }
        if control.limits.max_bytes.is_some() {
            let bytes = simulated.worker.bytes();
            control.resize(std::mem::replace(&mut simulated.bytes, bytes), bytes);
        }
        let took = self.costs.expansion.saturating_mul(slice.steps as u32);
        let width = if self.has_window { slice.width } else { 0 };
        simulated.budget = slices::next_budget(simulated.budget, slice.steps, took)
            .min(slices::stretched(self.usual_slice, width));
        simulated.lead.record(slice);
        simulated.has_work = !slice.is_idle();

        let (sends, sent) = (self.outgoing.recipients().count(), self.outgoing.messages());
        simulated.traffic.batches_sent += sends as u64;
        simulated.traffic.messages_sent += sent as u64;
        (batches, messages) = (batches + sends, messages + sent);
        let found = Some(simulated.worker.bound()).filter(|&found| found < bound);
        let free = now.saturating_add(self.time_for(slice.steps, batches, messages));
        let arrival = free.saturating_add(self.costs.latency.as_nanos() as Time);
        for (to, batch) in self.outgoing.drain() {
            self.events.add(arrival, Event::Batch(to, batch));
        }
        if let Some(bound) = found {
            self.events.add(arrival, Event::Bound(bound));
        }
        if self.has_window {
            self.events.add(arrival, Event::MinF(me, slice.min_f));
        }
        self.events.add(free, Event::Turn(me));
    }

    fn time_for(&mut self, steps: usize, batches: usize, messages: usize) -> Time {
        let Costs {
            expansion,
            batch,
            message,
            ..
        } = self.costs;
        let passing = batches as f64 * nanoseconds(batch) + messages as f64 * nanoseconds(message);
        let cost = steps as f64 * nanoseconds(expansion) + passing / 2.0;
        self.turns += 1;
        let jitter = mix::keyed(self.seed, self.turns) as i64 as f64 / i64::MAX as f64;
        (cost * (1.0 + JITTER * jitter)).round() as Time
    }

    fn lowest_min_f_but(&self, me: usize) -> Cost {
        let mut others = self.by_min_f.iter().filter(|&&(_, other)| other != me);
        others.next().map_or(INFINITY, |&(min_f, _)| min_f)
    }

    fn publish(&mut self, now: Time, me: usize, min_f: Cost) {
        if !self.has_window || self.workers[me].min_f == min_f {
            return;
        }
        let before = std::mem::replace(&mut self.workers[me].min_f, min_f);
        self.by_min_f.remove(&(before, me));
        self.by_min_f.insert((min_f, me));
        let lowest = self.by_min_f.first().map_or(INFINITY, |&(min_f, _)| min_f);
        while let Some(&(_, freed)) = self.held.first().filter(|held| held.0 <= lowest) {
            self.wake(now, freed);
        }
    }

    fn wake(&mut self, now: Time, me: usize) {
        match std::mem::replace(&mut self.workers[me].status, WorkerStatus::Awake) {
            WorkerStatus::Awake => return,
            WorkerStatus::Idle => {}
            WorkerStatus::Held(needed) => _ = self.held.remove(&(needed, me)),
        }
        self.events.add(now, Event::Turn(me));
    }
}
