//! Checks of endpoints alone, without the driver. No parking or unparking orders the threads here,
//! so only the back-end can.

use std::collections::VecDeque;
use std::sync::Weak;

use super::Capacity;
use crate::comm::{Batch, Comm, Endpoint, Full};
use crate::sync::atomic::{AtomicBool, Ordering};
use crate::sync::{MODEL, thread};

/// Real threads need many sends to overlap at all.
const ROUNDS: usize = if MODEL { 1 } else { 300 };

/// The most batches that [`fill`] sends to an inbox that refuses none.
const MOST_TO_FILL: usize = if MODEL { 4 } else { 1 << 17 };

/// One call to an endpoint.
#[derive(Clone, Copy, Debug)]
pub(super) enum EndpointCall {
    /// `try_send` of a new message to this worker.
    Send(usize),
    /// `try_recv`.
    Poll,
    /// `try_send_many` of two new messages to this worker.
    SendMany(usize),
    /// `try_recv_many` of at most two batches.
    PollMany,
}

/// For each worker, the calls that it makes on its own thread.
pub(super) type CallScript = &'static [&'static [EndpointCall]];

/// A message's sender, its number among that sender's messages, and its recipient.
type MessageId = (usize, usize, usize);

struct TestMessage {
    id: MessageId,
    /// Set just before the send. Relaxed, so that only the back-end can make it visible.
    written_before_send: AtomicBool,
    /// Shows whether the message was dropped. It is not the model checker's `Arc`, which would
    /// order the threads.
    _alive: std::sync::Arc<()>,
}

/// One worker's endpoint, with a record of what it has sent and received.
struct TestWorker {
    me: usize,
    endpoint: Box<dyn Endpoint>,
    sent: Vec<(MessageId, Weak<()>)>,
    refused: Vec<(usize, Batch)>,
    received: Vec<MessageId>,
}

impl TestWorker {
    fn new((me, endpoint): (usize, Box<dyn Endpoint>)) -> Self {
        Self {
            me,
            endpoint,
            sent: Vec::new(),
            refused: Vec::new(),
            received: Vec::new(),
        }
    }

    fn make_calls(&mut self, calls: &[EndpointCall]) {
        for call in calls.iter().cycle().take(ROUNDS * calls.len()) {
            match *call {
                EndpointCall::Send(to) => self.send(to),
                EndpointCall::Poll => _ = self.poll(),
                EndpointCall::SendMany(to) => self.send_many(to),
                EndpointCall::PollMany => _ = self.poll_many(),
            }
        }
    }

    fn new_batch(&mut self, to: usize) -> Batch {
        let id = (self.me, self.sent.len(), to);
        let alive = std::sync::Arc::new(());
        (self.sent).push((id, std::sync::Arc::downgrade(&alive)));
        let message = TestMessage {
            id,
            written_before_send: AtomicBool::new(false),
            _alive: alive,
        };
        message.written_before_send.store(true, Ordering::Relaxed);
        Batch::new(vec![message])
    }

    fn send(&mut self, to: usize) {
        let batch = self.new_batch(to);
        if let Err(Full(batch)) = self.endpoint.try_send(to, batch) {
            self.refused.push((to, batch));
        }
    }

    fn send_many(&mut self, to: usize) {
        let mut batches = VecDeque::from([self.new_batch(to), self.new_batch(to)]);
        self.endpoint.try_send_many(to, &mut batches);
        (self.refused).extend(batches.into_iter().map(|batch| (to, batch)));
    }

    fn poll(&mut self) -> bool {
        let batch = self.endpoint.try_recv();
        batch.map(|batch| self.check_arrival(&batch)).is_some()
    }

    /// Returns whether the inbox may hold more.
    fn poll_many(&mut self) -> bool {
        const MOST: usize = 2;
        let mut batches = Vec::new();
        self.endpoint.try_recv_many(MOST, &mut batches);
        assert!(batches.len() <= MOST, "more batches than were asked for");
        batches.iter().for_each(|batch| self.check_arrival(batch));
        batches.len() == MOST
    }

