//! Plans on a platform that lacks a back-end.

use starloom::comm::Comm;
use starloom::lab::report::Form;
use starloom::lab::reproduce::{Paper, PlanEvent, PlanOptions, PlanRun, PlanStatus};

use crate::{each, experiment};

#[test]
fn a_series_that_needs_linux_is_skipped_with_a_note() {
    let portable = Comm::ALL
        .iter()
        .copied()
        .filter(|comm| comm.name() != "os-queue");
    let plan = Paper::Ippolito
        .plan()
        .unwrap()
        .with_back_ends(&Vec::from_iter(portable));
    let terms = PlanOptions {
        quick: true,
        repetitions: Some(1),
        only: vec!["sweep".to_owned()],
        ..PlanOptions::default()
    };
    let mut plan_run = PlanRun::new("test", vec![plan], &terms).unwrap();
    let mut warnings = String::new();
    let ending = plan_run.run(&mut |step| {
        if let PlanEvent::Warning(warning) = step {
            warnings += &warning;
        }
    });
    assert_eq!(ending.unwrap(), PlanStatus::Complete);

    let report = plan_run.report();
    let sweep = experiment(&report);
    let pages = [Form::Markdown, Form::Html].map(|form| report.render(form));
    for text in [
        &warnings,
        &sweep["skipped"].to_string(),
        &pages[0],
        &pages[1],
    ] {
        assert!(text.contains("“MPMQ” is skipped"), "{text}");
    }
    let series = each(&sweep["cells"], "series");
    assert!(series.contains(&&"MPSM".into()) && !series.contains(&&"MPMQ".into()));
    let doubts = each(&sweep["claims"], "doubt");
    let is_unmeasured = doubts.iter().map(|&doubt| doubt == "not measured");
    assert_eq!(Vec::from_iter(is_unmeasured), [false, false, true]);
}
