//! The private parts that the benchmarks time alone, or lend to other libraries that they time.

use std::hint::black_box;
use std::thread;

use crate::comm::Batch;
use crate::cost::{Cost, INFINITY};
pub use crate::incumbent::Best;
use crate::lab::lists::to_vec;
pub use crate::rounds::sample;
use crate::space::Graph;
use crate::space::heuristics::embedding::DistanceMetric;
use crate::store::bucket_queue::{BucketQueue, Buckets, Entry, Keyed};
use crate::store::multiqueue::MultiQueue;
use crate::store::{SharedOpen, skip_list};
use crate::sync::Mutex;
use crate::{OpenList, mix};

/// How far a successor's key lies above its parent's, at most, in the hold model.
const RISE: Cost = 200;
const QUEUES_PER_THREAD: usize = 2;

/// A batch of these messages, made as a worker makes it: one message is held in place, and more go
/// into the vector of the `spare` batch.
#[inline]
pub fn refill<M: Send + 'static>(spare: Batch, mut messages: impl Iterator<Item = M>) -> Batch {
    if messages.size_hint() == (1, Some(1))
        && let Some(message) = messages.next()
    {
        return Batch::of_one(message, 0);
    }
    let mut vector = spare.into_vec();
    vector.clear();
    vector.extend(messages);
    Batch::of_many(vector, 0)
}

/// The engines' `haversine` estimate between two nodes, by their places in [`Graph::nodes`].
pub fn haversine(graph: &Graph) -> Option<impl Fn(u32, u32) -> u64> {
    let embedding = graph.embedding(DistanceMetric::Haversine)?;
    Some(move |from, to| embedding.estimate(from, to))
}

fn successor(key: Cost, step: u64) -> Keyed<u32> {
    Keyed {
        key: key + mix::below(mix::mix(step), RISE),
        entry: Entry {
            g: step,
            state: step as u32,
        },
    }
}

fn empty(list: OpenList) -> BucketQueue<u32> {
    let mut open = BucketQueue::default();
    open.reset(match list {
        OpenList::Heap => Buckets::NONE,
        _ => Buckets::new(1, RISE),
    });
    open
}

/// The hold model on a private list: `size` pushes, then `steps` times a pop and a push.
pub fn hold_alone(list: OpenList, size: u64, steps: u64) {
    let mut open = empty(list);
    (0..size).for_each(|step| open.push(successor(0, step)));
    for step in size..size + steps {
        let least = open.pop_below(INFINITY).expect("the list keeps its size");
        open.push(successor(black_box(least).key, step));
    }
}

/// The same on a shared list, with size and steps split among the threads.
pub fn hold_together(list: OpenList, threads: usize, size: u64, steps: u64) {
    let (size, steps) = (size / threads as u64, steps / threads as u64);
    let workers = 0..threads;
    match list {
        OpenList::Heap | OpenList::Bucket => {
            let mut open = empty(list);
            let locked = Mutex::new(&mut open);
            hold_on_threads(workers.map(|_| &locked), size, steps);
        }
        OpenList::MultiQueue => {
            let mut lists = to_vec((0..QUEUES_PER_THREAD * threads).map(|_| empty(list)));
            let queues = MultiQueue::new(&mut lists);
            hold_on_threads(
                workers.map(|worker| queues.handle(worker as u64)),
                size,
                steps,
            );
        }
        OpenList::SkipList => {
            let shared = skip_list::SkipList::new();
            let handles = workers.map(|worker| skip_list::SkipListHandle::new(&shared, worker));
            hold_on_threads(handles, size, steps);
        }
    }
}

fn hold_on_threads(handles: impl Iterator<Item: SharedOpen<u32>>, size: u64, steps: u64) {
    thread::scope(|scope| {
        for mut list in handles {
            scope.spawn(move || {
                let mut entries = to_vec((0..size).map(|step| successor(0, step)));
                for step in size..size + steps {
                    list.push(&mut entries);
                    list.pop(INFINITY, 1, &mut entries);
                    (entries.iter_mut()).for_each(|taken| *taken = successor(taken.key, step));
                }
            });
        }
    });
}
