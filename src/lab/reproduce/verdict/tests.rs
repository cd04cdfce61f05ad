//! Verdicts on times that are made up, so that noise cannot move them.

use super::*;
use crate::lab::Results;
use crate::lab::reproduce::progress::{ProgressFile, Saved};
use crate::lab::reproduce::resolved::ResolvedPlan;
use crate::lab::reproduce::{Plan, PlanOptions};

const PLAN: &str = r#"
    version = 1
    input.map.source = "grid:size=8"

    [[experiment]]
    id = "pair"
    vary.threads = [1, 2]
    series = [{ name = "hda", engine = "hda", against = "@1" }]
    claim = [{ says = "Twice as fast.", metric = "speed-up", of = "hda@2", at-least = 2 }]
"#;

fn timed(samples: &[f64]) -> Row {
    Row {
        status: RowStatus::Verified,
        samples: samples.to_vec(),
        ..Row::default()
    }
}

fn cut_off(seconds: f64) -> Row {
    Row {
        status: RowStatus::Limit,
        cut_off_seconds: Some(seconds),
        ..Row::default()
    }
}

fn verdict(one_thread: Row, two_threads: Row) -> ClaimVerdict {
    let resolved =
        ResolvedPlan::new(Plan::parse("test", PLAN).unwrap(), &PlanOptions::default()).unwrap();
    let mut progress = ProgressFile::new(&Results::default());
    for (trial, row) in resolved.trials().into_iter().zip([one_thread, two_threads]) {
        let key = resolved.source(trial).key_of(trial);
        progress.add(&key, Saved::Row(row.into())).unwrap();
    }
    let mut judgements = resolved
        .views(&progress)
        .flat_map(ExperimentView::judgements);
    judgements.next().unwrap().verdict
}

#[test]
fn only_a_range_on_one_side_of_the_claim_decides_it() {
    let against = |samples| verdict(timed(&[9.9, 10.0, 10.1]), timed(samples));
    assert_eq!(against(&[4.0, 4.1, 4.2]), ClaimVerdict::Holds);
    assert_eq!(against(&[5.2, 5.3, 5.4]), ClaimVerdict::Fails);
    assert_eq!(
        against(&[4.0, 4.1, 5.5]),
        ClaimVerdict::Undecided(Obstacle::Noise)
    );
    assert_eq!(against(&[4.5]), ClaimVerdict::Undecided(Obstacle::Noise));
    assert_eq!(against(&[3.0]), ClaimVerdict::Holds);
}

#[test]
fn a_cut_off_run_counts_as_a_bound() {
    let ten = || timed(&[10.0; 3]);
    assert_eq!(verdict(ten(), cut_off(6.0)), ClaimVerdict::Fails);
    assert_eq!(
        verdict(ten(), cut_off(4.0)),
        ClaimVerdict::Undecided(Obstacle::CutOff)
    );
    assert_eq!(verdict(cut_off(30.0), ten()), ClaimVerdict::Holds);
    assert_eq!(
        verdict(cut_off(30.0), cut_off(1.0)),
        ClaimVerdict::Undecided(Obstacle::CutOff)
    );
}

#[test]
fn threads_beyond_the_cores_tell_nothing_unless_they_sleep() {
    let mut crowded = timed(&[1.0; 3]);
    crowded.label(RowLabel::Oversubscribed);
    let beyond = ClaimVerdict::Undecided(Obstacle::BeyondCores);
    assert_eq!(verdict(timed(&[10.0; 3]), crowded.clone()), beyond);
    crowded.configuration.heuristic_effort = Some(Effort::Sleep);
    assert_eq!(verdict(timed(&[10.0; 3]), crowded), ClaimVerdict::Holds);
}

#[test]
fn a_wrong_answer_has_no_time() {
    let wrong = Row {
        status: RowStatus::Wrong,
        ..timed(&[1.0; 3])
    };
    assert_eq!(
        verdict(timed(&[10.0; 3]), wrong),
        ClaimVerdict::Undecided(Obstacle::NotMeasured)
    );
}

#[test]
fn an_untold_row_keeps_the_whole_open_unless_another_decides() {
    use ClaimVerdict::{Fails, Holds};
    let noise = ClaimVerdict::Undecided(Obstacle::Noise);
    assert_eq!(ClaimVerdict::of_all(&[Holds, noise], Extent::All), noise);
    assert_eq!(ClaimVerdict::of_all(&[noise, Fails], Extent::All), Fails);
    assert_eq!(ClaimVerdict::of_all(&[Fails, noise], Extent::Some), noise);
    assert_eq!(ClaimVerdict::of_all(&[noise, Holds], Extent::Some), Holds);
    assert_eq!(ClaimVerdict::of_all(&[Fails, Fails], Extent::Some), Fails);
}
