//! The options that several subcommands share.

use std::ffi::OsStr;
use std::fmt::Display;
use std::path::PathBuf;
use std::str::FromStr;
use std::sync::{Mutex, PoisonError};
use std::time::Duration;

use clap::builder::{PossibleValue, TypedValueParser};
use starloom::comm::Comm;
use starloom::formats::Format;
use starloom::lab::units::{Bytes, Seconds};
use starloom::lab::{Algorithm, Config, LabError, Limits, Matrix, Recipe, Workload};
use starloom::termination::Termination;
use starloom::{
    Dealing, Effort, Heuristic, Incumbent, OpenList, Partition, Priority, Stop, Window,
};

use crate::exit::Failure;
use crate::{allocator, console, interrupt};

pub const INPUT_HELP: &str = "A file, gzipped or not; `-`; or a generator: \
    grid:size=2048,walls=0.2,weights=100,seed=1  road:nodes=1070376  kronecker:scale=20  \
    tiles:14,13,15,…";

/// Parses a choice by the library's rules, and lists the names for help and completions.
#[derive(Clone)]
pub struct Names<T> {
    choices: Vec<T>,
    parse: fn(&str) -> Result<T, String>,
}

pub fn names<T: Clone + FromStr<Err: Display>>(choices: &[T]) -> Names<T> {
    Names {
        choices: choices.to_vec(),
        parse: |name| name.parse().map_err(|error: T::Err| error.to_string()),
    }
}

pub fn comm_names() -> Names<Comm> {
    let parse = |name: &str| match name.eq_ignore_ascii_case("mpi") {
        #[cfg(feature = "mpi")]
        true => Ok(starloom::lab::mpi::MPI),
        #[cfg(not(feature = "mpi"))]
        true => Err(
            "this build has no MPI. Install an MPI library and libclang (on Debian: \
            libopenmpi-dev, openmpi-bin, libclang-dev), and build with `--features mpi`"
                .to_owned(),
        ),
        false => (names(Comm::ALL).parse)(name),
    };
    Names {
        parse,
        ..names(Comm::ALL)
    }
}

impl<T: Clone + Display + Send + Sync + 'static> TypedValueParser for Names<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &clap::Command,
        flag: Option<&clap::Arg>,
        name: &OsStr,
    ) -> Result<T, clap::Error> {
        self.parse.parse_ref(command, flag, name)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        let listed = |choice: &T| PossibleValue::new(interned(choice.to_string()));
        Some(Box::new(self.choices.iter().map(listed)))
    }
}

/// clap takes only names that live for ever. They stay reachable, so valgrind sees no leak.
fn interned(name: String) -> &'static str {
    static NAMES: Mutex<Vec<&str>> = Mutex::new(Vec::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let known = names.iter().copied().find(|&known| known == name);
    known.unwrap_or_else(|| names.push_mut(name.leak()))
}

#[derive(clap::Args)]
#[command(next_help_heading = "Input")]
pub struct FileFlags {
    /// The file's format [default: told from its name and content]
    #[arg(long, value_parser = names(Format::ALL))]
    format: Option<Format>,
    /// A graph's coordinates, as a DIMACS .co file [default: the one beside a .gr]
    #[arg(long, value_name = "FILE")]
    coords: Option<PathBuf>,
    /// Add the reverse of each arc of a graph
    #[arg(long)]
    undirected: bool,
}

impl FileFlags {
    pub fn recipe(self, input: PathBuf) -> Recipe {
        Recipe {
            format: self.format,
            coords: self.coords,
            undirected: self.undirected,
            ..Recipe::new(input)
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
    pub fn recipe(self, input: PathBuf) -> Recipe {
        Recipe {
            random_weights: self.random_weights,
            ..self.file.recipe(input)
        }
    }
}

#[derive(clap::Args)]
#[command(
    next_help_heading = "Queries (by default the input's own; else 8 long ones on a grid, 8 random ones on a graph)"
)]
pub struct QueryFlags {
    /// A .scen for a map; for a graph a .p2p, or rows of FROM TO [DISTANCE]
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
    pub fn add_to(self, recipe: Recipe) -> Recipe {
        Recipe {
            queries: self.queries,
            random: self.random,
            last: self.last.map(usize::from),
            ..recipe
        }
    }
}

/// Loads a workload and prints its warnings. It is `None` after Ctrl-C.
pub fn load(
    work: impl FnOnce() -> Result<Workload, LabError> + Send + 'static,
) -> Result<Option<Workload>, Failure> {
    let workload =
        allocator::loading(|| interrupt::abandonable(Duration::ZERO, work))?.transpose()?;
    (workload.iter().flat_map(|loaded| &loaded.warnings)).for_each(console::warn);
    Ok(workload)
}

