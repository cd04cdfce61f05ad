//! Who wakes whom, and when.
//!
//! Unparking writes to the recipient's cache line, which costs more than a send. A busy recipient
//! does not need it, since it looks at its inbox after every slice. So after a send the sender only
//! *owes* the recipient a wake-up. It pays at once if it sees that the recipient is waiting, and
//! otherwise after [`MAX_DELAY`] slices, or before it waits itself. So every send is still followed
//! by an unpark, and what a sender sees of `is_waiting` affects only speed.

use crate::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use crate::sync::{CachePadded, MODEL, Parker, reached};

/// The most slices for which a worker owes a wake-up.
const MAX_DELAY: usize = if MODEL { 2 } else { 64 };
/// The bits that are used of each word of `WakeSlot::refused`.
const SENDERS_PER_WORD: usize = if MODEL { 4 } else { 64 };

/// What others need in order to wake one worker.
pub(super) struct WakeSlot {
    pub(super) parker: CachePadded<Parker>,
    /// Written by the worker. Relaxed: it is only a hint.
    is_waiting: CachePadded<AtomicBool>,
    /// A bit for each sender that found no room in this worker's inbox. `Relaxed` suffices, because
    /// the sender unparks the worker after setting its bit.
    refused: Vec<AtomicU64>,
}

impl WakeSlot {
    pub(super) fn new(workers: usize) -> Self {
        let words = 0..workers.div_ceil(SENDERS_PER_WORD);
        Self {
            parker: CachePadded::new(Parker::new(workers)),
            is_waiting: CachePadded::new(AtomicBool::new(false)),
            refused: words.map(|_| AtomicU64::new(0)).collect(),
        }
    }
}

/// One worker's part in the waking.
pub(super) struct Waker<'a> {
    me: usize,
    slots: &'a [WakeSlot],
    /// The recipients that this worker owes a wake-up, and for each worker whether it is one.
    owed: Vec<usize>,
    is_owed: Vec<bool>,
    /// The slices since nobody was owed one.
    delay: usize,
    /// What this worker has last stored in its `is_waiting`.
    is_waiting: bool,
}

impl<'a> Waker<'a> {
    pub(super) fn new(me: usize, slots: &'a [WakeSlot]) -> Self {
        Self {
            me,
            slots,
            // Spare capacity keeps two workers' lists off one cache line.
            owed: Vec::with_capacity(slots.len() + 16),
            is_owed: vec![false; slots.len() + 128],
            delay: 0,
            is_waiting: false,
        }
    }

    pub(super) fn parker(&self) -> &'a Parker {
        &self.slots[self.me].parker
    }

    pub(super) fn wake(&self, worker: usize) {
        self.slots[worker].parker.unpark();
    }

    /// Notes a send.
    #[inline]
    pub(super) fn owe(&mut self, to: usize) {
        if !std::mem::replace(&mut self.is_owed[to], true) {
            self.owed.push(to);
        }
    }

    /// After a slice that has left this worker with work: pays what cannot be put off.
    pub(super) fn pay_urgent(&mut self) {
        self.delay = if self.owed.is_empty() {
            0
        } else {
            self.delay + 1
        };
        let is_due = self.delay >= MAX_DELAY;
        reached!(OverdueWakeUp if is_due);
        self.pay(|slot| is_due || slot.is_waiting.load(Ordering::Relaxed));
        reached!(DeferredWakeUp if !self.owed.is_empty());
    }

    /// Pays all that this worker owes, and asks the others to wake it at once.
    pub(super) fn begin_waiting(&mut self) {
        self.set_waiting(true);
        self.pay(|_| true);
    }

    pub(super) fn set_waiting(&mut self, is_waiting: bool) {
        if std::mem::replace(&mut self.is_waiting, is_waiting) != is_waiting {
            (self.slots[self.me].is_waiting).store(is_waiting, Ordering::Relaxed);
        }
    }

    /// After a refusal: asks the recipient to wake this worker once it has emptied its inbox.
    pub(super) fn ask_for_room(&self, to: usize) {
        let word = &self.slots[to].refused[self.me / SENDERS_PER_WORD];
        let bit = 1 << (self.me % SENDERS_PER_WORD);
        // If the recipient has been asked already, waking it again could keep two workers with full
        // inboxes waking each other for ever.
        if word.fetch_or(bit, Ordering::Relaxed) & bit == 0 {
            self.wake(to);
        }
    }

    /// Wakes the senders that have asked this worker for room.
    pub(super) fn announce_room(&self) {
        for (index, word) in self.slots[self.me].refused.iter().enumerate() {
            if word.load(Ordering::Relaxed) != 0 {
                let mut senders = word.swap(0, Ordering::Relaxed);
                while senders != 0 {
                    self.wake(index * SENDERS_PER_WORD + senders.trailing_zeros() as usize);
                    senders &= senders - 1;
                }
            }
        }
    }

    fn pay(&mut self, is_urgent: impl Fn(&WakeSlot) -> bool) {
        self.owed.retain(|&to| {
            if is_urgent(&self.slots[to]) {
                self.is_owed[to] = false;
                self.slots[to].parker.unpark();
            }
            self.is_owed[to]
        });
    }
}
