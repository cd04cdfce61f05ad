//! `partitioned-bfs` with one owner in each process of an MPI job.
//!
//! Rank 0 alone reads the input. It deals each rank the arcs of its range, and keeps no more than
//! its own. At the end it collects the parents, for the output.

use std::sync::OnceLock;
use std::time::Instant;

use super::mpi_verify;
use super::options::Options;
use super::parents::Parents;
use super::partitioned_bfs::{LONGEST_SLICE, Message, Owner, Ranges};
use super::topology::Topology;
use super::tree::{Named, Shape, Tree, Work};
use super::{Flaw, Order, TraversalError};
use crate::cluster::mpi::{Job, MpiNetwork};
use crate::cluster::wire::Codec;
use crate::cluster::{Census, Manner, Rank, TwoWaves};
use crate::space::{Cell, Graph, Grid, NodeId};
use crate::team::control::{Control, Terms};
use crate::team::{Hermit, Worker};

/// Stands for no parent, or no level.
pub(super) const UNREACHED: u32 = u32::MAX;

impl<H> Hermit for Owner<H> where Self: Worker {}

/// One rank's part of a traversal.
pub(crate) struct Share {
    pub(super) job: Job,
    pub(super) ranges: Ranges,
    pub(super) source: u32,
    pub(super) rows: Rows,
}

/// The arcs of a range of nodes, which are numbered from 0 here.
pub(super) struct Rows {
    /// For each node and one more, where its heads begin.
    offsets: Vec<u32>,
    heads: Vec<u32>,
}

impl Rows {
    fn new(degrees: Vec<u32>, heads: Vec<u32>) -> Self {
        let (mut offsets, mut total) = (degrees, 0);
        offsets.push(0);
        for offset in &mut offsets {
            total += std::mem::replace(offset, total);
        }
        Self { offsets, heads }
    }

    #[inline]
    pub(super) fn heads_of(&self, own: usize) -> &[u32] {
        &self.heads[self.offsets[own] as usize..self.offsets[own + 1] as usize]
    }
}

impl Share {
    /// For rank 0. The graph keeps only its nodes.
    pub(crate) fn deal_graph(
        job: Job,
        graph: &mut Graph,
        source: NodeId,
    ) -> Result<Self, TraversalError> {
        let share = Self::deal(job, graph.forward(), graph.node(source)?);
        graph.drop_arcs();
        Ok(share)
    }

    /// For rank 0.
    pub(crate) fn deal_grid(job: Job, grid: &Grid, source: Cell) -> Result<Self, TraversalError> {
        Ok(Self::deal(job, grid, grid.open_node(source)?))
    }

    fn deal(job: Job, topology: &impl Topology, source: u32) -> Self {
        let ranges = Ranges::new(topology.nodes(), job.ranks);
        let degrees = |rank| ranges.of(rank).map(|tail| topology.degree(tail));
        let heads = |rank| ranges.of(rank).flat_map(|tail| topology.heads(tail));
        for rank in 1..job.ranks {
            job.send(rank, [topology.nodes() as u32, source].into_iter());
            job.send(rank, degrees(rank));
            job.send(rank, heads(rank));
        }
        let rows = Rows::new(degrees(0).collect(), heads(0).collect());
        Self {
            job,
            ranges,
            source,
            rows,
        }
    }

    /// For every other rank.
    pub(crate) fn take(job: Job) -> Self {
        let header = job.receive(0);
        let ranges = Ranges::new(header[0] as usize, job.ranks);
        let (source, rows) = (header[1], Rows::new(job.receive(0), job.receive(0)));
        Self {
            job,
            ranges,
            source,
            rows,
        }
    }

    /// Takes part in the traversal and in its check. Only rank 0 is given all the parents.
    pub(crate) fn traverse(&self, options: &Options) -> Found {
        let (job, own) = (self.job, self.ranges.of(self.job.rank));
        let mut network = MpiNetwork::new(job);
        // The clocks start when every rank has its arcs.
        network.census(Census::EMPTY);
        let control = Control::new(Terms {
            timeout: options.timeout,
            cancel: options.cancel.clone(),
            ..Terms::default()
        });
        let rows = &self.rows;
        let heads = |tail: u32| rows.heads_of((tail - own.start) as usize).iter().copied();
        let batch_size = options.batch_size.unwrap_or(1);
        let mut owner = Owner::new(job.rank, self.ranges, heads, self.source, batch_size);
        let manner = Manner {
            codec: Codec::of::<Message>(),
            longest_slice: LONGEST_SLICE,
            window: false,
            steps_per_wave: usize::MAX,
        };
        let (mut level_sizes, mut work) = (Vec::new(), Work::default());
        let stop = loop {
            // This wave also keeps a level's mail from a rank that has not left the last level.
            let level = network.census(Census {
                steps: owner.advance() as u64,
                ..Census::EMPTY.with_limit(control.exceeded(Instant::now()))
            });
            if level.steps == 0 {
                break None;
            }
            level_sizes.push(level.steps as usize);
            if level.limit().is_some() {
                break level.limit();
            }
            // The limits apply between levels, so that a stopped tree holds whole ones.
            let (unlimited, mut waves) = (Control::new(Terms::default()), TwoWaves::default());
            let rank = Rank::new(&mut network, &mut owner, &unlimited, manner);
            work.messages += rank.run(|wave| waves.is_over(wave)).messages_sent;
            work.rounds += 1;
        };
        network.close();

        let counts = job.gather([owner.examined, work.messages]);
        [work.arcs_examined, work.messages] =
            [0, 1].map(|kind| counts.iter().map(|counts| counts[kind]).sum());
        work.shared_rounds = if job.ranks > 1 { work.rounds } else { 0 };
        let mut parents = vec![UNREACHED; own.len()];
        (owner.links()).for_each(|(node, parent)| parents[(node - own.start) as usize] = parent);
        let shape = Shape {
            order: Order::BreadthFirst,
            source: self.source,
            parents: collect(job, &parents),
            reached: level_sizes.iter().sum(),
            level_sizes,
            preorder: Vec::new(),
            stop,
        };
        let elapsed = control.started.elapsed();
        let verdict = mpi_verify::verify(self, &shape, &parents);
        Found {
            shape,
            work,
            elapsed,
            verdict,
        }
    }
}

/// All the parents on rank 0, and none elsewhere.
fn collect(job: Job, own: &[u32]) -> Parents {
    let own = own.iter().copied();
    if job.rank > 0 {
        job.send(0, own);
        return Parents::from_iter([]);
    }
    let all = own.chain((1..job.ranks).flat_map(|rank| job.receive(rank)));
    all.map(|parent| (parent != UNREACHED).then_some(parent))
        .collect()
}

/// A tree that has been checked, and still lacks the input's names.
pub(crate) struct Found {
    shape: Shape,
    work: Work,
    elapsed: std::time::Duration,
    verdict: Result<(), Flaw<u32>>,
}

impl Found {
    pub(crate) fn on_graph(self, graph: &Graph) -> Tree<'_, NodeId> {
        self.named(graph)
    }

    pub(crate) fn on_grid(self, grid: &Grid) -> Tree<'_, Cell> {
        self.named(grid)
    }

    fn named<N>(self, input: &dyn Named<N>) -> Tree<'_, N> {
        Tree {
            input,
            shape: self.shape,
            depths: OnceLock::new(),
            work: self.work,
            elapsed: self.elapsed,
            verdict: Some(self.verdict),
        }
    }
}
