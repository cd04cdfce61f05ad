//! From a plan's input to a workload: the real files where they are found, or else a stand-in.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde::{Deserialize, Serialize};
use tempfile::TempDir;

use super::declaration::InputDeclaration;
use super::experiment::Trial;
use super::{PlanOptions, key};
use crate::formats::{self, Format};
use crate::lab::lists::to_vec;
use crate::lab::report::figures::count;
use crate::lab::report::picture::bounds;
use crate::lab::report::unwritable;
use crate::lab::units::Seconds;
use crate::lab::workload::unpack;
use crate::lab::{Domain, InputSpec, LabError, Limits, Node, Query, Runner, Workload};
use crate::space::Cell;
use crate::space::generate::Generator;

const REPETITIONS: usize = 5;
const TIMEOUT: Duration = Duration::from_secs(60);
const QUICK_REPETITIONS: usize = 3;
const QUICK_TIMEOUT: Duration = Duration::from_secs(1);
/// How many folders deep a file is looked for.
const DEPTH: usize = 4;

/// An input, with all that decides how it is measured.
#[derive(Debug)]
pub(super) struct PlanInput {
    pub(super) label: String,
    /// Why it is a stand-in, if it is one.
    pub(super) stands_in: Option<String>,
    pub(super) runner: Runner,
    spec: InputSpec,
    across: Option<[[f64; 2]; 2]>,
    least_cost: Option<f64>,
    read_as: Option<Format>,
    /// The text of its [`key`].
    identity: String,
}

/// What was learnt by building an input.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct InputSummary {
    pub(super) size: String,
    pub(super) queries: String,
    pub(super) file_bytes: Option<u64>,
}

impl PlanInput {
    pub(super) fn new(
        id: &str,
        input: &InputDeclaration,
        home: Option<&Path>,
        options: &PlanOptions,
    ) -> Result<Self, String> {
        for generator in input.stand_in.iter().chain(&input.quick) {
            generator
                .parse::<Generator>()
                .map_err(|error| error.to_string())?;
        }
        let mut shares = input.across.iter().flatten().flatten();
        if !shares.all(|share| (0.0..=1.0).contains(share)) {
            return Err("`across` takes shares from 0 to 1".to_owned());
        }
        let quick = input.quick.as_ref().filter(|_| options.quick);
        let (mut spec, stands_in) = match (quick, real(input, home, options), &input.stand_in) {
            (Some(small), ..) => (
                InputSpec::new(small),
                Some("the run is a quick one".to_owned()),
            ),
            (None, Ok(spec), _) => (spec, None),
            (None, Err(lack), Some(generator)) => (InputSpec::new(generator), Some(lack)),
            (None, Err(lack), None) => return Err(format!("{lack}, and there is no `stand-in`")),
        };
        (spec.random, spec.last) = (input.random, input.last);
        spec.random_weights = input.random_weights;
        let mut source = Self {
            label: input.label.clone().unwrap_or_else(|| id.to_owned()),
            least_cost: input.least_cost.filter(|_| stands_in.is_none()),
            stands_in,
            runner: runner(input, options),
            spec,
            across: input.across,
            read_as: input.read_as,
            identity: String::new(),
        };
        let (label, stands_in, least_cost) = (&source.label, &source.stands_in, source.least_cost);
        let (across, read_as) = (source.across, source.read_as);
        let (runner, spec) = (key::runner(&source.runner), key::input(&source.spec));
        source.identity = format!(
            "Source {{ label: {label:?}, stands_in: {stands_in:?}, runner: {runner}, recipe: {spec}, \
             across: {across:?}, least_cost: {least_cost:?}, read_as: {read_as:?}, identity: \"\" }} {}",
            key::files(&source.spec)
        );
        Ok(source)
    }

    /// The file's name, or the generator.
    pub(super) fn origin(&self) -> String {
        let input = &self.spec.input;
        input
            .file_name()
            .unwrap_or_default()
            .to_string_lossy()
            .into_owned()
    }

    /// The key of its summary in the progress file.
    pub(super) fn key(&self) -> &str {
        &self.identity
    }

    /// The key of a trial's measurement in the progress file.
    pub(super) fn key_of(&self, trial: &Trial) -> String {
        let config = key::config(&trial.config);
        format!("{} {config} {}", self.identity, trial.reversed)
    }

    pub(super) fn load(&self) -> Result<Workload, LabError> {
        let seed = self.runner.seed;
        let mut workload = match self.across {
            None => self.spec.load(seed)?,
            Some(_) => self.spec.load_as_given(seed)?,
        };
        if let Some([from, to]) = self.across.filter(|_| workload.queries.is_empty()) {
            let lack = || LabError::new("`across` needs a grid with an open cell, or coordinates");
            let end = |shares| nearest(&workload.domain, shares).ok_or_else(lack);
            workload.queries.push(Query::new(end(from)?, end(to)?));
        }
        match (self.least_cost, &mut workload.queries[..]) {
            (_, []) => return Err(LabError::new("it has no query")),
            (Some(cost), [only]) => *only = only.clone().published(cost, 1e-9 * cost),
            (Some(_), _) => return Err(LabError::new("`least-cost` is for a single query")),
            (None, _) => {}
        }
        workload.name = format!("{}: {}", self.label, self.origin());
        workload.stand_in = self.stands_in.is_some();
        Ok(workload)
    }

