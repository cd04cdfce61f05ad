//! A channel of the standard library for each worker.

use std::io;

use super::{Batch, Endpoint, Full};
use crate::sync::mpsc::{Receiver, Sender, channel};

struct MpscEndpoint {
    peers: Vec<Sender<Batch>>,
    inbox: Receiver<Batch>,
}

pub(super) fn connect(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
    let (peers, inboxes): (Vec<_>, Vec<_>) = (0..workers).map(|_| channel()).unzip();
    let endpoint = |inbox| MpscEndpoint {
        peers: peers.clone(),
        inbox,
    };
    Ok(super::boxed(inboxes.into_iter().map(endpoint)))
}

impl Endpoint for MpscEndpoint {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        self.peers[to].send(batch).map_err(|unsent| Full(unsent.0))
    }

    fn try_recv(&mut self) -> Option<Batch> {
        self.inbox.try_recv().ok()
    }
}
