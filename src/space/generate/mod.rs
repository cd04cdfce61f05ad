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
mod maze;
mod queries;
mod road;
mod settings;

use std::fmt;
use std::str::FromStr;

pub use queries::{long_queries, random_graph_queries, random_grid_queries};

use super::graph::Crew;
use super::{Graph, GraphError, Grid, GridError};
use crate::memory;
use crate::sync::MAX_THREADS;
use kronecker::Kronecker;
use maze::Maze;
use road::Road;
use settings::Settings;

/// A recipe for a grid or a graph, written as `KIND:KEY=VALUE,...`.
///
/// | kind | keys |
/// |---|---|
/// | `grid` | `size`, or `width` and `height`; `walls` (a share, 0), `weights` (the greatest, 1), `moves` (4 or 8, 4) |
/// | `road` | `nodes` |
/// | `kronecker` | `scale`; `edgefactor` (16) |
///
/// Each also takes `seed` (1). One recipe always gives the same result, whatever the threads.
#[derive(Clone, Debug, PartialEq)]
pub struct Generator {
    kind: Kind,
    seed: u64,
}

#[derive(Clone, Debug, PartialEq)]
enum Kind {
    Maze(Maze),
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
        let crew = &mut Crew::new(threads);
        let checked = match &self.kind {
            Kind::Maze(maze) => memory::check(maze.peak_bytes()),
            Kind::Road(road) => crew.check_memory(road.peak_bytes()),
            Kind::Kronecker(kronecker) => crew.check_memory(kronecker.peak_bytes()),
        };
        checked.map_err(|shortage| GeneratorError(format!("`{self}` {shortage}")))?;
        Ok(match &self.kind {
            Kind::Maze(maze) => Generated::Grid(maze.generate(self.seed)?),
            Kind::Road(road) => Generated::Graph(road.generate(self.seed, crew)?),
            Kind::Kronecker(kronecker) => Generated::Graph(kronecker.generate(self.seed, crew)?),
        })
    }
}

impl FromStr for Generator {
    type Err = GeneratorError;

    fn from_str(recipe: &str) -> Result<Self, GeneratorError> {
        let (kind, settings) = recipe.split_once(':').unwrap_or((recipe, ""));
        let name = crate::named::find("generator", &KINDS, kind)
            .map_err(|unknown| GeneratorError(unknown.to_string()))?;
        let with_keys = |keys| Settings::parse(name, keys, settings);
        let (kind, settings) = match name {
            "grid" => {
                let settings = with_keys(Maze::KEYS)?;
                (Kind::Maze(Maze::new(&settings)?), settings)
            }
            "road" => {
                let settings = with_keys(Road::KEYS)?;
                (Kind::Road(Road::new(&settings)?), settings)
            }
            _ => {
                let settings = with_keys(Kronecker::KEYS)?;
                (Kind::Kronecker(Kronecker::new(&settings)?), settings)
            }
        };
        let seed = settings.get("seed", 0..=u64::MAX)?.unwrap_or(1);
        Ok(Self { kind, seed })
    }
}

impl fmt::Display for Generator {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.kind {
            Kind::Maze(maze) => write!(f, "grid:{maze}"),
            Kind::Road(road) => write!(f, "road:{road}"),
            Kind::Kronecker(kronecker) => write!(f, "kronecker:{kronecker}"),
        }?;
        write!(f, ",seed={}", self.seed)
    }
}
