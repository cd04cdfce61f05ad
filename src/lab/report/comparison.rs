//! The report of a comparison: what was fastest, by how much, and how sure that is.

use super::figures::{amount, bytes, seconds, times};
use super::names::{self, RowNames};
use super::{Block, Callout, Field, Report, Section, Table, Tone, answer, ranking, views};
use crate::lab::lists::{distinct, to_vec};
use crate::lab::statistics::{speed_up, within_noise};
use crate::lab::{Percentiles, Results, Row, RowLabel, RowStatus};

/// Reports what `compare` or `simulate` measured.
pub fn comparison(results: &Results) -> Report {
    let mut sections = answer::sections(results);
    for rows in names::groups(&to_vec(&results.rows), &|row| row.workload.clone()) {
        let (workload, cores) = (&rows[0].workload, results.machine.cores);
        let blocks = match results.findings.is_empty() {
            true => comparison_blocks(&rows, cores),
            false => details(&rows, cores),
        };
        sections.push(Section::part(workload, blocks));
    }
    let title = match results.rows.iter().any(|row| row.is(RowLabel::Simulated)) {
        true => "starloom: simulated configurations",
        false => "starloom: configurations compared",
    };
    Report {
        title: title.to_owned(),
        facts: facts(results),
        sections,
        records: records(&results.rows),
        json: results.json(),
    }
}

/// How the results came about.
pub(in crate::lab) fn facts(results: &Results) -> Vec<(String, String)> {
    let machine = &results.machine;
    let mut hardware = to_vec(machine.cpu.clone());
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

/// The rows of one workload whose runs are not paired, with the leaders by a rank test.
pub(in crate::lab) fn comparison_blocks(rows: &[&Row], cores: usize) -> Vec<Block> {
    let mut ranked = rows.to_vec();
    ranking::rank(&mut ranked);
    let names = RowNames::new(rows);
    let mut timed = ranked.clone();
    timed.retain(|row| !row.samples.is_empty());

    let mut findings = Vec::new();
    let all = to_vec(timed.iter().map(|&row| (names.of(row), row)));
    findings.extend(leader("configuration", all));
    for (option, kind) in [("comm", "back-end"), ("termination", "termination scheme")] {
        let value = |row: &Row| names::setting(row, option).unwrap_or_default();
        let mut parallel = timed.clone();
        parallel.retain(|row| row.configuration.threads > Some(1) && !value(row).is_empty());
        let groups = names::groups(&parallel, &value);
        if (2..timed.len()).contains(&groups.len()) {
            let bests = to_vec(groups.iter().map(|it| (value(it[0]), it[0])));
            findings.extend(leader(kind, bests));
        }
    }

    let mut blocks = to_vec(findings.into_iter().map(Block::Callout));
    blocks.extend(views::bars(&ranked, &names).map(Block::Chart));
    blocks.append(&mut details(rows, cores));
    blocks
}

/// The tables and charts of the rows of one workload.
fn details(rows: &[&Row], cores: usize) -> Vec<Block> {
    let (mut ranked, names) = (rows.to_vec(), RowNames::new(rows));
    ranking::rank(&mut ranked);
    let mut blocks = to_vec(wrong_answers(rows, &names).map(Block::Callout));
    blocks.extend(names.shared().map(Block::Text));
    let mut charts = views::heat_maps(rows, &names);
    charts.extend(views::curves(&ranked, &names, cores));
    blocks.append(&mut to_vec(charts.into_iter().map(Block::Chart)));
    blocks.push(Block::Table(ranking::table(&ranked, &names)));
    blocks.push(Block::Aside(ranking::KEY.to_owned()));
    blocks.extend(views::latencies(&ranked, &names).map(Block::Chart));
    blocks.extend(ranking::profiles(&ranked, &names).map(Block::Table));
    #[cfg(starloom_virtual)]
    blocks.extend(super::simulation::blocks(&ranked, &names));
    blocks
}

fn wrong_answers(rows: &[&Row], names: &RowNames) -> Option<Callout> {
    let wrong = rows.iter().find(|row| row.status == RowStatus::Wrong)?;
    Some(Callout {
        badge: "Wrong answer".to_owned(),
        tone: Tone::Bad,
        headline: format!("{} failed verification.", names.of(wrong)),
        evidence: wrong.cause.clone().unwrap_or_default(),
    })
}

/// Says how the first of the candidates stands to the rest, which follow it in order.
fn leader(kind: &str, mut candidates: Vec<(String, &Row)>) -> Option<Callout> {
    let is_inexact = |row: &Row| row.is(RowLabel::Inexact);
    let (name, best) = candidates.first()?.clone();
    candidates.retain(|(_, row)| is_inexact(row) == is_inexact(best));
    let rivals = &candidates[1..];
    let lead = |(name, row): &(String, &Row)| {
        let (ratio, spread) = speed_up(&row.samples, &best.samples)?;
        let doubt = spread.map(|share| format!(" ± {:.2}", ratio * share));
        let (ratio, doubt) = (times(ratio), doubt.unwrap_or_default());
        Some(format!("{ratio}{doubt} as fast as {name}"))
    };
    let mut leads = lead(rivals.first()?)?;
    if let Some(last) = rivals[1..].last().and_then(lead) {
        leads += &format!(", and {last}");
    }

    let tied = (rivals.iter()).filter(|(_, row)| within_noise(&best.samples, &row.samples));
    let tied = to_vec(tied.map(|(name, _)| name.as_str()));
    let runs = candidates.iter().map(|(_, row)| row.samples.len()).min()?;
    let test = format!("A rank test at 5% on {runs} runs of each");
    let (badge, tone, mut evidence) = match tied[..] {
        _ if best.is(RowLabel::Simulated) => (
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
        evidence += &format!(" It is labelled {}.", names::labels(best));
    }
    let time = seconds(best.median_seconds?);
    Some(Callout {
        badge: badge.to_owned(),
        tone,
        headline: format!("The fastest {kind} is {name}, at {time}: {leads}."),
        evidence,
    })
}

/// A line for each row, with a column for each option that any has.
fn records(rows: &[Row]) -> Table {
    let settings = rows.iter().flat_map(|row| row.configuration.settings());
    let options = distinct(settings.map(|(option, _)| option));
    let record = |row: &Row| {
        let counts = &row.counts;
        let texts = [
            ("workload", row.workload.clone()),
            ("status", row.status.to_string()),
            ("labels", names::labels(row)),
            ("cause", row.cause.clone().unwrap_or_default()),
            ("engine", row.configuration.engine.to_string()),
        ];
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
        let mut fields = to_vec(texts.map(|(name, text)| (name, Field::text(text))));
        for option in &options {
            let value = names::setting(row, option).unwrap_or_default();
            fields.push((option, Field::text(value)));
        }
        for (name, number) in numbers {
            fields.push((name, Field::optional(number, amount)));
        }
        fields
    };
    let mut table = Table::new(&crate::lab::join(
        record(&Row::default()).iter().map(|it| it.0),
        "|",
    ));
    for row in rows {
        table
            .rows
            .push(to_vec(record(row).into_iter().map(|it| it.1)));
    }
    table
}
