//! A termination scheme: one word counts the busy workers in its upper half, and the batches under
//! way in its lower half. Whoever brings it to zero ends the search.

use starloom::sync::Arc;
use starloom::sync::atomic::{AtomicU64, Ordering::Relaxed};
use starloom::termination::{Detector, Termination, Verdict};

pub const CENSUS: Termination = Termination::new("census", enlist);

const ONE_BUSY: u64 = 1 << 32;

struct Citizen {
    is_busy: bool,
    /// Relaxed will do: all changes to one atomic form one order, and the back-end puts a batch's
    /// send before its receipt.
    census: Arc<AtomicU64>,
}

fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let census = Arc::new(AtomicU64::new(workers as u64 * ONE_BUSY));
    let citizen = |_| {
        let (is_busy, census) = (true, census.clone());
        Box::new(Citizen { is_busy, census }) as Box<dyn Detector>
    };
    (0..workers).map(citizen).collect()
}

impl Detector for Citizen {
    fn sending(&mut self, _to: usize) {
        self.census.fetch_add(1, Relaxed);
    }

    fn received(&mut self) {
        // Try the subtraction first: loom finds the moment at which the word reads zero.
        if !std::mem::replace(&mut self.is_busy, true) {
            self.census.fetch_add(ONE_BUSY, Relaxed);
        }
        self.census.fetch_sub(1, Relaxed);
    }

    fn idle(&mut self) -> Verdict {
        let was_busy = std::mem::take(&mut self.is_busy);
        if was_busy && self.census.fetch_sub(ONE_BUSY, Relaxed) == ONE_BUSY {
            Verdict::Finished
        } else {
            Verdict::AwaitMail
        }
    }
}
