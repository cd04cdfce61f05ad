//! Runs workers that share no memory, one in each MPI process, or *rank*.
//!
//! [`Rank`] is the driver. It reaches the other ranks only through a [`Transport`], so the same
//! code runs over MPI and under the model checker. docs/mpi.md has the protocol and its proof.

#[cfg(feature = "mpi")]
pub(crate) mod job;
mod quota;
mod rank;
mod wave;
pub(crate) mod wire;

pub(crate) use rank::{Rank, RankOptions};
pub use wave::{TwoWaves, WaveTotals};

/// One rank's end of a transport. Only [`pause`](Self::pause) may wait.
pub trait Transport {
    /// This rank's number, from 0.
    fn rank(&self) -> usize;

    /// Whether a packet for rank `to` would be accepted. There must be room again once the
    /// recipient has received its packets.
    fn has_room(&mut self, to: usize) -> bool;

    /// Sends a packet, for which there is room. It arrives once, at some later time.
    fn send(&mut self, to: usize, packet: &[u8]);

    /// Takes a packet, if one has arrived.
    fn receive(&mut self) -> Option<&[u8]>;

    /// Adds this rank's contribution to the next wave. The previous wave must have ended.
    fn join_wave(&mut self, own: WaveTotals);

    /// If all ranks have joined the wave, ends it and returns their [merged](WaveTotals::merged)
    /// contributions.
    fn end_wave(&mut self) -> Option<WaveTotals>;

    /// Lets others run. It may wait until a packet arrives, a wave can end, or room is made.
    fn pause(&mut self);
}
