//! Hazard 2: Ippolito's workers try to stop only once a path is known. A search whose goal cannot
//! be reached then never ends. Here the shipped HDA* runs under that rule.

use std::cell::Cell;

use starloom::termination::{Detector, Termination, Verdict};
use starloom::{Engine, Options, Searcher, space};

use super::{DEADLOCK, current_worker};
use crate::harness::{Model, step};

thread_local! {
    static PATH_IS_KNOWN: Cell<bool> = const { Cell::new(false) };
}

pub fn models() -> Vec<Model> {
    let story = &["ends the search", "no path is known"];
    vec![Model::new("hazard::2-stops-only-with-a-path", two_queries).exposes(DEADLOCK, story)]
}

/// The first query has an answer, and ends well.
fn two_queries() {
    let scheme = Termination::new("faulty", |workers| {
        let hopeful = |sound| Box::new(Hopeful(sound)) as Box<dyn Detector>;
        let sound = Termination::CREDIT.enlist(workers);
        sound.into_iter().map(hopeful).collect()
    });
    let options = Options::new(Engine::Hda).threads(2).termination(scheme);
    let mut searcher = Searcher::new(options).unwrap();
    for goal in [1, 2] {
        step(
            0,
            format!("starts a search for {goal}; the only arc is 0 -> 1"),
        );
        PATH_IS_KNOWN.set(false);
        let successors = |&node: &u32| (node == 0).then_some((1, 1_u64));
        let is_goal = |&node: &u32| {
            PATH_IS_KNOWN.set(PATH_IS_KNOWN.get() || node == goal);
            node == goal
        };
        (searcher.solve(&space::from_fns([0], successors, |_| 0, is_goal))).unwrap();
    }
}

struct Hopeful(Box<dyn Detector>);

impl Detector for Hopeful {
    fn sending(&mut self, to: usize) {
        self.0.sending(to);
    }

    fn received(&mut self) {
        self.0.received();
    }

    fn idle(&mut self) -> Verdict {
        let (deed, verdict) = match (self.0.idle(), PATH_IS_KNOWN.get()) {
            (Verdict::AwaitMail, _) => ("waits for a batch", Verdict::AwaitMail),
            (Verdict::Finished, true) => ("is the last, and ends the search", Verdict::Finished),
            (Verdict::Finished, false) => (
                "is the last, but waits too, since no path is known",
                Verdict::AwaitMail,
            ),
        };
        step(current_worker(), format!("has no work: it {deed}"));
        verdict
    }
}
