//! The answer of a comparison: its findings, on one screen or at the head of a report.

use super::figures::{rounded, seconds};
use super::{
    Axis, Bar, Bars, Block, Callout, Chart, Estimate, Field, Section, Stroke, Table, Tone,
};
use crate::lab::compare::{ERROR_RATE, LEAST_CHANGE, MARGIN, busy_share, usual_range};
use crate::lab::lists::{distinct, join, sort_by_key, to_vec};
use crate::lab::{Choice, Finding, Ratio, Results, RowStatus};

const SCREEN_LINES: usize = 30;
const SCREEN_COLUMNS: usize = 100;
const BAR_COLUMNS: usize = 10;
/// Bars that span more than this ratio get a logarithmic scale.
const LINEAR_SPAN: f64 = 5.0;
/// The most changes that the terminal lists.
const MOST_CHANGES: usize = 8;

/// The findings as plain text. It has at most 30 lines, unless more than six options vary.
pub fn answer_text(results: &Results) -> String {
    let mut tiers = to_vec(results.findings.iter().map(shown_tiers));
    let mut lines = screen(results, &tiers);
    let is_too_long =
        |lines: &[String]| lines.iter().filter(|it| !it.is_empty()).count() > SCREEN_LINES;
    // Where the tiers do not fit, the slowest two of the longest list share a line.
    while is_too_long(&lines)
        && let Some(longest) = tiers
            .iter_mut()
            .max_by_key(|it| it.len())
            .filter(|it| it.len() > 1)
        && let Some(last) = longest.pop()
    {
        longest.last_mut().expect("one is left").extend(last);
        lines = screen(results, &tiers);
    }
    if lines.len() > SCREEN_LINES {
        lines.retain(|line| !line.is_empty());
    }
    join(lines.iter().map(|line| clipped(line)), "\n")
}

fn screen(results: &Results, tiers: &[Vec<Vec<&Choice>>]) -> Vec<String> {
    let mut lines = Vec::new();
    for (finding, tiers) in results.findings.iter().zip(tiers) {
        lines.push(format!("{} {}", title(finding), setting(finding)));
        for tier in tiers {
            let (figures, names) = tier_line(finding, tier);
            let indent = figures.chars().count();
            lines.push(figures);
            for word in names {
                let line = lines.last_mut().expect("one was just added");
                match line.chars().count() + word.chars().count() < SCREEN_COLUMNS {
                    true => *line += &format!(" {word}"),
                    false => lines.push(format!("{:indent$} {word}", "")),
                }
            }
        }
        lines.push(format!("     {}", finding.cause));
        let remarks = remarks(finding);
        lines.extend((!remarks.is_empty()).then(|| format!("     note: {}", remarks.join("; "))));
        lines.push(String::new());
    }
    lines.extend([
        method() + " Bars show speed.",
        conditions(results) + " --all prints every row.",
    ]);
    lines.extend(unranked(results));
    lines
}

/// Names come from users' files, so control characters are replaced.
fn clipped(line: &str) -> String {
    let mut letters = to_vec(
        line.chars()
            .map(|it| if it.is_control() { ' ' } else { it }),
    );
    if letters.len() > SCREEN_COLUMNS {
        letters.truncate(SCREEN_COLUMNS - 1);
        letters.push('…');
    }
    String::from_iter(letters)
}

/// The choices of each line. Without intervals there is one tier, and each choice gets a line.
fn shown_tiers(finding: &Finding) -> Vec<Vec<&Choice>> {
    let tier = |choice: &Choice| finding.tier_of(&choice.name);
    let lines = finding
        .choices
        .chunk_by(|one, next| finding.has_intervals() && tier(one) == tier(next));
    to_vec(lines.map(to_vec))
}

/// The figures of a line, and the words that follow them.
fn tier_line(finding: &Finding, choices: &[&Choice]) -> (String, Vec<String>) {
    let tier = |choice: &Choice| finding.tier_of(&choice.name).unwrap_or(0);
    let (first, last) = (choices[0], choices[choices.len() - 1]);
    let bar = "█".repeat(
        (BAR_COLUMNS as f64 / first.ratio.value.max(1.0))
            .round()
            .max(1.0) as usize,
    );
    let ends = choices.iter().filter_map(|choice| choice.ratio.interval);
    let ends = ends
        .reduce(|(low, high), (other_low, other_high)| (low.min(other_low), high.max(other_high)));
    let is_reference = choices.len() == 1 && first.name == finding.choices[0].name;
    let interval = ends
        .filter(|_| !is_reference)
        .map(|(low, high)| format!("[{}, {}]", figure(low), figure(high)));
    let mut names = Vec::new();
    for pair in choices.windows(2) {
        let separator = if tier(pair[0]) == tier(pair[1]) {
            ","
        } else {
            " >"
        };
        names.push(format!("{}{separator}", pair[0].name));
    }
    names.push(last.name.clone());
    let within = finding.equal_within[tier(first)].filter(|_| tier(first) == tier(last));
    names.extend(within.map(|share| format!("({})", tie(share))));
    let place = if finding.has_intervals() {
        (tier(first) + 1).to_string()
    } else {
        "?".to_owned()
    };
    let (ratio, interval) = (figure(first.ratio.value), interval.unwrap_or_default());
    (
        format!("  {place:<2} {bar:<BAR_COLUMNS$} {ratio:>5}× {interval:<12}"),
        names,
    )
}

