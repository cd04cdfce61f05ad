//! For shuttle: random searches of a user's spaces, whose states are not numbered.

use std::collections::HashSet;
use std::sync::atomic::{AtomicBool, Ordering};

use shuttle::sync::Mutex;
use starloom::internals::Point;
use starloom::space::from_fns;
use starloom::{Engine, Options, SearchError, Searcher, Status};

use super::random::{GOAL, NODES, any_engine, arcs, drawn, let_others_run, pick, searcher};
use super::{GraphQuery, reference};
use crate::harness::{Model, sometimes};

pub fn models() -> Vec<Model> {
    vec![
        Model::new("space::floats::any-engine", || floats(any_engine())),
        Model::new("space::floats::bidirectional", || {
            floats(Options::new(Engine::Bidirectional))
        }),
        Model::new("space::auto", speculation).reaching(&[
            Point::Group,
            Point::SkippedInGroup,
            Point::BelowBuckets,
            Point::GroupRound,
            Point::LookaheadRound,
        ]),
        Model::new("space::unusable-arc", unusable_arc),
        Model::new("space::answers-once", answers_once),
        Model::new("space::one-side-runs-dry", one_side_runs_dry),
    ]
}

fn reversed(arcs: &[(u32, u32, u64)]) -> Vec<(u32, u32, u64)> {
    Vec::from_iter(arcs.iter().map(|&(tail, head, cost)| (head, tail, cost)))
}

/// Each cost is an integer multiple of one power of two, so all sums are exact.
fn floats(options: Options) {
    let unit = 2_f64.powi(pick(&[-900, -40, 0, 900]));
    let space = |arcs, start, goal| {
        let query = GraphQuery { arcs, goal };
        let successors = move |&node: &u32| {
            let arcs = query.arcs_from(node).into_iter();
            arcs.map(move |(head, cost)| (head, cost as f64 * unit))
        };
        // Half of the true distance is consistent, and so is one high value for all dead ends.
        let distance = |node| reference::least_cost(node, goal, |it| query.arcs_from(it));
        let distances = Vec::from_iter((0..NODES).map(|node| distance(node).unwrap_or(1000)));
        let estimate = move |&node: &u32| {
            // Another worker may label the same state meanwhile.
            let_others_run();
            distances[node as usize] as f64 / 2.0 * unit
        };
        from_fns([start], successors, estimate, move |&node| node == goal).consistent()
    };
    let arcs = &arcs();
    let turned = &reversed(arcs);
    let outcome = searcher(options).solve_both_ways(&space(arcs, 0, GOAL), &space(turned, GOAL, 0));
    let outcome = outcome.unwrap();
    GraphQuery { arcs, goal: GOAL }.judge(&outcome, |&node| node, |cost| (cost / unit) as u64);
    sometimes("a path was found", outcome.status == Status::Solved);
    sometimes("there was none", outcome.status == Status::Unreachable);
}

/// Threads ask for successors ahead of their turn, under a heuristic that is not consistent. The
/// search must go exactly as it does on one thread.
fn speculation() {
    let mut arcs = arcs();
    // Ties make groups, and wide steps let f fall below the buckets. The new arcs make sure of a
    // thread, which shuttle insists on.
    arcs.iter_mut().for_each(|arc| arc.2 = arc.2 % 3 * 40);
    arcs.extend((NODES..NODES + 3).map(|head| (0, head, 0)));
    arcs.retain(|arc| arc.1 != GOAL || arc.2 > 0);
    let query = GraphQuery {
        arcs: &arcs,
        goal: GOAL,
    };
    let distance = |node| reference::least_cost(node, GOAL, |it| query.arcs_from(it));
    let estimates =
        Vec::from_iter((0..NODES + 3).map(|node| distance(node).unwrap_or(0) * pick(&[0, 0, 1])));
    let successors = |&node: &u32| {
        let_others_run();
        query.arcs_from(node)
    };
    let space = from_fns(
        [0],
        successors,
        |&it| estimates[it as usize],
        |&it| it == GOAL,
    );
    let [alone, together] = [1, pick(&[2, 3])].map(|threads| {
        let mut searcher = Searcher::new(Options::default().threads(threads)).unwrap();
        searcher.solve(&space).unwrap()
    });
    query.judge(&together, |&node| node, |cost| cost);
    assert_eq!(
        (alone.expanded(), &alone.path),
        (together.expanded(), &together.path)
    );
    let has_helped = together.workers.iter().skip(1).any(|it| it.expanded > 0);
    sometimes("another thread's successors were merged", has_helped);
}

