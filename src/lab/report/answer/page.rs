//! The findings as the sections that a report opens with.

use super::changes::changes;
use super::wording::{
    conditions, figure, method, remarks, setting, tie, title, unranked, with_interval,
};
use crate::lab::lists::{distinct, join, to_vec};
use crate::lab::report::figures::seconds;
use crate::lab::report::{
    Axis, Bar, Bars, Block, Callout, Chart, Estimate, Field, Section, Stroke, Table, Tone,
};
use crate::lab::{Choice, Finding, Results};

/// Bars that span more than this ratio get a logarithmic scale.
const LINEAR_SPAN: f64 = 5.0;

pub(in crate::lab::report) fn sections(results: &Results) -> Vec<Section> {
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
