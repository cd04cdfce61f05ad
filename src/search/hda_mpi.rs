//! `hda` with one worker in each process of an MPI job. Every rank ends with the same report.

use std::any::TypeId;
use std::io;

use super::WorkerStats;
use super::hda::Hda;
use super::hda_apart::Apart;
use super::path;
use super::quest::{MemoryOf, Quest, Report};
use super::scribe::{Account, Scribe, Successor};
use crate::cluster::mpi::{Job, MpiNetwork};
use crate::cluster::wire::{Codec, Wire};
use crate::cluster::{Manner, Rank, TwoWaves};
use crate::comm::Batch;
use crate::cost::{Cost, INFINITY};
use crate::space::problem::Problem;
use crate::space::tiles::problem::Position;
use crate::store::compact::Compact;
use crate::store::open::Open;
use crate::store::table::{Layout, Store, Table};
use crate::sync::atomic::Ordering;
use crate::team::{Record, Traffic};

/// Well within the window's lead, so that a rank seldom waits only for news.
const STEPS_PER_WAVE: usize = 256;

pub(super) fn run<P: Problem>(
    quest: &Quest<P>,
    memory: &mut MemoryOf<P>,
) -> io::Result<Report<P::State>> {
    let (plan, problem, job) = (quest.plan, quest.forward.problem, Job::current()?);
    let (codec, layout) = (codec::<P>()?, problem.layout());
    assert_eq!(plan.threads, job.ranks, "each rank is one worker");
    let open = &mut memory.lists.emptied(1, plan.buckets())[0];
    let roomier = Layout {
        nodes: layout.nodes + 1,
        ..layout
    };
    let table = memory.stores[0].private(roomier, 1).remove(0);
    if layout.nodes == 0 || job.ranks == 1 {
        return Ok(search(quest, job, codec, table, open));
    }
    let owners = plan.owners(job.ranks);
    let is_mine = |state: &P::State| problem.exists(state) && owners.of(problem, state) == job.rank;
    let share = Compact::new(table, layout.nodes, is_mine);
    Ok(search(quest, job, codec, share, open))
}

fn search<P: Problem, T: Table<P::State, P::Link>>(
    quest: &Quest<P>,
    job: Job,
    codec: Codec,
    table: T,
    open: &mut Open<P::State>,
) -> Report<P::State> {
    let team = quest.plan.team();
    let manner = Manner {
        codec,
        longest_slice: team.longest_slice,
        window: !team.squads.is_empty(),
        steps_per_wave: STEPS_PER_WAVE,
    };
    let scribe = Scribe::forward(quest, table);
    let mut worker = Apart::new(Hda::new(scribe, open, job.rank, 0..job.ranks));
    let (mut network, mut waves) = (MpiNetwork::new(job), TwoWaves::default());
    let rank = Rank::new(&mut network, &mut worker, quest.control, manner);
    let traffic = rank.run(|wave| waves.is_over(wave));
    network.close();

    let frontier = &mut worker.hda.frontier;
    let summaries = job.gather(Summary {
        best: quest.best.bound(),
        floor: frontier.floor(),
        has_overflowed: quest.overflowed.load(Ordering::Relaxed),
        stats: frontier.scribe.account.stats,
        traffic,
    });
    let mut path = Vec::new();
    let finders = (0..job.ranks).filter(|&rank| summaries[rank].best != INFINITY);
    if summaries.iter().any(|summary| summary.has_overflowed) {
        quest.overflow();
    }
    if let Some(finder) = finders.min_by_key(|&rank| summaries[rank].best) {
        path = piece_together(quest, job, codec, finder, &frontier.scribe.table);
        quest.best.offer(summaries[finder].best, path[0].clone());
        path.reverse();
    }
    let account = |summary: &Summary| Account {
        stats: summary.stats,
        ..Account::default()
    };
    let record = Record::new(summaries.iter().map(|summary| summary.traffic).collect());
    let floors = summaries.iter().map(|summary| summary.floor);
    Report::new(path.into(), floors, summaries.iter().map(account), record)
}

/// The states from the goal of rank `teller` back to the start. Each owner in turn follows the
/// links as far as its table goes, and tells all the others.
fn piece_together<P: Problem>(
    quest: &Quest<P>,
    job: Job,
    codec: Codec,
    mut teller: usize,
    table: &impl Table<P::State, P::Link>,
) -> Vec<P::State> {
    let (problem, owners) = (quest.forward.problem, quest.plan.owners(job.ranks));
    let owner = |state: &P::State| owners.of(problem, state);
    let (_, any_link) = problem.starts().remove(0);
    let message = |state| Successor {
        state,
        g: 0,
        link: any_link.clone(),
    };
    let mut path = Vec::new();
    let mut next = quest.best.get().map(|(_, goal)| goal);
    loop {
        let mut bytes = Vec::new();
        if let Some(end) = next.filter(|_| teller == job.rank) {
            let piece = path::trace_back(problem, end, |state| table.label(state)).states;
            let mut batch = Batch::new(Vec::from_iter(piece.into_iter().map(message)));
            (codec.pack)(&mut batch, &mut bytes);
        }
        let mut batch = (codec.unpack)(&job.broadcast(teller, bytes), None);
        let piece = batch.buffer::<Successor<P::State, P::Link>>().drain(..);
        path.extend(piece.map(|message| message.state));
        // A piece ends at the start, or with another rank's state, which opens the next.
        next = path.pop_if(|last| owner(last) != teller);
        match &next {
            Some(state) => teller = owner(state),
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
    let wanted = TypeId::of::<Successor<P::State, P::Link>>();
    let found = codecs.into_iter().find(|&(kind, _)| kind == wanted);
    let unfit = || io::Error::other("only grids, graphs and puzzles can be searched over MPI");
    Ok(found.ok_or_else(unfit)?.1)
}

impl<S: Wire, L: Wire> Wire for Successor<S, L> {
    #[inline(always)]
    fn put(&self, bytes: &mut Vec<u8>) {
        self.state.put(bytes);
        self.g.put(bytes);
        self.link.put(bytes);
    }

    #[inline(always)]
    fn take(bytes: &mut &[u8]) -> Self {
        Self {
            state: S::take(bytes),
            g: Cost::take(bytes),
            link: L::take(bytes),
        }
    }
}

/// Where a rank stands at the end.
struct Summary {
    /// The cost of the best goal that it found itself.
    best: Cost,
    floor: Cost,
    has_overflowed: bool,
    stats: WorkerStats,
    traffic: Traffic,
}

impl Wire for Summary {
    fn put(&self, bytes: &mut Vec<u8>) {
        let Self { stats, traffic, .. } = self;
        [self.best, self.floor, self.has_overflowed.into()].put(bytes);
        [stats.expanded, stats.reexpanded, stats.queued].put(bytes);
        [traffic.messages_sent, traffic.messages_received].put(bytes);
        [traffic.batches_sent, traffic.batches_received].put(bytes);
        traffic.refusals.put(bytes);
    }

    fn take(bytes: &mut &[u8]) -> Self {
        let [best, floor, overflows] = Wire::take(bytes);
        let [expanded, reexpanded, queued] = Wire::take(bytes);
        let [messages_sent, messages_received] = Wire::take(bytes);
        let [batches_sent, batches_received, refusals] = Wire::take(bytes);
        Self {
            best,
            floor,
            has_overflowed: overflows > 0,
            stats: WorkerStats {
                expanded,
                reexpanded,
                queued,
                ..WorkerStats::default()
            },
            traffic: Traffic {
                messages_sent,
                messages_received,
                batches_sent,
                batches_received,
                refusals,
            },
        }
    }
}
