//! Idle flags, after Ippolito, Mirto and Rosso's "Parallel A* Project".
//!
//! Flags alone miss a batch under way, so workers count batches too. An idle worker reads in three
//! passes: received counts, flags, sent counts. A flag read after a receipt is down until the work
//! from that batch is done, and the last pass then sees all that this work sent.

use super::{Detector, Verdict};
use crate::sync::atomic::{AtomicBool, AtomicU64, Ordering, fence};
use crate::sync::{Arc, CachePadded};

/// Written by one worker, and read by all.
#[derive(Default)]
struct Post {
    received: AtomicU64,
    idle: AtomicBool,
    sent: AtomicU64,
}

#[repr(align(128))]
struct Flagger {
    me: usize,
    sent: u64,
    received: u64,
    posts: Arc<Vec<CachePadded<Post>>>,
}

pub(super) fn enlist(workers: usize) -> Vec<Box<dyn Detector>> {
    let posts = Vec::from_iter((0..workers).map(|_| CachePadded::default()));
    super::sharing(workers, posts, |me, posts| Flagger {
        me,
        sent: 0,
        received: 0,
        posts,
    })
}

impl Detector for Flagger {
    fn sending(&mut self, _to: usize) {
        self.sent += 1;
        // Relaxed: it happens before the Release of this worker's flag, and of the receipt.
        self.posts[self.me].sent.store(self.sent, Ordering::Relaxed);
    }

    fn received(&mut self) {
        let post = &self.posts[self.me];
        self.received += 1;
        post.idle.store(false, Ordering::Relaxed);
        // Release: shows the lowered flag to the Acquire of the first pass.
        post.received.store(self.received, Ordering::Release);
    }

    fn idle(&mut self) -> Verdict {
        // Release: shows this worker's sends to the Acquire of the second pass.
        self.posts[self.me].idle.store(true, Ordering::Release);
        // Of the last workers to go idle, one must see all the others.
        fence(Ordering::SeqCst);
        let sum = |count: fn(&Post) -> u64| self.posts.iter().map(|of| count(of)).sum::<u64>();
        let received = sum(|post| post.received.load(Ordering::Acquire));
        let all_idle = (self.posts.iter()).all(|post| post.idle.load(Ordering::Acquire));
        Verdict::finished_if(all_idle && received == sum(|post| post.sent.load(Ordering::Relaxed)))
    }
}
