//! The kinds of query, and how each becomes a problem for an engine.

use super::SearchError;
use super::options::ResolvedOptions;
use crate::search::problem::custom::costs::CostConverter;
use crate::search::problem::custom::successors::Successors;
use crate::search::problem::custom::{Adapter, Parent};
use crate::search::problem::erased::Erased;
use crate::search::problem::graph::{GraphHeuristic, GraphProblem, Originals};
use crate::search::problem::grid::{GridHeuristic, GridProblem};
use crate::search::problem::tiles::TileProblem;
use crate::search::problem::{CostScale, Problem, SearchDirection};
use crate::space::heuristics::Heuristic;
use crate::space::heuristics::embedding::DistanceMetric;
use crate::space::{Board, Geometry, Graph, Grid, Moves, Space};

/// What is known of an input before an engine is chosen.
pub(super) struct InputInfo {
    /// The default heuristic; `None` if a user's space brings its own.
    pub(super) heuristic: Option<Heuristic>,
    /// A heuristic that can be used on this input, but is not admissible.
    pub(super) overestimating: Option<Heuristic>,
    pub(super) scale: CostScale,
    /// The number of states, if they are numbered.
    pub(super) states: Option<usize>,
}

pub(super) trait SearchInput {
    type Problem: Problem;
    /// The same problem on hash tables, for when costs outgrow its array or the array outgrows the
    /// memory limit.
    type OnHashTables: Problem<State = <Self::Problem as Problem>::State>;

    fn info(&self) -> InputInfo;

    /// Makes the problem, and prepares what the options need. The input keeps that for later
    /// queries.
    fn problem(
        &self,
        options: &ResolvedOptions,
        direction: SearchDirection,
    ) -> Result<Self::Problem, SearchError>;

    /// Moves a problem to hash tables; `None` if it uses them already.
    fn on_hash_tables(_: Self::Problem) -> Option<Self::OnHashTables> {
        None
    }
}

fn unfit<T>(heuristic: Heuristic, cause: &'static str) -> Result<T, SearchError> {
    Err(SearchError::UnfitHeuristic { heuristic, cause })
}

pub(super) struct GridInput<'a>(pub(super) &'a Grid, pub(super) [u32; 2]);

impl<'a> SearchInput for GridInput<'a> {
    type Problem = GridProblem<'a>;
    type OnHashTables = Erased<'a, u32, u32>;

    fn info(&self) -> InputInfo {
        let grid = self.0;
        let (heuristic, overestimating) = match grid.moves() {
            Moves::Four => (Heuristic::Manhattan, None),
            Moves::Eight => (Heuristic::Octile, Some(Heuristic::Manhattan)),
        };
        InputInfo {
            heuristic: Some(heuristic),
            overestimating,
            scale: GridProblem::scale(grid),
            states: Some(grid.node_count()),
        }
    }

    fn problem(
        &self,
        options: &ResolvedOptions,
        direction: SearchDirection,
    ) -> Result<GridProblem<'a>, SearchError> {
        let Self(grid, ends) = *self;
        let heuristic = match options.heuristic {
            None | Some(Heuristic::Zero) => GridHeuristic::ZERO,
            Some(Heuristic::Manhattan) => GridHeuristic::manhattan(grid),
            Some(Heuristic::Octile) => GridHeuristic::octile(grid),
            Some(for_graphs @ (Heuristic::Haversine | Heuristic::Landmarks)) => {
                return unfit(for_graphs, "it is for graphs, and this is a grid");
            }
            Some(_) => GridHeuristic::euclidean(grid),
        };
        let blocks = options.granularity();
        Ok(GridProblem::new(grid, ends, direction, heuristic, blocks))
    }

    fn on_hash_tables(problem: GridProblem<'a>) -> Option<Self::OnHashTables> {
        Some(Erased::new(problem))
    }
}

pub(super) struct GraphInput<'a> {
    /// The graph's renumbered copy if it has one, and otherwise the graph.
    graph: &'a Graph,
    pub(super) originals: Originals<'a>,
    ends: [u32; 2],
}

impl<'a> GraphInput<'a> {
    pub(super) fn new(graph: &'a Graph, ends: [u32; 2]) -> Self {
        match graph.local_copy() {
            None => Self {
                graph,
                originals: Originals(&[]),
                ends,
            },
            Some(copy) => Self {
                graph: &copy.graph,
                originals: Originals(&copy.originals),
                ends: ends.map(|node| copy.places[node as usize]),
            },
        }
    }

    fn default_heuristic(&self) -> Heuristic {
        match self.graph.geometry() {
            None => Heuristic::Zero,
            Some(Geometry::Plane) => Heuristic::Euclidean,
            Some(Geometry::Sphere) => Heuristic::Haversine,
        }
    }
}

