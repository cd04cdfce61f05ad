//! What the shared engines share: a table's word, and an open list.

use starloom::OpenList;
use starloom::internals::{SharedLabel, SharedList, ThreadPool};

use crate::harness::{Model, sometimes};

pub fn models() -> Vec<Model> {
    let list = |name, kind| Model::new(name, move || SharedList::with(kind, 2, drained));
    vec![
        Model::new("shared-table::improve-and-close", || {
            SharedLabel::with(race)
        })
        .preemptions(3, 5),
        list("shared-list::heap", OpenList::Heap).preemptions(3, 5),
        list("shared-list::multiqueue", OpenList::MultiQueue).preemptions(2, 3),
    ]
}

/// Two workers each find a way to one state and expand it. The cheaper way must stay, with its own
/// parent, and exactly one expansion is the first.
fn race(label: SharedLabel<'_>) {
    let mut workers = [(7, 1), (5, 2)].map(|way| (label.clone(), way, None));
    ThreadPool::default()
        .run(&mut workers, |_, (label, (g, parent), was_closed)| {
            if label.improve(*g, *parent) {
                *was_closed = label.close(*g);
            }
        })
        .unwrap();
    let [dear, cheap] = workers.map(|worker| worker.2);
    assert_eq!(label.get(), Some((5, 2, true)));
    assert_eq!(
        cheap,
        Some(dear.is_some()),
        "a closed bit was lost or made up"
    );
    assert_ne!(dear, Some(true), "a stale entry was expanded");
    sometimes("the state was reopened", dear.is_some());
    sometimes("the dear way came too late", dear.is_none());
}

/// Each worker pushes, and then pops until it gets nothing. No entry may be left or taken twice.
fn drained(handles: &mut [SharedList<'_>]) {
    // Enough that the first worker moves on to another pair of lists before it has popped them.
    const PUSHED: [&[u64]; 2] = [&[0, 2, 3], &[1]];
    let mut workers = Vec::from_iter(handles.iter_mut().map(|list| (list, Vec::new())));
    ThreadPool::default()
        .run(&mut workers, |me, (list, taken)| {
            PUSHED[me].iter().for_each(|&key| list.push(key));
            taken.extend(std::iter::from_fn(|| list.pop()));
        })
        .unwrap();
    sometimes("a worker took another's entry", workers[0].1.contains(&1));
    let mut taken = Vec::from_iter(workers.into_iter().flat_map(|(_, taken)| taken));
    taken.sort_unstable();
    assert_eq!(taken, [0, 1, 2, 3]);
}
