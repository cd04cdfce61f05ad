//! One worker's thread: take mail, work a slice, send, and wait when there is nothing to do.
//!
//! Every wait is on the worker's doorbell, and all that could end a wait rings it: a batch, room
//! in a full back-end, a rise of the window, and the end of the run. A faulty protocol may never
//! ring, so a worker that sleeps also looks at the time limit and the cancel now and then.

use std::collections::VecDeque;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::pace::Pace;
use super::profile::{Activity, Probe};
use super::receipts::Receipts;
use super::window::{self, Floors, Lead};
use super::{Control, Post, Traffic, Worker};
use crate::comm::{Batch, Endpoint, Full};
use crate::cost::Cost;
use crate::sync::atomic::{AtomicU64, Ordering};
use crate::sync::{CachePadded, Doorbell, MODEL};
use crate::termination::{Detector, Verdict};

/// After so many it works for a slice, or fast senders could keep it receiving for ever.
const BATCHES_PER_SENDER: u64 = if MODEL { 1 } else { 32 };
/// The bits that are used of each word of `Door::refused`.
const SENDERS_PER_WORD: usize = if MODEL { 4 } else { 64 };

#[derive(PartialEq, Eq)]
enum Inbox {
    Emptied,
    MayHoldMore,
}

struct Door {
    bell: Doorbell,
    /// A bit for each sender that found no room. Relaxed: it rings the bell after setting its bit.
    refused: Vec<AtomicU64>,
}

/// What the drivers of a team share.
pub(super) struct Hub<'a> {
    doors: Vec<CachePadded<Door>>,
    floors: Option<Floors>,
    /// Only for a user's back-end. The models show that ours lose nothing.
    receipts: Option<Receipts>,
    control: &'a Control,
}

impl<'a> Hub<'a> {
    pub(super) fn new(
        workers: usize,
        floors: Option<Floors>,
        receipts: Option<Receipts>,
        control: &'a Control,
    ) -> Self {
        let door = |_| {
            CachePadded::new(Door {
                bell: Doorbell::among(workers),
                refused: Vec::from_iter(
                    (0..workers.div_ceil(SENDERS_PER_WORD)).map(|_| AtomicU64::new(0)),
                ),
            })
        };
        Self {
            doors: (0..workers).map(door).collect(),
            floors,
            receipts,
            control,
        }
    }

    fn ring(&self, worker: usize) {
        self.doors[worker].bell.ring();
    }
}

#[repr(align(128))]
pub(super) struct Driver<'a, 'w> {
    me: usize,
    hub: &'a Hub<'a>,
    worker: &'w mut dyn Worker,
    endpoint: Box<dyn Endpoint>,
    detector: Box<dyn Detector>,
    pace: Pace<'a>,
    lead: Lead,
    post: Post,
    /// For each recipient that has refused a batch, all that waits for it.
    backlog: Vec<(usize, VecDeque<Batch>)>,
    /// The steps since the backlog was last empty. Those at one floor count for nothing, since
    /// their order does not matter.
    steps_past_backlog: usize,
    /// Cleared when the worker reports that it is idle, and set again only by mail.
    pub(super) has_work: bool,
    pub(super) traffic: Traffic,
    /// Batches that the back-end had accepted for this worker, but did not give it.
    pub(super) missing: u64,
    pub(super) probe: Option<Box<Probe>>,
}

impl<'a, 'w> Driver<'a, 'w> {
    pub(super) fn new(
        me: usize,
        hub: &'a Hub<'a>,
        worker: &'w mut dyn Worker,
        endpoint: Box<dyn Endpoint>,
        detector: Box<dyn Detector>,
        pace: Pace<'a>,
    ) -> Self {
        Self {
            me,
            hub,
            worker,
            endpoint,
            detector,
            pace,
            lead: Lead::among(hub.doors.len()),
            post: Post::new(),
            backlog: Vec::new(),
            steps_past_backlog: 0,
            has_work: true,
            traffic: Traffic::default(),
            missing: 0,
            probe: None,
        }
    }

    pub(super) fn run(&mut self) {
        self.probe = Probe::start(self.hub.control, self.me);
        self.pace.resume();
        // Caught rather than guarded against, so that the others are woken outside an unwind.
        let served = catch_unwind(AssertUnwindSafe(|| self.serve()));
        if self.hub.control.dismiss() {
            let others = (0..self.hub.doors.len()).filter(|&other| other != self.me);
            others.for_each(|other| self.hub.ring(other));
        }
        self.detector.leave();
        if let Some(probe) = &mut self.probe {
            probe.stop();
        }
        served.unwrap_or_else(|panic| resume_unwind(panic));
    }

    fn serve(&mut self) {
        loop {
            if self.has_work {
                let Some(slice) = self.pace.work(self.worker, &mut self.post) else {
                    return;
                };
                self.has_work = !slice.is_idle();
                if !self.backlog.is_empty() && self.lead.last_floor() != Some(slice.floor) {
                    self.steps_past_backlog += slice.steps;
                }
                self.lead.record(slice);
                if let Some(probe) = self.probe.as_mut().filter(|_| slice.steps > 0) {
                    probe.worked();
                }
                self.send_post();
                if let Some(floors) = &self.hub.floors {
                    floors.publish(self.me, slice.floor, |held| self.hub.ring(held));
                    self.pace.stretch(slice.waiting);
                }
            }
            let go_on = if self.has_work {
                self.keep_in_window()
            } else if !self.backlog.is_empty() {
                self.wait(Activity::Blocked)
            } else {
                self.note(Activity::Idle);
                self.detector.idle() == Verdict::AwaitMail && self.wait(Activity::Idle)
            };
            if !go_on {
                return;
            }
        }
    }

