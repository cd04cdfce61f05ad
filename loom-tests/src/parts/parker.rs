//! The parker: no wake-up is lost, and what a thread did before `unpark` is visible to the thread
//! that takes the token.

use std::rc::Rc;

use loom::sync::atomic::AtomicBool;
use loom::sync::atomic::Ordering::Relaxed;
use starloom::internals::Parker;

use super::{Plain, beside};
use crate::harness::{Model, sometimes};

pub fn models() -> Vec<Model> {
    let models = [
        Model::new("parker::publishes", publishes),
        Model::new("parker::two-wakers", two_wakers),
    ];
    models.map(|model| model.preemptions(3, 4)).into()
}

fn publishes() {
    let shared = Rc::new((Parker::new(2), Plain::new(0)));
    let waker = beside(&shared, |(parker, note)| {
        note.set(1);
        parker.unpark();
    });
    let (parker, note) = &*shared;
    let had_token = parker.take_token();
    if !had_token {
        parker.park();
    }
    assert_eq!(note.get(), 1);
    assert!(!parker.take_token(), "one token was taken twice");
    sometimes("the token was taken without a wait", had_token);
    waker.join().unwrap();
}

/// Two calls of `unpark` may leave one token. Its taker must then see what both callers did.
fn two_wakers() {
    let shared = Rc::new((Parker::new(2), [false; 2].map(AtomicBool::new)));
    let wakers = [0, 1].map(|me| {
        beside(&shared, move |(parker, called)| {
            called[me].store(true, Relaxed);
            parker.unpark();
        })
    });
    let (parker, called) = &*shared;
    parker.park();
    while !called.iter().all(|called| called.load(Relaxed)) {
        parker.park();
    }
    for waker in wakers {
        waker.join().unwrap();
    }
}
