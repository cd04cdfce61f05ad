//! Graphs that a program builds from a list of arcs, or from a `petgraph` graph.

use rustc_hash::FxHashMap;

use super::{ArcList, Decimal, Direction, Graph, GraphError, Ids, JobPool, NameIndex, NodeId};

impl Graph {
    /// Builds a graph of the nodes `0..nodes` from `(tail, head, weight)`.
    ///
    /// ```
    /// use starloom::space::{Direction, Graph, NodeId};
    ///
    /// let graph = Graph::from_arcs(3, Direction::Undirected, [(0, 1, 5), (1, 2, 7)])?;
    /// assert_eq!(graph.neighbours(NodeId(1)).len(), 2);
    /// # Ok::<(), starloom::space::GraphError>(())
    /// ```
    pub fn from_arcs(
        nodes: usize,
        direction: Direction,
        arcs: impl IntoIterator<Item = (u32, u32, u64)>,
    ) -> Result<Self, GraphError> {
        let whole = |(tail, head, weight)| Ok((tail, head, Decimal::whole(weight)));
        Self::from_decimal_arcs(nodes, direction, &mut arcs.into_iter().map(whole))
    }

    /// As [`from_arcs`](Self::from_arcs), with float weights. Each is taken as the decimal number that
    /// Rust prints for it, and is then treated as a weight in a file is: 0.1 and 0.2 add up to exactly
    /// 0.3, and an infinite weight closes its arc.
    pub fn from_float_arcs(
        nodes: usize,
        direction: Direction,
        arcs: impl IntoIterator<Item = (u32, u32, f64)>,
    ) -> Result<Self, GraphError> {
        let open = arcs.into_iter().filter(|arc| arc.2 != f64::INFINITY);
        let mut decimals = open.map(|(tail, head, weight)| Ok((tail, head, decimal(weight)?)));
        Self::from_decimal_arcs(nodes, direction, &mut decimals)
    }

    /// As [`from_float_arcs`](Self::from_float_arcs), with nodes that go by name.
    ///
    /// ```
    /// use starloom::space::{Direction, Graph};
    ///
    /// let trails = [("hut", "pass", 2.4), ("pass", "peak", 1.3), ("hut", "peak", 4.0)];
    /// let graph = Graph::from_named_arcs(Direction::Undirected, trails)?;
    /// let (from, to) = (graph.find("peak")?, graph.find("hut")?);
    /// let found = starloom::Searcher::default().solve_graph(&graph, from, to)?;
    /// assert_eq!((graph.name(found.path[1]), found.cost.unwrap().as_f64()), (Some("pass"), 3.7));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn from_named_arcs<N: AsRef<str>>(
        direction: Direction,
        arcs: impl IntoIterator<Item = (N, N, f64)>,
    ) -> Result<Self, GraphError> {
        let mut numbers = FxHashMap::<Box<str>, u32>::default();
        let mut number = |name: N| match numbers.get(name.as_ref()) {
            Some(&number) => number,
            None => {
                let next = numbers.len() as u32;
                *numbers.entry(name.as_ref().into()).or_insert(next)
            }
        };
        let numbered = |(tail, head, weight)| (number(tail), number(head), weight);
        let arcs = Vec::from_iter(arcs.into_iter().map(numbered));

        let mut names = Vec::from_iter(numbers);
        names.sort_unstable();
        let mut ids = vec![0; names.len()];
        for (id, (_, number)) in (0..).zip(&names) {
            ids[*number as usize] = id;
        }
        let sorted = |(tail, head, weight)| (ids[tail as usize], ids[head as usize], weight);
        let graph = Self::from_float_arcs(names.len(), direction, arcs.into_iter().map(sorted))?;
        let names = names.into_iter().map(|(name, _)| name).collect();
        Ok(graph.with_names(NameIndex::new(names, Vec::new())))
    }

    /// Copies a graph of `petgraph`'s, with weights as [`from_float_arcs`](Self::from_float_arcs)
    /// takes them. A node's id is its index there. It needs the feature `petgraph`.
    #[cfg(feature = "petgraph")]
    pub fn from_petgraph<G>(
        graph: G,
        mut weight: impl FnMut(G::EdgeRef) -> f64,
    ) -> Result<Self, GraphError>
    where
        G: petgraph::visit::IntoEdgeReferences
            + petgraph::visit::NodeIndexable
            + petgraph::visit::GraphProp,
    {
        use petgraph::visit::EdgeRef;

        let direction = match graph.is_directed() {
            true => Direction::Directed,
            false => Direction::Undirected,
        };
        // The number of nodes is checked before any arc is read, so an index fits.
        let index = |node| graph.to_index(node) as u32;
        let arc = |edge: G::EdgeRef| (index(edge.source()), index(edge.target()), weight(edge));
        Self::from_float_arcs(
            graph.node_bound(),
            direction,
            graph.edge_references().map(arc),
        )
    }

    /// Builds a graph of the nodes `0..nodes`, unless one of the arcs is an error.
    fn from_decimal_arcs(
        nodes: usize,
        direction: Direction,
        arcs: &mut dyn Iterator<Item = Result<(u32, u32, Decimal), GraphError>>,
    ) -> Result<Self, GraphError> {
        Self::check_size(nodes as u64, 0)?;
        let mut list = ArcList::new(0, direction);
        for (count, arc) in (1..).zip(arcs) {
            Self::check_size(0, count)?;
            let (tail, head, weight) = arc?;
            if let Some(node) = [tail, head].into_iter().find(|&it| it as usize >= nodes) {
                return Err(GraphError::NoSuchNode(NodeId(node.into())));
            } else if weight.places == 0 && weight.digits > Self::MAX_WEIGHT {
                return Err(GraphError::TooHeavy(weight.digits));
            }
            list.push(tail, head, weight);
        }
        let ids = Ids::Consecutive {
            first: 0,
            count: nodes,
        };
        Self::assemble(ids, direction, vec![list], &mut JobPool::new(1))
    }
}

fn decimal(weight: f64) -> Result<Decimal, GraphError> {
    let is_in_range = (0.0..=Graph::MAX_WEIGHT as f64).contains(&weight);
    let decimal = is_in_range.then(|| Decimal::from_scientific(&format!("{:e}", weight.abs())));
    decimal.flatten().ok_or(GraphError::BadWeight(weight))
}
