//! Each question that a `ResumableSearch` answers, against `pathfinding`.

use std::collections::{BTreeSet, HashMap};
use std::ops::Add;
use std::rc::Rc;
use std::time::Duration;

use pathfinding::prelude::astar_bag;
use proptest::prelude::*;
use starloom::resumable::{PathCost, Pause, RunError};
use starloom::{ResumableSearch, SearchError};

use crate::arc_lists::{Case, for_each_case, noise};

fn least_cost(case: &Case) -> Option<u64> {
    let distances = case.distances();
    case.goals
        .iter()
        .filter_map(|goal| distances.get(goal))
        .min()
        .copied()
}

#[test]
fn it_settles_all_nodes_within_a_rising_ceiling() {
    for_each_case(|case| {
        let (distances, mut search) = (case.distances(), ResumableSearch::new(case.starts.clone()));
        let greatest = *distances.values().max().unwrap();
        for ceiling in [0, greatest / 2, greatest] {
            search.set_ceiling(ceiling);
            let pause = search.settle_all(|&it| case.arcs_from(it)).unwrap();
            let mut within = distances.clone();
            within.retain(|_, cost| *cost <= ceiling);
            prop_assert_eq!(pause == Pause::Exhausted, within.len() == distances.len());
            let settled = search.settled().map(|(&node, cost, _)| (node, cost));
            prop_assert_eq!(&HashMap::from_iter(settled), &within);
            for node in 0..case.nodes {
                prop_assert_eq!(search.cost_to(&node), within.get(&node).copied());
            }
        }
        for (node, cost, parent) in search.settled() {
            let path = search.path_to(node).unwrap();
            prop_assert_eq!((path.cost, case.cost_of(&path.states)), (cost, Some(cost)));
            prop_assert_eq!(parent, path.states.iter().nth_back(1));
        }
        prop_assert_eq!(search.expanded(), distances.len() as u64);
        Ok(())
    });
}

#[test]
fn it_gives_the_goals_in_order_of_cost() {
    for_each_case(|case| {
        let distances = case.distances();
        let goals = BTreeSet::from_iter(&case.goals).into_iter();
        let mut expected = Vec::from_iter(goals.filter_map(|goal| distances.get(goal).copied()));
        expected.sort_unstable();
        let (mut search, mut costs) = (ResumableSearch::new(case.starts.clone()), Vec::new());
        let (successors, is_goal) = (
            |&it: &u32| case.arcs_from(it),
            |it: &u32| case.goals.contains(it),
        );
        while search.run(usize::MAX, successors, |_| 0, is_goal).unwrap() == Pause::Goal {
            costs.push(search.path().unwrap().cost);
        }
        prop_assert_eq!(costs, expected);
        Ok(())
    });
}

#[test]
fn steps_and_failures_change_nothing() {
    for_each_case(|case| {
        let estimates = case.inconsistent_estimates();
        let (h, is_goal) = (
            |&it: &u32| estimates[it as usize],
            |it: &u32| case.goals.contains(it),
        );
        let numbered = |&node: &u32| {
            let leaving = case
                .arcs
                .iter()
                .enumerate()
                .filter(|(_, arc)| arc.0 == node);
            Vec::from_iter(leaving.map(|(number, arc)| (arc.1, arc.2, number)))
        };
        let mut whole = ResumableSearch::new(case.starts.clone());
        whole.run(usize::MAX, numbered, h, is_goal).unwrap();
        prop_assert_eq!(whole.path().map(|path| path.cost), least_cost(&case));
        if let Some(path) = whole.path() {
            let steps = path.states.windows(2).zip(&path.arc_costs);
            let arcs = Vec::from_iter(path.arcs.iter().map(|&number| case.arcs[number]));
            prop_assert_eq!(
                arcs,
                Vec::from_iter(steps.map(|(ends, &cost)| (ends[0], ends[1], cost)))
            );
        }

        let calls = std::cell::Cell::new(0);
        let fail = || match noise(calls.replace(calls.get() + 1)) % 9 {
            0 => Err("busy"),
            _ => Ok(()),
        };
        let mut search = ResumableSearch::new(case.starts.clone());
        for frame in 0.. {
            let (steps, before) = (frame % 4, search.expanded());
            let successors = |it: &u32| fail().map(|()| numbered(it));
            let estimate = |it: &u32| fail().map(|()| h(it));
            match search.try_run(steps, successors, estimate, |it| {
                fail().map(|()| is_goal(it))
            }) {
                Ok(Pause::OutOfSteps) => prop_assert_eq!(search.expanded(), before + steps as u64),
                Ok(_) => break,
                Err(error) => prop_assert!(matches!(error, RunError::Closure("busy"))),
            }
            prop_assert!(search.lower_bound() <= least_cost(&case).unwrap_or(u64::MAX));
        }
        prop_assert_eq!(
            (search.expanded(), search.path()),
            (whole.expanded(), whole.path())
        );
        Ok(())
    });
}

