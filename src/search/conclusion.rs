//! What a run has proved. This is the only place that says "optimal" or "unreachable".
//!
//! That a run has ended proves nothing, since a user's termination scheme may end it too soon. The
//! evidence is that every batch which was sent was received, and that no open state has an f
//! below the incumbent's cost.

use super::options::ResolvedOptions;
use super::run::EngineRun;
use super::{Caveat, SearchError, Setting, Status};
use crate::cost::{Cost, Encoding, INFINITY};
use crate::runtime::control::Limit;
use crate::space::{Graph, NodeId};
use crate::{Distance, Outcome};

pub(super) struct Conclusion {
    pub(super) status: Status,
    pub(super) cost: Option<Cost>,
    pub(super) optimal: bool,
    pub(super) lower_bound: Option<Cost>,
}

/// What a run has left to be judged by.
pub(super) struct Evidence {
    /// The incumbent's cost, or `INFINITY`.
    pub(super) cost: Cost,
    /// No path that the run has yet to find costs less.
    pub(super) min_f: Cost,
    /// Whether a state was left unexpanded because its cost cannot be represented.
    pub(super) has_overflowed: bool,
    pub(super) encoding: Encoding,
}

/// Judges a run of an engine.
pub(super) fn conclude_run<S>(
    options: &ResolvedOptions,
    run: &EngineRun<S>,
    limit: Option<Limit>,
) -> Result<Conclusion, SearchError> {
    let evidence = Evidence {
        cost: run.cost,
        min_f: run.result.min_f,
        has_overflowed: run.has_overflowed,
        encoding: options.scale.encoding,
    };
    let check_end = |has_open_work| match options.engine.takes(Setting::Termination) {
        true => Ok((run.result.record).check_end(options.termination, has_open_work)?),
        false if has_open_work => Err(SearchError::Unproven(options.engine)),
        false => Ok(()),
    };
    conclude(&evidence, &options.caveats, limit, &check_end)
}

/// Judges a run that `limit` has ended, or that has ended by itself. In that case `check_end` is told
/// whether work is left, and fails if there is, or if a batch is missing.
#[inline]
pub(super) fn conclude(
    run: &Evidence,
    caveats: &[Caveat],
    limit: Option<Limit>,
    check_end: &dyn Fn(bool) -> Result<(), SearchError>,
) -> Result<Conclusion, SearchError> {
    let encoding = run.encoding;
    // A path that costs at most this cannot be beaten through a state that was too costly to
    // expand.
    let greatest_known = match run.has_overflowed {
        true => encoding.max_g(),
        false => encoding.max_path(),
    };
    let cost = Some(run.cost).filter(|&cost| cost <= greatest_known);
    let proven = run.min_f.min(run.cost).min(greatest_known);
    let lower_bound = Some(allowing_for(caveats, proven, encoding));
    if limit.is_some() {
        return Ok(Conclusion {
            status: Status::Limit,
            cost,
            optimal: false,
            lower_bound,
        });
    }

    let takes_first_goal = |it: &Caveat| matches!(it, Caveat::FirstGoal | Caveat::SquaredDistances);
    let needs_no_proof = run.cost != INFINITY && caveats.iter().any(takes_first_goal);
    check_end(run.min_f < run.cost && !needs_no_proof)?;
    let (status, lower_bound) = match cost {
        Some(_) => (Status::Solved, lower_bound),
        None if run.cost == INFINITY && !run.has_overflowed => (Status::Unreachable, None),
        None => return Err(SearchError::CostOverflow),
    };
    Ok(Conclusion {
        status,
        cost,
        optimal: caveats.is_empty(),
        lower_bound,
    })
}

/// Turns a lower bound on f into one on the least cost, given the caveats that have changed f.
#[inline]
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
        Caveat::Inadmissible(_) | Caveat::SquaredDistances | Caveat::RoundedWeights => 0,
    })
}

/// Withdraws "optimal" from a path on a graph whose weights were rounded or capped, if that could
/// matter to this path. A path over a capped arc gets its true cost.
pub(super) fn allow_for_rounding(
    graph: &Graph,
    outcome: &mut Outcome<NodeId, Distance>,
) -> Result<(), SearchError> {
    let Some(cost) = outcome.cost.filter(|_| outcome.path.len() > 1) else {
        return Ok(());
    };
    if let Some(sum) = graph.uncapped_cost(&outcome.path) {
        outcome.cost = Some(Distance::from_f64(sum).ok_or(SearchError::CostOverflow)?);
    } else if !graph.is_too_coarse_for(cost.ticks) {
        return Ok(());
    }
    let lower =
        |bound: Distance| graph.distance(bound.ticks.saturating_sub(graph.node_count() as u64));
    (outcome.optimal, outcome.lower_bound) = (false, outcome.lower_bound.map(lower));
    outcome.caveats.push(Caveat::RoundedWeights);
    Ok(())
}
