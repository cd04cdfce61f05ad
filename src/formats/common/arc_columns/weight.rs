//! Chooses the column, or the key in a column of dictionaries, that holds an arc's weight.

use super::{ArcColumns, DirectionColumn, ask_for_ends, given_column};
use crate::formats::common::column_names::ColumnName;
use crate::formats::common::columns::{self, WeightChoice};
use crate::formats::common::fields::{BLANKS, dictionary};
use crate::formats::common::{DelimitedTable, Diagnostic, Parsed, TableRow};
use crate::formats::common::{is_number, number, quoted};

/// The seconds from 1970 to about 1983 and 2103. Finer clocks count thousandths of these.
const EPOCH_SECONDS: std::ops::Range<f64> = 4e8..4.2e9;

pub(crate) enum WeightColumn {
    Unit,
    Column(usize),
    /// A key in a column of dictionaries, as networkx writes them.
    Key(usize, String),
}

impl ArcColumns {
    pub(super) fn choose_weight(
        &self,
        table: &DelimitedTable<'_>,
        notes: &mut Vec<Diagnostic>,
    ) -> Parsed<WeightColumn> {
        let mut unused = table.used_columns();
        unused.retain(|&column| !self.ends.contains(&column) && !self.direction.uses(column));
        if let DirectionColumn::Costs { forward, .. } = self.direction {
            return Ok(WeightColumn::Column(forward));
        } else if let [column] = unused[..]
            && is_dictionary(table, column)
        {
            return self.choose_key(table, column, notes);
        }
        let ends = self.spell_ends(table);
        let mut note = |cause: String| {
            if !self.ignores_weights {
                notes.push(table.top.error(cause));
            }
        };
        if table.names.is_empty() {
            let Some(&column) = unused.first() else {
                return Ok(WeightColumn::Unit);
            };
            if is_time_stamps(table, column) {
                note(format!(
                    "the third column looks like time stamps, but is taken as the weight; with \
                     `--columns {ends}` every arc costs 1"
                ));
            }
            if table.separator != BLANKS
                && table.sample.len() >= 16
                && table.counts_rows(self.ends[0])
            {
                note("the first column counts the rows, but is taken as the tail; if it is an index, give `--columns 2,3`".to_owned());
            }
            let is_nodes = !table.is_numeric(self.ends[0]) && !table.is_numeric(column);
            return if is_nodes {
                Err(ask_for_ends(table))
            } else {
                Ok(WeightColumn::Column(column))
            };
        }
        unused.retain(|&column| {
            !(table.names[column].key.is_empty() || column == 0 && table.names[0].is_index())
        });
        let is_numeric = |column| table.is_numeric(column) && !is_time_stamps(table, column);
        // GMNS has a column `cost` for tolls, which is mostly left empty beside `length`.
        let is_filled = |&column: &usize| {
            table
                .values(column)
                .any(|value| number::real(value) != Ok(0.0))
        };
        let mut filled = unused.clone();
        filled.retain(is_filled);
        let has_named = filled
            .iter()
            .any(|&column| table.names[column].weight_rank().is_some());
        let candidates = if has_named { &filled } else { &unused };
        let weight = match WeightChoice::of(&table.names, candidates, &is_numeric) {
            WeightChoice::Named(column) => Some(column),
            _ if self.ignores_weights => None,
            WeightChoice::Guessed(column)
                if column > self.ends[1] || table.names[column].is_measure() =>
            {
                if !table.names[column]
                    .key
                    .bytes()
                    .all(|byte| byte.is_ascii_digit())
                {
                    note(format!(
                        "column {} is taken as the weight",
                        table.describe(column)
                    ));
                }
                Some(column)
            }
            WeightChoice::Guessed(column) => {
                return Err(table.top.error(columns::ask_for_weight(
                    &table.names,
                    &[column],
                    &ends,
                )));
            }
            WeightChoice::Ambiguous(candidates) => {
                return Err(table.top.error(columns::ask_for_weight(
                    &table.names,
                    &candidates,
                    &ends,
                )));
            }
            WeightChoice::Unit => None,
        };
        unused.retain(|&column| Some(column) != weight);
        if !unused.is_empty() {
            let ignored = columns::listed(&mut unused.iter().map(|&column| &table.names[column]));
            let unit = weight.map_or("; none is a weight, so every arc costs 1", |_| "");
            note(format!(
                "columns ignored: {ignored}{unit}; `--columns` chooses others"
            ));
        }
        Ok(weight.map_or(WeightColumn::Unit, WeightColumn::Column))
    }

