//! An unbounded crossbeam channel for each worker, as in the "Survey of Parallel A* in Rust" by
//! Fazio and others.

use std::io;

use crossbeam_channel::{Receiver, Sender, unbounded};

use super::{Batch, Endpoint, Full};
use crate::sync::Arc;

struct CrossbeamEndpoint {
    peers: Arc<Vec<Sender<Batch>>>,
    inbox: Receiver<Batch>,
}

pub(super) fn connect(workers: usize) -> io::Result<Vec<Box<dyn Endpoint>>> {
    let (peers, inboxes): (Vec<_>, Vec<_>) = (0..workers).map(|_| unbounded()).unzip();
    let peers = Arc::new(peers);
    let endpoint = |inbox| CrossbeamEndpoint {
        peers: peers.clone(),
        inbox,
    };
    Ok(super::boxed(inboxes.into_iter().map(endpoint)))
}

impl Endpoint for CrossbeamEndpoint {
    fn try_send(&mut self, to: usize, batch: Batch) -> Result<(), Full> {
        let sent = self.peers[to].try_send(batch);
        sent.map_err(|unsent| Full(unsent.into_inner()))
    }

    fn try_recv(&mut self) -> Option<Batch> {
        self.inbox.try_recv().ok()
    }
}
