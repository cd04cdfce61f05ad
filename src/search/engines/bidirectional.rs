//! Two-sided search with averaged potentials (Ikeda and others; Goldberg and Harrelson, "Computing
//! the Shortest Path: A* Search Meets Graph Theory"). Each side is a group of HDA* workers. A prime
//! marks what belongs to the other side. A side's key is f(n) = g(n) + (h(n) − h′(n)) / 2, and it
//! has a limit, which is ∞ at first. Each worker runs this loop:
//!
//! ```text
//! until all workers are idle and no batch is under way:   Detector::idle, in Driver::serve
//!     if limit + limit′ > L: lower both to add up to L    SideLimits::under
//!     run HDA* for a slice, on states with f < limit      HdaWorker::search
//!     for each new n that the other side has labelled:
//!         L ← min(L, g(n) + g′(n))                        MeetingTable::meet
//!     if this side has no open state and no limit:
//!         limit′ ← 0                                      SideLimits::exhausted
//! ```
//!
//! A state's two keys add up to the cost of the cheapest path through it. So once both sides have
//! reached their limits, one of them has expanded each state of any path that costs less than L, and
//! the sides have met on that path. That needs no exact order, and no side waits for the other to
//! make progress. The sides share one mutex, which is taken only to change the limits.
//!
//! A side that has expanded all that it can reach has settled the query alone. Its workers learn of
//! that by a credit count of their own, which the team's termination scheme does not see.

use super::hda::HdaWorker;
use super::prelude::meeting::{AlternatingSides, CoarseBitmap, MeetingTable};
use super::prelude::*;
use crate::cost::Encoding;
use crate::search::problem::SearchDirection;
use crate::sync::CachePadded;
use crate::sync::atomic::{AtomicU64, Ordering};
use crate::termination::{Detector, Termination, Verdict};

const FORWARD: usize = 0;
const BACKWARD: usize = 1;

/// One worker of one side.
struct SideWorker<'a, 's, P: Problem> {
    hda: HdaWorker<'a, P, MeetingTable<'s, P>>,
    side: usize,
    limits: &'a SideLimits,
    /// A detector among this side's workers, to which a worker is idle only if its list is empty.
    detector: Box<dyn Detector>,
}

impl<P: Problem> Worker for SideWorker<'_, '_, P> {
    fn work(&mut self, most: usize, outgoing: &mut Outgoing) -> Slice {
        let context = self.hda.frontier.expander.context;
        let mut incumbent = context.bound();
        let mut budget = Budget::new(most, self.limits.under(incumbent, self.side));
        self.hda.search(&mut budget, outgoing);
        for to in outgoing.recipients() {
            self.detector.sending(to);
        }
        let frontier = &mut self.hda.frontier;
        frontier.expander.table.meet(context, &mut incumbent);
        let min_f = frontier.open.min_f();
        if min_f != INFINITY {
            self.limits.progress[self.side].store(min_f, Ordering::Relaxed);
        } else if self.detector.idle() == Verdict::Finished {
            self.limits.exhausted(self.side);
        }
        budget.bound = self.limits.under(incumbent, self.side);
        frontier.report(&budget)
    }

    fn receive(&mut self, batch: Batch) {
        self.detector.received();
        self.hda.receive(batch);
    }

    fn bytes(&self) -> usize {
        self.hda.bytes()
    }
}

/// Each side's limit. Their sum never falls below the incumbent. A limit only falls, so a stale one
/// costs only work and no idle worker need wake; that is why all accesses are `Relaxed`.
struct SideLimits {
    encoding: Encoding,
    /// Written under `lock`.
    limits: CachePadded<[AtomicU64; 2]>,
    lock: Mutex<()>,
    /// A recent lowest f of each side. It only helps to share the remaining work evenly.
    progress: [CachePadded<AtomicU64>; 2],
}

impl SideLimits {
    fn new(encoding: Encoding) -> Self {
        Self {
            encoding,
            limits: CachePadded::new([INFINITY; 2].map(AtomicU64::new)),
            lock: Mutex::new(()),
            progress: [0; 2].map(AtomicU64::new).map(CachePadded::new),
        }
    }

    fn of(&self, side: usize) -> Cost {
        self.limits[side].load(Ordering::Relaxed)
    }

