//! What a comparison measured. Stored results must open in every later release: a field or a name
//! may be added, with a default, but none is renamed or removed.

use serde::{Deserialize, Deserializer, Serialize, Serializer, de};
use serde_json::Value;

use super::{Change, Config, Control, Finding, Machine, machine, statistics};
use crate::lab::LabError;
use crate::lab::by_name::stored_by_name;
use crate::lab::lists::to_vec;
use crate::named::named_enum;
use crate::{Distribution, Limit, Phase, Profile, WorkerStats, traverse};

/// The version of every JSON object that starloom writes.
pub const SCHEMA: u32 = 1;

/// The rows of one or more races, and where they were measured.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Results {
    /// [`SCHEMA`].
    pub schema: u32,
    /// The release that measured them.
    pub version: String,
    /// The commit of the checkout that it was built from, where that is still there.
    pub commit: Option<String>,
    /// The command line.
    pub command: String,
    /// Where they were measured.
    pub machine: Machine,
    /// The seed of random queries, weights and choices.
    pub seed: u64,
    /// One for each configuration on each workload.
    pub rows: Vec<Row>,
    /// What `compare` concludes from the rows.
    pub findings: Vec<Finding>,
    /// One for each workload that has findings.
    pub controls: Vec<Control>,
    /// The time that a cache line took from one core to another, measured before each round.
    pub core_latency_ns: Vec<f64>,
    /// The rows that `--against` found in earlier results.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub changes: Option<Vec<Change>>,
}

impl Results {
    /// Results of this process, with no rows yet.
    pub fn new(seed: u64) -> Self {
        Self {
            schema: SCHEMA,
            version: env!("CARGO_PKG_VERSION").to_owned(),
            commit: machine::commit(),
            command: machine::command_line(),
            machine: Machine::this(),
            seed,
            ..Self::default()
        }
    }

    /// The object that is stored.
    pub fn json(&self) -> Value {
        serde_json::json!(self)
    }

    /// Opens stored results.
    pub fn from_json(json: &str) -> Result<Self, LabError> {
        let unfit = |cause| LabError::new(format!("these are no results of starloom: {cause}"));
        let results = serde_json::from_str(json).and_then(|json: Value| Self::deserialize(&json));
        let results = results.map_err(|error| unfit(error.to_string()))?;
        match results.schema {
            1..=SCHEMA => Ok(results),
            other => Err(unfit(format!("the schema is {other}, not {SCHEMA}"))),
        }
    }
}

named_enum! {
    /// What came of a configuration.
    #[derive(Default)]
    pub enum RowStatus: "status" {
        /// It has not run yet, or Ctrl-C came first.
        #[default]
        Pending = "pending",
        /// Every answer of every run passed verification.
        Verified = "verified",
        /// A limit cut a run off, and it was not run again.
        Limit = "limit",
        /// An answer failed verification.
        Wrong = "wrong",
        /// It cannot run on this input, or the system refused it something.
        Failed = "failed",
    }
}

named_enum! {
    /// What a reader must know before trusting a row.
    pub enum RowLabel: "label" {
        /// The input was generated, in place of a real file.
        StandIn = "stand-in",
        /// The times are a simulator's.
        Simulated = "simulated",
        /// It ran on more threads than the machine has cores.
        Oversubscribed = "more-threads-than-cores",
        /// It does not promise the cheapest path.
        Inexact = "inexact",
        /// The configurations could not all keep their memory, so each run began with none.
        FreshMemory = "fresh-memory",
    }
}

stored_by_name!(RowStatus, RowLabel);

