//! The kinds of query, and how each becomes a problem for an engine.

use super::SearchError;
use super::plan::Plan;
use crate::space::custom::adapter::{Adapter, Link};
use crate::space::custom::costs::CostConverter;
use crate::space::custom::successors::Successors;
use crate::space::heuristics::Heuristic;
use crate::space::heuristics::embedding::Metric;
use crate::space::problem::erased::Erased;
use crate::space::problem::graph::{GraphProblem, Oracle, Originals};
use crate::space::problem::grid::{Gauge, GridProblem};
use crate::space::problem::{Heading, Problem, Scale};
use crate::space::tiles::problem::TileProblem;
use crate::space::{Board, Geometry, Graph, Grid, Moves, Space};

/// What is known of an input before an engine is chosen.
pub(super) struct Terrain {
    /// The default; `None` for a space's own.
    pub(super) heuristic: Option<Heuristic>,
    /// One that can be used here, but is not admissible.
    pub(super) overestimating: Option<Heuristic>,
    pub(super) scale: Scale,
    /// How many there are, if they are numbered.
    pub(super) states: Option<usize>,
    pub(super) suits_buckets: bool,
    /// Whether searching from both ends is likely to beat sharing out one search.
    pub(super) suits_two_sides: bool,
}

pub(super) trait Query {
    type Problem: Problem;
    /// The same on hash tables, for costs that outgrow its own and arrays that outgrow the memory.
    type Roomy: Problem<State = <Self::Problem as Problem>::State>;

    fn terrain(&self) -> Terrain;

    /// Prepares what the plan needs, which the input keeps for later queries.
    fn problem(&self, plan: &Plan, heading: Heading) -> Result<Self::Problem, SearchError>;

    /// `None` if it has all the room already.
    fn roomy(problem: Self::Problem) -> Option<Self::Roomy>;
}

fn unfit<T>(heuristic: Heuristic, cause: &'static str) -> Result<T, SearchError> {
    Err(SearchError::UnfitHeuristic { heuristic, cause })
}

pub(super) struct GridQuery<'a>(pub(super) &'a Grid, pub(super) [u32; 2]);

impl<'a> Query for GridQuery<'a> {
    type Problem = GridProblem<'a>;
    type Roomy = Erased<'a, u32, u32>;

    fn terrain(&self) -> Terrain {
        let grid = self.0;
        let (heuristic, overestimating) = match grid.moves() {
            Moves::Four => (Heuristic::Manhattan, None),
            Moves::Eight => (Heuristic::Octile, Some(Heuristic::Manhattan)),
        };
        Terrain {
            heuristic: Some(heuristic),
            overestimating,
            scale: GridProblem::scale(grid),
            states: Some(grid.node_count()),
            suits_buckets: true,
            suits_two_sides: true,
        }
    }

    fn problem(&self, plan: &Plan, heading: Heading) -> Result<GridProblem<'a>, SearchError> {
        let Self(grid, ends) = *self;
        let gauge = match plan.heuristic {
            None | Some(Heuristic::Zero) => Gauge::ZERO,
            Some(Heuristic::Manhattan) => Gauge::manhattan(grid),
            Some(Heuristic::Octile) => Gauge::octile(grid),
            Some(for_graphs @ (Heuristic::Haversine | Heuristic::Landmarks)) => {
                return unfit(for_graphs, "it is for graphs, and this is a grid");
            }
            Some(_) => Gauge::euclidean(grid),
        };
        Ok(GridProblem::new(grid, ends, heading, gauge, plan.cut()))
    }

    fn roomy(problem: GridProblem<'a>) -> Option<Self::Roomy> {
        Some(Erased::new(problem))
    }
}

pub(super) struct GraphQuery<'a> {
    /// The local copy, if there is one.
    graph: &'a Graph,
    originals: Originals<'a>,
    ends: [u32; 2],
}

impl<'a> GraphQuery<'a> {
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

    /// A state's node in the caller's graph.
    pub(super) fn original(&self, node: u32) -> u32 {
        self.originals.of(node)
    }

    fn default_heuristic(&self) -> Heuristic {
        match self.graph.geometry() {
            None => Heuristic::Zero,
            Some(Geometry::Plane) => Heuristic::Euclidean,
            Some(Geometry::Sphere) => Heuristic::Haversine,
        }
    }
}

impl<'a> Query for GraphQuery<'a> {
    type Problem = GraphProblem<'a>;
    type Roomy = Erased<'a, u32, u32>;

    fn terrain(&self) -> Terrain {
        Terrain {
            heuristic: Some(self.default_heuristic()),
            overestimating: None,
            scale: GraphProblem::scale(self.graph),
            states: Some(self.graph.node_count()),
            suits_buckets: true,
            suits_two_sides: true,
        }
    }

