//! Hides from the commands whether this process runs alone, as a rank of an MPI job, or on
//! virtual cores.

#[cfg(feature = "mpi")]
mod mpi;
#[cfg(starloom_virtual)]
mod virtual_cores;

use std::path::Path;
use std::process::ExitCode;
use std::sync::OnceLock;
use std::time::Duration;

use starloom::Options;
use starloom::lab::budget::{self, MemoryUsers};
use starloom::lab::{Config, Domain, LabError, Node, SearchOutcome, TraversalOutcome, Workload};
use starloom::traverse::Traverser;

use crate::exit::{Exit, Failure};
use crate::{console, interrupt};

/// How long Ctrl-C waits for a result. A search stops at once, but preparing a graph does not.
const GRACE: Duration = Duration::from_secs(1);

static CHOSEN: OnceLock<&dyn Launcher> = OnceLock::new();

/// A search that is ready to run.
pub type Search = Box<dyn FnOnce() -> Result<SearchOutcome, LabError> + Send>;

/// The steps at which a rank differs from a process that runs alone, whose steps are the defaults.
pub trait Launcher: Sync {
    /// Runs the command, and reports how it ended.
    fn launch(&self, command: &dyn Fn() -> Result<Exit, Failure>) -> ExitCode {
        ExitCode::from(console::conclude(command()) as u8)
    }

    fn is_rank(&self) -> bool {
        false
    }

    /// Whether this process leaves all output to another.
    fn is_silent(&self) -> bool {
        false
    }

    /// The configuration to run, given the one that was asked for.
    fn configure(&self, config: Config) -> Result<Config, Failure> {
        Ok(config)
    }

    /// Removes from a configuration that ran the options that played no part.
    fn as_run(&self, config: Config) -> Config {
        config
    }

    /// Refuses a search that cannot run here, before its input is loaded.
    fn check_search(&self, _input: &Path, _options: &Options) -> Result<(), Failure> {
        Ok(())
    }

    /// Limits a search to the memory that is left. `verifies` tells whether a reference search
    /// will follow it.
    fn prepare_search(
        &self,
        options: Options,
        workload: &Workload,
        verifies: bool,
    ) -> Result<Options, Failure> {
        let users = MemoryUsers::alone(verifies);
        Ok(budget::fit_search(options, &workload.domain, users)?)
    }

    /// `None` if the search was abandoned after Ctrl-C.
    fn search(&self, search: Search) -> Result<Option<SearchOutcome>, Failure> {
        Ok(interrupt::abandonable(GRACE, search)?.transpose()?)
    }

    fn traverse<'a>(
        &self,
        domain: &'a mut Domain,
        traverser: &mut Traverser,
        source: Node,
    ) -> Result<TraversalOutcome<'a>, Failure> {
        Ok(domain.traverse(traverser, source)?)
    }

    /// A silent process's part in a traversal.
    fn help_traverse(&self, _traverser: &Traverser) -> Result<(), Failure> {
        Ok(())
    }

    /// The fields that it adds to the JSON of a result.
    fn json(&self) -> serde_json::Value {
        serde_json::Value::Null
    }

    /// Tells that the process that prints has work left that `--timeout` does not cover.
    fn lift_deadline(&self) {}

    /// Called on a second signal, by the thread that then ends the process.
    fn before_quit(&self) {}

    /// Ends the process at once, from any thread, without allocating.
    fn abort(&self, exit: Exit) -> ! {
        std::process::exit(exit as i32)
    }
}

struct Alone;

impl Launcher for Alone {}

/// Chooses the launcher, before the arguments are parsed.
pub fn choose() -> &'static dyn Launcher {
    #[cfg(starloom_virtual)]
    CHOSEN.get_or_init(|| &virtual_cores::VirtualLauncher);
    #[cfg(feature = "mpi")]
    if mpi::is_asked() {
        return *CHOSEN.get_or_init(|| &mpi::MpiLauncher);
    }
    current()
}

pub fn current() -> &'static dyn Launcher {
    CHOSEN.get().copied().unwrap_or(&Alone)
}
