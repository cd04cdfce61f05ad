//! The linked queue over crossbeam-epoch's own loom build. Each node holds a [`Witness`], so loom
//! reports a free that is not ordered after every use of the node.

use loom::thread;
use starloom::comm::{Batch, Comm, Endpoint};
use starloom::sync::Witness;

use crate::harness::{Model, sometimes};

pub fn models() -> Vec<Model> {
    vec![
        Model::new("epoch::queue::frees-behind-a-producer", frees),
        Model::new("epoch::queue::lagging-tail", lagging_tail),
    ]
}

type End = Box<dyn Endpoint>;

/// The last one is the consumer's.
fn three_ends() -> [End; 3] {
    let mut ends = Comm::EPOCH.connect(3).unwrap();
    [(); 3].map(|()| ends.pop().unwrap())
}

fn send(end: &mut End, id: u32) {
    end.try_send(0, Batch::new(vec![id])).unwrap();
}

fn take(end: &mut End) -> Option<u32> {
    Some(end.try_recv()?.messages::<u32>()?[0])
}

fn assert_all_arrive(mut taken: Vec<u32>, consumer: &mut End, count: u32) {
    taken.extend(std::iter::from_fn(|| take(consumer)));
    taken.sort_unstable();
    assert_eq!(taken, Vec::from_iter(0..count));
}

/// One producer stalls after linking its node. The consumer moves `tail` for it, and that is all
/// that a second producer has seen of the node.
fn lagging_tail() {
    let mut ends = three_ends();
    // A handle's first pin collects garbage, which would only multiply the schedules.
    assert!(ends.iter_mut().all(|end| take(end).is_none()));
    let [mut first, mut second, mut consumer] = ends;
    let producing = thread::spawn(move || {
        send(&mut first, 0);
        first
    });
    let consuming = thread::spawn(move || (take(&mut consumer), consumer));
    // loom starts here, so this pin can precede the consumer's fences, which would order it all.
    send(&mut second, 1);
    let _first = producing.join().unwrap();
    let (taken, mut consumer) = consuming.join().unwrap();
    assert_all_arrive(Vec::from_iter(taken), &mut consumer, 2);
}

/// The consumer retires and frees nodes while a producer may be holding one.
fn frees() {
    let [mut late, mut early, mut consumer] = three_ends();
    let freed_before = Witness::freed();

    let producer = thread::spawn(move || {
        send(&mut late, 2);
        late
    });
    send(&mut early, 0);
    send(&mut early, 1);
    let taken = Vec::from_iter((0..2).filter_map(|_| take(&mut consumer)));
    let freed = Witness::freed() > freed_before;
    sometimes("a node was freed before the teardown", freed);
    sometimes("a pinned producer held a free back", !freed);

    let _late = producer.join().unwrap();
    assert_all_arrive(taken, &mut consumer, 3);
}
