//! The allocator of a virtual build, which starts every block on a cache line.
//!
//! Which values share a line then follows from their types alone, and not from the addresses that
//! the system happens to hand out. So a run repeats exactly, but two blocks never share a line.

use std::alloc::{GlobalAlloc, Layout, System};

use super::coherence::LINE_BYTES;
use super::executor;

#[global_allocator]
static ALLOCATOR: LineAligned = LineAligned;

struct LineAligned;

/// The system's block for a layout, with room to move the start to the next boundary. To ask the
/// system for the alignment would make it write the zeroes of large arrays, which it otherwise maps
/// lazily.
fn padded(layout: Layout) -> Option<Layout> {
    let size = layout.size().checked_add(layout.align().max(LINE_BYTES))?;
    Layout::from_size_align(size, align_of::<usize>()).ok()
}

/// Takes a padded block from `allocate`, and notes its address in the word before the aligned one.
///
/// # Safety
///
/// `allocate` must return null, or a block of the layout that it is given.
unsafe fn aligned(layout: Layout, allocate: impl FnOnce(Layout) -> *mut u8) -> *mut u8 {
    let block = padded(layout).map_or(std::ptr::null_mut(), allocate);
    if block.is_null() {
        return block;
    }
    let align = layout.align().max(LINE_BYTES);
    // SAFETY: the block is aligned to a word, so the offset is from one word up to `align`, which
    // is what was added to the size.
    unsafe {
        let start = block.add(align - block.addr() % align);
        start.cast::<*mut u8>().sub(1).write(block);
        start
    }
}

// SAFETY: each block has its layout's size and alignment, and goes back to `System` with the address
// and the layout that it came with. Nothing here unwinds.
unsafe impl GlobalAlloc for LineAligned {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: a padded layout is never empty.
        unsafe { aligned(layout, |padded| System.alloc(padded)) }
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        unsafe { aligned(layout, |padded| System.alloc_zeroed(padded)) }
    }

    unsafe fn dealloc(&self, start: *mut u8, layout: Layout) {
        executor::forget(start.addr()..start.addr() + layout.size());
        if let Some(padded) = padded(layout) {
            // SAFETY: `aligned` has made `start`, and has noted the block's address before it.
            unsafe { System.dealloc(start.cast::<*mut u8>().sub(1).read(), padded) }
        }
    }
}
