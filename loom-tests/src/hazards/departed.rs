//! Hazard 5: the two hangs that Fazio reports after a worker has exited. A barrier with a fixed
//! count waits for that worker. A barrier that drops the worker from its count still waits for the
//! messages to it.

use starloom::internals::{Interruption, JobTree, ScriptedRun};
use starloom::sync::{Arc, Condvar, Mutex};
use starloom::termination::{Detector, Enlist, Verdict};

use super::{DEADLOCK, scripted, sharing};
use crate::harness::{Model, step};

pub fn models() -> Vec<Model> {
    let with_an_exit = |enlist: Enlist, jobs: &JobTree| {
        let scripted = ScriptedRun {
            interruption: Some(Interruption::Panic(0)),
            ..scripted(enlist, jobs)
        };
        move || _ = scripted.check()
    };
    let no_message = with_an_exit(|n| enlist(n, Parties::Fixed), &[(1, None), (0, None)]);
    let one_message = with_an_exit(
        |n| enlist(n, Parties::Shrinking),
        &[(1, None), (0, None), (1, Some(1))],
    );
    vec![
        Model::new("hazard::5a-fixed-barrier", no_message).exposes(
            DEADLOCK,
            &["worker 1 exits", "1 of 2 are there, 0 under way"],
        ),
        Model::new("hazard::5b-message-to-the-departed", one_message).exposes(
            DEADLOCK,
            &["worker 1 exits", "1 of 1 are there, 1 under way"],
        ),
    ]
}

#[derive(Clone, Copy, PartialEq)]
enum Parties {
    Fixed,
    Shrinking,
}

struct Barrier {
    parties: usize,
    arrived: usize,
    /// For each worker, the messages sent to it and not received.
    unreceived: Vec<usize>,
}

struct Party {
    me: usize,
    parties: Parties,
    shared: Arc<(Mutex<Barrier>, Condvar)>,
}

fn enlist(workers: usize, parties: Parties) -> Vec<Box<dyn Detector>> {
    let barrier = Mutex::new(Barrier {
        parties: workers,
        arrived: 0,
        unreceived: vec![0; workers],
    });
    sharing(workers, (barrier, Condvar::new()), |me, shared| Party {
        me,
        parties,
        shared,
    })
}

impl Detector for Party {
    fn sending(&mut self, to: usize) {
        let (barrier, changed) = &*self.shared;
        let mut barrier = barrier.lock();
        barrier.unreceived[to] += 1;
        step(self.me, format!("sends a message to worker {to}"));
        changed.notify_all();
    }

    fn received(&mut self) {
        self.shared.0.lock().unreceived[self.me] -= 1;
        step(self.me, "takes a message");
    }

    fn idle(&mut self) -> Verdict {
        let (barrier, changed) = &*self.shared;
        let mut barrier = barrier.lock();
        barrier.arrived += 1;
        while barrier.unreceived[self.me] == 0 {
            let (arrived, parties) = (barrier.arrived, barrier.parties);
            let unreceived: usize = barrier.unreceived.iter().sum();
            if arrived >= parties && unreceived == 0 {
                changed.notify_all();
                return Verdict::Finished;
            }
            let state = format!("{arrived} of {parties} are there, {unreceived} under way");
            step(self.me, format!("waits at the barrier: {state}"));
            barrier = changed.wait(barrier);
        }
        barrier.arrived -= 1;
        Verdict::AwaitMail
    }

    fn leave(&mut self) {
        let (barrier, changed) = &*self.shared;
        let mut barrier = barrier.lock();
        step(self.me, "exits");
        if self.parties == Parties::Shrinking {
            barrier.parties -= 1;
        }
        changed.notify_all();
    }
}
