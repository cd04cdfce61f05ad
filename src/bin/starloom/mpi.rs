//! `--comm mpi`: each process is a rank, and rank 0 speaks for all.
//!
//! Every rank answers one roll call: when it is ready to search, or else when it gives up. So no
//! rank waits for one that has left. At the end all take the exit status of rank 0. A rank that
//! fails alone after the roll call, or that waits in vain, aborts the job.

use std::cell::Cell;
use std::path::Path;
use std::process::ExitCode;
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

use clap::Parser;
use starloom::lab::mpi::{self, Absence, Job, Overdue, Watchdog};
use starloom::lab::{Config, Found, Node, Traversed, Workload, World, budget};
use starloom::traverse::Traverser;
use starloom::{Cancel, Options};

use crate::exit::{self, Exit, Failure};
use crate::summary::Request;
use crate::{Cli, Command, console, interrupt};

#[derive(Clone, Copy, PartialEq)]
enum RollCall {
    ToCome,
    Answered,
    Interrupted,
}

/// The least time for which a living rank may be silent.
const LEAST_GRACE: Duration = Duration::from_secs(5);
/// How much longer another rank may take to load, from a slow disk for instance.
const LOADING_LAG: Duration = Duration::from_secs(60);

static STARTED: LazyLock<Instant> = LazyLock::new(Instant::now);
/// Cancelled by a second signal.
static QUIT: LazyLock<Cancel> = LazyLock::new(Cancel::new);
/// It carries no data, so `Relaxed` will do.
static IS_RANK: AtomicBool = AtomicBool::new(false);

thread_local! {
    static LOAD_TIME: Cell<Duration> = const { Cell::new(Duration::ZERO) };
    static ROLL_CALL: Cell<RollCall> = const { Cell::new(RollCall::ToCome) };
}

/// Looks before the arguments are parsed, so that a usage error too is printed only once.
pub fn is_asked() -> bool {
    let words = Vec::from_iter(std::env::args_os().map(|word| word.to_ascii_lowercase()));
    words.iter().any(|word| word == "--comm=mpi")
        || words.windows(2).any(|pair| pair == ["--comm", "mpi"])
}

pub fn job() -> Option<Job> {
    Job::joined()
}

pub fn is_silent() -> bool {
    job().is_some_and(|job| job.rank > 0)
}

pub fn main() -> ExitCode {
    LazyLock::force(&STARTED);
    match Job::join() {
        Ok(job) => ExitCode::from(job.abort_on_panic(|| take_part(job))),
        Err(error) => {
            console::error_of_rank(error);
            if let Some(job) = job() {
                job.abort(Exit::BadInput as u8);
            }
            ExitCode::from(Exit::BadInput as u8)
        }
    }
}

fn take_part(job: Job) -> u8 {
    IS_RANK.store(true, Ordering::Relaxed);
    watch(job, None);
    let mut ending = parse_and_run();
    if ROLL_CALL.get() == RollCall::ToCome {
        let absence = match &ending {
            Err(failure) => Absence::Failed(failure.0.clone()),
            Ok(_) => Absence::Interrupted,
        };
        watch_failure(job, &ending, LOADING_LAG);
        // What this rank has to say for itself comes first.
        _ = mpi::roll_call(job, Err(absence));
    }
    if ROLL_CALL.get() == RollCall::Interrupted {
        console::warn("a rank was interrupted while loading");
        ending = Ok(Exit::Limit);
    }
    watch_failure(job, &ending, Duration::ZERO);
    job.leave(exit::report(ending) as u8)
}

/// How long a living rank may be silent. Its longest steps grow with the input, as loading does.
fn grace() -> Duration {
    LEAST_GRACE + 2 * LOAD_TIME.get()
}

