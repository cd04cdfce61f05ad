//! The workloads of `starloom compare`, as `<seam>/<choice>/search[/<batch size>]`.

use std::cell::LazyCell;
use std::time::Duration;

use criterion::Criterion;
use starloom::lab::compare::Question;
use starloom::lab::{ConfigOption, RowStatus, Runner};

use crate::harness::{group, is_measuring};

pub fn benchmarks(c: &mut Criterion) {
    for &question in Question::ALL {
        let workload = LazyCell::new(|| question.workload(1).unwrap());
        let mut group = group(c, question.name());
        for config in question.configs().unwrap() {
            let choice = match ConfigOption::named(question.name()) {
                Ok(seam) => seam.text(&config),
                Err(_) => Some(config.engine.to_string()),
            };
            // The baseline has no seams.
            let Some(choice) = choice else { continue };
            let size = config.batch_size.filter(|_| question == Question::Comm);
            let size = size.map(|size| format!("/{size}")).unwrap_or_default();
            let run = |count: u64| {
                let mut runner = Runner::default();
                (runner.repetitions, runner.warm_up) = (count as usize, is_measuring());
                let rows = runner.run(&workload, std::slice::from_ref(&config), &mut |_| {});
                let row = rows.unwrap().remove(0);
                assert_eq!(row.status, RowStatus::Verified, "{:?}", row.cause);
                Duration::from_secs_f64(row.samples.iter().sum())
            };
            group.bench_function(format!("{choice}/search{size}"), |it| it.iter_custom(run));
        }
    }
}
