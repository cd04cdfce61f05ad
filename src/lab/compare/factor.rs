//! A *factor* is something that varies between the rows of a comparison: an option, or the engine.
//! Each of its values is a *level*.

use super::paired;
use crate::lab::lists::{distinct, sort_by_key, to_vec};
use crate::lab::{Config, ConfigOption, OPTIONS, Row, RowLabel, RowStatus};

pub(super) const ENGINE: &str = "engine";

pub(super) struct Factor {
    /// The option's flag, or [`ENGINE`].
    pub(super) seam: String,
    pub(super) batch_size: Option<usize>,
    pub(super) levels: Vec<Level>,
    /// The number of intervals that its order may rest on.
    pub(super) pairs: usize,
}

pub(super) struct Level {
    pub(super) name: String,
    /// Indices of rows.
    pub(super) rows: Vec<usize>,
}

impl Level {
    /// For each round that all its rows ran in, the mean logarithm of their times.
    pub(super) fn series(&self, rows: &[Row]) -> Vec<f64> {
        let own = to_vec(self.rows.iter().map(|&row| logarithms(&rows[row])));
        let rounds = own.iter().map(Vec::len).min().unwrap_or(0);
        let mean = |round: usize| own.iter().map(|it| it[round]).sum::<f64>() / own.len() as f64;
        to_vec((0..rounds).map(mean))
    }
}

pub(super) fn logarithms(row: &Row) -> Vec<f64> {
    paired::series(&row.samples)
}

impl Factor {
    fn of_option(option: &ConfigOption, batch_size: Option<usize>, levels: Vec<Level>) -> Self {
        let (seam, pairs) = (option.flag(), pairs(&vec![1; levels.len()]));
        Self {
            seam,
            batch_size,
            levels,
            pairs,
        }
    }

    /// Each engine is judged by its fastest row. That is chosen by the times, so the error rate must
    /// cover every row that might have been chosen.
    fn of_engines(rows: &[Row], mut levels: Vec<Level>) -> Self {
        let pairs = pairs(&to_vec(levels.iter().map(|level| level.rows.len())));
        for level in &mut levels {
            sort_by_key(&mut level.rows, |&index| rows[index].median_seconds);
            level.rows.truncate(1);
        }
        Self {
            seam: ENGINE.to_owned(),
            batch_size: None,
            levels,
            pairs,
        }
    }

    /// Each factor that has at least two levels among the verified rows. Searches, traversals and
    /// reading are not compared with each other.
    pub(super) fn all(rows: &[Row]) -> Vec<Self> {
        let verified = to_vec((0..rows.len()).filter(|&it| rows[it].status == RowStatus::Verified));
        let job = |index: usize| std::mem::discriminant(&rows[index].requested.engine);
        let mut factors = Vec::new();
        for kind in distinct(verified.iter().map(|&index| job(index))) {
            let mut members = verified.clone();
            members.retain(|&index| job(index) == kind);
            for option in OPTIONS {
                // The order of back-ends depends on the batch size, so each size gets its own.
                let size = |index: usize| {
                    rows[index]
                        .requested
                        .batch_size
                        .filter(|_| option.field == "comm")
                };
                let sizes = distinct(members.iter().map(|&index| size(index)));
                let is_split = sizes.iter().flatten().count() > 1;
                for batch_size in sizes {
                    let mut members = members.clone();
                    members.retain(|&index| size(index) == batch_size);
                    let levels = option_levels(rows, &members, option);
                    factors.push(Self::of_option(
                        option,
                        batch_size.filter(|_| is_split),
                        levels,
                    ));
                }
            }
            factors.push(Self::of_engines(rows, engine_levels(rows, &members)));
        }
        factors.retain(|factor| factor.levels.len() > 1);
        factors
    }
}

/// The number of pairs that take their members from two different groups of these sizes.
fn pairs(sizes: &[usize]) -> usize {
    let all: usize = sizes.iter().sum();
    sizes.iter().map(|size| size * (all - size)).sum::<usize>() / 2
}

fn levels(members: &[usize], name: &dyn Fn(usize) -> String) -> Vec<Level> {
    let level = |wanted: String| Level {
        rows: to_vec(
            members
                .iter()
                .copied()
                .filter(|&index| name(index) == wanted),
        ),
        name: wanted,
    };
    to_vec(
        distinct(members.iter().map(|&index| name(index)))
            .into_iter()
            .map(level),
    )
}

/// Uses only those settings of the other options under which every value ran, so that each level
/// is a mean over the same settings.
fn option_levels(rows: &[Row], members: &[usize], option: &ConfigOption) -> Vec<Level> {
    let mut members = members.to_vec();
    members.retain(|&index| option.text(&rows[index].requested).is_some());
    let others = to_vec(rows.iter().map(|row| {
        let mut config = row.requested.clone();
        (option.copy)(&mut config, &Config::default());
        config
    }));
    let value = |index: usize| option.text(&rows[index].requested).unwrap_or_default();
    let all = members.clone();
    let values_beside = |one: usize| {
        let alike = all.iter().filter(|&&other| others[other] == others[one]);
        to_vec(alike.map(|&other| value(other)))
    };
    let fullest = all
        .iter()
        .map(|&index| values_beside(index))
        .max_by_key(Vec::len);
    members.retain(|&index| Some(values_beside(index)) == fullest);
    levels(&members, &value)
}

/// An engine has a level for each count of threads, and its inexact rows have levels of their own.
fn engine_levels(rows: &[Row], members: &[usize]) -> Vec<Level> {
    let kind = |index: usize| {
        (
            rows[index].requested.engine,
            rows[index].is(RowLabel::Inexact),
        )
    };
    // With a single engine, this would repeat the factor `threads`.
    if distinct(members.iter().map(|&index| kind(index))).len() == 1 {
        return Vec::new();
    }
    levels(members, &|index| {
        let (engine, is_inexact) = kind(index);
        let threads = |index: usize| rows[index].requested.threads;
        let varies = members
            .iter()
            .any(|&it| kind(it).0 == engine && threads(it) != threads(index));
        let threads = threads(index)
            .filter(|_| varies)
            .map(|count| format!("/{count}"));
        let remark = if is_inexact { " (inexact)" } else { "" };
        format!("{engine}{}{remark}", threads.unwrap_or_default())
    })
}
