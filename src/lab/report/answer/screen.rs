//! The findings on one screen of a terminal.

use super::wording::{conditions, figure, method, remarks, setting, tie, title, unranked};
use crate::lab::lists::{join, to_vec};
use crate::lab::{Choice, Finding, Results};

const SCREEN_LINES: usize = 30;
const SCREEN_COLUMNS: usize = 100;
const BAR_COLUMNS: usize = 10;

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
