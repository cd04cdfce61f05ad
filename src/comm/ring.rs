//! A bounded wait-free queue for one producer and one consumer (Lamport's ring).
//!
//! Each side keeps a copy of the other's index, and reads the real one only when the copy says
//! "full" or "empty". Indices count up for ever, wrapping; a slot is an index modulo the capacity.

use std::mem::MaybeUninit;

use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::sync::{Arc, CachePadded, UnsafeCell};

struct Ring<T> {
    /// The next index to read. The consumer writes it.
    head: CachePadded<AtomicUsize>,
    /// The next index to write. The producer writes it.
    tail: CachePadded<AtomicUsize>,
    /// The slots from `head` up to `tail` hold items. The number of slots is a power of two.
    slots: Box<[UnsafeCell<MaybeUninit<T>>]>,
}

// SAFETY: a slot belongs to one side at a time, and items only move from one thread to another.
unsafe impl<T: Send> Sync for Ring<T> {}

/// The writing end of a ring.
pub struct Producer<T> {
    ring: Arc<Ring<T>>,
    tail: usize,
    known_head: usize,
}

/// The reading end of a ring.
pub struct Consumer<T> {
    ring: Arc<Ring<T>>,
    head: usize,
    known_tail: usize,
}

/// A ring with room for `capacity` items, rounded up to a power of two.
pub fn ring<T>(capacity: usize) -> (Producer<T>, Consumer<T>) {
    // The indices start just below the wrap-around, so that every test crosses it.
    let start = usize::MAX;
    let slots = (0..capacity.next_power_of_two()).map(|_| UnsafeCell::new(MaybeUninit::uninit()));
    let ring = Arc::new(Ring {
        head: AtomicUsize::new(start).into(),
        tail: AtomicUsize::new(start).into(),
        slots: slots.collect(),
    });
    let producer = Producer {
        ring: Arc::clone(&ring),
        tail: start,
        known_head: start,
    };
    let consumer = Consumer {
        ring,
        head: start,
        known_tail: start,
    };
    (producer, consumer)
}

impl<T> Ring<T> {
    #[inline]
    fn slot(&self, index: usize) -> &UnsafeCell<MaybeUninit<T>> {
        &self.slots[index & (self.slots.len() - 1)]
    }
}

impl<T> Producer<T> {
    /// Adds an item, or hands it back if the ring is full.
    #[inline]
    pub fn push(&mut self, item: T) -> Result<(), T> {
        let ring = &*self.ring;
        if self.tail.wrapping_sub(self.known_head) == ring.slots.len() {
            self.known_head = ring.head.load(Ordering::Acquire);
            if self.tail.wrapping_sub(self.known_head) == ring.slots.len() {
                return Err(item);
            }
        }
        // SAFETY: the slot is outside `head..tail`, so the consumer has finished with it.
        (ring.slot(self.tail)).with_mut(|slot| unsafe { slot.write(MaybeUninit::new(item)) });
        self.tail = self.tail.wrapping_add(1);
        // Release: publishes the item to the Acquire in `pop`.
        ring.tail.store(self.tail, Ordering::Release);
        Ok(())
    }
}

impl<T> Consumer<T> {
    /// Takes the oldest item.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        let ring = &*self.ring;
        if self.head == self.known_tail {
            self.known_tail = ring.tail.load(Ordering::Acquire);
            if self.head == self.known_tail {
                return None;
            }
        }
        // SAFETY: the slot is inside `head..tail`, so it holds an item, which is read only here.
        let item = (ring.slot(self.head)).with(|slot| unsafe { (*slot).assume_init_read() });
        self.head = self.head.wrapping_add(1);
        // Release: hands the slot back to the Acquire in `push`.
        ring.head.store(self.head, Ordering::Release);
        Some(item)
    }
}

impl<T> Drop for Ring<T> {
    fn drop(&mut self) {
        // Relaxed: dropping the last `Arc` has acquired all that both ends did.
        let mut index = self.head.load(Ordering::Relaxed);
        let tail = self.tail.load(Ordering::Relaxed);
        while index != tail {
            // SAFETY: the slot is inside `head..tail`, and both ends are gone.
            (self.slot(index)).with_mut(|slot| unsafe { (*slot).assume_init_drop() });
            index = index.wrapping_add(1);
        }
    }
}
