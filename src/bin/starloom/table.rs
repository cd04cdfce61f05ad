//! Columns of plain text.

use std::fmt;

/// Rows under a header. A title that starts with `>` makes its column flush right. A column with
/// nothing in it is left out.
pub struct Table {
    titles: Vec<&'static str>,
    rows: Vec<Vec<String>>,
}

impl Table {
    pub fn new(titles: &[&'static str]) -> Self {
        Self {
            titles: titles.to_vec(),
            rows: Vec::new(),
        }
    }

    pub fn row(&mut self, cells: impl IntoIterator<Item = String>) {
        let mut cells = Vec::from_iter(cells);
        cells.resize(self.titles.len(), String::new());
        self.rows.push(cells);
    }
}

impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = vec![String::new(); self.rows.len() + 1];
        for (column, title) in self.titles.iter().enumerate() {
            let body = self.rows.iter().map(|row| row[column].as_str());
            if body.clone().all(str::is_empty) {
                continue;
            }
            let cells = [title.trim_start_matches('>')].into_iter().chain(body);
            let width = cells
                .clone()
                .map(|cell| cell.chars().count())
                .max()
                .unwrap_or(0);
            for (line, cell) in lines.iter_mut().zip(cells) {
                *line += &match title.starts_with('>') {
                    true => format!("{cell:>width$}  "),
                    false => format!("{cell:<width$}  "),
                };
            }
        }
        let lines = Vec::from_iter(lines.iter().map(|line| line.trim_end()));
        f.write_str(lines.join("\n").trim_start_matches('\n'))
    }
}

/// Named facts, one a line.
#[derive(Default)]
pub struct Facts(Vec<String>);

impl Facts {
    pub fn add(&mut self, name: &str, fact: impl fmt::Display) {
        self.0.push(format!("{name:<13} {fact}"));
    }

    /// Adds a table, after an empty line.
    pub fn append(&mut self, table: Table) {
        self.0.push(format!("\n{table}"));
    }
}

impl fmt::Display for Facts {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.join("\n"))
    }
}

/// What a value shows as, or an empty cell.
pub fn cell(value: Option<impl ToString>) -> String {
    value.map(|value| value.to_string()).unwrap_or_default()
}

/// The items with blanks between them, and of many only the first and the last.
pub fn abridged(items: &[impl ToString], most: usize) -> String {
    let joined = |items: &[_]| Vec::from_iter(items.iter().map(ToString::to_string)).join(" ");
    match items.len().checked_sub(most) {
        None | Some(0) => joined(items),
        Some(more) => {
            let (first, last) = (&items[..most / 2], &items[most / 2 + more..]);
            format!("{} … {}", joined(first), joined(last))
        }
    }
}
