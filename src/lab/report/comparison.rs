//! The report of a race: who won, by how much, and how sure that is.

use super::figures::{amount, bytes, percent, rounded, seconds, times};
use super::views::{self, Names};
use super::{Block, Field, Finding, Report, Section, Table, Tone};
use crate::lab::statistics::{speed_up, within_noise};
use crate::lab::{Label, Percentiles, Results, Row, RowStatus};

/// Reports what `compare` or `simulate` measured.
pub fn comparison(results: &Results) -> Report {
    let mut sections = Vec::new();
    for rows in views::groups(&results.rows, |row| &row.workload) {
        let (workload, cores) = (&rows[0].workload, results.machine.cores);
        sections.push(Section::part(workload, ranking(&rows, cores)));
    }
    let title = match results.rows.iter().any(views::is_simulated) {
        true => "starloom: simulated configurations",
        false => "starloom: configurations compared",
    };
    Report {
        title: title.to_owned(),
        facts: facts(results),
        sections,
        records: records(&results.rows),
        json: serde_json::json!(results),
    }
}

/// How the results came about.
pub(in crate::lab) fn facts(results: &Results) -> Vec<(String, String)> {
    let machine = &results.machine;
    let mut hardware = Vec::from_iter(machine.cpu.clone());
    hardware.push(format!("{} cores", machine.cores));
    hardware.extend(machine.memory_bytes.map(|size| bytes(size as f64)));
    hardware.push(format!("{} on {}", machine.os, machine.arch));
    let mut build = vec![results.version.clone()];
    build.extend((results.commit.iter()).map(|commit| format!("commit {commit}")));
    if machine.debug_build {
        build.push("built without --release, so its times mean little".to_owned());
    }
    let facts = [
        ("Command", results.command.clone()),
        ("Machine", hardware.join(", ")),
        ("Version", build.join(", ")),
        ("Seed", results.seed.to_string()),
    ];
    facts.map(|(name, value)| (name.to_owned(), value)).into()
}

/// All that there is to show of the rows of one workload.
pub(in crate::lab) fn ranking(rows: &[&Row], cores: usize) -> Vec<Block> {
    let mut ranked = rows.to_vec();
    // A wrong turn can be quick, so an inexact row does not win against an exact one.
    ranked.sort_by_key(|row| {
        let time = row.median_seconds.map(f64::to_bits);
        (time.is_none(), row.labels.contains(&Label::Inexact), time)
    });
    let names = Names::new(rows);
    let timed = || ranked.iter().copied().filter(|row| !row.samples.is_empty());

    let mut findings = Vec::from_iter(wrong_answers(rows, &names));
    findings.extend(contest(
        "configuration",
        timed().map(|row| (names.of(row), row)),
    ));
    for (option, kind) in [("comm", "back-end"), ("termination", "termination scheme")] {
        let entrants = timed().filter(|row| row.configuration.threads > Some(1));
        let entrants = entrants.filter_map(|row| Some((views::setting(row, option)?, row)));
        let entrants = Vec::from_iter(entrants);
        let bests = views::groups(&entrants, |entrant| &entrant.0);
        if (2..timed().count()).contains(&bests.len()) {
            findings.extend(contest(kind, bests.iter().map(|group| group[0].clone())));
        }
    }

    let mut blocks = Vec::from_iter(findings.into_iter().map(Block::Finding));
    blocks.extend(names.shared().map(Block::Text));
    let charts = (views::bars(&ranked, &names).into_iter())
        .chain(views::heat_maps(rows, &names))
        .chain(views::curves(&ranked, &names, cores));
    blocks.extend(charts.map(Block::Chart));
    blocks.push(Block::Table(table(&ranked, &names)));
    blocks.extend(views::profiles(&ranked, &names));
    blocks
}

fn wrong_answers(rows: &[&Row], names: &Names) -> Option<Finding> {
    let wrong = rows.iter().find(|row| row.status == RowStatus::Wrong)?;
    Some(Finding {
        badge: "Wrong answer".to_owned(),
        tone: Tone::Bad,
        headline: format!("{} failed verification.", names.of(wrong)),
        evidence: wrong.cause.clone().unwrap_or_default(),
    })
}

