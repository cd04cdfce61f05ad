//! The contract of each back-end and each termination scheme, and the driver that joins them.

use starloom::comm::Comm;
use starloom::internals::{
    CROSSING, ContractCheck, FULL_RINGS, JobTree, Point, ScriptedRun, THREE_WORKERS, of_comm,
    of_termination,
};
use starloom::termination::Termination;

use crate::harness::{Model, sometimes};

pub fn models() -> Vec<Model> {
    let mut models = Vec::new();
    for &comm in Comm::ALL.iter().filter(|comm| comm.carries_messages()) {
        for ContractCheck { name, run } in of_comm(comm) {
            // Pinning and collecting multiply the epoch queue's schedules.
            let (ordinary, deep) = match (comm == Comm::EPOCH, name) {
                (true, "fan-in") => (2, 2),
                (true, _) => (2, 3),
                (false, _) => (3, 5),
            };
            let model = Model::new(format!("{comm}::contract::{name}"), run);
            models.push(model.preemptions(ordinary, deep));
        }
    }
    for &scheme in Termination::ALL {
        for ContractCheck { name, run } in of_termination(scheme) {
            let (ordinary, deep) = match name {
                "three-workers" => (2, 2),
                "full-rings" => (2, 3),
                _ => (3, 4),
            };
            let model = Model::new(format!("{scheme}::contract::{name}"), run);
            models.push(model.preemptions(ordinary, deep));
        }
    }
    models.extend(driver());
    models
}

/// The driver's own waits: for room in a ring, and for the window.
fn driver() -> Vec<Model> {
    let windowed = |name, jobs: &JobTree, interruption| {
        let scripted = ScriptedRun {
            window: true,
            interruption,
            ..ScriptedRun::new(Comm::SPSC, Termination::CREDIT, jobs)
        };
        Model::new(format!("driver::window::{name}"), move || {
            _ = scripted.check()
        })
    };
    let burst = [(0, None), (1, Some(0)), (1, Some(0)), (1, Some(0))];
    // The sender still has work when its second batch is refused, and a slice later.
    let outrun = [
        (0, None),
        (1, Some(0)),
        (1, Some(0)),
        (0, Some(0)),
        (0, Some(3)),
    ];
    let burst = ScriptedRun::new(Comm::SPSC, Termination::CREDIT, &burst);
    // The sender has work for so many slices after its send, and the recipient has none.
    let busy_sender = |name, slices: usize, points| {
        let mut jobs = vec![(0, None), (1, Some(0)), (0, Some(0))];
        jobs.extend((2..=slices).map(|cause| (0, Some(cause))));
        let scripted = ScriptedRun::new(Comm::SPSC, Termination::CREDIT, &jobs);
        let model = Model::new(format!("driver::wake-up::{name}"), move || {
            _ = scripted.check()
        });
        model.reaching(points).preemptions(3, 4)
    };
    vec![
        busy_sender("before-waiting", 1, &[Point::DeferredWakeUp]),
        busy_sender("overdue", 3, &[Point::OverdueWakeUp]),
        Model::new("driver::spsc-backlog", move || {
            sometimes("a sender was refused twice", burst.check() >= 2);
        })
        .reaching(&[Point::PartlySent]),
        windowed("crossing", CROSSING, None).preemptions(3, 4),
        #[cfg(starloom_loom)]
        windowed(
            "panic",
            CROSSING,
            Some(starloom::internals::Interruption::Panic(0)),
        )
        .preemptions(3, 4),
        windowed("full-rings", FULL_RINGS, None),
        windowed("outrun-backlog", &outrun, None),
        windowed("three-workers", THREE_WORKERS, None).preemptions(2, 2),
    ]
}
