//! The state of one simulated machine, and what each step of a thread does to it.
//!
//! A step that returns an `Option` gives `None`, having changed nothing, if it is not yet the
//! thread's turn. A step that needs a transfer is taken in exact order of time. Any other may be
//! ahead by one latency, since nothing that another core does could reach the thread sooner. That
//! spares most switches between coroutines.

use std::time::Duration;

use rand::{RngCore, SeedableRng};
use rand_pcg::Pcg64Mcg;

use super::coherence::{Cores, Directory, LINE_BYTES};
use super::pipeline::{Access, Reordering};
use super::report::{Ledger, Report, Spent};
use super::scheduler::Scheduler;
use super::time::{Picoseconds, Rates, picoseconds};
use super::{Machine, Rate, Site};

pub(super) struct Simulation {
    pub(super) machine: Machine,
    pub(super) rates: Rates,
    pub(super) scheduler: Scheduler,
    pub(super) directory: Directory,
    pub(super) ledger: Ledger,
    /// For each core, the cores of its group.
    groups: Vec<Cores>,
    random: Pcg64Mcg,
}

impl Simulation {
    pub(super) fn new(machine: &Machine, seed: u64) -> Self {
        let mut random = Pcg64Mcg::seed_from_u64(seed);
        let size = machine.cores_per_group;
        let group =
            |core: usize| Cores::MAX >> (Cores::BITS as usize - size) << (core - core % size);
        Self {
            machine: machine.clone(),
            rates: Rates::of(machine),
            scheduler: Scheduler::new(machine, &mut random),
            directory: Directory::default(),
            ledger: Ledger::default(),
            groups: (0..machine.cores).map(group).collect(),
            random,
        }
    }

    pub(super) fn take_report(&mut self) -> Report {
        let now = self.scheduler.current().clock;
        let threads = self.scheduler.threads.iter_mut();
        let accounts = threads.map(|thread| std::mem::take(&mut thread.account));
        self.ledger.close(&self.machine, now, accounts)
    }

    /// Charges work. It takes a seeded eighth more or less, or threads would stay in lockstep.
    #[inline]
    pub(super) fn charge(&mut self, rate: Rate, count: u64) {
        let time = self.rates[rate] * count;
        let share = u128::from(self.random.next_u64());
        let varied = time - time / 8 + ((u128::from(time / 4) * share) >> 64) as Picoseconds;
        self.ledger.count(rate, count);
        self.scheduler.current().account.is_worker = true;
        self.scheduler.current().spend(Spent::Working, varied);
    }

    pub(super) fn compute(&mut self, time: Duration) -> Option<()> {
        self.hold_turn()?;
        let thread = self.scheduler.current();
        thread.account.is_worker = true;
        thread.spend(Spent::Working, picoseconds(time));
        Some(())
    }

    /// Charges one step of a wait.
    pub(super) fn wait(&mut self, rate: Rate) {
        let thread = self.scheduler.current();
        thread.spend(thread.waits_as, self.rates[rate]);
    }

    /// `Some` if the current thread is the earliest.
    pub(super) fn hold_turn(&self) -> Option<()> {
        self.scheduler.has_turn(0).then_some(())
    }

    #[inline]
    pub(super) fn fence(&mut self) {
        let thread = self.scheduler.current();
        thread.spend_until(Spent::Transfers, thread.pipeline.stores_done);
        thread.pipeline.end_burst();
    }

    #[inline]
    pub(super) fn access(&mut self, access: Access, address: usize, site: Site) -> Option<()> {
        if access == Access::Update {
            self.fence();
        }
        self.scheduler
            .has_turn(self.rates[Rate::Near])
            .then_some(())?;
        let (thread, line) = (self.scheduler.current(), self.directory.line(address));
        let core = 1 << thread.core;
        if line.holders(core, access.is_write(), thread.clock) != 0 {
            return self.transfer(access, address, site);
        }
        let rate = match access {
            Access::Update => Rate::Update,
            _ => Rate::Hit,
        };
        thread.spend(Spent::Working, self.rates[rate]);
        match access.is_write() {
            true => line.write(core, address, thread.clock, site),
            false => line.read(core, address),
        }
        Some(())
    }

    #[inline(never)]
    fn transfer(&mut self, access: Access, address: usize, site: Site) -> Option<()> {
        self.hold_turn()?;
        let (thread, line) = (self.scheduler.current(), self.directory.line(address));
        let (core, now, is_write) = (1 << thread.core, thread.clock, access.is_write());
        if thread.pipeline.awaits(address / LINE_BYTES, now) {
            thread.spend(Spent::Working, self.rates[Rate::Hit]);
            return Some(());
        }
        // A reader gets its copy from the nearest holder, but a writer must reach them all.
        let (holders, group) = (line.holders(core, is_write, now), self.groups[thread.core]);
        let is_far = holders & !group != 0 && (is_write || holders & group == 0);
        let latency = self.rates[if is_far { Rate::Far } else { Rate::Near }];
        let reordering = Reordering {
            window: self.rates[Rate::ReorderWindow],
            overlap: self.machine.overlap,
        };
        let access = (thread.pipeline).follow_array(access, address / LINE_BYTES, site);
        let (wanted, way) = ((access, address / LINE_BYTES), (line.free_at, latency));
        let timing = thread.pipeline.transfer(reordering, wanted, now, way);
        if access == Access::Update {
            thread.pipeline.end_burst();
        }
        thread.spend_until(Spent::Transfers, timing.resumes);
        let is_false = line.is_falsely_shared(address, is_write);
        (self.ledger).transfer(
            [site, line.written_at.unwrap_or(site)],
            timing.resumes - now,
            is_false,
        );
        match is_write {
            true => line.write(core, address, timing.arrives, site),
            false => line.read(core, address),
        }
        Some(())
    }

    /// A prefetch waits for nothing, but takes one of the places for transfers under way.
    #[inline]
    pub(super) fn prefetch(&mut self, address: usize, site: Site) {
        let thread = self.scheduler.current();
        let core = 1 << thread.core;
        if let Some(line) = self.directory.known_line(address)
            && let holders @ 1.. = line.holders(core, false, thread.clock)
        {
            let is_far = holders & self.groups[thread.core] == 0;
            let latency = self.rates[if is_far { Rate::Far } else { Rate::Near }];
            let time = latency / Picoseconds::from(self.machine.overlap);
            thread.spend(Spent::Transfers, time);
            let is_false = line.is_falsely_shared(address, false);
            (self.ledger).transfer([site, line.written_at.unwrap_or(site)], time, is_false);
            line.read(core, address);
        }
    }

    /// Charges a transfer from another core, of a line whose address is not known.
    pub(super) fn transfer_from(&mut self, core: usize, site: Site) {
        let thread = self.scheduler.current();
        let is_near = self.groups[thread.core] >> core & 1 == 1;
        let latency = self.rates[if is_near { Rate::Near } else { Rate::Far }];
        thread.spend(Spent::Transfers, latency);
        self.ledger.transfer([site, site], latency, false);
    }
}
