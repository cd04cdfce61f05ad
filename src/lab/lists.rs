//! Small operations on short lists.

use std::fmt::{Display, Write};

/// As `collect`, which compiles to several times as much code for each chain of adapters.
pub(super) fn to_vec<T>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut list = Vec::new();
    for item in items {
        list.push(item);
    }
    list
}

/// The first of each set of equal items, in their order.
pub fn distinct<T: PartialEq>(items: impl IntoIterator<Item = T>) -> Vec<T> {
    let mut firsts = Vec::new();
    for item in items {
        if !firsts.contains(&item) {
            firsts.push(item);
        }
    }
    firsts
}

/// The items' texts, with the separator between them.
pub fn join(items: impl IntoIterator<Item: Display>, separator: &str) -> String {
    let (mut text, mut before) = (String::new(), "");
    for item in items {
        _ = write!(text, "{before}{item}");
        before = separator;
    }
    text
}

/// A stable insertion sort. The standard one adds thousands of lines of code for each key.
pub(super) fn sort_by_key<T, K: PartialOrd>(items: &mut [T], key: impl Fn(&T) -> K) {
    for next in 1..items.len() {
        let mut at = next;
        while at > 0 && key(&items[at]) < key(&items[at - 1]) {
            items.swap(at, at - 1);
            at -= 1;
        }
    }
}
