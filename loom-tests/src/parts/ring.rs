//! The ring. Its indices start just below the wrap-around, so every model crosses that too.

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use loom::thread;
use starloom::internals::ring;

use crate::harness::{Model, sometimes};

pub fn models() -> Vec<Model> {
    let models = [
        Model::new("spsc::ring::one-slot", || streams(1, 3)),
        Model::new("spsc::ring::wraps-around", || streams(2, 4)),
        Model::new("spsc::ring::many-at-once", many_at_once),
        Model::new("spsc::ring::dropped-with-items", dropped_with_items),
    ];
    models.map(|model| model.preemptions(3, 6)).into()
}

/// All that the ring accepts comes out once and in order, and all that it refuses comes back.
fn streams(capacity: usize, items: usize) {
    let (mut producer, mut consumer) = ring(capacity);
    let reader = thread::spawn(move || {
        let taken = Vec::from_iter((0..items).filter_map(|_| consumer.pop()));
        (consumer, taken)
    });
    let mut accepted = Vec::new();
    for item in 0..items {
        match producer.push(item) {
            Ok(()) => accepted.push(item),
            Err(back) => assert_eq!(back, item),
        }
    }
    let (mut consumer, mut taken) = reader.join().unwrap();
    taken.extend(std::iter::from_fn(|| consumer.pop()));
    assert_eq!(taken, accepted);
    assert!(producer.push(items).is_ok(), "an empty ring has room");
    sometimes("the ring was full", accepted.len() < items);
    sometimes("a slot was used twice", accepted.len() > capacity);
}

/// The same where each call moves several items. What is refused stays in the queue, in order.
fn many_at_once() {
    const ITEMS: usize = 5;
    let (mut producer, mut consumer) = ring(2);
    let reader = thread::spawn(move || {
        let mut taken = Vec::new();
        let counts = [1, 3, 2].map(|most| consumer.pop_many(most, &mut taken));
        assert!(counts[0] <= 1, "more items than were asked for");
        assert_eq!(counts.iter().sum::<usize>(), taken.len());
        (consumer, taken, counts.contains(&2))
    });
    let mut unsent = VecDeque::from_iter(0..ITEMS);
    (0..3).for_each(|_| producer.push_many(&mut unsent));
    let (mut consumer, mut taken, took_two) = reader.join().unwrap();
    consumer.pop_many(ITEMS, &mut taken);
    assert!(taken.iter().chain(&unsent).copied().eq(0..ITEMS));
    sometimes("two items were taken together", took_two);
    sometimes("the ring was full", !unsent.is_empty());
    sometimes("every slot was used twice", unsent.is_empty());
}

/// Whichever end goes last drops what is left, each item once.
fn dropped_with_items() {
    struct Item(u32, Rc<RefCell<Vec<u32>>>);
    impl Drop for Item {
        fn drop(&mut self) {
            self.1.borrow_mut().push(self.0);
        }
    }
    let dropped = Rc::new(RefCell::new(Vec::new()));
    let (mut producer, mut consumer) = ring(2);
    let reader = thread::spawn(move || usize::from(consumer.pop().is_some()));
    let pushes = (0..3).map(|id| producer.push(Item(id, Rc::clone(&dropped))));
    let accepted = pushes.filter(Result::is_ok).count();
    drop(producer);
    let taken = reader.join().unwrap();
    dropped.borrow_mut().sort_unstable();
    assert_eq!(*dropped.borrow(), [0, 1, 2]);
    sometimes("a used ring was dropped full", taken == 1 && accepted == 3);
}
