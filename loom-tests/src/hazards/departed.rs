//! Hazard 5: the two hangs that Fazio reports after a worker has exited. A barrier with a fixed
//! count waits for that worker. One that drops it from the count still waits for its mail.

use starloom::internals::{Jobs, Mishap, Relay};
use starloom::sync::{Arc, Condvar, Mutex};
use starloom::termination::{Detector, Enlist, Verdict};

use super::{DEADLOCK, relay, sharing};
use crate::harness::{Model, step};

pub fn models() -> Vec<Model> {
    let with_an_exit = |enlist: Enlist, jobs: &Jobs| {
        let relay = Relay {
            mishap: Some(Mishap::Panic(0)),
            ..relay(enlist, jobs)
        };
        move || _ = relay.check()
    };
    let no_mail = with_an_exit(|n| enlist(n, Parties::Fixed), &[(1, None), (0, None)]);
    let mail = with_an_exit(
        |n| enlist(n, Parties::Shrinking),
        &[(1, None), (0, None), (1, Some(1))],
    );
    vec![
        Model::new("hazard::5a-fixed-barrier", no_mail).exposes(
            DEADLOCK,
            &["worker 1 exits", "1 of 2 are there, 0 under way"],
        ),
        Model::new("hazard::5b-mail-to-the-departed", mail).exposes(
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
    mail: Vec<usize>,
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
        mail: vec![0; workers],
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
        barrier.mail[to] += 1;
        step(self.me, format!("sends a message to worker {to}"));
        changed.notify_all();
    }

    fn received(&mut self) {
        self.shared.0.lock().mail[self.me] -= 1;
        step(self.me, "takes a message");
    }

    fn idle(&mut self) -> Verdict {
        let (barrier, changed) = &*self.shared;
        let mut barrier = barrier.lock();
        barrier.arrived += 1;
        while barrier.mail[self.me] == 0 {
            let (arrived, parties) = (barrier.arrived, barrier.parties);
            let mail: usize = barrier.mail.iter().sum();
            if arrived >= parties && mail == 0 {
                changed.notify_all();
                return Verdict::Finished;
            }
            let state = format!("{arrived} of {parties} are there, {mail} under way");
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
