//! What `--against` found, in words.

use super::wording::with_interval;
use crate::lab::Results;
use crate::lab::compare::LEAST_CHANGE;
use crate::lab::lists::{sort_by_key, to_vec};

/// The most changes that the terminal lists.
const MOST_CHANGES: usize = 8;

/// A sentence on what `--against` found, and a line for each change, the greatest first.
pub(super) fn changes(results: &Results) -> Option<(String, Vec<String>)> {
    let all = results.changes.as_ref()?;
    let mut changed = to_vec(all.iter().filter(|change| change.changed));
    sort_by_key(&mut changed, |change| -change.ratio.value.ln().abs());
    let untold = all
        .iter()
        .filter(|change| change.ratio.interval.is_none())
        .count();
    let mut summary = match all.len() {
        0 => "The earlier results share no row and baseline with these: give the same input and options.".to_owned(),
        count => format!("{} of {count} rows changed by over {}% against the baseline.", changed.len(), 100.0 * LEAST_CHANGE),
    };
    if untold > 0 {
        summary += &format!(" {untold} have too few rounds to tell.");
    }
    let lines = changed.iter().map(|change| {
        let way = if change.ratio.value > 1.0 {
            "slower"
        } else {
            "faster"
        };
        format!(
            "{way}, {}: {}",
            with_interval(change.ratio),
            results.rows[change.row].requested
        )
    });
    Some((summary, to_vec(lines)))
}

/// What `--against` found, as plain text.
pub fn changes_text(results: &Results) -> Option<String> {
    let (mut text, lines) = changes(results)?;
    for line in lines.iter().take(MOST_CHANGES) {
        text += &format!("\n  {line}");
    }
    if lines.len() > MOST_CHANGES {
        text += "\n  --json and --out have the others.";
    }
    Some(text)
}
