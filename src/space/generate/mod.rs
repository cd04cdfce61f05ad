//! Seeded generators of grids, graphs and queries.
//!
//! ```
//! use starloom::space::generate::{Generated, Generator, long_queries};
//!
//! let generator: Generator = "grid:size=64,walls=0.2,weights=100,seed=1".parse()?;
//! let Generated::Grid(grid) = generator.generate(1)? else { unreachable!() };
//! assert_eq!(long_queries(&grid).len(), 8);
//! # Ok::<(), starloom::space::generate::GeneratorError>(())
//! ```

mod kronecker;
mod params;
mod queries;
mod random_grid;
mod road;

use std::fmt;
use std::str::FromStr;

pub use queries::{long_queries, random_graph_queries, random_grid_queries};

use super::graph::JobPool;
use super::{Graph, GraphError, Grid, GridError};
use crate::memory;
use crate::sync::MAX_THREADS;
use kronecker::Kronecker;
use params::Parameters;
use random_grid::RandomGrid;
use road::Road;

/// A generator of a grid or a graph. Its *recipe* is the text `KIND:KEY=VALUE,...`.
///
/// | kind | keys, with defaults in brackets |
/// |---|---|
/// | `grid` | `size`, or `width` and `height`; `walls`, the probability of a wall (0); `weights`, the greatest weight (1); `moves`, 4 or 8 (4) |
/// | `road` | `nodes` |
/// | `kronecker` | `scale`; `edgefactor` (16) |
///
/// Each also takes `seed` (1). One recipe always gives the same result, whatever the threads.
#[derive(Clone, Debug, PartialEq)]
pub struct Generator {
    kind: GeneratorKind,
    seed: u64,
}

#[derive(Clone, Debug, PartialEq)]
enum GeneratorKind {
    Grid(RandomGrid),
    Road(Road),
    Kronecker(Kronecker),
}

/// What a [`Generator`] makes.
#[derive(Debug)]
#[non_exhaustive]
#[allow(clippy::large_enum_variant, reason = "made once and unpacked at once")]
pub enum Generated {
    /// From `grid:`.
    Grid(Grid),
    /// From `road:` and `kronecker:`.
    Graph(Graph),
}

/// Why a recipe cannot be understood or followed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct GeneratorError(String);

impl From<GridError> for GeneratorError {
    fn from(error: GridError) -> Self {
        Self(error.to_string())
    }
}

impl From<GraphError> for GeneratorError {
    fn from(error: GraphError) -> Self {
        Self(error.to_string())
    }
}

const KINDS: [&str; 3] = ["grid", "road", "kronecker"];

impl Generator {
    /// Whether the text starts like a recipe, and so is not meant as a file's name.
    pub fn is_recipe(text: &str) -> bool {
        let is_kind = |kind: &str| KINDS.iter().any(|known| known.eq_ignore_ascii_case(kind));
        text.split_once(':')
            .is_some_and(|(kind, _)| is_kind(kind.trim()))
    }

    /// Follows the recipe with up to `threads` threads.
    pub fn generate(&self, threads: usize) -> Result<Generated, GeneratorError> {
        if !(1..=MAX_THREADS).contains(&threads) {
            let cause = format!("the threads must number 1 to {MAX_THREADS}, not {threads}");
            return Err(GeneratorError(cause));
        }
        let pool = &mut JobPool::new(threads);
        let checked = match &self.kind {
            GeneratorKind::Grid(grid) => memory::check(grid.peak_bytes()),
            GeneratorKind::Road(road) => pool.check_memory(road.peak_bytes()),
            GeneratorKind::Kronecker(kronecker) => pool.check_memory(kronecker.peak_bytes()),
        };
        checked.map_err(|shortage| GeneratorError(format!("`{self}` {shortage}")))?;
        Ok(match &self.kind {
            GeneratorKind::Grid(grid) => Generated::Grid(grid.generate(self.seed)?),
            GeneratorKind::Road(road) => Generated::Graph(road.generate(self.seed, pool)?),
            GeneratorKind::Kronecker(kronecker) => {
                Generated::Graph(kronecker.generate(self.seed, pool)?)
            }
        })
    }
}

impl FromStr for Generator {
    type Err = GeneratorError;

    fn from_str(spec: &str) -> Result<Self, GeneratorError> {
        let (kind, params) = spec.split_once(':').unwrap_or((spec, ""));
        let name = crate::named::find("generator", &KINDS, kind)
            .map_err(|unknown| GeneratorError(unknown.to_string()))?;
        let with_keys = |keys| Parameters::parse(name, keys, params);
        let (kind, params) = match name {
            "grid" => {
                let params = with_keys(RandomGrid::KEYS)?;
                (GeneratorKind::Grid(RandomGrid::new(&params)?), params)
            }
            "road" => {
                let params = with_keys(Road::KEYS)?;
                (GeneratorKind::Road(Road::new(&params)?), params)
            }
            _ => {
                let params = with_keys(Kronecker::KEYS)?;
                (GeneratorKind::Kronecker(Kronecker::new(&params)?), params)
            }
        };
        let seed = params.get("seed", 0..=u64::MAX)?.unwrap_or(1);
        Ok(Self { kind, seed })
    }
}

impl fmt::Display for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            GeneratorKind::Grid(grid) => write!(f, "grid:{grid}"),
            GeneratorKind::Road(road) => write!(f, "road:{road}"),
            GeneratorKind::Kronecker(kronecker) => write!(f, "kronecker:{kronecker}"),
        }?;
        write!(f, ",seed={}", self.seed)
    }
}
