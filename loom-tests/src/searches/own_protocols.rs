//! Searches over a user's back-end or termination scheme. A faulty one must give an error, and
//! neither a hang nor a wrong answer. A sound one must give no error.

use std::io;

use starloom::comm::{Batch, Comm, Endpoint, Full};
use starloom::internals::{Point, ScriptedRun};
use starloom::space::NodeId;
use starloom::termination::{Detector, Termination, Verdict};
use starloom::{Engine, Options, Partition, ProtocolError, SearchError, Searcher, Window};

use super::GraphQuery;
use crate::harness::{Model, sometimes};

/// Worker 0 sends two batches at once, which is more than a ring holds, and both have an answer.
/// The first keeps worker 1 busy for two slices. The direct arc gives a wrong cost to a search that
/// stops early.
const QUERY: GraphQuery = GraphQuery {
    arcs: &[
        (0, 1, 1),
        (0, 5, 2),
        (0, 2, 9),
        (1, 9, 1),
        (9, 2, 4),
        (5, 2, 1),
    ],
    goal: 2,
};
const WORKERS: usize = if cfg!(starloom_loom) { 2 } else { 4 };

/// The back-end `spsc` as a user's back-end, which makes the driver count its batches.
const RENAMED: Comm = Comm::new("renamed", |workers| Comm::SPSC.connect(workers));
const LOSSY: Comm = Comm::new("lossy", Lossy::connect);
const HASTY: Termination = Termination::new("hasty", |workers| {
    Vec::from_iter((0..workers).map(|_| Box::new(Hasty) as Box<dyn Detector>))
});

pub fn models() -> Vec<Model> {
    let mut models = Vec::new();
    // The driver's part is the same under each scheme, and `condvar` alone sleeps outside it.
    let schemes = match cfg!(starloom_loom) {
        true => &[Termination::CREDIT, Termination::CONDVAR],
        false => Termination::ALL,
    };
    for &scheme in schemes {
        let over = move |comm| hda().comm(comm).termination(scheme);
        let name = |what| format!("receipts::{what}::{scheme}");
        models.extend([
            Model::new(name("sound"), move || _ = QUERY.solve(over(RENAMED))),
            Model::new(name("lost-batch"), move || loses_a_batch(over(LOSSY))),
        ]);
    }
    // The inbox holds more batches than a worker takes at a time.
    let unbounded = Comm::new("unbounded", |workers| Comm::MUTEX.connect(workers));
    let burst = [(0, None), (1, Some(0)), (1, Some(0)), (1, Some(0))];
    let burst = ScriptedRun::new(unbounded, Termination::CREDIT, &burst);
    let long_inbox = Model::new("receipts::sound::long-inbox", move || _ = burst.check());
    models.push(long_inbox.reaching(&[Point::SentTogether]));
    let singles = Model::new("receipts::sound::singles-together", move || {
        _ = QUERY.solve(hda().comm(unbounded).batch_size(1))
    });
    models.push(singles.reaching(&[Point::SinglesTogether]));
    for options in [hda(), Options::new(Engine::Kpbfs).threads(WORKERS)] {
        let name = format!("evidence::early-stop::{}", options.engine);
        models.push(Model::new(name, move || {
            stops_early(options.clone().termination(HASTY))
        }));
    }
    models
}

fn hda() -> Options {
    let options = Options::new(Engine::Hda).threads(WORKERS);
    options.partition(Partition::Modulo).window(Window::Off)
}

/// The fault that the search reports. If it gives an answer instead, that must be right.
fn fault_of(options: Options) -> Option<ProtocolError> {
    let mut searcher = Searcher::new(options).unwrap();
    match searcher.solve_graph(&QUERY.graph(), NodeId(0), NodeId(QUERY.goal.into())) {
        Ok(outcome) => {
            QUERY.judge(&outcome, |it| it.0 as u32, |it| it.as_integer().unwrap());
            None
        }
        Err(SearchError::Protocol(fault)) => Some(fault),
        Err(other) => panic!("{other}"),
    }
}

fn loses_a_batch(options: Options) {
    let fault = fault_of(options);
    let is_counted = matches!(fault, Some(ProtocolError::LostBatches { lost: 1, .. }));
    assert!(is_counted, "one batch was lost, but the fault is {fault:?}");
}

fn stops_early(options: Options) {
    let fault = fault_of(options);
    let is_named = matches!(fault, Some(ProtocolError::EndedEarly { .. }));
    assert!(is_named || fault.is_none(), "the wrong fault: {fault:?}");
    sometimes("the scheme stopped too soon", is_named);
}

/// The back-end `spsc`, but worker 0's second batch is accepted and dropped.
struct Lossy {
    rings: Box<dyn Endpoint>,
    me: usize,
    sent: usize,
}

impl Lossy {
    fn connect(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
        let wrap = |(me, rings)| Box::new(Self { rings, me, sent: 0 }) as Box<dyn Endpoint>;
        Ok((0..).zip(Comm::SPSC.connect(workers)?).map(wrap).collect())
    }
}

impl Endpoint for Lossy {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        self.sent += 1;
        match (self.me, self.sent) {
            (0, 2) => Ok(()),
            _ => self.rings.try_send(to, batch),
        }
    }

    fn try_recv(&mut self) -> Option<Batch> {
        self.rings.try_recv()
    }
}

/// Ends the search as soon as any worker is idle.
struct Hasty;

impl Detector for Hasty {
    fn sending(&mut self, _to: usize) {}

    fn received(&mut self) {}

    fn idle(&mut self) -> Verdict {
        Verdict::Finished
    }
}
