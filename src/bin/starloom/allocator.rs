//! The system's allocator, with a message and an exit status in place of Rust's abort.
//!
//! Inputs and searches are limited by estimates of their memory. This catches an estimate that was
//! too low.

use std::alloc::{GlobalAlloc, Layout, System};
use std::io::Write;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};

use starloom::lab::budget;

use crate::exit::Exit;

// Virtual cores bring their own.
#[cfg_attr(not(starloom_virtual), global_allocator)]
#[cfg_attr(starloom_virtual, allow(dead_code))]
static ALLOCATOR: Reporting = Reporting;
/// The text of the tightest limit. It is made beforehand, because making it allocates.
static LIMIT: OnceLock<String> = OnceLock::new();
/// These two carry no data, so `Relaxed` will do.
static IS_LOADING: AtomicBool = AtomicBool::new(false);
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

/// Call it before any thread starts.
pub fn prepare() {
    budget::restrain_allocator();
    if let Some(limit) = budget::tightest_limit() {
        LIMIT.get_or_init(|| limit);
    }
}

/// Does work in which a lack of memory means that the input is too large.
pub fn loading<T>(work: impl FnOnce() -> T) -> T {
    IS_LOADING.store(true, Ordering::Relaxed);
    let result = work();
    IS_LOADING.store(false, Ordering::Relaxed);
    result
}

struct Reporting;

// SAFETY: every call goes to `System` as it is, and nothing here unwinds or allocates.
unsafe impl GlobalAlloc for Reporting {
    #[inline]
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` asks for.
        granted(unsafe { System.alloc(layout) }, layout.size())
    }

    #[inline]
    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        granted(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    #[inline]
    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`; the block came from `System`.
        granted(unsafe { System.realloc(block, layout, size) }, size)
    }

    #[inline]
    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        // SAFETY: as in `realloc`.
        unsafe { System.dealloc(block, layout) }
    }
}

#[inline]
fn granted(block: *mut u8, size: usize) -> *mut u8 {
    if block.is_null() {
        give_up(size);
    }
    block
}

#[cold]
fn give_up(size: usize) -> ! {
    // The first thread to fail prints the message and ends the process.
    while HAS_FAILED.swap(true, Ordering::Relaxed) {
        std::thread::sleep(std::time::Duration::from_secs(1));
    }
    let (exit, what) = match IS_LOADING.load(Ordering::Relaxed) {
        true => (Exit::BadInput, "the input is too large"),
        false => (Exit::Limit, "the memory ran out"),
    };
    let limit = LIMIT.get().map_or("what the system allows", String::as_str);
    let size = size.div_ceil(1 << 10);
    // Standard error's lock may be held by a thread that waits above.
    let mut line = std::io::Cursor::new([0; 1024]);
    _ = writeln!(line, "error: {what}: {size} KiB more do not fit in {limit}");
    let line = &line.get_ref()[..line.position() as usize];
    #[cfg(unix)]
    // SAFETY: the pointer and the length are those of a slice.
    unsafe {
        libc::write(libc::STDERR_FILENO, line.as_ptr().cast(), line.len())
    };
    #[cfg(not(unix))]
    let _ = std::io::stderr().write_all(line);
    crate::launcher::current().abort(exit)
}
