//! What the commands need in order to run as the ranks of an MPI job.

use std::hash::{DefaultHasher, Hash, Hasher};

use crate::lab::budget::{self, MemoryUsers};
use crate::lab::{Config, Domain, LabError, Node, TraversalOutcome};
pub use crate::runtime::mpi::job::{Job, MPI, Overdue, Watchdog};
use crate::traverse::engines::partitioned_bfs::mpi::RankSubgraph;
use crate::traverse::{self, Traversal};
use crate::{Engine, Options};

/// Why a rank cannot take part.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum NotReady {
    /// Bad input or usage, with its cause.
    Failed(String),
    /// A signal came while it was loading.
    Interrupted,
}

/// Sets one worker for each rank, and refuses what has no meaning between processes.
pub fn configure(job: Job, config: Config) -> Result<Config, LabError> {
    let engines = [Engine::Hda.into(), Traversal::PartitionedBfs.into()];
    let cause = if !engines.contains(&config.engine) {
        format!(
            "is for `hda` and `partitioned-bfs`, not for `{}`",
            config.engine
        )
    } else if config.threads.is_some_and(|threads| threads != job.ranks) {
        "takes no `--threads`: each rank is one worker, and `mpirun -np` counts them".to_owned()
    } else if config.termination.is_some() {
        "takes no `--termination`: it counts messages in two waves".to_owned()
    } else if config.incumbent.is_some() {
        "takes no `--incumbent`: that spreads by message".to_owned()
    } else {
        return Ok(config.threads(job.ranks));
    };
    Err(LabError::new(format!("`--comm mpi` {cause}")))
}

/// Every rank calls this once, with a digest of its task or the reason why it has none. All get
/// the same answer, so either all go on or none does.
pub fn handshake(job: Job, own: Result<u64, NotReady>) -> Result<(), NotReady> {
    const READY: u64 = 0;
    const FAILED: u64 = 1;
    const INTERRUPTED: u64 = 2;
    let (answer, cause) = match own {
        Ok(digest) => ([READY, digest], String::new()),
        Err(NotReady::Failed(cause)) => ([FAILED, 0], cause),
        Err(NotReady::Interrupted) => ([INTERRUPTED, 0], String::new()),
    };
    let answers = job.gather(answer);
    let first = |kind| answers.iter().position(|answer| answer[0] == kind);
    if let Some(rank) = first(FAILED) {
        let cause = String::from_utf8_lossy(&job.broadcast(rank, cause.into())).into_owned();
        Err(NotReady::Failed(match rank {
            0 => cause,
            _ => format!("on rank {rank}: {cause}"),
        }))
    } else if first(INTERRUPTED).is_some() {
        Err(NotReady::Interrupted)
    } else if let Some(rank) = answers.iter().position(|answer| *answer != answers[0]) {
        let cause = format!("rank {rank} has another input, query or options than rank 0");
        Err(NotReady::Failed(cause))
    } else {
        Ok(())
    }
}

/// The bytes that this rank's table and list may hold. Fails if it cannot even prepare the search.
pub fn memory_share(
    job: Job,
    options: &Options,
    domain: &Domain,
    verifies: bool,
) -> Result<u64, LabError> {
    let users = MemoryUsers {
        processes: job.ranks_here,
        ..MemoryUsers::alone(verifies && job.rank == 0)
    };
    Ok(budget::search_share(&mut options.clone(), domain, users)?.unwrap_or(u64::MAX))
}

/// Lowers `max_memory`, which is for all ranks together, to what the least share allows. Every
/// rank calls it after the handshake, and gets the same limit, so all choose the same kind of table.
pub fn agree_on_memory(job: Job, mut options: Options, share: u64) -> Options {
    let least = job.gather(share).into_iter().min();
    let all = least.and_then(|least| least.checked_mul(job.ranks as u64));
    options.max_memory = options.max_memory.into_iter().chain(all).min();
    options
}

/// A hash of a task, so that ranks whose copies of a file differ give an error and no wrong answer.
pub fn digest(task: &str, domain: Option<&Domain>) -> u64 {
    let mut hasher = DefaultHasher::new();
    (env!("CARGO_PKG_VERSION"), task).hash(&mut hasher);
    // The inputs are large, so they get a quicker mix.
    let mut sum = 0_u64;
    let mut add =
        |word: u64| sum = (sum.rotate_left(23) ^ word).wrapping_mul(crate::partition::GOLDEN);
    match domain {
        Some(Domain::Grid(grid)) => {
            (grid.width(), grid.height(), grid.ticks_per_unit()).hash(&mut hasher);
            let open = (0..grid.node_count() as u32).filter(|&node| grid.is_open_node(node));
            open.for_each(|node| add(u64::from(node) << 32 | grid.weight(node)));
        }
        Some(Domain::Graph(graph)) => {
            graph.places().hash(&mut hasher);
            for node in 0..graph.node_count() as u32 {
                add(graph.id(node).0);
                graph.forward().for_each_arc(node, |head, cost| {
                    add(head.into());
                    add(cost);
                });
            }
            let points = graph
                .coordinates()
                .map_or(&[][..], |all| all.points.as_flattened());
            points.iter().for_each(|part| add(part.to_bits()));
        }
        Some(Domain::Tiles) | None => {}
    }
    sum ^ hasher.finish()
}

/// Rank 0's part of a traversal, from a source that [`Domain::node`] gave. A graph is left without
/// its arcs.
pub fn traverse<'a>(
    job: Job,
    domain: &'a mut Domain,
    source: Node,
    options: &traverse::Options,
) -> TraversalOutcome<'a> {
    const CHECKED: &str = "the source was checked before the other ranks began to wait";
    match (domain, source) {
        (Domain::Grid(grid), Node::Cell(cell)) => {
            let subgraph = RankSubgraph::scatter_grid(job, grid, cell).expect(CHECKED);
            subgraph.traverse(options).on_grid(grid).into()
        }
        (Domain::Graph(graph), Node::Id(id)) => {
            let subgraph = RankSubgraph::scatter_graph(job, graph, id).expect(CHECKED);
            subgraph.traverse(options).on_graph(graph).into()
        }
        _ => unreachable!("{CHECKED}"),
    }
}

/// Any other rank's part.
pub fn help_traverse(job: Job, options: &traverse::Options) {
    RankSubgraph::receive(job).traverse(options);
}
