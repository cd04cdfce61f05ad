//! Tables of text and numbers.

use std::fmt;

use super::figures;
use crate::Limit;
use crate::lab::lists::{join, to_vec};
use crate::lab::{Row, RowStatus};

/// Rows under headed columns. Each row has a field for each column.
#[derive(Debug, Default)]
pub struct Table {
    /// From left to right.
    pub columns: Vec<Column>,
    /// From top to bottom.
    pub rows: Vec<Vec<Field>>,
}

/// The head of a column.
#[derive(Clone, Debug)]
pub struct Column {
    /// A heading that it shares with its neighbours; may be empty.
    pub group: String,
    /// Its own heading.
    pub name: String,
}

/// How a field or a finding should strike the reader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Tone {
    /// Nothing special.
    #[default]
    Plain,
    /// A winner, or a claim that holds.
    Good,
    /// A wrong answer, or a claim that fails.
    Bad,
    /// To be read with care.
    Doubtful,
    /// Absent, or not ours.
    Faint,
}

/// What stands at one place in a table.
#[derive(Clone, Debug, Default)]
pub struct Field {
    /// What people read.
    pub text: String,
    /// The same for machines, unrounded, if it is a number.
    pub number: Option<f64>,
    /// A remark in smaller print; may be empty.
    pub aside: String,
    /// How it should strike the reader.
    pub tone: Tone,
}

impl Table {
    /// A table with no rows yet. A `|` separates the names of its columns.
    pub fn new(columns: &str) -> Self {
        Self {
            columns: to_vec(columns.split('|').map(|name| Column::new("", name))),
            rows: Vec::new(),
        }
    }

    /// Whether a column holds numbers, and so is set flush right.
    pub(super) fn is_numeric(&self, column: usize) -> bool {
        self.rows.iter().any(|row| row[column].number.is_some())
    }
}

/// Plain text for a terminal. A column with nothing in it is left out.
impl fmt::Display for Table {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut lines = vec![String::new(); self.rows.len() + 1];
        for (index, column) in self.columns.iter().enumerate() {
            let mut cells = to_vec(self.rows.iter().map(|row| row[index].with_aside()));
            if cells.iter().all(String::is_empty) {
                continue;
            }
            cells.insert(0, column.title());
            for (line, cell) in lines.iter_mut().zip(padded(&cells, self.is_numeric(index))) {
                *line += &(cell + "  ");
            }
        }
        f.write_str(join(lines.iter().map(|line| line.trim_end()), "\n").trim_start_matches('\n'))
    }
}

/// The cells of a column, all as wide as the widest. Numbers are set flush right.
pub(super) fn padded(cells: &[String], is_numeric: bool) -> Vec<String> {
    let width = cells
        .iter()
        .fold(0, |most, cell| cell.chars().count().max(most));
    to_vec(cells.iter().map(|cell| match is_numeric {
        true => format!("{cell:>width$}"),
        false => format!("{cell:<width$}"),
    }))
}

impl Column {
    /// A column within a group.
    pub fn new(group: impl Into<String>, name: impl Into<String>) -> Self {
        Self {
            group: group.into(),
            name: name.into(),
        }
    }

    /// Both headings in one line.
    pub(super) fn title(&self) -> String {
        match (self.group.as_str(), self.name.as_str()) {
            ("", only) | (only, "") => only.to_owned(),
            (group, name) => format!("{group}: {name}"),
        }
    }
}

impl Field {
    /// Words.
    pub fn text(text: impl Into<String>) -> Self {
        Self {
            text: text.into(),
            ..Self::default()
        }
    }

    /// A number, and the way to spell it, such as [`figures::seconds`].
    pub fn number(number: f64, spell: impl Fn(f64) -> String) -> Self {
        Self {
            number: Some(number),
            ..Self::text(spell(number))
        }
    }

    /// A count.
    pub fn count(count: u64) -> Self {
        Self::number(count as f64, |_| figures::count(count))
    }

    fn with_aside(&self) -> String {
        match self.aside.as_str() {
            "" => self.text.clone(),
            aside => format!("{} ({aside})", self.text),
        }
    }

    /// A number, or an empty field.
    pub fn optional(number: Option<f64>, spell: impl Fn(f64) -> String) -> Self {
        number.map_or_else(Self::default, |number| Self::number(number, spell))
    }

    /// Says why a row has no time.
    pub(in crate::lab) fn without_time(row: &Row) -> Self {
        let cause = row.cause.as_deref().unwrap_or_default();
        match (row.status, row.cut_off_seconds) {
            (RowStatus::Limit, Some(time)) => {
                let by = row.limit.filter(|&limit| limit != Limit::Time);
                let by = by.map(|limit| format!(" by {limit}")).unwrap_or_default();
                let field = Self::text(format!("> {}", figures::seconds(time)));
                field.aside(format!("cut off{by}")).tone(Tone::Doubtful)
            }
            (RowStatus::Wrong, _) => Self::text("wrong").aside(cause).tone(Tone::Bad),
            (RowStatus::Failed, _) => Self::text("failed").aside(cause).tone(Tone::Bad),
            _ => Self::text("not run").tone(Tone::Faint),
        }
    }

    /// Adds a remark.
    #[must_use]
    pub fn aside(mut self, remark: impl AsRef<str>) -> Self {
        if !self.aside.is_empty() && !remark.as_ref().is_empty() {
            self.aside += ", ";
        }
        self.aside += remark.as_ref();
        self
    }

    /// Sets the tone.
    #[must_use]
    pub fn tone(self, tone: Tone) -> Self {
        Self { tone, ..self }
    }
}
