//! Checks a tree against its input. Any valid tree passes, whichever parents an engine chose.
//!
//! Nothing here trusts an engine, or shares its bitmaps and frontiers. A tree that was cut short
//! by a limit must be right as far as it goes.

use super::engine::Order;
use super::parents::Depths;
use super::topology::Topology;
use super::tree::Shape;

/// What is wrong with a tree. `N` names a node.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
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

pub(super) type Verdict = Result<(), Flaw<u32>>;

pub(super) fn verify(topology: &impl Topology, shape: &Shape) -> Verdict {
    let depths = shape.parents.depths(shape.source);
    is_rooted(shape, &depths)?;
    follows_arcs(topology, shape, &depths)?;
    if shape.parents.links().count() != shape.reached {
        return Err(Flaw::Miscounted);
    }
    match shape.order {
        Order::BreadthFirst => has_its_level_sizes(shape, &depths),
        Order::DepthFirst => replays_depth_first(topology, shape),
        Order::Spanning => Ok(()),
    }
}

pub(super) fn is_rooted(shape: &Shape, depths: &Depths) -> Verdict {
    if shape.parents.get(shape.source) != Some(shape.source) {
        return Err(Flaw::Unrooted(shape.source));
    }
    let mut links = shape.parents.links();
    let astray = links.find(|&(node, _)| depths.get(node).is_none());
    astray.map_or(Ok(()), |(node, _)| Err(Flaw::Unrooted(node)))
}

/// Every link is an arc, and no arc leaves the tree. In a breadth-first tree no arc skips a level
/// either, which makes each depth the distance.
fn follows_arcs(topology: &impl Topology, shape: &Shape, depths: &Depths) -> Verdict {
    let has_levels = shape.order == Order::BreadthFirst;
    let mut has_arc = vec![false; topology.nodes()];
    has_arc[shape.source as usize] = true;
    for (tail, _) in shape.parents.links() {
        let next_level = depths.get(tail).map_or(0, |depth| depth + 1);
        let was_expanded =
            shape.stop.is_none() || has_levels && (next_level as usize) < shape.level_sizes.len();
        for head in topology.heads(tail) {
            match depths.get(head) {
                None if was_expanded => return Err(Flaw::Missed(head)),
                Some(level) if has_levels && level > next_level => return Err(Flaw::TooDeep(head)),
                _ => has_arc[head as usize] |= shape.parents.get(head) == Some(tail),
            }
        }
    }
    let mut links = shape.parents.links();
    let invented = links.find(|&(node, _)| !has_arc[node as usize]);
    invented.map_or(Ok(()), |(node, _)| Err(Flaw::NoArc(node)))
}

pub(super) fn has_its_level_sizes(shape: &Shape, depths: &Depths) -> Verdict {
    let mut sizes = Vec::new();
    for level in shape
        .parents
        .links()
        .filter_map(|(node, _)| depths.get(node))
    {
        sizes.resize(sizes.len().max(level as usize + 1), 0);
        sizes[level as usize] += 1;
    }
    (sizes == shape.level_sizes)
        .then_some(())
        .ok_or(Flaw::Miscounted)
}

/// Each node is entered from the deepest node of the current path that still has a head to enter.
fn replays_depth_first(topology: &impl Topology, shape: &Shape) -> Verdict {
    if shape.preorder.len() != shape.reached {
        return Err(Flaw::Miscounted);
    }
    if shape.preorder[0] != shape.source {
        return Err(Flaw::OutOfOrder(shape.preorder[0]));
    }
    let mut entered = vec![false; topology.nodes()];
    entered[shape.source as usize] = true;
    let mut path = vec![shape.source];
    for &node in &shape.preorder[1..] {
        while let Some(left) = path.pop_if(|last| Some(*last) != shape.parents.get(node)) {
            if topology.heads(left).any(|head| !entered[head as usize]) {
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
    fn check(shape: &Shape) -> Verdict {
        let arcs = [(0, 1), (0, 2), (1, 2), (1, 3), (2, 3), (3, 4), (5, 0)];
        let graph = Graph::from_arcs(6, Direction::Directed, arcs.map(|(u, v)| (u, v, 1)));
        verify(graph.unwrap().forward(), shape)
    }

    fn spanning(parents: [u32; 6]) -> Shape {
        Shape {
            order: Order::Spanning,
            source: 0,
            parents: parents
                .map(|parent| (parent != X).then_some(parent))
                .into_iter()
                .collect(),
            reached: parents.iter().filter(|&&parent| parent != X).count(),
            level_sizes: Vec::new(),
            preorder: Vec::new(),
            stop: None,
        }
    }

    fn levelled(parents: [u32; 6], level_sizes: &[usize]) -> Shape {
        Shape {
            order: Order::BreadthFirst,
            level_sizes: level_sizes.to_vec(),
            ..spanning(parents)
        }
    }

    fn descended(parents: [u32; 6], preorder: &[u32]) -> Shape {
        Shape {
            order: Order::DepthFirst,
            preorder: preorder.to_vec(),
            ..spanning(parents)
        }
    }

    #[test]
    fn accepts_any_valid_tree() {
        for shape in [
            levelled([0, 0, 0, 1, 3, X], &[1, 2, 1, 1]),
            levelled([0, 0, 0, 2, 3, X], &[1, 2, 1, 1]),
            descended([0, 0, 1, 2, 3, X], &[0, 1, 2, 3, 4]),
            descended([0, 0, 1, 1, 3, X], &[0, 1, 3, 4, 2]),
            descended([0, 0, 0, 2, 3, X], &[0, 2, 3, 4, 1]),
            spanning([0, 0, 0, 1, 3, X]),
        ] {
            assert_eq!(check(&shape), Ok(()));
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
        let mut boastful = spanning([0, 0, 0, 1, 3, X]);
        boastful.reached += 1;
        assert_eq!(check(&boastful), Err(Flaw::Miscounted));
    }

    #[test]
    fn rejects_wrong_levels() {
        let detour = levelled([0, 0, 1, 1, 3, X], &[1, 1, 2, 1]);
        assert_eq!(check(&detour), Err(Flaw::TooDeep(2)));
        let miscounted = levelled([0, 0, 0, 1, 3, X], &[1, 1, 2, 1]);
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
                check(&descended(parents, &preorder)),
                Err(Flaw::OutOfOrder(node))
            );
        }
        let short = descended([0, 0, 1, 2, 3, X], &[0, 1, 2]);
        assert_eq!(check(&short), Err(Flaw::Miscounted));
    }

    #[test]
    fn a_stopped_tree_must_hold_all_of_its_levels() {
        let stopped = |parents, level_sizes| Shape {
            stop: Some(Limit::Time),
            ..levelled(parents, level_sizes)
        };
        assert_eq!(check(&stopped([0, 0, 0, X, X, X], &[1, 2])), Ok(()));
        assert_eq!(
            check(&stopped([0, 0, X, X, X, X], &[1, 1])),
            Err(Flaw::Missed(2))
        );
    }
}