    fn check_arrival(&mut self, batch: &Batch) {
        let Some([message]) = batch.messages::<TestMessage>() else {
            panic!("worker {} took a batch that nobody sent", self.me);
        };
        assert_eq!(message.id.2, self.me, "a batch went astray");
        assert!(
            message.written_before_send.load(Ordering::Relaxed),
            "what the sender did before sending is not visible to the recipient"
        );
        self.received.push(message.id);
    }
}

fn connect(comm: Comm, workers: usize) -> Vec<TestWorker> {
    let endpoints = comm.connect(workers).expect("connecting failed");
    assert_eq!(endpoints.len(), workers, "one endpoint a worker");
    Vec::from_iter(endpoints.into_iter().enumerate().map(TestWorker::new))
}

/// Makes each worker's calls on a thread of its own, and then lets that thread `finish`.
fn run<R: Send + 'static>(comm: Comm, calls: CallScript, finish: fn(TestWorker) -> R) -> Vec<R> {
    let mut jobs = connect(comm, calls.len()).into_iter().map(|mut worker| {
        move || {
            worker.make_calls(calls[worker.me]);
            finish(worker)
        }
    });
    let own = jobs.next();
    let others = Vec::from_iter(jobs.map(thread::spawn));
    let joined = (others.into_iter())
        .map(|other| (other.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
    own.map(|job| job()).into_iter().chain(joined).collect()
}

/// Checks that each message arrives once, and that an emptied inbox has room.
pub(super) fn check_delivery(comm: Comm, calls: CallScript) {
    drain_and_compare(run(comm, calls, |worker| worker));
}

/// As [`check_delivery`], but the inboxes are emptied as the driver empties them.
pub(super) fn check_delivery_of_many(comm: Comm, calls: CallScript) {
    let mut workers = run(comm, calls, |worker| worker);
    for worker in &mut workers {
        while worker.poll_many() {}
        assert!(!worker.poll(), "`try_recv_many` left a batch behind");
    }
    drain_and_compare(workers);
}

/// Sends to one inbox until it refuses, and then checks as [`check_delivery`] does.
pub(super) fn fill(comm: Comm) -> Capacity {
    let mut workers = connect(comm, 2);
    let capacity = (0..MOST_TO_FILL).find(|_| {
        workers[0].send(1);
        !workers[0].refused.is_empty()
    });
    drain_and_compare(workers);
    capacity.map_or(Capacity::NeverFull(MOST_TO_FILL), Capacity::Full)
}

/// Empties the inboxes, sends again what they refused, and compares what was received and sent.
fn drain_and_compare(mut workers: Vec<TestWorker>) {
    workers.iter_mut().for_each(|worker| while worker.poll() {});
    for from in 0..workers.len() {
        while let Some((to, batch)) = workers[from].refused.pop() {
            let sent = workers[from].endpoint.try_send(to, batch);
            assert!(sent.is_ok(), "an emptied inbox refused a batch");
            assert!(workers[to].poll(), "a batch that was sent did not arrive");
        }
    }
    let sent = workers.iter().flat_map(|worker| &worker.sent);
    let sent = Vec::from_iter(sent.map(|&(id, _)| id));
    let received = workers.iter().flat_map(|worker| &worker.received);
    let mut received = Vec::from_iter(received.copied());
    received.sort_unstable();
    let (sends, arrivals) = (sent.len(), received.len());
    assert!(
        received == sent,
        "each batch must arrive once, but {sends} were sent and {arrivals} arrived; the first that \
         did not arrive once is (sender, number, recipient) {:?}",
        (sent.iter().enumerate())
            .find(|&(place, id)| received.get(place) != Some(id))
            .map_or(received.last(), |(_, id)| Some(id))
    );
}

/// Checks that endpoints free their unreceived batches when each is dropped on its own thread.
pub(super) fn check_drop(comm: Comm, calls: CallScript) {
    for (id, alive) in run(comm, calls, |worker| worker.sent).into_iter().flatten() {
        assert_eq!(alive.strong_count(), 0, "batch {id:?} was leaked");
    }
}
