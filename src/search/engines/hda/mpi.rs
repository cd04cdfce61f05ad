//! HDA* with one worker in each process of an MPI job. Every rank ends with the same result.

use std::any::TypeId;
use std::io;

use super::HdaWorker;
use super::distributed::DistributedHda;
use crate::runtime::mpi::job::{Job, MpiNetwork};
use crate::runtime::mpi::wire::{Codec, Wire, wire_struct};
use crate::runtime::mpi::{Rank, RankOptions, TwoWaves};
use crate::runtime::{RunRecord, Traffic};
use crate::search::WorkerStats;
use crate::search::engines::prelude::*;
use crate::search::problem::tiles::Position;
use crate::store::compact::Compact;
use crate::store::table::TableLayout;
use crate::sync::atomic::Ordering;

/// Well within the window's lead, so that a rank seldom waits only for news.
const STEPS_PER_WAVE: usize = 256;

pub(super) fn run<P: Problem>(context: &SearchContext<P>, memory: &mut MemoryOf<P>) -> Searched<P> {
    let (options, problem, job) = (context.options, context.forward.problem, Job::current()?);
    let (codec, layout) = (codec::<P>()?, problem.layout());
    assert_eq!(options.threads, job.ranks, "each rank is one worker");
    let open = &mut memory.lists.emptied(1, options.buckets)[0];
    let with_spare = TableLayout {
        nodes: layout.nodes + 1,
        ..layout
    };
    let table = memory.stores[0].private(with_spare, 1).remove(0);
    if layout.nodes == 0 || job.ranks == 1 {
        return Ok(search(context, job, codec, table, open));
    }
    let owners = options.owners(job.ranks);
    let is_mine = |state: &P::State| problem.exists(state) && owners.of(problem, state) == job.rank;
    let share = Compact::new(table, layout.nodes, is_mine);
    Ok(search(context, job, codec, share, open))
}

fn search<P: Problem, T: TableOf<P>>(
    context: &SearchContext<P>,
    job: Job,
    codec: Codec,
    table: T,
    open: &mut BucketQueue<P::State>,
) -> EngineResult<P::State> {
    let team = context.options.team();
    let options = RankOptions {
        codec,
        longest_slice: team.longest_slice,
        window: !team.groups.is_empty(),
        steps_per_wave: STEPS_PER_WAVE,
    };
    let expander = Expander::forward(context, table);
    let mut worker = HdaWorker::new(expander, open, job.rank, 0..job.ranks);
    let mut distributed = DistributedHda::new(&mut worker);
    let (mut network, mut waves) = (MpiNetwork::new(job), TwoWaves::default());
    let rank = Rank::new(&mut network, &mut distributed, context.control, options);
    let traffic = rank.run(|wave| waves.is_over(wave));
    network.close();

    let frontier = &mut worker.frontier;
    let reports = job.gather(RankReport {
        best: context.incumbent.bound(),
        min_f: frontier.open.min_f(),
        overflows: context.overflowed.load(Ordering::Relaxed).into(),
        stats: frontier.expander.log.stats,
        traffic,
    });
    let mut path = Vec::new();
    let finders = (0..job.ranks).filter(|&rank| reports[rank].best != INFINITY);
    if reports.iter().any(|report| report.overflows > 0) {
        context.overflow();
    }
    if let Some(finder) = finders.min_by_key(|&rank| reports[rank].best) {
        path = piece_together(context, job, codec, finder, &frontier.expander.table);
        context
            .incumbent
            .offer(reports[finder].best, path[0].clone());
        path.reverse();
    }
    let record = RunRecord::new(reports.iter().map(|report| report.traffic).collect());
    let mut result = EngineResult::new(path.into(), record);
    for RankReport { stats, min_f, .. } in reports {
        let expansions = Vec::new();
        result.add_worker(&mut WorkerLog { stats, expansions }, min_f);
    }
    result
}

/// The states from the goal of rank `sender` back to the start. Each owner in turn follows the
/// parents as far as its table goes, and tells all the others.
fn piece_together<P: Problem>(
    context: &SearchContext<P>,
    job: Job,
    codec: Codec,
    mut sender: usize,
    table: &impl TableOf<P>,
) -> Vec<P::State> {
    let (problem, owners) = (context.forward.problem, context.options.owners(job.ranks));
    let owner = |state: &P::State| owners.of(problem, state);
    let (_, any_parent) = problem.starts().remove(0);
    let message = |state| Successor {
        state,
        g: 0,
        parent: any_parent.clone(),
    };
    let mut path = Vec::new();
    let mut next = context.incumbent.get().map(|(_, goal)| goal);
    loop {
        let mut bytes = Vec::new();
        if let Some(end) = next.filter(|_| sender == job.rank) {
            let piece = path::trace_back(problem, end, &mut |state| table.label(state)).states;
            let batch = Batch::new(Vec::from_iter(piece.into_iter().map(message)));
            (codec.pack)(&batch, &mut bytes);
        }
        let batch = (codec.unpack)(&job.broadcast(sender, bytes), None);
        let piece = batch
            .into_vec::<Successor<P::State, P::Parent>>()
            .into_iter();
        path.extend(piece.map(|message| message.state));
        // A piece ends at the start, or with another rank's state, which opens the next.
        next = path.pop_if(|last| owner(last) != sender);
        match &next {
            Some(state) => sender = owner(state),
            None => return path,
        }
    }
}

fn codec<P: Problem>() -> io::Result<Codec> {
    fn known<M: Wire + Send + 'static>() -> (TypeId, Codec) {
        (TypeId::of::<M>(), Codec::of::<M>())
    }
    let codecs = [
        known::<Successor<u32, u32>>(),
        known::<Successor<Position, u8>>(),
    ];
    let wanted = TypeId::of::<Successor<P::State, P::Parent>>();
    let found = codecs.into_iter().find(|&(kind, _)| kind == wanted);
    let unfit = || io::Error::other("only grids, graphs and puzzles can be searched over MPI");
    Ok(found.ok_or_else(unfit)?.1)
}

/// Where a rank stands at the end.
struct RankReport {
    /// The cost of the best goal that it found itself.
    best: Cost,
    min_f: Cost,
    /// 1 if a g outgrew its table, and otherwise 0.
    overflows: u8,
    stats: WorkerStats,
    traffic: Traffic,
}

wire_struct! { Successor<S, L> { state, g, parent } }
wire_struct! { RankReport { best, min_f, overflows, stats, traffic } }
wire_struct! { WorkerStats { expanded, reexpanded, queued; ..Self::default() } }
wire_struct! { Traffic { messages_sent, messages_received, batches_sent, batches_received, refusals } }
