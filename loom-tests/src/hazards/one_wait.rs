//! Hazard 3: Ippolito's barrier with one wait. After it, each worker inspects all open lists. One
//! resumes while another still inspects, so they disagree, and the next wait never ends.

use starloom::sync::{Arc, Condvar, Mutex};
use starloom::termination::{Detector, Verdict};

use super::{DEADLOCK, scripted, sharing};
use crate::harness::{Model, step};

pub fn models() -> Vec<Model> {
    let scripted = scripted(enlist, &[(0, None), (1, Some(0))]);
    let story = &["sees work, and resumes", "sees no work, and exits"];
    let model = Model::new("hazard::3-barrier-with-one-wait", move || {
        _ = scripted.check()
    });
    vec![model.exposes(DEADLOCK, story)]
}

struct Shared {
    /// How often any worker has come to the barrier.
    arrivals: Mutex<usize>,
    opened: Condvar,
    /// How many states each worker's open list holds.
    open: Mutex<Vec<usize>>,
}

struct Inspector {
    me: usize,
    workers: usize,
    taken: usize,
    shared: Arc<Shared>,
}

fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let shared = Shared {
        arrivals: Mutex::new(0),
        opened: Condvar::new(),
        open: Mutex::new(vec![0; workers]),
    };
    sharing(workers, shared, |me, shared| Inspector {
        me,
        workers,
        taken: 0,
        shared,
    })
}

impl Inspector {
    fn wait_for_all(&self) {
        let mut arrivals = self.shared.arrivals.lock();
        *arrivals += 1;
        step(self.me, "waits at the barrier");
        let full = arrivals.next_multiple_of(self.workers);
        self.shared.opened.notify_all();
        while *arrivals < full {
            arrivals = self.shared.opened.wait(arrivals);
        }
        step(self.me, "passes the barrier");
    }
}

impl Detector for Inspector {
    fn sending(&mut self, to: usize) {
        self.shared.open.lock()[to] += 1;
        step(self.me, format!("puts a state in worker {to}'s list"));
    }

    fn received(&mut self) {
        self.taken += 1;
    }

    fn idle(&mut self) -> Verdict {
        if self.taken > 0 {
            self.shared.open.lock()[self.me] -= std::mem::take(&mut self.taken);
            step(self.me, "expands its states, which empties its list");
        }
        loop {
            self.wait_for_all();
            let open = self.shared.open.lock();
            if open.iter().all(|&states| states == 0) {
                step(self.me, "inspects the lists, sees no work, and exits");
                return Verdict::Finished;
            }
            step(self.me, "inspects the lists, sees work, and resumes");
            if open[self.me] > 0 {
                return Verdict::AwaitMail;
            }
        }
    }
}
