//! What a plan can say, and what it is told when it says something wrong.

use std::fs;

use starloom::lab::Results;
use starloom::lab::report::Form;
use starloom::lab::reproduce::{Plan, PlanOptions, PlanRun};

use crate::{each, experiment, run};

/// Dijkstra's algorithm expands all 5 nodes of the file, which is a path.
const GRAPH: &str = "p sp 5 4\na 1 2 1\na 2 3 1\na 3 4 1\na 4 5 1\n";
const PLAN: &str = r#"
    version = 1

    [input.line]
    source = "line.gr"
    from = 1
    to = 5
    stand-in = "road:nodes=100"
    across = [[0, 0], [1, 1]]
    repetitions = 1

    [series.base]
    name = "dijkstra"
    engine = "dijkstra"

    [[experiment]]
    id = "count"
    vary.threads = [1, 2]
    show = ["expanded", "cost"]
    series = [{ use = "base", published.expanded = [5, 50] }, { name = "hda", engine = "hda" }]
    claim = [
        { says = "Five.", metric = "expanded", of = "dijkstra@1", to = "published", at-least = 1, at-most = 1 },
        { says = "Fifty.", metric = "expanded", of = "dijkstra@2", to = "published", at-least = 1 },
        { says = "Exact.", metric = "cost", of = "hda", to = "dijkstra", at-most = 1 },
    ]
"#;

fn plan() -> Plan {
    Plan::parse("test", PLAN).unwrap()
}

#[test]
fn a_real_file_is_found_below_the_data_folder_and_decides_the_claims() {
    let data = tempfile::tempdir().unwrap();
    fs::create_dir(data.path().join("roads")).unwrap();
    fs::write(data.path().join("roads/line.gr"), GRAPH).unwrap();
    let terms = PlanOptions {
        data: Some(data.path().to_owned()),
        ..PlanOptions::default()
    };
    let report = run(plan(), &terms);
    let verdicts = each(&experiment(&report)["claims"], "verdict");
    assert_eq!(verdicts, ["holds", "does not hold", "holds"]);
    assert!(!report.render(Form::Csv).contains("stand-in"));

    // The sequential engine stands in both rows, but is measured once.
    assert_eq!(each(&experiment(&report)["cells"], "index"), [0, 1, 0, 2]);
    let stored = Results::from_json(&report.render(Form::Json)).unwrap();
    assert_eq!(
        Vec::from_iter(stored.rows.iter().map(|row| row.counts.cost)),
        [Some(4.0); 3]
    );
}

#[test]
fn a_stand_in_is_labelled_in_every_row_and_proves_no_published_figure() {
    let report = run(plan(), &PlanOptions::default());
    let claims = &experiment(&report)["claims"];
    assert_eq!(each(claims, "doubt")[..2], ["the real input is missing"; 2]);
    assert_eq!(each(claims, "stand_in"), [true; 3]);
    assert!(
        report
            .render(Form::Csv)
            .lines()
            .skip(1)
            .all(|line| line.contains("stand-in"))
    );
    let markdown = report.render(Form::Markdown);
    for text in [
        "1 (stand-in)",
        "2 (stand-in)",
        "line.gr was not found",
        "holds (stand-in)",
    ] {
        assert!(markdown.contains(text), "{text} is not in {markdown}");
    }
}

#[test]
fn a_limit_shows_as_cut_off() {
    let text = PLAN.replace("nodes=100\"", "nodes=50000\"\nmax-expansions = 10");
    let report = run(Plan::parse("test", &text).unwrap(), &PlanOptions::default());
    assert_eq!(each(&report.json["rows"], "status"), ["limit"; 3]);
    assert_eq!(
        experiment(&report)["claims"][2]["doubt"],
        "cut off too early to tell"
    );
    assert!(
        report
            .render(Form::Markdown)
            .contains("cut off by expansions")
    );
}

