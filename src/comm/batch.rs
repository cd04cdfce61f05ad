//! The unit that back-ends carry.

use std::any::Any;
use std::fmt;
use std::time::Instant;

use crate::cost::{Cost, INFINITY};

/// Messages of one type, on their way to one worker.
///
/// The type is erased, so a back-end is compiled once for all engines and spaces.
pub struct Batch(Box<Payload<dyn Messages>>);

struct Payload<M: ?Sized> {
    min_f: Cost,
    sent_at: Option<Instant>,
    messages: M,
}

trait Messages: Any + Send {
    fn count(&self) -> usize;
}

impl<M: Send + 'static> Messages for Vec<M> {
    fn count(&self) -> usize {
        self.len()
    }
}

impl Batch {
    /// Wraps messages.
    pub fn new<M: Send + 'static>(messages: Vec<M>) -> Self {
        Self(Box::new(Payload {
            min_f: INFINITY,
            sent_at: None,
            messages,
        }))
    }

    /// The messages, if they are of type `M`.
    pub fn messages<M: 'static>(&self) -> Option<&[M]> {
        let messages: &dyn Any = &self.0.messages;
        messages.downcast_ref::<Vec<M>>().map(Vec::as_slice)
    }

    /// The number of messages.
    pub fn len(&self) -> usize {
        self.0.messages.count()
    }

    /// Whether it has no messages. Such a batch only wakes its recipient.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// An empty batch, which tells an idle worker that there is work in a shared list.
    pub(crate) fn wake_up_call() -> Self {
        Self::new::<()>(Vec::new())
    }

    /// The buffer, to be emptied or filled by a worker, which knows what its team sends.
    pub(crate) fn buffer<M: 'static>(&mut self) -> &mut Vec<M> {
        let messages: &mut dyn Any = &mut self.0.messages;
        messages
            .downcast_mut()
            .expect("a team sends one type of message")
    }

    /// A lower bound on the keys of the states inside.
    pub(crate) fn min_f(&self) -> Cost {
        self.0.min_f
    }

    pub(crate) fn set_min_f(&mut self, min_f: Cost) {
        self.0.min_f = min_f;
    }

    /// When the batch was sent. It is set only while profiling.
    pub(crate) fn sent_at(&mut self) -> &mut Option<Instant> {
        &mut self.0.sent_at
    }
}

impl fmt::Debug for Batch {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Batch of {}", self.len())
    }
}
