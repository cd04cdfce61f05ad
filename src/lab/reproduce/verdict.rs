//! Whether the measurements bear a claim out.

use std::fmt;

use super::declaration::Extent;
use super::experiment::{Claim, Divisor, TableCell};
use super::metric::Metric;
use super::resolved::ExperimentView;
use crate::Effort;
use crate::lab::lists::{distinct, to_vec};
use crate::lab::report::{Callout, Estimate, Tone, figures};
use crate::lab::{Row, RowLabel, RowStatus};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum ClaimVerdict {
    Holds,
    Fails,
    Undecided(Obstacle),
}

/// Why a claim cannot be decided here.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Obstacle {
    NotMeasured,
    MissingInput,
    BeyondCores,
    CutOff,
    Noise,
}

impl fmt::Display for Obstacle {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::NotMeasured => "not measured",
            Self::MissingInput => "the real input is missing",
            Self::BeyondCores => "more threads than cores",
            Self::CutOff => "cut off too early to tell",
            Self::Noise => "within noise",
        })
    }
}

impl ClaimVerdict {
    pub(super) const WORDS: [&str; 3] = ["holds", "does not hold", "cannot be told here"];

    pub(super) fn words(self) -> &'static str {
        match self {
            Self::Holds => Self::WORDS[0],
            Self::Fails => Self::WORDS[1],
            Self::Undecided(_) => Self::WORDS[2],
        }
    }

    /// One row can decide the whole: for `all` one that fails, and for `some` one that holds.
    fn of_all(rows: &[Self], extent: Extent) -> Self {
        let (decisive, otherwise) = match extent {
            Extent::All => (Self::Fails, Self::Holds),
            Extent::Some => (Self::Holds, Self::Fails),
        };
        let find = |test: &dyn Fn(Self) -> bool| rows.iter().copied().find(|&row| test(row));
        (find(&|row| row == decisive).or_else(|| find(&|row| row != otherwise)))
            .unwrap_or(otherwise)
    }
}

/// A claim's verdict, and what it rests on.
pub(super) struct Judgement<'a> {
    pub(super) claim: &'a Claim,
    pub(super) verdict: ClaimVerdict,
    pub(super) is_on_stand_in: bool,
    /// The figure and the verdict in each row that the claim is about.
    pub(super) rows: Vec<(Option<Estimate>, ClaimVerdict)>,
}

