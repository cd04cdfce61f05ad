//! Encodes values as little-endian bytes, for a process that runs the same program.

use crate::comm::Batch;

/// A value that can travel between ranks.
pub(crate) trait Wire: Sized {
    fn put(&self, bytes: &mut Vec<u8>);

    /// Takes what `put` wrote off the front.
    fn take(bytes: &mut &[u8]) -> Self;
}

macro_rules! integers {
    ($($integer:ty),+) => {$(
        impl Wire for $integer {
            #[inline(always)]
            fn put(&self, bytes: &mut Vec<u8>) {
                bytes.extend_from_slice(&self.to_le_bytes());
            }

            #[inline(always)]
            fn take(bytes: &mut &[u8]) -> Self {
                let (own, rest) = bytes.split_first_chunk().expect("packets arrive whole");
                *bytes = rest;
                Self::from_le_bytes(*own)
            }
        }
    )+};
}

integers!(u8, u32, u64);

impl<T: Wire, const N: usize> Wire for [T; N] {
    #[inline(always)]
    fn put(&self, bytes: &mut Vec<u8>) {
        self.iter().for_each(|item| item.put(bytes));
    }

    #[inline(always)]
    fn take(bytes: &mut &[u8]) -> Self {
        std::array::from_fn(|_| T::take(bytes))
    }
}

/// Implements [`Wire`] for a struct by its fields, in the order given. After `..` comes the value of
/// any fields that do not travel.
#[cfg(feature = "mpi")]
macro_rules! wire_struct {
    ($name:ident $(<$($generic:ident),+>)? { $($field:ident),+ $(; ..$rest:expr)? }) => {
        impl $(<$($generic: Wire),+>)? Wire for $name $(<$($generic),+>)? {
            #[inline(always)]
            fn put(&self, bytes: &mut Vec<u8>) {
                $(self.$field.put(bytes);)+
            }

            #[inline(always)]
            fn take(bytes: &mut &[u8]) -> Self {
                Self { $($field: Wire::take(bytes),)+ $(..$rest)? }
            }
        }
    };
}
#[cfg(feature = "mpi")]
pub(crate) use wire_struct;

#[cfg(feature = "mpi")]
pub(crate) fn encode<T: Wire>(items: impl IntoIterator<Item = T>, bytes: &mut Vec<u8>) {
    items.into_iter().for_each(|item| item.put(bytes));
}

pub(crate) fn decode<T: Wire>(mut bytes: &[u8]) -> impl Iterator<Item = T> {
    std::iter::from_fn(move || (!bytes.is_empty()).then(|| T::take(&mut bytes)))
}

/// Turns batches of one type of message into bytes and back. The driver calls it once a batch, so
/// it is compiled once for all workers.
#[derive(Clone, Copy)]
pub(crate) struct Codec {
    /// Appends the batch's messages to the bytes.
    pub(crate) pack: fn(&Batch, &mut Vec<u8>),
    /// Makes a batch, in the vector of a spare one if there is any.
    pub(crate) unpack: fn(&[u8], Option<Batch>) -> Batch,
}

impl Codec {
    pub(crate) fn of<M: Wire + Send + 'static>() -> Self {
        Self {
            pack: |batch, bytes| {
                let messages = batch
                    .messages::<M>()
                    .expect("a job sends one type of message");
                messages.iter().for_each(|message| message.put(bytes));
            },
            unpack: |bytes, spare| {
                let mut messages = spare.map(Batch::into_vec).unwrap_or_default();
                messages.clear();
                messages.extend(decode::<M>(bytes));
                Batch::new(messages)
            },
        }
    }
}