/// One configuration on one workload. A *run* answers every query once; a time, a count or a
/// cost is a sum over the queries.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default, remote = "Self")]
pub struct Row {
    /// The workload's name.
    pub workload: String,
    /// How many queries a run has.
    pub queries: usize,
    /// The configuration as it was asked for.
    pub requested: Config,
    /// What ran on the last query, with the defaults filled in; for `auto`, what it chose.
    pub configuration: Config,
    /// What came of it. Only a verified row has samples.
    pub status: RowStatus,
    /// The limit that cut it off.
    pub limit: Option<Limit>,
    /// How long that run had taken by then.
    pub cut_off_seconds: Option<f64>,
    /// Why it is wrong, or failed.
    pub cause: Option<String>,
    /// What a reader must know.
    pub labels: Vec<RowLabel>,
    /// The seconds of each timed run, in order.
    pub samples: Vec<f64>,
    /// The median of the samples.
    pub median_seconds: Option<f64>,
    /// Their [`spread`](statistics::spread), as a share of the median.
    pub spread: Option<f64>,
    /// The baseline's median over this one. The baseline is the fastest exact row of `astar`
    /// (or `bfs`, `dfs`, or reading on one thread), with the same heuristic if there is one.
    pub speed_up: Option<f64>,
    /// Expansions over the baseline's, less 1.
    pub search_overhead: Option<f64>,
    /// Of the successors that were queued or sent, the share that was sent. Only if simulated.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub sent_away: Option<f64>,
    /// The counts of the run whose time is the median, or of the one that was cut off.
    #[serde(flatten, skip_deserializing)]
    pub counts: Counts,
    /// The sum of the least costs, if the row is inexact.
    pub least_cost: Option<f64>,
    /// How far the first run raised the process's resident memory. Measured on Linux only.
    pub peak_memory_bytes: Option<u64>,
    /// The time to read or generate the workload.
    pub load_seconds: f64,
    /// The time spent, outside the samples, on a graph's heuristic, regions or reversed arcs.
    pub preparation_seconds: f64,
    /// Over all runs, if the runner was told to profile.
    pub profile: Option<ProfileSummary>,
}

impl Serialize for Row {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        Self::serialize(self, serializer)
    }
}

/// Reads the object twice, for the row and for its counts. `flatten` would instead compile every
/// type within them for a second deserialiser.
impl<'de> Deserialize<'de> for Row {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let json = Value::deserialize(deserializer)?;
        let counts = Counts::deserialize(&json).map_err(de::Error::custom)?;
        Ok(Self {
            counts,
            ..Self::deserialize(&json).map_err(de::Error::custom)?
        })
    }
}

impl Row {
    /// Replaces the samples, with their median and spread.
    pub fn set_samples(&mut self, samples: Vec<f64>) {
        self.median_seconds = statistics::median(&samples);
        self.spread = statistics::spread(&samples);
        self.samples = samples;
    }

    /// Whether it has this label.
    pub fn is(&self, label: RowLabel) -> bool {
        self.labels.contains(&label)
    }

    /// Adds a label, once.
    pub fn label(&mut self, label: RowLabel) {
        if !self.labels.contains(&label) {
            self.labels.push(label);
        }
    }

    /// The row among `rows` that this one's speed-up is measured against.
    pub fn baseline<'a>(&self, rows: &[&'a Row]) -> Option<&'a Row> {
        let sequential = self.requested.engine.baseline().engine;
        let is_fit = |row: &&Row| {
            (row.requested.engine, &row.workload) == (sequential, &self.workload)
                && row.configuration.threads.unwrap_or(1) == 1
                && row.median_seconds.is_some()
        };
        let heuristic = |row: &Row| {
            let config = &row.configuration;
            (
                config.heuristic,
                config.heuristic_cost,
                config.heuristic_effort,
            )
        };
        let badness = |row: &&Row| {
            let is_inexact = row.is(RowLabel::Inexact);
            let time = row.median_seconds.map(f64::to_bits);
            (heuristic(row) != heuristic(self), is_inexact, time)
        };
        rows.iter().copied().filter(is_fit).min_by_key(badness)
    }
}

/// Fills in each row's speed-up and search overhead.
pub fn relate_to_baselines(rows: &mut [Row]) {
    for index in 0..rows.len() {
        let row = &rows[index];
        let pair = row
            .baseline(&to_vec(&*rows))
            .filter(|_| row.median_seconds.is_some());
        let speed_up = pair.and_then(|base| statistics::speed_up(&base.samples, &row.samples));
        let overhead = (pair.filter(|base| base.counts.expanded > 0))
            .map(|base| row.counts.expanded as f64 / base.counts.expanded as f64 - 1.0);
        rows[index].speed_up = speed_up.map(|(ratio, _)| ratio);
        rows[index].search_overhead = overhead;
    }
}

