//! The ranked table of a race, and the warnings that go with it.

use std::mem::discriminant;

use starloom::lab::statistics::{speed_up, within_noise};
use starloom::lab::units::{Bytes, count, time};
use starloom::lab::{Label, Percentiles, Results, Row, RowStatus};

use crate::console;
use crate::exit::Exit;
use crate::summary::{nanoseconds, stopped_by};
use crate::table::{Table, cell};

pub fn exit(row: &Row) -> Exit {
    match row.status {
        RowStatus::Verified => Exit::Answer,
        RowStatus::Wrong => Exit::Wrong,
        RowStatus::Failed => Exit::BadInput,
        _ => Exit::Limit,
    }
}

/// The rows that do the same job on the same workload, each group with its fastest first.
fn races(rows: &[Row]) -> Vec<Vec<&Row>> {
    let job = |row: &Row| (row.workload.clone(), discriminant(&row.requested.engine));
    let mut races: Vec<Vec<&Row>> = Vec::new();
    for row in rows {
        match races.iter_mut().find(|race| job(race[0]) == job(row)) {
            Some(race) => race.push(row),
            None => races.push(vec![row]),
        }
    }
    for race in &mut races {
        race.sort_by_key(|row| row.median_seconds.map_or(u64::MAX, f64::to_bits));
    }
    races
}

fn is_tied(one: &Row, other: &Row) -> bool {
    one.median_seconds.and(other.median_seconds).is_some()
        && within_noise(&one.samples, &other.samples)
}

pub fn text(results: &Results) -> String {
    let mut parts = Vec::new();
    for race in races(&results.rows) {
        let (first, cores) = (race[0], results.machine.cores);
        parts.push(format!(
            "{}\nqueries: {}, timed runs: {}, cores: {cores}",
            first.workload.escape_debug(),
            count(first.queries as u64),
            first.samples.len(),
        ));
        parts.push(ranked(&race, &results.rows).to_string());
        if race.iter().any(|row| row.profile.is_some()) {
            parts.push(profiles(&race).to_string());
        }
    }
    parts.push(
        "~ marks a time within the noise of the one above. Speed-up and overhead (extra \
         expansions) are against the\nbaseline. Balance is the busiest worker over the mean."
            .to_owned(),
    );
    parts.join("\n\n")
}

fn ranked(race: &[&Row], all: &[Row]) -> Table {
    let mut table = Table::new(&[
        ">#",
        "",
        "configuration",
        ">threads",
        ">median",
        ">spread",
        ">speed-up",
        ">expanded",
        ">overhead",
        ">messages",
        ">balance",
        ">memory",
        "",
    ]);
    for (index, row) in race.iter().enumerate() {
        let (counts, baseline) = (&row.counts, row.baseline(all));
        let is_baseline = baseline.is_some_and(|baseline| std::ptr::eq(baseline, *row));
        let ratio = baseline.and_then(|baseline| speed_up(&baseline.samples, &row.samples));
        let ratio = ratio.map(|ratio| match ratio {
            _ if is_baseline => "baseline".to_owned(),
            (ratio, Some(spread)) => format!("{ratio:.2}× ± {:.2}", ratio * spread),
            (ratio, None) => format!("{ratio:.2}×"),
        });
        let overhead = row.search_overhead.filter(|_| !is_baseline);
        let balance = counts.load_balance.filter(|_| counts.workers.len() > 1);
        table.row([
            cell(row.median_seconds.map(|_| index + 1)),
            cell((index > 0 && is_tied(race[index - 1], row)).then_some("~")),
            row.requested.to_string(),
            cell(row.configuration.threads),
            cell(row.median_seconds.map(time)),
            cell(row.spread.map(|spread| format!("{:.1}%", 100.0 * spread))),
            cell(ratio),
            cell((counts.expanded > 0).then(|| count(counts.expanded))),
            cell(overhead.map(|share| format!("{:+.1}%", 100.0 * share))),
            cell((counts.messages > 0).then(|| count(counts.messages))),
            cell(balance.map(|balance| format!("{balance:.2}"))),
            cell(row.peak_memory_bytes.map(Bytes)),
            remarks(row),
        ]);
    }
    table
}

fn remarks(row: &Row) -> String {
    let status = match (row.status, row.limit.zip(row.cut_off_seconds)) {
        (RowStatus::Verified, _) => None,
        (_, Some((limit, seconds))) => {
            Some(format!("{} after {}", stopped_by(limit), time(seconds)))
        }
        (status, None) => Some(status.name().to_uppercase()),
    };
    let excess = row
        .counts
        .cost
        .zip(row.least_cost)
        .filter(|&(_, least)| least > 0.0);
    let excess = excess.map(|(cost, least)| format!("cost {:+.2}%", 100.0 * (cost / least - 1.0)));
    let labels = row.labels.iter().map(Label::to_string);
    Vec::from_iter(status.into_iter().chain(labels).chain(excess)).join(", ")
}

fn profiles(race: &[&Row]) -> Table {
    let mut table = Table::new(&[
        "p50 / p99 / max",
        "message latency",
        "inbox depth",
        "idle spells",
        "delay to the stop",
        ">lock waits",
        ">CAS retries",
    ]);
    let points = |values: Percentiles, show: fn(u64) -> String| {
        cell((values.count > 0).then(|| [values.p50, values.p99, values.max].map(show).join(" / ")))
    };
    for (row, profile) in race.iter().filter_map(|row| Some((row, row.profile?))) {
        table.row([
            row.requested.to_string(),
            points(profile.latency_ns, nanoseconds),
            points(profile.inbox_depth, count),
            points(profile.idle_spell_ns, nanoseconds),
            points(profile.stop_delay_ns, nanoseconds),
            count(profile.lock_waits),
            count(profile.cas_retries),
        ]);
    }
    table
}

/// Says what is wrong with the rows, and what could mislead.
pub fn warn(results: &Results) {
    let rows = &results.rows;
    if results.machine.debug_build {
        console::warn("this is a debug build, whose times mean little: build with `--release`");
    }
    console::warn_of_threads(
        rows.iter()
            .filter_map(|row| row.configuration.threads)
            .max(),
    );
    if rows.iter().any(|row| row.labels.contains(&Label::Inexact)) {
        console::warn("the rows marked `inexact` do not promise the cheapest path");
    }
    races(rows).iter().for_each(|race| warn_of_noise(race));
    for row in rows {
        if let Some(cause) = &row.cause {
            console::error(format_args!(
                "`{}` ({}): {cause}",
                row.requested, row.status
            ));
        }
    }
}

fn warn_of_noise(race: &[&Row]) {
    const REMEDY: &str =
        "more `--repetitions`, a larger input or a quieter machine may tell them apart";
    let rivals = Vec::from_iter(race[1..].iter().filter(|row| is_tied(race[0], row)));
    let ties = race
        .windows(2)
        .filter(|pair| is_tied(pair[0], pair[1]))
        .count();
    let winner = &race[0].requested;
    match (&rivals[..], ties) {
        ([], 0) => {}
        ([], _) => console::warn(format_args!(
            "the winner is clear, but some later places are within the noise; {REMEDY}"
        )),
        ([rival], _) => console::warn(format_args!(
            "`{winner}` and `{}` are within the noise of each other; {REMEDY}",
            rival.requested
        )),
        _ => console::warn(format_args!(
            "`{winner}` and {} others are within the noise of each other; {REMEDY}",
            rivals.len()
        )),
    }
}