/// Says how the first of the entrants stands to the rest, which follow it in order.
fn contest<'a>(kind: &str, entrants: impl Iterator<Item = (String, &'a Row)>) -> Option<Finding> {
    let mut entrants = Vec::from_iter(entrants);
    let is_inexact = |row: &Row| row.labels.contains(&Label::Inexact);
    let (name, best) = entrants.first()?.clone();
    entrants.retain(|(_, row)| is_inexact(row) == is_inexact(best));
    let rivals = &entrants[1..];
    let lead = |(name, row): &(String, &Row)| {
        let (ratio, spread) = speed_up(&row.samples, &best.samples)?;
        let doubt = spread.map(|share| format!(" ± {:.2}", ratio * share));
        Some(format!(
            "{}{} as fast as {name}",
            times(ratio),
            doubt.unwrap_or_default()
        ))
    };
    let mut leads = lead(rivals.first()?)?;
    leads.extend(
        rivals[1..]
            .last()
            .and_then(lead)
            .map(|last| format!(", and {last}")),
    );

    let tied = (rivals.iter()).filter(|(_, row)| within_noise(&best.samples, &row.samples));
    let tied = Vec::from_iter(tied.map(|(name, _)| name.as_str()));
    let runs = entrants.iter().map(|(_, row)| row.samples.len()).min()?;
    let test = format!("A rank test at 5% on {runs} runs of each");
    let (badge, tone, mut evidence) = match tied[..] {
        _ if views::is_simulated(best) => (
            "Simulated",
            Tone::Doubtful,
            "These times are a model's.".to_owned(),
        ),
        _ if runs < 3 => {
            let cause = "It takes 3 runs of each to tell a lead from noise.";
            ("Too few runs", Tone::Doubtful, cause.to_owned())
        }
        [] => (
            "Clear lead",
            Tone::Good,
            format!("{test} separates it from every other."),
        ),
        _ => {
            let rivals = match tied.len() {
                ..=3 => tied.join("; "),
                many => format!("{many} of the {} others", rivals.len()),
            };
            (
                "Within noise",
                Tone::Doubtful,
                format!("{test} does not separate it from {rivals}."),
            )
        }
    };
    if !best.labels.is_empty() {
        evidence += &format!(" It is labelled {}.", views::labels(best));
    }
    let time = seconds(best.median_seconds?);
    Some(Finding {
        badge: badge.to_owned(),
        tone,
        headline: format!("The fastest {kind} is {name}, at {time}: {leads}."),
        evidence,
    })
}

fn table(ranked: &[&Row], names: &Names) -> Table {
    let mut table = Table::new([
        "configuration",
        "time",
        "spread",
        "speed-up",
        "expanded",
        "overhead",
        "messages",
        "balance",
        "cost",
        "memory",
        "notes",
    ]);
    for row in ranked {
        let counts = &row.counts;
        let has_run = !matches!(row.status, RowStatus::Pending | RowStatus::Failed);
        let count = |count: u64| Field::optional(has_run.then_some(count as f64), amount);
        let time = row.median_seconds.map(|time| Field::number(time, seconds));
        let notes = Field::text(views::labels(row));
        table.rows.push(vec![
            Field::text(names.of(row)),
            time.unwrap_or_else(|| Field::without_time(row)),
            Field::optional(row.spread, |share| format!("±{:.1}%", 100.0 * share)),
            Field::optional(row.speed_up, times),
            count(counts.expanded),
            Field::optional(row.search_overhead, |share| {
                format!("{:+.1}%", 100.0 * share)
            }),
            count(counts.messages),
            Field::optional(counts.load_balance, rounded),
            match counts.cost.zip(row.least_cost) {
                Some((cost, least)) if cost > least && least > 0.0 => Field::number(cost, amount)
                    .aside(percent(cost / least - 1.0) + " over the least"),
                _ => Field::optional(counts.cost, amount),
            },
            Field::optional(row.peak_memory_bytes.map(|size| size as f64), bytes),
            notes.tone(Tone::Doubtful),
        ]);
    }
    table
}

/// A line for each row, with a column for each option that any has.
fn records(rows: &[Row]) -> Table {
    let options = views::options(rows.iter());
    let record = |row: &Row| {
        let counts = &row.counts;
        let texts = [
            ("workload", row.workload.clone()),
            ("status", row.status.to_string()),
            ("labels", views::labels(row)),
            ("cause", row.cause.clone().unwrap_or_default()),
        ];
        let settings = (options.iter()).map(|option| {
            (
                option.as_str(),
                views::setting(row, option).unwrap_or_default(),
            )
        });
        let latency = |pick: fn(Percentiles) -> u64| row.profile.map(|p| pick(p.latency_ns) as f64);
        let numbers = [
            ("runs", Some(row.samples.len() as f64)),
            ("median_seconds", row.median_seconds),
            ("spread", row.spread),
            ("cut_off_seconds", row.cut_off_seconds),
            ("speed_up", row.speed_up),
            ("expanded", Some(counts.expanded as f64)),
            ("reexpanded", Some(counts.reexpanded as f64)),
            ("search_overhead", row.search_overhead),
            ("messages", Some(counts.messages as f64)),
            ("sent_away", row.sent_away),
            ("load_balance", counts.load_balance),
            ("cost", counts.cost),
            (
                "peak_memory_bytes",
                row.peak_memory_bytes.map(|size| size as f64),
            ),
            ("latency_p50_ns", latency(|latency| latency.p50)),
            ("latency_p99_ns", latency(|latency| latency.p99)),
            ("latency_max_ns", latency(|latency| latency.max)),
        ];
        let texts = texts.into_iter().chain(settings);
        let fields = (texts.map(|(name, text)| (name, Field::text(text))))
            .chain(numbers.map(|(name, number)| (name, Field::optional(number, amount))));
        fields.unzip::<_, _, Vec<_>, Vec<_>>()
    };
    let mut table = Table::new(record(&Row::default()).0);
    table.rows.extend(rows.iter().map(|row| record(row).1));
    table
}
