//! An experiment unfolded into a table: rows by series, with a trial at each place.

use std::ops::RangeInclusive;

use super::declaration::Extent;
use super::metric::Metric;
use crate::comm::Comm;
use crate::lab::Config;
use crate::lab::lists::{distinct, to_vec};
use crate::lab::report::picture::Colouring;

/// One configuration on one input. However many tables show it, it is measured once.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Trial {
    pub(super) input: String,
    pub(super) config: Config,
    /// Whether `read` also builds the reversed graph.
    pub(super) reversed: bool,
}

#[derive(Debug)]
pub(super) struct Experiment {
    pub(super) id: String,
    pub(super) title: String,
    pub(super) about: Option<String>,
    /// Whether it is shown as `compare` shows a race.
    pub(super) is_matrix: bool,
    /// What varies, each with its value in every row. The first names the rows.
    pub(super) headings: Vec<(String, Vec<String>)>,
    pub(super) notes: Vec<(String, Vec<String>)>,
    pub(super) series: Vec<Series>,
    pub(super) claims: Vec<Claim>,
    pub(super) pictures: Vec<(Trial, Colouring, String)>,
    /// A note on each series that this platform cannot run in full.
    pub(super) skipped: Vec<String>,
}

#[derive(Debug)]
pub(super) struct Series {
    pub(super) name: String,
    pub(super) show: Vec<Metric>,
    pub(super) against: Option<Reference>,
    /// For each row; not a number where the paper has no figure.
    pub(super) published: Vec<(Metric, Vec<f64>)>,
    /// For each row, unless the series leaves it out.
    pub(super) trials: Vec<Option<Trial>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct TableCell {
    pub(super) series: usize,
    pub(super) row: usize,
}

/// `SERIES@ROW`, or `SERIES` for whichever row is at hand.
#[derive(Clone, Copy, Debug)]
pub(super) struct Reference {
    pub(super) series: usize,
    pub(super) row: Option<usize>,
}

impl Reference {
    pub(super) fn at(self, row: usize) -> TableCell {
        let (series, row) = (self.series, self.row.unwrap_or(row));
        TableCell { series, row }
    }
}

/// That a figure, or its ratio to another, lies in a range.
#[derive(Debug)]
pub(super) struct Claim {
    pub(super) says: String,
    pub(super) metric: Metric,
    pub(super) of: Reference,
    pub(super) to: Divisor,
    pub(super) range: RangeInclusive<f64>,
    pub(super) rows: Vec<usize>,
    pub(super) extent: Extent,
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Divisor {
    None,
    Published,
    Measured(Reference),
}

impl Experiment {
    pub(super) fn row_names(&self) -> &[String] {
        &self.headings[0].1
    }

    pub(super) fn trial(&self, place: TableCell) -> Option<&Trial> {
        self.series[place.series].trials[place.row].as_ref()
    }

    pub(super) fn trials(&self) -> Vec<&Trial> {
        let places = self.series.iter().flat_map(|series| &series.trials);
        to_vec(places.filter_map(Option::as_ref))
    }

    /// Drops the trials that need another back-end, and notes that.
    pub(super) fn keep_to(&mut self, available: &[Comm]) {
        let lack = |trial: &Trial| trial.config.comm.filter(|comm| !available.contains(comm));
        self.pictures.retain(|(trial, ..)| lack(trial).is_none());
        for series in &mut self.series {
            let dropped =
                (series.trials.iter_mut()).filter_map(|it| it.take_if(|it| lack(it).is_some()));
            for comm in distinct(dropped.filter_map(|trial| lack(&trial))) {
                self.skipped.push(format!(
                    "“{}” is skipped where it needs the back-end `{comm}`, which this platform lacks.",
                    series.name
                ));
            }
        }
    }

    /// The paper's figure. A speed-up follows from its times, if it gives none.
    pub(super) fn published(&self, metric: Metric, place: TableCell) -> Option<f64> {
        let series = &self.series[place.series];
        match series.published.iter().find(|(given, _)| *given == metric) {
            Some((_, figures)) => Some(figures[place.row]).filter(|figure| figure.is_finite()),
            None if metric == Metric::SpeedUp => {
                let time = |place| self.published(Metric::Seconds, place);
                Some(time(series.against?.at(place.row))? / time(place)?)
            }
            None => None,
        }
    }
}
