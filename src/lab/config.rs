//! Configurations of searches, traversals and reading: one at a time, or a matrix of them.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize};

use super::LabError;
use super::units::{Bytes, Seconds};
use crate::comm::Comm;
use crate::termination::Termination;
use crate::traverse::{self, Setting as Walk, Traversal};
use crate::{
    Dealing, Effort, Engine, Heuristic, Incumbent, OpenList, Options, Partition, Priority, Setting,
    Stop, UnknownName, Window, named,
};

/// What is timed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Algorithm {
    /// A search for each query.
    Search(Engine),
    /// A traversal from the start of each query.
    Traversal(Traversal),
    /// Reading the workload's file, and building its grid or graph.
    Read,
}

impl Algorithm {
    /// Every search, every traversal, and reading.
    pub fn all() -> Vec<Self> {
        let searches = Engine::ALL.iter().copied().map(Self::Search);
        let traversals = Traversal::ALL.iter().copied().map(Self::Traversal);
        searches.chain(traversals).chain([Self::Read]).collect()
    }

    /// The sequential engine that speed-ups are measured against. For reading it is one thread.
    pub fn baseline(self) -> Config {
        match self {
            Self::Search(_) => Config::new(Engine::Astar),
            Self::Traversal(engine) if engine.order() == traverse::Order::BreadthFirst => {
                Config::new(Traversal::Bfs)
            }
            Self::Traversal(_) => Config::new(Traversal::Dfs),
            Self::Read => Config::new(self).threads(1),
        }
    }

    fn searches(self, test: impl Fn(Engine) -> bool) -> bool {
        matches!(self, Self::Search(engine) if test(engine))
    }

    fn walks_with(self, setting: Walk) -> bool {
        matches!(self, Self::Traversal(engine) if engine.takes(setting))
    }

    fn takes(self, setting: Setting) -> bool {
        self.searches(|engine| engine.takes(setting))
    }

    fn takes_threads(self, threads: usize) -> bool {
        match self {
            // A count out of range is left to the engine, whose error gives the range.
            Self::Search(Engine::Pnba) => Engine::Pnba.takes_threads(threads),
            Self::Read => true,
            _ => threads == 1 || self.takes(Setting::Threads) || self.walks_with(Walk::Threads),
        }
    }

    fn takes_comm(self, comm: Comm) -> bool {
        self.searches(|engine| engine.takes_comm(comm))
            || (self.walks_with(Walk::Comm) && comm.carries_messages())
    }
}

impl Default for Algorithm {
    fn default() -> Self {
        Self::Search(Engine::default())
    }
}

impl From<Engine> for Algorithm {
    fn from(engine: Engine) -> Self {
        Self::Search(engine)
    }
}

impl From<Traversal> for Algorithm {
    fn from(engine: Traversal) -> Self {
        Self::Traversal(engine)
    }
}

impl fmt::Display for Algorithm {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Search(engine) => engine.name(),
            Self::Traversal(engine) => engine.name(),
            Self::Read => "read",
        })
    }
}

impl FromStr for Algorithm {
    type Err = UnknownName;

    fn from_str(name: &str) -> Result<Self, Self::Err> {
        named::find("engine", &Self::all(), name)
    }
}

