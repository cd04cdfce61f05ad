//! The one loop by which anything is timed against anything else.
//!
//! A *round* runs each candidate once. A machine's speed drifts, and rounds spread the drift over
//! all candidates alike, which running them one after another would not.

use crate::mix;

/// One run of one candidate.
#[derive(Clone, Copy, Debug)]
pub struct Turn {
    /// From 0.
    pub round: usize,
    /// The candidate's index.
    pub candidate: usize,
}

/// The turns of so many rounds. Each round has a random order of its own, so that no candidate gains
/// from its place in a round, or from what ran before it.
pub fn turns(candidates: usize, rounds: usize, seed: u64) -> impl Iterator<Item = Turn> {
    let mut order = Vec::from_iter(0..candidates);
    (0..candidates.saturating_mul(rounds)).map(move |turn| {
        let (round, position) = (turn / candidates, turn % candidates);
        let ahead = mix::below(
            mix::keyed(seed, turn as u64),
            (candidates - position) as u64,
        );
        order.swap(position, position + ahead as usize);
        let candidate = order[position];
        Turn { round, candidate }
    })
}

/// Each candidate's results in so many rounds. They follow a warm-up round, which starts threads
/// and maps memory, and is not kept.
pub fn sample<T, E>(
    candidates: usize,
    rounds: usize,
    run: &mut dyn FnMut(usize) -> Result<T, E>,
) -> Result<Vec<Vec<T>>, E> {
    let mut samples = Vec::new();
    samples.resize_with(candidates, Vec::new);
    for turn in turns(candidates, rounds + 1, 1) {
        let sample = run(turn.candidate)?;
        if turn.round > 0 {
            samples[turn.candidate].push(sample);
        }
    }
    Ok(samples)
}
