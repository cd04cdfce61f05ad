//! The blocks that `abstract-zobrist` cuts a grid into, and their keys.

use crate::partition::{Granularity, even_word};
use crate::space::grid::View;
use crate::space::{Grid, Moves};
use crate::sync::{MODEL, reached};

/// The width and the height, as powers of 2, of a *page*: the cells whose labels share a page of
/// memory.
const PAGE: [u32; 2] = [View::DOWN.ilog2(), if MODEL { 2 } else { 6 }];
const PAGE_NODES: usize = 1 << (PAGE[0] + PAGE[1]);
/// If a block's area is at least 2 to this power, it can be as high as a page and still be wide
/// enough.
const LARGE_AREA: u32 = if MODEL { 5 } else { 11 };
/// The most pages that are listed. Listing more would delay a short query.
const MOST_PAGES: usize = if MODEL { 16 } else { 1 << 15 };

pub(super) struct Blocks {
    /// A block's width and height are 2 to these powers.
    shifts: [u32; 2],
    /// Each page's key, which saves computing a node's cell. Empty unless blocks are whole pages.
    pages: Vec<PageInfo>,
}

#[derive(Clone, Copy)]
struct PageInfo {
    key: u16,
    /// A bit for each column that is the first or the last of its block.
    borders: u8,
}

impl Blocks {
    pub(super) fn new(grid: &Grid, granularity: Granularity) -> Self {
        let cells = grid.width() as usize * grid.height() as usize;
        let area = (cells / granularity.regions).max(1).ilog2();
        let least_height = if area >= LARGE_AREA { PAGE[1] } else { 0 };
        let height = (area / 2).max(least_height);
        // Two workers alternate along each row of blocks, which balances them. So their blocks can
        // be taller, which makes fewer borders.
        let taller = if granularity.workers == 2 && area >= LARGE_AREA {
            2
        } else {
            0
        };
        let mut blocks = Self {
            shifts: [area - height, height + taller],
            pages: Vec::new(),
        };
        let (view, pages) = (grid.view(), grid.node_count() / PAGE_NODES);
        let are_whole_pages = view.strip_nodes().is_multiple_of(PAGE_NODES)
            && (0..2).all(|axis| blocks.shifts[axis] >= PAGE[axis]);
        if granularity.workers > 1 && are_whole_pages && pages <= MOST_PAGES {
            // A successor across a border is sent without a check of its label. That does not pay
            // with 8 moves, where it makes three times as many messages, or where threads share a
            // core and each message may wake a sleeping worker.
            let has_borders = granularity.threads_per_core == 1 && grid.moves() == Moves::Four;
            let page = |page| {
                let corner = view.place((page * PAGE_NODES) as u32);
                PageInfo {
                    key: blocks.key_at(corner),
                    borders: if has_borders {
                        blocks.borders_at(corner[0])
                    } else {
                        0
                    },
                }
            };
            blocks.pages = (0..pages).map(page).collect();
        }
        blocks
    }

    #[inline(always)]
    pub(super) fn key(&self, view: &View, node: u32) -> u32 {
        let listed = self
            .pages
            .get(node as usize / PAGE_NODES)
            .map(|page| page.key);
        reached!(PageOwner if listed.is_some());
        u32::from(listed.unwrap_or_else(|| self.key_at(view.place(node)))) << 16
    }

    /// Whether another block lies directly to the left or right. Its labels are better left unread:
    /// a read would take a cache line from their owner, which costs more than a needless message.
    #[inline(always)]
    pub(super) fn is_border(&self, node: u32) -> bool {
        let page = self.pages.get(node as usize / PAGE_NODES);
        page.is_some_and(|page| page.borders >> (node % View::DOWN) & 1 == 1)
    }

    fn borders_at(&self, x: u32) -> u8 {
        let begins_block = |x: u32| u8::from(x.is_multiple_of(1 << self.shifts[0]));
        begins_block(x) | begins_block(x + View::DOWN) << (View::DOWN - 1)
    }

    #[inline(always)]
    fn key_at(&self, [x, y]: [u32; 2]) -> u16 {
        ((even_word(0, x >> self.shifts[0]) ^ even_word(1, y >> self.shifts[1])) >> 16) as u16
    }
}

#[cfg(all(test, not(any(starloom_loom, starloom_shuttle))))]
mod tests {
    use super::*;
    use crate::space::Cell;

    fn granularity_in_two(width: u32, height: u32) -> (Grid, Blocks) {
        let grid = Grid::from_fn(width, height, Moves::Four, |_| true).unwrap();
        let blocks = Blocks::new(
            &grid,
            Granularity {
                workers: 2,
                threads_per_core: 1,
                regions: 256,
            },
        );
        (grid, blocks)
    }

    #[test]
    fn a_page_has_the_key_and_the_borders_of_all_its_cells() {
        for (width, height, is_listed) in [(1000, 700, true), (3000, 300, false)] {
            let (grid, blocks) = granularity_in_two(width, height);
            assert_eq!(blocks.pages.is_empty(), !is_listed);
            let view = grid.view();
            for node in 0..grid.node_count() as u32 {
                let key = blocks.key_at(view.place(node));
                assert_eq!(blocks.key(&view, node), u32::from(key) << 16);
                let [x, _] = view.place(node);
                let block = |x: u32| x >> blocks.shifts[0];
                let is_border = block(x.wrapping_sub(1)) != block(x + 1);
                assert_eq!(blocks.is_border(node), is_listed && is_border);
            }
        }
    }

    #[test]
    fn two_workers_share_every_row_and_diagonal_evenly() {
        let (grid, blocks) = granularity_in_two(1024, 1024);
        for (first_row, slope) in (0..1024).step_by(37).flat_map(|row| [(row, 0), (row, 1)]) {
            let cells = (0..1024).map(|x| Cell::new(x, (first_row + slope * x) % 1024));
            let owner = |cell| blocks.key(&grid.view(), grid.node(cell)) >> 31;
            let share: u32 = cells.map(owner).sum();
            assert!(share.abs_diff(512) <= 8, "{share} from row {first_row}");
        }
    }
}
