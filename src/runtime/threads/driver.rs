//! One worker's thread: it works a slice, sends, receives, and waits when it has nothing to do.
//!
//! The worker waits only on its [`Parker`], and every event that could end a wait unparks it: a
//! batch, room in a full back-end, a rise of another worker's `min_f`, and the end of the run. A
//! faulty protocol may never unpark it, so a parked worker also polls the time limit and the
//! cancel.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::receipts::Receipts;
use crate::comm::{Batch, Endpoint, Full};
use crate::cost::Cost;
use crate::runtime::profile::{Activity, Profiler};
use crate::runtime::slices::SliceScheduler;
use crate::runtime::window::{self, LeadHistory, SharedMinF};
use crate::runtime::{Outgoing, RunControl, Traffic, Worker};
use crate::sync::atomic::{AtomicU64, Ordering};
use crate::sync::{CachePadded, MODEL, Parker};
use crate::termination::{Detector, Verdict};

/// After receiving this many batches for each worker of the team, a worker works a slice. Otherwise
/// fast senders could keep it receiving for ever.
const BATCHES_PER_SENDER: u64 = if MODEL { 1 } else { 32 };
/// The bits that are used of each word of `WakeSlot::refused`.
const SENDERS_PER_WORD: usize = if MODEL { 4 } else { 64 };

#[repr(align(128))]
pub(super) struct Driver<'a, 'w> {
    me: usize,
    team: &'a TeamState<'a>,
    worker: &'w mut dyn Worker,
    endpoint: Box<dyn Endpoint>,
    detector: Box<dyn Detector>,
    scheduler: SliceScheduler<'a>,
    lead: LeadHistory,
    outgoing: Outgoing,
    /// For each recipient whose inbox was full, the batches that are still to be sent to it.
    backlog: Vec<(usize, VecDeque<Batch>)>,
    /// The steps since the backlog was last empty. Slices that leave `min_f` unchanged are not
    /// counted, since the order of expansions within one f does not matter.
    steps_past_backlog: usize,
    /// Cleared when the worker reports that it is idle, and set again only by a batch.
    pub(super) has_work: bool,
    pub(super) traffic: Traffic,
    /// Batches that the back-end had accepted for this worker, but did not give it.
    pub(super) missing: u64,
    pub(super) profiler: Option<Box<Profiler>>,
}

impl<'a, 'w> Driver<'a, 'w> {
    /// The main loop. It returns when the termination scheme says so, or the run has stopped.
    fn serve(&mut self) {
        loop {
            if self.has_work {
                let Some(slice) = self.scheduler.work(self.worker, &mut self.outgoing) else {
                    return;
                };
                self.has_work = !slice.is_idle();
                if !self.backlog.is_empty() && self.lead.last_min_f() != Some(slice.min_f) {
                    self.steps_past_backlog += slice.steps;
                }
                self.lead.record(slice);
                if let Some(profiler) = self.profiler.as_mut().filter(|_| slice.steps > 0) {
                    profiler.worked();
                }
                self.send_outgoing();
                if let Some(window) = &self.team.window {
                    window.publish(self.me, slice.min_f, |held| self.team.wake(held));
                    self.scheduler.stretch(slice.width);
                }
            }
            let go_on = if self.has_work {
                self.keep_in_window()
            } else if !self.backlog.is_empty() {
                self.wait(Activity::Blocked)
            } else {
                self.set_activity(Activity::Idle);
                self.detector.idle() == Verdict::AwaitMail && self.wait(Activity::Idle)
            };
            if !go_on {
                return;
            }
        }
    }

    /// Runs the main loop, and then lets the other workers know that this one has left.
    pub(super) fn run(&mut self) {
        self.profiler = Profiler::start(self.team.control, self.me);
        self.scheduler.resume();
        // A panic is caught, and not left to a guard, so that the others are woken outside
        // unwinding.
        let served = catch_unwind(AssertUnwindSafe(|| self.serve()));
        if self.team.control.leave() {
            let others = (0..self.team.wake_slots.len()).filter(|&other| other != self.me);
            others.for_each(|other| self.team.wake(other));
        }
        self.detector.leave();
        if let Some(profiler) = &mut self.profiler {
            profiler.stop();
        }
        served.unwrap_or_else(|panic| resume_unwind(panic));
    }

