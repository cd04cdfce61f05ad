//! `--comm mpi`: each process is a rank, and rank 0 prints for all.
//!
//! Every rank takes part in one handshake: when it is ready to search, or else when it gives up.
//! So no rank waits for one that has left. At the end all take the exit status of rank 0. A rank
//! aborts the job if it fails alone after the handshake, or if it waits too long for the others.

use std::cell::Cell;
use std::io::Write;
use std::path::Path;
use std::process::ExitCode;
use std::sync::LazyLock;
use std::time::{Duration, Instant};

use starloom::lab::mpi::{self, Job, NotReady, Overdue, Watchdog};
use starloom::lab::{Config, Domain, Node, SearchOutcome, TraversalOutcome, Workload};
use starloom::traverse::Traverser;
use starloom::{Cancel, Options};

use super::{Launcher, Search};
use crate::exit::{Exit, Failure};
use crate::{console, interrupt};

#[derive(Clone, Copy, PartialEq)]
enum Handshake {
    Pending,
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

thread_local! {
    static LOAD_TIME: Cell<Duration> = const { Cell::new(Duration::ZERO) };
    static HANDSHAKE: Cell<Handshake> = const { Cell::new(Handshake::Pending) };
}

/// Looks before the arguments are parsed, so that a usage error too is printed only once.
pub fn is_asked() -> bool {
    let words = Vec::from_iter(std::env::args_os().map(|word| word.to_ascii_lowercase()));
    words.iter().any(|word| word == "--comm=mpi")
        || words.windows(2).any(|pair| pair == ["--comm", "mpi"])
}

pub struct MpiLauncher;

fn job() -> Job {
    Job::joined().expect("a command runs only once `launch` has joined the job")
}

impl Launcher for MpiLauncher {
    fn launch(&self, command: &dyn Fn() -> Result<Exit, Failure>) -> ExitCode {
        LazyLock::force(&STARTED);
        match Job::join() {
            Ok(job) => ExitCode::from(job.abort_on_panic(|| take_part(job, command))),
            Err(error) => {
                print_own_error(&error.to_string());
                self.abort(Exit::BadInput)
            }
        }
    }

    fn is_rank(&self) -> bool {
        true
    }

    fn is_silent(&self) -> bool {
        Job::joined().is_some_and(|job| job.rank > 0)
    }

    fn configure(&self, config: Config) -> Result<Config, Failure> {
        Ok(mpi::configure(job(), config)?)
    }

    /// The ranks have a termination scheme and an incumbent of their own.
    fn as_run(&self, mut config: Config) -> Config {
        (config.termination, config.incumbent) = (None, None);
        config
    }

    fn check_search(&self, input: &Path, options: &Options) -> Result<(), Failure> {
        let cause = if options.profile || options.record_expansions {
            "`--comm mpi` takes no option that watches threads at work, such as `--profile`"
        } else if job().ranks > 1 && input == Path::new("-") {
            "every rank of a search reads the input, so it cannot be standard input"
        } else {
            return Ok(());
        };
        Err(Failure::new(cause))
    }

    /// Returns once every rank has loaded the same task.
    fn prepare_search(
        &self,
        options: Options,
        workload: &Workload,
        verifies: bool,
    ) -> Result<Options, Failure> {
        let (domain, query) = (&workload.domain, &workload.queries[0]);
        let share = mpi::memory_share(job(), &options, domain, verifies)?;
        let limits = (options.timeout, options.max_expansions, options.max_memory);
        let (config, seed) = (Config::from(&options), options.seed);
        let task = format!("{config} {seed:?} {limits:?} {} {}", query.from, query.to);
        let digest = mpi::digest(&task, Some(domain));
        LOAD_TIME.set(STARTED.elapsed());
        watch_loading(options.timeout);
        agree(job(), digest, options.timeout)?;
        Ok(mpi::agree_on_memory(job(), options, share))
    }

    /// A rank stays on the thread that started MPI, so it cannot abandon the search.
    fn search(&self, search: Search) -> Result<Option<SearchOutcome>, Failure> {
        Ok(Some(search()?))
    }

