//! Yields and short sleeps, injected around every step of the shipped back-ends and termination schemes.

use std::cell::Cell;
use std::collections::VecDeque;
use std::time::Duration;
use std::{io, thread};

use rand::{Rng, SeedableRng};
use rand_pcg::Pcg64Mcg;

use crate::comm::{Batch, Comm, Endpoint, Full};
use crate::lab::Config;
use crate::termination::{Detector, Termination, Verdict};

thread_local! {
    /// What to wrap. A seam is made by a plain function, on the thread that starts the search.
    static WRAPPED: Cell<(Option<Comm>, Option<Termination>, u64)> = const { Cell::new((None, None, 0)) };
}

/// The same configuration, over seams of the same names that yield and sleep at random.
/// It holds for searches that this thread starts, until the next call.
pub(super) fn inject(config: Config, seed: u64) -> Config {
    WRAPPED.set((config.comm, config.termination, seed));
    Config {
        comm: config.comm.map(|comm| Comm::new(comm.name(), connect)),
        termination: (config.termination).map(|scheme| Termination::new(scheme.name(), enlist)),
        ..config
    }
}

fn connect(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
    let (comm, _, seed) = WRAPPED.get();
    let endpoints = comm
        .expect("`inject` ran on this thread")
        .connect(workers)?;
    Ok(jittered(endpoints, seed)
        .map(|endpoint| endpoint as _)
        .collect())
}

fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let (_, scheme, seed) = WRAPPED.get();
    let detectors = scheme.expect("`inject` ran on this thread").enlist(workers);
    jittered(detectors, !seed)
        .map(|detector| detector as _)
        .collect()
}

struct Jittered<T> {
    part: T,
    random: Pcg64Mcg,
    /// The chance of a pause, out of 256. Workers differ in it, so that some run far ahead of others.
    odds: u32,
}

fn jittered<T>(parts: Vec<T>, seed: u64) -> impl Iterator<Item = Box<Jittered<T>>> {
    let mut seeds = Pcg64Mcg::seed_from_u64(seed);
    parts.into_iter().map(move |part| {
        let random = Pcg64Mcg::seed_from_u64(seeds.random());
        let odds = super::sampler::pick(&mut seeds, &[0, 2, 16, 64]);
        Box::new(Jittered { part, random, odds })
    })
}

impl<T> Jittered<T> {
    fn around<R>(&mut self, step: impl FnOnce(&mut T) -> R) -> R {
        self.jitter();
        let result = step(&mut self.part);
        self.jitter();
        result
    }

    fn jitter(&mut self) {
        if self.random.random_ratio(self.odds, 256) {
            match self.random.random_ratio(1, 32) {
                true => thread::sleep(Duration::from_micros(self.random.random_range(1..100))),
                false => thread::yield_now(),
            }
        }
    }
}

impl Endpoint for Jittered<Box<dyn Endpoint>> {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        self.around(|endpoint| endpoint.try_send(to, batch))
    }

    fn try_recv(&mut self) -> Option<Batch> {
        self.around(|endpoint| endpoint.try_recv())
    }

    fn try_send_many(&mut self, to: usize, batches: &mut VecDeque<Batch>) {
        self.around(|endpoint| endpoint.try_send_many(to, batches));
    }

    fn try_recv_many(&mut self, most: usize, batches: &mut Vec<Batch>) {
        self.around(|endpoint| endpoint.try_recv_many(most, batches));
    }
}

impl Detector for Jittered<Box<dyn Detector>> {
    fn sending(&mut self, to: usize) {
        self.around(|detector| detector.sending(to));
    }

    fn received(&mut self) {
        self.around(|detector| detector.received());
    }

    fn idle(&mut self) -> Verdict {
        self.around(|detector| detector.idle())
    }

    fn leave(&mut self) {
        self.around(|detector| detector.leave());
    }
}