#[test]
fn at_a_limit_it_has_the_path_to_the_closest_state() {
    for_each_case(|case| {
        let (estimates, mut least) = (case.inconsistent_estimates(), u64::MAX);
        let h = |&node: &u32| {
            least = least.min(estimates[node as usize]);
            estimates[node as usize]
        };
        let mut search = ResumableSearch::new(case.starts.clone());
        search
            .run(5, |&it| case.arcs_from(it), h, |_| false)
            .unwrap();
        let path = search.path_to_closest().unwrap();
        prop_assert_eq!(estimates[*path.states.last().unwrap() as usize], least);
        prop_assert_eq!(case.cost_of(&path.states), Some(path.cost));
        Ok(())
    });
}

#[test]
fn it_finds_all_cheapest_paths() {
    for_each_case(|mut case| {
        // `astar_bag` never ends on a cycle of free arcs.
        case.arcs.iter_mut().for_each(|arc| arc.2 = arc.2.max(1));
        let (start, estimates) = (case.starts[0], case.inconsistent_estimates());
        let (successors, is_goal) = (
            |&it: &u32| case.arcs_from(it),
            |it: &u32| case.goals.contains(it),
        );
        let expected = astar_bag(&start, successors, |_| 0, is_goal);
        let expected = BTreeSet::from_iter(expected.into_iter().flat_map(|found| found.0));
        let mut search = ResumableSearch::for_all_paths([start]);
        search
            .run(
                usize::MAX,
                successors,
                |&it| estimates[it as usize],
                is_goal,
            )
            .unwrap();
        let mut paths = Vec::from_iter(search.all_paths().map(|path| path.states));
        paths.sort_unstable();
        prop_assert_eq!(paths, Vec::from_iter(expected));
        Ok(())
    });
}

#[test]
fn all_paths_leaves_out_free_cycles() {
    let arcs = [
        (0, 1, 1),
        (0, 2, 1),
        (1, 2, 0),
        (2, 1, 0),
        (1, 1, 0),
        (1, 3, 1),
        (1, 3, 1),
    ];
    let leaving = |&node: &u8| {
        arcs.into_iter()
            .filter(move |arc| arc.0 == node)
            .map(|arc| (arc.1, arc.2))
    };
    let mut search = ResumableSearch::for_all_paths([0]);
    assert_eq!(
        search
            .run(usize::MAX, leaving, |_| 0_u8, |&it| it == 3)
            .unwrap(),
        Pause::Goal
    );
    let paths = Vec::from_iter(search.all_paths().map(|path| path.states));
    assert_eq!(paths, [vec![0, 1, 3], vec![0, 2, 1, 3]]);
}

/// It is ordered by its first field, and then by its second.
#[derive(Clone, Copy, Debug, Default, PartialEq, PartialOrd)]
struct TollsThenMetres(u64, u64);

impl Add for TollsThenMetres {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self(self.0 + other.0, self.1 + other.1)
    }
}

#[test]
fn any_ordered_cost_gives_the_same_distances() {
    fn check<C: PathCost>(case: &Case, cost: impl Fn(u64) -> C) {
        let mut search = ResumableSearch::new(case.starts.iter().copied().map(Rc::new));
        let arcs = |node: &Rc<u32>| case.arcs_from(**node).into_iter();
        search
            .settle_all(|node| arcs(node).map(|arc| (Rc::new(arc.0), cost(arc.1))))
            .unwrap();
        let distances = case.distances();
        assert_eq!(search.settled().count(), distances.len());
        assert!(
            search
                .settled()
                .all(|(node, found, _)| found == cost(distances[node]))
        );
    }
    for_each_case(|case| {
        check(&case, Duration::from_nanos);
        check(&case, |cost| u128::from(cost) << 70);
        check(&case, |cost| cost as i64);
        check(&case, |cost| cost as f64 / 8.0);
        check(&case, |cost| TollsThenMetres(cost, 3 * cost));
        Ok(())
    });
}

#[test]
fn a_cost_that_is_negative_or_too_great_is_an_error() {
    fn error<C: PathCost>(cost: C) -> SearchError {
        let onwards = |&node: &u32| (node < 3).then_some((node + 1, cost));
        ResumableSearch::new([0]).settle_all(onwards).unwrap_err()
    }
    for negative in [error(-1), error(f32::NAN)] {
        assert!(matches!(negative, SearchError::NegativeCost { .. }));
    }
    for overflow in [error(100_u8), error(f64::MAX), error(Duration::MAX)] {
        assert!(matches!(overflow, SearchError::SumOverflow(_)));
    }
}
