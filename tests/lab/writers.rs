//! What the four forms say of made-up results, and that names stay text in them.

use starloom::Engine;
use starloom::comm::Comm;
use starloom::lab::report::{Form, answer_text, comparison};
use starloom::lab::reproduce::{Plan, PlanOptions};
use starloom::lab::{Choice, Finding, Ratio};
use starloom::lab::{
    Config, ProfileSummary, Results, Row, RowLabel, RowStatus, relate_to_baselines,
};
use starloom::termination::Termination;

const NAME: &str = "=1+1 <b id='x'>&amp; | *a* [b](c)\n# d";

/// Five runs, a hundredth of the time apart.
fn row(config: Config, seconds: f64) -> Row {
    let mut row = Row {
        workload: "map".to_owned(),
        requested: config.clone(),
        configuration: config,
        status: RowStatus::Verified,
        ..Row::default()
    };
    row.set_samples(
        [0.98, 0.99, 1.0, 1.01, 1.02]
            .map(|share| share * seconds)
            .into(),
    );
    row
}

fn hda(threads: usize, comm: Comm, termination: Termination) -> Config {
    Config::new(Engine::Hda)
        .threads(threads)
        .comm(comm)
        .termination(termination)
}

/// `spsc` takes 1 s at its best, and `astar` 4 s.
fn race(mutex_seconds: f64) -> Results {
    let mut results = Results::new(7);
    results.rows = vec![
        row(Config::new(Engine::Astar), 4.0),
        row(hda(1, Comm::SPSC, Termination::CREDIT), 5.0),
        row(hda(2, Comm::SPSC, Termination::CREDIT), 1.0),
        row(hda(2, Comm::SPSC, Termination::BARRIER), 2.5),
        row(hda(2, Comm::MUTEX, Termination::CREDIT), mutex_seconds),
        row(hda(2, Comm::MUTEX, Termination::BARRIER), 3.0),
    ];
    relate_to_baselines(&mut results.rows);
    results
}

fn assert_says(results: &Results, form: Form, texts: &[&str]) {
    let whole = comparison(results).render(form);
    for text in texts {
        assert!(whole.contains(text), "`{text}` is not in:\n{whole}");
    }
}

#[test]
fn it_says_which_back_end_won_by_how_much_and_how_surely() {
    let clear =
        "**Clear lead:** The fastest back-end is spsc, at 1.00 s: 2.00× ± 0.04 as fast as mutex.";
    assert_says(&race(2.0), Form::Markdown, &[clear]);
    let close = "**Within noise:** The fastest back-end is spsc";
    assert_says(
        &race(1.005),
        Form::Markdown,
        &[close, "does not separate it from mutex"],
    );
}

#[test]
fn neither_an_inexact_nor_a_wrong_row_wins() {
    let mut results = race(0.1);
    results.rows[4].label(RowLabel::Inexact);
    results.rows[5].status = RowStatus::Wrong;
    results.rows[5].set_samples(Vec::new());
    let texts = [
        "fastest configuration is hda threads=2 comm=spsc",
        "failed verification",
    ];
    assert_says(&results, Form::Markdown, &texts);
}

#[test]
fn the_page_has_every_chart_and_needs_no_other_file() {
    let mut results = race(1.005);
    let mut profile = ProfileSummary::default();
    let latency = &mut profile.latency_ns;
    (latency.count, latency.p50, latency.p99, latency.max) = (9, 500, 2_000, 3_000_000);
    results.rows[2].profile = Some(profile);
    let texts = [
        "<svg",
        "<td class=best",
        "<td class=tied",
        "p50 500 ns, p99 2.00 µs, max 3.00 ms",
    ];
    assert_says(&results, Form::Html, &texts);
    let page = comparison(&results).render(Form::Html);
    assert!(
        ["<script", "<link", "src=", "url(", "NaN"]
            .iter()
            .all(|text| !page.contains(text))
    );
}

#[test]
fn simulated_curves_say_so() {
    let mut results = race(2.0);
    results
        .rows
        .push(row(hda(1024, Comm::SPSC, Termination::CREDIT), 0.02));
    (results.rows.iter_mut()).for_each(|row| row.label(RowLabel::Simulated));
    relate_to_baselines(&mut results.rows);
    assert_says(
        &results,
        Form::Html,
        &[
            "Simulated speed-up",
            "simulated workers",
            "\n1024\n",
            "200×",
        ],
    );
    assert!(
        !comparison(&results)
            .render(Form::Html)
            .contains("more threads than cores")
    );
}

