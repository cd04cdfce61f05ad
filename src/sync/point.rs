//! Lets a model see that it has reached a path which leaves no trace in an outcome.

use std::cell::Cell;

/// A path that [`reached!`](super::reached) marks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Point {
    /// Several entries left an open list together.
    Chunk,
    /// An entry came from a bucket of several keys, one of which is the bound.
    BoundInBucket,
    /// A bucket was sorted by g.
    SortedBucket,
    /// An emptied bucket gave its memory back.
    FreedBucket,
    /// A key lay outside the ring of buckets, and went to the heap.
    KeyOutsideRing,
    /// A list of wide buckets turned to exact order.
    ExactOrder,
    /// A batch of several messages was sent because it was full.
    FullBatch,
    /// A batch was sent before it was full.
    PartlyFilledBatch,
    /// A received batch was sent on with new messages.
    ReusedBatch,
    /// A back-end accepted several batches in one call.
    SentTogether,
    /// A back-end accepted some of the batches of one call, and refused the others.
    PartlySent,
    /// Several batches of one message each were relaxed in one pass.
    SinglesTogether,
    /// A sender put off waking a recipient that was not waiting.
    DeferredWakeUp,
    /// A sender had put off a wake-up for as long as it may.
    OverdueWakeUp,
    /// A slice was longer than usual, because the frontier was wide.
    StretchedSlice,
    /// The window judged a worker by an earlier `min_f` than its last.
    Lead,
    /// A coarse bitmap gained a bit in a word that had one.
    SecondBitmapBit,
    /// A coarse bitmap gained a bit beyond its first word.
    SecondBitmapWord,
    /// A state lay outside the other side's coarse bitmap, and was not looked up.
    OutsideBitmap,
    /// A cell's owner came from the list of pages.
    PageOwner,
    /// A successor across a block's border was sent without a look at its label.
    BorderShortcut,
    /// A shard of a table of boards grew.
    GrownShard,
    /// A board's g was too large for its slot.
    DeepBoard,
    /// A table of numbered states was used again, with the labels of an earlier query in it.
    LaterGeneration,
    /// That table ran out of generations, and was cleared.
    WrappedGeneration,
    /// A cost outgrew that table, and the search began again on hash tables.
    Restart,
    /// A search of a user's states took several nodes from its open list together.
    Group,
    /// One of them was skipped, because an earlier one had found a cheaper way to it.
    SkippedInGroup,
    /// An f lay below the buckets of that list.
    BelowBuckets,
    /// Threads asked for the successors of a group.
    GroupRound,
    /// Threads asked for the successors of nodes that were still in the open list.
    LookaheadRound,
    /// Several threads of `hybrid-bfs` each marked a copy of the bitmap.
    BitmapCopies,
    /// `hybrid-bfs` took a bottom-up step.
    BottomUp,
}

thread_local! {
    // A checker runs all the threads of a model on one real thread, and does not see this.
    static REACHED: Cell<u64> = const { Cell::new(0) };
}

impl Point {
    pub(crate) fn note(self) {
        REACHED.set(REACHED.get() | 1 << self as u32);
    }

    /// Whether any execution of this model has reached it so far.
    pub fn was_reached(self) -> bool {
        REACHED.get() >> self as u32 & 1 == 1
    }
}
