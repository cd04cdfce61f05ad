//! Runs threads on simulated cores, in virtual time. It exists under `--cfg starloom_virtual`.
//!
//! Inside [`run`], each thread of [`sync`](super) is a coroutine with a clock, and the one with the
//! earliest clock goes next. Work advances a clock by the [`Machine`]'s rates. So does each access
//! to an atomic, a lock or a cell, by more if its cache line must come from another core. Outside
//! `run` the same types work on real threads, slowly.
//!
//! ```
//! use starloom::sync::virtual_cores::{self, Machine};
//! use starloom::{Engine, Options, Searcher, space::Board};
//!
//! let machine = Machine::named("server")?.with_cores(16)?;
//! let (moves, report) = virtual_cores::run(&machine, 1, || {
//!     let board = Board::new(&[8, 7, 6, 0, 4, 1, 2, 5, 3]).unwrap();
//!     let mut searcher = Searcher::new(Options::new(Engine::Hda)).unwrap();
//!     let moves = searcher.solve_tiles(board).unwrap().path.len() - 1;
//!     (moves, virtual_cores::take_report())
//! })?;
//! assert_eq!((moves, report.workers.len()), (31, 16));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod allocator;
pub(super) mod atomic;
mod coherence;
mod executor;
pub(super) mod lock;
mod machine;
mod pipeline;
mod rate;
mod report;
mod scheduler;
mod simulation;
pub(crate) mod thread;
mod time;

use std::panic::Location;
use std::time::Duration;

pub use executor::{Deadlock, run};
pub use machine::{Machine, MachineError, Stalls};
pub use rate::Rate;
pub use report::{BorrowedCalls, ContendedLines, Report, WorkerTime};

#[cfg(feature = "cli")]
pub(crate) use executor::uncharged;
pub(crate) use pipeline::Access;
pub(crate) use report::Spent;
pub(crate) use time::Instant;

use coherence::LINE_BYTES;
use executor::{with, with_turn};

/// The place in the source that makes an access.
type Site = &'static Location<'static>;

/// What has happened since the last call, or since the run began. It is empty outside [`run`].
pub fn take_report() -> Report {
    with(|simulation| simulation.take_report()).unwrap_or_default()
}

/// The machine that the caller runs on, if it is inside [`run`].
pub fn machine() -> Option<Machine> {
    with(|simulation| simulation.machine.clone())
}

/// Advances the calling thread's clock, for work of your own that the simulation cannot see.
pub fn compute(time: Duration) {
    // Between two pieces the thread can lose its core.
    const PIECE: Duration = Duration::from_micros(50);
    let mut left = time;
    while !left.is_zero() {
        let piece = left.min(PIECE);
        with_turn(|simulation| simulation.compute(piece));
        left -= piece;
    }
}

/// Calls `work` on so many threads at once, each with its number, and waits for them all. Use it to
/// try a protocol without a search.
pub fn on_threads(count: usize, work: impl Fn(usize) + Sync) -> std::io::Result<()> {
    super::ThreadPool::default().run(&mut vec![(); count], |number, ()| work(number))
}

pub(crate) fn cores() -> Option<usize> {
    with(|simulation| simulation.machine.cores)
}

/// See [`charge!`](super::charge).
#[inline]
pub(crate) fn charge(rate: Rate, count: usize) {
    with(|simulation| simulation.charge(rate, count as u64));
}

/// Says what the calling thread's waits count as, and returns what they counted as before.
pub(crate) fn count_waits_as(spent: Spent) -> Spent {
    with(|simulation| std::mem::replace(&mut simulation.scheduler.current().waits_as, spent))
        .unwrap_or(spent)
}

/// See [`touch!`](super::touch).
#[inline]
#[track_caller]
pub(crate) fn touch<T: ?Sized>(access: Access, value: &T) {
    let address = std::ptr::from_ref(value).addr();
    touch_bytes(access, address, size_of_val(value), Location::caller());
}

/// See [`borrowed!`](super::borrowed).
#[track_caller]
pub(crate) fn touch_borrowed(rate: Rate, access: Access, line: u32) {
    // No real memory has these addresses.
    let address = 1 << 62 | (rate as usize) << 40 | (line as usize * LINE_BYTES);
    touch_word(access, address, Location::caller());
}

/// See [`prefetch`](super::prefetch).
#[inline]
pub(super) fn prefetch(address: usize, site: Site) {
    with(|simulation| simulation.prefetch(address, site));
}

#[inline]
fn touch_word(access: Access, address: usize, site: Site) {
    with_turn(|simulation| simulation.access(access, address, site));
}

#[inline(never)]
fn touch_bytes(access: Access, start: usize, bytes: usize, site: Site) {
    let (mut access, mut address) = (access, start);
    while address < start + bytes {
        touch_word(access, address, site);
        // The addresses of the further lines are known at once, so their transfers overlap.
        (access, address) = (access.overlapped(), (address | (LINE_BYTES - 1)) + 1);
    }
}
