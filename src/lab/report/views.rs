//! The charts of a race, and short names for its rows.

use super::figures::{amount, seconds, times};
use super::{
    Axis, Bar, Bars, Block, Chart, Column, Curve, Curves, Estimate, Field, HeatMap, Stroke, Table,
    Tone,
};
use crate::lab::statistics::within_noise;
use crate::lab::{Config, Label, Percentiles, ProfileSummary, Row};

/// More than these cannot be taken in at a glance. The table has every row.
const MOST_BARS: usize = 12;
const MOST_CURVES: usize = 8;
const MOST_HEAT_MAPS: usize = 6;

/// Gathers items with equal keys, keeping their order.
pub(super) fn groups<'a, T, K: PartialEq>(
    items: &'a [T],
    key: impl Fn(&'a T) -> K,
) -> Vec<Vec<&'a T>> {
    let mut groups: Vec<(K, Vec<&T>)> = Vec::new();
    for item in items {
        let key = key(item);
        match groups.iter_mut().find(|group| group.0 == key) {
            Some(group) => group.1.push(item),
            None => groups.push((key, vec![item])),
        }
    }
    groups.into_iter().map(|group| group.1).collect()
}

fn distinct(names: impl Iterator<Item = String>) -> Vec<String> {
    let names = Vec::from_iter(names);
    (groups(&names, |name| name)
        .iter()
        .map(|group| group[0].clone()))
    .collect()
}

fn settings(config: &Config) -> Vec<(String, String)> {
    [
        vec![("engine".to_owned(), config.engine.to_string())],
        config.settings(),
    ]
    .concat()
}

/// The value that an option had when the row ran.
pub(super) fn setting(row: &Row, option: &str) -> Option<String> {
    let mut settings = settings(&row.configuration).into_iter();
    settings
        .find(|(name, _)| name == option)
        .map(|(_, value)| value)
}

/// The options that any of the rows has.
pub(super) fn options<'a>(rows: impl Iterator<Item = &'a Row>) -> Vec<String> {
    distinct(
        rows.flat_map(|row| settings(&row.configuration))
            .map(|(name, _)| name),
    )
}

pub(super) fn labels(row: &Row) -> String {
    Vec::from_iter(row.labels.iter().map(|label| label.name())).join(", ")
}

pub(super) fn is_simulated(row: &Row) -> bool {
    row.labels.contains(&Label::Simulated)
}

/// Names rows by what sets them apart.
pub(super) struct Names {
    /// The options that were asked for with one value only.
    constant: Vec<(String, String)>,
}

impl Names {
    pub(super) fn new(rows: &[&Row]) -> Self {
        let asked = rows
            .iter()
            .map(|row| (row.requested.engine, row.requested.settings()));
        let asked = Vec::from_iter(asked);
        let all = Vec::from_iter(asked.iter().flat_map(|(_, settings)| settings));
        // An engine that ran both with and without a setting needs it in its name.
        let is_constant = |setting: &(String, String)| {
            let has_it = |engine| {
                asked
                    .iter()
                    .any(|(e, set)| *e == engine && set.contains(setting))
            };
            all.iter()
                .all(|other| other.0 != setting.0 || *other == setting)
                && asked
                    .iter()
                    .all(|(engine, set)| set.contains(setting) || !has_it(*engine))
        };
        let firsts = groups(&all, |setting| setting)
            .into_iter()
            .map(|group| *group[0]);
        Self {
            constant: firsts
                .filter(|setting| is_constant(setting))
                .cloned()
                .collect(),
        }
    }

    pub(super) fn of(&self, row: &Row) -> String {
        self.without(row, &[])
    }

    fn without(&self, row: &Row, options: &[&str]) -> String {
        let mut settings = row.requested.settings();
        settings.retain(|set| !self.constant.contains(set) && !options.contains(&&*set.0));
        format!("{}{}", row.requested.engine, spelled(&settings))
    }

    pub(super) fn shared(&self) -> Option<String> {
        let settings = spelled(&self.constant);
        (!settings.is_empty()).then(|| format!("Wherever an engine takes it:{settings}."))
    }
}

fn spelled(settings: &[(String, String)]) -> String {
    (settings
        .iter()
        .map(|(name, value)| format!(" {name}={value}")))
    .collect()
}

