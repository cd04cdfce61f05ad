//! Numbers nodes that a file names by text.

use std::borrow::Cow;
use std::hash::{BuildHasher, RandomState};

use hashbrown::HashTable;

use super::error::Parsed;
use crate::memory;

/// What Windows-1252 has in place of Latin-1's control characters, from 0x80 on.
const WINDOWS_1252: &str = "€\u{81}‚ƒ„…†‡ˆ‰Š‹Œ\u{8d}Ž\u{8f}\u{90}‘’“”•–—˜™š›œ\u{9d}žŸ";

/// Decodes UTF-8, or else Windows-1252, in which spreadsheets save Western text.
pub(crate) fn decode(bytes: &[u8]) -> Cow<'_, str> {
    let letter = |&byte: &u8| {
        let special = byte.checked_sub(0x80).filter(|&index| index < 32);
        special
            .and_then(|index| WINDOWS_1252.chars().nth(index.into()))
            .unwrap_or(byte.into())
    };
    str::from_utf8(bytes).map_or_else(|_| bytes.iter().map(letter).collect(), Cow::Borrowed)
}

/// The name in a table's field. A doubled quote stands for one, and `-1.0` is `-1`.
pub(crate) fn of_field(field: &[u8]) -> Cow<'_, str> {
    let whole = field.strip_suffix(b".0").filter(|whole| is_integer(whole));
    let name = decode(whole.unwrap_or(field));
    match name.contains("\"\"") {
        true => name.replace("\"\"", "\"").into(),
        false => name,
    }
}

pub(crate) fn is_integer(text: &[u8]) -> bool {
    let digits = text.strip_prefix(b"-").unwrap_or(text);
    !digits.is_empty() && digits.iter().all(u8::is_ascii_digit)
}

/// Pushes onto a list whose length no header bounds, unless the memory would run out.
pub(crate) fn push_checked<T>(list: &mut Vec<T>, item: T) -> Parsed<()> {
    if list.len() == list.capacity() && list.len() >= 1 << 16 {
        memory::check(3 * size_of_val(&list[..]) as u64)?;
    }
    list.push(item);
    Ok(())
}

/// Gives each distinct name an index, in the order in which the names first occur.
#[derive(Default)]
pub(crate) struct Interner<'a> {
    /// Each name's hash and index. With the hash at hand, the table grows without reading the names.
    indices: HashTable<(u32, u32)>,
    hasher: RandomState,
    /// Each name, with the offset at which it first occurs.
    pub(crate) names: Vec<(Cow<'a, str>, usize)>,
}

impl<'a> Interner<'a> {
    pub(crate) fn intern(&mut self, name: Cow<'a, str>, offset: usize) -> Parsed<u32> {
        let hash = self.hasher.hash_one(&name) as u32;
        // The table uses both ends of a 64-bit hash.
        let widened = |hash: u32| u64::from(hash) << 32 | u64::from(hash);
        let is_name = |&(_, index): &(u32, u32)| self.names[index as usize].0 == name;
        if let Some(&(_, index)) = self.indices.find(widened(hash), is_name) {
            return Ok(index);
        }
        let index = self.names.len() as u32;
        crate::space::Graph::check_size(u64::from(index) + 1, 0)?;
        push_checked(&mut self.names, (name, offset))?;
        (self.indices).insert_unique(widened(hash), (hash, index), |entry| widened(entry.0));
        Ok(index)
    }
}

/// Sorts distinct names. Returns them, and for each old index the new one.
pub(crate) fn sorted<'a>(names: impl Iterator<Item = &'a str>) -> (Vec<Box<str>>, Vec<u32>) {
    let mut order: Vec<(&str, u32)> = names.zip(0..).collect();
    order.sort_unstable();
    let mut nodes = vec![0; order.len()];
    for (node, &(_, index)) in (0..).zip(&order) {
        nodes[index as usize] = node;
    }
    (
        order.into_iter().map(|(name, _)| name.into()).collect(),
        nodes,
    )
}
