//! Endpoints alone. No doorbell orders the threads here, so the back-end has to.

use std::sync::Weak;

use crate::comm::{Batch, Comm, Endpoint, Full};
use crate::sync::atomic::{AtomicBool, Ordering};
use crate::sync::{MODEL, thread};

/// Real threads need many sends to overlap at all.
const ROUNDS: usize = if MODEL { 1 } else { 300 };

/// The most batches that [`fill`] sends to an inbox that refuses none.
pub(super) const MOST_TO_FILL: usize = if MODEL { 4 } else { 1 << 17 };

/// One call to an endpoint.
#[derive(Clone, Copy, Debug)]
pub(super) enum Call {
    /// `try_send` of a new letter to this worker.
    Send(usize),
    /// `try_recv`.
    Poll,
}

/// For each worker, the calls that it makes on its own thread.
pub(super) type Calls = &'static [&'static [Call]];

/// A letter's sender, its number there, and its recipient.
type Address = (usize, usize, usize);

struct Letter {
    address: Address,
    /// Set just before the send. Relaxed, so that only the back-end can make it visible.
    sealed: AtomicBool,
    /// Not the checker's `Arc`, which would order the threads.
    _alive: std::sync::Arc<()>,
}

/// One worker, and what it has seen.
struct Clerk {
    me: usize,
    endpoint: Box<dyn Endpoint>,
    written: Vec<(Address, Weak<()>)>,
    refused: Vec<(usize, Batch)>,
    read: Vec<Address>,
}

impl Clerk {
    fn new((me, endpoint): (usize, Box<dyn Endpoint>)) -> Self {
        Self {
            me,
            endpoint,
            written: Vec::new(),
            refused: Vec::new(),
            read: Vec::new(),
        }
    }

    fn make(&mut self, calls: &[Call]) {
        for call in calls.iter().cycle().take(ROUNDS * calls.len()) {
            match *call {
                Call::Send(to) => self.write(to),
                Call::Poll => _ = self.poll(),
            }
        }
    }

    fn write(&mut self, to: usize) {
        let address = (self.me, self.written.len(), to);
        let alive = std::sync::Arc::new(());
        (self.written).push((address, std::sync::Arc::downgrade(&alive)));
        let letter = Letter {
            address,
            sealed: AtomicBool::new(false),
            _alive: alive,
        };
        letter.sealed.store(true, Ordering::Relaxed);
        if let Err(Full(batch)) = self.endpoint.try_send(to, Batch::new(vec![letter])) {
            self.refused.push((to, batch));
        }
    }

    fn poll(&mut self) -> bool {
        let Some(batch) = self.endpoint.try_recv() else {
            return false;
        };
        let Some([letter]) = batch.messages::<Letter>() else {
            panic!("worker {} took a batch that nobody sent", self.me);
        };
        assert_eq!(letter.address.2, self.me, "a batch went astray");
        assert!(
            letter.sealed.load(Ordering::Relaxed),
            "what the sender did before sending is not visible to the recipient"
        );
        self.read.push(letter.address);
        true
    }
}

fn connect(comm: Comm, workers: usize) -> Vec<Clerk> {
    let endpoints = comm.connect(workers).expect("connecting failed");
    assert_eq!(endpoints.len(), workers, "one endpoint a worker");
    endpoints.into_iter().enumerate().map(Clerk::new).collect()
}

/// Makes each worker's calls on a thread of its own, and then lets that thread `finish`.
fn run<R: Send + 'static>(comm: Comm, calls: Calls, finish: fn(Clerk) -> R) -> Vec<R> {
    let mut jobs = connect(comm, calls.len()).into_iter().map(|mut clerk| {
        move || {
            clerk.make(calls[clerk.me]);
            finish(clerk)
        }
    });
    let own = jobs.next();
    let others = Vec::from_iter(jobs.map(thread::spawn));
    let joined = (others.into_iter())
        .map(|other| (other.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
    own.map(|job| job()).into_iter().chain(joined).collect()
}

/// Checks that each letter arrives once, and that an emptied inbox has room.
pub(super) fn deliver(comm: Comm, calls: Calls) {
    settle(run(comm, calls, |clerk| clerk));
}

/// Sends to one inbox until it refuses, and then checks as [`deliver`] does. Returns how many
/// batches it held; `None` if it was never full.
pub(super) fn fill(comm: Comm) -> Option<usize> {
    let mut clerks = connect(comm, 2);
    let capacity = (0..MOST_TO_FILL).find(|_| {
        clerks[0].write(1);
        !clerks[0].refused.is_empty()
    });
    settle(clerks);
    capacity
}

/// Empties the inboxes, sends again what they refused, and compares what was read and written.
fn settle(mut clerks: Vec<Clerk>) {
    clerks.iter_mut().for_each(|clerk| while clerk.poll() {});
    for from in 0..clerks.len() {
        while let Some((to, batch)) = clerks[from].refused.pop() {
            let sent = clerks[from].endpoint.try_send(to, batch);
            assert!(sent.is_ok(), "an emptied inbox refused a batch");
            assert!(clerks[to].poll(), "a batch that was sent did not arrive");
        }
    }
    let written = clerks.iter().flat_map(|clerk| &clerk.written);
    let written = Vec::from_iter(written.map(|&(address, _)| address));
    let mut read = Vec::from_iter(clerks.iter().flat_map(|clerk| clerk.read.iter().copied()));
    read.sort_unstable();
    let (sent, arrived) = (written.len(), read.len());
    assert!(
        read == written,
        "each batch must arrive once, but {sent} were sent and {arrived} arrived; the first that \
         did not arrive once is (sender, number, recipient) {:?}",
        (written.iter().enumerate())
            .find(|&(place, address)| read.get(place) != Some(address))
            .map_or(read.last(), |(_, address)| Some(address))
    );
}

/// Checks that endpoints which are dropped with mail inside, each on its thread, free that mail.
pub(super) fn abandon(comm: Comm, calls: Calls) {
    for (address, alive) in run(comm, calls, |clerk| clerk.written)
        .into_iter()
        .flatten()
    {
        assert_eq!(alive.strong_count(), 0, "batch {address:?} was leaked");
    }
}
