//! A termination scheme. One word counts the busy workers in its upper half, and the batches in
//! flight in its lower half. The worker that brings it to zero ends the search.

use starloom::sync::Arc;
use starloom::sync::atomic::AtomicU64;
use starloom::sync::atomic::Ordering::Relaxed;
use starloom::termination::{Detector, Termination, Verdict};

pub const PACKED_COUNT: Termination = Termination::new("packed-count", enlist);

const ONE_BUSY: u64 = 1 << 32;

struct PackedCountDetector {
    is_busy: bool,
    /// Relaxed will do: all changes to one atomic form one order, and the back-end puts a batch's
    /// send before its receipt.
    counts: Arc<AtomicU64>,
}

fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let counts = Arc::new(AtomicU64::new(workers as u64 * ONE_BUSY));
    let detector = |_| {
        let (is_busy, counts) = (true, counts.clone());
        Box::new(PackedCountDetector { is_busy, counts }) as Box<dyn Detector>
    };
    (0..workers).map(detector).collect()
}

impl Detector for PackedCountDetector {
    fn sending(&mut self, _to: usize) {
        self.counts.fetch_add(1, Relaxed);
    }

    fn received(&mut self) {
        // To see loom find a fault, move the subtraction first. The word can then read zero while
        // this worker has work.
        if !std::mem::replace(&mut self.is_busy, true) {
            self.counts.fetch_add(ONE_BUSY, Relaxed);
        }
        self.counts.fetch_sub(1, Relaxed);
    }

    fn idle(&mut self) -> Verdict {
        let was_busy = std::mem::take(&mut self.is_busy);
        if was_busy && self.counts.fetch_sub(ONE_BUSY, Relaxed) == ONE_BUSY {
            Verdict::Finished
        } else {
            Verdict::AwaitMail
        }
    }
}
