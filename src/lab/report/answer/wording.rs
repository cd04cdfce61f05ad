//! The phrases and figures that the terminal and the page share.

use crate::lab::compare::{ERROR_RATE, MARGIN, busy_share, usual_range};
use crate::lab::lists::{join, to_vec};
use crate::lab::report::figures::{rounded, seconds};
use crate::lab::{Finding, Ratio, Results, RowStatus};

pub(super) fn figure(ratio: f64) -> String {
    if ratio < 9.995 {
        format!("{ratio:.2}")
    } else {
        rounded(ratio)
    }
}

pub(super) fn with_interval(ratio: Ratio) -> String {
    let interval = ratio
        .interval
        .map(|(low, high)| format!(" [{}, {}]", figure(low), figure(high)));
    format!("{}×{}", figure(ratio.value), interval.unwrap_or_default())
}

/// A wide tier is no tie: its order is only not known.
pub(super) fn tie(share: f64) -> String {
    let percent = (100.0 * share).ceil();
    let words = if percent <= 10.0 {
        "equal"
    } else {
        "order open,"
    };
    format!("{words} within {percent}%")
}

pub(super) fn title(finding: &Finding) -> String {
    match finding.batch_size {
        Some(size) => finding
            .question
            .replace('?', &format!(" at batch size {size}?")),
        None => finding.question.clone(),
    }
}

/// Such as `2 threads, 16 to 81 rounds, 1× = 3.10 ms`.
pub(super) fn setting(finding: &Finding) -> String {
    let range = |counts: Vec<usize>| match (counts.iter().min(), counts.iter().max()) {
        (Some(least), Some(most)) if least < most => format!("{least} to {most}"),
        (least, _) => least.unwrap_or(&1).to_string(),
    };
    let (threads, first) = (range(finding.threads.clone()), &finding.choices[0]);
    let rounds = range(to_vec(finding.choices.iter().map(|choice| choice.rounds)));
    let most = finding
        .choices
        .iter()
        .map(|choice| choice.rows.len())
        .max()
        .unwrap_or(1);
    let mean = if most > 1 {
        format!(", means of up to {most} rows")
    } else {
        String::new()
    };
    format!(
        "(threads: {threads}, rounds: {rounds}, 1× = {}{mean})",
        seconds(first.seconds)
    )
}

pub(super) fn remarks(finding: &Finding) -> Vec<String> {
    let mut remarks = finding.caveats.clone();
    if !finding.has_intervals() {
        remarks.insert(
            0,
            format!(
                "it takes {} rounds to tell an order from noise",
                finding.least_rounds
            ),
        );
    }
    remarks
}

pub(super) fn method() -> String {
    let (confidence, margin) = (100.0 * (1.0 - ERROR_RATE), 100.0 * MARGIN);
    format!(
        "Time over the fastest's, with joint {confidence}% intervals. Tiers differ by over {margin}%."
    )
}

/// What the control and the probe of latency found.
pub(super) fn conditions(results: &Results) -> String {
    let ends = results.controls.iter().filter_map(|it| it.ratio.interval);
    let within = ends
        .map(|(low, high)| high.max(1.0 / low) - 1.0)
        .reduce(f64::max);
    let control = match (results.controls.iter().find(|it| it.separated), within) {
        (Some(control), _) => format!(
            "SEPARATED at {}×, so distrust the tiers",
            figure(control.ratio.value)
        ),
        (None, Some(share)) => format!("tied within {}%", (100.0 * share).ceil()),
        (None, None) => "too few rounds".to_owned(),
    };
    let mut text = format!("Control: {control}. Cores: {}", results.machine.cores);
    if let Some((low, high)) = usual_range(&results.core_latency_ns) {
        text += &format!(", {low} to {high} ns apart");
    }
    if let Some(share) = busy_share(&results.core_latency_ns) {
        text += &format!(", BUSY in {:.0}% of rounds", 100.0 * share);
    }
    text + "."
}

pub(super) fn unranked(results: &Results) -> Option<String> {
    let rows = to_vec(
        results
            .rows
            .iter()
            .filter(|row| row.status != RowStatus::Verified),
    );
    let names = join(
        rows.iter()
            .map(|row| format!("{} ({})", row.requested, row.status)),
        ", ",
    );
    (!rows.is_empty()).then(|| format!("{} not ranked: {names}", rows.len()))
}
