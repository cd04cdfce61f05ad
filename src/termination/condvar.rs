//! A count of waiting workers, after Licata, Ferro and Zamparutti's "Parallel A-Star".
//!
//! A sender announces its batch under the mutex that the recipient holds while it decides to wait,
//! so no wake-up is lost. If the last worker becomes idle while no batch is announced, it ends the
//! search.

use super::{Detector, Verdict};
use crate::sync::{Arc, Condvar, Mutex};

struct WaitCounts {
    /// For each worker, the batches announced and not yet received.
    announced: Vec<usize>,
    waiting: usize,
    /// Whether a worker has left, which ends every wait.
    closed: bool,
}

struct CondvarState {
    counts: Mutex<WaitCounts>,
    /// One for each worker.
    condvars: Vec<Condvar>,
}

struct CondvarDetector {
    me: usize,
    shared: Arc<CondvarState>,
}

pub(super) fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let shared = CondvarState {
        counts: Mutex::new(WaitCounts {
            announced: vec![0; workers],
            waiting: 0,
            closed: false,
        }),
        condvars: (0..workers).map(|_| Condvar::new()).collect(),
    };
    super::detectors_sharing(workers, shared, |me, shared| CondvarDetector { me, shared })
}

impl Detector for CondvarDetector {
    fn sending(&mut self, to: usize) {
        let mut counts = self.shared.counts.lock();
        counts.announced[to] += 1;
        if counts.waiting > 0 {
            self.shared.condvars[to].notify_one();
        }
    }

    fn received(&mut self) {
        self.shared.counts.lock().announced[self.me] -= 1;
    }

    fn idle(&mut self) -> Verdict {
        let CondvarState { counts, condvars } = &*self.shared;
        let mut counts = counts.lock();
        counts.waiting += 1;
        if counts.waiting == condvars.len() && counts.announced.iter().all(|&count| count == 0) {
            return Verdict::Finished;
        }
        while counts.announced[self.me] == 0 && !counts.closed {
            counts = condvars[self.me].wait(counts);
        }
        counts.waiting -= 1;
        Verdict::finished_if(counts.closed)
    }

    fn leave(&mut self) {
        let mut counts = self.shared.counts.lock();
        if !std::mem::replace(&mut counts.closed, true) {
            self.shared.condvars.iter().for_each(Condvar::notify_one);
        }
    }
}