    /// Takes any mail, or waits if this worker is too far ahead of another, or of its own backlog.
    /// False if the run has stopped.
    fn keep_in_window(&mut self) -> bool {
        if let Some(floors) = &self.hub.floors {
            // Mail changes the floor, so after any wait the worker reports it anew.
            if self.steps_past_backlog > window::LEAST_LEAD {
                self.pace.only_report();
                return self.wait(Activity::Blocked);
            }
            if floors.must_wait(self.me, self.lead.needed_floor()) {
                self.pace.only_report();
                let go_on = self.wait(Activity::Held);
                floors.stop_waiting(self.me);
                return go_on;
            }
        }
        if self.hub.doors[self.me].bell.answer() {
            self.answer();
        }
        true
    }

    /// False if the run has stopped, or must stop because a batch for this worker was lost.
    fn wait(&mut self, activity: Activity) -> bool {
        // The ring that announced the stop may have been answered already.
        let control = self.hub.control;
        if control.is_stopped() {
            return false;
        }
        self.note(activity);
        let (receipts, me) = (self.hub.receipts.as_ref(), self.me);
        let accepted = || receipts.map_or(0, |receipts| receipts.accepted_for(me));
        // The ring for a lost batch may have been answered already, too.
        if accepted() <= self.traffic.batches_received {
            let bell = &self.hub.doors[self.me].bell;
            match control.can_be_interrupted() {
                true => bell.wait_unless(&|| control.halt_if_exceeded()),
                false => bell.wait(),
            }
            if control.is_stopped() {
                return false;
            }
        }
        self.pace.resume();
        let due = accepted();
        if self.answer() == Inbox::Emptied && self.traffic.batches_received < due {
            self.missing = due - self.traffic.batches_received;
            return false;
        }
        if self.has_work {
            self.note(Activity::Working);
        }
        true
    }

    /// Does all that a ring could be asking for.
    fn answer(&mut self) -> Inbox {
        let (mut depth, mut inbox) = (0, Inbox::Emptied);
        while let Some(mut batch) = self.endpoint.try_recv() {
            self.detector.received();
            self.traffic.batches_received += 1;
            self.traffic.messages_received += batch.len() as u64;
            depth += 1;
            if let Some(probe) = &mut self.probe {
                probe.received(&mut batch);
            }
            self.worker.receive(batch);
            if depth == BATCHES_PER_SENDER * self.hub.doors.len() as u64 {
                self.hub.ring(self.me);
                inbox = Inbox::MayHoldMore;
                break;
            }
        }
        if depth > 0 {
            self.has_work = true;
            if let Some(probe) = &mut self.probe {
                probe.emptied_inbox(depth);
            }
        }
        self.recall_refused_senders();
        self.retry_backlog();
        inbox
    }

    fn recall_refused_senders(&self) {
        for (index, word) in self.hub.doors[self.me].refused.iter().enumerate() {
            if word.load(Ordering::Relaxed) != 0 {
                let mut senders = word.swap(0, Ordering::Relaxed);
                while senders != 0 {
                    (self.hub).ring(index * SENDERS_PER_WORD + senders.trailing_zeros() as usize);
                    senders &= senders - 1;
                }
            }
        }
    }

    fn send_post(&mut self) {
        let mut post = std::mem::take(&mut self.post);
        for (to, mut batch) in post.drain(..) {
            self.detector.sending(to);
            self.traffic.batches_sent += 1;
            self.traffic.messages_sent += batch.len() as u64;
            if let Some(probe) = &self.probe {
                probe.sending(&mut batch);
            }
            if let Some((_, waiting)) = self.backlog.iter_mut().find(|(full, _)| *full == to) {
                waiting.push_back(batch);
            } else if let Err(Full(batch)) = self.send(to, batch) {
                self.backlog.push((to, VecDeque::from([batch])));
            }
        }
        self.post = post;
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

    /// After a refusal the recipient empties its inbox and rings back.
    fn send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        if let Some(floors) = &self.hub.floors {
            floors.lower(to, batch.floor());
        }
        let sent = self.endpoint.try_send(to, batch);
        if sent.is_err() {
            self.traffic.refusals += 1;
            let word = &self.hub.doors[to].refused[self.me / SENDERS_PER_WORD];
            let bit = 1 << (self.me % SENDERS_PER_WORD);
            if word.fetch_or(bit, Ordering::Relaxed) & bit != 0 {
                // It has been asked already. Asking again could keep two full workers ringing.
                return sent;
            }
        } else if let Some(receipts) = &self.hub.receipts {
            receipts.accept(self.me, to);
        }
        self.hub.ring(to);
        sent
    }

    fn note(&mut self, activity: Activity) {
        if let Some(probe) = &mut self.probe {
            probe.turn_to(activity);
        }
    }

    /// The floor of each batch in this worker's inbox and backlog, once all threads have ended.
    pub(super) fn undelivered(&mut self) -> Vec<Cost> {
        let inbox = std::iter::from_fn(|| self.endpoint.try_recv());
        let backlog = self.backlog.drain(..).flat_map(|(_, waiting)| waiting);
        inbox.chain(backlog).map(|batch| batch.floor()).collect()
    }
}