fn figure(ratio: f64) -> String {
    if ratio < 9.995 {
        format!("{ratio:.2}")
    } else {
        rounded(ratio)
    }
}

/// A wide tier is no tie: its order is only not known.
fn tie(share: f64) -> String {
    let percent = (100.0 * share).ceil();
    let words = if percent <= 10.0 {
        "equal"
    } else {
        "order open,"
    };
    format!("{words} within {percent}%")
}

fn title(finding: &Finding) -> String {
    match finding.batch_size {
        Some(size) => finding
            .question
            .replace('?', &format!(" at batch size {size}?")),
        None => finding.question.clone(),
    }
}

/// Such as `2 threads, 16 to 81 rounds, 1× = 3.10 ms`.
fn setting(finding: &Finding) -> String {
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

fn remarks(finding: &Finding) -> Vec<String> {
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

fn method() -> String {
    let (confidence, margin) = (100.0 * (1.0 - ERROR_RATE), 100.0 * MARGIN);
    format!(
        "Time over the fastest's, with joint {confidence}% intervals. Tiers differ by over {margin}%."
    )
}

/// What the control and the probe of latency found.
fn conditions(results: &Results) -> String {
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

fn unranked(results: &Results) -> Option<String> {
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

fn with_interval(ratio: Ratio) -> String {
    let interval = ratio
        .interval
        .map(|(low, high)| format!(" [{}, {}]", figure(low), figure(high)));
    format!("{}×{}", figure(ratio.value), interval.unwrap_or_default())
}

/// A sentence on what `--against` found, and a line for each change, the greatest first.
fn changes(results: &Results) -> Option<(String, Vec<String>)> {
    let all = results.changes.as_ref()?;
    let mut changed = to_vec(all.iter().filter(|change| change.changed));
    sort_by_key(&mut changed, |change| -change.ratio.value.ln().abs());
    let untold = all
        .iter()
        .filter(|change| change.ratio.interval.is_none())
        .count();
    let mut summary = match all.len() {
        0 => "The earlier results share no row and baseline with these: give the same input and options.".to_owned(),
        count => format!("{} of {count} rows changed by over {}% against the baseline.", changed.len(), 100.0 * LEAST_CHANGE),
    };
    if untold > 0 {
        summary += &format!(" {untold} have too few rounds to tell.");
    }
    let lines = changed.iter().map(|change| {
        let way = if change.ratio.value > 1.0 {
            "slower"
        } else {
            "faster"
        };
        format!(
            "{way}, {}: {}",
            with_interval(change.ratio),
            results.rows[change.row].requested
        )
    });
    Some((summary, to_vec(lines)))
}

/// What `--against` found, as plain text.
pub fn changes_text(results: &Results) -> Option<String> {
    let (mut text, lines) = changes(results)?;
    for line in lines.iter().take(MOST_CHANGES) {
        text += &format!("\n  {line}");
    }
    if lines.len() > MOST_CHANGES {
        text += "\n  --json and --out have the others.";
    }
    Some(text)
}

/// The sections that a report opens with.
pub(super) fn sections(results: &Results) -> Vec<Section> {
    let mut sections = Vec::new();
    if !results.findings.is_empty() {
        let mut blocks = to_vec(
            results
                .findings
                .iter()
                .map(|it| Block::Callout(callout(it))),
        );
        blocks.extend(unranked(results).map(Block::Text));
        let method = method();
        blocks.push(Block::Aside(format!("{method} {}", conditions(results))));
        sections.push(Section::part("The answer", blocks));
        for finding in &results.findings {
            let about = format!(
                "On {} {}. In one run of {}.",
                finding.workload,
                setting(finding),
                finding.cause
            );
            sections.push(Section::topic(
                title(finding),
                vec![Block::Chart(bars(finding)), Block::Aside(about)],
            ));
        }
        sections.extend(by_batch_size(&results.findings));
    }
    if let Some((summary, lines)) = changes(results) {
        let blocks = to_vec([summary].into_iter().chain(lines).map(Block::Text));
        sections.push(Section::part("Against earlier results", blocks));
    }
    sections
}

fn callout(finding: &Finding) -> Callout {
    let tier = |(tier, within): (&Vec<String>, &Option<f64>)| {
        let choice = |name: &String| {
            let own = finding.choices.iter().find(|choice| choice.name == *name);
            format!(
                "{name} {}×",
                figure(own.map_or(1.0, |choice| choice.ratio.value))
            )
        };
        join(tier.iter().map(choice), ", ")
            + &within
                .map(|share| format!(" ({})", tie(share)))
                .unwrap_or_default()
    };
    let tiers = join(
        finding.tiers.iter().zip(&finding.equal_within).map(tier),
        "; then ",
    );
    let remarks = remarks(finding);
    let (badge, tone) = match finding.tiers.len() {
        _ if !finding.has_intervals() => ("Too few rounds".to_owned(), Tone::Doubtful),
        1 => ("One tier".to_owned(), Tone::Plain),
        count => (
            format!("{count} tiers"),
            if remarks.is_empty() {
                Tone::Good
            } else {
                Tone::Doubtful
            },
        ),
    };
    Callout {
        badge,
        tone,
        headline: match finding.tiers.len() {
            1 => format!("{} None was shown to be faster.", title(finding)),
            _ => format!(
                "{} Fastest: {}.",
                title(finding),
                finding.tiers[0].join(", ")
            ),
        },
        evidence: format!(
            "{tiers}.{}",
            join(remarks.iter().map(|it| format!(" Note: {it}.")), "")
        ),
    }
}

fn bars(finding: &Finding) -> Chart {
    let bar = |choice: &Choice| {
        let (tier, value) = (
            finding.tier_of(&choice.name).unwrap_or(0),
            choice.ratio.value,
        );
        let (low, high) = choice.ratio.interval.unwrap_or((value, value));
        let is_reference = choice.name == finding.choices[0].name;
        Bar {
            group: match finding.equal_within[tier] {
                Some(share) => format!("Tier {}: {}", tier + 1, tie(share)),
                None => format!("Tier {}", tier + 1),
            },
            name: choice.name.clone(),
            length: Estimate { value, low, high },
            text: if is_reference {
                seconds(choice.seconds)
            } else {
                with_interval(choice.ratio)
            },
            colour: if tier == 0 { 2 } else { 4 },
            stroke: Stroke::Solid,
            tone: if tier == 0 { Tone::Good } else { Tone::Plain },
        }
    };
    let (axis, scale) = match finding
        .choices
        .iter()
        .any(|it| it.ratio.value > LINEAR_SPAN)
    {
        true => (Axis::Logarithmic, ", on a logarithmic scale"),
        false => (Axis::Linear, ""),
    };
    Chart::Bars(Bars {
        title: format!("Time over the fastest's{scale}; shorter is better"),
        axis,
        bars: to_vec(finding.choices.iter().map(bar)),
    })
}

/// The back-ends' tiers at each batch size, and the pairs whose order changes with it.
fn by_batch_size(findings: &[Finding]) -> Option<Section> {
    let sized = to_vec(findings.iter().filter_map(|it| Some((it.batch_size?, it))));
    (sized.len() > 1).then_some(())?;
    let names = distinct(
        sized
            .iter()
            .flat_map(|(_, it)| &it.choices)
            .map(|it| it.name.as_str()),
    );
    let sizes = join(
        sized.iter().map(|(size, _)| format!("|batch size {size}")),
        "",
    );
    let (mut table, mut swaps) = (Table::new(&format!("back-end{sizes}")), Vec::new());
    for &name in &names {
        let fields = table.rows.push_mut(vec![Field::text(name)]);
        for (_, finding) in &sized {
            let choice = finding.choices.iter().find(|choice| choice.name == name);
            let field = Field::optional(choice.map(|it| it.ratio.value), |it| figure(it) + "×");
            fields.push(match finding.tier_of(name) {
                Some(0) => field.aside("tier 1").tone(Tone::Good),
                Some(tier) => field.aside(format!("tier {}", tier + 1)),
                None => field,
            });
        }
        for &other in &names {
            let leads = |one, other| {
                sized.iter().position(|(_, it)| {
                    it.tier_of(one)
                        .zip(it.tier_of(other))
                        .is_some_and(|(a, b)| a < b)
                })
            };
            if let Some((first, then)) = leads(name, other)
                .zip(leads(other, name))
                .filter(|(first, then)| first < then)
            {
                let (first, then) = (sized[first].0, sized[then].0);
                swaps.push(format!(
                    "{name} beats {other} at {first}, and loses to it at {then}."
                ));
            }
        }
    }
    if swaps.is_empty() {
        swaps.push("No two back-ends are in opposite tiers at two batch sizes.".to_owned());
    }
    let blocks = vec![Block::Table(table), Block::Text(swaps.join(" "))];
    Some(Section::topic(
        "Where the order changes with the batch size",
        blocks,
    ))
}
