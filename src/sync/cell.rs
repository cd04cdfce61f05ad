//! An `UnsafeCell` whose accesses loom can check for races, and virtual cores can charge.

#[cfg(starloom_loom)]
pub use loom::cell::UnsafeCell;

/// `std::cell::UnsafeCell` with loom's interface: a closure marks where each access ends.
#[cfg(not(starloom_loom))]
#[derive(Debug, Default)]
pub struct UnsafeCell<T>(std::cell::UnsafeCell<T>);

#[cfg(not(starloom_loom))]
impl<T> UnsafeCell<T> {
    /// Wraps a value.
    pub fn new(value: T) -> Self {
        Self(std::cell::UnsafeCell::new(value))
    }

    /// Lends a pointer for reading.
    #[inline]
    #[cfg_attr(starloom_virtual, track_caller)]
    pub fn with<R>(&self, read: impl FnOnce(*const T) -> R) -> R {
        super::touch!(Read, self);
        read(self.0.get())
    }

    /// Lends a pointer for writing.
    #[inline]
    #[cfg_attr(starloom_virtual, track_caller)]
    pub fn with_mut<R>(&self, write: impl FnOnce(*mut T) -> R) -> R {
        super::touch!(Store, self);
        write(self.0.get())
    }
}