/// The fastest rows, and their baseline.
pub(super) fn bars(ranked: &[&Row], names: &Names) -> Option<Chart> {
    let best = ranked.first()?;
    let is_baseline = |row: &Row| row.speed_up == Some(1.0);
    let bar = |(rank, row): (usize, &&Row)| {
        let time = Estimate::of(&row.samples).filter(|_| rank < MOST_BARS || is_baseline(row))?;
        let mut text = vec![seconds(time.value)];
        text.extend(row.speed_up.map(|ratio| match is_baseline(row) {
            true => "the baseline".to_owned(),
            false => format!("speed-up {}", times(ratio)),
        }));
        let is_tied = rank > 0 && !is_simulated(row) && within_noise(&row.samples, &best.samples);
        text.extend(is_tied.then(|| "within noise of the first".to_owned()));
        text.extend(Some(labels(row)).filter(|labels| !labels.is_empty()));
        Some(Bar {
            group: String::new(),
            name: names.of(row),
            length: if is_simulated(row) {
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
    let bars = Vec::from_iter(ranked.iter().enumerate().filter_map(bar));
    let title = match is_simulated(best) {
        true => "Simulated time",
        false => "Median time, with the range that it probably lies in",
    };
    let title = format!(
        "{title}; shorter is better ({} of {} rows)",
        bars.len(),
        ranked.len()
    );
    let axis = Axis::Linear;
    (bars.len() > 1).then_some(Chart::Bars(Bars { title, axis, bars }))
}

/// Back-end by termination scheme, for each choice of the other options that varies both.
pub(super) fn heat_maps(rows: &[&Row], names: &Names) -> Vec<Chart> {
    const AXES: [&str; 2] = ["comm", "termination"];
    let mut rivals = rows.to_vec();
    rivals.retain(|row| row.configuration.threads != Some(1));
    let map = |group: Vec<&&Row>| {
        let choices = |option| distinct(group.iter().filter_map(|row| setting(row, option)));
        let [rows, columns] = AXES.map(choices);
        let square = |comm: &String, termination: &String| {
            let place = [comm, termination].map(|name| Some(name.clone()));
            let row = group
                .iter()
                .find(|row| AXES.map(|axis| setting(row, axis)) == place);
            row.map_or_else(Vec::new, |row| row.samples.clone())
        };
        let line = |comm| columns.iter().map(|scheme| square(comm, scheme)).collect();
        let samples = rows.iter().map(line).collect();
        let mut title = format!(
            "Back-end by termination scheme: {}",
            names.without(group[0], &AXES)
        );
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
    let groups = groups(&rivals, |row| names.without(row, &AXES));
    groups
        .into_iter()
        .filter_map(map)
        .take(MOST_HEAT_MAPS)
        .collect()
}

/// Speed-up against threads, for the best configurations that ran on several counts.
pub(super) fn curves(ranked: &[&Row], names: &Names, cores: usize) -> Option<Chart> {
    let name = |row: &Row| names.without(row, &["threads"]);
    let point = |row: &&&Row| {
        let (time, ratio) = (Estimate::of(&row.samples)?, row.speed_up?);
        let speed_up = match is_simulated(row) {
            true => Estimate::exact(ratio),
            false => Estimate::exact(ratio * time.value).over(time),
        };
        Some((
            row.requested.threads.or(row.configuration.threads)?,
            speed_up,
        ))
    };
    let mut curves = Vec::new();
    for group in groups(ranked, |row| name(row)) {
        let mut points = Vec::from_iter(group.iter().filter_map(point));
        points.sort_by_key(|&(threads, _)| threads);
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
    let is_simulated = ranked.iter().any(|row| is_simulated(row));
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

fn nanoseconds(value: f64) -> String {
    seconds(value * 1e-9)
}

/// What `--profile` measured: a chart of the latencies, and a table of everything.
pub(super) fn profiles(ranked: &[&Row], names: &Names) -> Vec<Block> {
    type Part = (
        &'static str,
        fn(&ProfileSummary) -> Percentiles,
        fn(f64) -> String,
    );
    const PARTS: [Part; 4] = [
        ("message latency", |all| all.latency_ns, nanoseconds),
        ("inbox depth", |all| all.inbox_depth, amount),
        ("idle spells", |all| all.idle_spell_ns, nanoseconds),
        ("delay to stop", |all| all.stop_delay_ns, nanoseconds),
    ];
    let mut table = Table::new(["configuration"]);
    let columns = |(group, ..): Part| ["p50", "p99", "max"].map(|name| Column::new(group, name));
    table.columns.extend(PARTS.into_iter().flat_map(columns));
    (table.columns).extend(["lock waits", "CAS retries"].map(|name| Column::new("", name)));
    let mut bars = Vec::new();
    for row in ranked
        .iter()
        .filter(|row| row.configuration.threads > Some(1))
    {
        let Some(profile) = &row.profile else {
            continue;
        };
        let mut fields = vec![Field::text(names.of(row))];
        for (_, pick, spell) in PARTS {
            let Percentiles {
                count,
                p50,
                p99,
                max,
            } = pick(profile);
            let field = |value: u64| Field::optional((count > 0).then_some(value as f64), spell);
            fields.extend([p50, p99, max].map(field));
        }
        let counts = [profile.lock_waits, profile.cas_retries];
        fields.extend(counts.map(|count| Field::number(count as f64, amount)));
        table.rows.push(fields);
        bars.extend(latency_bar(names.of(row), profile.latency_ns));
    }
    bars.sort_by(|one, other| one.length.value.total_cmp(&other.length.value));
    let title = "Message latency: the bar is p50, and the whisker reaches p99 (logarithmic)";
    let (title, axis) = (title.to_owned(), Axis::Logarithmic);
    let chart = (!bars.is_empty()).then_some(Block::Chart(Chart::Bars(Bars { title, axis, bars })));
    let table = (!table.rows.is_empty()).then_some(Block::Table(table));
    chart.into_iter().chain(table).collect()
}

fn latency_bar(name: String, latency: Percentiles) -> Option<Bar> {
    let figures = [latency.p50, latency.p99, latency.max].map(|value| value as f64);
    let [p50, p99, max] = figures.map(nanoseconds);
    (latency.count > 0).then(|| Bar {
        group: String::new(),
        name,
        length: Estimate {
            high: figures[1],
            ..Estimate::exact(figures[0])
        },
        text: format!("p50 {p50}, p99 {p99}, max {max}"),
        colour: 4,
        stroke: Stroke::Solid,
        tone: Tone::Plain,
    })
}
