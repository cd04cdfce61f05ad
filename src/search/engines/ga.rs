//! GA* (Zhou and Zeng, "Massively Parallel A* Search on a GPU"), on CPU threads. There are K open
//! lists Q₁ … Q_K, shared out among the threads, and one shared table H. All threads meet after
//! each of the four phases of a round:
//!
//! ```text
//! while some Qᵢ holds a state with f < L:                 GaRounds::work
//!     extract the best state n of every Qᵢ;
//!         if n is a goal: L ← min(L, g(n))                GaThread::extract
//!     expand: S ← the successors of the others            GaThread::expand
//!     deduplicate: T ← those in S whose g improves in H,
//!         each with f = g + h                             GaThread::deduplicate
//!     push the states of T to the lists in turn           GaRounds::push
//! ```

use super::prelude::*;

/// The default number of lists for each thread.
const QUEUES_PER_THREAD: usize = 32;

struct GaRounds<'a, 's, P: Problem> {
    context: &'a SearchContext<'a, P>,
    pool: &'a mut ThreadPool,
    threads: Vec<GaThread<'a, 's, P>>,
    /// How many entries have been pushed, which tells the list whose turn is next.
    pushed: usize,
}

impl<P: Problem> Worker for GaRounds<'_, '_, P> {
    /// One round.
    fn work(&mut self, most: usize, _: &mut Outgoing) -> Slice {
        let (bound, mut left) = (self.context.bound(), most);
        for thread in &mut self.threads {
            thread.steps = left.min(thread.lists.len() * usize::from(thread.min_f < bound));
            left -= thread.steps;
        }
        for phase in [GaThread::extract, GaThread::expand, GaThread::deduplicate] {
            (self.pool).run_spawned(&mut self.threads, |_, thread| phase(thread));
        }
        self.push();
        let (mut steps, mut min_f) = (0, INFINITY);
        for thread in &self.threads {
            (steps, min_f) = (steps + thread.steps, min_f.min(thread.min_f));
        }
        Slice::below(self.context.bound(), steps, min_f, 0)
    }

    fn shortest_slice(&self) -> usize {
        self.context.options.queues
    }

    fn bytes(&self) -> usize {
        let mut bytes = 0;
        for thread in &self.threads {
            bytes += thread.expander.table.bytes();
            bytes += thread.lists.iter().map(|list| list.bytes()).sum::<usize>();
        }
        bytes
    }
}

impl<P: Problem> GaRounds<'_, '_, P> {
    fn push(&mut self) {
        let (threads, queues) = (self.threads.len(), self.context.options.queues);
        let (mut opened, first) = (Vec::new(), self.pushed);
        for thread in &mut self.threads {
            opened.append(&mut thread.opened);
        }
        self.pushed += opened.len();
        self.pool.run_spawned(&mut self.threads, |me, thread| {
            for (turn, keyed) in (first..).zip(&opened) {
                if turn % queues % threads == me {
                    thread.lists[turn % queues / threads].push(keyed.clone());
                }
            }
            thread.min_f = INFINITY;
            for list in &mut thread.lists {
                thread.min_f = thread.min_f.min(list.min_f());
            }
        });
    }
}

/// One thread's part of a round.
struct GaThread<'a, 's, P: Problem> {
    expander: Expander<'a, P, Shared<'s, P>>,
    /// List `k` of all is list `k / threads` of thread `k % threads`.
    lists: Vec<&'a mut BucketQueue<P::State>>,
    min_f: Cost,
    /// Before `extract`, how many states it may extract; afterwards, how many it did.
    steps: usize,
    extracted: Vec<Entry<P::State>>,
    successors: Vec<SuccessorOf<P>>,
    opened: Vec<Keyed<P::State>>,
}

impl<P: Problem> GaThread<'_, '_, P> {
    fn extract(&mut self) {
        let mut budget = Budget::new(self.steps, self.expander.context.bound());
        for list in &mut self.lists {
            while budget.left() > 0
                && let Some(Keyed { key, entry }) = list.pop_below(budget.bound)
            {
                let action = self.expander.close(key, &entry, &mut budget.bound);
                if budget.spend(action) {
                    self.extracted.push(entry);
                }
                if action != PopAction::Skip {
                    break;
                }
            }
        }
        self.steps = budget.steps;
    }

    fn expand(&mut self) {
        for entry in self.extracted.drain(..) {
            self.expander.generate(&entry, &mut self.successors);
        }
    }

    fn deduplicate(&mut self) {
        self.expander
            .relax_into(&mut self.successors, &mut self.opened);
    }
}

pub const SPEC: EngineSpec = EngineSpec {
    settings: takes! { Incumbent, Heuristic, Weight, Queues },
    defaults: |it| (it.open, it.queues) = (OpenList::Heap, QUEUES_PER_THREAD * it.threads),
    ..EngineSpec::PARALLEL
};

pub fn run<P: Problem>((context, memory, pool): EngineArgs<P>) -> Searched<P> {
    let options = context.options;
    pool.spawn(options.threads - 1)?;
    let table = memory.stores[0].shared(context.layout(), options.threads, Writers::Anyone);
    let mut threads = Vec::new();
    for _ in 0..options.threads {
        threads.push(GaThread {
            expander: Expander::forward(context, table.clone()),
            lists: Vec::new(),
            min_f: INFINITY,
            steps: 0,
            extracted: Vec::new(),
            successors: Vec::new(),
            opened: Vec::new(),
        });
    }
    for (number, list) in (0..).zip(memory.lists.emptied(options.queues, options.buckets)) {
        threads[number % options.threads].lists.push(list);
    }
    threads[0].opened = threads[0].expander.open_starts(&|_| true);
    let mut rounds = GaRounds {
        context,
        pool,
        threads,
        pushed: 0,
    };
    rounds.push();
    let record = runtime::run_alone(context.control, &mut rounds)?;

    let path = path::to_incumbent(context, &mut |state| table.label(state));
    let mut result = EngineResult::new(path, record);
    for thread in &mut rounds.threads {
        result.add_worker(&mut thread.expander.log, thread.min_f);
    }
    Ok(result)
}