/// Declares each option once, with the test of whether a configuration so far takes a value.
macro_rules! options {
    ($($(#[$doc:meta])* $name:ident: $kind:ty = $takes:expr,)+) => {
        /// An engine and its options. What is `None` is left to the engine.
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct Config {
            /// What runs.
            pub engine: Algorithm,
            $(
                $(#[$doc])*
                #[serde(skip_serializing_if = "Option::is_none")]
                pub $name: Option<$kind>,
            )+
        }

        impl Config {
            $(
                $(#[$doc])*
                #[must_use]
                pub fn $name(mut self, $name: $kind) -> Self {
                    self.$name = Some($name);
                    self
                }
            )+

            /// The options that are set, each with its name on the command line.
            pub fn settings(&self) -> Vec<(String, String)> {
                let mut settings = Vec::new();
                $(settings.extend(self.$name.map(|set| (flag(stringify!($name)), set.to_string())));)+
                settings
            }
        }

        /// Lists of engines and options, to be crossed. A file may give one value for a list.
        #[derive(Clone, Debug, Default, PartialEq, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        pub struct Matrix {
            /// What runs.
            #[serde(deserialize_with = "one_or_many")]
            pub engine: Vec<Algorithm>,
            $(
                $(#[$doc])*
                #[serde(deserialize_with = "one_or_many")]
                pub $name: Vec<$kind>,
            )+
        }

        impl Matrix {
            /// Each engine with every combination of the values that it takes. It is an error if
            /// no engine takes some value.
            pub fn configs(&self) -> Result<Vec<Config>, LabError> {
                let mut configs = Vec::from_iter(distinct(&self.engine).into_iter().map(Config::new));
                $(configs = cross(configs, stringify!($name), &self.$name, $takes, Config::$name)?;)+
                Ok(configs)
            }
        }

        impl From<Config> for Matrix {
            fn from(config: Config) -> Self {
                Self {
                    engine: vec![config.engine],
                    $($name: Vec::from_iter(config.$name),)+
                }
            }
        }
    };
}

options! {
    /// How many threads work.
    threads: usize = |config, threads| config.engine.takes_threads(threads),
    /// The back-end that carries states between workers.
    comm: Comm = |config, comm| config.engine.takes_comm(comm),
    /// How workers learn that all work has run out.
    termination: Termination = |config, _| config.takes_either(Setting::Termination, Walk::Termination),
    /// How the best solution so far is shared.
    incumbent: Incumbent = |config, _| config.engine.takes(Setting::Incumbent),
    /// Which worker owns a state.
    partition: Partition = |config, _| config.engine.takes(Setting::Partition),
    /// The kind of open list.
    open: OpenList = |config, open| config.engine.searches(|engine| engine.takes_open(open)),
    /// The most states that travel together.
    batch_size: usize = |config, _| config.takes_either(Setting::BatchSize, Walk::BatchSize),
    /// The estimate of the cost that remains.
    heuristic: Heuristic = |config, _| config.engine.takes(Setting::Heuristic),
    /// What one evaluation of an expensive heuristic takes.
    heuristic_cost: Seconds = |config, _| config.heuristic.is_some_and(Heuristic::is_expensive),
    /// How an expensive heuristic spends that time.
    heuristic_effort: Effort = |config, _| config.heuristic.is_some_and(Heuristic::is_expensive),
    /// Multiplies the heuristic.
    weight: f64 = |config, _| config.engine.takes(Setting::Weight),
    /// Whether workers may run ahead of each other.
    window: Window = |config, _| config.engine.takes(Setting::Window),
    /// How `seeded` deals its first open states.
    dealing: Dealing = |config, _| config.engine.takes(Setting::Dealing),
    /// How many open states `seeded` gathers before it deals them.
    seed_size: usize = |config, _| config.engine.takes(Setting::SeedSize),
    /// When `seeded` stops.
    stop: Stop = |config, _| config.engine.takes(Setting::Stop),
    /// The order in which `seeded` expands.
    priority: Priority = |config, _| config.engine.takes(Setting::Priority),
    /// How many queues `multiqueue` and `ga` have in all.
    queues: usize = |config, _| config.engine.takes(Setting::Queues),
    /// How far below the blackboard a worker must be to give, in typical arcs.
    give_threshold: f64 = |config, _| config.engine.takes(Setting::Thresholds),
    /// How far above the blackboard a worker must be to take, in typical arcs.
    take_threshold: f64 = |config, _| config.engine.takes(Setting::Thresholds),
    /// The least work that a traversal hands to a thread.
    grain: usize = |config, _| config.engine.walks_with(Walk::Grain),
}

/// Builds `$to` by copying the options that a search has under the same name and type.
macro_rules! with_search_options {
    ($from:ident => $to:ident { $($rest:tt)* }) => {
        with_search_options!($from => $to { $($rest)* }: threads comm termination incumbent
            partition open batch_size heuristic heuristic_effort weight window dealing seed_size
            stop priority queues give_threshold take_threshold)
    };
    ($from:ident => $to:ident { $($rest:tt)* }: $($name:ident)+) => {
        $to { $($name: $from.$name,)+ $($rest)* }
    };
}

impl Config {
    /// An engine with its defaults.
    pub fn new(engine: impl Into<Algorithm>) -> Self {
        Self {
            engine: engine.into(),
            ..Self::default()
        }
    }

    /// Fails if an option is set that the engine does not take.
    pub fn check(&self) -> Result<(), LabError> {
        Matrix::from(self.clone()).configs().map(drop)
    }

    /// The library's options for this search.
    pub fn search_options(&self, limits: &Limits) -> Result<Options, LabError> {
        let Algorithm::Search(engine) = self.engine else {
            return Err(LabError::new(format!("`{}` is no search", self.engine)));
        };
        self.check()?;
        Ok(with_search_options!(self => Options {
            heuristic_cost: self.heuristic_cost.map(|cost| cost.0),
            timeout: limits.timeout.map(|most| most.0),
            max_expansions: limits.max_expansions,
            max_memory: limits.max_memory.map(u64::from),
            ..Options::new(engine)
        }))
    }

    /// The library's options for this traversal. Of the limits it knows only the time.
    pub fn traversal_options(&self, limits: &Limits) -> Result<traverse::Options, LabError> {
        let Algorithm::Traversal(engine) = self.engine else {
            return Err(LabError::new(format!("`{}` is no traversal", self.engine)));
        };
        self.check()?;
        Ok(traverse::Options {
            threads: self.threads.filter(|_| engine.takes(Walk::Threads)),
            grain: self.grain,
            comm: self.comm,
            termination: self.termination,
            batch_size: self.batch_size,
            timeout: limits.timeout.map(|most| most.0),
            ..traverse::Options::new(engine)
        })
    }

    fn takes_either(&self, search: Setting, walk: Walk) -> bool {
        self.engine.takes(search) || self.engine.walks_with(walk)
    }
}

impl From<&Options> for Config {
    fn from(options: &Options) -> Self {
        with_search_options!(options => Config {
            engine: options.engine.into(),
            heuristic_cost: options.heuristic_cost.map(Seconds),
            grain: None,
        })
    }
}

impl From<&traverse::Options> for Config {
    fn from(options: &traverse::Options) -> Self {
        Self {
            threads: options.threads.or(Some(1)),
            grain: options.grain,
            comm: options.comm,
            termination: options.termination,
            batch_size: options.batch_size,
            ..Self::new(options.engine)
        }
    }
}

/// Such as `hda threads=2 comm=spsc`.
impl fmt::Display for Config {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.engine)?;
        (self.settings().iter()).try_for_each(|(name, value)| write!(f, " {name}={value}"))
    }
}

/// What each single search may use.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Limits {
    /// Its time. This holds for a traversal too.
    pub timeout: Option<Seconds>,
    /// Its expansions.
    pub max_expansions: Option<u64>,
    /// The size of its tables and open lists.
    pub max_memory: Option<Bytes>,
}

fn flag(field: &str) -> String {
    field.replace('_', "-")
}

fn distinct<T: Copy + PartialEq>(values: &[T]) -> Vec<T> {
    let is_first = |&(index, value): &(usize, &T)| !values[..index].contains(value);
    let firsts = values.iter().enumerate().filter(is_first);
    firsts.map(|(_, &value)| value).collect()
}

/// Repeats each configuration for each of the values that it takes, and keeps it if it takes none.
fn cross<T: Copy + PartialEq + fmt::Display>(
    configs: Vec<Config>,
    field: &str,
    values: &[T],
    takes: fn(&Config, T) -> bool,
    set: fn(Config, T) -> Config,
) -> Result<Vec<Config>, LabError> {
    let is_idle = |&&value: &&T| !configs.iter().any(|config| takes(config, value));
    if let Some(&value) = values.iter().find(is_idle) {
        let has_use = |&engine: &Algorithm| takes(&Config::new(engine), value);
        let takers = Algorithm::all().into_iter().filter(has_use);
        let takers = Vec::from_iter(takers.map(|engine| engine.to_string())).join(", ");
        let chosen = distinct(&Vec::from_iter(configs.iter().map(|config| config.engine)));
        let chosen = Vec::from_iter(chosen.iter().map(|engine| format!("`{engine}`")));
        return Err(LabError::new(format!(
            "`--{} {value}` is not taken by {}; it is for {}",
            flag(field),
            chosen.join(" or "),
            if takers.is_empty() {
                "an expensive heuristic"
            } else {
                &takers
            },
        )));
    }
    let vary = |config: Config| {
        let taken = distinct(values)
            .into_iter()
            .filter(|&value| takes(&config, value));
        let varied = Vec::from_iter(taken.map(|value| set(config.clone(), value)));
        if varied.is_empty() {
            vec![config]
        } else {
            varied
        }
    };
    Ok(configs.into_iter().flat_map(vary).collect())
}

/// Goes through a value, since an untagged enum would lose the cause of an error.
fn one_or_many<'de, D, T>(deserializer: D) -> Result<Vec<T>, D::Error>
where
    D: Deserializer<'de>,
    T: serde::de::DeserializeOwned,
{
    let values = match serde_json::Value::deserialize(deserializer)? {
        serde_json::Value::Array(values) => values,
        value => vec![value],
    };
    let parse = |value| serde_json::from_value(value).map_err(serde::de::Error::custom);
    values.into_iter().map(parse).collect()
}