    fn traverse<'a>(
        &self,
        domain: &'a mut Domain,
        traverser: &mut Traverser,
        source: Node,
    ) -> Result<TraversalOutcome<'a>, Failure> {
        if matches!(domain, Domain::Tiles) {
            // This fails, and says why.
            return Ok(domain.traverse(traverser, source)?);
        }
        agree_on_traversal(job(), traverser)?;
        Ok(mpi::traverse(job(), domain, source, traverser.options()))
    }

    fn help_traverse(&self, traverser: &Traverser) -> Result<(), Failure> {
        agree_on_traversal(job(), traverser)?;
        mpi::help_traverse(job(), traverser.options());
        Ok(())
    }

    fn lift_deadline(&self) {
        watch(job(), None);
    }

    /// The signal's thread may not call MPI, so it gives the rank's own a moment to abort the job.
    fn before_quit(&self) {
        QUIT.cancel();
        std::thread::sleep(Duration::from_secs(1));
    }

    fn abort(&self, exit: Exit) -> ! {
        match Job::joined() {
            Some(job) => job.abort(exit as u8),
            None => std::process::exit(exit as i32),
        }
    }
}

/// Prints an error that rank 0 may never learn of.
fn print_own_error(cause: &str) {
    let place = Job::joined().map(|job| format!("on rank {}: ", job.rank));
    let line = format!("error: {}{cause}\n", place.unwrap_or_default());
    _ = std::io::stderr().write_all(line.as_bytes());
}

fn take_part(job: Job, command: &dyn Fn() -> Result<Exit, Failure>) -> u8 {
    watch(job, None);
    let mut ending = command();
    if HANDSHAKE.get() == Handshake::Pending {
        let not_ready = match &ending {
            Err(failure) => NotReady::Failed(failure.0.clone()),
            Ok(_) => NotReady::Interrupted,
        };
        watch_failure(job, &ending, LOADING_LAG);
        // This rank reports its own failure, whatever the others answer.
        _ = mpi::handshake(job, Err(not_ready));
    }
    if HANDSHAKE.get() == Handshake::Interrupted {
        console::warn("a rank was interrupted while loading");
        ending = Ok(Exit::Limit);
    }
    watch_failure(job, &ending, Duration::ZERO);
    job.leave(console::conclude(ending) as u8)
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
        print_own_error(&format!(
            "some rank has not answered for {} s after {since}, and may be dead",
            grace.as_secs()
        ));
        Exit::Limit as u8
    });
}

/// As [`watch`], with time for the other ranks to finish loading.
fn watch_loading(timeout: Option<Duration>) {
    watch(job(), timeout.map(|time| time.saturating_add(LOADING_LAG)));
}

/// A failure that all ranks share is printed once, by rank 0. If the others do not arrive within
/// `lag` and the grace period, the failure is this rank's alone. They may then be waiting for it, so
/// it prints the cause and aborts the job.
fn watch_failure(job: Job, ending: &Result<Exit, Failure>, lag: Duration) {
    if let Err(Failure(cause)) = ending {
        let is_told = job.rank == 0 && HANDSHAKE.get() != Handshake::Pending;
        let untold = (!is_told).then(|| cause.clone());
        watch_with(job, Some(lag), move |_| {
            untold.iter().for_each(|cause| print_own_error(cause));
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

/// Rank 0 loads alone, so the others cannot tell how long that should take, and wait for it.
fn agree_on_traversal(job: Job, traverser: &Traverser) -> Result<(), Failure> {
    let options = traverser.options();
    let digest = mpi::digest(&Config::from(options).to_string(), None);
    if job.rank == 0 {
        watch_loading(options.timeout);
    }
    agree(job, digest, options.timeout)
}

fn agree(job: Job, digest: u64, timeout: Option<Duration>) -> Result<(), Failure> {
    HANDSHAKE.set(Handshake::Answered);
    let answer = mpi::handshake(job, Ok(digest));
    LOAD_TIME.set(STARTED.elapsed());
    watch(job, timeout);
    answer.map_err(|not_ready| match not_ready {
        NotReady::Failed(cause) => Failure::new(cause),
        NotReady::Interrupted => {
            HANDSHAKE.set(Handshake::Interrupted);
            Failure::new("interrupted")
        }
    })
}