impl<'a> SearchInput for GraphInput<'a> {
    type Problem = GraphProblem<'a>;
    type OnHashTables = Erased<'a, u32, u32>;

    fn info(&self) -> InputInfo {
        InputInfo {
            heuristic: Some(self.default_heuristic()),
            overestimating: None,
            scale: GraphProblem::scale(self.graph),
            states: Some(self.graph.node_count()),
        }
    }

    fn problem(
        &self,
        options: &ResolvedOptions,
        direction: SearchDirection,
    ) -> Result<GraphProblem<'a>, SearchError> {
        let graph = self.graph;
        let heuristic = options.base_heuristic().unwrap_or(self.default_heuristic());
        let embedded = |metric| match graph.embedding(metric) {
            Some(embedding) => Ok(GraphHeuristic::Embedding(embedding)),
            None => unfit(heuristic, "the graph has no coordinates; try `landmarks`"),
        };
        let heuristic = match heuristic {
            Heuristic::Manhattan => embedded(DistanceMetric::Manhattan)?,
            Heuristic::Euclidean => embedded(DistanceMetric::Euclidean)?,
            Heuristic::Octile => embedded(DistanceMetric::Octile)?,
            Heuristic::Haversine => embedded(DistanceMetric::Haversine)?,
            Heuristic::Landmarks => GraphHeuristic::Landmarks(graph.landmarks()),
            _ => GraphHeuristic::None,
        };
        let (ends, regions) = (self.ends, options.granularity().regions);
        let problem = GraphProblem::new(graph, ends, direction, heuristic, self.originals, regions);
        Ok(problem)
    }

    fn on_hash_tables(problem: GraphProblem<'a>) -> Option<Self::OnHashTables> {
        Some(Erased::new(problem))
    }
}

pub(super) struct TileInput(pub(super) [Board; 2]);

impl SearchInput for TileInput {
    type Problem = TileProblem;
    type OnHashTables = TileProblem;

    fn info(&self) -> InputInfo {
        InputInfo {
            heuristic: Some(Heuristic::Manhattan),
            overestimating: None,
            scale: TileProblem::scale(),
            states: None,
        }
    }

    fn problem(
        &self,
        options: &ResolvedOptions,
        direction: SearchDirection,
    ) -> Result<TileProblem, SearchError> {
        let is_informed = match options.base_heuristic() {
            None | Some(Heuristic::Manhattan) => true,
            Some(Heuristic::Zero) => false,
            Some(other) => return unfit(other, "a puzzle has `manhattan` and `zero`"),
        };
        Ok(TileProblem::new(self.0, direction, is_informed))
    }
}

pub(super) struct SpaceInput<'a, F: Space, B: Space> {
    pub(super) forward: &'a Successors<'a, F>,
    pub(super) backward: Option<&'a Successors<'a, B>>,
    pub(super) costs: &'a CostConverter,
}

impl<'a, F, B> SearchInput for SpaceInput<'a, F, B>
where
    F: Space,
    B: Space<State = F::State, Cost = F::Cost>,
{
    type Problem = Erased<'a, F::State, Parent<F::State>>;
    type OnHashTables = Self::Problem;

    fn info(&self) -> InputInfo {
        InputInfo {
            heuristic: None,
            overestimating: None,
            scale: self.costs.scale(),
            states: None,
        }
    }

    fn problem(
        &self,
        options: &ResolvedOptions,
        direction: SearchDirection,
    ) -> Result<Self::Problem, SearchError> {
        match (direction, self.backward) {
            (SearchDirection::Forward, _) => self.adapt(self.forward, options),
            (SearchDirection::Backward, Some(backward)) => self.adapt(backward, options),
            (SearchDirection::Backward, None) => Err(SearchError::NeedsBothWays(options.engine)),
        }
    }
}

impl<'a, F: Space, B: Space> SpaceInput<'a, F, B> {
    fn adapt<W: Space>(
        &self,
        successors: &'a Successors<'a, W>,
        options: &ResolvedOptions,
    ) -> Result<Erased<'a, W::State, Parent<W::State>>, SearchError> {
        let is_informed = match options.base_heuristic() {
            None => true,
            Some(Heuristic::Zero) => false,
            Some(other) => return unfit(other, "a space of your own has its own, and `zero`"),
        };
        if options.engine.is_two_sided() && self.backward.is_none() {
            return Err(SearchError::NeedsBothWays(options.engine));
        }
        if options.engine.is_two_sided() && is_informed && !successors.space.is_consistent() {
            return Err(SearchError::NeedsConsistency(options.engine));
        }
        Ok(Erased::new(Adapter {
            successors,
            is_informed,
        }))
    }
}
