//! Finds the column that says which ways a row's arc leads, and parses it.

use crate::formats::common::column_names::{self, ColumnName};
use crate::formats::common::{DelimitedTable, Parsed, TableRow, quoted};

pub(crate) enum DirectionColumn {
    /// Every row is one arc.
    Absent,
    /// A flag or a word. A row is one arc if it is true, and an edge if it is false.
    Directed(usize),
    /// The opposite flag.
    Undirected(usize),
    /// pgRouting's two costs, of which a negative one closes its direction.
    Costs { forward: usize, backward: usize },
}

impl DirectionColumn {
    pub(super) fn uses(&self, column: usize) -> bool {
        match *self {
            Self::Absent => false,
            Self::Directed(own) | Self::Undirected(own) => own == column,
            Self::Costs { forward, backward } => [forward, backward].contains(&column),
        }
    }
}

pub(super) fn choose_direction(table: &DelimitedTable<'_>, ends: [usize; 2]) -> DirectionColumn {
    let names = &table.names;
    let position =
        |keys| column_names::position(names, keys).filter(|column| !ends.contains(column));
    let with_reverse = |forward: usize| {
        Some((
            names[forward].weight_rank()?,
            forward,
            reverse_of(names, forward)?,
        ))
    };
    let holds_words = |&column: &usize| {
        let is_word = |value| ColumnName::new(value).is_one_of("directed undirected mutual");
        table.values(column).next().is_some_and(is_word)
    };
    let holds_ways = |&column: &usize| {
        let is_word = |value| ColumnName::new(value).is_one_of("both twoway bidirectional");
        table.values(column).any(is_word)
    };
    // OSMnx has a row for each direction, so its `oneway` adds nothing.
    let is_osmnx =
        column_names::position(names, "u").is_some() && position("key osmid reversed").is_some();
    if let Some((_, forward, backward)) =
        (0..names.len().min(1 << 10)).filter_map(with_reverse).min()
    {
        DirectionColumn::Costs { forward, backward }
    } else if let Some(column) = position("directed isdirected")
        .or_else(|| position("type edgetype direction").filter(holds_words))
        .or_else(|| position("direction dir").filter(holds_ways))
        .or_else(|| position("oneway isoneway").filter(|_| !is_osmnx))
    {
        DirectionColumn::Directed(column)
    } else {
        let flag =
            position("undirected isundirected bidirectional isbidirectional twoway bothways");
        flag.map_or(DirectionColumn::Absent, DirectionColumn::Undirected)
    }
}

/// The column that holds the same quantity for the way back.
pub(super) fn reverse_of(names: &[ColumnName], forward: usize) -> Option<usize> {
    let key = &names[forward].key;
    let keys = format!("reverse{key} {key}reverse rev{key} {key}rev");
    let short = || column_names::position(names, "rcost").filter(|_| key == "cost");
    column_names::position(names, &keys)
        .filter(|_| !key.is_empty())
        .or_else(short)
}

/// Whether a row's arc and its reverse exist. A true flag means one arc if `true_is_directed`.
pub(super) fn directions(
    row: &TableRow<'_>,
    column: usize,
    true_is_directed: bool,
) -> Parsed<[bool; 2]> {
    let text = row.get(column);
    let is = |words: &str| {
        words
            .split(' ')
            .any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
    };
    if text.is_empty() || is("directed ft forward one-way oneway one_way") {
        Ok([true, false])
    } else if is("undirected mutual both two-way twoway two_way bidirectional") {
        Ok([true, true])
    } else if is("-1 tf reverse backward") && true_is_directed {
        Ok([false, true])
    } else if is("1 1.0 true t yes y") {
        Ok([true, !true_is_directed])
    } else if is("0 0.0 false f no n") {
        Ok([true, true_is_directed])
    } else {
        Err(row.line.error(format!(
            "the direction must be true or false, or `directed` or `undirected`, but is {}",
            quoted(text)
        )))
    }
}
