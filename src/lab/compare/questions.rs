//! The questions that `compare` asks when it is given none. Each has a workload that is made to
//! spend its time in one seam, because an ordinary search spends next to none there.

use super::factor::ENGINE;
use crate::comm::Comm;
use crate::contract::race::{COMM_GRID_SIDE, MOST_THREADS, SHORT_SEARCHES, TERMINATION_GRID_SIDE};
use crate::lab::lists::to_vec;
use crate::lab::{
    Config, Domain, InputSpec, LabError, Matrix, Node, Query, Workload, with_baselines,
};
use crate::named::named_enum;
use crate::space::{Direction, Graph, NodeId};
use crate::termination::Termination;
use crate::{Engine, Incumbent, OpenList, Partition, Window};

const BATCH_SIZES: [usize; 2] = [1, 32];
const LADDER_RUNGS: u32 = 4000;

named_enum! {
    /// A built-in question, named by the seam that it is about.
    pub enum Question: "question" {
        /// Which back-end is the fastest, when most states are sent to another worker?
        Comm = "comm",
        /// Which termination scheme, when searches are so short that workers are often idle?
        Termination = "termination",
        /// Which incumbent, when the bound is read and improved every few expansions?
        Incumbent = "incumbent",
        /// Do threads pay on an ordinary long query?
        Engine = "engine",
    }
}

impl Question {
    /// The question in words.
    pub fn title(self) -> &'static str {
        match self {
            Self::Comm => "Which back-end?",
            Self::Termination => "Which termination scheme?",
            Self::Incumbent => "Which incumbent?",
            Self::Engine => "Do threads pay?",
        }
    }

    /// Its part of the time, relative to the other questions.
    pub fn weight(self) -> f64 {
        match self {
            Self::Comm => 6.0,
            Self::Termination => 2.0,
            Self::Incumbent => 1.0,
            Self::Engine => 2.0,
        }
    }

    pub(super) fn seam(self) -> &'static str {
        if self == Self::Engine {
            ENGINE
        } else {
            self.name()
        }
    }

    /// Builds its input and queries.
    pub fn workload(self, seed: u64) -> Result<Workload, LabError> {
        let (side, walls, random, last) = match self {
            Self::Comm => (COMM_GRID_SIDE, ",walls=0.1", None, Some(1)),
            Self::Termination => (TERMINATION_GRID_SIDE, "", Some(SHORT_SEARCHES), None),
            Self::Incumbent => return ladder(),
            Self::Engine => (1024, ",walls=0.2", None, Some(1)),
        };
        InputSpec {
            random,
            last,
            ..InputSpec::new(format!("grid:size={side}{walls},weights=100,seed=1"))
        }
        .load(seed)
    }

    /// Its candidates, after `astar` as the baseline.
    pub fn configs(self) -> Result<Vec<Config>, LabError> {
        let threads = crate::sync::cores().clamp(2, MOST_THREADS);
        let on_threads = |engines: &[Engine], threads| {
            let engines = to_vec(engines.iter().map(|&engine| engine.into()));
            Matrix {
                engines,
                values: vec![Config::default().threads(threads)],
            }
        };
        let scattered =
            on_threads(&[Engine::Hda], threads).vary(Config::partition, &[Partition::Modulo]);
        let matrix = match self {
            Self::Comm => scattered
                .vary(Config::comm, Comm::ALL)
                .vary(Config::batch_size, &BATCH_SIZES),
            Self::Termination => scattered
                .vary(Config::termination, Termination::ALL)
                .vary(Config::batch_size, &[1]),
            // The batch size and the window set the length of a slice, which reads the bound once.
            Self::Incumbent => on_threads(&[Engine::Bidirectional], 2)
                .vary(Config::incumbent, Incumbent::ALL)
                .vary(Config::open, &[OpenList::Heap])
                .vary(Config::batch_size, &[1])
                .vary(Config::window, &[Window::Off]),
            Self::Engine => on_threads(&[Engine::Hda, Engine::Auto], threads),
        };
        // `shared-open` fills no batches, so it is a rival only where states travel singly.
        let mut configs = matrix.configs()?;
        configs.retain(|it| it.comm.is_none_or(Comm::carries_messages) || it.batch_size == Some(1));
        Ok(with_baselines(configs))
    }
}

/// A graph on which a two-sided search finds a cheaper path with nearly every expansion. A chain
/// of unit arcs leads away from the start, and each node on it has an arc to the goal that makes
/// the path cheaper than the one before. A second chain does the same from the goal.
fn ladder() -> Result<Workload, LabError> {
    let (start, goal, rungs) = (0, 1, LADDER_RUNGS);
    let mut arcs = Vec::new();
    for rung in 1..=rungs {
        let (forward, backward, cost) = (2 * rung, 2 * rung + 1, u64::from(5 * rungs - 2 * rung));
        arcs.extend([(forward - 2, forward, 1), (forward, goal, cost)]);
        arcs.extend([(backward, backward - 2, 1), (start, backward, cost)]);
    }
    let graph = Graph::from_arcs(2 * rungs as usize + 2, Direction::Directed, arcs)?;
    let [from, to] = [start, goal].map(|node| Node::Id(NodeId(node.into())));
    let name = format!("ladder of {rungs} rungs");
    Ok(Workload::new(
        name,
        Domain::Graph(graph),
        vec![Query::new(from, to)],
    ))
}
