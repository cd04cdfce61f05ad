//! An interrupted run loses nothing, and goes on.

use std::fs;
use std::path::Path;

use starloom::lab::Results;
use starloom::lab::report::Folder;
use starloom::lab::reproduce::{Plan, PlanEvent, PlanOptions, PlanRun, PlanStatus};

const PLAN: &str = r#"
    version = 1
    input.first = { source = "grid:size=20", repetitions = 3, warm-up = false }
    input.second = { source = "grid:size=30", repetitions = 3, warm-up = false }

    [[experiment]]
    id = "two"
    vary.input = ["first", "second"]
    series = [{ name = "astar", engine = "astar" }]
    pictures = [{ of = "astar@first", colour = "time", caption = "First" }]
"#;

fn open(text: &str, terms: &PlanOptions, out: &Path) -> PlanRun {
    let mut plan_run =
        PlanRun::new("run", vec![Plan::parse("test", text).unwrap()], terms).unwrap();
    plan_run.save_in(Folder::create(out).unwrap()).unwrap();
    plan_run
}

/// Cancels as the second run on the second input starts.
fn interrupt(out: &Path) {
    let (terms, mut runs) = (PlanOptions::default(), 0);
    let ending = open(PLAN, &terms, out).run(&mut |step| {
        runs += usize::from(
            matches!(step, PlanEvent::Starting { what, .. } if what.ends_with("second: astar")),
        );
        if runs == 2 {
            terms.cancel.cancel();
        }
    });
    assert_eq!(ending.unwrap(), PlanStatus::Interrupted);
}

fn saved_samples(out: &Path) -> Vec<Vec<f64>> {
    let results = Results::from_json(&fs::read_to_string(out.join("run.json")).unwrap()).unwrap();
    results.rows.into_iter().map(|row| row.samples).collect()
}

#[test]
fn it_keeps_every_sample_and_measures_only_the_rest() {
    let out = tempfile::tempdir().unwrap();
    let (out, journal) = (out.path(), out.path().join("run.progress"));
    interrupt(out);
    let before = saved_samples(out);
    assert!(
        before[0].len() == 3 && (1..3).contains(&before[1].len()),
        "{before:?}"
    );
    assert!(
        fs::read_to_string(out.join("run.md"))
            .unwrap()
            .contains("Unfinished")
    );
    let torn = fs::read_to_string(&journal).unwrap() + "\n[12,{\"row\":{\"workl";
    fs::write(&journal, torn).unwrap();

    let mut steps = Vec::new();
    let ending =
        open(PLAN, &PlanOptions::default(), out).run(&mut |step| steps.push(format!("{step:?}")));
    assert_eq!(ending.unwrap(), PlanStatus::Complete);
    assert!(
        steps.iter().all(|step| step.contains("second")),
        "{steps:?}"
    );
    let after = saved_samples(out);
    assert_eq!(after[0], before[0]);
    assert!(after[1].len() == 3 && after[1].starts_with(&before[1]));
    assert!(
        fs::read_to_string(out.join("run.md"))
            .unwrap()
            .contains("(run-two-1.png)")
    );
    assert!(out.join("run-two-1.png").exists() && !journal.exists());
}

#[test]
fn nothing_is_taken_over_that_was_measured_otherwise() {
    let out = tempfile::tempdir().unwrap();
    interrupt(out.path());
    let done = |text: &str, terms| open(text, &terms, out.path()).progress().0;
    assert_eq!(done(PLAN, PlanOptions::default()), 1);
    assert_eq!(
        done(
            PLAN,
            PlanOptions {
                seed: 2,
                ..PlanOptions::default()
            }
        ),
        0
    );
    assert_eq!(
        done(&PLAN.replace("size=20", "size=21"), PlanOptions::default()),
        0
    );
    assert_eq!(
        done(
            &PLAN.replace("engine = \"astar\"", "engine = \"nba\""),
            PlanOptions::default()
        ),
        0
    );
}

#[test]
fn two_runs_cannot_share_their_files() {
    let out = tempfile::tempdir().unwrap();
    let _first = open(PLAN, &PlanOptions::default(), out.path());
    let plan = Plan::parse("test", PLAN).unwrap();
    let mut second = PlanRun::new("run", vec![plan], &PlanOptions::default()).unwrap();
    let error = second
        .save_in(Folder::create(out.path()).unwrap())
        .unwrap_err();
    assert!(error.to_string().contains("another run is using it"));
}
