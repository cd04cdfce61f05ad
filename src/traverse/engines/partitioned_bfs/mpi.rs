//! `partitioned-bfs` with one worker in each process of an MPI job.
//!
//! Only rank 0 reads the input. It sends each other rank the arcs of that rank's range, and keeps
//! only its own. At the end it gathers the parents, for the output.

use super::{ArcMessage, BfsWorker, LONGEST_SLICE, NodeRanges, mpi_verify};
use crate::runtime::control::{RunControl, RunLimits};
use crate::runtime::mpi::job::{Job, MpiNetwork};
use crate::runtime::mpi::wire::Codec;
use crate::runtime::mpi::{Rank, RankOptions, TwoWaves, WaveTotals};
use crate::runtime::{DistributedWorker, Worker};
use crate::space::graph::build::exclusive_prefix_sum;
use crate::space::graph::{Csr, Weights};
use crate::space::{Cell, Graph, Grid, NodeId};
use crate::sync::Instant;
use crate::traverse::kernel::{Parents, Topology};
use crate::traverse::tree::RawTree;
use crate::traverse::{Options, Order, TraversalError};

/// Stands for no parent, or no level.
pub(super) const UNREACHED: u32 = u32::MAX;

impl<H> DistributedWorker for BfsWorker<H> where Self: Worker {}

/// One rank's part of a traversal.
pub(crate) struct RankSubgraph {
    pub(super) job: Job,
    pub(super) ranges: NodeRanges,
    pub(super) source: u32,
    /// The arcs of this rank's range. Tails are numbered from 0 within the range, and heads
    /// globally.
    pub(super) rows: Csr,
}

/// Builds the rows of a range of nodes from their degrees and heads.
fn local_rows(degrees: Vec<u32>, heads: Vec<u32>) -> Csr {
    let (mut offsets, weights) = (degrees, Weights::Unit);
    offsets.push(0);
    exclusive_prefix_sum(&mut offsets, 0);
    Csr {
        offsets,
        heads,
        weights,
    }
}

impl RankSubgraph {
    /// Called on rank 0: sends each rank its arcs, and frees the graph's. The graph keeps its
    /// nodes.
    pub(crate) fn scatter_graph(
        job: Job,
        graph: &mut Graph,
        source: NodeId,
    ) -> Result<Self, TraversalError> {
        let subgraph = Self::scatter(job, graph.forward(), graph.node(source)?);
        graph.drop_arcs();
        Ok(subgraph)
    }

    /// Called on rank 0: sends each rank its arcs.
    pub(crate) fn scatter_grid(
        job: Job,
        grid: &Grid,
        source: Cell,
    ) -> Result<Self, TraversalError> {
        Ok(Self::scatter(job, grid, grid.open_node(source)?))
    }

    fn scatter(job: Job, topology: &impl Topology, source: u32) -> Self {
        let ranges = NodeRanges::new(topology.nodes(), job.ranks);
        let degrees = |rank| ranges.of(rank).map(|tail| topology.degree(tail));
        let heads = |rank| ranges.of(rank).flat_map(|tail| topology.heads(tail));
        for rank in 1..job.ranks {
            job.send(rank, [topology.nodes() as u32, source].into_iter());
            job.send(rank, degrees(rank));
            job.send(rank, heads(rank));
        }
        let rows = local_rows(degrees(0).collect(), heads(0).collect());
        Self {
            job,
            ranges,
            source,
            rows,
        }
    }

    /// Called on every other rank: receives its arcs from rank 0.
    pub(crate) fn receive(job: Job) -> Self {
        let header = job.receive(0);
        let ranges = NodeRanges::new(header[0] as usize, job.ranks);
        let (source, rows) = (header[1], local_rows(job.receive(0), job.receive(0)));
        Self {
            job,
            ranges,
            source,
            rows,
        }
    }

    /// Runs this rank's part of the traversal and of its verification. Only rank 0's tree has the
    /// parents.
    pub(crate) fn traverse(&self, options: &Options) -> RawTree {
        let (job, own) = (self.job, self.ranges.of(self.job.rank));
        let mut network = MpiNetwork::new(job);
        // The clocks start when every rank has its arcs.
        network.reduce(WaveTotals::EMPTY);
        let control = options.start_control();
        let rows = &self.rows;
        let heads = |tail: u32| rows.heads_of(tail - own.start).iter().copied();
        let batch_size = options.batch_size.unwrap_or(1);
        let mut owner = BfsWorker::new(job.rank, self.ranges, heads, self.source, batch_size);
        let options = RankOptions {
            codec: Codec::of::<ArcMessage>(),
            longest_slice: LONGEST_SLICE,
            window: false,
            steps_per_wave: usize::MAX,
        };
        let mut tree = RawTree::new(Order::BreadthFirst, self.source);
        let work = &mut tree.work;
        tree.stop = loop {
            // This collective call also keeps a level's batches from reaching a rank that is still
            // in the previous level.
            let level = network.reduce(WaveTotals {
                steps: owner.advance() as u64,
                ..WaveTotals::EMPTY.with_limit(control.exceeded(Instant::now()))
            });
            if level.steps == 0 {
                break None;
            }
            tree.level_sizes.push(level.steps as usize);
            if level.limit().is_some() {
                break level.limit();
            }
            // The limits apply only between levels, so that a stopped tree holds whole levels.
            let (unlimited, mut waves) =
                (RunControl::new(RunLimits::default()), TwoWaves::default());
            let rank = Rank::new(&mut network, &mut owner, &unlimited, options);
            work.messages += rank.run(|wave| waves.is_over(wave)).messages_sent;
            work.rounds += 1;
        };
        network.close();

        let counts = job.gather([owner.examined, work.messages]);
        [work.arcs_examined, work.messages] =
            [0, 1].map(|kind| counts.iter().map(|counts| counts[kind]).sum());
        work.shared_rounds = if job.ranks > 1 { work.rounds } else { 0 };
        let mut parents = vec![UNREACHED; own.len()];
        for (node, parent) in owner.reached_pairs() {
            parents[(node - own.start) as usize] = parent;
        }
        tree.parents = gather_parents(job, &parents);
        tree.reached = tree.level_sizes.iter().sum();
        tree.elapsed = control.started.elapsed();
        tree.verified = Some(mpi_verify::verify(self, &tree, &parents));
        tree
    }
}

/// All the parents on rank 0, and none elsewhere.
fn gather_parents(job: Job, own: &[u32]) -> Parents {
    let own = own.iter().copied();
    if job.rank > 0 {
        job.send(0, own);
        return Parents::default();
    }
    let all = own.chain((1..job.ranks).flat_map(|rank| job.receive(rank)));
    all.map(|parent| (parent != UNREACHED).then_some(parent))
        .collect()
}
