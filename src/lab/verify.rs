//! Checks of a search's answer. They accept any valid one, and run outside the timer.

use super::{Found, Query, World, reference};
use crate::{Cancel, Caveat, Distance, Status};

/// The least cost of a query as far as it is known, and how far that may be off.
struct Known {
    cost: Option<f64>,
    tolerance: f64,
    source: &'static str,
}

impl Query {
    /// Checks the path arc by arc, and the cost against the published answer if there is one.
    pub fn check(&self, world: &World, found: &Found) -> Result<(), String> {
        self.check_path(world, found)?;
        let published = self.answer.map(|answer| Known {
            cost: answer.length,
            tolerance: answer.tolerance,
            source: "the published answer",
        });
        published.map_or(Ok(()), |known| known.check(found))
    }

    /// Also holds a query with no published answer to a plain reference search, which runs once,
    /// and only for a search that ran to its end. It is `None` if `cancel` ends that.
    pub fn verify(
        &self,
        world: &World,
        found: &Found,
        cancel: &Cancel,
    ) -> Option<Result<(), String>> {
        let checked = self.check(world, found);
        if checked.is_err() || self.answer.is_some() {
            return Some(checked);
        }
        if found.status == Status::Limit && self.least.get().is_none() {
            return Some(checked);
        }
        let least = self.find_least_cost(world, cancel)?;
        let known = Known {
            cost: least.map(|cost| cost.as_f64()),
            tolerance: 0.0,
            source: "the reference search's answer",
        };
        // Floats can hide a difference in the last ticks.
        let is_exact = found.status != Status::Limit && found.caveats.is_empty();
        Some(
            known
                .check(found)
                .and_then(|()| match is_exact && found.cost != least {
                    true => Err(format!(
                        "the cost is {:?}, but the least is {least:?}",
                        found.cost
                    )),
                    false => Ok(()),
                }),
        )
    }

    /// Runs the reference search, once. It is `None` if `cancel` ends that.
    pub(super) fn find_least_cost(
        &self,
        world: &World,
        cancel: &Cancel,
    ) -> Option<Option<Distance>> {
        if let Some(&least) = self.least.get() {
            return Some(least);
        }
        let least = reference::least_cost(world, self.from, self.to, cancel).ok()?;
        Some(*self.least.get_or_init(|| least))
    }

    /// The least cost, if it is published or [`verify`](Self::verify) has found it.
    pub fn least_cost(&self) -> Option<f64> {
        match self.answer {
            Some(answer) => answer.length,
            None => self.least.get()?.map(|cost| cost.as_f64()),
        }
    }

    fn check_path(&self, world: &World, found: &Found) -> Result<(), String> {
        let (path, status) = (&found.path, found.status);
        let Some(cost) = found.cost else {
            return match status != Status::Solved && path.is_empty() {
                true => Ok(()),
                false => Err(format!("the status is `{status}`, but there is no cost")),
            };
        };
        let ends = (path.first(), path.last());
        if status == Status::Unreachable || ends != (Some(&self.from), Some(&self.to)) {
            return Err(format!(
                "the path does not lead from {} to {}",
                self.from, self.to
            ));
        }
        let mut ticks = 0_u128;
        for (&tail, &head) in path.iter().zip(&path[1..]) {
            let missing = || format!("the path goes from {tail} to {head}, but no arc does");
            ticks += u128::from(world.arc(tail, head).ok_or_else(missing)?.ticks);
        }
        if ticks != u128::from(cost.ticks) {
            let sum = ticks as f64 / cost.ticks_per_unit as f64;
            return Err(format!(
                "the cost is {cost}, but the path's arcs add up to {sum}"
            ));
        }
        Ok(())
    }
}

impl Known {
    fn check(&self, found: &Found) -> Result<(), String> {
        let least = self.cost.unwrap_or(f64::INFINITY);
        let cost = found.cost.map_or(f64::INFINITY, |cost| cost.as_f64());
        let most = match found.caveats[..] {
            _ if found.status == Status::Limit => f64::INFINITY,
            [] => least + self.tolerance,
            [Caveat::Weighted(weight)] => (least + self.tolerance) * weight * (1.0 + 1e-9),
            // Any path will do, but one must be found where there is one.
            _ => least.max(f64::MAX),
        };
        let shown = |cost: f64| match cost.is_finite() {
            true => cost.to_string(),
            false => "unreachable".to_owned(),
        };
        let bound = found.lower_bound.map_or(0.0, |bound| bound.as_f64());
        let (what, value) = if cost < least - self.tolerance || cost > most {
            ("answer", cost)
        } else if bound > least + self.tolerance {
            ("lower bound", bound)
        } else {
            return Ok(());
        };
        let (value, least) = (shown(value), shown(least));
        Err(format!(
            "the {what} is {value}, but {} is {least}",
            self.source
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::lab::Node;
    use crate::space::{Direction, Graph, NodeId};
    use crate::{Engine, Options, Searcher};

    fn path<const N: usize>(ids: [u64; N]) -> Vec<Node> {
        ids.map(|id| Node::Id(NodeId(id))).to_vec()
    }

    /// What the verifier says of the way from 0 to 2, which costs 4, after `damage`.
    fn verdict(damage: impl Fn(&mut Found)) -> Result<(), String> {
        let arcs = [(0, 1, 1), (1, 2, 30), (1, 2, 3), (0, 2, 9)];
        let world = World::Graph(Graph::from_arcs(4, Direction::Directed, arcs).unwrap());
        let query = Query::new(Node::Id(NodeId(0)), Node::Id(NodeId(2)));
        let mut searcher = Searcher::new(Options::new(Engine::Astar)).unwrap();
        let mut found = world.solve(&mut searcher, query.from, query.to).unwrap();
        damage(&mut found);
        query.verify(&world, &found, &Cancel::new()).unwrap()
    }

    fn detour(found: &mut Found) {
        (found.path, found.cost) = (path([0, 2]), Some(Distance::new(9, 1)));
    }

    #[test]
    fn each_kind_of_wrong_answer_is_caught() {
        assert_eq!(verdict(|_| {}), Ok(()));
        type Damage = fn(&mut Found);
        let faults: [(Damage, &str); 6] = [
            (|found| found.path = path([0, 1]), "does not lead"),
            (|found| found.path = path([0, 3, 2]), "no arc does"),
            (|found| found.path = path([0, 2]), "add up to 9"),
            (
                |found| found.lower_bound = Some(Distance::new(5, 1)),
                "lower bound is 5",
            ),
            (detour, "answer is 9"),
            (
                |found| {
                    (found.status, found.path, found.cost) = (Status::Unreachable, vec![], None)
                },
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
}
