//! The linked queue over crossbeam-epoch's own loom build. Each node holds a [`Witness`], so loom
//! reports a free that is not ordered after every use of the node.

use loom::thread;
use starloom::comm::{Batch, Comm, Endpoint};
use starloom::sync::Witness;

use crate::harness::{Model, sometimes};

pub fn models() -> Vec<Model> {
    vec![Model::new("epoch::queue::frees-behind-a-producer", frees)]
}

/// The consumer retires and frees nodes while a producer may be holding one.
fn frees() {
    let take = |end: &mut dyn Endpoint| Some(end.try_recv()?.messages::<u32>()?[0]);
    let send = |end: &mut dyn Endpoint, id: u32| end.try_send(0, Batch::new(vec![id])).unwrap();
    let mut ends = Comm::EPOCH.connect(3).unwrap();
    let [mut late, mut early, mut consumer] = [(); 3].map(|()| ends.pop().unwrap());
    let freed_before = Witness::freed();

    let producer = thread::spawn(move || {
        send(&mut *late, 2);
        late
    });
    send(&mut *early, 0);
    send(&mut *early, 1);
    let mut taken = Vec::from_iter((0..2).filter_map(|_| take(&mut *consumer)));
    let freed = Witness::freed() > freed_before;
    sometimes("a node was freed before the teardown", freed);
    sometimes("a pinned producer held a free back", !freed);

    let _late = producer.join().unwrap();
    taken.extend(std::iter::from_fn(|| take(&mut *consumer)));
    taken.sort_unstable();
    assert_eq!(taken, [0, 1, 2]);
}
