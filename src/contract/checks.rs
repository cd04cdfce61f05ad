//! The situations that every back-end and every termination scheme is put in.

use super::exchange::EndpointCall::{Poll, PollMany, Send as To, SendMany};
use super::exchange::{CallScript, check_delivery, check_delivery_of_many, check_drop};
use super::scripted::{Interruption, JobTree, ScriptedRun};
use crate::comm::Comm;
use crate::termination::Termination;

/// A job goes to the other worker, and one comes back.
pub const THERE_AND_BACK: &JobTree = &[(0, None), (1, Some(0)), (0, Some(1))];
/// Both workers start by sending.
pub const CROSSING: &JobTree = &[(0, None), (1, None), (1, Some(0)), (0, Some(1))];
/// The recipient answers, and stays busy.
const ANSWER_AND_WORK: &JobTree = &[(1, None), (0, Some(0)), (1, Some(1)), (0, Some(1))];
/// Each worker sends two batches at once, which is more than a model's ring holds.
pub const FULL_RINGS: &JobTree = &[
    (0, None),
    (1, None),
    (1, Some(0)),
    (1, Some(0)),
    (0, Some(1)),
    (0, Some(1)),
];
/// Worker 2 is idle while the other two exchange jobs, and is then sent one.
pub const THREE_WORKERS: &JobTree = &[(1, None), (0, Some(0)), (1, Some(1)), (2, Some(1))];

/// One situation, ready to be explored.
pub struct ContractCheck {
    /// The name under which the check is reported.
    pub name: &'static str,
    /// One execution. It panics if the contract is broken.
    pub run: Box<dyn Fn() + Send + Sync>,
}

impl ContractCheck {
    fn new<R>(name: &'static str, run: impl Fn() -> R + Send + Sync + 'static) -> Self {
        let run = Box::new(move || _ = run());
        Self { name, run }
    }
}

/// The contract of [`Endpoint`](crate::comm::Endpoint).
pub fn of_comm(comm: Comm) -> Vec<ContractCheck> {
    const STREAM: CallScript = &[&[To(1), To(1)], &[Poll, Poll]];
    const BOTH_WAYS: CallScript = &[&[To(1), Poll], &[To(0), Poll]];
    const FAN_IN: CallScript = &[&[Poll], &[To(0)], &[To(0)]];
    const UNREAD: CallScript = &[&[To(1), To(1)], &[Poll]];
    const MANY: CallScript = &[&[SendMany(1)], &[PollMany]];
    let with_driver = ScriptedRun::new(comm, Termination::CREDIT, THERE_AND_BACK);
    vec![
        ContractCheck::new("stream", move || check_delivery(comm, STREAM)),
        ContractCheck::new("both-ways", move || check_delivery(comm, BOTH_WAYS)),
        ContractCheck::new("fan-in", move || check_delivery(comm, FAN_IN)),
        ContractCheck::new("dropped-with-mail", move || check_drop(comm, UNREAD)),
        ContractCheck::new("in-a-team", move || with_driver.check()),
        ContractCheck::new("many-at-once", move || check_delivery_of_many(comm, MANY)),
    ]
}

/// The contract of [`Detector`](crate::termination::Detector). The checks use the `spsc` back-end,
/// because it orders less than any other and its rings can fill up.
pub fn of_termination(termination: Termination) -> Vec<ContractCheck> {
    let check = |name, jobs, interruption| {
        let mut run = ScriptedRun::new(Comm::SPSC, termination, jobs);
        run.interruption = interruption;
        ContractCheck::new(name, move || run.check())
    };
    let mut checks = vec![
        check("there-and-back", THERE_AND_BACK, None),
        check("crossing", CROSSING, None),
        check("answer-and-work", ANSWER_AND_WORK, None),
        check("full-rings", FULL_RINGS, None),
        check("limit", THERE_AND_BACK, Some(Interruption::Limit(1))),
        check("three-workers", THREE_WORKERS, None),
    ];
    // shuttle treats any unwinding as the end of the test, and its locks stop working.
    if !cfg!(starloom_shuttle) {
        checks.push(check("panic", CROSSING, Some(Interruption::Panic(1))));
    }
    checks
}