#[derive(clap::Args)]
#[command(next_help_heading = "Limits on each search")]
pub struct LimitFlags {
    /// Stop after this long: seconds, or such as 30ms or 5m
    #[arg(long, value_name = "TIME")]
    timeout: Option<Seconds>,
    /// Stop after N expansions
    #[arg(long, value_name = "N")]
    max_expansions: Option<u64>,
    /// Stop once tables and open lists outgrow this: bytes, or such as 512M or 2G [default: what is safe in the memory left]
    #[arg(long, value_name = "SIZE")]
    max_memory: Option<Bytes>,
}

impl From<LimitFlags> for Limits {
    fn from(flags: LimitFlags) -> Self {
        Self {
            timeout: flags.timeout,
            max_expansions: flags.max_expansions,
            max_memory: flags.max_memory,
        }
    }
}

/// Declares each search option once: as one value for `solve` and `batch`, as a list for `compare`.
macro_rules! engine_flags {
    ($($(#[$meta:meta])* $name:ident: $kind:ty,)+) => {
        #[derive(clap::Args)]
        #[command(next_help_heading = "Engine (`starloom list` shows which takes what)")]
        pub struct EngineFlags {
            $(#[arg(long)] $(#[$meta])* $name: Option<$kind>,)+
        }

        impl EngineFlags {
            pub fn config(self, engine: impl Into<Algorithm>) -> Config {
                Config { $($name: self.$name,)+ ..Config::new(engine) }
            }
        }

        #[derive(clap::Args)]
        #[command(next_help_heading = "Matrix (each takes a comma-separated list)")]
        pub struct MatrixFlags {
            $(#[arg(long, value_delimiter = ',')] $(#[$meta])* $name: Vec<$kind>,)+
        }

        impl From<MatrixFlags> for Matrix {
            fn from(flags: MatrixFlags) -> Self {
                Self { $($name: flags.$name,)+ ..Self::default() }
            }
        }
    };
}

engine_flags! {
    /// How many workers run; for `auto`, the most [default: one for each core]
    #[arg(value_name = "N")]
    threads: usize,
    /// The back-end that carries states between workers
    #[arg(value_parser = comm_names())]
    comm: Comm,
    /// How workers learn that all work has run out
    #[arg(value_parser = names(Termination::ALL))]
    termination: Termination,
    /// How the best solution so far is shared
    #[arg(value_parser = names(Incumbent::ALL))]
    incumbent: Incumbent,
    /// Which worker owns a state
    #[arg(value_parser = names(Partition::ALL))]
    partition: Partition,
    /// The kind of open list
    #[arg(value_parser = names(OpenList::ALL))]
    open: OpenList,
    /// The most states that travel together; the papers use 1
    #[arg(value_name = "N")]
    batch_size: usize,
    /// The estimate [default: the strongest admissible one that needs no preparation]
    #[arg(value_parser = names(Heuristic::ALL))]
    heuristic: Heuristic,
    /// What one evaluation of an expensive heuristic takes [default: 1ms]
    #[arg(value_name = "TIME")]
    heuristic_cost: Seconds,
    /// How an expensive heuristic spends that time
    #[arg(value_parser = names(Effort::ALL), value_name = "EFFORT")]
    heuristic_effort: Effort,
    /// Multiply the heuristic by W; the path then costs at most W times the least
    #[arg(value_name = "W")]
    weight: f64,
    /// Whether a worker that is far ahead waits for the others
    #[arg(value_parser = names(Window::ALL))]
    window: Window,
    /// How `seeded` deals its first open states
    #[arg(value_parser = names(Dealing::ALL))]
    dealing: Dealing,
    /// How many open states `seeded` gathers before it deals them
    #[arg(value_name = "N")]
    seed_size: usize,
    /// When `seeded` stops
    #[arg(value_parser = names(Stop::ALL))]
    stop: Stop,
    /// The order in which `seeded` expands
    #[arg(value_parser = names(Priority::ALL))]
    priority: Priority,
    /// How many queues `multiqueue` and `ga` have in all
    #[arg(value_name = "N")]
    queues: usize,
    /// How far below the blackboard a worker of `dpa-blackboard` must be to give, in typical arcs
    #[arg(value_name = "ARCS")]
    give_threshold: f64,
    /// How far above it a worker must be to take
    #[arg(value_name = "ARCS")]
    take_threshold: f64,
}
