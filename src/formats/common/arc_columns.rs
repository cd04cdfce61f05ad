//! Chooses the columns of a table that hold an arc's ends, weight and direction, and parses them.

use super::column_names::{self, ColumnName};
use super::columns::{self, Columns, WeightChoice};
use super::error::{Diagnostic, Parsed, quoted};
use super::fields::{BLANKS, DecimalMarks, dictionary, is_number};
use super::number::{self, CLOSED};
use super::table::{DelimitedTable, HeaderEvidence, TableRow};
use crate::space::graph::Decimal;

/// The seconds from 1970 to about 1983 and 2103. Finer clocks count thousandths of these.
const EPOCH_SECONDS: std::ops::Range<f64> = 4e8..4.2e9;

pub(crate) enum WeightColumn {
    Unit,
    Column(usize),
    /// A key in a column of dictionaries, as networkx writes them.
    Key(usize, String),
}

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

pub(crate) struct ArcColumns {
    pub(crate) ends: [usize; 2],
    pub(crate) weight: WeightColumn,
    pub(crate) direction: DirectionColumn,
    pub(crate) ignores_weights: bool,
}

/// Whether a line holds a name that `--columns` gives, or else names a tail and a head.
pub(crate) fn header_evidence(names: &[ColumnName], given: Option<&Columns>) -> HeaderEvidence {
    let ends = given.iter().flat_map(|given| given.ends.iter().flatten());
    let wanted = ends.filter(|end| end.parse::<usize>().is_err());
    let found = wanted
        .clone()
        .filter(|end| columns::find_name(names, end).is_some());
    match (wanted.count(), found.count()) {
        (0, _) => HeaderEvidence::of_ends(names),
        (_, 1..) if names.len() > 1 => HeaderEvidence::Certain,
        _ => HeaderEvidence::Absent,
    }
}

/// The columns of the two nodes in each row, by the evidence of the header and the first rows.
pub(crate) fn choose_ends(table: &DelimitedTable<'_>) -> Option<[usize; 2]> {
    if let Some(ends) = column_names::ends(&table.names) {
        return Some(ends);
    }
    let mut used = table.used_columns();
    if let [first, second, third, ..] = used[..]
        && !table.names.is_empty()
    {
        let name = |column: usize| &table.names[column];
        let values: Vec<_> = table.values(first).collect();
        let is_distinct = (1..values.len()).all(|row| !values[..row].contains(&values[row]));
        let has_weight = name(third).weight_rank().is_some() || name(third).is_measure();
        if name(first).is_index() && is_distinct && !(has_weight && used.len() == 3) {
            // In `id,friend,since`, the id may be that of the row or of the tail.
            if name(first).key == "id"
                && used.len() == 3
                && table.is_numeric(third) == table.is_numeric(second)
            {
                return None;
            }
            used.remove(0);
        }
        used.retain(|&column| name(column).weight_rank().is_none() || column > second);
    }
    match used[..] {
        [tail, head] | [tail, head, _] => Some([tail, head]),
        _ => None,
    }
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

    fn choose_weight(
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
                (WeightColumn::Key(column, key), None) => value_of_key(row, *column, key)?,
                (WeightColumn::Unit, None) => return Ok(Decimal::ONE),
            };
            match self.ignores_weights {
                true => Ok(number::ignored_weight(text).unwrap_or(Decimal::ONE)),
                false => marks.weight(row.line, text),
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

impl DirectionColumn {
    fn uses(&self, column: usize) -> bool {
        match *self {
            Self::Absent => false,
            Self::Directed(own) | Self::Undirected(own) => own == column,
            Self::Costs { forward, backward } => [forward, backward].contains(&column),
        }
    }
}

fn choose_direction(table: &DelimitedTable<'_>, ends: [usize; 2]) -> DirectionColumn {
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
    // OSMnx has a row for each direction, so its `oneway` adds nothing.
    let is_osmnx =
        column_names::position(names, "u").is_some() && position("key osmid reversed").is_some();
    if let Some((_, forward, backward)) =
        (0..names.len().min(1 << 10)).filter_map(with_reverse).min()
    {
        DirectionColumn::Costs { forward, backward }
    } else if let Some(column) = position("directed isdirected")
        .or_else(|| position("type edgetype direction").filter(holds_words))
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
fn reverse_of(names: &[ColumnName], forward: usize) -> Option<usize> {
    let key = &names[forward].key;
    let keys = format!("reverse{key} {key}reverse rev{key} {key}rev");
    let short = || column_names::position(names, "rcost").filter(|_| key == "cost");
    column_names::position(names, &keys)
        .filter(|_| !key.is_empty())
        .or_else(short)
}

/// Whether a row's arc and its reverse exist. A true flag means one arc if `true_is_directed`.
fn directions(row: &TableRow<'_>, column: usize, true_is_directed: bool) -> Parsed<[bool; 2]> {
    let text = row.get(column);
    let is = |words: &str| {
        words
            .split(' ')
            .any(|word| text.eq_ignore_ascii_case(word.as_bytes()))
    };
    if text.is_empty() || is("directed ft forward") {
        Ok([true, false])
    } else if is("undirected mutual both") {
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

/// As in networkx, an arc whose dictionary lacks `weight` costs 1.
fn value_of_key<'a>(row: &TableRow<'a>, column: usize, key: &str) -> Parsed<&'a [u8]> {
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

fn ask_for_ends(table: &DelimitedTable<'_>) -> Diagnostic {
    let is_numbers =
        table.names.is_empty() && (0..table.width).all(|column| table.is_numeric(column));
    let or_grid = if is_numbers {
        "; for a grid of costs, give `--format cost-grid`"
    } else {
        ""
    };
    let columns = match &table.names[..] {
        [] => format!("this row has {} columns", table.width),
        names => format!("the columns are {}", columns::listed(&mut names.iter())),
    };
    table.top.error(format!(
        "{columns}, and nothing says which are the tail, the head and the weight: give \
         `--columns TAIL,HEAD[,WEIGHT]`, by name or by number, as in `--columns 1,2,3`{or_grid}"
    ))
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

fn given_ends(table: &DelimitedTable<'_>, given: &Columns) -> Parsed<[usize; 2]> {
    let Some([tail, head]) = &given.ends else {
        return Err(Diagnostic::of_file(
            "for a table, `--columns` is `TAIL,HEAD` or `TAIL,HEAD,WEIGHT`",
        ));
    };
    let ends = [given_column(table, tail)?, given_column(table, head)?];
    if ends[0] == ends[1] {
        return Err(Diagnostic::of_file(
            "`--columns` names one column as both tail and head",
        ));
    }
    Ok(ends)
}

fn given_weight(table: &DelimitedTable<'_>, entry: &str, ends: [usize; 2]) -> Parsed<WeightColumn> {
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
