//! Checks a tree against its input. Any valid tree passes, whichever parents an engine chose.
//!
//! The checks share no bitmap or frontier with the engines. If a limit stopped the traversal, the
//! part of the tree that exists must still be right.

use super::Order;
use super::kernel::{Depths, Topology};
use super::tree::RawTree;

/// What is wrong with a tree. `N` names a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[doc(alias = "VerifyError")]
pub enum Flaw<N> {
    /// The parents of this node go round in a circle, or end elsewhere than at the source.
    #[error("the parents of {0} do not lead to the source")]
    Unrooted(N),
    /// The input has no arc from this node's parent to it.
    #[error("no arc leads to {0} from its parent")]
    NoArc(N),
    /// This node can be reached, but is not in the tree.
    #[error("{0} can be reached, but is not in the tree")]
    Missed(N),
    /// A path with fewer arcs than the tree's leads to this node.
    #[error("{0} is nearer to the source than its level says")]
    TooDeep(N),
    /// No depth-first search could have entered this node when the engine did.
    #[error("{0} was not visited in depth-first order")]
    OutOfOrder(N),
    /// The count of nodes reached, or of those on some level, is not the tree's.
    #[error("the counts of nodes do not match the tree")]
    Miscounted,
}

impl Flaw<u32> {
    pub(super) fn named<N>(self, name: impl Fn(u32) -> N) -> Flaw<N> {
        match self {
            Self::Unrooted(node) => Flaw::Unrooted(name(node)),
            Self::NoArc(node) => Flaw::NoArc(name(node)),
            Self::Missed(node) => Flaw::Missed(name(node)),
            Self::TooDeep(node) => Flaw::TooDeep(name(node)),
            Self::OutOfOrder(node) => Flaw::OutOfOrder(name(node)),
            Self::Miscounted => Flaw::Miscounted,
        }
    }
}

pub(super) type VerifyResult = Result<(), Flaw<u32>>;

/// Replaces the contents of a buffer with a node's heads. It hides the type of the input, so that
/// the checks are compiled once.
type ListHeads<'a> = &'a dyn Fn(u32, &mut Vec<u32>);

pub(super) fn verify(topology: &impl Topology, tree: &RawTree) -> VerifyResult {
    check_all(tree, &|node, heads| {
        heads.clear();
        heads.extend(topology.heads(node));
    })
}

fn check_all(tree: &RawTree, list_heads: ListHeads) -> VerifyResult {
    let depths = tree.parents.depths(tree.source);
    is_rooted(tree, &depths)?;
    follows_arcs(list_heads, tree, &depths)?;
    if tree.parents.pairs().count() != tree.reached {
        return Err(Flaw::Miscounted);
    }
    match tree.order {
        Order::BreadthFirst => has_level_sizes(tree, &depths),
        Order::DepthFirst => replays_depth_first(list_heads, tree),
        Order::Spanning => Ok(()),
    }
}

pub(super) fn is_rooted(tree: &RawTree, depths: &Depths) -> VerifyResult {
    if tree.parents.get(tree.source) != Some(tree.source) {
        return Err(Flaw::Unrooted(tree.source));
    }
    let mut pairs = tree.parents.pairs();
    let unrooted = pairs.find(|&(node, _)| depths.get(node).is_none());
    unrooted.map_or(Ok(()), |(node, _)| Err(Flaw::Unrooted(node)))
}

/// Checks that an arc leads to each node from its parent, and that no arc leaves the tree. In a
/// breadth-first tree no arc may skip a level either, which proves that each depth is the distance.
fn follows_arcs(list_heads: ListHeads, tree: &RawTree, depths: &Depths) -> VerifyResult {
    let has_levels = tree.order == Order::BreadthFirst;
    let (mut has_arc, mut heads) = (vec![false; tree.parents.nodes()], Vec::new());
    has_arc[tree.source as usize] = true;
    for (tail, _) in tree.parents.pairs() {
        let next_level = depths.get(tail).map_or(0, |depth| depth + 1);
        let was_expanded =
            tree.stop.is_none() || has_levels && (next_level as usize) < tree.level_sizes.len();
        list_heads(tail, &mut heads);
        for &head in &heads {
            match depths.get(head) {
                None if was_expanded => return Err(Flaw::Missed(head)),
                Some(level) if has_levels && level > next_level => return Err(Flaw::TooDeep(head)),
                _ => has_arc[head as usize] |= tree.parents.get(head) == Some(tail),
            }
        }
    }
    let mut pairs = tree.parents.pairs();
    let without_arc = pairs.find(|&(node, _)| !has_arc[node as usize]);
    without_arc.map_or(Ok(()), |(node, _)| Err(Flaw::NoArc(node)))
}

pub(super) fn has_level_sizes(tree: &RawTree, depths: &Depths) -> VerifyResult {
    let mut sizes = Vec::new();
    for level in tree
        .parents
        .pairs()
        .filter_map(|(node, _)| depths.get(node))
    {
        sizes.resize(sizes.len().max(level as usize + 1), 0);
        sizes[level as usize] += 1;
    }
    (sizes == tree.level_sizes)
        .then_some(())
        .ok_or(Flaw::Miscounted)
}