    /// A side's limit, after both have been lowered to add up to `incumbent`.
    fn under(&self, incumbent: Cost, side: usize) -> Cost {
        let encoding = self.encoding;
        let are_loose = || encoding.add(self.of(FORWARD), self.of(BACKWARD)) > incumbent;
        if incumbent != INFINITY && are_loose() {
            let _lock = self.lock.lock();
            if are_loose() {
                let reached = |side: usize| self.progress[side].load(Ordering::Relaxed);
                // The forward limit that leaves both sides the same distance to go.
                let sum = encoding.add(incumbent, reached(FORWARD));
                let even = encoding.times(encoding.remainder(sum, reached(BACKWARD)), 0.5);
                let least = encoding.remainder(incumbent, self.of(BACKWARD));
                let forward = even.max(least).min(self.of(FORWARD)).min(incumbent);
                let backward = (encoding.remainder(incumbent, forward)).min(self.of(BACKWARD));
                self.limits[FORWARD].store(forward, Ordering::Relaxed);
                self.limits[BACKWARD].store(backward, Ordering::Relaxed);
            }
        }
        self.of(side)
    }

    /// A side has expanded all that it can reach. If it had no limit, the other is not needed.
    fn exhausted(&self, side: usize) {
        let _lock = self.lock.lock();
        if self.of(side) == INFINITY {
            self.limits[1 - side].store(0, Ordering::Relaxed);
        }
    }
}

pub const SPEC: EngineSpec = EngineSpec {
    settings: takes! { Comm, Termination, Incumbent, Partition, BatchSize, Window, Heuristic },
    is_two_sided: true,
    defaults: |options| {
        // With one worker a side nothing is sent, and the batch size only sets a slice's length.
        if options.threads <= 2 {
            options.batch_size = 128;
        }
    },
    derive: |it| it.groups = vec![it.threads.div_ceil(2), (it.threads / 2).max(1)],
    ..EngineSpec::PARALLEL
};

pub fn run<P: Problem>((context, memory, pool): EngineArgs<P>) -> Searched<P> {
    let (options, layout, sizes) = (context.options, context.layout(), &context.options.groups);
    let count = sizes[FORWARD] + sizes[BACKWARD];
    let groups = [0..sizes[FORWARD], sizes[FORWARD]..count];
    let [forward, backward] = &mut memory.stores;
    let (bitmaps, limits) = (
        CoarseBitmap::pair(layout),
        SideLimits::new(options.scale.encoding),
    );
    let tables = [
        forward.shared(layout, sizes[FORWARD], Writers::ItsOwner),
        backward.shared(layout, sizes[BACKWARD], Writers::ItsOwner),
    ];
    let mut lists = memory.lists.emptied(count, options.buckets).iter_mut();
    let mut workers = Vec::new();
    for (side, direction) in [
        (FORWARD, SearchDirection::Forward),
        (BACKWARD, SearchDirection::Backward),
    ] {
        for detector in Termination::CREDIT.enlist(sizes[side]) {
            let table = MeetingTable::new(direction, &tables, &bitmaps);
            let expander = Expander::averaged(context, direction, table);
            let open = lists.next().expect("there is a list for each worker");
            workers.push(SideWorker {
                hda: HdaWorker::new(expander, open, workers.len(), groups[side].clone()),
                side,
                limits: &limits,
                detector,
            });
        }
    }
    let record = match &mut workers[..] {
        [forward, backward] if options.threads == 1 => runtime::run_alone(
            context.control,
            &mut AlternatingSides::new(forward, backward),
        )?,
        all => context.run_team(pool, all)?,
    };

    // Each side has expanded every state whose f is below this.
    let mut reached = [limits.of(FORWARD), limits.of(BACKWARD)];
    for SideWorker { hda, side, .. } in &mut workers {
        (hda.frontier.expander.table).meet(context, &mut context.bound());
        reached[*side] = (reached[*side].min(record.undelivered)).min(hda.frontier.open.min_f());
    }
    let mut result = EngineResult::new(meeting::path_through(context, &tables), record);
    for worker in &mut workers {
        worker.hda.frontier.add_to(&mut result);
    }
    result.min_f = (options.scale.encoding).add(reached[FORWARD], reached[BACKWARD]);
    Ok(result)
}