    pub(super) fn new(
        me: usize,
        team: &'a TeamState<'a>,
        worker: &'w mut dyn Worker,
        endpoint: Box<dyn Endpoint>,
        detector: Box<dyn Detector>,
        scheduler: SliceScheduler<'a>,
    ) -> Self {
        Self {
            me,
            team,
            worker,
            endpoint,
            detector,
            scheduler,
            lead: LeadHistory::new(team.wake_slots.len()),
            outgoing: Outgoing::new(),
            backlog: Vec::new(),
            steps_past_backlog: 0,
            has_work: true,
            traffic: Traffic::default(),
            missing: 0,
            profiler: None,
        }
    }

    /// Waits if the window holds this worker, and otherwise handles any wake-up. Returns false if
    /// the run has stopped.
    ///
    /// Unsent batches are in no worker's published `min_f`. So a worker that has a backlog also
    /// waits, after `MIN_LEAD` more steps, until the backlog is sent.
    fn keep_in_window(&mut self) -> bool {
        if let Some(window) = &self.team.window {
            // A received batch may lower `min_f`, so after any wait the worker reports it anew.
            if self.steps_past_backlog > window::MIN_LEAD {
                self.scheduler.only_report();
                return self.wait(Activity::Blocked);
            }
            if window.must_wait(self.me, self.lead.needed_min_f()) {
                self.scheduler.only_report();
                let go_on = self.wait(Activity::Held);
                window.stop_waiting(self.me);
                return go_on;
            }
        }
        if self.team.wake_slots[self.me].parker.take_token() {
            self.handle_wake_up();
        }
        true
    }

    /// Parks until the next wake-up, and handles it. Returns false if the run has stopped, or must
    /// stop because a batch for this worker was lost.
    fn wait(&mut self, activity: Activity) -> bool {
        // The worker may already have taken the token that announced the stop.
        let control = self.team.control;
        if control.is_stopped() {
            return false;
        }
        self.set_activity(activity);
        let (receipts, me) = (self.team.receipts.as_ref(), self.me);
        let accepted = || receipts.map_or(0, |receipts| receipts.accepted_for(me));
        // It may also have taken the token of a lost batch, so it parks only if no batch is due.
        if accepted() <= self.traffic.batches_received {
            let parker = &self.team.wake_slots[self.me].parker;
            match control.can_be_interrupted() {
                true => parker.park_unless(&|| control.halt_if_exceeded()),
                false => parker.park(),
            }
            if control.is_stopped() {
                return false;
            }
        }
        self.scheduler.resume();
        let due = accepted();
        if self.handle_wake_up() == Inbox::Emptied && self.traffic.batches_received < due {
            self.missing = due - self.traffic.batches_received;
            return false;
        }
        if self.has_work {
            self.set_activity(Activity::Working);
        }
        true
    }

    /// Does everything that a wake-up may be for: empties the inbox, wakes the senders that found
    /// it full, and retries the backlog.
    fn handle_wake_up(&mut self) -> Inbox {
        let (mut depth, mut inbox) = (0, Inbox::Emptied);
        while let Some(mut batch) = self.endpoint.try_recv() {
            self.detector.received();
            self.traffic.batches_received += 1;
            self.traffic.messages_received += batch.len() as u64;
            depth += 1;
            if let Some(profiler) = &mut self.profiler {
                profiler.received(&mut batch);
            }
            self.worker.receive(batch);
            if depth == BATCHES_PER_SENDER * self.team.wake_slots.len() as u64 {
                self.team.wake(self.me);
                inbox = Inbox::MayHoldMore;
                break;
            }
        }
        if depth > 0 {
            self.has_work = true;
            if let Some(profiler) = &mut self.profiler {
                profiler.emptied_inbox(depth);
            }
        }
        self.wake_refused_senders();
        self.retry_backlog();
        inbox
    }

    fn wake_refused_senders(&self) {
        for (index, word) in self.team.wake_slots[self.me].refused.iter().enumerate() {
            if word.load(Ordering::Relaxed) != 0 {
                let mut senders = word.swap(0, Ordering::Relaxed);
                while senders != 0 {
                    (self.team).wake(index * SENDERS_PER_WORD + senders.trailing_zeros() as usize);
                    senders &= senders - 1;
                }
            }
        }
    }

