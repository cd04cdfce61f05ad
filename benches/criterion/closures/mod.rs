//! `find_path` against `pathfinding::astar`, on the same closures.

mod jobs;
mod sokoban;
mod solvers;

use std::cell::OnceCell;
use std::rc::Rc;
use std::time::Instant;

use solvers::Solver;

use crate::candidates::{Sample, Sampler};
use crate::harness::sized;
use crate::targets::Target;

const SOLVERS: [(&str, Solver); 4] = [
    ("pathfinding", Solver::Pathfinding),
    ("find_path/1", Solver::FindPath(1)),
    ("find_path/2", Solver::FindPath(2)),
    ("resumable", Solver::Resumable),
];

/// This job takes a gigabyte and many seconds. It is there to compare memory, and runs only by name.
pub const LARGE_JOB: &str = "sokoban-large";

/// A candidate `JOB/SOLVER` for each pair, and the targets between them.
pub fn candidates() -> (Vec<(String, Sampler<'static>)>, Vec<Target>) {
    let (mut samplers, mut targets) = (Vec::<(_, Sampler<'_>)>::new(), Vec::new());
    for job in jobs::all(sized(true, false)) {
        let names = SOLVERS.map(|(solver, _)| format!("{}/{solver}", job.name));
        let least = job.targets.map(Some).into_iter().chain([None]);
        for (name, least) in names[1..].iter().zip(least) {
            targets.push(Target::new(name, &names[..1], least));
        }
        let shared = Rc::new((job, OnceCell::new()));
        for (name, (_, solver)) in names.into_iter().zip(SOLVERS) {
            let shared = Rc::clone(&shared);
            let sampler = move || {
                let ((job, first_cost), started) = (&*shared, Instant::now());
                let totals = (job.run)(solver);
                let time = started.elapsed();
                let error = totals.cost / first_cost.get_or_init(|| totals.cost) - 1.0;
                assert!(error.abs() < 1e-9, "{solver:?} disagrees on {}", job.name);
                Sample {
                    time,
                    expanded: totals.expanded,
                    ..Sample::default()
                }
            };
            samplers.push((name, Box::new(sampler)));
        }
    }
    (samplers, targets)
}
