//! One rank's loop: work a slice, send, receive, and keep a wave (see [`super::wave`]) going.
//!
//! A *packet* holds the sender's bound, a batch's `min_f`, and its messages. Waves carry the rest:
//! each rank's `min_f` for the window, the limits, and the counts that end the run. A rank that has
//! stopped at a limit still sends and receives, so every run ends the same way, with no packet in
//! flight.

use std::collections::VecDeque;

use super::quota::StepQuota;
use super::wire::{Codec, Wire};
use super::{Transport, WaveTotals};
use crate::comm::Batch;
use crate::cost::{Cost, INFINITY};
use crate::runtime::control::Limit;
use crate::runtime::slices::SliceScheduler;
use crate::runtime::window::LeadHistory;
use crate::runtime::{DistributedWorker, Outgoing, RunControl, Traffic};
use crate::sync::MODEL;

/// The most sent batches that are kept for their vectors.
const SPARES: usize = 64;

/// If a rank's `min_f` has not changed, it works this many times as long before the next wave.
const UNCHANGED_WAVE_DELAY: usize = if MODEL { 1 } else { 16 };

/// Within one f, a rank may exceed the mean number of steps by an eighth plus this many.
const SPARE_STEPS: u64 = if MODEL { 0 } else { 1 << 14 };

/// How a worker is to be driven.
#[derive(Clone, Copy)]
pub(crate) struct RankOptions {
    pub(crate) codec: Codec,
    /// The most steps between two polls of the transport.
    pub(crate) longest_slice: usize,
    /// Whether a rank that is far ahead waits for the others.
    pub(crate) window: bool,
    /// A rank that is working joins a wave after this many steps; any other joins at once.
    pub(crate) steps_per_wave: usize,
}

pub(crate) struct Rank<'a> {
    network: &'a mut dyn Transport,
    worker: &'a mut dyn DistributedWorker,
    control: &'a RunControl,
    options: RankOptions,
    scheduler: SliceScheduler<'a>,
    quota: StepQuota,

    /// The worker's last reported `min_f`, lowered by batches since; `INFINITY` if it is idle.
    min_f: Cost,
    /// Whether a batch or a bound has come since the worker last reported its `min_f`.
    needs_report: bool,
    lead: LeadHistory,
    /// The lowest `min_f` of the other ranks, as far as this one knows.
    others_min_f: Cost,
    /// The lowest `min_f` of the batches that were sent too late for the current wave.
    sent_min_f: Cost,
    /// Whether the last wave found this rank far ahead in steps, though not in f.
    is_ahead_in_steps: bool,
    others_bytes: usize,

    outgoing: Outgoing,
    /// Batches that wait for room. The worker pauses meanwhile, so they are all from one slice.
    backlog: VecDeque<(usize, Batch)>,
    is_refused: bool,
    spares: Vec<Batch>,
    packet: Vec<u8>,
    traffic: Traffic,

    /// This rank's contribution to the current wave, if it has joined one.
    contributed: Option<WaveTotals>,
    contributed_min_f: Cost,
    steps_since_wave: usize,
}

impl<'a> Rank<'a> {
    /// The limits of `control` on steps and bytes are for all ranks together.
    pub(crate) fn new(
        network: &'a mut dyn Transport,
        worker: &'a mut dyn DistributedWorker,
        control: &'a RunControl,
        options: RankOptions,
    ) -> Self {
        Self {
            network,
            worker,
            control,
            options,
            scheduler: SliceScheduler::new(control, options.longest_slice, 1),
            quota: StepQuota::new(control.limits.max_steps),
            min_f: 0,
            needs_report: true,
            lead: LeadHistory::default(),
            others_min_f: 0,
            sent_min_f: INFINITY,
            is_ahead_in_steps: false,
            others_bytes: 0,
            outgoing: Outgoing::new(),
            backlog: VecDeque::new(),
            is_refused: false,
            spares: Vec::new(),
            packet: Vec::new(),
            traffic: Traffic::default(),
            contributed: None,
            contributed_min_f: 0,
            steps_since_wave: 0,
        }
    }

    /// Runs until `is_over` accepts a wave. If one rank stops early, every rank's `control` stops.
    pub(crate) fn run(mut self, mut is_over: impl FnMut(&WaveTotals) -> bool) -> Traffic {
        loop {
            let mut has_moved = self.work() | self.send() | self.receive();
            if let Some(own) = self.contributed
                && let Some(wave) = self.network.end_wave()
            {
                self.apply_wave(&own, &wave);
                if is_over(&wave) {
                    return self.traffic;
                }
                (self.contributed, has_moved) = (None, true);
            }
            if self.contributed.is_none() && self.is_wave_due() {
                self.join_wave();
            } else if !has_moved {
                self.network.pause();
                self.scheduler.resume();
            }
        }
    }

    fn has_work(&self) -> bool {
        self.min_f != INFINITY && !self.control.is_stopped()
    }

    fn is_held(&self) -> bool {
        self.options.window
            && (self.is_ahead_in_steps || self.others_min_f < self.lead.needed_min_f())
    }

