//! The options that several subcommands share.

use std::path::PathBuf;
use std::time::Duration;

use starloom::Engine;
use starloom::formats::{Columns, Format};
use starloom::lab::flags::{EngineFlags, names};
use starloom::lab::{Config, InputSpec, LabError, Limits, Workload};
use starloom::space::Moves;

use crate::exit::Failure;
use crate::{allocator, console, interrupt};

pub const PROFILE_HELP: &str =
    "Measure message latency, inbox depth, idle spells, lock waits and CAS retries";

pub const INPUT_HELP: &str = "A file, gzipped or not; `-`; or a generator: \
    grid:size=2048,walls=0.2,weights=100,seed=1  road:nodes=1070376  kronecker:scale=20  \
    tiles:14,13,15,…";

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct FileFlags {
    /// The file's format [default: told from its name and content]
    #[arg(long, value_parser = names(Format::ALL))]
    format: Option<Format>,
    /// A graph's coordinates, as a DIMACS .co file or a table of ID X Y [default: the one beside a .gr]
    #[arg(long, value_name = "FILE")]
    coords: Option<PathBuf>,
    /// Add the reverse of each arc of a graph
    #[arg(long)]
    undirected: bool,
    /// A table's columns, by name or by number from 1; without WEIGHT every arc costs 1. In GraphML and GML, WEIGHT is an attribute
    #[arg(long, value_name = "TAIL,HEAD[,WEIGHT]")]
    columns: Option<Columns>,
    /// The moves on a grid [default: 4 on a text grid, 8 on a Moving AI map or an image]
    #[arg(long, value_parser = names(Moves::ALL))]
    moves: Option<Moves>,
}

impl FileFlags {
    pub fn spec(self, input: PathBuf) -> InputSpec {
        InputSpec {
            format: self.format,
            coords: self.coords,
            undirected: self.undirected,
            columns: self.columns,
            moves: self.moves,
            ..InputSpec::new(input)
        }
    }
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct InputFlags {
    #[command(flatten)]
    file: FileFlags,
    /// Give each cell of a grid a random weight from 1 to MAX
    #[arg(long, value_name = "MAX")]
    random_weights: Option<u32>,
    /// Seeds random weights, queries, noise and choices; a generator has its own `seed=`
    #[arg(long, value_name = "N", default_value_t = 1)]
    pub seed: u64,
}

impl InputFlags {
    pub fn spec(self, input: PathBuf) -> InputSpec {
        InputSpec {
            random_weights: self.random_weights,
            ..self.file.spec(input)
        }
    }
}

#[derive(clap::Args)]
#[command(
    next_help_heading = "Queries (by default the input's own; else 8 long ones on a grid, 8 random ones on a graph)"
)]
pub struct QueryFlags {
    /// For a grid a .scen, or rows of X1 Y1 X2 Y2 [DISTANCE]; for a graph a .p2p, a .ss, or rows of FROM TO [DISTANCE]
    #[arg(long, value_name = "FILE", conflicts_with = "random")]
    queries: Option<PathBuf>,
    /// N random queries within the largest component
    #[arg(long, value_name = "N")]
    random: Option<usize>,
    /// Keep only the last N queries
    #[arg(long, value_name = "N")]
    last: Option<std::num::NonZeroUsize>,
}

impl QueryFlags {
    pub fn add_to(self, spec: InputSpec) -> InputSpec {
        InputSpec {
            queries: self.queries,
            random: self.random,
            last: self.last.map(usize::from),
            ..spec
        }
    }
}

#[derive(clap::Args)]
pub struct EndpointFlags {
    /// One query's start, or a traversal's source
    #[arg(long, value_name = "NODE", allow_negative_numbers = true, conflicts_with_all = ["queries", "random"])]
    from: Option<String>,
    /// Its goal, or a puzzle's
    #[arg(long, value_name = "NODE", allow_negative_numbers = true)]
    to: Option<String>,
}

impl EndpointFlags {
    pub fn add_to(self, spec: InputSpec) -> InputSpec {
        InputSpec {
            from: self.from,
            to: self.to,
            ..spec
        }
    }
}

// What `solve` and `batch` have in common.
#[derive(clap::Args)]
pub struct SearchFlags {
    #[arg(help = INPUT_HELP)]
    pub input: PathBuf,
    /// The search algorithm
    #[arg(long, default_value_t, value_parser = names(Engine::ALL))]
    engine: Engine,
    /// Print one JSON object
    #[arg(long)]
    pub json: bool,
    /// Check each cost that has no published answer against a plain reference search; paths are always checked
    #[arg(long)]
    pub verify: bool,
    #[arg(long, help = PROFILE_HELP)]
    pub profile: bool,
    #[command(flatten)]
    pub input_flags: InputFlags,
    #[command(flatten)]
    options: EngineFlags,
    #[command(flatten)]
    pub limits: Limits,
}

impl SearchFlags {
    pub fn config(&self) -> Config {
        self.options.0.config(self.engine.into())
    }

    pub fn spec(self) -> InputSpec {
        InputSpec {
            reversed: self.engine.is_two_sided(),
            ..self.input_flags.spec(self.input)
        }
    }
}

/// Loads a workload with one of the spec's methods, and prints its warnings. It is `None` after
/// Ctrl-C.
pub fn load(
    spec: InputSpec,
    seed: u64,
    load: fn(&InputSpec, u64) -> Result<Workload, LabError>,
) -> Result<Option<Workload>, Failure> {
    let work = move || load(&spec, seed);
    let workload =
        allocator::loading(|| interrupt::abandonable(Duration::ZERO, work))?.transpose()?;
    (workload.iter().flat_map(|loaded| &loaded.warnings)).for_each(console::warn);
    Ok(workload)
}