/// Lets this rank wait for the others until a signal, or for `time` from now, and then the grace.
fn watch(job: Job, time: Option<Duration>) {
    let grace = grace();
    watch_with(job, time, move |overdue| {
        let since = match overdue {
            Overdue::Deadline => "`--timeout`",
            Overdue::Cancelled => "the signal",
            Overdue::Quit => return Exit::Limit as u8,
        };
        console::error_of_rank(format_args!(
            "some rank has not answered for {} s after {since}, and may be dead",
            grace.as_secs()
        ));
        Exit::Limit as u8
    });
}

/// A failure that all ranks share is told once, in good order. If the others do not come within
/// `lag` and the grace, this rank's is its own, and they may be waiting for it.
fn watch_failure(job: Job, ending: &Result<Exit, Failure>, lag: Duration) {
    if let Err(Failure(cause)) = ending {
        let is_told = job.rank == 0 && ROLL_CALL.get() != RollCall::ToCome;
        let untold = (!is_told).then(|| cause.clone());
        watch_with(job, Some(lag), move |_| {
            untold.iter().for_each(console::error_of_rank);
            Exit::BadInput as u8
        });
    }
}

fn watch_with(job: Job, time: Option<Duration>, report: impl Fn(Overdue) -> u8 + 'static) {
    job.watch(Watchdog {
        deadline: time.and_then(|time| Instant::now().checked_add(time)),
        cancel: interrupt::handle(),
        quit: QUIT.clone(),
        grace: grace(),
        report: Box::new(report),
    });
}

/// For the thread that takes a second signal. It may not call MPI, so it gives the rank's own
/// thread a moment to abort the job.
pub fn hurry() {
    if IS_RANK.load(Ordering::Relaxed) {
        QUIT.cancel();
        std::thread::sleep(Duration::from_secs(1));
    }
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

/// Returns once every rank has loaded the same task, with the options held to the memory left.
pub fn agree_on_search(
    request: &Request,
    config: &Config,
    options: Options,
    workload: &Workload,
    verifies: bool,
) -> Result<Options, Failure> {
    let (world, query) = (&workload.world, &workload.queries[0]);
    let Some(job) = job() else {
        return Ok(budget::fit_search(
            options,
            world,
            budget::Company::alone(verifies),
        )?);
    };
    let share = mpi::memory_share(job, &options, world, verifies)?;
    let (seed, limits) = (request.seed, request.limits);
    let terms = format!("{config} {seed} {limits:?} {} {}", query.from, query.to);
    let digest = mpi::digest(&terms, Some(world));
    LOAD_TIME.set(STARTED.elapsed());
    watch(
        job,
        options.timeout.map(|time| time.saturating_add(LOADING_LAG)),
    );
    agree(job, digest, options.timeout)?;
    Ok(mpi::agree_on_memory(job, options, share))
}

/// Call it when only rank 0 has work left that may take long, which `--timeout` does not cover.
pub fn await_rank_0() {
    job().into_iter().for_each(|job| watch(job, None));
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

/// Rank 0 loads alone, so the others cannot tell how long that should take, and wait for it.
fn agree_on_traversal(job: Job, traverser: &Traverser) -> Result<(), Failure> {
    let options = traverser.options();
    let digest = mpi::digest(&Config::from(options).to_string(), None);
    if job.rank == 0 {
        watch(
            job,
            options.timeout.map(|time| time.saturating_add(LOADING_LAG)),
        );
    }
    agree(job, digest, options.timeout)
}

fn agree(job: Job, digest: u64, timeout: Option<Duration>) -> Result<(), Failure> {
    ROLL_CALL.set(RollCall::Answered);
    let answer = mpi::roll_call(job, Ok(digest));
    LOAD_TIME.set(STARTED.elapsed());
    watch(job, timeout);
    answer.map_err(|absence| match absence {
        Absence::Failed(cause) => Failure::new(cause),
        Absence::Interrupted => {
            ROLL_CALL.set(RollCall::Interrupted);
            Failure::new("interrupted")
        }
    })
}
