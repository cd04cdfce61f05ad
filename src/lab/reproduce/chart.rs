//! An experiment's chart, with what was published beside what was measured.

use super::experiment::{Series, TableCell};
use super::metric::Metric;
use super::resolved::ExperimentView;
use super::verdict::bounded;
use crate::lab::lists::{sort_by_key, to_vec};
use crate::lab::report::{Axis, Bar, Bars, Chart, Curve, Curves, Estimate, Stroke, Tone};

/// Bars that span more than this ratio get a logarithmic scale.
const LINEAR_SPAN: f64 = 50.0;

impl ExperimentView<'_> {
    /// A chart of the speed-up, which carries over between machines. If the experiment shows none,
    /// it is of the first figure shown.
    pub(super) fn chart(self, cores: usize) -> Option<Chart> {
        let mut shown = self.experiment.series.iter().flat_map(|it| &it.show);
        let first = *shown.clone().next()?;
        match shown.any(|&metric| metric == Metric::SpeedUp) {
            true if self.experiment.headings[0].0 == "threads" => Some(self.curves(cores)),
            true => self.bars(Metric::SpeedUp),
            false => self.bars(first),
        }
    }

    fn titled(self, title: &str) -> String {
        let mut places = self.rows().flat_map(|row| self.across(row));
        let stands_in = places.any(|place| self.is_stand_in(place));
        let remark = if stands_in {
            " (measured with a stand-in)"
        } else {
            ""
        };
        format!("{title}{remark}")
    }

    /// Each series that shows the metric: first its published figures, then its measured ones.
    fn lines(self, metric: Metric) -> Vec<(usize, Stroke, String, Vec<Option<Estimate>>)> {
        let mut lines = Vec::new();
        for (series, Series { name, show, .. }) in self.experiment.series.iter().enumerate() {
            if !show.contains(&metric) {
                continue;
            }
            let places = || self.rows().map(|row| TableCell { series, row });
            let published = places().map(|place| {
                self.experiment
                    .published(metric, place)
                    .map(Estimate::exact)
            });
            let published_name = format!("{name}, published");
            lines.push((series, Stroke::Dashed, published_name, to_vec(published)));
            let baseline = self
                .baseline_title(series)
                .filter(|_| metric == Metric::SpeedUp);
            let name = baseline.map_or(name.clone(), |baseline| {
                format!("{name}, against {baseline}")
            });
            let measured = places().map(|place| self.measured(metric, place));
            lines.push((series, Stroke::Solid, name, to_vec(measured)));
        }
        lines
    }

    fn curves(self, cores: usize) -> Chart {
        let point = |(threads, figure): (&String, Option<Estimate>)| {
            // A run that was cut off gives a bound, and no point.
            let figure = figure.filter(|it| it.low > 0.0 && it.high.is_finite());
            threads.parse().ok().zip(figure)
        };
        let curve = |(colour, stroke, name, figures): (_, _, _, Vec<_>)| {
            let rows = self.experiment.row_names().iter().zip(figures);
            let mut points = to_vec(rows.filter_map(point));
            sort_by_key(&mut points, |&(threads, _)| threads);
            Curve {
                name,
                colour,
                stroke,
                points,
            }
        };
        Chart::Curves(Curves {
            title: self.titled("Speed-up against threads"),
            across: "threads".to_owned(),
            cores: Some(cores),
            curves: to_vec(self.lines(Metric::SpeedUp).into_iter().map(curve)),
        })
    }

    fn bars(self, metric: Metric) -> Option<Chart> {
        let lines = self.lines(metric);
        let mut bars = Vec::new();
        for row in self.rows() {
            for (colour, stroke, name, figures) in &lines {
                let place = TableCell {
                    series: *colour,
                    row,
                };
                let stands_in = *stroke == Stroke::Solid && self.is_stand_in(place);
                bars.extend(figures[row].map(|length| Bar {
                    group: self.row_title(row),
                    name: name.clone(),
                    length,
                    text: bounded(length, |value| metric.spell(value))
                        + if stands_in { " (stand-in)" } else { "" },
                    colour: *colour,
                    stroke: *stroke,
                    tone: if *stroke == Stroke::Dashed {
                        Tone::Faint
                    } else {
                        Tone::Plain
                    },
                }));
            }
        }
        let lengths = || {
            bars.iter()
                .map(|bar| bar.length.value)
                .filter(|&length| length > 0.0)
        };
        let (axis, scale) = match lengths().reduce(f64::max)? / lengths().reduce(f64::min)? {
            ..LINEAR_SPAN => (Axis::Linear, ""),
            _ => (Axis::Logarithmic, ", on a logarithmic scale"),
        };
        let mut title = metric.heading() + scale;
        title[..1].make_ascii_uppercase();
        (bars.len() > 2).then_some(Chart::Bars(Bars { title, axis, bars }))
    }
}
