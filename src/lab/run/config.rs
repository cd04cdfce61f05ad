//! A configuration: what runs, and its options. The options come from the engines' declaration.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::{Map, Value};

use super::option_value::{OptionField, parse};
use crate::lab::LabError;
use crate::lab::lists::{distinct, join, to_vec};
use crate::lab::units::{Bytes, Seconds};
use crate::search::options::declaration::engine_options;
use crate::sync::MAX_THREADS;
use crate::traverse::{self, Traversal};
use crate::{Engine, Heuristic, Options, Setting, UnknownName, named};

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
        to_vec(searches.chain(traversals).chain([Self::Read]))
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

    /// Whether it is a search engine.
    pub fn is_search(self) -> bool {
        matches!(self, Self::Search(_))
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

/// One option of a [`Config`], for code that treats all of them alike.
pub struct ConfigOption {
    /// Its name in JSON. The command line and plans write it with hyphens.
    pub field: &'static str,
    pub(super) value_name: &'static str,
    pub(super) help: &'static str,
    /// `None` if it is for traversals alone.
    pub setting: Option<Setting>,
    pub(in crate::lab) slot: fn(&Config) -> &dyn OptionField,
    slot_mut: fn(&mut Config) -> &mut dyn OptionField,
    /// Copies its value from the second configuration into the first.
    pub(in crate::lab) copy: fn(&mut Config, &Config),
}

macro_rules! define_config {
    ($($setting:ident $(($number:literal))? = $flag:literal {$(
        $(#[doc = $doc:literal])* $name:ident: $kind:ty as $value_name:literal { $($rest:tt)* }
    )+})+) => {
        define_config! { @fields
            $($($(#[doc = $doc])* $name: $kind as $value_name in Some(Setting::$setting),)+)+
            /// The least work that a traversal hands to a thread.
            grain: usize as "N" in None,
        }

        impl Config {
            fn to_options(&self, engine: Engine) -> Options {
                Options { $($($name: self.$name,)+)+ ..Options::new(engine) }
            }
        }

        impl From<&Options> for Config {
            fn from(options: &Options) -> Self {
                Self { $($($name: options.$name,)+)+ ..Self::new(options.engine) }
            }
        }
    };
    (@fields $(
        $(#[doc = $doc:literal])* $name:ident: $kind:ty as $value_name:literal in $setting:expr,
    )+) => {
        /// An engine and its options. What is `None` is left to the engine.
        #[derive(Clone, Debug, Default, PartialEq)]
        pub struct Config {
            /// What runs.
            pub engine: Algorithm,
            $($(#[doc = $doc])* pub $name: Option<$kind>,)+
        }

        impl Config {$(
            $(#[doc = $doc])*
            #[must_use]
            pub fn $name(mut self, $name: $kind) -> Self {
                self.$name = Some($name);
                self
            }
        )+}

        /// Every option, in the order of their declaration.
        pub static OPTIONS: &[ConfigOption] = &[$(ConfigOption {
            field: stringify!($name),
            value_name: $value_name,
            help: concat!($($doc),*),
            setting: $setting,
            slot: |config| &config.$name,
            slot_mut: |config| &mut config.$name,
            copy: |to, from| to.$name = from.$name,
        },)+];
    };
}
engine_options!(define_config);

impl ConfigOption {
    /// The option of this name, written with hyphens or underscores.
    pub fn named(name: &str) -> Result<&'static Self, String> {
        let field = name.replace('-', "_");
        OPTIONS
            .iter()
            .find(|option| option.field == field)
            .ok_or_else(|| {
                let known = join(OPTIONS.iter().map(Self::flag), "`, `");
                format!("unknown field `{name}`, expected one of `engine`, `{known}`")
            })
    }

    /// Its name on the command line.
    pub fn flag(&self) -> String {
        self.field.replace('_', "-")
    }

    /// The names of its values. A number or a time has none.
    pub fn names(&self) -> Vec<String> {
        (self.slot)(&Config::default()).names()
    }

    /// Its value in a configuration, as people read it.
    pub fn text(&self, config: &Config) -> Option<String> {
        (self.slot)(config).text()
    }

    /// Whether the configuration's engine takes the value that the option has there.
    pub(super) fn is_taken(&self, config: &Config) -> bool {
        let is_threads = self.setting == Some(Setting::Threads);
        match (config.engine, self.setting) {
            (Algorithm::Read, _) => is_threads,
            (Algorithm::Traversal(_), _) if is_threads && config.threads == Some(1) => true,
            (Algorithm::Traversal(engine), _) => {
                let carries = config.comm.is_none_or(|comm| comm.carries_messages());
                parse(&self.flag()).is_ok_and(|setting| engine.takes(setting)) && carries
            }
            (Algorithm::Search(_), None) => false,
            (Algorithm::Search(engine), Some(setting)) => match setting {
                // An engine with no count of its own is left to refuse one that is out of range,
                // because its error gives the range.
                Setting::Threads => [config.threads.unwrap_or(1), MAX_THREADS]
                    .iter()
                    .any(|&count| engine.takes_threads(count)),
                Setting::Comm => config.comm.is_some_and(|comm| engine.takes_comm(comm)),
                Setting::Open => config.open.is_some_and(|open| engine.takes_open(open)),
                // The other options of this group describe an expensive heuristic.
                Setting::Heuristic if self.field != setting.name() => {
                    config.heuristic.is_some_and(Heuristic::is_expensive)
                }
                _ => engine.takes(setting),
            },
        }
    }

    /// The error for a value of this option that none of the `chosen` configurations takes.
    pub(super) fn not_taken(&self, value: &Config, chosen: &[Config]) -> LabError {
        let mut takers = Algorithm::all();
        takers.retain(|&engine| {
            let mut config = Config::new(engine);
            (self.copy)(&mut config, value);
            self.is_taken(&config)
        });
        let takers = match takers.is_empty() {
            true => "an expensive heuristic".to_owned(),
            false => join(takers, ", "),
        };
        let chosen = join(distinct(chosen.iter().map(|it| it.engine)), "` or `");
        let (flag, value) = (self.flag(), self.text(value).unwrap_or_default());
        LabError::new(format!(
            "`--{flag} {value}` is not taken by `{chosen}`; it is for {takers}"
        ))
    }
}

impl Config {
    /// An engine with its defaults.
    pub fn new(engine: impl Into<Algorithm>) -> Self {
        Self {
            engine: engine.into(),
            ..Self::default()
        }
    }

    /// Sets the engine or an option from its name and the text of its value.
    pub fn set(&mut self, name: &str, text: &str) -> Result<(), String> {
        match name {
            "engine" => self.engine = parse(text)?,
            _ => (ConfigOption::named(name)?.slot_mut)(self).set(text)?,
        }
        Ok(())
    }

    /// The options that are set, each with its name on the command line.
    pub fn settings(&self) -> Vec<(String, String)> {
        let setting = |option: &ConfigOption| Some((option.flag(), option.text(self)?));
        to_vec(OPTIONS.iter().filter_map(setting))
    }

    /// Fails if an option is set that the engine does not take.
    pub fn check(&self) -> Result<(), LabError> {
        for option in OPTIONS {
            if (option.slot)(self).is_set() && !option.is_taken(self) {
                return Err(option.not_taken(self, std::slice::from_ref(self)));
            }
        }
        Ok(())
    }

    /// The library's options for this search.
    pub fn search_options(&self, limits: &Limits) -> Result<Options, LabError> {
        let Algorithm::Search(engine) = self.engine else {
            return Err(LabError::new(format!("`{}` is no search", self.engine)));
        };
        self.check()?;
        Ok(Options {
            timeout: limits.timeout.map(|most| most.0),
            max_expansions: limits.max_expansions,
            max_memory: limits.max_memory.map(u64::from),
            ..self.to_options(engine)
        })
    }

    /// The library's options for this traversal. Of the limits, it takes only the time.
    pub fn traversal_options(&self, limits: &Limits) -> Result<traverse::Options, LabError> {
        let Algorithm::Traversal(engine) = self.engine else {
            return Err(LabError::new(format!("`{}` is no traversal", self.engine)));
        };
        self.check()?;
        Ok(traverse::Options {
            threads: self
                .threads
                .filter(|_| engine.takes(traverse::Setting::Threads)),
            grain: self.grain,
            comm: self.comm,
            termination: self.termination,
            batch_size: self.batch_size,
            timeout: limits.timeout.map(|most| most.0),
            ..traverse::Options::new(engine)
        })
    }

    /// An object with the engine and each option that is set.
    pub fn json(&self) -> Value {
        let mut fields = Map::new();
        fields.insert("engine".to_owned(), self.engine.to_string().into());
        for option in OPTIONS {
            if let Some(value) = (option.slot)(self).json() {
                fields.insert(option.field.to_owned(), value);
            }
        }
        fields.into()
    }
}

impl Serialize for Config {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.json().serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Config {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let Value::Object(fields) = Value::deserialize(deserializer)? else {
            return Err(de::Error::custom("a configuration must be an object"));
        };
        let mut config = Self::default();
        for (name, value) in &fields {
            let set = match value {
                Value::Null => Ok(()),
                Value::String(text) => config.set(name, text),
                other => config.set(name, &other.to_string()),
            };
            set.map_err(|cause| de::Error::custom(format!("`{name}`: {cause}")))?;
        }
        Ok(config)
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
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, clap::Args)]
#[command(about = None, long_about = None, next_help_heading = "Limits on each search")]
pub struct Limits {
    /// Stop after this long: seconds, or such as 30ms or 5m
    #[arg(long, value_name = "TIME")]
    pub timeout: Option<Seconds>,
    /// Stop after N expansions
    #[arg(long, value_name = "N")]
    pub max_expansions: Option<u64>,
    /// Stop once tables and open lists outgrow this: bytes, or such as 512M or 2G [default: what is safe in the memory left]
    #[arg(long, value_name = "SIZE")]
    pub max_memory: Option<Bytes>,
}