#[test]
fn json_and_csv_keep_the_raw_figures() {
    let results = race(2.0);
    let report = comparison(&results);
    assert_eq!(
        Results::from_json(&report.render(Form::Json)).unwrap(),
        results
    );
    let csv = report.render(Form::Csv);
    let mut reader = csv::Reader::from_reader(csv.as_bytes());
    let column = reader
        .headers()
        .unwrap()
        .iter()
        .position(|name| name == "speed_up")
        .unwrap();
    let speed_ups = Vec::from_iter(
        reader
            .records()
            .map(|record| record.unwrap()[column].to_owned()),
    );
    assert_eq!(speed_ups[..5], ["1", "0.8", "4", "1.6", "2"]);
}

#[test]
fn no_row_at_all_is_still_a_report() {
    assert_says(&Results::new(7), Form::Html, &["<dt>Seed<dd>7"]);
}

#[test]
fn names_stay_text_in_every_form() {
    let mut results = race(2.0);
    (results.rows.iter_mut()).for_each(|row| row.workload = NAME.to_owned());
    (results.rows[5].status, results.rows[5].cause) = (RowStatus::Wrong, Some(NAME.to_owned()));
    results.command = NAME.to_owned();
    let plan = r#"
        version = 1
        title = NAME
        about = NAME
        input.map = { label = NAME, source = "grid:size=9", repetitions = 1 }
        [[experiment]]
        id = "names"
        title = NAME
        vary.threads = [1, 2]
        notes.NAME = [NAME, NAME]
        series = [{ name = NAME, engine = "hda", against = "@1" }]
        claim = [{ says = NAME, metric = "cost", of = NAME, at-least = 1 }]
        pictures = [{ of = NAME, colour = "time", caption = NAME }]
    "#;
    let plan = Plan::parse(NAME, &plan.replace("NAME", &format!("{NAME:?}"))).unwrap();
    for report in [
        comparison(&results),
        crate::run(plan, &PlanOptions::default()),
    ] {
        let page = report.render(Form::Html);
        assert!(page.contains("=1+1 &#60;b id=&#39;x&#39;&#62;&#38;amp;"));
        assert!(!page.contains("<b id") && !page.contains("'x'"));

        let markdown = report.render(Form::Markdown);
        assert!(markdown.contains(r"&lt;b id='x'\>\&amp; \| \*a\* \[b\](c) \# d"));
        assert!(
            ["<b", "\n# d", "\n=", "; | *"]
                .iter()
                .all(|text| !markdown.contains(text))
        );

        let csv = report.render(Form::Csv);
        for record in csv::Reader::from_reader(csv.as_bytes()).records() {
            let record = record.unwrap();
            assert_eq!(record[0], format!("'{NAME}"));
            assert!(record.iter().all(|field| !field.starts_with('=')));
        }
    }
}

#[test]
fn the_most_tiers_that_the_built_in_questions_can_have_fit_on_one_screen() {
    let finding = |tiers: usize, batch_size| {
        let name = |tier: usize| {
            format!(
                "a-long-name-{}",
                if batch_size == Some(1) {
                    tiers - tier
                } else {
                    tier + 1
                }
            )
        };
        let choice = |tier: usize| {
            let value = 1.5_f64.powi(tier as i32);
            let ratio = Ratio {
                value,
                interval: Some((0.9 * value, 1.1 * value)),
            };
            Choice {
                name: name(tier),
                ratio,
                ..Choice::default()
            }
        };
        Finding {
            tiers: (0..tiers).map(|tier| vec![name(tier)]).collect(),
            equal_within: vec![None; tiers],
            choices: (0..tiers).map(choice).collect(),
            caveats: vec![NAME.repeat(9)],
            batch_size,
            ..Finding::default()
        }
    };
    let mut results = Results::new(7);
    results.findings = vec![
        finding(8, Some(1)),
        finding(8, Some(32)),
        finding(5, None),
        finding(2, None),
        finding(3, None),
    ];
    let text = answer_text(&results);
    assert!(text.lines().count() <= 30, "{text}");
    assert!(
        text.lines().all(|line| line.chars().count() <= 100),
        "{text}"
    );
    assert_eq!(text.matches("a-long-name-").count(), 26, "{text}");
    assert_says(
        &results,
        Form::Html,
        &["a-long-name-8 beats a-long-name-1 at 1, and loses to it at 32"],
    );
}