/// Checks that each node was entered from the deepest node of the current path that still had an
/// unvisited head.
fn replays_depth_first(list_heads: ListHeads, tree: &RawTree) -> VerifyResult {
    if tree.preorder.len() != tree.reached {
        return Err(Flaw::Miscounted);
    }
    if tree.preorder[0] != tree.source {
        return Err(Flaw::OutOfOrder(tree.preorder[0]));
    }
    let (mut entered, mut heads) = (vec![false; tree.parents.nodes()], Vec::new());
    entered[tree.source as usize] = true;
    let mut path = vec![tree.source];
    for &node in &tree.preorder[1..] {
        while let Some(left) = path.pop_if(|last| Some(*last) != tree.parents.get(node)) {
            list_heads(left, &mut heads);
            if heads.iter().any(|&head| !entered[head as usize]) {
                return Err(Flaw::OutOfOrder(node));
            }
        }
        if path.is_empty() || std::mem::replace(&mut entered[node as usize], true) {
            return Err(Flaw::OutOfOrder(node));
        }
        path.push(node);
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Limit;
    use crate::space::{Direction, Graph};

    /// Stands for "no parent".
    const X: u32 = u32::MAX;

    /// A diamond 0 → {1, 2} → 3 with a chord 1 → 2, a tail 3 → 4, and 5 → 0 out of reach.
    fn check(tree: &RawTree) -> VerifyResult {
        let arcs = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4), (5, 0)];
        let graph = Graph::from_arcs(6, Direction::Directed, arcs.map(|(u, v)| (u, v, 1)));
        verify(graph.unwrap().forward(), tree)
    }

    fn spanning(parents: [u32; 6]) -> RawTree {
        RawTree {
            parents: parents
                .map(|parent| (parent != X).then_some(parent))
                .into_iter()
                .collect(),
            reached: parents.iter().filter(|&&parent| parent != X).count(),
            ..RawTree::new(Order::Spanning, 0)
        }
    }

    fn breadth_first(parents: [u32; 6], level_sizes: &[usize]) -> RawTree {
        RawTree {
            order: Order::BreadthFirst,
            level_sizes: level_sizes.to_vec(),
            ..spanning(parents)
        }
    }

    fn depth_first(parents: [u32; 6], preorder: &[u32]) -> RawTree {
        RawTree {
            order: Order::DepthFirst,
            preorder: preorder.to_vec(),
            ..spanning(parents)
        }
    }

    #[test]
    fn accepts_any_valid_tree() {
        for tree in [
            breadth_first([0, 0, 0, 1, 3, X], &[1, 2, 1, 1]),
            breadth_first([0, 0, 0, 2, 3, X], &[1, 2, 1, 1]),
            depth_first([0, 0, 1, 2, 3, X], &[0, 1, 2, 3, 4]),
            depth_first([0, 0, 1, 1, 3, X], &[0, 1, 3, 4, 2]),
            depth_first([0, 0, 0, 2, 3, X], &[0, 2, 3, 4, 1]),
            spanning([0, 0, 0, 1, 3, X]),
        ] {
            assert_eq!(check(&tree), Ok(()));
        }
    }

    #[test]
    fn rejects_what_is_no_spanning_tree() {
        for (parents, flaw) in [
            ([X, 0, 0, 1, 3, X], Flaw::Unrooted(0)),
            ([1, 0, 0, 1, 3, X], Flaw::Unrooted(0)),
            ([0, 0, 0, 4, 3, X], Flaw::Unrooted(3)),
            ([0, 0, 0, 1, 3, 5], Flaw::Unrooted(5)),
            ([0, 0, 0, X, 3, X], Flaw::Unrooted(4)),
            ([0, 0, 0, 0, 3, X], Flaw::NoArc(3)),
            ([0, 0, 0, 1, 3, 0], Flaw::NoArc(5)),
            ([0, 0, 0, 1, X, X], Flaw::Missed(4)),
        ] {
            assert_eq!(check(&spanning(parents)), Err(flaw));
        }
        let mut overcounted = spanning([0, 0, 0, 1, 3, X]);
        overcounted.reached += 1;
        assert_eq!(check(&overcounted), Err(Flaw::Miscounted));
    }

    #[test]
    fn rejects_wrong_levels() {
        let detour = breadth_first([0, 0, 1, 1, 3, X], &[1, 1, 2, 1]);
        assert_eq!(check(&detour), Err(Flaw::TooDeep(2)));
        let miscounted = breadth_first([0, 0, 0, 1, 3, X], &[1, 1, 2, 1]);
        assert_eq!(check(&miscounted), Err(Flaw::Miscounted));
    }

    #[test]
    fn rejects_orders_that_are_not_depth_first() {
        for (parents, preorder, node) in [
            ([0, 0, 0, 1, 3, X], [0, 1, 3, 4, 2], 2),
            ([0, 0, 1, 2, 3, X], [0, 1, 3, 2, 4], 3),
            ([0, 0, 1, 2, 3, X], [1, 0, 2, 3, 4], 1),
            ([0, 0, 1, 2, 3, X], [0, 1, 2, 3, 3], 3),
        ] {
            assert_eq!(
                check(&depth_first(parents, &preorder)),
                Err(Flaw::OutOfOrder(node))
            );
        }
        let short = depth_first([0, 0, 1, 2, 3, X], &[0, 1, 2]);
        assert_eq!(check(&short), Err(Flaw::Miscounted));
    }

    #[test]
    fn a_stopped_tree_must_hold_all_of_its_levels() {
        let stopped = |parents, level_sizes| RawTree {
            stop: Some(Limit::Time),
            ..breadth_first(parents, level_sizes)
        };
        assert_eq!(check(&stopped([0, 0, 0, X, X, X], &[1, 2])), Ok(()));
        assert_eq!(
            check(&stopped([0, 0, X, X, X, X], &[1, 1])),
            Err(Flaw::Missed(2))
        );
    }
}
