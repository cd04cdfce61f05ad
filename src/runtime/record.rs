//! The counts that a run leaves, and what they prove about its back-end and termination scheme.

use super::profile::Profile;
use crate::comm::Comm;
use crate::cost::{Cost, INFINITY};
use crate::termination::Termination;

/// How a back-end or a termination scheme broke its contract in a run. The checks of
/// [`contract`](crate::contract) help to find the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ProtocolError {
    /// The back-end accepted batches that it never gave to their recipients.
    #[error("the back-end `{comm}` lost {lost} of the {sent} batches that were sent")]
    #[non_exhaustive]
    LostBatches {
        /// The back-end.
        comm: Comm,
        /// The batches that were neither received, nor in an inbox, nor waiting for room.
        lost: u64,
        /// The batches that workers had sent.
        sent: u64,
    },
    /// The termination scheme ended the run while there was work left.
    #[error(
        "the termination scheme `{termination}` ended the run too soon: batches sent={sent} \
         received={received}, and {} work was waiting",
        if *has_open_work { "other" } else { "no other" }
    )]
    #[non_exhaustive]
    EndedEarly {
        /// The scheme.
        termination: Termination,
        /// The batches that workers had sent.
        sent: u64,
        /// The batches that workers had received.
        received: u64,
        /// Whether an open state could still change the answer.
        has_open_work: bool,
    },
}

/// What one worker sent and received.
#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct Traffic {
    pub(crate) messages_sent: u64,
    pub(crate) messages_received: u64,
    pub(crate) batches_sent: u64,
    pub(crate) batches_received: u64,
    /// Sends that found the back-end full.
    pub(crate) refusals: u64,
}

/// How a run went.
#[derive(Debug)]
pub(crate) struct RunRecord {
    /// One for each worker.
    pub(crate) traffic: Vec<Traffic>,
    /// The lowest f in the batches that were left undelivered.
    pub(crate) undelivered: Cost,
    /// Batches that were sent, and could not be found afterwards.
    pub(crate) lost_batches: u64,
    /// Workers that had work when they were stopped.
    pub(crate) busy_workers: usize,
    pub(crate) profile: Option<Profile>,
}

impl RunRecord {
    /// The record of a run that left no batch undelivered and no worker busy.
    pub(crate) fn new(traffic: Vec<Traffic>) -> Self {
        Self {
            traffic,
            undelivered: INFINITY,
            lost_batches: 0,
            busy_workers: 0,
            profile: None,
        }
    }

    /// The batches that were sent, and those that were received.
    pub(super) fn batches(&self) -> (u64, u64) {
        let sum = |count: fn(&Traffic) -> u64| self.traffic.iter().map(count).sum();
        (sum(|it| it.batches_sent), sum(|it| it.batches_received))
    }

    /// Fails if a batch was lost, since the run then proves nothing, not even a lower bound.
    pub(crate) fn check_delivery(&self, comm: Comm) -> Result<(), ProtocolError> {
        let (lost, (sent, _)) = (self.lost_batches, self.batches());
        match lost {
            0 => Ok(()),
            _ => Err(ProtocolError::LostBatches { comm, lost, sent }),
        }
    }

    /// For a run that `termination` has ended: fails if a batch or other work was left.
    pub(crate) fn check_end(
        &self,
        termination: Termination,
        has_open_work: bool,
    ) -> Result<(), ProtocolError> {
        let (sent, received) = self.batches();
        if sent == received && !has_open_work {
            return Ok(());
        }
        Err(ProtocolError::EndedEarly {
            termination,
            sent,
            received,
            has_open_work,
        })
    }
}
