//! One simulated run. A turn does what the driver of a thread does in one pass of its loop.

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use super::agenda::{Agenda, Time};
use super::{Costs, Readings};
use crate::comm::Batch;
use crate::cost::{Cost, INFINITY};
use crate::mix;
use crate::team::control::Limit;
use crate::team::pace::{self, LONG_SLICE};
use crate::team::window::Lead;
use crate::team::{Control, Hermit, Post, Record, Team, Traffic};

/// A slice takes its cost give or take this share, or workers would move in lockstep.
const JITTER: f64 = 0.1;

enum Event {
    /// A worker is free to look at its mail and work a slice.
    Turn(usize),
    Mail(usize, Batch),
    /// The others learn a worker's floor.
    Floor(usize, Cost),
    /// All learn of a goal.
    Bound(Cost),
}

#[derive(Clone, Copy, PartialEq)]
enum State {
    /// It has a turn on the agenda.
    Awake,
    Idle,
    /// Until all others have reached this floor.
    Held(Cost),
}

struct Seat<'w> {
    worker: &'w mut dyn Hermit,
    state: State,
    has_work: bool,
    inbox: Vec<Batch>,
    lead: Lead,
    /// Its floor as the others know it.
    floor: Cost,
    budget: usize,
    bytes: usize,
    traffic: Traffic,
}

pub(super) struct Run<'a, 'w> {
    costs: Costs,
    seed: u64,
    control: &'a Control,
    has_window: bool,
    usual_slice: usize,
    /// The steps that fit in the time of a long slice.
    affordable_slice: usize,
    seats: Vec<Seat<'w>>,
    agenda: Agenda<Event>,
    /// Each seat's `floor`, and what each held one needs, with the worker.
    floors: BTreeSet<(Cost, usize)>,
    held: BTreeSet<(Cost, usize)>,
    bound: Cost,
    post: Post,
    turns: u64,
    spent: Duration,
}

fn nanoseconds(time: Duration) -> f64 {
    time.as_nanos() as f64
}

impl<'a, 'w> Run<'a, 'w> {
    pub(super) fn new(
        mut costs: Costs,
        team: &Team,
        seed: u64,
        control: &'a Control,
        workers: Vec<&'w mut dyn Hermit>,
    ) -> Self {
        let count = workers.len();
        if count > 1 {
            costs.expansion += costs.routing;
        }
        let seat = |worker| Seat {
            worker,
            state: State::Awake,
            has_work: true,
            inbox: Vec::new(),
            lead: Lead::default(),
            floor: 0,
            budget: 1,
            bytes: 0,
            traffic: Traffic::default(),
        };
        let mut agenda = Agenda::new();
        (0..count).for_each(|me| agenda.add(0, Event::Turn(me)));
        let fits = LONG_SLICE.div_duration_f64(costs.expansion) as usize;
        Self {
            costs,
            seed,
            control,
            has_window: !team.squads.is_empty(),
            usual_slice: team.longest_slice,
            affordable_slice: fits.max(1),
            seats: workers.into_iter().map(seat).collect(),
            agenda,
            floors: (0..count).map(|me| (0, me)).collect(),
            held: BTreeSet::new(),
            bound: INFINITY,
            post: Post::new(),
            turns: 0,
            spent: Duration::ZERO,
        }
    }

    pub(super) fn finish(mut self) -> (Record, Readings) {
        let mut end = 0;
        while let Some((now, event)) = self.agenda.next() {
            match event {
                // After a stop the mail is still delivered, for the lower bound.
                Event::Turn(_) if self.control.is_stopped() => {}
                Event::Turn(me) => {
                    end = now;
                    self.take_turn(now, me);
                }
                Event::Mail(to, batch) => {
                    self.publish(now, to, self.seats[to].floor.min(batch.floor()));
                    self.seats[to].inbox.push(batch);
                    self.wake(now, to);
                }
                Event::Floor(me, floor) => self.publish(now, me, floor),
                Event::Bound(bound) => self.bound = self.bound.min(bound),
            }
        }
        // Two waves, each up and down a binary tree, find that the run is over.
        let depth = self.seats.len().next_power_of_two().ilog2();
        let readings = Readings {
            predicted: Duration::from_nanos(end) + self.costs.latency * 4 * depth,
            spent: self.spent,
            adopted: 0,
        };
        let unread = self.seats.iter().flat_map(|seat| &seat.inbox);
        let record = Record {
            undelivered: unread.map(Batch::floor).min().unwrap_or(INFINITY),
            ..Record::new(self.seats.iter().map(|seat| seat.traffic).collect())
        };
        (record, readings)
    }

