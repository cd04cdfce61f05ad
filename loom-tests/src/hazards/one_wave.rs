//! One wave of counts: the ranks stop when a single reduction finds all idle and as many packets
//! received as sent. But a rank that has joined the wave can be woken, and its answer then makes
//! up for the packet that woke it.

use starloom::internals::{RankModel, WaveTotals};

use super::LOST_WORK;
use crate::harness::Model;
use crate::ranks::{OVERTAKING, run_ranks};

pub fn models() -> Vec<Model> {
    let run = RankModel {
        jobs: OVERTAKING,
        window: false,
        layer: 1,
        limit: None,
    };
    let one_wave = || |wave: &WaveTotals| wave.busy == 0 && wave.sent == wave.received;
    let story = &[
        "0 joins wave 0: idle, sent 0, received 0",
        "0 takes a packet",
        "0 sends a packet",
        "1 joins wave 0: idle, sent 1, received 1",
    ];
    let model = Model::new("hazard::1c-one-wave-of-reductions", move || {
        run_ranks(run, one_wave)
    });
    vec![model.preemptions(3, 3).exposes(LOST_WORK, story)]
}
