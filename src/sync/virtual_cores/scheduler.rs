//! Which thread runs on which core, and which goes next.
//!
//! Of the threads that have a core, the one with the earliest clock goes next. A thread changes the
//! scheduler's state only while it is the earliest, so no effect comes before its cause. Threads
//! without a core wait in that core's queue, and get it when its thread sleeps, yields or has used
//! up its turn.

use std::cmp::Reverse;
use std::collections::{BTreeSet, BinaryHeap, VecDeque};

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;
use rustc_hash::FxHashMap;

use super::pipeline::Pipeline;
use super::report::{Account, Spent};
use super::time::{Picoseconds, Rates};
use super::{Machine, Rate, Stalls};

/// The lowest number that no other thread had when it started.
pub(super) type ThreadId = usize;

const NEVER: Picoseconds = Picoseconds::MAX / 2;

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum State {
    OnCore,
    Queued,
    /// Until a wake-up call for this address, or until this time.
    Asleep(usize, Picoseconds),
    #[default]
    Ended,
}

#[derive(Default)]
pub(super) struct Thread {
    pub(super) clock: Picoseconds,
    /// The core that it has, waits for, or had last.
    pub(super) core: usize,
    /// What its spinning, yielding and sleeping count as.
    pub(super) waits_as: Spent,
    pub(super) account: Account,
    pub(super) pipeline: Pipeline,
    state: State,
}

impl Thread {
    #[inline]
    pub(super) fn spend(&mut self, spent: Spent, time: Picoseconds) {
        self.clock += time;
        self.account.add(spent, time);
    }

    #[inline]
    pub(super) fn spend_until(&mut self, spent: Spent, time: Picoseconds) {
        self.spend(spent, time.saturating_sub(self.clock));
    }
}

struct Core {
    is_busy: bool,
    /// Each thread with what its time in the queue counts as.
    queue: VecDeque<(ThreadId, Spent)>,
    turn_ends: Picoseconds,
    next_stall: Picoseconds,
    random: Pcg64Mcg,
}

impl Core {
    /// Draws the next stall, and returns the length of this one.
    fn pass_stall(&mut self, stalls: Stalls) -> Picoseconds {
        let [every, length] = [stalls.every_microseconds, stalls.microseconds]
            .map(|microseconds| Picoseconds::from(microseconds) * 1_000_000);
        self.next_stall += length + self.random.random_range(0..=2 * every);
        length
    }
}

pub(super) struct Scheduler {
    rates: Rates,
    stalls: Option<Stalls>,
    pub(super) threads: Vec<Thread>,
    cores: Vec<Core>,
    current: ThreadId,
    /// The other threads that have a core, by their clocks.
    waiting: BinaryHeap<Reverse<(Picoseconds, ThreadId)>>,
    timers: BTreeSet<(Picoseconds, ThreadId)>,
    /// The threads that sleep on each address, oldest first.
    sleepers: FxHashMap<usize, VecDeque<ThreadId>>,
    /// The earliest time in `waiting` and `timers`.
    horizon: Picoseconds,
    /// When the current thread's turn ends, or its core stalls.
    interrupt: Picoseconds,
}

impl Scheduler {
    /// A scheduler whose current thread is the first, on core 0.
    pub(super) fn new(machine: &Machine, seeds: &mut Pcg64Mcg) -> Self {
        let core = |_| {
            let mut core = Core {
                is_busy: false,
                queue: VecDeque::new(),
                turn_ends: 0,
                next_stall: machine.stalls.map_or(NEVER, |_| 0),
                random: Pcg64Mcg::from_rng(seeds),
            };
            machine.stalls.map(|stalls| core.pass_stall(stalls));
            core
        };
        let mut scheduler = Self {
            rates: Rates::of(machine),
            stalls: machine.stalls,
            threads: vec![Thread::default()],
            cores: (0..machine.cores).map(core).collect(),
            current: 0,
            waiting: BinaryHeap::new(),
            timers: BTreeSet::new(),
            sleepers: FxHashMap::default(),
            horizon: 0,
            interrupt: 0,
        };
        (scheduler.cores[0].is_busy, scheduler.threads[0].state) = (true, State::OnCore);
        scheduler
    }

    #[inline]
    pub(super) fn current(&mut self) -> &mut Thread {
        &mut self.threads[self.current]
    }

    /// Whether the current thread may go on: it keeps its core, and is at most `lead` ahead of any
    /// other.
    #[inline]
    pub(super) fn has_turn(&self, lead: Picoseconds) -> bool {
        let clock = self.threads[self.current].clock;
        clock <= self.horizon + lead && clock < self.interrupt
    }

    /// Makes the earliest thread the current one. `None` if all sleep for good.
    pub(super) fn next(&mut self) -> Option<ThreadId> {
        let Thread { clock, state, .. } = *self.current();
        let mut paused = (state == State::OnCore).then_some((clock, self.current));
        loop {
            let (clock, id) = self.earliest(paused.take());
            if let Some(&(due, sleeper)) = self.timers.first().filter(|timer| timer.0 <= clock) {
                self.rouse(sleeper, due);
                paused = (clock < NEVER).then_some((clock, id));
                continue;
            } else if clock == NEVER {
                return None;
            }
            self.current = id;
            let (thread, stalls) = (&mut self.threads[id], self.stalls);
            let core = &mut self.cores[thread.core];
            if let Some(stalls) = stalls.filter(|_| core.next_stall <= clock) {
                thread.spend(Spent::OffCore, core.pass_stall(stalls));
                paused = Some((thread.clock, id));
            } else if core.turn_ends <= clock && !core.queue.is_empty() {
                self.requeue(Spent::OffCore);
            } else {
                if core.turn_ends <= clock {
                    core.turn_ends = clock + self.rates[Rate::Turn];
                }
                self.interrupt = core.turn_ends.min(core.next_stall);
                let other = self.waiting.peek().map_or(NEVER, |it| it.0.0);
                self.horizon = other.min(self.timers.first().map_or(NEVER, |timer| timer.0));
                return Some(id);
            }
        }
    }

