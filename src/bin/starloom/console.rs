//! Results go to standard output; progress and warnings to standard error.

use std::fmt::Display;
use std::io::{self, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressFinish, ProgressState, ProgressStyle};
use starloom::Progress;
use starloom::lab::{RunEvent, units};

use crate::exit::{Exit, Failure};
use crate::launcher;

/// Prints a result and a newline. A reader that has gone away is no error.
pub fn print(result: impl Display) -> io::Result<()> {
    if launcher::current().is_silent() {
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
    if launcher::current().is_silent() {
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

/// Prints the cause of a failure, and gives the exit status.
pub fn conclude(ending: Result<Exit, Failure>) -> Exit {
    ending.unwrap_or_else(|Failure(cause)| {
        error(cause);
        Exit::BadInput
    })
}

/// Says where a report was written.
pub fn note_report(page: &Path) {
    let page = page.display();
    note(format_args!("wrote {page}, with .md, .csv and .json"));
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
pub struct ProgressLine {
    bar: ProgressBar,
    logged: Instant,
}

impl ProgressLine {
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

    /// Shows a share from 0 to 1, in hundredths.
    pub fn show_share(&mut self, share: f64, doing: impl Display) {
        self.show((100.0 * share) as u64, 100, doing);
    }

    /// Shows a runner's progress.
    pub fn watch(&mut self, event: RunEvent<'_>) {
        if let RunEvent::Starting {
            config,
            done,
            total,
        } = event
        {
            self.show(done as u64, total as u64, config);
        }
    }
}

pub fn progress_bar() -> ProgressLine {
    let bar =
        ProgressBar::new(0).with_style(styled("{bar:24} {pos}/{len}, {eta} left  {wide_msg}"));
    ProgressLine {
        bar: bar.with_finish(ProgressFinish::AndClear),
        logged: Instant::now(),
    }
}
