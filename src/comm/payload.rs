//! The messages of a batch, with their type erased and no allocation of their own.

use std::any::TypeId;
use std::mem::{ManuallyDrop, MaybeUninit};

/// Room for a vector, or for one message of a grid, a graph or a puzzle.
/// It is a cell because a message may have interior mutability, and need not be `Sync`.
type Storage = MaybeUninit<std::cell::UnsafeCell<[u64; 4]>>;

/// A vector of messages, or one small message stored in place. The recipient of a single message
/// thus reads it from the back-end's own memory, and follows no pointer to the sender's.
pub(super) struct Payload {
    storage: Storage,
    /// Describes the value that `storage` holds.
    kind: &'static Kind,
}

/// What a payload needs to know of the type that it holds.
struct Kind {
    id: TypeId,
    /// `None` for a single message, which then costs no call.
    len: Option<unsafe fn(&Storage) -> usize>,
    drop: unsafe fn(&mut Storage),
}

/// The two forms of a payload: `Vec<M>` and `[M; 1]`.
pub(super) trait Messages: Send + Sized + 'static {
    /// Whether a payload has room for it.
    const FITS: bool =
        size_of::<Self>() <= size_of::<Storage>() && align_of::<Self>() <= align_of::<Storage>();
    const IS_SINGLE: bool;

    fn count(&self) -> usize;
}

impl<M: Send + 'static> Messages for Vec<M> {
    const IS_SINGLE: bool = false;

    fn count(&self) -> usize {
        self.len()
    }
}

impl<M: Send + 'static> Messages for [M; 1] {
    const IS_SINGLE: bool = true;

    fn count(&self) -> usize {
        1
    }
}

impl Payload {
    /// # Panics
    ///
    /// Unless the messages [fit](Messages::FITS), as a vector always does.
    #[inline]
    pub(super) fn new<T: Messages>(messages: T) -> Self {
        assert!(T::FITS);
        let mut storage = Storage::uninit();
        // SAFETY: the storage has the size and the alignment for a `T`.
        unsafe { storage.as_mut_ptr().cast::<T>().write(messages) };
        let kind = const {
            &Kind {
                id: TypeId::of::<T>(),
                len: match T::IS_SINGLE {
                    true => None,
                    // SAFETY: the caller passes a storage that holds a `T`.
                    false => Some(|storage| unsafe { (*storage.as_ptr().cast::<T>()).count() }),
                },
                // SAFETY: likewise, and the caller does not use the `T` again.
                drop: |storage| unsafe { storage.as_mut_ptr().cast::<T>().drop_in_place() },
            }
        };
        Self { storage, kind }
    }

    #[inline]
    pub(super) fn len(&self) -> usize {
        // SAFETY: `kind` describes what the storage holds.
        (self.kind.len).map_or(1, |len| unsafe { len(&self.storage) })
    }

    /// The messages, if they have the form `T`.
    #[inline]
    pub(super) fn get<T: 'static>(&self) -> Option<&T> {
        // SAFETY: the storage holds a `T`, as the comparison shows.
        (self.kind.id == TypeId::of::<T>()).then(|| unsafe { &*self.storage.as_ptr().cast() })
    }

    /// Takes the messages out if they have the form `T`, and otherwise gives the payload back.
    #[inline]
    pub(super) fn take<T: 'static>(self) -> Result<T, Self> {
        if self.kind.id != TypeId::of::<T>() {
            return Err(self);
        }
        // SAFETY: the storage holds a `T`, and the payload will not drop it again.
        Ok(unsafe { ManuallyDrop::new(self).storage.as_ptr().cast::<T>().read() })
    }
}

impl Drop for Payload {
    fn drop(&mut self) {
        // SAFETY: `kind` describes what the storage holds, and nothing uses it afterwards.
        unsafe { (self.kind.drop)(&mut self.storage) }
    }
}

#[cfg(all(test, not(any(starloom_loom, starloom_shuttle))))]
mod tests {
    use std::sync::Arc;

    use super::*;

    #[test]
    fn each_message_is_dropped_once_whether_it_is_taken_or_not() {
        let alive = Arc::new(7);
        let one = || Payload::new([alive.clone()]);
        let (dropped, taken, several) = (one(), one(), Payload::new(vec![alive.clone(); 3]));
        assert_eq!(
            (dropped.len(), several.len(), Arc::strong_count(&alive)),
            (1, 3, 6)
        );
        assert!(taken.get::<[Arc<u8>; 1]>().is_none());
        let taken = taken.take::<Vec<Arc<i32>>>().unwrap_err();
        let [message] = taken.take::<[Arc<i32>; 1]>().ok().unwrap();
        drop((dropped, several));
        assert_eq!((*message, Arc::strong_count(&alive)), (7, 2));
    }

    #[test]
    fn a_large_or_overaligned_message_does_not_fit() {
        #[repr(align(32))]
        struct Aligned;
        let fits = [
            <[[u64; 4]; 1]>::FITS,
            <[[u64; 5]; 1]>::FITS,
            <[Aligned; 1]>::FITS,
        ];
        assert_eq!(fits, [true, false, false]);
    }
}
