//! How many threads a search takes when its caller has named no number.

use std::sync::atomic::{AtomicUsize, Ordering};

use super::{MODEL, cores};

/// How many [`CoreShare`]s exist. It affects speed only, so it is `Relaxed`. It is a plain atomic
/// under a checker too, where nothing reads it, because it outlives each execution.
static SHARES: AtomicUsize = AtomicUsize::new(0);

/// The cores, or 1 on a thread of rayon's, whose pool has a use for them already.
pub(crate) fn free_cores() -> usize {
    #[cfg(not(starloom_loom))]
    if rayon_core::current_thread_index().is_some() {
        return 1;
    }
    cores()
}

/// Held by a long search, so that such searches divide the cores among them.
pub(crate) struct CoreShare(());

impl CoreShare {
    pub(crate) fn take() -> Self {
        SHARES.fetch_add(1, Ordering::Relaxed);
        Self(())
    }

    /// The threads that its holder may use now, its own included.
    pub(crate) fn threads(&self) -> usize {
        let shares = if MODEL {
            1
        } else {
            SHARES.load(Ordering::Relaxed)
        };
        (free_cores() / shares).max(1)
    }
}

impl Drop for CoreShare {
    fn drop(&mut self) {
        SHARES.fetch_sub(1, Ordering::Relaxed);
    }
}
