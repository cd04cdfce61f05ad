//! What has changed since earlier results. Machines and their load differ from run to run, so a row
//! is judged by its time over its baseline's in the same round.

use super::factor::logarithms;
use super::paired::{Difference, error_of_each};
use super::ratio;
use crate::lab::lists::to_vec;
use crate::lab::{Change, Row};

/// A row has changed only if it moved by more than this share. Two processes differ by a few
/// percent for reasons that the rounds within each cannot show.
pub const LEAST_CHANGE: f64 = 0.05;

/// A row's logarithmic times less its baseline's. A baseline has none.
fn relative(row: &Row, rows: &[Row]) -> Option<Vec<f64>> {
    let baseline = row
        .baseline(&to_vec(rows))
        .filter(|it| !std::ptr::eq(*it, row))?;
    let pairs = logarithms(row).into_iter().zip(logarithms(baseline));
    Some(to_vec(pairs.map(|(own, base)| own - base))).filter(|series| !series.is_empty())
}

/// A change for each row that was asked for in the same way in both, on the same workload.
pub fn changes(rows: &[Row], earlier: &[Row]) -> Vec<Change> {
    let matched = to_vec(rows.iter().enumerate().filter_map(|(index, row)| {
        let is_same = |old: &&Row| {
            (&old.workload, old.queries, &old.requested)
                == (&row.workload, row.queries, &row.requested)
        };
        let old = earlier.iter().find(is_same)?;
        Some((index, relative(row, rows)?, relative(old, earlier)?))
    }));
    let error = error_of_each(matched.len(), false);
    to_vec(matched.into_iter().map(|(row, now, then)| {
        let shift = Difference::unpaired(&now, &then, error);
        let changed = shift.low.max(-shift.high) > LEAST_CHANGE.ln_1p();
        Change {
            row,
            ratio: ratio(shift),
            changed,
        }
    }))
}
