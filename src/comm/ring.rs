//! A bounded wait-free queue for one producer and one consumer (Lamport's ring).
//!
//! Each side keeps a copy of the other's index, and reads the real one only when the copy shows too
//! little room or too few items. It writes its own index once for all the items of a call. Indices
//! count up for ever, wrapping; a slot is an index modulo the capacity.

use std::collections::VecDeque;
use std::mem::{self, MaybeUninit};
use std::ptr;

use crate::sync::atomic::{AtomicUsize, Ordering};
use crate::sync::{Arc, CachePadded, UnsafeCell, prefetch_for_write};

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
        if self.room_for(1) == 0 {
            return Err(item);
        }
        let slot = self.ring.slot(self.tail);
        // SAFETY: the slot is outside `head..tail`, so the consumer has finished with it.
        slot.with_mut(|slot| unsafe { slot.write(MaybeUninit::new(item)) });
        self.advance(1);
        Ok(())
    }

    /// Moves as many items as there is room for from the front of a queue, and publishes them
    /// together.
    #[inline]
    pub fn push_many(&mut self, items: &mut VecDeque<T>) {
        let count = self.room_for(items.len());
        if count == 0 {
            return;
        }
        let (ring, tail) = (&*self.ring, self.tail);
        let slot = |offset| ring.slot(tail.wrapping_add(offset));
        // The consumer's core holds these cache lines. Stores would fetch them one after another.
        (0..count).for_each(|offset| prefetch_for_write(slot(offset)));
        // Items are copied in place, because a move through the stack waits for earlier stores.
        items.range(..count).enumerate().for_each(|(offset, item)| {
            // SAFETY: the slot is outside `head..tail`, and the original is forgotten below.
            slot(offset).with_mut(|slot| unsafe { ptr::copy_nonoverlapping(item, slot.cast(), 1) });
        });
        items.drain(..count).for_each(mem::forget);
        self.advance(count);
    }

    /// How many of `wanted` more items fit.
    #[inline]
    fn room_for(&mut self, wanted: usize) -> usize {
        let room = |head| self.ring.slots.len() - self.tail.wrapping_sub(head);
        if room(self.known_head) < wanted {
            self.known_head = self.ring.head.load(Ordering::Acquire);
        }
        room(self.known_head).min(wanted)
    }

    #[inline]
    fn advance(&mut self, count: usize) {
        self.tail = self.tail.wrapping_add(count);
        // Release: publishes the items to the Acquire in `available`.
        self.ring.tail.store(self.tail, Ordering::Release);
    }
}

impl<T> Consumer<T> {
    /// Takes the oldest item.
    #[inline]
    pub fn pop(&mut self) -> Option<T> {
        if self.available(1) == 0 {
            return None;
        }
        // SAFETY: an item is available, and the head then moves past it.
        let item = unsafe { self.read(0) };
        self.advance(1);
        Some(item)
    }

    /// Appends the oldest items, at most `most`, and hands their slots back together. Returns
    /// their number.
    #[inline]
    pub fn pop_many(&mut self, most: usize, items: &mut Vec<T>) -> usize {
        let count = self.available(most);
        if count > 0 {
            // After this nothing can panic between a read and the move of the head.
            items.reserve(count);
            // SAFETY: so many items are available, and the head then moves past them.
            items.extend((0..count).map(|offset| unsafe { self.read(offset) }));
            self.advance(count);
        }
        count
    }

    /// How many of `wanted` items there are.
    #[inline]
    fn available(&mut self, wanted: usize) -> usize {
        if self.known_tail.wrapping_sub(self.head) < wanted {
            self.known_tail = self.ring.tail.load(Ordering::Acquire);
        }
        self.known_tail.wrapping_sub(self.head).min(wanted)
    }

    /// # Safety
    ///
    /// More than `offset` items must be available, and no item may be read twice.
    #[inline]
    unsafe fn read(&self, offset: usize) -> T {
        let slot = self.ring.slot(self.head.wrapping_add(offset));
        // SAFETY: the slot is inside `head..tail`, so it holds an item.
        slot.with(|slot| unsafe { (*slot).assume_init_read() })
    }

    #[inline]
    fn advance(&mut self, count: usize) {
        self.head = self.head.wrapping_add(count);
        // Release: hands the slots back to the Acquire in `room_for`.
        self.ring.head.store(self.head, Ordering::Release);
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
