//! What went wrong in a measurement, and what could mislead its reader.

use starloom::lab::compare::busy_share;
use starloom::lab::{Finding, Machine, Results, Row, RowLabel};

use crate::{console, launcher};

pub fn of_threads(threads: Option<usize>) {
    let cores = Machine::this().cores;
    // A rank sees only the cores that it is bound to.
    if let Some(threads) = threads.filter(|&it| it > cores && !launcher::current().is_rank()) {
        console::warn(format_args!(
            "{threads} threads outnumber the {cores} cores, so their time does not show how they scale"
        ));
    }
}

/// Prints the cause of each row that is wrong or has failed.
pub fn of_failed_rows(rows: &[Row]) {
    for row in rows {
        if let Some(cause) = &row.cause {
            console::error(format_args!(
                "`{}` ({}): {cause}",
                row.requested, row.status
            ));
        }
    }
}

pub fn of_comparison(results: &Results) {
    let rows = &results.rows;
    if results.machine.debug_build {
        console::warn("this is a debug build, whose times mean little: build with `--release`");
    }
    of_threads(rows.iter().filter_map(|it| it.configuration.threads).max());
    if rows.iter().any(|row| row.is(RowLabel::Inexact)) {
        console::warn("the rows marked `inexact` do not promise the cheapest path");
    }
    if busy_share(&results.core_latency_ns).is_some() {
        console::warn(
            "other programs were using the cores, so threads often ran in turn: try a quieter machine",
        );
    }
    if results.controls.iter().any(|control| control.separated) {
        console::warn(
            "a configuration was put in order against itself, so the machine is too noisy for these tiers",
        );
    } else if !results.findings.iter().all(Finding::has_intervals) {
        console::warn(
            "too few rounds to tell an order from noise: give more `--time` or `--repetitions`",
        );
    }
    of_failed_rows(rows);
}
