//! Termination schemes: how workers learn that all work has run out.
//!
//! Every worker starts busy. It is *idle* when it has nothing to expand and nothing left to send,
//! and only a batch makes it busy again. To add a scheme of your own, implement [`Detector`] and
//! pass a function that makes the detectors to [`Termination::new`].

mod barrier;
mod condvar;
mod credit;
mod message_count;
mod sum_flag;

/// One worker's part in a termination scheme. Workers are numbered from 0.
///
/// - **Safety:** no worker gets [`Verdict::Finished`] while a worker is busy or a batch is in
///   flight (sent and not yet received), unless a worker has left.
/// - **Liveness:** once all workers are idle and no batch is in flight, at least one of them gets
///   it. The driver then tells the others.
pub trait Detector: Send {
    /// This worker, which is busy, is about to send one batch.
    fn sending(&mut self, to: usize);

    /// This worker has taken one batch, and is busy from now on.
    fn received(&mut self);

    /// As [`Self::sending`], so many times. The driver calls this, which spares it a dynamic call
    /// for each batch. A scheme need not override it.
    fn sending_many(&mut self, to: usize, batches: usize) {
        (0..batches).for_each(|_| self.sending(to));
    }

    /// As [`Self::received`], so many times, for the same reason.
    fn received_many(&mut self, batches: usize) {
        (0..batches).for_each(|_| self.received());
    }

    /// This worker is idle. It may say so again without having been busy in between.
    ///
    /// The call may block, provided that it returns after any `sending` to this worker, and after
    /// any worker's `leave`.
    fn idle(&mut self) -> Verdict;

    /// This worker's last call. The search has ended, perhaps by a limit or a panic.
    fn leave(&mut self) {}
}

/// What an idle worker is to do.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    /// End the search: no work is left anywhere.
    Finished,
    /// Park until a batch arrives, or the search ends.
    #[doc(alias = "Wait", alias = "Park")]
    AwaitMail,
}

impl Verdict {
    fn finished_if(no_work_is_left: bool) -> Self {
        if no_work_is_left {
            Self::Finished
        } else {
            Self::AwaitMail
        }
    }
}

/// A function that makes one detector for each worker, in the workers' order.
#[doc(alias = "DetectorFactory")]
pub type Enlist = fn(workers: usize) -> Vec<Box<dyn Detector>>;

/// A choice of termination scheme.
#[derive(Clone, Copy)]
pub struct Termination {
    name: &'static str,
    enlist: Enlist,
}

impl Termination {
    /// A dynamic barrier: receiving a batch withdraws an arrival, and a worker can leave.
    pub const BARRIER: Self = Self::new("barrier", barrier::enlist);
    /// An idle flag for each worker, read between its counts of batches received and sent.
    pub const SUM_FLAG: Self = Self::new("sum-flag", sum_flag::enlist);
    /// A count of waiting workers under a mutex, with condition variables.
    pub const CONDVAR: Self = Self::new("condvar", condvar::enlist);
    /// Each worker's counts of the batches that it has sent, and of those it has finished with.
    pub const MESSAGE_COUNT: Self = Self::new("message-count", message_count::enlist);
    /// One atomic count of outstanding work.
    pub const CREDIT: Self = Self::new("credit", credit::enlist);

    /// Every built-in scheme.
    pub const ALL: &'static [Self] = &[
        Self::BARRIER,
        Self::SUM_FLAG,
        Self::CONDVAR,
        Self::MESSAGE_COUNT,
        Self::CREDIT,
    ];

    /// A scheme of your own. Two choices are equal if their names are.
    pub const fn new(name: &'static str, enlist: Enlist) -> Self {
        Self { name, enlist }
    }

    /// Makes one detector for each worker.
    #[doc(alias = "detectors")]
    pub fn enlist(self, workers: usize) -> Vec<Box<dyn Detector>> {
        (self.enlist)(workers)
    }
}

impl Default for Termination {
    fn default() -> Self {
        Self::CREDIT
    }
}

crate::named::named_seam!(Termination: "termination scheme");

/// Gives each worker a detector that holds the same `shared`.
fn detectors_sharing<S, D: Detector + 'static>(
    workers: usize,
    shared: S,
    detector: impl Fn(usize, crate::sync::Arc<S>) -> D,
) -> Vec<Box<dyn Detector>> {
    let shared = crate::sync::Arc::new(shared);
    let enlist = |me| Box::new(detector(me, shared.clone())) as Box<dyn Detector>;
    (0..workers).map(enlist).collect()
}
