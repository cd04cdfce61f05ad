//! The option `--columns`, and the choice of a weight among named columns or attributes.

use std::fmt;
use std::str::FromStr;

use super::column_names::ColumnName;
use super::error::quoted;

/// The columns that hold an arc's tail, head and weight: `TAIL,HEAD[,WEIGHT]`, each a name or a
/// number from 1. Without a weight, every arc costs 1.
///
/// In GraphML and GML the weight is the name of an attribute, and may be given alone.
///
/// ```
/// let mut options = starloom::formats::ReadOptions::default();
/// options.columns = Some("u,v,travel_time".parse()?);
/// # Ok::<(), starloom::formats::ColumnsError>(())
/// ```
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Columns {
    pub(crate) ends: Option<[String; 2]>,
    pub(crate) weight: Option<String>,
}

/// Why a text is no [`Columns`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("expected `TAIL,HEAD` or `TAIL,HEAD,WEIGHT`, each a name or a number from 1")]
#[non_exhaustive]
pub struct ColumnsError;

impl FromStr for Columns {
    type Err = ColumnsError;

    fn from_str(text: &str) -> Result<Self, ColumnsError> {
        let entries: Vec<&str> = text.split(',').map(str::trim).collect();
        let (ends, weight) = match entries[..] {
            _ if entries.contains(&"") => return Err(ColumnsError),
            [weight] => (None, Some(weight)),
            [tail, head] => (Some([tail, head]), None),
            [tail, head, weight] => (Some([tail, head]), Some(weight)),
            _ => return Err(ColumnsError),
        };
        Ok(Self {
            ends: ends.map(|ends| ends.map(str::to_owned)),
            weight: weight.map(str::to_owned),
        })
    }
}

impl fmt::Display for Columns {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let entries = self.ends.iter().flatten().chain(&self.weight);
        f.write_str(&entries.map(String::as_str).collect::<Vec<_>>().join(","))
    }
}

/// Finds a name as it is written, or else without regard to case and punctuation.
pub(crate) fn find_name(names: &[ColumnName], wanted: &str) -> Option<usize> {
    let key = ColumnName::new(wanted.as_bytes()).key;
    let exact = names.iter().position(|name| name.text == wanted);
    exact.or_else(|| {
        names
            .iter()
            .position(|name| name.key == key && !key.is_empty())
    })
}

/// Lists names for a message.
pub(crate) fn listed(names: &mut dyn Iterator<Item = &ColumnName>) -> String {
    const MOST: usize = 24;
    let mut shown: Vec<_> = names
        .take(MOST + 1)
        .map(|name| quoted(name.text.as_bytes()))
        .collect();
    if shown.len() > MOST {
        shown[MOST] = "…".to_owned();
    }
    shown.join(", ")
}

/// What the names say about which of them is the weight.
pub(crate) enum WeightChoice {
    /// Nothing could be a weight.
    Unit,
    Named(usize),
    /// Only this one could be, though its name does not say so.
    Guessed(usize),
    /// Each of these could be, or none.
    Ambiguous(Vec<usize>),
}

impl WeightChoice {
    /// Chooses among the `unused` names, of which the `numeric` ones hold numbers that are no time
    /// stamps.
    pub(crate) fn of(
        names: &[ColumnName],
        unused: &[usize],
        numeric: &dyn Fn(usize) -> bool,
    ) -> Self {
        let ranked = || {
            unused
                .iter()
                .filter_map(|&index| Some((names[index].weight_rank()?, index)))
        };
        if let Some(((is_affixed, rank), best)) = ranked().min() {
            // `length_m` and `cost_s` are different quantities, and neither name is the usual one.
            return match is_affixed && ranked().any(|((_, other), _)| other != rank) {
                true => Self::Ambiguous(ranked().map(|(_, index)| index).collect()),
                false => Self::Named(best),
            };
        }
        let is_candidate = |&index: &usize| names[index].may_be_weight() && numeric(index);
        let candidates: Vec<usize> = unused.iter().copied().filter(is_candidate).collect();
        match candidates[..] {
            [] => Self::Unit,
            [only] if unused.len() == 1 || names[only].is_measure() => Self::Guessed(only),
            _ => Self::Ambiguous(candidates),
        }
    }
}

/// The refusal to guess among `candidates`, with the options to type. `ends` is `TAIL,HEAD`.
pub(crate) fn ask_for_weight(names: &[ColumnName], candidates: &[usize], ends: &str) -> String {
    let likeliest = candidates.iter().find(|&&index| names[index].is_measure());
    let example = &names[*likeliest.unwrap_or(&candidates[0])].text;
    format!(
        "the weight could be {}: name it, as in {}, or give {} if every arc costs 1",
        listed(&mut candidates.iter().map(|&index| &names[index])),
        option(&format!("{ends},{example}")),
        option(ends)
    )
}

/// `--columns` with this value, quoted for a shell if need be.
pub(crate) fn option(value: &str) -> String {
    let is_plain = |letter: char| letter.is_alphanumeric() || ",._-:".contains(letter);
    match value.chars().all(is_plain) {
        true => format!("`--columns {value}`"),
        false => format!("`--columns \"{}\"`", value.escape_debug()),
    }
}
