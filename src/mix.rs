//! Stateless seeded hashing: the same answer for the same key, on any thread and in any order.

use std::hash::{BuildHasher, Hash};

use rustc_hash::FxBuildHasher;

/// Scrambles a word, one to one (the finaliser of Steele, Lea and Flood's SplitMix).
#[inline]
pub(crate) const fn mix(word: u64) -> u64 {
    let word = word.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let word = (word ^ (word >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let word = (word ^ (word >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    word ^ (word >> 31)
}

/// A random word for `key` in the stream named by `seed`.
#[inline]
pub(crate) const fn keyed(seed: u64, key: u64) -> u64 {
    mix(mix(seed) ^ key)
}

/// Maps a random word evenly onto `0..bound`, by its high bits.
#[inline]
pub(crate) const fn below(word: u64, bound: u64) -> u64 {
    ((word as u128 * bound as u128) >> 64) as u64
}

/// A hash that is the same in every run and process.
#[inline]
pub(crate) fn hash_of(value: &impl Hash) -> u64 {
    FxBuildHasher.hash_one(value)
}
