//! The charts of a comparison.

use super::figures::{nanoseconds, seconds, times};
use super::names::{RowNames, groups, labels, setting};
use super::{Axis, Bar, Bars, Chart, Curve, Curves, Estimate, HeatMap, Stroke, Tone};
use crate::lab::lists::{distinct, sort_by_key, to_vec};
use crate::lab::statistics::within_noise;
use crate::lab::{Row, RowLabel};

/// More than these cannot be taken in at a glance. The table has every row.
const MOST_BARS: usize = 12;
const MOST_CURVES: usize = 8;
const MOST_HEAT_MAPS: usize = 6;

/// The fastest rows, and their baseline.
pub(super) fn bars(ranked: &[&Row], names: &RowNames) -> Option<Chart> {
    let best = ranked.first()?;
    let is_baseline = |row: &Row| row.speed_up == Some(1.0);
    let bar = |(rank, row): (usize, &&Row)| {
        let time = Estimate::of(&row.samples).filter(|_| rank < MOST_BARS || is_baseline(row))?;
        let mut text = vec![seconds(time.value)];
        text.extend(row.speed_up.map(|ratio| match is_baseline(row) {
            true => "the baseline".to_owned(),
            false => format!("speed-up {}", times(ratio)),
        }));
        let is_tied =
            rank > 0 && !row.is(RowLabel::Simulated) && within_noise(&row.samples, &best.samples);
        text.extend(is_tied.then(|| "within noise of the first".to_owned()));
        text.extend(Some(labels(row)).filter(|labels| !labels.is_empty()));
        Some(Bar {
            group: String::new(),
            name: names.of(row),
            length: if row.is(RowLabel::Simulated) {
                Estimate::exact(time.value)
            } else {
                time
            },
            text: text.join(", "),
            colour: match rank {
                0 => 2,
                _ if is_baseline(row) => 1,
                _ if is_tied => 9,
                _ => 4,
            },
            stroke: Stroke::Solid,
            tone: if rank == 0 { Tone::Good } else { Tone::Plain },
        })
    };
    let bars = to_vec(ranked.iter().enumerate().filter_map(bar));
    let title = match best.is(RowLabel::Simulated) {
        true => "Simulated time",
        false => "Median time, with the range that it probably lies in",
    };
    let (shown, all) = (bars.len(), ranked.len());
    let title = format!("{title}; shorter is better ({shown} of {all} rows)");
    let axis = Axis::Linear;
    (bars.len() > 1).then_some(Chart::Bars(Bars { title, axis, bars }))
}

/// Back-end by termination scheme, for each choice of the other options that varies both.
pub(super) fn heat_maps(rows: &[&Row], names: &RowNames) -> Vec<Chart> {
    const AXES: [&str; 2] = ["comm", "termination"];
    let mut parallel = rows.to_vec();
    parallel.retain(|row| row.configuration.threads != Some(1));
    let map = |group: Vec<&Row>| {
        let choices = |option| distinct(group.iter().filter_map(|row| setting(row, option)));
        let [rows, columns] = AXES.map(choices);
        let square = |comm: &String, termination: &String| {
            let place = [comm, termination].map(|name| Some(name.clone()));
            let row = group
                .iter()
                .find(|row| AXES.map(|axis| setting(row, axis)) == place);
            row.map_or_else(Vec::new, |row| row.samples.clone())
        };
        let line = |comm| to_vec(columns.iter().map(|scheme| square(comm, scheme)));
        let samples = to_vec(rows.iter().map(line));
        let fixed = names.without(group[0], &AXES);
        let mut title = format!("Back-end by termination scheme: {fixed}");
        if !group[0].labels.is_empty() {
            title += &format!(" ({})", labels(group[0]));
        }
        let is_varied = rows.len().min(columns.len()) > 1;
        is_varied.then_some(Chart::HeatMap(HeatMap {
            title,
            rows,
            columns,
            samples,
        }))
    };
    let groups = groups(&parallel, &|row| names.without(row, &AXES));
    to_vec(groups.into_iter().filter_map(map).take(MOST_HEAT_MAPS))
}

/// Speed-up against threads, for the best configurations that ran on several counts.
pub(super) fn curves(ranked: &[&Row], names: &RowNames, cores: usize) -> Option<Chart> {
    let name = |row: &Row| names.without(row, &["threads"]);
    let point = |row: &&Row| {
        let (time, ratio) = (Estimate::of(&row.samples)?, row.speed_up?);
        let speed_up = match row.is(RowLabel::Simulated) {
            true => Estimate::exact(ratio),
            false => Estimate::exact(ratio * time.value).over(time),
        };
        let threads = row.requested.threads.or(row.configuration.threads)?;
        Some((threads, speed_up))
    };
    let mut curves = Vec::new();
    for group in groups(ranked, &name) {
        let mut points = to_vec(group.iter().filter_map(point));
        sort_by_key(&mut points, |&(threads, _)| threads);
        points.dedup_by_key(|&mut (threads, _)| threads);
        if points.len() > 1 {
            let (name, colour, stroke) = (name(group[0]), curves.len(), Stroke::Solid);
            curves.push(Curve {
                name,
                colour,
                stroke,
                points,
            });
        }
    }
    let is_simulated = ranked.iter().any(|row| row.is(RowLabel::Simulated));
    let (title, across) = match is_simulated {
        true => ("Simulated speed-up", "simulated workers"),
        false => ("Speed-up", "threads"),
    };
    let mut title = format!("{title} against the best sequential engine");
    if curves.len() > MOST_CURVES {
        title += &format!(" (the fastest {MOST_CURVES} of {})", curves.len());
        curves.truncate(MOST_CURVES);
    }
    let (across, cores) = (across.to_owned(), (!is_simulated).then_some(cores));
    (!curves.is_empty()).then_some(Chart::Curves(Curves {
        title,
        across,
        cores,
        curves,
    }))
}

/// The message latencies that `--profile` measured.
pub(super) fn latencies(ranked: &[&Row], names: &RowNames) -> Option<Chart> {
    let mut bars = Vec::new();
    for row in ranked
        .iter()
        .filter(|row| row.configuration.threads > Some(1))
    {
        let latency = row.profile.unwrap_or_default().latency_ns;
        let figures = [latency.p50, latency.p99, latency.max].map(|value| value as f64);
        let [p50, p99, max] = figures.map(nanoseconds);
        if latency.count > 0 {
            bars.push(Bar {
                group: String::new(),
                name: names.of(row),
                length: Estimate {
                    high: figures[1],
                    ..Estimate::exact(figures[0])
                },
                text: format!("p50 {p50}, p99 {p99}, max {max}"),
                colour: 4,
                stroke: Stroke::Solid,
                tone: Tone::Plain,
            });
        }
    }
    sort_by_key(&mut bars, |bar| bar.length.value);
    let title = "Message latency: the bar is p50, and the whisker reaches p99 (logarithmic)";
    let (title, axis) = (title.to_owned(), Axis::Logarithmic);
    (!bars.is_empty()).then_some(Chart::Bars(Bars { title, axis, bars }))
}
