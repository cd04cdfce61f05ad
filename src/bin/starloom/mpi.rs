//! `--comm mpi`: each process is a rank, and rank 0 speaks for all.
//!
//! Every rank answers one roll call: when it is ready to search, or else when it gives up. So no
//! rank waits for one that has left. At the end all take the exit status of rank 0.

use std::cell::Cell;
use std::path::Path;
use std::process::ExitCode;
use std::time::Duration;

use clap::Parser;
use starloom::lab::mpi::{self, Absence, Job};
use starloom::lab::{Config, Found, Node, Query, Traversed, World};
use starloom::traverse::Traverser;

use crate::exit::{self, Exit, Failure};
use crate::summary::Request;
use crate::{Cli, Command, console, interrupt};

#[derive(Clone, Copy, PartialEq)]
enum RollCall {
    ToCome,
    Answered,
    Interrupted,
}

thread_local! {
    static ROLL_CALL: Cell<RollCall> = const { Cell::new(RollCall::ToCome) };
}

/// Looks before the arguments are parsed, so that a usage error too is printed only once.
pub fn is_asked() -> bool {
    let words = Vec::from_iter(std::env::args_os().map(|word| word.to_ascii_lowercase()));
    words.iter().any(|word| word == "--comm=mpi")
        || words.windows(2).any(|pair| pair == ["--comm", "mpi"])
}

pub fn job() -> Option<Job> {
    Job::current().ok()
}

pub fn is_silent() -> bool {
    job().is_some_and(|job| job.rank > 0)
}

pub fn main() -> ExitCode {
    let job = match Job::join() {
        Ok(job) => job,
        Err(error) => return exit::conclude(Err(error.into())),
    };
    let mut ending = parse_and_run();
    if ROLL_CALL.get() == RollCall::ToCome {
        let absence = match &ending {
            Err(failure) => Absence::Failed(failure.0.clone()),
            Ok(_) => Absence::Interrupted,
        };
        // What this rank has to say for itself comes first.
        _ = mpi::roll_call(job, Err(absence));
    }
    if ROLL_CALL.get() == RollCall::Interrupted {
        console::warn("a rank was interrupted while loading");
        ending = Ok(Exit::Limit);
    }
    ExitCode::from(job.leave(exit::report(ending) as u8))
}

fn parse_and_run() -> Result<Exit, Failure> {
    match Cli::try_parse().map(|cli| cli.command) {
        Ok(command @ (Command::Solve(_) | Command::Bfs(_))) => crate::run(command),
        Ok(_) => Err(Failure::new(
            "`--comm mpi` is for `starloom solve` and `starloom bfs`",
        )),
        Err(error) if error.use_stderr() => Err(Failure::new(
            error.to_string().trim_start_matches("error: ").trim_end(),
        )),
        Err(help) => Ok(console::print(help).map(|()| Exit::Answer)?),
    }
}

/// Outside a job it changes nothing.
pub fn enlist(config: Config) -> Result<Config, Failure> {
    Ok(match job() {
        Some(job) => mpi::enlist(job, config)?,
        None => config,
    })
}

/// Refuses what a search over MPI cannot do.
pub fn check_search(input: &Path, watches_threads: bool) -> Result<(), Failure> {
    match job() {
        Some(_) if watches_threads => Err(Failure::new(
            "`--comm mpi` takes no option that watches threads at work, such as `--profile`",
        )),
        Some(job) if job.ranks > 1 && input == Path::new("-") => Err(Failure::new(
            "every rank of a search reads the input, so it cannot be standard input",
        )),
        _ => Ok(()),
    }
}

/// Returns once every rank has loaded the same task.
pub fn agree_on_search(
    request: &Request,
    config: &Config,
    world: &World,
    query: &Query,
) -> Result<(), Failure> {
    let (seed, limits) = (request.seed, request.limits);
    let terms = format!("{config} {seed} {limits:?} {} {}", query.from, query.to);
    job().map_or(Ok(()), |job| agree(job, mpi::digest(&terms, Some(world))))
}

/// As [`interrupt::abandonable`], but a rank stays on the thread that started MPI, and to the end.
pub fn search<T: Send + 'static>(
    grace: Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<Option<T>, Failure> {
    match job() {
        Some(_) => Ok(Some(work())),
        None => interrupt::abandonable(grace, work),
    }
}

/// `None` on a rank that prints nothing.
pub fn to_report(mut found: Found) -> Option<Found> {
    if job().is_some() {
        (found.options.termination, found.options.incumbent) = (None, None);
    }
    (!is_silent()).then_some(found)
}

/// All that a rank but the first does for `starloom bfs`, if this is one.
pub fn help_traverse(traverser: &Traverser) -> Option<Result<Exit, Failure>> {
    let job = job().filter(|job| job.rank > 0)?;
    let agreed = agree_on_traversal(job, traverser);
    Some(
        agreed
            .map(|()| mpi::help_traverse(job, traverser.options()))
            .map(|()| Exit::Answer),
    )
}

/// Traverses with the other ranks, or outside a job on threads.
pub fn traverse<'a>(
    world: &'a mut World,
    traverser: &mut Traverser,
    source: Node,
) -> Result<Traversed<'a>, Failure> {
    let Some(job) = job().filter(|_| !matches!(world, World::Tiles)) else {
        return Ok(world.traverse(traverser, source)?);
    };
    agree_on_traversal(job, traverser)?;
    Ok(mpi::traverse(job, world, source, traverser.options()))
}

/// What ran: the ranks have a termination scheme of their own.
pub fn as_run(config: Config) -> Config {
    Config {
        termination: config.termination.filter(|_| job().is_none()),
        ..config
    }
}

fn agree_on_traversal(job: Job, traverser: &Traverser) -> Result<(), Failure> {
    agree(
        job,
        mpi::digest(&Config::from(traverser.options()).to_string(), None),
    )
}

fn agree(job: Job, digest: u64) -> Result<(), Failure> {
    ROLL_CALL.set(RollCall::Answered);
    mpi::roll_call(job, Ok(digest)).map_err(|absence| match absence {
        Absence::Failed(cause) => Failure::new(cause),
        Absence::Interrupted => {
            ROLL_CALL.set(RollCall::Interrupted);
            Failure::new("interrupted")
        }
    })
}
