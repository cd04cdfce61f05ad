//! Results go to standard output; progress and warnings to standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};
use starloom::Progress;
use starloom::lab::{Event, units};

/// Prints a result and a newline. A reader that has gone away is no error.
pub fn print(result: impl Display) -> io::Result<()> {
    #[cfg(feature = "mpi")]
    if crate::mpi::is_silent() {
        return Ok(());
    }
    let mut stdout = io::BufWriter::new(io::stdout().lock());
    unless_closed(writeln!(stdout, "{result}").and_then(|()| stdout.flush()))
}

pub fn unless_closed(written: io::Result<()>) -> io::Result<()> {
    match written {
        Err(error) if error.kind() == io::ErrorKind::BrokenPipe => Ok(()),
        other => other,
    }
}

pub fn note(text: impl Display) {
    #[cfg(feature = "mpi")]
    if crate::mpi::is_silent() {
        return;
    }
    // There is nowhere left to report that this failed.
    let _ = writeln!(io::stderr(), "{text}");
}

pub fn warn(text: impl Display) {
    note(format_args!("warning: {text}"));
}

pub fn error(text: impl Display) {
    note(format_args!("error: {text}"));
}

/// An error that rank 0 may never hear of, so that any rank prints it.
#[cfg(feature = "mpi")]
pub fn error_of_rank(text: impl Display) {
    let place = crate::mpi::job().map(|job| format!("on rank {}: ", job.rank));
    let line = format!("error: {}{text}\n", place.unwrap_or_default());
    let _ = io::stderr().write_all(line.as_bytes());
}

pub fn warn_of_threads(threads: Option<usize>) {
    // A rank sees only the cores that it is bound to.
    #[cfg(feature = "mpi")]
    if crate::mpi::job().is_some() {
        return;
    }
    let cores = starloom::lab::Machine::this().cores;
    if let Some(threads) = threads.filter(|&threads| threads > cores) {
        warn(format_args!(
            "{threads} threads outnumber the {cores} cores, so their time does not show how they scale"
        ));
    }
}

fn styled(template: &str) -> ProgressStyle {
    ProgressStyle::with_template(template).expect("the templates are fixed")
}

/// Counts a search's expansions on a terminal, until it is dropped.
pub fn search_spinner(progress: Progress) -> ProgressBar {
    let expanded = move |_: &ProgressState, line: &mut dyn std::fmt::Write| {
        let _ = line.write_str(&units::count(progress.expanded()));
    };
    let style = styled("{spinner} {expanded} expanded in {elapsed}").with_key("expanded", expanded);
    let spinner = ProgressBar::new_spinner().with_style(style);
    spinner.enable_steady_tick(Duration::from_millis(200));
    spinner.with_finish(ProgressFinish::AndClear)
}

/// A bar on a terminal, which vanishes when it is dropped. In a log, a line every few seconds.
/// It has no thread of its own, which would disturb the timings.
pub struct Bar {
    bar: ProgressBar,
    logged: Instant,
}

impl Bar {
    const LOG_EVERY: Duration = Duration::from_secs(3);

    pub fn show(&mut self, done: u64, total: u64, doing: impl Display) {
        if io::stderr().is_terminal() {
            self.bar.set_length(total);
            self.bar.set_position(done);
            self.bar.set_message(doing.to_string());
        } else if self.logged.elapsed() >= Self::LOG_EVERY {
            self.logged = Instant::now();
            note(format_args!("{done}/{total} {doing}"));
        }
    }

    /// Shows a runner's progress.
    pub fn watch(&mut self, event: Event<'_>) {
        if let Event::Starting {
            config,
            done,
            total,
        } = event
        {
            self.show(done as u64, total as u64, config);
        }
    }
}

pub fn race_bar() -> Bar {
    let bar =
        ProgressBar::new(0).with_style(styled("{bar:24} {pos}/{len}, {eta} left  {wide_msg}"));
    Bar {
        bar: bar.with_finish(ProgressFinish::AndClear),
        logged: Instant::now(),
    }
}
