//! A count of sleepers, after Licata, Ferro and Zamparutti's "Parallel A-Star".
//!
//! A sender announces its batch under the mutex that the recipient holds while it decides to
//! sleep, so no wake-up is lost. The last worker to lie down with nothing announced ends the search.

use super::{Detector, Verdict};
use crate::sync::{Arc, Condvar, Mutex};

struct Ledger {
    /// For each worker, the batches announced and not yet received.
    announced: Vec<usize>,
    sleepers: usize,
    closed: bool,
}

struct Dormitory {
    ledger: Mutex<Ledger>,
    beds: Vec<Condvar>,
}

struct Sleeper {
    me: usize,
    dormitory: Arc<Dormitory>,
}

pub(super) fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let dormitory = Dormitory {
        ledger: Mutex::new(Ledger {
            announced: vec![0; workers],
            sleepers: 0,
            closed: false,
        }),
        beds: (0..workers).map(|_| Condvar::new()).collect(),
    };
    super::sharing(workers, dormitory, |me, dormitory| Sleeper {
        me,
        dormitory,
    })
}

impl Detector for Sleeper {
    fn sending(&mut self, to: usize) {
        let mut ledger = self.dormitory.ledger.lock();
        ledger.announced[to] += 1;
        if ledger.sleepers > 0 {
            self.dormitory.beds[to].notify_one();
        }
    }

    fn received(&mut self) {
        self.dormitory.ledger.lock().announced[self.me] -= 1;
    }

    fn idle(&mut self) -> Verdict {
        let Dormitory { ledger, beds } = &*self.dormitory;
        let mut ledger = ledger.lock();
        ledger.sleepers += 1;
        if ledger.sleepers == beds.len() && ledger.announced.iter().all(|&count| count == 0) {
            return Verdict::Finished;
        }
        while ledger.announced[self.me] == 0 && !ledger.closed {
            ledger = beds[self.me].wait(ledger);
        }
        ledger.sleepers -= 1;
        Verdict::finished_if(ledger.closed)
    }

    fn leave(&mut self) {
        let mut ledger = self.dormitory.ledger.lock();
        if !std::mem::replace(&mut ledger.closed, true) {
            self.dormitory.beds.iter().for_each(Condvar::notify_one);
        }
    }
}
