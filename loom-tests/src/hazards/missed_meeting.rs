//! Hazard 7: in PNBA* each side stores its own label of a state, and then loads the other's. With
//! no fence in between, both loads can miss, even with Release and Acquire.
//!
//! The meeting cannot be replaced through a public trait, so this model has its own copy of it. The
//! audit of the orderings weakens the fence in the shipped engine.

use std::rc::Rc;

use starloom::sync::atomic::{AtomicBool, Ordering};

use crate::harness::{Model, step};
use crate::parts::beside;

pub fn models() -> Vec<Model> {
    let story = &["labels", "finds no label", "finds no label"];
    let model = Model::new("hazard::7-meeting-without-a-fence", meet);
    vec![model.exposes("the sides missed each other", story)]
}

fn meet() {
    let labels = Rc::new([false; 2].map(AtomicBool::new));
    let backward = beside(&labels, |labels| label_and_look(labels, 1));
    let met = label_and_look(&labels, 0) | backward.join().unwrap();
    assert!(met, "the sides missed each other, so this path is lost");
}

fn label_and_look(labels: &[AtomicBool; 2], me: usize) -> bool {
    labels[me].store(true, Ordering::Release);
    step(
        me,
        "labels the middle state; the store may stay in its buffer",
    );
    let met = labels[1 - me].load(Ordering::Acquire);
    let found = if met { "a" } else { "no" };
    step(me, format!("finds {found} label of the other side there"));
    met
}
