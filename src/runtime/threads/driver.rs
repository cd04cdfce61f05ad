//! One worker's thread: it works a slice, sends, receives, and waits when it has nothing to do.
//!
//! The worker waits only on its [`Parker`], and every event that could end a wait unparks it: a
//! batch, room in a full back-end, a rise of another worker's `min_f`, and the end of the run. A
//! faulty protocol may never unpark it, so a parked worker also polls the time limit and the
//! cancel.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::receipts::Receipts;
use super::wake::{WakeSlot, Waker};
use crate::comm::{Batch, Endpoint};
use crate::cost::Cost;
use crate::runtime::profile::{Activity, Profiler};
use crate::runtime::slices::SliceScheduler;
use crate::runtime::window::{self, LeadHistory, SharedMinF};
use crate::runtime::{Outgoing, RunControl, Traffic, Worker};
use crate::sync::{MODEL, charge, reached};
use crate::termination::{Detector, Verdict};

/// After receiving this many batches for each worker of the team, a worker works a slice. Otherwise
/// fast senders could keep it receiving for ever.
const BATCHES_PER_SENDER: usize = if MODEL { 1 } else { 64 };

#[repr(align(128))]
pub(super) struct Driver<'a, 'w> {
    me: usize,
    team: &'a TeamState<'a>,
    worker: &'w mut dyn Worker,
    endpoint: Box<dyn Endpoint>,
    detector: Box<dyn Detector>,
    scheduler: SliceScheduler<'a>,
    waker: Waker<'a>,
    lead: LeadHistory,
    outgoing: Outgoing,
    /// For each recipient whose inbox was full, the batches that are still to be sent to it.
    backlog: Vec<(usize, VecDeque<Batch>)>,
    /// Batches on their way from the endpoint to the worker.
    incoming: Vec<Batch>,
    /// The steps since the backlog was last empty. Slices that leave work at an unchanged `min_f` are
    /// not counted, since the order of expansions within one f does not matter.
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
                let is_within_one_f = self.has_work && self.lead.last_min_f() == Some(slice.min_f);
                if !self.backlog.is_empty() && !is_within_one_f {
                    self.steps_past_backlog += slice.steps;
                }
                self.lead.record(slice);
                if let Some(profiler) = self.profiler.as_mut().filter(|_| slice.steps > 0) {
                    profiler.worked();
                }
                self.send_outgoing();
                if let Some(window) = &self.team.window {
                    window.publish(self.me, slice.min_f, |held| self.waker.wake(held));
                    self.scheduler.stretch(slice.width);
                }
            }
            let go_on = if self.has_work {
                self.keep_in_window()
            } else if !self.backlog.is_empty() {
                // Otherwise it would expand each state as it arrives, in no order of f.
                if self.team.window.is_some() && self.steps_past_backlog > window::MIN_LEAD {
                    self.scheduler.only_report();
                }
                self.wait(Activity::Blocked)
            } else {
                // The scheme may block, so the wake-ups come first.
                self.waker.begin_waiting();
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
            others.for_each(|other| self.waker.wake(other));
        }
        #[cfg(starloom_virtual)]
        Activity::Idle.count_waits();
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
            waker: Waker::new(me, &team.wake_slots),
            lead: LeadHistory::new(team.wake_slots.len()),
            outgoing: Outgoing::new(),
            backlog: Vec::new(),
            incoming: Vec::new(),
            steps_past_backlog: 0,
            has_work: true,
            traffic: Traffic::default(),
            missing: 0,
            profiler: None,
        }
    }

    /// Waits if the window holds this worker, and otherwise looks at the inbox. Returns false if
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
        self.waker.pay_urgent();
        if self.waker.parker().take_token() {
            self.handle_wake_up();
        } else if self.team.wake_slots.len() > 1 {
            self.receive();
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
        self.waker.begin_waiting();
        self.set_activity(activity);
        let (receipts, me) = (self.team.receipts.as_ref(), self.me);
        let accepted = || receipts.map_or(0, |receipts| receipts.accepted_for(me));
        // It may also have taken the token of a lost batch, so it parks only if no batch is due.
        if accepted() <= self.traffic.batches_received {
            let parker = self.waker.parker();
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
            self.waker.set_waiting(false);
            self.set_activity(Activity::Working);
        }
        true
    }

    /// Does everything that a wake-up may be for: empties the inbox, wakes the senders that found
    /// it full, and retries the backlog.
    fn handle_wake_up(&mut self) -> Inbox {
        let inbox = self.receive();
        self.waker.announce_room();
        self.retry_backlog();
        inbox
    }

    fn receive(&mut self) -> Inbox {
        let most = BATCHES_PER_SENDER * self.team.wake_slots.len();
        self.endpoint.try_recv_many(most, &mut self.incoming);
        let depth = self.incoming.len();
        if depth == 0 {
            return Inbox::Emptied;
        }
        self.has_work = true;
        self.traffic.batches_received += depth as u64;
        let messages: usize = self.incoming.iter().map(Batch::len).sum();
        self.traffic.messages_received += messages as u64;
        charge!(Batch * depth);
        charge!(Message * messages);
        self.detector.received_many(depth);
        if let Some(profiler) = &mut self.profiler {
            (self.incoming.iter()).for_each(|batch| profiler.received(batch));
            profiler.emptied_inbox(depth as u64);
        }
        self.worker.receive_all(&mut self.incoming);
        if depth < most {
            return Inbox::Emptied;
        }
        self.waker.wake(self.me);
        Inbox::MayHoldMore
    }

    fn send_outgoing(&mut self) {
        let mut outgoing = std::mem::take(&mut self.outgoing);
        self.traffic.messages_sent += outgoing.messages() as u64;
        charge!(Message * outgoing.messages());
        for queue in outgoing.take_queues() {
            let (to, batches) = (queue.to, &mut queue.batches);
            self.detector.sending_many(to, batches.len());
            self.traffic.batches_sent += batches.len() as u64;
            charge!(Batch * batches.len());
            if let Some(profiler) = &self.profiler {
                batches.iter_mut().for_each(|batch| profiler.sending(batch));
            }
            if let Some((_, waiting)) = self.backlog.iter_mut().find(|(full, _)| *full == to) {
                waiting.append(batches);
            } else if !self.send(to, batches, queue.min_f) {
                // Unlike a `take`, this leaves the queue its memory for the next slice.
                (self.backlog.push_mut((to, VecDeque::new())).1).append(batches);
            }
        }
        self.outgoing = outgoing;
    }

    fn retry_backlog(&mut self) {
        let mut backlog = std::mem::take(&mut self.backlog);
        // A worker's f seldom falls, so the oldest batch's `min_f` stands for those behind it.
        backlog.retain_mut(|(to, waiting)| {
            let min_f = waiting[0].min_f;
            !self.send(*to, waiting, min_f)
        });
        if backlog.is_empty() {
            self.steps_past_backlog = 0;
        }
        self.backlog = backlog;
    }

    /// Sends as many batches as there is room for, and returns whether that was all. If not, the
    /// recipient will empty its inbox and then wake this worker.
    fn send(&mut self, to: usize, batches: &mut VecDeque<Batch>, min_f: Cost) -> bool {
        if let Some(window) = &self.team.window {
            window.lower(to, min_f);
        }
        let offered = batches.len();
        self.endpoint.try_send_many(to, batches);
        let accepted = offered - batches.len();
        reached!(SentTogether if accepted > 1);
        reached!(PartlySent if 0 < accepted && accepted < offered);
        if accepted > 0 {
            if let Some(receipts) = &self.team.receipts {
                receipts.accept(self.me, to, accepted as u64);
            }
            self.waker.owe(to);
        }
        if accepted < offered {
            self.traffic.refusals += 1;
            self.waker.ask_for_room(to);
        }
        accepted == offered
    }

    fn set_activity(&mut self, activity: Activity) {
        #[cfg(starloom_virtual)]
        activity.count_waits();
        if let Some(profiler) = &mut self.profiler {
            profiler.set_activity(activity);
        }
    }

    /// The `min_f` of each batch in this worker's inbox and backlog. Call it after all threads end.
    pub(super) fn undelivered(&mut self) -> Vec<Cost> {
        let inbox = std::iter::from_fn(|| self.endpoint.try_recv());
        let backlog = self.backlog.drain(..).flat_map(|(_, waiting)| waiting);
        inbox.chain(backlog).map(|batch| batch.min_f).collect()
    }
}

#[derive(PartialEq, Eq)]
enum Inbox {
    Emptied,
    MayHoldMore,
}

/// What the drivers of a team share.
pub(super) struct TeamState<'a> {
    wake_slots: Vec<WakeSlot>,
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
        Self {
            wake_slots: (0..workers).map(|_| WakeSlot::new(workers)).collect(),
            window,
            receipts,
            control,
        }
    }
}
