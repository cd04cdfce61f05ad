//! Runs workers that share no memory, one for each *rank*.
//!
//! [`Rank`] is the driver. It knows its transport only as a [`Network`], so the same code runs
//! over MPI and under the model checker. docs/mpi.md has the protocol and its proof.

mod allowance;
#[cfg(feature = "mpi")]
pub(crate) mod mpi;
mod rank;
#[cfg(starloom_loom)]
pub(crate) mod rehearsal;
mod wave;
pub(crate) mod wire;

pub(crate) use rank::{Manner, Rank};
pub use wave::{Census, TwoWaves};

/// One rank's end of a transport. Only [`pause`](Self::pause) may wait.
pub trait Network {
    /// Its number, from 0.
    fn rank(&self) -> usize;

    /// Whether a packet for that rank would be accepted. There is room again once the recipient
    /// has taken its mail.
    fn has_room(&mut self, to: usize) -> bool;

    /// Sends a packet, for which there is room. It arrives once, at some later time.
    fn send(&mut self, to: usize, packet: &[u8]);

    /// Takes a packet, if one has arrived.
    fn receive(&mut self) -> Option<&[u8]>;

    /// Adds this rank's part to the next wave. Its last one must have ended.
    fn join_wave(&mut self, own: Census);

    /// Ends the wave and gives the [merged](Census::merged) parts, once all ranks have joined it.
    fn end_wave(&mut self) -> Option<Census>;

    /// Lets others run. It may wait until a packet arrives, a wave can end, or room is made.
    fn pause(&mut self);
}
