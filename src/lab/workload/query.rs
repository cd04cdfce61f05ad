//! A query, and the checks of its answer. They accept any valid answer, and run outside the timer.

use std::fmt;
use std::sync::OnceLock;

use super::{Domain, Node, SearchOutcome, reference};
use crate::formats::Answer;
use crate::space::Board;
use crate::{Cancel, Caveat, Distance, Status};

/// A search to be made, or from its start a traversal.
#[derive(Clone, Debug)]
pub struct Query {
    /// The start.
    pub from: Node,
    /// The goal.
    pub to: Node,
    /// Its line, if it comes from a file.
    pub line: Option<u64>,
    /// The published answer.
    pub answer: Option<Answer>,
    /// Whether an end of it is a wall, so that it cannot be searched.
    pub blocked: bool,
    /// Which of its scenario's maps it is on, from 0.
    pub(in crate::lab) map: usize,
    /// What the reference search found, once it was needed.
    pub(in crate::lab) least: OnceLock<Option<Distance>>,
}

impl Query {
    /// A query with no published answer.
    pub fn new(from: Node, to: Node) -> Self {
        Self {
            from,
            to,
            line: None,
            answer: None,
            blocked: false,
            map: 0,
            least: OnceLock::new(),
        }
    }

    /// The way from a board to the solved one.
    pub fn puzzle(board: Board) -> Self {
        Self::new(Node::Board(board), Node::Board(board.solved()))
    }

    /// Adds a published length, which may be off by `tolerance`.
    #[must_use]
    pub fn published(mut self, length: f64, tolerance: f64) -> Self {
        let length = Some(length);
        self.answer = Some(Answer { length, tolerance });
        self
    }
}

impl fmt::Display for Query {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} to {}", self.from, self.to)
    }
}

/// The least cost of a query as far as it is known, and how far that may be off.
struct KnownCost {
    cost: Option<f64>,
    tolerance: f64,
    source: &'static str,
}

impl Query {
    /// Checks the path arc by arc, and the cost against the published answer if there is one.
    pub fn check(&self, domain: &Domain, found: &SearchOutcome) -> Result<(), String> {
        self.check_path(domain, found)?;
        let published = self.answer.map(|answer| KnownCost {
            cost: answer.length,
            tolerance: answer.tolerance,
            source: "the published answer",
        });
        published.map_or(Ok(()), |known| known.check(found))
    }

    /// As [`check`](Self::check), and without a published answer the cost is compared with that of
    /// a plain reference search. The reference search runs once for each query, and not for a search
    /// that stopped at a limit. The result is `None` if `cancel` ends it.
    pub fn verify(
        &self,
        domain: &Domain,
        found: &SearchOutcome,
        cancel: &Cancel,
    ) -> Option<Result<(), String>> {
        let checked = self.check(domain, found);
        if checked.is_err() || self.answer.is_some() {
            return Some(checked);
        }
        if found.status == Status::Limit && self.least.get().is_none() {
            return Some(checked);
        }
        let least = self.find_least_cost(domain, cancel)?;
        let known = KnownCost {
            cost: least.map(|cost| cost.as_f64()),
            tolerance: 0.0,
            source: "the reference search's answer",
        };
        // Floats can hide a difference in the last ticks.
        let is_exact = found.status != Status::Limit && found.caveats.is_empty();
        let checked = known.check(found);
        if checked.is_ok() && is_exact && found.cost != least {
            let cost = found.cost;
            return Some(Err(format!(
                "the cost is {cost:?}, but the least is {least:?}"
            )));
        }
        Some(checked)
    }

    /// Runs the reference search, once. It is `None` if `cancel` ends that.
    pub(in crate::lab) fn find_least_cost(
        &self,
        domain: &Domain,
        cancel: &Cancel,
    ) -> Option<Option<Distance>> {
        if let Some(&least) = self.least.get() {
            return Some(least);
        }
        let search = || reference::least_cost(domain, self.from, self.to, cancel);
        let least = crate::sync::uncharged(search).ok()?;
        Some(*self.least.get_or_init(|| least))
    }

    /// The least cost, if it is published or [`verify`](Self::verify) has found it.
    pub fn least_cost(&self) -> Option<f64> {
        match self.answer {
            Some(answer) => answer.length,
            None => self.least.get()?.map(|cost| cost.as_f64()),
        }
    }

    fn check_path(&self, domain: &Domain, found: &SearchOutcome) -> Result<(), String> {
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
                "the path does not lead from {}",
                domain.describe(self)
            ));
        }
        let (mut ticks, mut sum) = (0_u128, 0.0);
        for (&tail, &head) in path.iter().zip(&path[1..]) {
            let missing = || {
                let (tail, head) = (domain.label(tail), domain.label(head));
                format!("the path goes from {tail} to {head}, but no arc does")
            };
            let arc = domain.arc(tail, head).ok_or_else(missing)?;
            (ticks, sum) = (ticks + u128::from(arc.ticks), sum + arc.as_f64());
        }
        // The weight of a capped arc is not counted in the graph's ticks.
        let adds_up = match found.caveats.contains(&Caveat::RoundedWeights) {
            true => (sum - cost.as_f64()).abs() <= 1e-9 * sum,
            false => ticks == u128::from(cost.ticks),
        };
        if !adds_up {
            return Err(format!(
                "the cost is {cost}, but the path's arcs add up to {sum}"
            ));
        }
        Ok(())
    }
}

impl KnownCost {
    fn check(&self, found: &SearchOutcome) -> Result<(), String> {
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
        let source = self.source;
        Err(format!("the {what} is {value}, but {source} is {least}"))
    }
}
