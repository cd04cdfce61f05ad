//! Hazard 4: Licata's counter of sleepers, with a sender that signals outside the mutex. The
//! signal can fall between the recipient's look at its queue and its sleep.

use starloom::internals::THERE_AND_BACK;
use starloom::sync::atomic::AtomicUsize;
use starloom::sync::atomic::Ordering::Relaxed;
use starloom::sync::{Arc, Condvar, Mutex};
use starloom::termination::{Detector, Verdict};

use super::{DEADLOCK, scripted, sharing};
use crate::harness::{Model, step};

pub fn models() -> Vec<Model> {
    let scripted = scripted(enlist, THERE_AND_BACK);
    let story = &["finds its queue empty", "signals", "cannot end"];
    let model = Model::new("hazard::4-signal-outside-mutex", move || {
        _ = scripted.check()
    });
    vec![model.exposes(DEADLOCK, story)]
}

struct Dormitory {
    /// `None` once the search has ended.
    sleepers: Mutex<Option<usize>>,
    /// For each worker: its queue's length, and where it sleeps.
    beds: Vec<(AtomicUsize, Condvar)>,
}

struct Sleeper {
    me: usize,
    dormitory: Arc<Dormitory>,
}

fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let dormitory = Dormitory {
        sleepers: Mutex::new(Some(0)),
        beds: (0..workers).map(|_| Default::default()).collect(),
    };
    sharing(workers, dormitory, |me, dormitory| Sleeper {
        me,
        dormitory,
    })
}

/// A read-modify-write, which cannot be stale: no weak ordering is to blame.
fn is_empty(queue: &AtomicUsize) -> bool {
    queue.fetch_add(0, Relaxed) == 0
}

impl Detector for Sleeper {
    fn sending(&mut self, to: usize) {
        let (queue, bed) = &self.dormitory.beds[to];
        queue.fetch_add(1, Relaxed);
        step(self.me, format!("queues a message for worker {to}"));
        bed.notify_one();
        step(self.me, format!("signals worker {to}, without the mutex"));
    }

    fn received(&mut self) {
        self.dormitory.beds[self.me].0.fetch_sub(1, Relaxed);
        step(self.me, "takes a message");
    }

    fn idle(&mut self) -> Verdict {
        let Dormitory { sleepers, beds } = &*self.dormitory;
        let (queue, bed) = &beds[self.me];
        let mut sleepers = sleepers.lock();
        *sleepers = sleepers.map(|count| count + 1);
        if *sleepers == Some(beds.len()) {
            if beds.iter().all(|(queue, _)| is_empty(queue)) {
                return Verdict::Finished;
            }
            step(
                self.me,
                "is the last to go idle, but cannot end: a message waits",
            );
        }
        while sleepers.is_some() && is_empty(queue) {
            step(self.me, "finds its queue empty, and is about to sleep");
            sleepers = bed.wait(sleepers);
            step(self.me, "wakes");
        }
        *sleepers = sleepers.map(|count| count - 1);
        Verdict::AwaitMail
    }

    fn leave(&mut self) {
        *self.dormitory.sleepers.lock() = None;
        (self.dormitory.beds.iter()).for_each(|(_, bed)| bed.notify_one());
    }
}
