//! Both incumbents: the cheapest offer wins, and a cost is never seen with another's goal.

use std::rc::Rc;

use starloom::Incumbent;
use starloom::internals::Best;

use super::beside;
use crate::harness::{Model, sometimes};

pub fn models() -> Vec<Model> {
    let model = |&kind: &Incumbent| {
        let name = format!("incumbent::{kind}::three-offers");
        Model::new(name, move || three_offers(kind)).preemptions(3, 5)
    };
    Incumbent::ALL.iter().map(model).collect()
}

fn three_offers(kind: Incumbent) {
    let goal_at = |cost| Rc::new(format!("the goal at {cost}"));
    let goals = [3, 5, 7].map(|cost| (cost, goal_at(cost)));
    let best = Rc::new(Best::new(kind));
    let rivals = [0, 1].map(|rival| {
        let (cost, goal) = goals[rival].clone();
        beside(&best, move |best| best.offer(cost, goal))
    });
    best.offer(7, Rc::clone(&goals[2].1));
    let (cost, goal) = best.get().expect("it has had an offer");
    assert_eq!(goal, goal_at(cost), "cost and goal do not belong together");
    assert!(best.bound() <= cost, "the bound rose");
    sometimes("a reader saw a goal that was later beaten", cost == 5);

    for rival in rivals {
        rival.join().unwrap();
    }
    assert_eq!(best.get(), Some(goals[0].clone()));
    drop((best, goal));
    let is_freed = |(_, goal): &(u64, Rc<String>)| Rc::strong_count(goal) == 1;
    assert!(goals.iter().all(is_freed), "a record was leaked");
}
