//! A plain reference search, a check of paths, and lists of configurations.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap, HashSet};
use std::fmt::Debug;
use std::hash::Hash;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

use starloom::comm::Comm;
use starloom::space::generate::{Generated, Generator};
use starloom::space::{Direction, Graph, Grid, NodeId};
use starloom::termination::Termination;
use starloom::{Distance, Engine, Incumbent, Options, Outcome, Searcher, Status};

/// Fails a test that hangs.
pub fn watched(test: impl FnOnce() + Send + 'static) {
    let (done, waiting) = mpsc::channel::<()>();
    let thread = std::thread::spawn(move || {
        let _closed_at_the_end = done;
        test();
    });
    let patience = Duration::from_secs(600);
    let outcome = waiting.recv_timeout(patience);
    assert_ne!(outcome, Err(RecvTimeoutError::Timeout), "the test hangs");
    (thread.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic));
}

/// Textbook Dijkstra. Floats are exact for the sums of these tests, or close enough for `check`.
pub fn reference<N: Copy + Ord + Hash>(
    neighbours: impl Fn(N) -> Vec<(N, Distance)>,
    from: N,
    to: N,
) -> Option<f64> {
    let mut settled = HashMap::new();
    // The bits of non-negative floats are in the floats' order.
    let mut open = BinaryHeap::from([Reverse((0, from))]);
    while let Some(Reverse((bits, node))) = open.pop() {
        let cost = f64::from_bits(bits);
        if node == to {
            return Some(cost);
        }
        if settled.insert(node, cost).is_none() {
            let arcs = neighbours(node).into_iter();
            open.extend(arcs.map(|(next, arc)| Reverse(((cost + arc.as_f64()).to_bits(), next))));
        }
    }
    None
}

pub fn is_near(one: f64, other: f64) -> bool {
    (one - other).abs() <= 1e-12 * one.max(other)
}

/// Checks that the path joins the ends, repeats no node, and has arcs that add up to the cost.
#[track_caller]
pub fn check_path<N: Copy + Eq + Hash + Debug>(
    outcome: &Outcome<N, Distance>,
    neighbours: impl Fn(N) -> Vec<(N, Distance)>,
    (from, to): (N, N),
) {
    let (path, options) = (&outcome.path, &outcome.options);
    let Some(cost) = outcome.cost else {
        return assert!(path.is_empty(), "{options:?}");
    };
    assert_eq!((path[0], path[path.len() - 1]), (from, to), "{options:?}");
    let distinct: HashSet<_> = path.iter().collect();
    assert_eq!(distinct.len(), path.len(), "{path:?} {options:?}");
    let arc = |pair: &[N]| {
        let arcs = neighbours(pair[0]).into_iter();
        let costs = arcs
            .filter(|arc| arc.0 == pair[1])
            .map(|arc| arc.1.as_f64());
        (costs.reduce(f64::min)).unwrap_or_else(|| panic!("no arc {pair:?}: {options:?}"))
    };
    let sum: f64 = path.windows(2).map(arc).sum();
    assert!(
        is_near(sum, cost.as_f64()),
        "{sum} is not {cost}: {options:?}"
    );
}

/// Checks a finished exact search against the reference.
#[track_caller]
pub fn check<N: Copy + Ord + Hash + Debug>(
    outcome: &Outcome<N, Distance>,
    neighbours: impl Fn(N) -> Vec<(N, Distance)>,
    (from, to): (N, N),
) {
    let options = &outcome.options;
    check_path(outcome, &neighbours, (from, to));
    assert!(outcome.optimal, "{options:?}");
    assert_eq!(outcome.lower_bound, outcome.cost, "{options:?}");
    match (
        reference(neighbours, from, to),
        outcome.status,
        outcome.cost,
    ) {
        (None, Status::Unreachable, None) => {}
        (Some(least), Status::Solved, Some(cost)) if is_near(least, cost.as_f64()) => {}
        found => panic!("{found:?} from {from:?} to {to:?} by {options:?}"),
    }
}

#[track_caller]
pub fn solve_checked(
    searcher: &mut Searcher,
    graph: &Graph,
    [from, to]: [u64; 2],
) -> Outcome<NodeId, Distance> {
    let ends = (NodeId(from), NodeId(to));
    let outcome = searcher.solve_graph(graph, ends.0, ends.1).unwrap();
    check(&outcome, |node| graph.neighbours(node), ends);
    outcome
}

pub fn searcher(options: Options) -> Searcher {
    Searcher::new(options).unwrap()
}

/// Every engine, with each of these numbers of threads that it can run on.
pub fn engines(threads: &[usize]) -> Vec<Options> {
    let mut all = Vec::new();
    for &engine in Engine::ALL {
        let counts = threads.iter().filter(|&&count| engine.takes_threads(count));
        all.extend(counts.map(|&count| Options::new(engine).threads(count)));
    }
    all
}

/// The options with every back-end, termination scheme and incumbent that their engine takes.
pub fn over_all_seams(options: Options) -> Vec<Options> {
    fn cross<T: Copy>(
        all: Vec<Options>,
        values: &[T],
        set: fn(Options, T) -> Options,
    ) -> Vec<Options> {
        let vary = |options: Options| {
            let varied = values.iter().map(|&value| set(options.clone(), value));
            let taken = Vec::from_iter(varied.filter(|it| Searcher::new(it.clone()).is_ok()));
            if taken.is_empty() {
                vec![options]
            } else {
                taken
            }
        };
        all.into_iter().flat_map(vary).collect()
    }
    let all = cross(vec![options], Comm::ALL, Options::comm);
    let all = cross(all, Termination::ALL, Options::termination);
    cross(all, Incumbent::ALL, Options::incumbent)
}

/// As few variants as have each sample of each declared option at least once.
pub fn samples_in_turn(options: Options) -> Vec<Options> {
    let (mut variants, mut longest) = (Vec::new(), 1);
    while variants.len() < longest {
        let turn = variants.len();
        variants.push(options.clone().sampled(&mut |samples| {
            longest = longest.max(samples);
            turn % samples
        }));
    }
    variants
}

pub fn directed(nodes: usize, arcs: &[(u32, u32, u64)]) -> Graph {
    Graph::from_arcs(nodes, Direction::Directed, arcs.iter().copied()).unwrap()
}

fn generated(recipe: &str) -> Generated {
    recipe.parse::<Generator>().unwrap().generate(1).unwrap()
}

pub fn grid(recipe: &str) -> Grid {
    match generated(recipe) {
        Generated::Grid(grid) => grid,
        other => panic!("{other:?} is no grid"),
    }
}

pub fn graph(recipe: &str) -> Graph {
    match generated(recipe) {
        Generated::Graph(graph) => graph,
        other => panic!("{other:?} is no graph"),
    }
}
