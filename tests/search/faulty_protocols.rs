//! A user's back-end or termination scheme that breaks its contract gives an error, never a false
//! answer or a hang.

use std::io;
use std::time::Duration;

use starloom::comm::{Batch, Comm, Endpoint, Full};
use starloom::contract::{Capacity, check_comm};
use starloom::space::generate::long_queries;
use starloom::space::{NodeId, from_fns};
use starloom::termination::{Detector, Termination, Verdict};
use starloom::traverse::{self, Traversal, TraversalError, Traverser};
use starloom::{Cancel, Engine, Limit, Options, Partition, ProtocolError, SearchError, Setting};

use crate::support::*;

/// Gives the same verdict whatever has happened.
struct Always(Verdict);

impl Detector for Always {
    fn sending(&mut self, _to: usize) {}

    fn received(&mut self) {}

    fn idle(&mut self) -> Verdict {
        self.0
    }
}

fn always(verdict: Verdict, workers: usize) -> Vec<Box<dyn Detector>> {
    Vec::from_iter((0..workers).map(|_| Box::new(Always(verdict)) as Box<dyn Detector>))
}

const HASTY: Termination = Termination::new("hasty", |count| always(Verdict::Finished, count));
const ENDLESS: Termination = Termination::new("endless", |count| always(Verdict::AwaitMail, count));

/// Locked queues, except that each worker's batch number `LOST` is accepted and dropped.
struct Lossy<const LOST: usize> {
    queues: Box<dyn Endpoint>,
    sent: usize,
}

impl<const LOST: usize> Lossy<LOST> {
    const COMM: Comm = Comm::new("lossy", Self::connect);

    fn connect(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
        let wrap = |queues| Box::new(Self { queues, sent: 0 }) as Box<dyn Endpoint>;
        Ok(Comm::MUTEX
            .connect(workers)?
            .into_iter()
            .map(wrap)
            .collect())
    }
}

impl<const LOST: usize> Endpoint for Lossy<LOST> {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        self.sent += 1;
        match self.sent == LOST {
            true => Ok(()),
            false => self.queues.try_send(to, batch),
        }
    }

    fn try_recv(&mut self) -> Option<Batch> {
        self.queues.try_recv()
    }
}

/// A line of 40 nodes, along which every arc changes the owner under `modulo`.
fn line() -> starloom::space::Graph {
    directed(40, &Vec::from_iter((0..39).map(|node| (node, node + 1, 1))))
}

fn hda() -> Options {
    (Options::new(Engine::Hda).threads(2)).partition(Partition::Modulo)
}

#[test]
fn a_scheme_that_stops_early_is_named_with_the_evidence() {
    watched(|| {
        let found = searcher(hda().termination(HASTY)).solve_graph(&line(), NodeId(0), NodeId(39));
        let error = found.unwrap_err();
        let told = error.to_string();
        assert!(told.contains("`hasty`") && told.contains("sent="), "{told}");
        assert!(matches!(
            error,
            SearchError::Protocol(ProtocolError::EndedEarly { .. })
        ));
    });
}

#[test]
fn no_engine_gives_a_false_answer_under_such_a_scheme() {
    watched(|| {
        let grid = grid("grid:size=40,walls=0.1,weights=9");
        let (from, to) = long_queries(&grid)[0];
        let mut errors = 0;
        for options in engines(&[2, 5]) {
            if options.engine.takes(Setting::Termination) {
                match searcher(options.termination(HASTY)).solve_grid(&grid, from, to) {
                    Ok(found) => check(&found, |cell| grid.neighbours(cell), (from, to)),
                    Err(SearchError::Protocol(_)) => errors += 1,
                    Err(other) => panic!("{other}"),
                }
            }
        }
        assert!(errors > 0);
    });
}

#[test]
fn a_lost_batch_is_counted_with_or_without_a_limit() {
    watched(|| {
        for &scheme in Termination::ALL {
            let lossy = hda().comm(Lossy::<3>::COMM).termination(scheme);
            let timed = lossy.clone().timeout(Duration::from_secs(3600));
            for options in [timed, lossy.clone().cancel(Cancel::new()), lossy] {
                let found = searcher(options).solve_graph(&line(), NodeId(0), NodeId(39));
                let told = found.unwrap_err().to_string();
                assert_eq!(
                    told,
                    "the back-end `lossy` lost 1 of the 5 batches that were sent"
                );
            }
        }
    });
}

#[test]
fn a_limit_ends_a_team_whose_scheme_never_does() {
    watched(|| {
        let timed = hda()
            .termination(ENDLESS)
            .timeout(Duration::from_millis(30));
        let found = searcher(timed).solve_graph(&line(), NodeId(0), NodeId(39));
        assert_eq!(found.unwrap().limit, Some(Limit::Time));

        // The last expansion cancels, after which no worker has work at which it would notice.
        let cancel = Cancel::new();
        let dead_end = |_: &i64| {
            cancel.cancel();
            None::<(i64, u8)>
        };
        let space = from_fns([0], dead_end, |_| 0, |_| false);
        let found = searcher(hda().termination(ENDLESS).cancel(cancel.clone())).solve(&space);
        assert_eq!(found.unwrap().limit, Some(Limit::Cancelled));
    });
}

#[test]
fn a_traversal_reports_both_faults() {
    watched(|| {
        let graph = graph("kronecker:scale=12");
        let fault = |comm, termination| {
            let mut options = traverse::Options::new(Traversal::PartitionedBfs);
            (options.comm, options.termination) = (Some(comm), Some(termination));
            (options.threads, options.batch_size) = (Some(3), Some(1));
            match Traverser::new(options).unwrap().on_graph(&graph, NodeId(0)) {
                Ok(tree) => tree.verify().map(|_| None).unwrap(),
                Err(TraversalError::Protocol(fault)) => Some(fault),
                Err(other) => panic!("{other}"),
            }
        };
        let lost = fault(Lossy::<1>::COMM, Termination::CONDVAR);
        assert!(matches!(lost, Some(ProtocolError::LostBatches { .. })));
        let early = (0..20).find_map(|_| fault(Comm::MUTEX, HASTY));
        assert!(matches!(early, Some(ProtocolError::EndedEarly { .. })));
    });
}

#[test]
#[should_panic(expected = "each batch must arrive once")]
fn the_contract_finds_a_batch_that_is_lost_at_a_large_capacity() {
    check_comm(Lossy::<1025>::COMM);
}

#[test]
fn the_contract_says_whether_an_inbox_was_ever_full() {
    let filled = |comm| check_comm(comm).pop().unwrap();
    assert_eq!(filled(Comm::SPSC).capacity, Some(Capacity::Full(256)));
    let unbounded = filled(Comm::MUTEX);
    assert_eq!(unbounded.capacity, Some(Capacity::NeverFull(1 << 17)));
    assert!(unbounded.to_string().contains("never full"), "{unbounded}");
}