    fn choose_key(
        &self,
        table: &DelimitedTable<'_>,
        column: usize,
        notes: &mut Vec<Diagnostic>,
    ) -> Parsed<WeightColumn> {
        let (mut names, mut numeric) = (Vec::<ColumnName>::new(), Vec::new());
        for (key, value) in table
            .values(column)
            .filter_map(dictionary)
            .flatten()
            .take(1 << 10)
        {
            if !names.iter().any(|name| name.text.as_bytes() == key) {
                names.push(ColumnName::new(key));
                numeric.push(is_number(value));
            }
        }
        let all: Vec<usize> = (0..names.len()).collect();
        let key = match WeightChoice::of(&names, &all, &|index| numeric[index]) {
            WeightChoice::Named(index) => &names[index].text,
            // A later row may still have a weight.
            _ if self.ignores_weights => "weight",
            WeightChoice::Unit => "weight",
            WeightChoice::Guessed(index) => {
                let name = quoted(names[index].text.as_bytes());
                notes.push(table.top.error(format!("{name} is taken as the weight")));
                &names[index].text
            }
            WeightChoice::Ambiguous(candidates) => {
                let cause = columns::ask_for_weight(&names, &candidates, &self.spell_ends(table));
                return Err(table.top.error(cause));
            }
        };
        Ok(WeightColumn::Key(column, key.to_owned()))
    }
}

/// As in networkx, an arc whose dictionary lacks `weight` costs 1.
pub(super) fn value_of_key<'a>(row: &TableRow<'a>, column: usize, key: &str) -> Parsed<&'a [u8]> {
    let text = row.get(column);
    let Some(pairs) = dictionary(text) else {
        let found = quoted(text);
        return Err(row.line.error(format!(
            "expected a dictionary such as `{{}}`, found {found}"
        )));
    };
    let value = pairs
        .iter()
        .find(|pair| pair.0 == key.as_bytes())
        .map(|pair| pair.1);
    // The first rows chose the key, and may have had no attributes at all.
    let is_weight = |pair: &&(&[u8], _)| [&b"cost"[..], b"length", b"distance"].contains(&pair.0);
    if let (None, "weight", Some((other, _))) = (value, key, pairs.iter().find(is_weight)) {
        return Err(row.line.error(format!(
            "this arc has {} but no `weight`: name the weight by `--columns`, or give only the \
             tail and the head there if every arc costs 1",
            quoted(other)
        )));
    }
    Ok(value.unwrap_or(if key == "weight" { b"1" } else { b"" }))
}

fn is_dictionary(table: &DelimitedTable<'_>, column: usize) -> bool {
    table.values(column).next().and_then(dictionary).is_some()
}

fn is_time_stamps(table: &DelimitedTable<'_>, column: usize) -> bool {
    let is_in = |scale: f64| {
        let is_time =
            |value| number::real(value).is_ok_and(|time| EPOCH_SECONDS.contains(&(time / scale)));
        table.values(column).all(is_time)
    };
    table.values(column).next().is_some() && [1.0, 1e3, 1e6, 1e9].into_iter().any(is_in)
}

pub(super) fn given_weight(
    table: &DelimitedTable<'_>,
    entry: &str,
    ends: [usize; 2],
) -> Parsed<WeightColumn> {
    let dictionaries = (0..table.width).find(|&column| is_dictionary(table, column));
    match (given_column(table, entry), dictionaries) {
        (Ok(column), _) if ends.contains(&column) => Err(Diagnostic::of_file(
            "`--columns` names one column as both a node and the weight",
        )),
        (Ok(column), _) if is_dictionary(table, column) => {
            Ok(WeightColumn::Key(column, "weight".to_owned()))
        }
        (Err(_), Some(column)) => Ok(WeightColumn::Key(column, entry.to_owned())),
        (column, _) => column.map(WeightColumn::Column),
    }
}
