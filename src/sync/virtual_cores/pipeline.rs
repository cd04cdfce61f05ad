//! How much of a transfer's latency a thread must wait for.
//!
//! A core goes on working past a transfer, for as long as its *reorder window*. So transfers whose
//! addresses do not depend on each other overlap, in a *burst*. A store needs no answer, and holds
//! the thread up only by what exceeds the window, or until the next update or fence.

use super::Site;
use super::time::Picoseconds;

/// A way to use a cache line.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    /// A read whose address was known beforehand, such as that of an atomic.
    Load,
    /// A read that must wait for the access before it, such as that of a ring's slot.
    Read,
    /// A write whose result nothing waits for.
    Store,
    /// A `Read` and then a write.
    Modify,
    /// An atomic read-modify-write, which also waits for all earlier stores.
    Update,
}

impl Access {
    #[inline]
    pub(super) fn is_write(self) -> bool {
        !matches!(self, Self::Load | Self::Read)
    }

    /// The access that does the same, and can overlap with the one before it.
    pub(super) fn overlapped(self) -> Self {
        if self.is_write() {
            Self::Store
        } else {
            Self::Load
        }
    }
}

/// What one core can hide.
#[derive(Clone, Copy)]
pub(super) struct Reordering {
    pub(super) window: Picoseconds,
    /// The most transfers in a burst.
    pub(super) overlap: u32,
}

/// One thread's recent transfers.
#[derive(Default)]
pub(super) struct Pipeline {
    burst_began: Picoseconds,
    /// Until when, and how many, further transfers can join the burst.
    burst_open_until: Picoseconds,
    burst_room: u32,
    /// When all stores so far will be complete.
    pub(super) stores_done: Picoseconds,
    /// The line that the last store with a transfer is waiting for.
    awaited_line: usize,
    /// The place in the source of the last transfer, and the line after that one's.
    next_in_array: Option<(Site, usize)>,
}

/// When a transfer is complete, and when its thread goes on.
pub(super) struct Timing {
    pub(super) arrives: Picoseconds,
    pub(super) resumes: Picoseconds,
}

impl Pipeline {
    /// Whether the line is already on its way for a store, so that this access goes along with it.
    pub(super) fn awaits(&self, line: usize, now: Picoseconds) -> bool {
        self.awaited_line == line && now < self.stores_done
    }

    /// Lets a loop over an array overlap its transfers, since it knows each address beforehand.
    pub(super) fn follow_array(&mut self, access: Access, line: usize, site: Site) -> Access {
        let follows = self.next_in_array.replace((site, line + 1)) == Some((site, line));
        match access {
            Access::Read if follows => Access::Load,
            _ => access,
        }
    }

    /// Times a transfer of a line that is busy until `free_at`.
    pub(super) fn transfer(
        &mut self,
        Reordering { window, overlap }: Reordering,
        (access, line): (Access, usize),
        now: Picoseconds,
        (free_at, latency): (Picoseconds, Picoseconds),
    ) -> Timing {
        let joins =
            access == access.overlapped() && self.burst_room > 0 && now <= self.burst_open_until;
        let issued = if joins { self.burst_began } else { now };
        let arrives = now.max(issued.max(free_at) + latency);
        let mut resumes = arrives;
        if access == Access::Store {
            resumes = now.max(arrives.saturating_sub(window));
            (self.stores_done, self.awaited_line) = (self.stores_done.max(arrives), line);
        }
        if !joins {
            (self.burst_began, self.burst_open_until) = (now, resumes + window);
            self.burst_room = overlap;
        }
        self.burst_room -= 1;
        Timing { arrives, resumes }
    }

    /// Nothing after an update or a fence begins before it.
    #[inline]
    pub(super) fn end_burst(&mut self) {
        self.burst_room = 0;
    }
}
