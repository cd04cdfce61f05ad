//! What a traversal sees of a grid or a graph: numbered nodes and their arcs, without costs.

use std::ops::Range;

use super::Bitmap;
use crate::space::graph::Csr;
use crate::space::{Graph, Grid, Moves};
use crate::sync::{self, charge};

/// Arcs grouped by tail.
pub(crate) trait Topology: Sync {
    /// One more than the greatest node.
    fn nodes(&self) -> usize;

    /// The number of arcs, or a bound not far above it.
    fn arcs(&self) -> u64;

    fn degree(&self, node: u32) -> u32;

    /// The position before a node's first arc.
    fn cursor(&self, node: u32) -> u32;

    /// Moves a cursor over the node's next arc, and returns that arc's head.
    fn advance(&self, node: u32, cursor: &mut u32) -> Option<u32>;

    #[inline]
    fn heads(&self, node: u32) -> impl Iterator<Item = u32> {
        let mut cursor = self.cursor(node);
        std::iter::from_fn(move || self.advance(node, &mut cursor))
    }

    /// The head of one of a node's arcs, by its rank among them.
    #[inline]
    fn head(&self, node: u32, rank: u32) -> u32 {
        self.heads(node).nth(rank as usize).unwrap_or(node)
    }

    /// A bit for each of up to 64 nodes, set if it has an arc.
    #[inline]
    fn with_arcs(&self, nodes: Range<usize>) -> u64 {
        pack(nodes.map(|node| self.degree(node as u32) > 0))
    }

    /// A bit for each node of the word that starts at `first`. If a node has a head in the set, its
    /// bit is set. Other bits may be set too.
    #[inline]
    fn adjacent_to(&self, _set: &Bitmap, _first: u32) -> u64 {
        u64::MAX
    }

    /// Starts loading a node's arcs into the cache.
    #[inline]
    fn prefetch(&self, _node: u32) {}
}

impl Topology for Csr {
    fn nodes(&self) -> usize {
        self.node_count()
    }

    fn arcs(&self) -> u64 {
        self.heads.len() as u64
    }

    #[inline]
    fn degree(&self, node: u32) -> u32 {
        self.offsets[node as usize + 1] - self.offsets[node as usize]
    }

    #[inline]
    fn cursor(&self, node: u32) -> u32 {
        self.offsets[node as usize]
    }

    #[inline]
    fn advance(&self, node: u32, cursor: &mut u32) -> Option<u32> {
        (*cursor < self.offsets[node as usize + 1]).then(|| {
            charge!(Arc);
            *cursor += 1;
            self.heads[*cursor as usize - 1]
        })
    }

    // Virtual cores charge each arc in `advance`.
    #[inline]
    #[cfg(not(starloom_virtual))]
    fn heads(&self, node: u32) -> impl Iterator<Item = u32> {
        self.heads_of(node).iter().copied()
    }

    #[inline]
    fn head(&self, node: u32, rank: u32) -> u32 {
        charge!(Arc);
        self.heads[(self.cursor(node) + rank) as usize]
    }

    #[inline]
    fn with_arcs(&self, nodes: Range<usize>) -> u64 {
        let offsets = &self.offsets[nodes.start..=nodes.end];
        pack(
            offsets
                .iter()
                .zip(&offsets[1..])
                .map(|(start, end)| start != end),
        )
    }

    #[inline]
    fn prefetch(&self, node: u32) {
        sync::prefetch(&self.heads, self.cursor(node) as usize);
    }
}

/// A cursor is the bit set of the directions not yet taken.
impl Topology for Grid {
    fn nodes(&self) -> usize {
        self.node_count()
    }

    fn arcs(&self) -> u64 {
        directions(self) as u64 * u64::from(self.width()) * u64::from(self.height())
    }

    #[inline]
    fn degree(&self, node: u32) -> u32 {
        self.exits(node).count_ones()
    }

    #[inline]
    fn cursor(&self, node: u32) -> u32 {
        self.exits(node).into()
    }

    #[inline]
    fn advance(&self, node: u32, cursor: &mut u32) -> Option<u32> {
        (*cursor != 0).then(|| {
            charge!(Arc);
            let direction = cursor.trailing_zeros() as usize;
            *cursor &= *cursor - 1;
            self.step(node, direction)
        })
    }

    /// A word covers a square of 8 by 8 cells, so a few shifts answer for all of them.
    #[inline]
    fn adjacent_to(&self, set: &Bitmap, first: u32) -> u64 {
        if crate::sync::MODEL {
            // The models' words are narrower than a square.
            return u64::MAX;
        }
        self.dilate(first as usize / 64, |index| set.word_or_zero(index))
    }
}

#[inline]
fn directions(grid: &Grid) -> usize {
    match grid.moves() {
        Moves::Four => 4,
        Moves::Eight => 8,
    }
}

/// Turns up to 64 flags into bits, in a way that vectorises.
#[inline]
fn pack(flags: impl Iterator<Item = bool>) -> u64 {
    /// A product with this has, in its top byte, the lowest bit of each of the eight bytes.
    const GATHER: u64 = 0x0102_0408_1020_4080;
    let mut bytes = [0; 64];
    bytes
        .iter_mut()
        .zip(flags)
        .for_each(|(byte, flag)| *byte = u8::from(flag));
    let octets = bytes.as_chunks().0.iter();
    let bits = octets.map(|&octet| u64::from_le_bytes(octet).wrapping_mul(GATHER) >> 56);
    bits.rev().fold(0, |word, bits| word << 8 | bits)
}

/// An input whose arcs can be followed either way.
pub(crate) trait TraversalInput: Sync {
    type Arcs: Topology;

    fn outgoing(&self) -> &Self::Arcs;

    /// The reversed arcs. The first call may have to build them.
    fn incoming(&self) -> &Self::Arcs;
}

impl TraversalInput for Graph {
    type Arcs = Csr;

    fn outgoing(&self) -> &Csr {
        self.forward()
    }

    fn incoming(&self) -> &Csr {
        self.backward()
    }
}

impl TraversalInput for Grid {
    type Arcs = Self;

    fn outgoing(&self) -> &Self {
        self
    }

    fn incoming(&self) -> &Self {
        self
    }
}
