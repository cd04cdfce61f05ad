//! What virtual cores charge for the back-ends whose queues are not ours.
//!
//! Each call costs a calibrated time. Besides, each inbox is taken to have one line for its tail, which
//! every call uses, and one for each batch, which the sender and the recipient both write.

use std::sync::Arc;
use std::sync::atomic::{AtomicU32, Ordering};

use super::{Batch, Comm, Endpoint, Full};
use crate::sync::virtual_cores::{self, Access, Rate};

/// The lines of an inbox. The first is the tail, and the others are used in turn.
const LINES: u32 = 32;

struct ChargedEndpoint {
    endpoint: Box<dyn Endpoint>,
    rate: Rate,
    me: usize,
    received: u32,
    /// The batches sent to each worker. This is bookkeeping, so its atomics are not charged.
    sent: Arc<Vec<AtomicU32>>,
}

/// The rate of a back-end's calls, if its queues are borrowed.
pub(super) fn rate_of(comm: Comm) -> Option<Rate> {
    let is_its = |rate: &Rate| comm.is_built_in() && rate.name() == comm.name();
    [Rate::Mpsc, Rate::Crossbeam, Rate::OsQueue]
        .into_iter()
        .find(is_its)
}

pub(super) fn charged(endpoints: Vec<Box<dyn Endpoint>>, rate: Rate) -> Vec<Box<dyn Endpoint>> {
    let sent = Arc::new(Vec::from_iter(endpoints.iter().map(|_| AtomicU32::new(0))));
    super::boxed((0..).zip(endpoints).map(|(me, endpoint)| ChargedEndpoint {
        endpoint,
        rate,
        me,
        received: 0,
        sent: Arc::clone(&sent),
    }))
}

fn tail(worker: usize) -> u32 {
    worker as u32 * LINES
}

fn slot(worker: usize, batch: u32) -> u32 {
    tail(worker) + 1 + batch % (LINES - 1)
}

impl Endpoint for ChargedEndpoint {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        virtual_cores::charge(self.rate, 1);
        virtual_cores::touch_borrowed(self.rate, Access::Update, tail(to));
        self.endpoint.try_send(to, batch)?;
        let sent = self.sent[to].fetch_add(1, Ordering::Relaxed);
        virtual_cores::touch_borrowed(self.rate, Access::Update, slot(to, sent));
        Ok(())
    }

    fn try_recv(&mut self) -> Option<Batch> {
        // The kernel locks its queue even to find it empty.
        let look = match self.rate {
            Rate::OsQueue => Access::Update,
            _ => Access::Load,
        };
        virtual_cores::charge(self.rate, 1);
        virtual_cores::touch_borrowed(self.rate, look, tail(self.me));
        let batch = self.endpoint.try_recv()?;
        virtual_cores::touch_borrowed(self.rate, Access::Update, slot(self.me, self.received));
        self.received = self.received.wrapping_add(1);
        Some(batch)
    }
}