    fn problem(&self, plan: &Plan, heading: Heading) -> Result<GraphProblem<'a>, SearchError> {
        let Self {
            graph,
            originals,
            ends,
        } = *self;
        let heuristic = plan.heuristic.filter(|heuristic| !heuristic.is_derived());
        let heuristic = heuristic.unwrap_or(self.default_heuristic());
        let embedded = |metric| match graph.embedding(metric) {
            Some(embedding) => Ok(Oracle::Embedding(embedding)),
            None => unfit(heuristic, "the graph has no coordinates; try `landmarks`"),
        };
        let oracle = match heuristic {
            Heuristic::Manhattan => embedded(Metric::Manhattan)?,
            Heuristic::Euclidean => embedded(Metric::Euclidean)?,
            Heuristic::Octile => embedded(Metric::Octile)?,
            Heuristic::Haversine => embedded(Metric::Haversine)?,
            Heuristic::Landmarks => Oracle::Landmarks(graph.landmarks()),
            _ => Oracle::None,
        };
        Ok(GraphProblem::new(
            graph,
            ends,
            heading,
            oracle,
            originals,
            plan.cut().regions,
        ))
    }

    fn roomy(problem: GraphProblem<'a>) -> Option<Self::Roomy> {
        Some(Erased::new(problem))
    }
}

pub(super) struct TileQuery(pub(super) Board);

impl Query for TileQuery {
    type Problem = TileProblem;
    type Roomy = TileProblem;

    fn terrain(&self) -> Terrain {
        Terrain {
            heuristic: Some(Heuristic::Manhattan),
            overestimating: None,
            scale: TileProblem::scale(),
            states: None,
            suits_buckets: true,
            suits_two_sides: false,
        }
    }

    fn problem(&self, plan: &Plan, heading: Heading) -> Result<TileProblem, SearchError> {
        let is_informed = match plan.heuristic.filter(|heuristic| !heuristic.is_derived()) {
            None | Some(Heuristic::Manhattan) => true,
            Some(Heuristic::Zero) => false,
            Some(other) => return unfit(other, "a puzzle has `manhattan` and `zero`"),
        };
        Ok(TileProblem::new(self.0, heading, is_informed))
    }

    fn roomy(_: TileProblem) -> Option<TileProblem> {
        None
    }
}

pub(super) struct SpaceQuery<'a, F: Space, B: Space> {
    pub(super) forward: &'a Successors<'a, F>,
    pub(super) backward: Option<&'a Successors<'a, B>>,
    pub(super) costs: &'a CostConverter,
}

impl<'a, F, B> Query for SpaceQuery<'a, F, B>
where
    F: Space,
    B: Space<State = F::State, Cost = F::Cost>,
{
    type Problem = Erased<'a, F::State, Link<F::State>>;
    type Roomy = Self::Problem;

    fn terrain(&self) -> Terrain {
        Terrain {
            heuristic: None,
            overestimating: None,
            scale: self.costs.scale(),
            states: None,
            // Buckets of one key are at worst a heap. For floats no width is known to be safe.
            suits_buckets: self.costs.scale().buckets.slack() == 0,
            suits_two_sides: false,
        }
    }

    fn problem(&self, plan: &Plan, heading: Heading) -> Result<Self::Problem, SearchError> {
        match (heading, self.backward) {
            (Heading::Forward, _) => self.adapt(self.forward, plan),
            (Heading::Backward, Some(backward)) => self.adapt(backward, plan),
            (Heading::Backward, None) => Err(SearchError::NeedsBothWays(plan.engine)),
        }
    }

    fn roomy(_: Self::Problem) -> Option<Self::Problem> {
        None
    }
}

impl<'a, F: Space, B: Space> SpaceQuery<'a, F, B> {
    fn adapt<W: Space>(
        &self,
        successors: &'a Successors<'a, W>,
        plan: &Plan,
    ) -> Result<Erased<'a, W::State, Link<W::State>>, SearchError> {
        let is_informed = match plan.heuristic.filter(|heuristic| !heuristic.is_derived()) {
            None => true,
            Some(Heuristic::Zero) => false,
            Some(other) => return unfit(other, "a space of your own has its own, and `zero`"),
        };
        if plan.engine.is_two_sided() && self.backward.is_none() {
            return Err(SearchError::NeedsBothWays(plan.engine));
        }
        if plan.engine.is_two_sided() && is_informed && !successors.space.is_consistent() {
            return Err(SearchError::NeedsConsistency(plan.engine));
        }
        Ok(Erased::new(Adapter {
            successors,
            is_informed,
        }))
    }
}
