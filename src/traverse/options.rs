//! How a traversal is to be run, and why it may not be.

use std::io;
use std::time::Duration;

use super::engine::{Setting, Traversal};
use crate::Cancel;
use crate::comm::Comm;
use crate::space::{GraphError, GridError};
use crate::sync::{self, MAX_THREADS, MODEL};
use crate::termination::Termination;

/// The greatest grain or batch size.
const MAX_SIZE: usize = 1 << 24;
const BATCH_SIZE: usize = if MODEL { 1 } else { 1024 };

/// The engine and its settings. What is `None` gets the engine's default; what is set must be
/// something that the engine [takes](Traversal::takes).
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Options {
    /// Which algorithm runs.
    pub engine: Traversal,
    /// How many threads work, from 1 to 1,024. The default is one for each core.
    pub threads: Option<usize>,
    /// The least work that is handed to a thread: arcs for `hybrid-bfs` and the pruning engines,
    /// nodes for `bag-bfs`, and steps between meetings for `partial-dfs`.
    pub grain: Option<usize>,
    /// The back-end, which must [carry messages](Comm::carries_messages).
    pub comm: Option<Comm>,
    /// How workers learn that a level is over.
    pub termination: Option<Termination>,
    /// The most messages that travel together.
    pub batch_size: Option<usize>,
    /// Stops each traversal after this long, at the end of a level or a few thousand steps.
    pub timeout: Option<Duration>,
    /// Stops a traversal likewise, once another thread cancels it.
    pub cancel: Option<Cancel>,
}

impl Options {
    /// An engine with its defaults, and no limits.
    pub fn new(engine: Traversal) -> Self {
        Self {
            engine,
            threads: None,
            grain: None,
            comm: None,
            termination: None,
            batch_size: None,
            timeout: None,
            cancel: None,
        }
    }

    /// Checks what is set, and fills in the rest of what the engine takes.
    pub(super) fn resolved(mut self) -> Result<Self, TraversalError> {
        let engine = self.engine;
        let grain = engine.default_grain().filter(|_| !MODEL).unwrap_or(1);
        fill(engine, Setting::Threads, &mut self.threads, sync::cores())?;
        fill(engine, Setting::Grain, &mut self.grain, grain)?;
        let comm = Comm::suited_to(self.threads.unwrap_or(1));
        fill(engine, Setting::Comm, &mut self.comm, comm)?;
        fill(
            engine,
            Setting::Termination,
            &mut self.termination,
            Termination::default(),
        )?;
        fill(engine, Setting::BatchSize, &mut self.batch_size, BATCH_SIZE)?;
        for (setting, value, max) in [
            (Setting::Threads, self.threads, MAX_THREADS),
            (Setting::Grain, self.grain, MAX_SIZE),
            (Setting::BatchSize, self.batch_size, MAX_SIZE),
        ] {
            if let Some(value) = value.filter(|value| !(1..=max).contains(value)) {
                return Err(TraversalError::OutOfRange {
                    setting,
                    value,
                    max,
                });
            }
        }
        match self.comm {
            Some(comm) if !comm.carries_messages() => Err(TraversalError::NoMessages(comm)),
            _ => Ok(self),
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Traversal::HybridBfs)
    }
}

fn fill<T>(
    engine: Traversal,
    setting: Setting,
    value: &mut Option<T>,
    default: T,
) -> Result<(), TraversalError> {
    if engine.takes(setting) {
        value.get_or_insert(default);
    } else if value.is_some() {
        return Err(TraversalError::NotTaken { engine, setting });
    }
    Ok(())
}

/// Why a traversal could not be run.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum TraversalError {
    /// An option was set that the engine has no use for.
    #[error("`{engine}` does not take the option `{setting}`")]
    NotTaken {
        /// The engine chosen.
        engine: Traversal,
        /// The option set.
        setting: Setting,
    },
    /// A number is zero, or too great.
    #[error("`{setting}` must be 1 to {max}, not {value}")]
    OutOfRange {
        /// The option set.
        setting: Setting,
        /// What it was set to.
        value: usize,
        /// The most that it can be.
        max: usize,
    },
    /// The back-end is one that only `hda` can use.
    #[error("`partitioned-bfs` needs a back-end that carries messages, and `{0}` does not")]
    NoMessages(Comm),
    /// The source is not in the graph.
    #[error(transparent)]
    Graph(#[from] GraphError),
    /// The source is not an open cell of the grid.
    #[error(transparent)]
    Grid(#[from] GridError),
    /// The pruning engines number all nodes and arcs of their copy in 32 bits.
    #[error(
        "a pruning engine can copy at most {} nodes and arcs together",
        u32::MAX
    )]
    TooLargeToCopy,
    /// The system refused a thread or a queue.
    #[error("cannot start the workers: {0}")]
    System(#[from] io::Error),
    /// A back-end or a termination scheme broke its contract.
    #[error(transparent)]
    Protocol(#[from] crate::team::ProtocolError),
}
