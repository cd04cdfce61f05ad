//! The names that an input gives its nodes.

/// The id of each node. Ids ascend with the nodes' numbers.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Ids {
    Consecutive { first: u64, count: usize },
    Sparse(Vec<u64>),
}

impl Ids {
    /// Takes ids that ascend strictly.
    pub(crate) fn from_sorted(ids: Vec<u64>) -> Self {
        let count = ids.len();
        let first = ids.first().copied().unwrap_or(0);
        match ids.last() {
            Some(last) if last - first != count as u64 - 1 => Self::Sparse(ids),
            _ => Self::Consecutive { first, count },
        }
    }

    /// These ids and two more.
    pub(crate) fn with(self, more: [u64; 2]) -> Self {
        if more.iter().all(|&id| self.node(id).is_some()) {
            return self;
        }
        let old = (0..self.len() as u32).map(|node| self.id(node));
        let mut ids: Vec<u64> = old.chain(more).collect();
        ids.sort();
        ids.dedup();
        Self::from_sorted(ids)
    }

    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Consecutive { count, .. } => *count,
            Self::Sparse(ids) => ids.len(),
        }
    }

    #[inline]
    pub(crate) fn node(&self, id: u64) -> Option<u32> {
        let node = match self {
            Self::Consecutive { first, count } => id
                .checked_sub(*first)
                .filter(|&node| node < *count as u64)?,
            Self::Sparse(ids) => ids.binary_search(&id).ok()? as u64,
        };
        Some(node as u32)
    }

    #[inline]
    pub(crate) fn id(&self, node: u32) -> u64 {
        match self {
            Self::Consecutive { first, .. } => first + u64::from(node),
            Self::Sparse(ids) => ids[node as usize],
        }
    }
}
