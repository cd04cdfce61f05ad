//! Hazard 6: Fazio's KPBFS quits when the shared queue is empty, although another worker is still
//! expanding and about to fill it. Here the shipped `kpbfs` runs under that rule.

use starloom::termination::{Detector, Termination, Verdict};
use starloom::{Engine, Options, Searcher};

use super::current_worker;
use crate::harness::{Model, step};
use crate::searches::GraphQuery;

const CHAIN: GraphQuery = GraphQuery {
    arcs: &[(0, 1, 1), (1, 2, 1)],
    goal: 2,
};

pub fn models() -> Vec<Model> {
    let story = &["finds the queue empty, and quits"];
    let model = Model::new("hazard::6-quits-on-an-empty-queue", search);
    vec![model.exposes(
        "the termination scheme `faulty` ended the run too soon",
        story,
    )]
}

fn search() {
    let scheme = Termination::new("faulty", |workers| {
        let hasty = |me| Box::new(Hasty(me)) as Box<dyn Detector>;
        (0..workers).map(hasty).collect()
    });
    let options = Options::new(Engine::Kpbfs).threads(2).termination(scheme);
    let space = CHAIN.space(|node| {
        step(
            current_worker(),
            format!("expands state {node}, which it has taken from the queue"),
        );
    });
    let outcome = Searcher::new(options).unwrap().solve(&space);
    let outcome = outcome.unwrap_or_else(|error| panic!("{error}"));
    CHAIN.judge(&outcome, |&node| node, |cost| cost);
}

struct Hasty(usize);

impl Detector for Hasty {
    fn sending(&mut self, _to: usize) {}

    fn received(&mut self) {}

    fn idle(&mut self) -> Verdict {
        step(self.0, "finds the queue empty, and quits the search");
        Verdict::Finished
    }
}
