//! The window: a worker that decides to wait is woken once all the others have risen.

use std::rc::Rc;

use starloom::internals::Floors;

use super::beside;
use crate::harness::{Model, sometimes};

pub fn models() -> Vec<Model> {
    vec![
        Model::new("window::one-riser", || risers(1)).preemptions(3, 6),
        Model::new("window::two-risers", || risers(2)).preemptions(2, 4),
    ]
}

fn risers(count: usize) {
    let floors = Rc::new(Floors::new(count + 1));
    floors.publish(0, 5, |_| unreachable!("nobody waits yet"));
    let risers = Vec::from_iter((1..=count).map(|me| {
        beside(&floors, move |floors| {
            let mut woke = false;
            floors.publish(me, 5, |held| woke |= held == 0);
            woke
        })
    }));
    let waits = floors.must_wait(0, 5);
    let woken = Vec::from_iter(risers.into_iter().map(|riser| riser.join().unwrap()));
    assert!(!waits || woken.contains(&true), "a held worker was missed");
    sometimes("a worker was held", waits);
    sometimes("a worker went on", !waits);
}
