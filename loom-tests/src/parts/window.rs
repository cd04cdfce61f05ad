//! The window: a worker that decides to wait is woken once all the others have raised their
//! `min_f`.

use std::rc::Rc;

use starloom::internals::SharedMinF;

use super::beside;
use crate::harness::{Model, sometimes};

pub fn models() -> Vec<Model> {
    vec![
        Model::new("window::one-riser", || risers(1)).preemptions(3, 6),
        Model::new("window::two-risers", || risers(2)).preemptions(2, 4),
    ]
}

fn risers(count: usize) {
    let min_fs = Rc::new(SharedMinF::new(&[count + 1]).unwrap());
    min_fs.publish(0, 5, |_| unreachable!("nobody waits yet"));
    let risers = Vec::from_iter((1..=count).map(|me| {
        beside(&min_fs, move |min_fs| {
            let mut woke = false;
            min_fs.publish(me, 5, |held| woke |= held == 0);
            woke
        })
    }));
    let waits = min_fs.must_wait(0, 5);
    let woken = Vec::from_iter(risers.into_iter().map(|riser| riser.join().unwrap()));
    assert!(!waits || woken.contains(&true), "a held worker was missed");
    sometimes("a worker was held", waits);
    sometimes("a worker went on", !waits);
}
