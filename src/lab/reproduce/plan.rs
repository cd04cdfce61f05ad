//! A plan that has been read and checked.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use toml::de::{DeTable, DeValue};

use super::declaration::{self, InputDeclaration, VERSION};
use super::experiment::Experiment;
use crate::comm::Comm;
use crate::lab::LabError;
use crate::named::named_enum;

named_enum! {
    /// A work whose plan is built in.
    pub enum Paper: "paper" {
        /// Survey of Parallel A* in Rust.
        Fazio = "fazio",
        /// Parallel A* Project.
        Ippolito = "ippolito",
        /// Parallel A-Star.
        Licata = "licata",
        /// Parallel A* search on a multi-core CPU.
        Jaffer = "jaffer",
        /// A lecture on parallel search.
        Ducoffe = "ducoffe",
    }
}

impl Paper {
    /// The text of its plan.
    pub const fn toml(self) -> &'static str {
        match self {
            Self::Fazio => include_str!("papers/fazio.toml"),
            Self::Ippolito => include_str!("papers/ippolito.toml"),
            Self::Licata => include_str!("papers/licata.toml"),
            Self::Jaffer => include_str!("papers/jaffer.toml"),
            Self::Ducoffe => include_str!("papers/ducoffe.toml"),
        }
    }

    /// Its plan.
    pub fn plan(self) -> Result<Plan, LabError> {
        Plan::parse(self.name(), self.toml())
    }
}

/// Inputs, and experiments on them.
#[derive(Debug)]
pub struct Plan {
    pub(super) name: String,
    pub(super) title: String,
    pub(super) about: Option<String>,
    /// Where its file lies, and the files that it names are looked for first.
    pub(super) home: Option<PathBuf>,
    pub(super) inputs: BTreeMap<String, InputDeclaration>,
    pub(super) experiments: Vec<Experiment>,
}

impl Plan {
    /// Reads a plan's file.
    pub fn read(path: &Path) -> Result<Self, LabError> {
        let in_file = |cause: String| LabError::new(format!("{}: {cause}", path.display()));
        let text = crate::formats::read_text(path)?;
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        Ok(Self {
            home: path.parent().map(Path::to_owned),
            ..Self::check(&name, &text).map_err(in_file)?
        })
    }

    /// Reads a plan's text.
    pub fn parse(name: &str, text: &str) -> Result<Self, LabError> {
        Self::check(name, text).map_err(|cause| LabError::new(format!("{name}: {cause}")))
    }

    /// The paper's name, or the file's without its extension.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Skips, with a note, all that needs any other back-end. A plan that has been read already
    /// keeps to those of this platform.
    #[must_use]
    pub fn with_back_ends(mut self, available: &[Comm]) -> Self {
        (self.experiments.iter_mut()).for_each(|experiment| experiment.keep_to(available));
        self
    }

    fn check(name: &str, text: &str) -> Result<Self, String> {
        let explain = |error: toml::de::Error| error.to_string().trim_end().to_owned();
        // The version comes first, since a later one may have keys that are unknown here.
        let table = DeTable::parse(text).map_err(explain)?.into_inner();
        match table
            .get("version")
            .map(|version| (version.get_ref(), &text[version.span()]))
        {
            Some((DeValue::Integer(number), _)) if number.as_str().parse() == Ok(VERSION) => {}
            Some((_, other)) => {
                return Err(format!(
                    "this release reads plans of version {VERSION}, not {other}"
                ));
            }
            None => return Err(format!("a plan must begin with `version = {VERSION}`")),
        }
        let plan: declaration::PlanFile = toml::from_str(text).map_err(explain)?;
        let mut experiments: Vec<Experiment> = Vec::new();
        for declared in &plan.experiment {
            let id = &declared.id;
            if experiments.iter().any(|earlier| earlier.id == *id) {
                return Err(format!("two experiments have the id `{id}`"));
            }
            let experiment = Experiment::new(declared, &plan);
            experiments.push(experiment.map_err(|cause| format!("experiment `{id}`: {cause}"))?);
        }
        if experiments.is_empty() {
            return Err("the plan has no experiment".to_owned());
        }
        let plan = Self {
            name: name.to_owned(),
            title: plan.title.unwrap_or_else(|| name.to_owned()),
            about: plan.about,
            home: None,
            inputs: plan.input,
            experiments,
        };
        Ok(plan.with_back_ends(Comm::ALL))
    }
}
