//! The situations that every back-end and every termination scheme is put in.

use super::exchange::Call::{Poll, Send as To};
use super::exchange::{Calls, abandon, deliver};
use super::relay::{Jobs, Mishap, Relay};
use crate::comm::Comm;
use crate::termination::Termination;

/// A job goes to the other worker, and one comes back.
pub const THERE_AND_BACK: &Jobs = &[(0, None), (1, Some(0)), (0, Some(1))];
/// Both workers start by sending.
pub const CROSSING: &Jobs = &[(0, None), (1, None), (1, Some(0)), (0, Some(1))];
/// The recipient answers, and stays busy.
const ANSWER_AND_WORK: &Jobs = &[(1, None), (0, Some(0)), (1, Some(1)), (0, Some(1))];
/// Each worker sends two batches at once, which is more than a model's ring holds.
pub const FLOOD: &Jobs = &[
    (0, None),
    (1, None),
    (1, Some(0)),
    (1, Some(0)),
    (0, Some(1)),
    (0, Some(1)),
];
/// Worker 2 looks on while the other two trade, and is sent a job behind its back.
pub const BYSTANDER: &Jobs = &[(1, None), (0, Some(0)), (1, Some(1)), (2, Some(1))];

/// One situation, ready to be explored.
pub struct Check {
    /// What it is about.
    pub name: &'static str,
    /// One execution. It panics if the contract is broken.
    pub run: Box<dyn Fn() + Send + Sync>,
}

impl Check {
    fn new<R>(name: &'static str, run: impl Fn() -> R + Send + Sync + 'static) -> Self {
        let run = Box::new(move || _ = run());
        Self { name, run }
    }

    fn relay(name: &'static str, relay: Relay) -> Self {
        Self::new(name, move || relay.check())
    }
}

/// The contract of [`Endpoint`](crate::comm::Endpoint).
pub fn of_comm(comm: Comm) -> Vec<Check> {
    const STREAM: Calls = &[&[To(1), To(1)], &[Poll, Poll]];
    const BOTH_WAYS: Calls = &[&[To(1), Poll], &[To(0), Poll]];
    const FAN_IN: Calls = &[&[Poll], &[To(0)], &[To(0)]];
    const UNREAD: Calls = &[&[To(1), To(1)], &[Poll]];
    let in_a_team = Relay::new(comm, Termination::CREDIT, THERE_AND_BACK);
    vec![
        Check::new("stream", move || deliver(comm, STREAM)),
        Check::new("both-ways", move || deliver(comm, BOTH_WAYS)),
        Check::new("fan-in", move || deliver(comm, FAN_IN)),
        Check::new("dropped-with-mail", move || abandon(comm, UNREAD)),
        Check::relay("in-a-team", in_a_team),
    ]
}

/// The contract of [`Detector`](crate::termination::Detector), over the rings: they order less
/// than any other back-end, and they fill.
pub fn of_termination(termination: Termination) -> Vec<Check> {
    let relay = |jobs, mishap| Relay {
        mishap,
        ..Relay::new(Comm::SPSC, termination, jobs)
    };
    let mut checks = vec![
        Check::relay("there-and-back", relay(THERE_AND_BACK, None)),
        Check::relay("crossing", relay(CROSSING, None)),
        Check::relay("answer-and-work", relay(ANSWER_AND_WORK, None)),
        Check::relay("full-rings", relay(FLOOD, None)),
        Check::relay("limit", relay(THERE_AND_BACK, Some(Mishap::Limit(1)))),
        Check::relay("three-workers", relay(BYSTANDER, None)),
    ];
    // shuttle takes any unwinding for the end of the test, and breaks its locks.
    if !cfg!(starloom_shuttle) {
        checks.push(Check::relay(
            "panic",
            relay(CROSSING, Some(Mishap::Panic(1))),
        ));
    }
    checks
}