/// What one run did.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct Counts {
    /// States expanded, or nodes that a traversal reached.
    pub expanded: u64,
    /// Expansions of a state that had been expanded before.
    pub reexpanded: u64,
    /// States or arcs that passed between workers.
    pub messages: u64,
    /// How often a thread of the process went to sleep in the kernel. Counted on Unix only.
    pub sleeps: Option<u64>,
    /// The busiest worker's expansions over the mean, query by query: 1 is perfect.
    pub load_balance: Option<f64>,
    /// The cost of the paths found.
    pub cost: Option<f64>,
    /// What each worker of a search did.
    pub workers: Vec<WorkerCounts>,
    /// The seconds of each phase, for an engine that has some.
    pub phases: Vec<(Phase, f64)>,
    /// The mean priority that `seeded` dealt to each worker that got any, on the last query.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub dealt_priorities: Vec<f64>,
    /// What a traversal counted.
    pub work: Option<WorkCounts>,
    /// Where the virtual time went.
    #[cfg(starloom_virtual)]
    pub simulation: Option<crate::sync::virtual_cores::Report>,
}

/// Declares a storable twin of one of the library's sets of counters.
macro_rules! counters {
    ($(#[$doc:meta])* $name:ident from $source:ty { $($field:ident),+ }) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
        #[serde(default)]
        pub struct $name {
            $(
                #[doc = concat!("See [`", stringify!($source), "`].")]
                pub $field: u64,
            )+
        }

        impl $name {
            /// Adds the counts of one more query.
            pub fn add(&mut self, more: &$source) {
                $(self.$field += more.$field;)+
            }
        }
    };
}

counters! {
    /// What one worker did.
    WorkerCounts from WorkerStats {
        expanded, reexpanded, queued, messages_sent, messages_received, batches_sent, full_sends
    }
}

counters! {
    /// What traversals did.
    WorkCounts from traverse::Work {
        arcs_examined, rounds, bottom_up_rounds, shared_rounds, messages, lock_waits, lost_races
    }
}

/// Three points of a distribution. They are 0 if nothing was measured.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Percentiles {
    /// How many values were measured.
    pub count: u64,
    /// The median.
    pub p50: u64,
    /// The 99th percentile.
    pub p99: u64,
    /// The greatest.
    pub max: u64,
}

impl From<&Distribution> for Percentiles {
    fn from(values: &Distribution) -> Self {
        Self {
            count: values.count(),
            p50: values.quantile(0.5),
            p99: values.quantile(0.99),
            max: values.quantile(1.0),
        }
    }
}

/// The figures of a [`Profile`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct ProfileSummary {
    /// From a batch's send to its receipt.
    pub latency_ns: Percentiles,
    /// Batches found in an inbox that held any.
    pub inbox_depth: Percentiles,
    /// Each wait of a worker.
    pub idle_spell_ns: Percentiles,
    /// From the last expansion to each worker's stop.
    pub stop_delay_ns: Percentiles,
    /// How often a lock was found taken.
    pub lock_waits: u64,
    /// How often a compare-and-swap loop went round again.
    pub cas_retries: u64,
    /// How many slices did some work. A worker reads the incumbent once in each.
    pub slices: u64,
    /// How often a worker offered the incumbent a cheaper path than it knew of.
    pub offers: u64,
}

impl From<&Profile> for ProfileSummary {
    fn from(profile: &Profile) -> Self {
        Self {
            latency_ns: (&profile.latency).into(),
            inbox_depth: (&profile.inbox_depth).into(),
            idle_spell_ns: (&profile.idle_spells).into(),
            stop_delay_ns: (&profile.stop_delay).into(),
            lock_waits: profile.lock_waits,
            cas_retries: profile.cas_retries,
            slices: profile.slices,
            offers: profile.offers,
        }
    }
}