impl<'a> ExperimentView<'a> {
    pub(super) fn judgements(self) -> impl Iterator<Item = Judgement<'a>> {
        self.experiment.claims.iter().map(move |claim| {
            let rows = to_vec(claim.rows.iter().map(|&row| self.judge(claim, row)));
            let verdicts = to_vec(rows.iter().map(|&(_, verdict)| verdict));
            let mut places = claim.rows.iter().flat_map(|&row| self.places(claim, row));
            Judgement {
                claim,
                verdict: ClaimVerdict::of_all(&verdicts, claim.extent),
                is_on_stand_in: places.any(|place| self.is_stand_in(place)),
                rows,
            }
        })
    }

    /// Every place whose measurement the claim's figure depends on.
    fn places(self, claim: &Claim, row: usize) -> Vec<TableCell> {
        let mut places = vec![claim.of.at(row)];
        if let Divisor::Measured(other) = claim.to {
            places.push(other.at(row));
        }
        if claim.metric == Metric::SpeedUp {
            let mut baselines = to_vec(places.iter().filter_map(|&it| self.baseline(it)));
            places.append(&mut baselines);
        }
        places
    }

    fn figure(self, claim: &Claim, row: usize) -> Option<Estimate> {
        let (metric, place) = (claim.metric, claim.of.at(row));
        Some(self.measured(metric, place)?.over(match claim.to {
            Divisor::None => Estimate::exact(1.0),
            Divisor::Published => Estimate::exact(self.experiment.published(metric, place)?),
            Divisor::Measured(other) => self.measured(metric, other.at(row))?,
        }))
    }

    fn judge(self, claim: &Claim, row: usize) -> (Option<Estimate>, ClaimVerdict) {
        let (figure, places) = (self.figure(claim, row), self.places(claim, row));
        let any =
            |test: fn(&Row) -> bool| places.iter().filter_map(|&place| self.row(place)).any(test);
        let unless_cut_off = |doubt| match any(|row| row.status == RowStatus::Limit) {
            true => ClaimVerdict::Undecided(Obstacle::CutOff),
            false => ClaimVerdict::Undecided(doubt),
        };
        let range = &claim.range;
        let verdict = match figure {
            None => unless_cut_off(Obstacle::NotMeasured),
            _ if matches!(claim.to, Divisor::Published) && self.is_stand_in(places[0]) => {
                ClaimVerdict::Undecided(Obstacle::MissingInput)
            }
            _ if claim.metric.is_timed() && any(lacks_cores) => {
                ClaimVerdict::Undecided(Obstacle::BeyondCores)
            }
            Some(ours) if range.contains(&ours.low) && range.contains(&ours.high) => {
                ClaimVerdict::Holds
            }
            Some(ours) if ours.high < *range.start() || ours.low > *range.end() => {
                ClaimVerdict::Fails
            }
            Some(_) => unless_cut_off(Obstacle::Noise),
        };
        (figure, verdict)
    }

    pub(super) fn finding(self, judgement: &Judgement<'_>) -> Callout {
        let claim = judgement.claim;
        let spell = |value| match claim.to {
            Divisor::None => claim.metric.spell(value),
            _ => figures::times(value),
        };
        let asked = match (*claim.range.start(), *claim.range.end()) {
            (least, most) if least == most => format!("exactly {}", spell(most)),
            (0.0, most) => format!("at most {}", spell(most)),
            (least, f64::INFINITY) => format!("at least {}", spell(least)),
            (least, most) => format!("{} to {}", spell(least), spell(most)),
        };
        let extent = match (claim.rows.len(), claim.extent) {
            (1, _) => "",
            (_, Extent::All) => " in every row",
            (_, Extent::Some) => " in some row",
        };
        let mut evidence = format!("Asked: {} is {asked}{extent}. Found:", self.subject(claim));
        for verdict in distinct(judgement.rows.iter().map(|&(_, verdict)| verdict)) {
            let rows = claim.rows.iter().zip(&judgement.rows);
            let rows = rows.filter(|(_, row)| row.1 == verdict);
            let found = rows.map(|(&row, (figure, _))| {
                let figure = figure.map_or("nothing".to_owned(), |figure| ranged(figure, spell));
                format!("{figure} for {}", self.row_title(row))
            });
            evidence += &format!(" {}", to_vec(found).join(", "));
            evidence += &match verdict {
                ClaimVerdict::Undecided(doubt) => format!(": {doubt}."),
                _ if judgement.rows.len() > 1 => format!(": {}.", verdict.words()),
                _ => ".".to_owned(),
            };
        }
        let stand_in =
            judgement.is_on_stand_in && !matches!(judgement.verdict, ClaimVerdict::Undecided(_));
        Callout {
            badge: judgement.verdict.words().to_owned() + if stand_in { " (stand-in)" } else { "" },
            tone: match judgement.verdict {
                ClaimVerdict::Holds => Tone::Good,
                ClaimVerdict::Fails => Tone::Bad,
                ClaimVerdict::Undecided(_) => Tone::Doubtful,
            },
            headline: claim.says.clone(),
            evidence,
        }
    }

    fn subject(self, claim: &Claim) -> String {
        let name = |series: usize| &self.experiment.series[series].name;
        let subject = format!("{} of “{}”", claim.metric.heading(), name(claim.of.series));
        let other = match claim.to {
            Divisor::None => return subject,
            Divisor::Published => return subject + " over the published figure",
            Divisor::Measured(other) => other,
        };
        let series =
            (other.series != claim.of.series).then(|| format!(" of “{}”", name(other.series)));
        let row = other.row.map(|row| format!(" for {}", self.row_title(row)));
        format!(
            "{subject} over that{}{}",
            series.unwrap_or_default(),
            row.unwrap_or_default()
        )
    }
}

/// A worker that sleeps in its heuristic needs no core meanwhile.
pub(super) fn lacks_cores(row: &Row) -> bool {
    row.is(RowLabel::Oversubscribed) && row.configuration.heuristic_effort != Some(Effort::Sleep)
}

/// The value, or the bound if that is all that a cut-off run leaves.
pub(super) fn bounded(figure: Estimate, spell: impl Fn(f64) -> String) -> String {
    match (
        figure.low == 0.0 && figure.value > 0.0,
        figure.high.is_infinite(),
    ) {
        (true, true) => "unknown".to_owned(),
        (true, false) => format!("< {}", spell(figure.high)),
        (false, true) => format!("> {}", spell(figure.low)),
        (false, false) => spell(figure.value),
    }
}

fn ranged(figure: Estimate, spell: impl Fn(f64) -> String) -> String {
    let [low, high] = [figure.low, figure.high].map(&spell);
    match figure.low > 0.0 && figure.high.is_finite() && low != high {
        true => format!("{} ({low} to {high})", spell(figure.value)),
        false => bounded(figure, spell),
    }
}

#[cfg(test)]
mod tests;
