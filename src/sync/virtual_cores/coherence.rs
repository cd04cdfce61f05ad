//! Which cores hold each cache line.
//!
//! A line has *sharers*, the cores that hold a copy. A core may read a line that it shares, and
//! write one that no other core shares. Any other access needs a *transfer*. Caches have no size:
//! the calibrated rates already include the misses that one thread has by itself.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::Site;
use super::time::Picoseconds;

pub(super) const LINE_BYTES: usize = 64;
const WORD_BYTES: usize = 8;
const LINES_PER_BLOCK: usize = 256;
const BLOCK_BYTES: usize = LINES_PER_BLOCK * LINE_BYTES;
/// A line that nobody has written for this long is taken to have left the cores' own caches. A search
/// streams about as many bytes in this millisecond as those hold.
const RESIDENCE: Picoseconds = 1_000_000_000;

/// A bit for each core.
pub(super) type Cores = u128;

#[derive(Clone, Copy, Default)]
#[repr(C, packed(8))]
pub(super) struct Line {
    sharers: Cores,
    /// When its last write is complete. No transfer begins before that, so writes queue up.
    pub(super) free_at: Picoseconds,
    /// The place of its last write.
    pub(super) written_at: Option<Site>,
    /// A bit for each word that has been written since a writer last took the line from others.
    written: u8,
    /// A bit for each word that has been read or written since then.
    used: u8,
}

impl Line {
    /// The other cores with which `core` must deal before it can make this access.
    #[inline]
    pub(super) fn holders(&self, core: Cores, is_write: bool, now: Picoseconds) -> Cores {
        let is_resident = self.written != 0 && now < self.free_at + RESIDENCE;
        match is_resident && (is_write || self.sharers & core == 0) {
            true => self.sharers & !core,
            false => 0,
        }
    }

    /// Whether a transfer for this access is due only to the line's other words.
    pub(super) fn is_falsely_shared(&self, address: usize, is_write: bool) -> bool {
        let relevant = if is_write { self.used } else { self.written };
        relevant & word_bit(address) == 0
    }

    #[inline]
    pub(super) fn read(&mut self, core: Cores, address: usize) {
        self.sharers |= core;
        self.used |= word_bit(address);
    }

    #[inline]
    pub(super) fn write(&mut self, core: Cores, address: usize, done: Picoseconds, site: Site) {
        if { self.sharers } != core {
            (self.sharers, self.written, self.used) = (core, 0, 0);
        }
        self.written |= word_bit(address);
        self.used |= word_bit(address);
        self.free_at = done.max(self.free_at);
        self.written_at = Some(site);
    }
}

#[inline]
fn word_bit(address: usize) -> u8 {
    1 << (address % LINE_BYTES / WORD_BYTES)
}

/// The lines of all memory that has been accessed, by address.
#[derive(Default)]
pub(super) struct Directory(FxHashMap<usize, Box<[Line; LINES_PER_BLOCK]>>);

impl Directory {
    #[inline]
    pub(super) fn line(&mut self, address: usize) -> &mut Line {
        #[cold]
        fn unused() -> Box<[Line; LINES_PER_BLOCK]> {
            Box::new([Line::default(); LINES_PER_BLOCK])
        }
        let block = self.0.entry(address / BLOCK_BYTES).or_insert_with(unused);
        &mut block[address % BLOCK_BYTES / LINE_BYTES]
    }

    /// `None` only if the line has never been accessed.
    #[inline]
    pub(super) fn known_line(&mut self, address: usize) -> Option<&mut Line> {
        let block = self.0.get_mut(&(address / BLOCK_BYTES))?;
        Some(&mut block[address % BLOCK_BYTES / LINE_BYTES])
    }

    /// Resets the lines of freed memory, so that no result depends on which addresses are reused.
    pub(super) fn forget(&mut self, bytes: Range<usize>) {
        for number in bytes.start / BLOCK_BYTES..bytes.end.div_ceil(BLOCK_BYTES) {
            let first = number * BLOCK_BYTES;
            let start = bytes.start.saturating_sub(first) / LINE_BYTES;
            let end = (bytes.end - first).min(BLOCK_BYTES).div_ceil(LINE_BYTES);
            if end - start == LINES_PER_BLOCK {
                self.0.remove(&number);
            } else if let Some(block) = self.0.get_mut(&number) {
                block[start..end].fill(Line::default());
            }
        }
    }
}