    fn send_outgoing(&mut self) {
        let mut outgoing = std::mem::take(&mut self.outgoing);
        for (to, mut batch) in outgoing.drain(..) {
            self.detector.sending(to);
            self.traffic.batches_sent += 1;
            self.traffic.messages_sent += batch.len() as u64;
            if let Some(profiler) = &self.profiler {
                profiler.sending(&mut batch);
            }
            if let Some((_, waiting)) = self.backlog.iter_mut().find(|(full, _)| *full == to) {
                waiting.push_back(batch);
            } else if let Err(Full(batch)) = self.send(to, batch) {
                self.backlog.push((to, VecDeque::from([batch])));
            }
        }
        self.outgoing = outgoing;
    }

    fn retry_backlog(&mut self) {
        let mut backlog = std::mem::take(&mut self.backlog);
        backlog.retain_mut(|(to, waiting)| {
            while let Some(batch) = waiting.pop_front() {
                if let Err(Full(batch)) = self.send(*to, batch) {
                    waiting.push_front(batch);
                    return true;
                }
            }
            false
        });
        if backlog.is_empty() {
            self.steps_past_backlog = 0;
        }
        self.backlog = backlog;
    }

    /// Tries to send, and wakes the recipient. If the back-end is full, the recipient will empty
    /// its inbox and then wake this worker.
    fn send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        if let Some(window) = &self.team.window {
            window.lower(to, batch.min_f());
        }
        let sent = self.endpoint.try_send(to, batch);
        if sent.is_err() {
            self.traffic.refusals += 1;
            let word = &self.team.wake_slots[to].refused[self.me / SENDERS_PER_WORD];
            let bit = 1 << (self.me % SENDERS_PER_WORD);
            if word.fetch_or(bit, Ordering::Relaxed) & bit != 0 {
                // The recipient has been told already. Waking it again could keep two workers with
                // full inboxes waking each other for ever.
                return sent;
            }
        } else if let Some(receipts) = &self.team.receipts {
            receipts.accept(self.me, to);
        }
        self.team.wake(to);
        sent
    }

    fn set_activity(&mut self, activity: Activity) {
        if let Some(profiler) = &mut self.profiler {
            profiler.set_activity(activity);
        }
    }

    /// The `min_f` of each batch in this worker's inbox and backlog. Call it after all threads end.
    pub(super) fn undelivered(&mut self) -> Vec<Cost> {
        let inbox = std::iter::from_fn(|| self.endpoint.try_recv());
        let backlog = self.backlog.drain(..).flat_map(|(_, waiting)| waiting);
        inbox.chain(backlog).map(|batch| batch.min_f()).collect()
    }
}

#[derive(PartialEq, Eq)]
enum Inbox {
    Emptied,
    MayHoldMore,
}

struct WakeSlot {
    parker: Parker,
    /// A bit for each sender that found no room in this worker's inbox. `Relaxed` suffices, because
    /// the sender unparks the worker after setting its bit.
    refused: Vec<AtomicU64>,
}

/// What the drivers of a team share.
pub(super) struct TeamState<'a> {
    wake_slots: Vec<CachePadded<WakeSlot>>,
    window: Option<SharedMinF>,
    /// Present only for a user's back-end. The models show that the built-in ones lose nothing.
    receipts: Option<Receipts>,
    control: &'a RunControl,
}

impl<'a> TeamState<'a> {
    pub(super) fn new(
        workers: usize,
        window: Option<SharedMinF>,
        receipts: Option<Receipts>,
        control: &'a RunControl,
    ) -> Self {
        let wake_slot = |_| {
            CachePadded::new(WakeSlot {
                parker: Parker::new(workers),
                refused: Vec::from_iter(
                    (0..workers.div_ceil(SENDERS_PER_WORD)).map(|_| AtomicU64::new(0)),
                ),
            })
        };
        Self {
            wake_slots: (0..workers).map(wake_slot).collect(),
            window,
            receipts,
            control,
        }
    }

    fn wake(&self, worker: usize) {
        self.wake_slots[worker].parker.unpark();
    }
}
