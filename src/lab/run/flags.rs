//! The command-line flags of the options, which are made from [`OPTIONS`].

use std::ffi::OsStr;
use std::fmt::Display;
use std::str::FromStr;
use std::sync::{Arc, Mutex, PoisonError};

use clap::builder::{PossibleValue, TypedValueParser};
use clap::{Arg, ArgAction, ArgGroup, ArgMatches, Command};

use super::config::{Config, ConfigOption, OPTIONS};
use super::matrix::Matrix;
use super::option_value::parse;
use crate::comm::Comm;
use crate::lab::lists::to_vec;
use crate::{Setting, traverse};

type Parse<T> = dyn Fn(&str) -> Result<T, String> + Send + Sync;

/// Parses a choice by the library's rules, and lists the names for help and completions.
#[derive(Clone)]
pub struct NameParser<T> {
    names: Vec<String>,
    parse: Arc<Parse<T>>,
}

/// A parser that lists these choices.
pub fn names<T: Display + FromStr<Err: Display> + 'static>(choices: &[T]) -> NameParser<T> {
    NameParser {
        names: to_vec(choices.iter().map(T::to_string)),
        parse: Arc::new(parse),
    }
}

impl<T: Clone + Send + Sync + 'static> TypedValueParser for NameParser<T> {
    type Value = T;

    fn parse_ref(
        &self,
        command: &Command,
        flag: Option<&Arg>,
        name: &OsStr,
    ) -> Result<T, clap::Error> {
        let parse = self.parse.clone();
        (move |name: &str| parse(name)).parse_ref(command, flag, name)
    }

    fn possible_values(&self) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
        possible_values(&self.names)
    }
}

fn possible_values(names: &[String]) -> Option<Box<dyn Iterator<Item = PossibleValue> + '_>> {
    let listed = names.iter().map(|name| PossibleValue::new(interned(name)));
    (!names.is_empty()).then(|| Box::new(listed) as _)
}

/// clap takes only names that live for ever. They stay reachable, so valgrind sees no leak.
fn interned(name: &str) -> &'static str {
    static NAMES: Mutex<Vec<&str>> = Mutex::new(Vec::new());
    let mut names = NAMES.lock().unwrap_or_else(PoisonError::into_inner);
    let known = names.iter().copied().find(|&known| known == name);
    known.unwrap_or_else(|| names.push_mut(name.to_owned().leak()))
}

/// Unlike a stored file, the command line may name `mpi`, and may not name a back-end that this
/// platform lacks.
fn back_end(name: &str) -> Result<Comm, String> {
    match name.eq_ignore_ascii_case("mpi") {
        #[cfg(feature = "mpi")]
        true => Ok(super::mpi::MPI),
        #[cfg(not(feature = "mpi"))]
        true => Err(
            "this build has no MPI. Install an MPI library and libclang (on Debian: \
            libopenmpi-dev, openmpi-bin, libclang-dev), and build with `--features mpi`"
                .to_owned(),
        ),
        false => parse(name),
    }
}

/// How many values a flag takes.
enum Arity {
    One,
    List,
}

/// The flag of an option. Each of its values is parsed into a `Config` with that option set.
fn flag(option: &'static ConfigOption, arity: Arity) -> Arg {
    let parse = Arc::new(|text: &str| {
        let mut value = Config::default();
        match option.setting {
            Some(Setting::Comm) => value.comm = Some(back_end(text)?),
            _ => value.set(option.field, text)?,
        }
        Ok(value)
    });
    let names = option.names();
    let flag = Arg::new(option.field)
        .long(interned(&option.flag()))
        .value_name(option.value_name)
        .help(option.help.trim().trim_end_matches('.'))
        .value_parser(NameParser { names, parse });
    match arity {
        Arity::One => flag,
        Arity::List => flag.action(ArgAction::Append).value_delimiter(','),
    }
}

type Offer = fn(&ConfigOption) -> Option<Arity>;

fn add(mut command: Command, group: &'static str, heading: &'static str, offer: Offer) -> Command {
    for option in OPTIONS {
        if let Some(arity) = offer(option) {
            command = command.arg(flag(option, arity).help_heading(heading).group(group));
        }
    }
    command.group(ArgGroup::new(group).multiple(true))
}

fn read(matches: &ArgMatches, offer: Offer) -> Matrix {
    let mut matrix = Matrix::default();
    for option in OPTIONS.iter().filter(|option| offer(option).is_some()) {
        for value in matches.get_many::<Config>(option.field).unwrap_or_default() {
            matrix.values.push(value.clone());
        }
    }
    matrix
}

/// Declares sets of flags that a command can flatten into its arguments. Each has a heading, and
/// says which options it offers.
macro_rules! flag_sets {
    ($($(#[$doc:meta])* $name:ident $heading:literal: $offer:expr;)+) => {$(
        $(#[$doc])*
        pub struct $name(pub Matrix);

        impl clap::Args for $name {
            fn augment_args(command: Command) -> Command {
                add(command, stringify!($name), $heading, $offer)
            }

            fn augment_args_for_update(command: Command) -> Command {
                Self::augment_args(command)
            }
        }

        impl clap::FromArgMatches for $name {
            fn from_arg_matches(matches: &ArgMatches) -> Result<Self, clap::Error> {
                Ok(Self(read(matches, $offer)))
            }

            fn update_from_arg_matches(&mut self, matches: &ArgMatches) -> Result<(), clap::Error> {
                Self::from_arg_matches(matches).map(|flags| *self = flags)
            }
        }
    )+};
}

flag_sets! {
    /// One value for each option of a search.
    EngineFlags "Engine (`starloom list` shows which takes what)": |option| option.setting.map(|_| Arity::One);
    /// One value for each option of a traversal.
    TraversalFlags "Engine (`starloom list` shows which takes what)":
        |option| parse::<traverse::Setting>(&option.flag()).ok().map(|_| Arity::One);
    /// A list for every option.
    MatrixFlags "Matrix (each takes a comma-separated list)": |_| Some(Arity::List);
    /// The options that a soak can be narrowed to.
    SoakFlags "Draw only from these, and from the engines that take them (threads are 1 to 16 by default)":
        |option| ["threads", "comm", "termination"].contains(&option.field).then_some(Arity::List);
    /// The options of `hda` that the simulator models.
    SimulatorFlags "Engine (--partition, --batch-size and --window take lists)": |option| match option.field {
        "partition" | "batch_size" | "window" => Some(Arity::List),
        "open" | "heuristic" => Some(Arity::One),
        _ => None,
    };
}
