//! Hazard 1: Ippolito's sum-flag stops when all idle flags are up, although a message may be
//! under way. Counting messages is not enough either, if one pass reads the workers in turn.

use starloom::internals::{BYSTANDER, THERE_AND_BACK};
use starloom::sync::{Arc, Mutex};
use starloom::termination::{Detector, Verdict};

use super::{LOST_WORK, relay, sharing};
use crate::harness::{Model, step};

pub fn models() -> Vec<Model> {
    let alone = relay(|workers| enlist(workers, Rule::Flags), THERE_AND_BACK);
    let counted = relay(|workers| enlist(workers, Rule::FlagsAndCounts), BYSTANDER);
    vec![
        Model::new("hazard::1a-flags-alone", move || _ = alone.check())
            .exposes(LOST_WORK, &["sends", "ends the search"]),
        Model::new("hazard::1b-one-pass-of-counts", move || _ = counted.check()).exposes(
            LOST_WORK,
            &["2 reads worker 0: idle", "0 takes", "2 has seen no sign"],
        ),
    ]
}

#[derive(Clone, Copy, PartialEq)]
enum Rule {
    Flags,
    FlagsAndCounts,
}

/// Each is read whole, under its lock, so no weak ordering is to blame.
#[derive(Clone, Copy, Default)]
struct Post {
    idle: bool,
    sent: usize,
    received: usize,
}

struct Flagger {
    me: usize,
    rule: Rule,
    posts: Arc<Vec<Mutex<Post>>>,
}

fn enlist(workers: usize, rule: Rule) -> Vec<Box<dyn Detector>> {
    let posts = Vec::from_iter((0..workers).map(|_| Mutex::default()));
    sharing(workers, posts, |me, posts| Flagger { me, rule, posts })
}

impl Detector for Flagger {
    fn sending(&mut self, to: usize) {
        self.posts[self.me].lock().sent += 1;
        step(self.me, format!("sends a message to worker {to}"));
    }

    fn received(&mut self) {
        let mut post = self.posts[self.me].lock();
        post.idle = false;
        post.received += 1;
        step(self.me, "takes a message, and lowers its flag");
    }

    fn idle(&mut self) -> Verdict {
        self.posts[self.me].lock().idle = true;
        step(self.me, "has no work, and raises its flag");
        let (mut sent, mut received) = (0, 0);
        for (other, post) in self.posts.iter().enumerate() {
            let post = *post.lock();
            let flag = if post.idle { "idle" } else { "busy" };
            let mut seen = format!("reads worker {other}: {flag}");
            if self.rule == Rule::FlagsAndCounts {
                seen += &format!(", sent {}, received {}", post.sent, post.received);
                sent += post.sent;
                received += post.received;
            }
            step(self.me, seen);
            if !post.idle {
                return Verdict::AwaitMail;
            }
        }
        if sent != received {
            return Verdict::AwaitMail;
        }
        step(self.me, "has seen no sign of work, and ends the search");
        Verdict::Finished
    }
}
