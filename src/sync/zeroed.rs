//! Big zeroed arrays, and hints to the memory system.
//!
//! The system hands out zero pages lazily, so a search pays only for the part that it touches.

use super::atomic::{AtomicU32, AtomicU64};

/// `len` zeroes, on huge pages where Linux offers them: random access misses the TLB far less.
pub(crate) fn zeroed_words<T: Copy + Default>(len: usize) -> Box<[T]> {
    let words = vec![T::default(); len].into_boxed_slice();
    #[cfg(target_os = "linux")]
    {
        const HUGE_PAGE: usize = 2 << 20;
        let start = words.as_ptr().cast::<u8>();
        let skipped = start.align_offset(HUGE_PAGE);
        let covered = size_of_val(&*words).saturating_sub(skipped) / HUGE_PAGE * HUGE_PAGE;
        if covered > 0 {
            let aligned = start.wrapping_add(skipped).cast_mut().cast();
            // SAFETY: the range lies inside `words`, and this advice never changes its contents.
            unsafe { libc::madvise(aligned, covered, libc::MADV_HUGEPAGE) };
        }
    }
    words
}

/// Asks for huge pages for all the room of a large vector. The advice covers whole pages from end to
/// end, because Linux can move a mapping without copying it only while all of it has one advice.
pub(crate) fn advise_huge_pages<T>(items: &Vec<T>) {
    const LARGE: usize = 4 << 20;
    let bytes = items.capacity() * size_of::<T>();
    if cfg!(target_os = "linux") && bytes >= LARGE {
        #[cfg(target_os = "linux")]
        {
            const PAGE: usize = 4096;
            let start = items.as_ptr().cast::<u8>().cast_mut();
            let before = start.addr() % PAGE;
            let first_page = start.wrapping_sub(before).cast();
            // SAFETY: each of these pages holds a part of the vector, and this advice never changes
            // a page's contents.
            unsafe { libc::madvise(first_page, before + bytes, libc::MADV_HUGEPAGE) };
        }
    }
}

macro_rules! zeroed_atomics {
    ($name:ident, $atomic:ty, $word:ty) => {
        /// `len` atomics that hold zero.
        pub(crate) fn $name(len: usize) -> Box<[$atomic]> {
            let same_layout =
                std::alloc::Layout::new::<$atomic>() == std::alloc::Layout::new::<$word>();
            if super::MODEL || !same_layout {
                return (0..len).map(|_| <$atomic>::new(0)).collect();
            }
            let words = Box::into_raw(zeroed_words::<$word>(len));
            // SAFETY: std's atomic has the bit validity of its integer, and here its layout too.
            unsafe { Box::from_raw(std::ptr::slice_from_raw_parts_mut(words.cast(), len)) }
        }
    };
}

zeroed_atomics!(zeroed_u32, AtomicU32, u32);
zeroed_atomics!(zeroed_u64, AtomicU64, u64);

/// Starts loading `items[index]` into the cache. An index out of range is harmless.
#[inline(always)]
#[cfg_attr(starloom_virtual, track_caller)]
pub(crate) fn prefetch<T>(items: &[T], index: usize) {
    let address = items.as_ptr().wrapping_add(index);
    #[cfg(starloom_virtual)]
    super::virtual_cores::prefetch(address.addr(), std::panic::Location::caller());
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch reads nothing and never faults, and every x86-64 has SSE.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(address.cast());
    }
    #[cfg(not(target_arch = "x86_64"))]
    let _ = address;
}

/// Starts taking the cache line of a value's last byte from other cores, ready for a write.
#[inline(always)]
pub(crate) fn prefetch_for_write<T>(value: &T) {
    let address = (&raw const *value).cast::<u8>();
    let address = address.wrapping_add(size_of::<T>().saturating_sub(1));
    // The intrinsic would give a prefetch for reading, unless the build names a newer processor.
    #[cfg(all(target_arch = "x86_64", not(miri)))]
    // SAFETY: a prefetch changes no memory and never faults. Older processors ignore this one.
    unsafe {
        std::arch::asm!("prefetchw [{}]", in(reg) address, options(nostack, preserves_flags, readonly));
    }
    let _ = address;
}
