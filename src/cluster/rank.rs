//! One rank's loop: work a slice, send, take mail, and keep a wave going.
//!
//! A packet is the sender's bound, the batch's floor, and the messages. Waves carry the rest: the
//! floors for the window, the limits, and the counts that end the run. A rank that has stopped at a
//! limit still sends and takes mail, so every run ends the same way, with nothing under way.

use std::collections::VecDeque;

use super::allowance::Allowance;
use super::wire::{Codec, Wire};
use super::{Census, Network};
use crate::comm::Batch;
use crate::cost::{Cost, INFINITY};
use crate::sync::MODEL;
use crate::team::control::Limit;
use crate::team::pace::Pace;
use crate::team::window::Lead;
use crate::team::{Control, Hermit, Post, Traffic};

/// Emptied batches that are kept for their buffers.
const SPARES: usize = 64;

/// A rank whose floor has not moved puts off the next wave so many times as long.
const WITHOUT_NEWS: usize = if MODEL { 1 } else { 16 };

/// A rank may take an eighth more steps than the mean, and so many besides.
const SPARE_STEPS: u64 = if MODEL { 0 } else { 1 << 14 };

/// How a worker is to be driven.
#[derive(Clone, Copy)]
pub(crate) struct Manner {
    pub(crate) codec: Codec,
    /// The most steps between two looks at the network.
    pub(crate) longest_slice: usize,
    /// Whether a rank that is far ahead waits for the others.
    pub(crate) window: bool,
    /// A rank that is working joins a wave after so many steps; any other joins at once.
    pub(crate) steps_per_wave: usize,
}

pub(crate) struct Rank<'a> {
    network: &'a mut dyn Network,
    worker: &'a mut dyn Hermit,
    control: &'a Control,
    manner: Manner,
    pace: Pace<'a>,
    allowance: Allowance,

    /// The worker's, lowered by mail since; `INFINITY` if it is idle.
    floor: Cost,
    /// Mail or a bound has come since the worker last said where it stands.
    has_news: bool,
    lead: Lead,
    /// The lowest floor of the other ranks, as far as this one knows.
    others_floor: Cost,
    /// The lowest floor of the batches that were sent too late for the current wave.
    sent_floor: Cost,
    /// The last wave found it far ahead of a working rank, though not by its floor.
    is_racing: bool,
    others_bytes: usize,

    post: Post,
    /// What waits for room. The worker rests meanwhile, so it is at most one slice's post.
    backlog: VecDeque<(usize, Batch)>,
    is_refused: bool,
    spares: Vec<Batch>,
    packet: Vec<u8>,
    packets_received: u64,
    traffic: Traffic,

    /// What this rank told the current wave, if it is in one.
    told: Option<Census>,
    told_floor: Cost,
    steps_since_wave: usize,
}

impl<'a> Rank<'a> {
    /// The limits of `control` on steps and bytes are for all ranks together.
    pub(crate) fn new(
        network: &'a mut dyn Network,
        worker: &'a mut dyn Hermit,
        control: &'a Control,
        manner: Manner,
    ) -> Self {
        Self {
            network,
            worker,
            control,
            manner,
            pace: Pace::new(control, manner.longest_slice, 1),
            allowance: Allowance::new(control.terms.max_steps),
            floor: 0,
            has_news: true,
            lead: Lead::default(),
            others_floor: 0,
            sent_floor: INFINITY,
            is_racing: false,
            others_bytes: 0,
            post: Post::new(),
            backlog: VecDeque::new(),
            is_refused: false,
            spares: Vec::new(),
            packet: Vec::new(),
            packets_received: 0,
            traffic: Traffic::default(),
            told: None,
            told_floor: 0,
            steps_since_wave: 0,
        }
    }

    /// Runs until a wave `is_over`. If one rank stops early, the controls of all are stopped.
    pub(crate) fn run(mut self, mut is_over: impl FnMut(&Census) -> bool) -> Traffic {
        loop {
            let mut has_moved = self.work() | self.send() | self.take_mail();
            if let Some(own) = self.told
                && let Some(wave) = self.network.end_wave()
            {
                self.heed(&own, &wave);
                if is_over(&wave) {
                    return self.traffic;
                }
                (self.told, has_moved) = (None, true);
            }
            if self.told.is_none() && self.is_wave_due() {
                self.join_wave();
            } else if !has_moved {
                self.network.pause();
                self.pace.resume();
            }
        }
    }

    fn has_work(&self) -> bool {
        self.floor != INFINITY && !self.control.is_stopped()
    }

