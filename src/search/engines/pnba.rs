//! Parallel new bidirectional A*, or PNBA* (Rios and Chaimowicz, "PNBA*: A Parallel Bidirectional
//! Heuristic Search Algorithm"), as Ippolito, Mirto and Rosso use it.
//!
//! ```text
//! on two threads at once, until either has no f < L:      runtime::run_apart
//!     run one side of NBA* for a slice                    NbaSide::search
//!     fence, then look the new labels up on the other
//!         side, and lower L where the sides meet          MeetingTable::meet
//!     publish F, this side's lowest f                     NbaSide::work
//! ```
//!
//! The sides share L, their F and their labels. A stale L or F costs only work; the labels need the
//! fence.

use super::nba;
use super::prelude::*;

/// The most expansions between two looks at the other side.
const LONGEST_SLICE: usize = if MODEL { 2 } else { 256 };

pub fn run<P: Problem>((context, memory, pool): EngineArgs<P>) -> Searched<P> {
    nba::run_with(context, memory, &mut |forward, backward| {
        runtime::run_apart(
            pool,
            context.control,
            LONGEST_SLICE,
            vec![forward, backward],
        )
    })
}

pub const SPEC: EngineSpec = EngineSpec {
    settings: takes! { Incumbent, Heuristic },
    threads: 2..=2,
    ..nba::SPEC
};
