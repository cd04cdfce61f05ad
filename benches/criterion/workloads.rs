//! The inputs that whole searches are timed on.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use starloom::Heuristic;
use starloom::lab::{Config, Domain, InputSpec, Query, Workload};

use crate::harness::{is_measuring, sized};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum BenchInput {
    /// A large weighted grid, with the long queries.
    Grid,
    /// The last 200 rows of a city's map.
    Milan,
    /// 100 queries on New York's roads.
    Ny,
    /// Korf's 15-puzzles 2, 5, 8 and 20.
    Tiles,
    /// Short queries, which must not pay for threads.
    Arena,
    /// One query on a small grid, with a heuristic that sleeps for 1 ms.
    Sleep,
}

impl BenchInput {
    pub const ALL: [Self; 6] = [
        Self::Grid,
        Self::Milan,
        Self::Ny,
        Self::Tiles,
        Self::Arena,
        Self::Sleep,
    ];

    pub fn name(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    /// Whether it can be measured here. If not, it says so.
    pub fn is_available(self) -> bool {
        let is_generated = matches!(self, Self::Grid | Self::Sleep);
        let is_available = is_generated || !is_measuring() || data("").is_some();
        if !is_available {
            eprintln!("{} skipped: STARLOOM_DATA is not set", self.name());
        }
        is_available
    }

    /// Adds what every engine needs for this input.
    pub fn adapt(self, config: Config) -> Config {
        let sleep = Duration::from_micros(sized(1000, 1));
        match self {
            Self::Sleep => config.heuristic(Heuristic::Expensive).heuristic_cost(sleep),
            Self::Ny => config.heuristic(Heuristic::Haversine),
            _ => config,
        }
    }

    pub fn load(self) -> Workload {
        let file = |path| data(path).expect("it is available");
        let generated = |spec: &str| InputSpec::new(spec);
        let spec = match (self, is_measuring()) {
            (Self::Grid, true) => generated("grid:size=2048,walls=0.2,weights=100,seed=1"),
            (Self::Milan, true) => InputSpec {
                last: Some(200),
                ..InputSpec::new(file("movingai/street/Milan_0_1024.map.scen"))
            },
            (Self::Ny, true) => InputSpec {
                queries: Some(file("dimacs/USA-road-d.NY.p2p")),
                ..InputSpec::new(file("dimacs/USA-road-d.NY.gr.gz"))
            },
            (Self::Tiles, true) => return korf(&file("tiles/korf100_optimal.tsv"), [2, 5, 8, 20]),
            (Self::Arena, true) => InputSpec::new(file("movingai/dao/arena.map.scen")),
            (Self::Sleep, true) => generated("grid:size=100,walls=0.2,seed=1"),
            (Self::Grid | Self::Sleep, false) => generated("grid:size=16,walls=0.2,weights=100"),
            (Self::Milan | Self::Arena, false) => generated("grid:size=16,walls=0.2,moves=8"),
            (Self::Ny, false) => generated("road:nodes=200"),
            (Self::Tiles, false) => generated("tiles:4,1,2,3,8,5,0,7,9,10,6,11,12,13,14,15"),
        };
        let mut workload = spec.load(1).unwrap();
        if self == Self::Sleep {
            workload.queries.truncate(1);
        }
        workload
    }
}

fn data(path: &str) -> Option<PathBuf> {
    Some(Path::new(&std::env::var_os("STARLOOM_DATA")?).join(path))
}

/// The table has a header, and the columns `id`, `tiles`, `manhattan` and `optimal`.
fn korf(table: &Path, ids: [usize; 4]) -> Workload {
    let table = fs::read_to_string(table).unwrap();
    let query = |id: usize| {
        let row = Vec::from_iter(table.lines().nth(id).unwrap().split('\t'));
        assert_eq!(row[0], id.to_string());
        let board = row[1].replace(' ', ",").parse().unwrap();
        Query::puzzle(board).published(row[3].parse().unwrap(), 0.0)
    };
    Workload::new("korf", Domain::Tiles, ids.map(query).to_vec())
}
