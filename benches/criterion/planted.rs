//! Tests `compare` itself, on real threads: does it find a back-end that was made 10% slower?

use std::collections::VecDeque;
use std::io;
use std::time::{Duration, Instant};

use starloom::comm::{Batch, Comm, Endpoint, Full};
use starloom::lab::compare::{Comparison, Question, Rounds};
use starloom::lab::report::answer_text;
use starloom::lab::{Config, Results, Runner};

use crate::harness::sized;

const PLAIN: Comm = Comm::new("plain", |workers| connect(workers, 0.0));
const SLOWED: Comm = Comm::new("slowed", |workers| connect(workers, 0.1));

/// An endpoint of `spsc` that, when it is dropped at the end of a search, spins for a share of the
/// time that it has lived.
struct Delayed {
    endpoint: Box<dyn Endpoint>,
    connected: Instant,
    share: f64,
}

fn connect(workers: usize, mut share: f64) -> io::Result<Vec<Box<dyn Endpoint>>> {
    let connected = Instant::now();
    let delay = |endpoint| {
        // The endpoints are dropped one after another, so only the first delays.
        let share = std::mem::take(&mut share);
        Box::new(Delayed {
            endpoint,
            connected,
            share,
        }) as _
    };
    Ok(Comm::SPSC
        .connect(workers)?
        .into_iter()
        .map(delay)
        .collect())
}

impl Endpoint for Delayed {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        self.endpoint.try_send(to, batch)
    }

    fn try_recv(&mut self) -> Option<Batch> {
        self.endpoint.try_recv()
    }

    fn try_send_many(&mut self, to: usize, batches: &mut VecDeque<Batch>) {
        self.endpoint.try_send_many(to, batches);
    }

    fn try_recv_many(&mut self, most: usize, batches: &mut Vec<Batch>) {
        self.endpoint.try_recv_many(most, batches);
    }
}

impl Drop for Delayed {
    fn drop(&mut self) {
        let until = self.connected.elapsed().mul_f64(1.0 + self.share);
        while self.connected.elapsed() < until {
            std::hint::spin_loop();
        }
    }
}

pub fn run(trials: usize) {
    let (question, mut found) = (Question::Comm, 0);
    let (workload, config) = (
        question.workload(1).unwrap(),
        question.configs().unwrap().remove(1),
    );
    for seed in 0..trials as u64 {
        let comparison = Comparison {
            runner: &Runner {
                seed,
                repetitions: 1,
                ..Runner::default()
            },
            workload: &workload,
            configs: &[PLAIN, SLOWED].map(|comm| Config::comm(config.clone(), comm)),
            rounds: Rounds::Within(Duration::from_secs(sized(10, 0))),
            question: Some(question),
        };
        let mut results = Results::new(seed);
        comparison.run(&mut results, &mut |_, _| {}).unwrap();
        println!("\n{}", answer_text(&results));
        found += usize::from(results.findings[0].tiers == [["plain"], ["slowed"]]);
    }
    println!("\nThe planted 10% was found in {found} of {trials} comparisons.");
}
