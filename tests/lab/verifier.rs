//! The check of an answer, on answers that are damaged on purpose.

use starloom::lab::{Domain, Node, Query, SearchOutcome};
use starloom::space::{Direction, Graph, NodeId};
use starloom::{Cancel, Caveat, Distance, Engine, Options, Searcher, Status};

fn path<const N: usize>(ids: [u64; N]) -> Vec<Node> {
    ids.map(|id| Node::Id(NodeId(id))).to_vec()
}

fn distance(whole: u64) -> Distance {
    let arc = Graph::from_arcs(2, Direction::Directed, [(0, 1, whole)]).unwrap();
    arc.neighbours(NodeId(0))[0].1
}

/// What the verifier says of the way from 0 to 2, which costs 4, after `damage`.
fn verdict(damage: impl Fn(&mut SearchOutcome)) -> Result<(), String> {
    let arcs = [(0, 1, 1), (1, 2, 30), (1, 2, 3), (0, 2, 9)];
    let domain = Domain::Graph(Graph::from_arcs(4, Direction::Directed, arcs).unwrap());
    let query = Query::new(Node::Id(NodeId(0)), Node::Id(NodeId(2)));
    let mut searcher = Searcher::new(Options::new(Engine::Astar)).unwrap();
    let mut found = domain.solve(&mut searcher, query.from, query.to).unwrap();
    damage(&mut found);
    query.verify(&domain, &found, &Cancel::new()).unwrap()
}

fn detour(found: &mut SearchOutcome) {
    (found.path, found.cost) = (path([0, 2]), Some(distance(9)));
}

#[test]
fn each_kind_of_wrong_answer_is_caught() {
    assert_eq!(verdict(|_| {}), Ok(()));
    type Damage = fn(&mut SearchOutcome);
    let faults: [(Damage, &str); 6] = [
        (|found| found.path = path([0, 1]), "does not lead"),
        (|found| found.path = path([0, 3, 2]), "no arc does"),
        (|found| found.path = path([0, 2]), "add up to 9"),
        (
            |found| found.lower_bound = Some(distance(5)),
            "lower bound is 5",
        ),
        (detour, "answer is 9"),
        (
            |found| (found.status, found.path, found.cost) = (Status::Unreachable, vec![], None),
            "answer is unreachable",
        ),
    ];
    for (damage, fault) in faults {
        assert!(verdict(damage).unwrap_err().contains(fault), "{fault}");
    }
}

#[test]
fn an_inexact_answer_is_held_to_its_own_promise() {
    let excused_by = |caveat| {
        verdict(|found| {
            detour(found);
            found.caveats.push(caveat);
        })
    };
    assert!(excused_by(Caveat::FirstGoal).is_ok());
    assert!(excused_by(Caveat::Weighted(2.5)).is_ok());
    assert!(excused_by(Caveat::Weighted(2.0)).is_err());
}
