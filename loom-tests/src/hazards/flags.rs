//! Hazard 1: Ippolito's sum-flag stops when all idle flags are up, although a message may be
//! under way. Counting messages is not enough either, if one pass reads the workers in turn.

use starloom::internals::{THERE_AND_BACK, THREE_WORKERS};
use starloom::sync::{Arc, Mutex};
use starloom::termination::{Detector, Verdict};

use super::{LOST_WORK, scripted, sharing};
use crate::harness::{Model, step};

pub fn models() -> Vec<Model> {
    let alone = scripted(|workers| enlist(workers, Rule::Flags), THERE_AND_BACK);
    let counted = scripted(
        |workers| enlist(workers, Rule::FlagsAndCounts),
        THREE_WORKERS,
    );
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

/// What one worker publishes. It is read whole, under a lock, so no weak ordering is to blame.
#[derive(Clone, Copy, Default)]
struct Published {
    idle: bool,
    sent: usize,
    received: usize,
}

struct Flagger {
    me: usize,
    rule: Rule,
    published: Arc<Vec<Mutex<Published>>>,
}

fn enlist(workers: usize, rule: Rule) -> Vec<Box<dyn Detector>> {
    let published = Vec::from_iter((0..workers).map(|_| Mutex::default()));
    sharing(workers, published, |me, published| Flagger {
        me,
        rule,
        published,
    })
}

impl Detector for Flagger {
    fn sending(&mut self, to: usize) {
        self.published[self.me].lock().sent += 1;
        step(self.me, format!("sends a message to worker {to}"));
    }

    fn received(&mut self) {
        let mut entry = self.published[self.me].lock();
        entry.idle = false;
        entry.received += 1;
        step(self.me, "takes a message, and lowers its flag");
    }

    fn idle(&mut self) -> Verdict {
        self.published[self.me].lock().idle = true;
        step(self.me, "has no work, and raises its flag");
        let (mut sent, mut received) = (0, 0);
        for (other, entry) in self.published.iter().enumerate() {
            let entry = *entry.lock();
            let flag = if entry.idle { "idle" } else { "busy" };
            let mut seen = format!("reads worker {other}: {flag}");
            if self.rule == Rule::FlagsAndCounts {
                seen += &format!(", sent {}, received {}", entry.sent, entry.received);
                sent += entry.sent;
                received += entry.received;
            }
            step(self.me, seen);
            if !entry.idle {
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
