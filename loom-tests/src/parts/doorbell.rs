//! The doorbell: no ring is lost, and what came before a ring is visible after its answer.

use std::rc::Rc;

use loom::sync::atomic::{AtomicBool, Ordering::Relaxed};
use starloom::internals::Doorbell;

use super::{Plain, beside};
use crate::harness::{Model, sometimes};

pub fn models() -> Vec<Model> {
    let models = [
        Model::new("doorbell::publishes", publishes),
        Model::new("doorbell::two-ringers", two_ringers),
    ];
    models.map(|model| model.preemptions(3, 4)).into()
}

fn publishes() {
    let door = Rc::new((Doorbell::default(), Plain::new(0)));
    let ringer = beside(&door, |(bell, note)| {
        note.set(1);
        bell.ring();
    });
    let (bell, note) = &*door;
    let answered = bell.answer();
    if !answered {
        bell.wait();
    }
    assert_eq!(note.get(), 1);
    assert!(!bell.answer(), "one ring was answered twice");
    sometimes("a ring was answered without a wait", answered);
    ringer.join().unwrap();
}

/// Two rings may merge into one, and its answer must then see what both ringers did.
fn two_ringers() {
    let door = Rc::new((Doorbell::default(), [false; 2].map(AtomicBool::new)));
    let ringers = [0, 1].map(|me| {
        beside(&door, move |(bell, called)| {
            called[me].store(true, Relaxed);
            bell.ring();
        })
    });
    let (bell, called) = &*door;
    bell.wait();
    while !called.iter().all(|called| called.load(Relaxed)) {
        bell.wait();
    }
    for ringer in ringers {
        ringer.join().unwrap();
    }
}
