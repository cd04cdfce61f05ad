//! What a run has proved. This is the only place that says "optimal" or "unreachable".
//!
//! That a run has ended proves nothing, since a user's termination scheme may end it too soon. The
//! evidence is that every batch which was sent was received, and that no open state has a key
//! below the incumbent's cost.

use super::attempt::Attempt;
use super::plan::Plan;
use super::{Caveat, SearchError, Setting, Status};
use crate::cost::{Cost, Encoding, INFINITY};
use crate::team::control::Limit;

pub(super) struct Conclusion {
    pub(super) status: Status,
    pub(super) cost: Option<Cost>,
    pub(super) optimal: bool,
    pub(super) lower_bound: Option<Cost>,
}

/// Judges a run that `limit` has ended, or that has ended by itself.
pub(super) fn conclude<S>(
    plan: &Plan,
    attempt: &Attempt<S>,
    limit: Option<Limit>,
) -> Result<Conclusion, SearchError> {
    let (report, encoding) = (&attempt.report, plan.scale.encoding);
    // A cheaper path than this cannot run through a state that was too dear to expand.
    let greatest_known = match attempt.has_overflowed {
        true => encoding.max_g(),
        false => encoding.max_path(),
    };
    let cost = Some(attempt.cost).filter(|&cost| cost <= greatest_known);
    let proven = report.floor.min(attempt.cost).min(greatest_known);
    let lower_bound = Some(allowing_for(&plan.caveats, proven, encoding));
    if limit.is_some() {
        return Ok(Conclusion {
            status: Status::Limit,
            cost,
            optimal: false,
            lower_bound,
        });
    }

    let takes_first_goal = |it: &Caveat| matches!(it, Caveat::FirstGoal | Caveat::SquaredDistances);
    let needs_no_proof = attempt.cost != INFINITY && plan.caveats.iter().any(takes_first_goal);
    let has_open_work = report.floor < attempt.cost && !needs_no_proof;
    if plan.engine.takes(Setting::Termination) {
        (report.record).check_end(plan.termination, has_open_work)?;
    } else if has_open_work {
        return Err(SearchError::Unproven(plan.engine));
    }
    let (status, lower_bound) = match cost {
        Some(_) => (Status::Solved, lower_bound),
        None if attempt.cost == INFINITY && !attempt.has_overflowed => (Status::Unreachable, None),
        None => return Err(SearchError::CostOverflow),
    };
    Ok(Conclusion {
        status,
        cost,
        optimal: plan.caveats.is_empty(),
        lower_bound,
    })
}

/// What a bound on the keys says about the least cost, if the caveats have distorted the keys.
fn allowing_for(caveats: &[Caveat], bound: Cost, encoding: Encoding) -> Cost {
    caveats.iter().fold(bound, |bound, caveat| match caveat {
        Caveat::FirstGoal => bound,
        Caveat::Weighted(weight) => {
            let least = encoding.decode(bound) / weight * (1.0 - 1e-15);
            encoding.encode(match encoding {
                Encoding::Ticks => least.ceil(),
                Encoding::Float => least,
            })
        }
        Caveat::Inadmissible(_) | Caveat::SquaredDistances => 0,
    })
}
