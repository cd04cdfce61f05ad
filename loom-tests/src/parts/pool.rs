//! The pool lends borrowed data to its threads, so `run` must outlast every use of it.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use starloom::internals::ThreadPool;

use super::Plain;
use crate::harness::Model;

pub fn models() -> Vec<Model> {
    vec![
        Model::new("pool::reused", || reused(2, 2)).preemptions(3, 4),
        Model::new("pool::three-threads", || reused(3, 1)),
        Model::new("pool::caller-panics", || survives_a_panic(0)),
        Model::new("pool::helper-panics", || survives_a_panic(1)),
    ]
}

fn reused(threads: usize, runs: u32) {
    let mut pool = ThreadPool::default();
    let mut counts = Vec::from_iter((0..threads).map(|_| Plain::new(0)));
    for run in 1..=runs {
        pool.run(&mut counts, |_, count| count.set(count.get() + 1))
            .unwrap();
        assert!(counts.iter().all(|count| count.get() == run));
    }
    assert_eq!(pool.threads_started(), threads - 1);
}

/// The panic reaches the caller only after the other job has ended, and the pool still works.
fn survives_a_panic(culprit: usize) {
    let mut pool = ThreadPool::default();
    let mut counts = [0, 0].map(Plain::new);
    let job = |me, count: &mut Plain| {
        count.set(1);
        if me == culprit {
            resume_unwind(Box::new(culprit));
        }
    };
    let panic = catch_unwind(AssertUnwindSafe(|| pool.run(&mut counts, job))).unwrap_err();
    assert_eq!(panic.downcast_ref(), Some(&culprit));
    assert!(counts.iter().all(|count| count.get() == 1));
    pool.run(&mut counts, |_, count| count.set(2)).unwrap();
    assert!(counts.iter().all(|count| count.get() == 2));
}