#[test]
fn a_matrix_is_ranked_beside_its_baseline_and_finds_its_file_beside_the_plan() {
    let home = tempfile::tempdir().unwrap();
    fs::write(home.path().join("line.gr"), GRAPH).unwrap();
    let text = r#"
        version = 1
        input.line = { source = "line.gr", from = 1, to = 5, repetitions = 1 }
        [[experiment]]
        id = "race"
        matrix = { engine = "hda", threads = 2, comm = ["spsc", "mutex"], batch-size = 4 }
    "#;
    fs::write(home.path().join("mine.toml"), text).unwrap();
    let report = run(
        Plan::read(&home.path().join("mine.toml")).unwrap(),
        &PlanOptions::default(),
    );
    let rows = [
        "astar",
        "hda threads=2 comm=spsc batch-size=4",
        "hda threads=2 comm=mutex batch-size=4",
    ];
    assert_eq!(each(&experiment(&report)["cells"], "row"), rows);
    assert!(
        report
            .render(Form::Markdown)
            .contains("The fastest configuration is")
    );
}

#[test]
fn each_fault_is_named_before_anything_runs() {
    let faults = [
        (
            "version = 1",
            "version = 2\nnew = 1",
            "plans of version 1, not 2",
        ),
        ("version = 1", "", "must begin with `version = 1`"),
        ("repetitions = 1", "repetition = 1", "line 10"),
        (
            "repetitions = 1",
            "repetitions = 0",
            "at least 1 repetition",
        ),
        (
            "stand-in = \"road:nodes=100\"",
            "",
            "line.gr was not found, and there is no `stand-in`",
        ),
        ("road:nodes=100", "road:node=100", "input `line`"),
        ("[1, 1]]", "[1, 2]]", "shares from 0 to 1"),
        (
            "id = \"count\"",
            "id = \"../up\"",
            "letters, digits and hyphens",
        ),
        (
            "use = \"base\"",
            "use = \"bass\"",
            "no series `bass`: choose from base",
        ),
        ("[5, 50]", "[5]", "1 values for 2 rows"),
        ("[5, 50]", "[5, -1]", "positive numbers"),
        (
            "[5, 50]",
            "[5, nan]",
            "`dijkstra@2` has no published figure",
        ),
        ("[1, 2]", "[]", "`threads` has no values"),
        ("[1, 2]", "[1, 1]", "more than one row is named `1`"),
        (
            "[1, 2]",
            "[1, 2]\nset.dealing = \"greedy\"",
            "no series takes `dealing`",
        ),
        ("[1, 2]", "[1, 2]\nset.input = \"map\"", "no input `map`"),
        (
            "engine = \"hda\"",
            "engine = \"hda\", com = \"spsc\"",
            "unknown field `com`",
        ),
        (
            "engine = \"hda\"",
            "engine = \"hda\", comm = \"pigeon\"",
            "`pigeon`",
        ),
        (
            "engine = \"hda\"",
            "engine = \"hda\", batch-size = 0",
            "`batch-size` must be 1 to",
        ),
        (
            "engine = \"hda\"",
            "engine = \"hda\", rows = [1]",
            "`hda@2` is not run",
        ),
        (
            "engine = \"dijkstra\"",
            "engine = \"dijkstra\"\ncomm = \"spsc\"",
            "not taken by `dijkstra`",
        ),
        (
            "name = \"hda\"",
            "name = \"dijkstra\"",
            "two series are named",
        ),
        ("dijkstra@2", "dijkstra@3", "no row `3`: choose from 1, 2"),
        (
            ", at-most = 1 },\n    ]",
            " },\n    ]",
            "it needs `at-least`",
        ),
        (
            "metric = \"cost\"",
            "metric = \"speed-up\"",
            "has no `against`",
        ),
    ];
    for (right, wrong, cause) in faults {
        assert!(PLAN.contains(right), "{right}");
        let plan = Plan::parse("test", &PLAN.replace(right, wrong));
        let plan_run =
            plan.and_then(|plan| PlanRun::new("test", vec![plan], &PlanOptions::default()));
        let error = plan_run.expect_err(wrong).to_string();
        assert!(error.contains(cause), "{wrong}: {error}");
    }
}

#[test]
fn the_manuals_plans_are_valid() {
    let manual = include_str!("../../docs/lab.md");
    let plans = Vec::from_iter(manual.split("```toml").skip(1));
    assert!(!plans.is_empty());
    for text in plans {
        let plan = Plan::parse("manual", text.split_once("```").unwrap().0).unwrap();
        PlanRun::new("manual", vec![plan], &PlanOptions::default()).unwrap();
    }
}
