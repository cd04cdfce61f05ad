//! The driver of an MPI rank and its two waves, over a network in memory.

use std::collections::VecDeque;
use std::rc::Rc;

use loom::sync::{Condvar, Mutex};
use starloom::internals::{
    FULL_RINGS, JobTree, RankModel, THERE_AND_BACK, THREE_WORKERS, Transport, TwoWaves, WaveTotals,
};

use crate::harness::{Model, step};
use crate::parts::beside;

/// Rank 0 answers at once, and still has work when it is sent more.
pub const OVERTAKING: &JobTree = &[
    (1, None),
    (0, Some(0)),
    (1, Some(1)),
    (0, Some(1)),
    (1, Some(3)),
];

/// Enough jobs that rank 0 can get ahead by count alone, while both have some left.
const RACE: &JobTree = &[
    (0, None),
    (0, None),
    (0, None),
    (0, None),
    (0, None),
    (1, None),
    (1, None),
    (1, None),
];

pub fn models() -> Vec<Model> {
    let plain = |jobs| RankModel {
        jobs,
        window: false,
        layer: 1,
        limit: None,
    };
    let model = |name, run| {
        Model::new(format!("mpi::two-waves::{name}"), move || {
            run_ranks(run, || {
                let mut waves = TwoWaves::default();
                move |wave: &WaveTotals| waves.is_over(wave)
            });
        })
    };
    vec![
        model("there-and-back", plain(THERE_AND_BACK)),
        // The bound at which loom catches one wave.
        model("overtaking", plain(OVERTAKING)).preemptions(3, 3),
        model("full-buffers", plain(FULL_RINGS)),
        model("three-ranks", plain(THREE_WORKERS)).deep_only(),
        model(
            "window",
            RankModel {
                window: true,
                ..plain(THERE_AND_BACK)
            },
        ),
        model(
            "race",
            RankModel {
                window: true,
                layer: RACE.len(),
                ..plain(RACE)
            },
        ),
        model(
            "limit",
            RankModel {
                limit: Some(2),
                ..plain(THERE_AND_BACK)
            },
        ),
    ]
}

/// Each rank ends when its `rule` says so. Every job must have been done once, or as many as the
/// limit allows, and no packet may be left.
pub fn run_ranks<R: FnMut(&WaveTotals) -> bool + 'static>(run: RankModel, rule: fn() -> R) {
    let ranks = 1 + run.jobs.iter().map(|job| job.0).max().unwrap_or(0);
    let ether = Rc::new(Ether {
        state: Mutex::new(State {
            inboxes: vec![VecDeque::new(); ranks],
            waves: Vec::new(),
        }),
        changed: Condvar::new(),
    });
    let part = move |rank, ether: &Ether| {
        let mut end = End {
            rank,
            ether,
            packet: Vec::new(),
            wave: None,
            waves: 0,
            refused: None,
        };
        let done = run.run_rank(&mut end, rule());
        step(rank, format!("leaves, having done the jobs {done:?}"));
        done
    };
    let others = Vec::from_iter((1..ranks).map(|rank| beside(&ether, move |all| part(rank, all))));
    let mut done = part(0, &ether);
    done.extend(others.into_iter().flat_map(|other| other.join().unwrap()));
    done.sort_unstable();
    let wanted = run.limit.map_or(run.jobs.len(), |most| most as usize);
    assert!(
        done.iter().copied().eq(0..wanted),
        "work was lost: only {done:?} were done"
    );
    let state = ether.state.lock().unwrap();
    assert!(
        state.inboxes.iter().all(VecDeque::is_empty),
        "work was lost in transit"
    );
}

struct Ether {
    state: Mutex<State>,
    changed: Condvar,
}

struct State {
    /// Packets with their senders. There is room for one from each.
    inboxes: Vec<VecDeque<(usize, Vec<u8>)>>,
    /// The parts of each wave so far.
    waves: Vec<Vec<WaveTotals>>,
}

impl State {
    fn has_room(&self, from: usize, to: usize) -> bool {
        self.inboxes[to].iter().all(|packet| packet.0 != from)
    }

    fn is_whole(&self, wave: usize) -> bool {
        self.waves[wave].len() == self.inboxes.len()
    }
}

/// A packet is under way from its send until the recipient next looks, which loom may put off.
struct End<'a> {
    rank: usize,
    ether: &'a Ether,
    packet: Vec<u8>,
    /// The wave that it is in, and how many it has joined.
    wave: Option<usize>,
    waves: usize,
    refused: Option<usize>,
}

impl End<'_> {
    fn state(&self) -> loom::sync::MutexGuard<'_, State> {
        self.ether.state.lock().unwrap()
    }
}

impl Transport for End<'_> {
    fn rank(&self) -> usize {
        self.rank
    }

    fn has_room(&mut self, to: usize) -> bool {
        let has_room = self.state().has_room(self.rank, to);
        self.refused = (!has_room).then_some(to);
        has_room
    }

    fn send(&mut self, to: usize, packet: &[u8]) {
        let mut state = self.state();
        state.inboxes[to].push_back((self.rank, packet.to_vec()));
        step(self.rank, format!("sends a packet to rank {to}"));
        self.ether.changed.notify_all();
    }

    fn receive(&mut self) -> Option<&[u8]> {
        let (from, packet) = self.state().inboxes[self.rank].pop_front()?;
        step(self.rank, format!("takes a packet from rank {from}"));
        self.ether.changed.notify_all();
        self.packet = packet;
        Some(&self.packet)
    }

    fn join_wave(&mut self, own: WaveTotals) {
        let wave = self.waves;
        (self.wave, self.waves) = (Some(wave), wave + 1);
        let mut state = self.state();
        if state.waves.len() == wave {
            state.waves.push(Vec::new());
        }
        state.waves[wave].push(own);
        let (mood, sent, received) = (["idle", "busy"][own.busy as usize], own.sent, own.received);
        step(
            self.rank,
            format!("joins wave {wave}: {mood}, sent {sent}, received {received}"),
        );
        self.ether.changed.notify_all();
    }

    fn end_wave(&mut self) -> Option<WaveTotals> {
        let wave = self.wave?;
        let state = self.ether.state.lock().unwrap();
        let parts = state
            .is_whole(wave)
            .then(|| state.waves[wave].iter().copied())?;
        self.wave = None;
        parts.reduce(WaveTotals::merged)
    }

    fn pause(&mut self) {
        let mut state = self.state();
        while state.inboxes[self.rank].is_empty()
            && !self.wave.is_some_and(|wave| state.is_whole(wave))
            && !self.refused.is_some_and(|to| state.has_room(self.rank, to))
        {
            state = self.ether.changed.wait(state).unwrap();
        }
    }
}
