//! PNBA* (Rios and Chaimowicz, "PNBA*: A Parallel Bidirectional Heuristic Search Algorithm"), as
//! Ippolito, Mirto and Rosso use it: the two sides of [`nba`], each on a thread.
//!
//! They share the incumbent, their lowest keys and their labels. A stale view of the first two
//! costs only work; the labels need the fence of [`meeting`](super::meeting).

use std::io;

use super::nba;
use super::quest::{MemoryOf, Quest, Report};
use crate::space::problem::Problem;
use crate::sync::{MODEL, Pool};
use crate::team;

/// The most expansions between two looks at the other side.
const LONGEST_SLICE: usize = if MODEL { 2 } else { 256 };

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
    pool: &mut Pool,
) -> io::Result<Report<P::State>> {
    nba::run_with(quest, memory, |sides| {
        team::run_apart(pool, quest.control, LONGEST_SLICE, team::enrol(sides))
    })
}
