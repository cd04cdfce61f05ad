//! A locked queue for each worker, as in Licata, Ferro and Zamparutti's "Parallel A-Star".

use std::collections::VecDeque;
use std::io;

use super::{Batch, Endpoint, Full};
use crate::sync::{Arc, CachePadded, Mutex};

type LockedInbox = CachePadded<Mutex<VecDeque<Batch>>>;

struct MutexEndpoint {
    me: usize,
    inboxes: Arc<Vec<LockedInbox>>,
}

pub(super) fn connect(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
    let inboxes = Arc::new(Vec::from_iter((0..workers).map(|_| LockedInbox::default())));
    Ok(super::boxed((0..workers).map(|me| MutexEndpoint {
        me,
        inboxes: Arc::clone(&inboxes),
    })))
}

impl Endpoint for MutexEndpoint {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        self.inboxes[to].lock().push_back(batch);
        Ok(())
    }

    fn try_recv(&mut self) -> Option<Batch> {
        self.inboxes[self.me].lock().pop_front()
    }

    fn try_send_many(&mut self, to: usize, batches: &mut VecDeque<Batch>) {
        let mut inbox = self.inboxes[to].lock();
        #[cfg(starloom_virtual)]
        let first = inbox.len();
        inbox.append(batches);
        #[cfg(starloom_virtual)]
        for batch in inbox.range(first..) {
            crate::sync::touch!(Store, batch);
        }
    }

    fn try_recv_many(&mut self, most: usize, batches: &mut Vec<Batch>) {
        let mut inbox = self.inboxes[self.me].lock();
        let count = most.min(inbox.len());
        #[cfg(starloom_virtual)]
        for batch in inbox.range(..count) {
            crate::sync::touch!(Load, batch);
        }
        batches.extend(inbox.drain(..count));
    }
}
