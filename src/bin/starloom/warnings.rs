//! What went wrong in a measurement, and what could mislead its reader.

use starloom::lab::report::{is_tied, ranked_groups};
use starloom::lab::{Machine, Results, Row, RowLabel};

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
    ranked_groups(rows)
        .iter()
        .for_each(|ranked| of_noise(ranked));
    of_failed_rows(rows);
}

fn of_noise(ranked: &[&Row]) {
    const REMEDY: &str =
        "more `--repetitions`, a larger input or a quieter machine may tell them apart";
    let rivals = Vec::from_iter(ranked[1..].iter().filter(|row| is_tied(ranked[0], row)));
    let ties = ranked.windows(2).filter(|it| is_tied(it[0], it[1])).count();
    let winner = &ranked[0].requested;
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
