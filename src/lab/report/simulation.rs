//! What virtual cores report: where the time went, and which cache lines were fought over.

use super::figures::{count, percent, seconds};
use super::names::RowNames;
use super::{Block, Field, Table};
use crate::lab::Row;
use crate::lab::lists::{distinct, join, to_vec};
use crate::sync::virtual_cores::{ContendedLines, Report, WorkerTime};

const LINES_SHOWN: usize = 8;
const PARTS: &str = "working|transfers|lock waits|held|waking|off core|idle";

/// The report of one command, as plain text.
pub fn simulation_text(report: &Report) -> String {
    let Report { machine, cores, .. } = report;
    let mut parts = vec![format!(
        "Simulated on `{}` with {cores} cores: {}, {} transfers of cache lines, {} sleeps",
        machine.escape_debug(),
        seconds(report.seconds),
        count(report.transfers),
        count(report.sleeps),
    )];
    let mut workers = Table::new(&format!("worker|{PARTS}"));
    for (number, worker) in (0..).zip(&report.workers) {
        let shares = shares(std::slice::from_ref(worker));
        (workers.rows).push([vec![Field::count(number)], shares].concat());
    }
    let mut lines = Table::new("line needed at|last written at|transfers|false sharing|waited");
    lines.rows = to_vec(report.lines.iter().take(LINES_SHOWN).map(line_fields));
    let tables = [workers, lines].into_iter();
    parts.extend(
        tables
            .filter(|it| !it.rows.is_empty())
            .map(|it| it.to_string()),
    );
    parts.extend(borrowed(&[report]));
    parts.join("\n\n")
}

/// A line for each row that ran on virtual cores: its workers' time, and its worst cache lines.
pub(super) fn blocks(rows: &[&Row], names: &RowNames) -> Vec<Block> {
    let mut table = Table::new(&format!(
        "configuration|threads|{PARTS}|lines moved|longest waits at"
    ));
    let mut reports = Vec::new();
    for (row, report) in rows
        .iter()
        .filter_map(|row| Some((row, row.counts.simulation.as_ref()?)))
    {
        let threads = Field::count(row.configuration.threads.unwrap_or(1) as u64);
        let worst = report.lines.first().map(|it| it.needed_at.as_str());
        let lines = vec![
            Field::count(report.transfers),
            Field::text(worst.unwrap_or("")),
        ];
        let head = vec![Field::text(names.of(row)), threads];
        table
            .rows
            .push([head, shares(&report.workers), lines].concat());
        reports.push(report);
    }
    let Some(Report { machine, cores, .. }) = reports.first() else {
        return Vec::new();
    };
    let title = format!(
        "Every time is simulated, on `{}` with {cores} cores. The workers' time went to:",
        machine.escape_debug()
    );
    let mut blocks = vec![Block::Text(title), Block::Table(table)];
    blocks.extend(borrowed(&reports).map(Block::Aside));
    blocks
}

/// The same for the terminal.
pub fn simulated_rows_text(rows: &[Row]) -> Option<String> {
    let text = |block| match block {
        Block::Text(text) | Block::Aside(text) => Some(text),
        Block::Table(table) => Some(table.to_string()),
        _ => None,
    };
    let mut parts = Vec::new();
    for mut group in super::names::groups(&to_vec(rows), &|row| row.workload.clone()) {
        super::ranking::rank(&mut group);
        let blocks = blocks(&group, &RowNames::new(&group));
        parts.extend(blocks.into_iter().filter_map(text));
    }
    (!parts.is_empty()).then(|| parts.join("\n\n"))
}

/// The share of each of `PARTS` in these workers' time.
fn shares(workers: &[WorkerTime]) -> Vec<Field> {
    let mut sums = [0.0; 7];
    for it in workers {
        let parts = [
            it.working,
            it.transfers,
            it.lock_waits,
            it.held,
            it.waking,
            it.off_core,
            it.idle,
        ];
        (sums.iter_mut().zip(parts)).for_each(|(sum, part)| *sum += part);
    }
    let total: f64 = sums.iter().sum();
    to_vec(sums.map(|sum| Field::optional((sum > 0.0).then(|| sum / total), percent)))
}

fn line_fields(lines: &ContendedLines) -> Vec<Field> {
    vec![
        Field::text(&lines.needed_at),
        Field::text(&lines.written_at),
        Field::count(lines.transfers),
        Field::number(lines.false_sharing as f64 / lines.transfers as f64, percent),
        Field::number(lines.seconds, seconds),
    ]
}

fn borrowed(reports: &[&Report]) -> Option<String> {
    let calls = reports.iter().flat_map(|report| &report.borrowed);
    let names = distinct(calls.map(|calls| calls.rate.name()));
    (!names.is_empty()).then(|| {
        let names = join(names, ", ");
        format!("Charged by the call, because the simulation cannot see inside: {names}.")
    })
}
