use super::*;
use crate::Engine;
use crate::comm::Comm;
use crate::lab::{Domain, RowStatus};
use crate::termination::Termination;

const ROUNDS: usize = 64;

fn row(config: Config, seconds: impl Fn(usize) -> f64) -> Row {
    let mut row = Row {
        requested: config,
        status: RowStatus::Verified,
        ..Row::default()
    };
    // The machine slows down threefold over the rounds.
    row.set_samples(to_vec(
        (0..ROUNDS).map(|round| seconds(round) * (1.0 + round as f64 / 32.0)),
    ));
    row
}

fn hda(comm: Comm) -> Config {
    Config::new(Engine::Hda).comm(comm)
}

fn with_comparison<T>(work: impl FnOnce(&Comparison<'_>) -> T) -> T {
    let workload = Workload::new("made up", Domain::Tiles, Vec::new());
    let (runner, workload) = (&Runner::default(), &workload);
    work(&Comparison {
        runner,
        workload,
        configs: &[],
        rounds: Rounds::Fixed,
        question: None,
    })
}

fn findings(rows: &[Row], latencies: &[f64]) -> Vec<Finding> {
    with_comparison(|comparison| {
        let factors = comparison.factors(rows);
        let error = comparison.error(&factors);
        to_vec(
            factors
                .iter()
                .map(|it| comparison.finding(it, rows, latencies, error)),
        )
    })
}

#[test]
fn each_option_gets_its_own_effect_from_the_settings_that_all_its_values_ran_under() {
    let mut rows = Vec::new();
    for (comm, by_comm) in [(Comm::MUTEX, 1.5), (Comm::SPSC, 1.0)] {
        for (scheme, by_scheme) in [
            (Termination::CREDIT, 1.0),
            (Termination::BARRIER, 1.01),
            (Termination::CONDVAR, 9.0),
        ] {
            rows.push(row(hda(comm).termination(scheme), |_| by_comm * by_scheme));
        }
    }
    // Without this row, a plain mean would put `mutex` first.
    rows[2].status = RowStatus::Limit;
    let [comm, scheme] = &findings(&rows, &[])[..] else {
        panic!()
    };
    assert_eq!(comm.tiers, [["spsc"], ["mutex"]]);
    assert!((comm.choices[1].ratio.value - 1.5).abs() < 1e-9);
    assert_eq!(scheme.tiers, [vec!["credit", "barrier"], vec!["condvar"]]);
    assert!((scheme.equal_within[0].unwrap() - 0.01).abs() < 1e-9);
}

#[test]
fn an_order_that_depends_on_the_latency_is_named_and_not_claimed() {
    let is_high = |round: usize| round.is_multiple_of(4);
    let rows = [
        row(hda(Comm::SPSC), |_| 1.0),
        row(
            hda(Comm::MUTEX),
            |round| if is_high(round) { 0.8 } else { 1.2 },
        ),
    ];
    assert_eq!(findings(&rows, &[40.0; ROUNDS])[0].tiers.len(), 2);
    let latencies = to_vec((0..ROUNDS).map(|round| if is_high(round) { 250.0 } else { 30.0 }));
    let finding = &findings(&rows, &latencies)[0];
    assert_eq!(finding.tiers.len(), 1);
    assert!(finding.caveats[0].starts_with("spsc beats mutex at low"));
}

#[test]
fn an_order_that_was_the_opposite_for_a_stretch_is_named_and_not_claimed() {
    let finding = |is_quick: fn(usize) -> bool| {
        let mut rows = [Comm::SPSC, Comm::MUTEX].map(|comm| row(hda(comm), |_| 1.0));
        let time = |round| if is_quick(round) { 0.8 } else { 1.2 };
        rows[0].set_samples(vec![1.0; 240]);
        rows[1].set_samples(to_vec((0..240).map(time)));
        findings(&rows, &[]).remove(0)
    };
    assert_eq!(finding(|round| round % 8 == 0).tiers, [["spsc"], ["mutex"]]);
    let unsteady = finding(|round| (100..130).contains(&round));
    assert_eq!(unsteady.tiers, [["spsc", "mutex"]]);
    assert!(unsteady.caveats[0].starts_with("spsc beat mutex in most"));
}

#[test]
fn only_open_rows_and_the_baseline_get_more_rounds() {
    let mut rows = [
        row(Config::new(Engine::Astar), |_| 9.0),
        row(hda(Comm::SPSC), |_| 1.0),
        row(hda(Comm::MUTEX), |round| [0.8, 1.2][round % 2]),
        row(hda(Comm::EPOCH), |_| 3.0),
    ];
    rows.iter_mut()
        .for_each(|row| row.samples.truncate(LOOKS[3]));
    let mut is_wanted = [true; 4];
    with_comparison(|comparison| comparison.keep_open(&rows, &mut is_wanted));
    assert_eq!(is_wanted, [true, true, true, false]);
}

#[test]
fn a_change_is_judged_by_the_baseline_and_not_by_the_machine() {
    let results = |machine: f64, mutex: f64| {
        let noise = |round: usize| 1.0 + (round % 7) as f64 / 100.0;
        [
            row(Config::new(Engine::Astar), |_| machine),
            row(hda(Comm::SPSC), |round| machine * noise(round)),
            row(hda(Comm::MUTEX), |round| machine * mutex * noise(round)),
        ]
    };
    let mut earlier = results(1.0, 1.0);
    earlier.iter_mut().for_each(|row| row.samples.truncate(5));
    let changes = changes(&results(2.0, 1.2), &earlier);
    assert_eq!(
        to_vec(changes.iter().map(|it| (it.row, it.changed))),
        [(1, false), (2, true)]
    );
}

#[test]
fn every_back_end_races_singly_and_those_that_fill_batches_race_in_batches() {
    let configs = Question::Comm.configs().unwrap();
    let at = |size| {
        let sized = configs.iter().filter(|it| it.batch_size == Some(size));
        to_vec(sized.filter_map(|it| it.comm))
    };
    assert_eq!(at(1), Comm::ALL);
    assert_eq!([at(32), vec![Comm::SHARED_OPEN]].concat(), Comm::ALL);
}

#[test]
fn each_question_exercises_its_seam() {
    let profiled = |question: Question, threads| {
        let runner = Runner {
            repetitions: 1,
            warm_up: false,
            profile: true,
            ..Runner::default()
        };
        let (workload, configs) = (question.workload(1).unwrap(), question.configs().unwrap());
        let rows = runner
            .run(
                &workload,
                &[configs[1].clone().threads(threads)],
                &mut |_| {},
            )
            .unwrap();
        assert_eq!(rows[0].status, RowStatus::Verified, "{:?}", rows[0].cause);
        assert_eq!(
            MeanCounts::new(&[0], &rows, &rows).idleness(question.seam()),
            None
        );
        (rows[0].counts.clone(), rows[0].profile.unwrap())
    };
    let (counts, _) = profiled(Question::Comm, 2);
    assert!(counts.messages > counts.expanded, "{counts:?}");
    let (counts, profile) = profiled(Question::Termination, 2);
    assert!(
        100 * profile.idle_spell_ns.count > counts.expanded,
        "{counts:?}"
    );
    // On one thread the sides take turns, so they meet even if the machine is busy.
    let (counts, profile) = profiled(Question::Incumbent, 1);
    assert!(10 * profile.offers > counts.expanded, "{counts:?}");
    let (counts, profile) = profiled(Question::Incumbent, 2);
    assert!(10 * profile.slices > counts.expanded, "{counts:?}");
}
