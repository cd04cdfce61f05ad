//! The claim of the parallel traversals: each node has exactly one winner.

use std::rc::Rc;

use starloom::internals::Bitmap;

use super::beside;
use crate::harness::{Model, sometimes};

/// Under a checker a word holds two nodes, so 0 and 1 share one and 2 has the next.
const WANTED: [[u32; 2]; 3] = [[0, 1], [1, 2], [1, 0]];

pub fn models() -> Vec<Model> {
    vec![Model::new("bitmap::claim", claim).preemptions(3, 6)]
}

fn claim() {
    let wins = |bitmap: &Bitmap, me: usize| {
        Vec::from_iter(WANTED[me].into_iter().filter(|&node| bitmap.claim(node)))
    };
    let bitmap = Rc::new(Bitmap::new(4));
    let rivals = [1, 2].map(|me| beside(&bitmap, move |bitmap| wins(bitmap, me)));
    let mut won = wins(&bitmap, 0);
    sometimes("the first thread lost a claim", won.len() < 2);
    won.extend(rivals.into_iter().flat_map(|rival| rival.join().unwrap()));
    won.sort_unstable();
    assert_eq!(won, [0, 1, 2], "each node must be won once");
    let held = [0, 1, 2, 3].map(|node| bitmap.contains(node));
    assert_eq!(held, [true, true, true, false]);
}