    /// Adds a thread to `waiting`, if one is given, and takes the earliest out.
    fn earliest(&mut self, added: Option<(Picoseconds, ThreadId)>) -> (Picoseconds, ThreadId) {
        let Some(added) = added else {
            return self.waiting.pop().map_or((NEVER, 0), |it| it.0);
        };
        match self.waiting.peek_mut() {
            Some(mut first) if first.0 < added => std::mem::replace(&mut first.0, added),
            _ => added,
        }
    }

    /// Starts a thread.
    pub(super) fn spawn(&mut self) -> ThreadId {
        let ended = self.threads.iter().position(|it| it.state == State::Ended);
        let id = ended.unwrap_or(self.threads.len());
        (self.threads).resize_with(self.threads.len().max(id + 1), Thread::default);
        let now = self.current().clock;
        // The account goes on, so that a worker that is started anew keeps its row in the report.
        let account = self.threads[id].account;
        self.threads[id] = Thread {
            clock: now,
            account,
            ..Thread::default()
        };
        self.make_ready(id, now);
        let time = self.rates[Rate::Spawn];
        self.current().spend(Spent::Waking, time);
        id
    }

    /// Ends the current thread.
    pub(super) fn end(&mut self) {
        self.leave_core(State::Ended);
    }

    /// Puts the current thread to sleep.
    pub(super) fn sleep(&mut self, address: usize, timeout: Option<Picoseconds>) {
        let due = timeout.map_or(NEVER, |time| self.current().clock + time);
        self.timers.extend(timeout.map(|_| (due, self.current)));
        let sleepers = self.sleepers.entry(address).or_default();
        sleepers.push_back(self.current);
        self.leave_core(State::Asleep(address, due));
    }

    /// Wakes up to `most` of the threads that sleep on an address, and says whether there was any.
    pub(super) fn wake(&mut self, address: usize, most: usize) -> bool {
        let mut woken = 0;
        while woken < most
            && let Some(&sleeper) = self.sleepers.get(&address).and_then(VecDeque::front)
        {
            let (now, time) = (self.current().clock, self.rates[Rate::WakeCall]);
            self.rouse(sleeper, now);
            self.current().spend(Spent::Waking, time);
            woken += 1;
        }
        if woken == 0 {
            let time = self.rates[Rate::SystemCall];
            self.current().spend(Spent::Waking, time);
        }
        woken > 0
    }

    /// Whether another thread waits for the current one's core.
    pub(super) fn is_core_wanted(&self) -> bool {
        !self.cores[self.threads[self.current].core].queue.is_empty()
    }

    /// Sends the current thread to the back of its core's queue.
    pub(super) fn requeue(&mut self, spent: Spent) {
        let core = self.current().core;
        self.cores[core].queue.push_back((self.current, spent));
        self.leave_core(State::Queued);
    }

    fn rouse(&mut self, id: ThreadId, now: Picoseconds) {
        if let State::Asleep(address, due) = self.threads[id].state {
            self.timers.remove(&(due, id));
            let sleepers = self.sleepers.entry(address).or_default();
            sleepers.retain(|&other| other != id);
            if sleepers.is_empty() {
                self.sleepers.remove(&address);
            }
            self.make_ready(id, now);
        }
    }

    /// Gives a thread the core with the least to do, and its last one if that is as good as any.
    fn make_ready(&mut self, id: ThreadId, now: Picoseconds) {
        let thread = &mut self.threads[id];
        thread.spend_until(thread.waits_as, now + self.rates[Rate::WakeUp]);
        let load = |&index: &usize| {
            let core = &self.cores[index];
            (core.is_busy, core.queue.len(), index != thread.core)
        };
        let index = (0..self.cores.len()).min_by_key(load).unwrap_or(0);
        let core = &mut self.cores[index];
        if core.is_busy {
            (thread.core, thread.state) = (index, State::Queued);
            return core.queue.push_back((id, Spent::OffCore));
        }
        // The stalls of an idle core have held nobody up.
        while let Some(stalls) = self.stalls.filter(|_| core.next_stall < now) {
            core.pass_stall(stalls);
        }
        self.dispatch(id, index);
    }

    /// Hands the current thread's core to the next in its queue, or else in the longest queue.
    fn leave_core(&mut self, state: State) {
        self.current().state = state;
        let Thread { clock, core, .. } = *self.current();
        let next = self.cores[core].queue.pop_front().or_else(|| {
            let longest = self.cores.iter_mut().max_by_key(|it| it.queue.len());
            longest?.queue.pop_front()
        });
        self.cores[core].is_busy = false;
        if let Some((id, spent)) = next {
            self.threads[id].spend_until(spent, clock + self.rates[Rate::ContextSwitch]);
            self.dispatch(id, core);
        }
    }

    fn dispatch(&mut self, id: ThreadId, index: usize) {
        let (thread, core) = (&mut self.threads[id], &mut self.cores[index]);
        (thread.core, thread.state) = (index, State::OnCore);
        (core.is_busy, core.turn_ends) = (true, thread.clock + self.rates[Rate::Turn]);
        self.waiting.push(Reverse((thread.clock, id)));
        self.horizon = self.horizon.min(thread.clock);
    }
}
