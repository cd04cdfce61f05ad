//! The unit that back-ends carry.

use std::fmt;

use super::payload::{Messages, Payload};
use crate::cost::{Cost, INFINITY};
use crate::sync::{reached, touch};

/// Messages of one type, on their way to one worker.
///
/// The type is erased, so a back-end is compiled once for all engines and spaces. A batch of one
/// small message holds it in place, and needs no allocation.
pub struct Batch {
    payload: Payload,
    /// A lower bound on the f of the states inside.
    pub(crate) min_f: Cost,
    /// While profiling: when it was sent, in nanoseconds from the start of the run.
    pub(crate) sent_at: u64,
}

impl Batch {
    /// Wraps messages.
    pub fn new<M: Send + 'static>(messages: Vec<M>) -> Self {
        Self::of(messages, INFINITY)
    }

    /// The messages, if they are of type `M`.
    pub fn messages<M: 'static>(&self) -> Option<&[M]> {
        let single = self.payload.get::<[M; 1]>().map(<[M; 1]>::as_slice);
        single.or_else(|| self.payload.get::<Vec<M>>().map(Vec::as_slice))
    }

    /// The number of messages.
    #[inline]
    pub fn len(&self) -> usize {
        self.payload.len()
    }

    /// Whether it has no messages. Such a batch only wakes its recipient.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// An empty batch, which tells an idle worker that there is work in a shared list.
    pub(crate) fn wake_up_call(min_f: Cost) -> Self {
        Self::of(Vec::<()>::new(), min_f)
    }

    /// A batch of a vector of messages.
    #[inline]
    pub(crate) fn of_many<M: Send + 'static>(messages: Vec<M>, min_f: Cost) -> Self {
        touch!(Store, &messages[..]);
        Self::of(messages, min_f)
    }

    /// Whether [`Self::of_one`] takes messages of this type.
    pub(crate) const fn holds_in_place<M: Send + 'static>() -> bool {
        <[M; 1]>::FITS
    }

    /// A batch of one message, which it must be able to hold in place.
    #[inline]
    pub(crate) fn of_one<M: Send + 'static>(message: M, min_f: Cost) -> Self {
        Self::of([message], min_f)
    }

    /// Moves the messages into an empty vector. If they came in a vector of their own, that takes
    /// its place, and the empty one is returned for reuse.
    ///
    /// # Panics
    ///
    /// If they are not of type `M`. A worker knows what its team sends.
    #[inline]
    pub(crate) fn unpack<M: 'static>(self, messages: &mut Vec<M>) -> Option<Vec<M>> {
        debug_assert!(messages.is_empty());
        match self.payload.take::<[M; 1]>() {
            Ok([message]) => {
                messages.push(message);
                None
            }
            Err(payload) => {
                let several: Vec<M> = payload
                    .take()
                    .ok()
                    .expect("a team sends one type of message");
                touch!(Read, &several[..]);
                Some(std::mem::replace(messages, several))
            }
        }
    }

    /// Takes out the leading batches that hold one message in place, and appends those messages.
    #[inline]
    pub(crate) fn unpack_singles<M: 'static>(batches: &mut Vec<Self>, messages: &mut Vec<M>) {
        let is_single = |batch: &&Self| batch.payload.get::<[M; 1]>().is_some();
        let singles = batches.iter().take_while(is_single).count();
        reached!(SinglesTogether if singles > 1);
        messages.extend(batches.drain(..singles).map(|it| match it.payload.take() {
            Ok::<[M; 1], _>([message]) => message,
            Err(_) => unreachable!("it was counted as a single message"),
        }));
    }

    /// The messages, as [`Self::unpack`] gives them.
    pub(crate) fn into_vec<M: 'static>(self) -> Vec<M> {
        let mut messages = Vec::new();
        self.unpack(&mut messages);
        messages
    }

    #[inline]
    fn of(messages: impl Messages, min_f: Cost) -> Self {
        Self {
            payload: Payload::new(messages),
            min_f,
            sent_at: 0,
        }
    }
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Batch of {}", self.len())
    }
}
