//! The columns of a table that hold an arc's ends, weight and direction, and the arcs in a row.

mod direction;
mod ends;
mod weight;

pub(crate) use direction::DirectionColumn;
pub(crate) use ends::{choose_ends, header_evidence};
pub(crate) use weight::WeightColumn;

use super::columns::{self, Columns};
use super::error::{Diagnostic, Parsed, quoted};
use super::fields::{DecimalMarks, is_number};
use super::number::{self, CLOSED};
use super::table::{DelimitedTable, TableRow};
use crate::space::graph::Decimal;
use direction::{choose_direction, directions, reverse_of};
use ends::{ask_for_ends, given_ends};
use weight::{given_weight, value_of_key};

pub(crate) struct ArcColumns {
    pub(crate) ends: [usize; 2],
    pub(crate) weight: WeightColumn,
    pub(crate) direction: DirectionColumn,
    pub(crate) ignores_weights: bool,
}

impl ArcColumns {
    /// What is guessed or ignored is reported in `notes`.
    pub(crate) fn choose(
        table: &DelimitedTable<'_>,
        given: Option<&Columns>,
        ignores_weights: bool,
        notes: &mut Vec<Diagnostic>,
    ) -> Parsed<Self> {
        let ends = match given {
            Some(given) => given_ends(table, given)?,
            None => choose_ends(table).ok_or_else(|| ask_for_ends(table))?,
        };
        let direction = choose_direction(table, ends);
        let mut columns = Self {
            ends,
            weight: WeightColumn::Unit,
            direction,
            ignores_weights,
        };
        columns.weight = match given {
            Some(given) => match &given.weight {
                Some(weight) => given_weight(table, weight, ends)?,
                None => WeightColumn::Unit,
            },
            None => columns.choose_weight(table, notes)?,
        };
        // `--columns source,target,cost_s` brings `reverse_cost_s` with it.
        if let (WeightColumn::Column(forward), false) = (&columns.weight, table.names.is_empty())
            && let Some(backward) = reverse_of(&table.names, *forward)
        {
            columns.direction = DirectionColumn::Costs {
                forward: *forward,
                backward,
            };
        }
        Ok(columns)
    }

    /// The ends as `--columns` takes them.
    fn spell_ends(&self, table: &DelimitedTable<'_>) -> String {
        let spell = |column: usize| match table.names.get(column) {
            Some(name)
                if name.key.parse::<usize>().is_err()
                    && !name.key.is_empty()
                    && !name.text.contains(',') =>
            {
                name.text.clone()
            }
            _ => (column + 1).to_string(),
        };
        self.ends.map(spell).join(",")
    }

    /// The weights of a row's arc and of its reverse. A direction that does not exist is [`CLOSED`].
    pub(crate) fn weights(
        &self,
        row: &TableRow<'_>,
        marks: &mut DecimalMarks,
    ) -> Parsed<[Decimal; 2]> {
        let mut weight = |column: Option<usize>| {
            let text = match (&self.weight, column) {
                (_, Some(column)) | (&WeightColumn::Column(column), None) => row.get(column),
                (WeightColumn::Key(column, key), None) => match value_of_key(row, *column, key) {
                    Err(_) if self.ignores_weights => return Ok(Decimal::ONE),
                    value => value?,
                },
                (WeightColumn::Unit, None) => return Ok(Decimal::ONE),
            };
            match self.ignores_weights {
                true => Ok(number::ignored_weight(text).unwrap_or(Decimal::ONE)),
                false => marks.parse(row.line, "the weight", text),
            }
        };
        let is_open = match self.direction {
            DirectionColumn::Absent => [true, false],
            DirectionColumn::Directed(column) => directions(row, column, true)?,
            DirectionColumn::Undirected(column) => directions(row, column, false)?,
            DirectionColumn::Costs { forward, backward } => {
                let is_weight =
                    matches!(self.weight, WeightColumn::Column(column) if column == forward);
                let mut weights = [CLOSED; 2];
                for (side, column) in [forward, backward].into_iter().enumerate() {
                    let text = row.get(column);
                    let is_negative = text.starts_with(b"-")
                        && is_number(text)
                        && text.iter().any(|digit| (b'1'..=b'9').contains(digit));
                    if text.is_empty() {
                        return Err(row.line.error("a cost is missing; -1 closes a direction"));
                    } else if !is_negative && !number::is_infinity(text) {
                        weights[side] = weight(is_weight.then_some(column))?;
                    }
                }
                return Ok(weights);
            }
        };
        let weight = weight(None)?;
        Ok(is_open.map(|is_open| if is_open { weight } else { CLOSED }))
    }

    /// What gives the weights, and what the directions, for the summary of the input.
    pub(crate) fn describe(&self, table: &DelimitedTable<'_>) -> [Option<String>; 2] {
        let weight = match &self.weight {
            WeightColumn::Unit => None,
            WeightColumn::Column(column) => Some(table.describe(*column)),
            WeightColumn::Key(_, key) => Some(quoted(key.as_bytes())),
        };
        let direction = match self.direction {
            DirectionColumn::Absent => None,
            DirectionColumn::Directed(column)
            | DirectionColumn::Undirected(column)
            | DirectionColumn::Costs {
                backward: column, ..
            } => Some(table.describe(column)),
        };
        [weight, direction]
    }
}

fn given_column(table: &DelimitedTable<'_>, entry: &str) -> Parsed<usize> {
    let cause = match (
        entry.parse::<usize>(),
        columns::find_name(&table.names, entry),
    ) {
        (Ok(number), _) if (1..=table.width).contains(&number) => return Ok(number - 1),
        (Err(_), Some(column)) => return Ok(column),
        (Ok(_), _) => format!("they are numbered 1 to {}", table.width),
        _ if table.names.is_empty() => {
            "they have no names, so give their numbers from 1".to_owned()
        }
        _ => format!("they are {}", columns::listed(&mut table.names.iter())),
    };
    let entry = quoted(entry.as_bytes());
    Err(table.top.error(format!(
        "`--columns` names {entry}, which is not among the columns: {cause}"
    )))
}