    fn may_expand(&self) -> bool {
        self.has_work() && !self.is_held() && self.quota.left() > 0
    }

    fn is_wave_due(&self) -> bool {
        let factor = if self.min_f == self.contributed_min_f {
            UNCHANGED_WAVE_DELAY
        } else {
            1
        };
        self.steps_since_wave / factor >= self.options.steps_per_wave || !self.may_expand()
    }

    fn work(&mut self) -> bool {
        if !self.backlog.is_empty() {
            return false;
        } else if self.may_expand() {
            self.scheduler.cap(self.quota.left());
        } else if self.has_work() && self.needs_report {
            self.scheduler.only_report();
        } else {
            return false;
        }
        if let Some(slice) = self.scheduler.work(self.worker, &mut self.outgoing) {
            (self.min_f, self.needs_report) = (slice.min_f, false);
            self.lead.record(slice);
            if self.options.window {
                self.scheduler.stretch(slice.width);
            }
            self.quota.spend(slice.steps);
            self.steps_since_wave += slice.steps;
            self.backlog.extend(self.outgoing.drain());
        }
        true
    }

    fn send(&mut self) -> bool {
        let waiting = self.backlog.len();
        while let Some((to, batch)) =
            (self.backlog).pop_front_if(|(to, _)| self.network.has_room(*to))
        {
            self.traffic.batches_sent += 1;
            self.traffic.messages_sent += batch.len() as u64;
            // The recipient may have told the last wave that it was idle.
            self.others_min_f = self.others_min_f.min(batch.min_f);
            self.sent_min_f = self.sent_min_f.min(batch.min_f);
            self.packet.clear();
            [self.worker.bound(), batch.min_f].put(&mut self.packet);
            (self.options.codec.pack)(&batch, &mut self.packet);
            self.network.send(to, &self.packet);
            self.is_refused = false;
            if self.spares.len() < SPARES {
                self.spares.push(batch);
            }
        }
        let was_refused = std::mem::replace(&mut self.is_refused, !self.backlog.is_empty());
        self.traffic.refusals += u64::from(self.is_refused && !was_refused);
        self.backlog.len() < waiting
    }

    fn receive(&mut self) -> bool {
        let before = self.traffic.batches_received;
        while let Some(mut packet) = self.network.receive() {
            let [bound, min_f] = Wire::take(&mut packet);
            let batch = (self.options.codec.unpack)(packet, self.spares.pop());
            self.traffic.batches_received += 1;
            self.traffic.messages_received += batch.len() as u64;
            self.worker.learn(bound);
            self.worker.receive(batch);
            (self.min_f, self.needs_report) = (self.min_f.min(min_f), true);
        }
        self.traffic.batches_received > before
    }

    fn join_wave(&mut self) {
        let wants_steps =
            self.has_work() && !self.is_held() && (!self.needs_report || self.may_expand());
        let mut own = WaveTotals {
            busy: u64::from(self.has_work() || !self.backlog.is_empty()),
            sent: self.traffic.batches_sent,
            received: self.traffic.batches_received,
            lowest_two: [self.min_f, INFINITY],
            bound: self.worker.bound(),
            stopped: u64::from(self.control.is_stopped()),
            bytes: (self.control.limits.max_bytes).map_or(0, |_| self.worker.bytes() as u64),
            ..WaveTotals::EMPTY.with_limit(self.control.limit())
        };
        if wants_steps {
            (own.wanting_steps, own.first_wanting_steps) = (1, self.network.rank() as u64);
        }
        self.quota.declare(&mut own);
        self.network.join_wave(own);
        self.contributed_min_f = self.min_f;
        (self.contributed, self.sent_min_f, self.steps_since_wave) = (Some(own), INFINITY, 0);
    }

    /// Whether this rank should pause because it has taken far more steps than the mean. Comparing
    /// `min_f` cannot hold back a fast rank among states of equal f, where it would take far more
    /// than its share of memory. It pauses only while another rank works, so some rank always goes
    /// on.
    fn leads_in_steps(&self, own: &WaveTotals, wave: &WaveTotals) -> bool {
        let mean = wave.steps / wave.busy.max(1);
        let is_level = self.min_f == own.lowest_two[0] && self.others_min_f <= self.min_f;
        is_level
            && wave.wanting_steps > own.wanting_steps
            && own.steps > mean + mean / 8 + SPARE_STEPS
    }

    fn apply_wave(&mut self, own: &WaveTotals, wave: &WaveTotals) {
        self.others_min_f = wave.lowest_min_f_but(own).min(self.sent_min_f);
        self.is_ahead_in_steps = self.leads_in_steps(own, wave);
        if wave.bound < self.worker.bound() {
            self.worker.learn(wave.bound);
            self.needs_report = true;
        }
        let bytes = (wave.bytes - own.bytes) as usize;
        (self.control).resize(std::mem::replace(&mut self.others_bytes, bytes), bytes);
        if let Some(limit) = wave.limit() {
            self.control.halt(limit);
        } else if wave.stopped > 0 {
            self.control.stop();
        } else if !self.quota.renew(own, wave) {
            self.control.halt(Limit::Expansions);
        }
    }
}