/// Beside the graph's arcs there is one more, which is negative or too dear to represent. A worker
/// that meets the first must fail the search. The second matters only if no other path exists.
fn unusable_arc() {
    let (arcs, tail, extra) = (&arcs(), pick(&[0, 5, 9]), pick(&[-1, i64::MAX]));
    let query = GraphQuery { arcs, goal: GOAL };
    let was_met = AtomicBool::new(false);
    let successors = |&node: &u32| {
        was_met.fetch_or(node == tail, Ordering::Relaxed);
        let arcs = query.arcs_from(node).into_iter();
        let arcs = arcs.map(|(head, cost)| (head, cost as i64));
        arcs.chain((node == tail).then_some((NODES, extra)))
    };
    let space = from_fns([0], successors, |_| 0, |&node| node == GOAL);
    let engine = pick(&[Engine::Hda, Engine::Kpbfs, Engine::Seeded]);
    let ended = searcher(Options::new(engine)).solve(&space);
    let (was_met, is_negative) = (was_met.into_inner(), extra < 0);
    sometimes("a dear arc did not matter", was_met && ended.is_ok());
    sometimes("a dear arc mattered", !is_negative && ended.is_err());
    match ended {
        Ok(outcome) => {
            assert!(!(was_met && is_negative), "a negative arc was passed over");
            query.judge(&outcome, |&node| node, |cost| cost);
        }
        Err(SearchError::BadCost { .. }) => {
            let least = reference::least_cost(0, GOAL, |node| query.arcs_from(node));
            assert!(
                was_met && (is_negative || least.is_none()),
                "a needless error"
            );
        }
        Err(other) => panic!("{other}"),
    }
}

/// The space keeps a visited set of its own, and has no successors for a state that it has seen.
fn answers_once() {
    let (arcs, seen) = (&arcs(), Mutex::new(HashSet::new()));
    let query = GraphQuery { arcs, goal: GOAL };
    let successors = |&node: &u32| match seen.lock().unwrap().insert(node) {
        true => query.arcs_from(node),
        false => Vec::new(),
    };
    let space = from_fns([0], successors, |_| 0, |&node| node == GOAL);
    let engine = pick(&[Engine::Hda, Engine::Dpa, Engine::MultiQueue]);
    let outcome = searcher(Options::new(engine)).solve(&space).unwrap();
    query.judge(&outcome, |&node| node, |cost| cost);
    let asked_again = outcome.workers.iter().any(|worker| worker.reexpanded > 0);
    sometimes("a state was expanded again", asked_again);
}

/// One end lies in a small graph, and the other on an endless line beside it. Each side has two or
/// more workers, who must find out together that theirs is the small one.
fn one_side_runs_dry() {
    /// Far more expansions than the small side needs, if its workers get their turns.
    const MAX_EXPANSIONS: u64 = 3000;
    let arcs = &arcs();
    let space = |start| {
        let successors = move |&node: &u32| {
            if node < NODES {
                return GraphQuery { arcs, goal: GOAL }.arcs_from(node);
            }
            // Without a yield, a schedule by priorities would never leave the endless side.
            shuttle::thread::yield_now();
            vec![(node + 1, 1)]
        };
        from_fns([start], successors, |_| 0, |_| false).consistent()
    };
    let mut options = drawn(Options::new(Engine::Bidirectional)).max_expansions(MAX_EXPANSIONS);
    options.max_memory = None;
    let [forward, backward] = pick(&[[0, NODES], [NODES, 0]]).map(space);
    let outcome = (Searcher::new(options).unwrap()).solve_both_ways(&forward, &backward);
    let outcome = outcome.unwrap();
    assert_eq!(
        outcome.status,
        Status::Unreachable,
        "the endless side went on"
    );
    let busy = outcome.workers.iter().filter(|worker| worker.expanded > 0);
    sometimes(
        "all workers had work",
        busy.count() == outcome.workers.len(),
    );
}
