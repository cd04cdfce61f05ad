//! The plain text of a single result.

use std::fmt;

use starloom::lab::join;
use starloom::lab::report::Table;

/// Named values, one a line.
#[derive(Default)]
pub struct KeyValues(Vec<String>);

impl KeyValues {
    pub fn add(&mut self, name: &str, value: impl fmt::Display) {
        self.0.push(format!("{name:<13} {value}"));
    }

    /// Adds a table, after an empty line.
    pub fn append(&mut self, table: Table) {
        self.0.push(format!("\n{table}"));
    }
}

impl fmt::Display for KeyValues {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("\n"))
    }
}

/// The items with blanks between them. Of more than `most`, only the first and the last are shown.
pub fn abridged(items: &[impl fmt::Display], most: usize) -> String {
    let joined = |items: &[_]| join(items, " ");
    match items.len().checked_sub(most) {
        None | Some(0) => joined(items),
        Some(more) => {
            let (first, last) = (&items[..most / 2], &items[most / 2 + more..]);
            format!("{} … {}", joined(first), joined(last))
        }
    }
}
