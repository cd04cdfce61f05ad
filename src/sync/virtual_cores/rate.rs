//! The steps that take virtual time.

use serde::{Deserialize, Serialize};

macro_rules! rates {
    ($($(#[$doc:meta])* $variant:ident = $name:literal,)+) => {
        /// A step whose time a [`Machine`](super::Machine) gives.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
        #[non_exhaustive]
        pub enum Rate {
            $($(#[$doc])* #[serde(rename = $name)] $variant,)+
        }

        impl Rate {
            /// All of them, in the order of their numbers.
            pub const ALL: &'static [Self] = &[$(Self::$variant),+];

            /// Its key in a machine file.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)+
                }
            }
        }
    };
}

rates! {
    /// A cache line's transfer between two cores of one group.
    Near = "near",
    /// A cache line's transfer between two groups.
    Far = "far",
    /// The work that a core can do past a transfer before it must wait for it.
    ReorderWindow = "reorder-window",
    /// A load or a store on a line that the core holds.
    Hit = "hit",
    /// A read-modify-write on such a line, or a full fence.
    Update = "update",
    /// One `spin_loop`.
    Spin = "spin",
    /// Reading the clock.
    Clock = "clock",

    /// A system call that returns at once: a yield, or a notification that nobody waits for.
    SystemCall = "system-call",
    /// Changing a core from one thread to another.
    ContextSwitch = "context-switch",
    /// What a thread spends on waking one that sleeps.
    WakeCall = "wake-call",
    /// From the start of that call until the woken thread runs.
    WakeUp = "wake-up",
    /// What a thread spends on starting another.
    Spawn = "spawn",
    /// How long a thread keeps a core that another is waiting for.
    Turn = "turn",

    /// Expanding a cell, without its accesses to the table.
    GridExpansion = "grid-expansion",
    /// Expanding a node of a graph, likewise.
    GraphExpansion = "graph-expansion",
    /// Expanding a board.
    PuzzleExpansion = "puzzle-expansion",
    /// What each chunk costs besides, whatever its size.
    Chunk = "chunk",
    /// What an expansion outside a chunk costs besides.
    LoneExpansion = "lone-expansion",
    /// One level of a pop from a binary heap.
    HeapLevel = "heap-level",
    /// One operation on a private hash table.
    HashLookup = "hash-lookup",
    /// The second estimate and the bookkeeping for a state that a two-sided search labels.
    Meeting = "meeting",
    /// Finding a state's owner.
    Owner = "owner",
    /// Packing and unpacking one message, without the transfers.
    Message = "message",
    /// Packing, passing on and unpacking one batch, likewise.
    Batch = "batch",
    /// A traversal's look at one arc.
    Arc = "arc",
    /// What a traversal spends besides on a node that it reaches.
    Node = "node",

    /// A call of a channel of the standard library.
    Mpsc = "mpsc",
    /// A call of a channel of crossbeam.
    Crossbeam = "crossbeam",
    /// Pinning an epoch of crossbeam, with a share of allocating and freeing nodes.
    Epoch = "epoch",
    /// A call of a POSIX message queue.
    OsQueue = "os-queue",
    /// A call of `dashmap`.
    SharedMap = "shared-map",
    /// A push to or a pop from crossbeam's skip list.
    SkipList = "skiplist",
}

impl Rate {
    /// Whether it is a call of borrowed code, whose own atomics the simulation cannot see.
    pub fn is_borrowed(self) -> bool {
        self >= Self::Mpsc
    }
}
