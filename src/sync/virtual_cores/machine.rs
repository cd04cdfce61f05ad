//! The description of a simulated machine, and its file.

use std::collections::BTreeMap;
use std::fmt;

use serde::Deserialize;

use super::Rate;

/// The machines that ship with the crate. The last gives every rate, and the others fall back on it.
const SHIPPED: [(&str, &str); 3] = [
    ("laptop", include_str!("machines/laptop.toml")),
    ("server", include_str!("machines/server.toml")),
    ("reference", include_str!("machines/reference.toml")),
];
/// The most cores. A line's sharers are the bits of a `u128`.
const MAX_CORES: usize = 128;
/// The longest step, so that no sum of times overflows.
const MAX_NANOSECONDS: f64 = 1e9;
/// The least time of a step that a thread may repeat while it waits, or its clock would stand still.
const MIN_NANOSECONDS: f64 = 0.01;

/// Cores, and what each step takes on them. It displays as its file.
#[derive(Clone, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Machine {
    /// What reports call it.
    pub name: String,
    pub(super) cores: usize,
    /// Cores are numbered group by group, and threads take the lowest that are free.
    pub(super) cores_per_group: usize,
    /// How many transfers one core can have under way.
    pub(super) overlap: u32,
    #[serde(default)]
    nanoseconds: BTreeMap<Rate, f64>,
    pub(super) stalls: Option<Stalls>,
}

/// Times at which a core is taken away, as by a hypervisor. Each core has its own, from the seed.
#[derive(Clone, Copy, Debug, PartialEq, Deserialize)]
#[serde(rename_all = "kebab-case", deny_unknown_fields)]
pub struct Stalls {
    /// The mean time from the end of one to the start of the next.
    pub every_microseconds: u32,
    /// How long each lasts.
    pub microseconds: u32,
}

/// Why a machine cannot be simulated.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct MachineError(String);

impl Machine {
    /// `laptop`, `server`, or `reference`, on which the rates of the other two were measured.
    pub fn named(name: &str) -> Result<Self, MachineError> {
        let Some((_, file)) = SHIPPED.iter().find(|shipped| shipped.0 == name) else {
            let names = SHIPPED.map(|shipped| shipped.0).join(", ");
            return Err(MachineError(format!(
                "no machine is called `{name}`; there are {names}"
            )));
        };
        Self::from_toml(file)
    }

    /// Reads a machine file. A rate that it leaves out is that of `reference`.
    pub fn from_toml(text: &str) -> Result<Self, MachineError> {
        let parse = |text| toml::from_str::<Self>(text).map_err(|it| MachineError(it.to_string()));
        let mut machine = parse(text)?;
        for (rate, time) in parse(SHIPPED[SHIPPED.len() - 1].1)?.nanoseconds {
            machine.nanoseconds.entry(rate).or_insert(time);
        }
        machine.checked()
    }

    /// How many cores it has.
    pub fn cores(&self) -> usize {
        self.cores
    }

    /// What a step takes.
    pub fn nanoseconds(&self, rate: Rate) -> f64 {
        self.nanoseconds[&rate]
    }

    /// The same machine with fewer or more cores, in groups of the same size.
    pub fn with_cores(self, cores: usize) -> Result<Self, MachineError> {
        Self { cores, ..self }.checked()
    }

    /// The same machine with another time for one step.
    pub fn with_rate(mut self, rate: Rate, nanoseconds: f64) -> Result<Self, MachineError> {
        self.nanoseconds.insert(rate, nanoseconds);
        self.checked()
    }

    /// The same machine with other stalls, or none.
    pub fn with_stalls(self, stalls: Option<Stalls>) -> Result<Self, MachineError> {
        Self { stalls, ..self }.checked()
    }

    /// A machine of one group, with the rates of `reference`.
    pub fn new(name: &str, cores: usize, overlap: u32) -> Result<Self, MachineError> {
        let machine = Self {
            name: name.to_owned(),
            cores,
            cores_per_group: cores,
            overlap,
            stalls: None,
            ..Self::named("reference")?
        };
        machine.checked()
    }

    fn checked(self) -> Result<Self, MachineError> {
        let counts = [
            ("cores", self.cores),
            ("cores-per-group", self.cores_per_group),
            ("overlap", self.overlap as usize),
        ];
        for (key, count) in counts {
            if !(1..=MAX_CORES).contains(&count) {
                return Err(MachineError(format!(
                    "`{key}` must be 1 to {MAX_CORES}, not {count}"
                )));
            }
        }
        for (&rate, &time) in &self.nanoseconds {
            let least = match rate {
                Rate::Near | Rate::Far | Rate::Hit | Rate::Update | Rate::Clock => MIN_NANOSECONDS,
                Rate::Spin | Rate::SystemCall | Rate::Turn => MIN_NANOSECONDS,
                _ => 0.0,
            };
            if !(least..=MAX_NANOSECONDS).contains(&time) {
                let key = rate.name();
                return Err(MachineError(format!(
                    "`{key}` must be {least} to {MAX_NANOSECONDS} nanoseconds, not {time}"
                )));
            }
        }
        if self.stalls.is_some_and(|it| it.every_microseconds == 0) {
            let cause = "`every-microseconds` must be at least 1, or a core would never run";
            return Err(MachineError(cause.to_owned()));
        }
        Ok(self)
    }
}

impl fmt::Display for Machine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let name = self.name.replace(|it: char| it.is_control(), " ");
        let name = name.replace('\\', r"\\").replace('"', "\\\"");
        writeln!(f, "name = \"{name}\"\ncores = {}", self.cores)?;
        writeln!(f, "cores-per-group = {}", self.cores_per_group)?;
        write!(f, "overlap = {}\n\n[nanoseconds]", self.overlap)?;
        for (rate, time) in &self.nanoseconds {
            write!(f, "\n{} = {time}", rate.name())?;
        }
        if let Some(stalls) = self.stalls {
            let (every, length) = (stalls.every_microseconds, stalls.microseconds);
            write!(f, "\n\n[stalls]\nevery-microseconds = {every}")?;
            write!(f, "\nmicroseconds = {length}")?;
        }
        Ok(())
    }
}