    fn is_held(&self) -> bool {
        self.manner.window && (self.is_racing || self.others_floor < self.lead.needed_floor())
    }

    fn may_expand(&self) -> bool {
        self.has_work() && !self.is_held() && self.allowance.left() > 0
    }

    fn is_wave_due(&self) -> bool {
        let patience = if self.floor == self.told_floor {
            WITHOUT_NEWS
        } else {
            1
        };
        self.steps_since_wave / patience >= self.manner.steps_per_wave || !self.may_expand()
    }

    fn work(&mut self) -> bool {
        if !self.backlog.is_empty() {
            return false;
        } else if self.may_expand() {
            self.pace.cap(self.allowance.left());
        } else if self.has_work() && self.has_news {
            self.pace.only_report();
        } else {
            return false;
        }
        if let Some(slice) = self.pace.work(self.worker, &mut self.post) {
            (self.floor, self.has_news) = (slice.floor, false);
            self.lead.record(slice);
            if self.manner.window {
                self.pace.stretch(slice.waiting);
            }
            self.allowance.spend(slice.steps);
            self.steps_since_wave += slice.steps;
            self.backlog.extend(self.post.drain(..));
        }
        true
    }

    fn send(&mut self) -> bool {
        let waiting = self.backlog.len();
        while let Some((to, mut batch)) =
            (self.backlog).pop_front_if(|(to, _)| self.network.has_room(*to))
        {
            self.traffic.batches_sent += 1;
            self.traffic.messages_sent += batch.len() as u64;
            // The recipient may have told the last wave that it was idle.
            self.others_floor = self.others_floor.min(batch.floor());
            self.sent_floor = self.sent_floor.min(batch.floor());
            self.packet.clear();
            [self.worker.bound(), batch.floor()].put(&mut self.packet);
            (self.manner.codec.pack)(&mut batch, &mut self.packet);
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

    fn take_mail(&mut self) -> bool {
        let before = self.packets_received;
        while let Some(mut packet) = self.network.receive() {
            let [bound, floor] = Wire::take(&mut packet);
            let batch = (self.manner.codec.unpack)(packet, self.spares.pop());
            self.packets_received += 1;
            self.traffic.batches_received += 1;
            self.traffic.messages_received += batch.len() as u64;
            self.worker.learn(bound);
            self.worker.receive(batch);
            (self.floor, self.has_news) = (self.floor.min(floor), true);
        }
        self.packets_received > before
    }

    fn join_wave(&mut self) {
        let is_eager = self.has_work() && !self.is_held() && (!self.has_news || self.may_expand());
        let mut own = Census {
            busy: u64::from(self.has_work() || !self.backlog.is_empty()),
            sent: self.traffic.batches_sent,
            received: self.packets_received,
            floors: [self.floor, INFINITY],
            bound: self.worker.bound(),
            stopped: u64::from(self.control.is_stopped()),
            bytes: (self.control.terms.max_bytes).map_or(0, |_| self.worker.bytes() as u64),
            ..Census::EMPTY.with_limit(self.control.limit())
        };
        if is_eager {
            (own.eager, own.first_eager) = (1, self.network.rank() as u64);
        }
        self.allowance.declare(&mut own);
        self.network.join_wave(own);
        self.told_floor = self.floor;
        (self.told, self.sent_floor, self.steps_since_wave) = (Some(own), INFINITY, 0);
    }

    /// Floors cannot hold a fast rank within one f-layer, where it would take up far more than its
    /// share of memory. It rests only while another works, so some rank always goes on.
    fn races(&self, own: &Census, wave: &Census) -> bool {
        let mean = wave.steps / wave.busy.max(1);
        let is_level = self.floor == own.floors[0] && self.others_floor <= self.floor;
        is_level && wave.eager > own.eager && own.steps > mean + mean / 8 + SPARE_STEPS
    }

    fn heed(&mut self, own: &Census, wave: &Census) {
        self.others_floor = wave.lowest_floor_but(own).min(self.sent_floor);
        self.is_racing = self.races(own, wave);
        if wave.bound < self.worker.bound() {
            self.worker.learn(wave.bound);
            self.has_news = true;
        }
        let bytes = (wave.bytes - own.bytes) as usize;
        (self.control).resize(std::mem::replace(&mut self.others_bytes, bytes), bytes);
        if let Some(limit) = wave.limit() {
            self.control.halt(limit);
        } else if wave.stopped > 0 {
            self.control.stop();
        } else if !self.allowance.renew(own, wave) {
            self.control.halt(Limit::Expansions);
        }
    }
}