    /// Swaps a workload for the same one, read from a file in the format that `read` is to be
    /// timed on. The file lasts as long as the folder that is returned.
    pub(super) fn for_reading(
        &self,
        workload: Workload,
    ) -> Result<(Workload, Option<TempDir>), LabError> {
        let Some(format) = self.read_as else {
            return Ok((workload, None));
        };
        let input = workload.domain.into_input();
        let input = input.ok_or_else(|| LabError::new("a puzzle has no file to be read"))?;
        let folder = TempDir::new().map_err(unwritable(&std::env::temp_dir()))?;
        let path = folder.path().join("input");
        formats::write(&path, &input, Some(format))?;
        drop(input);
        let options = formats::ReadOptions {
            format: Some(format),
            ..Default::default()
        };
        let (domain, _) = unpack(formats::read(&path, &options)?.input);
        let workload = Workload {
            domain,
            file: Some((path, options)),
            ..workload
        };
        Ok((workload, Some(folder)))
    }
}

impl InputSummary {
    pub(super) fn of(workload: &Workload) -> Self {
        let size = match &workload.domain {
            Domain::Grid(grid) => {
                format!(
                    "{} by {} cells, {} moves",
                    grid.width(),
                    grid.height(),
                    grid.moves()
                )
            }
            Domain::Graph(graph) => {
                let [nodes, arcs] =
                    [graph.node_count(), graph.arc_count()].map(|n| count(n as u64));
                format!("{nodes} nodes, {arcs} arcs")
            }
            Domain::Tiles => "a puzzle".to_owned(),
        };
        let queries = match &workload.queries[..] {
            [only] => format!("{} to {}", only.from, only.to),
            many => format!("{} queries", many.len()),
        };
        Self {
            size,
            queries,
            file_bytes: None,
        }
    }
}

fn runner(input: &InputDeclaration, options: &PlanOptions) -> Runner {
    let mut repetitions = input.repetitions.unwrap_or(REPETITIONS);
    let mut timeout = input.timeout.map_or(TIMEOUT, |time| time.0);
    let mut warm_up = input.warm_up.unwrap_or(true);
    if options.quick {
        (repetitions, timeout) = (
            repetitions.min(QUICK_REPETITIONS),
            timeout.min(QUICK_TIMEOUT),
        );
        // An input that is too slow to repeat at full size can be repeated at its quick size.
        if input.quick.is_some() {
            (repetitions, warm_up) = (QUICK_REPETITIONS, true);
        }
    }
    Runner {
        repetitions: options.repetitions.unwrap_or(repetitions),
        warm_up,
        limits: Limits {
            timeout: options.limits.timeout.or(Some(Seconds(timeout))),
            max_expansions: options.limits.max_expansions.or(input.max_expansions),
            max_memory: options.limits.max_memory.or(input.max_memory),
        },
        seed: options.seed,
        profile: options.profile,
        cancel: options.cancel.clone(),
    }
}

/// The spec for the input itself, or what is lacking.
fn real(
    input: &InputDeclaration,
    home: Option<&Path>,
    options: &PlanOptions,
) -> Result<InputSpec, String> {
    let find = |name: &Path| {
        let beside = home
            .map(|home| home.join(name))
            .filter(|path| path.is_file());
        let found = beside.or_else(|| search(options.data.as_ref()?, name, DEPTH));
        found.ok_or_else(|| format!("{} was not found", name.display()))
    };
    let source = input.source.as_ref().ok_or("the plan names no file")?;
    let is_file = !Generator::is_recipe(source) && !source.to_lowercase().starts_with("tiles:");
    Ok(InputSpec {
        format: input.format,
        undirected: input.undirected,
        columns: input.columns.clone(),
        from: input.from.clone().map(|name| name.0),
        to: input.to.clone().map(|name| name.0),
        input: if is_file {
            find(source.as_ref())?
        } else {
            source.into()
        },
        coords: input.coords.as_deref().map(find).transpose()?,
        queries: input.queries.as_deref().map(find).transpose()?,
        ..InputSpec::default()
    })
}

/// Finds a file, gzipped or not, in a folder or in those below it.
fn search(folder: &Path, name: &Path, depth: usize) -> Option<PathBuf> {
    let plain = folder.join(name);
    let here = [plain.clone(), plain.with_added_extension("gz")];
    here.into_iter().find(|path| path.is_file()).or_else(|| {
        let deeper = depth.checked_sub(1)?;
        let entries = fs::read_dir(folder).ok()?.flatten();
        let mut below = to_vec(entries.map(|entry| entry.path()));
        below.sort_unstable();
        below.iter().find_map(|folder| search(folder, name, deeper))
    })
}

/// The state nearest to a point, which is given as shares of the width and the height.
fn nearest(domain: &Domain, shares: [f64; 2]) -> Option<Node> {
    let within = |bounds: [[f64; 2]; 2]| {
        let [x, y] =
            [0, 1].map(|axis| bounds[axis][0] + shares[axis] * (bounds[axis][1] - bounds[axis][0]));
        move |point: [f64; 2]| ((point[0] - x).powi(2) + (point[1] - y).powi(2)).to_bits()
    };
    match domain {
        Domain::Grid(grid) => {
            let distance =
                within([grid.width(), grid.height()].map(|side| [0.0, f64::from(side - 1)]));
            let open = grid
                .cells()
                .filter(|&cell| grid.exits(grid.node(cell)) != 0);
            open.min_by_key(|&Cell { x, y }| distance([x.into(), y.into()]))
                .map(Node::Cell)
        }
        Domain::Graph(graph) => {
            let points = &graph.coordinates()?.points;
            let distance = within(bounds(points));
            let node = (0..points.len()).min_by_key(|&node| distance(points[node]))?;
            Some(Node::Id(graph.id(node as u32)))
        }
        Domain::Tiles => None,
    }
}