    fn take_turn(&mut self, now: Time, me: usize) {
        let needed = self.seats[me].lead.needed_floor();
        let is_held = self.has_window && self.lowest_floor_but(me) < needed;
        let (control, seat) = (self.control, &mut self.seats[me]);
        if seat.inbox.is_empty() && (!seat.has_work || is_held) {
            seat.state = if seat.has_work {
                State::Held(needed)
            } else {
                State::Idle
            };
            self.held.extend(seat.has_work.then_some((needed, me)));
            return;
        }

        let started = Instant::now();
        let exceeded = control.exceeded(started);
        let (mut batches, mut messages) = (seat.inbox.len(), 0);
        seat.worker.learn(self.bound);
        for batch in seat.inbox.drain(..) {
            messages += batch.len();
            seat.worker.receive(batch);
        }
        seat.traffic.batches_received += batches as u64;
        seat.traffic.messages_received += messages as u64;
        let wanted = if is_held || exceeded.is_some() {
            0
        } else {
            seat.budget
        };
        let (claimed, bound) = (control.claim_steps(wanted, 1), seat.worker.bound());
        let slice = seat.worker.work(claimed, &mut self.post);
        self.spent += started.elapsed();
        control.settle_steps(claimed, slice.steps);
        if claimed == 0 && !is_held && !slice.is_idle() {
            control.halt(exceeded.unwrap_or(Limit::Expansions));
        }
        if control.terms.max_bytes.is_some() {
            let bytes = seat.worker.bytes();
            control.resize(std::mem::replace(&mut seat.bytes, bytes), bytes);
        }
        if slice.steps >= seat.budget {
            seat.budget *= 4;
        }
        let waiting = if self.has_window { slice.waiting } else { 0 };
        seat.budget = (seat.budget.min(self.affordable_slice))
            .min(pace::stretched(self.usual_slice, waiting));
        seat.lead.record(slice);
        seat.has_work = !slice.is_idle();

        let sent = self
            .post
            .iter()
            .map(|(_, batch)| batch.len())
            .sum::<usize>();
        seat.traffic.batches_sent += self.post.len() as u64;
        seat.traffic.messages_sent += sent as u64;
        (batches, messages) = (batches + self.post.len(), messages + sent);
        let found = Some(seat.worker.bound()).filter(|&found| found < bound);
        let free = now.saturating_add(self.time_for(slice.steps, batches, messages));
        let heard = free.saturating_add(self.costs.latency.as_nanos() as Time);
        for (to, batch) in self.post.drain(..) {
            self.agenda.add(heard, Event::Mail(to, batch));
        }
        if let Some(bound) = found {
            self.agenda.add(heard, Event::Bound(bound));
        }
        if self.has_window {
            self.agenda.add(heard, Event::Floor(me, slice.floor));
        }
        self.agenda.add(free, Event::Turn(me));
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
        let luck = mix::keyed(self.seed, self.turns) as i64 as f64 / i64::MAX as f64;
        (cost * (1.0 + JITTER * luck)).round() as Time
    }

    fn lowest_floor_but(&self, me: usize) -> Cost {
        let mut others = self.floors.iter().filter(|&&(_, other)| other != me);
        others.next().map_or(INFINITY, |&(floor, _)| floor)
    }

    fn publish(&mut self, now: Time, me: usize, floor: Cost) {
        if !self.has_window || self.seats[me].floor == floor {
            return;
        }
        let before = std::mem::replace(&mut self.seats[me].floor, floor);
        self.floors.remove(&(before, me));
        self.floors.insert((floor, me));
        let lowest = self.floors.first().map_or(INFINITY, |&(floor, _)| floor);
        while let Some(&(_, freed)) = self.held.first().filter(|held| held.0 <= lowest) {
            self.wake(now, freed);
        }
    }

    fn wake(&mut self, now: Time, me: usize) {
        match std::mem::replace(&mut self.seats[me].state, State::Awake) {
            State::Awake => return,
            State::Idle => {}
            State::Held(needed) => _ = self.held.remove(&(needed, me)),
        }
        self.agenda.add(now, Event::Turn(me));
    }
}
