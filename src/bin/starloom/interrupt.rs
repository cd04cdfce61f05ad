//! Ctrl-C, and SIGTERM, which means the same. The first ends a command in good order, with what it
//! has; the second ends it at once.

use std::sync::{Arc, OnceLock, mpsc};
use std::time::{Duration, Instant};
use std::{panic, process, thread};

use starloom::Cancel;
use starloom::sync::Mutex;

use crate::console;
use crate::exit::{Exit, Failure};

/// Signals that follow each other so closely count as one. `timeout` sends two, for instance: to
/// the process and to its group.
const SAME_SIGNAL: Duration = Duration::from_millis(200);

/// The handle that Ctrl-C cancels, from the first call on.
pub fn handle() -> Cancel {
    static HANDLE: OnceLock<Cancel> = OnceLock::new();
    HANDLE.get_or_init(listen).clone()
}

fn listen() -> Cancel {
    let cancel = Cancel::new();
    let (pressed, mut first) = (cancel.clone(), None);
    let listening = sparing_hangup(|| {
        ctrlc::set_handler(move || {
            if first.get_or_insert_with(Instant::now).elapsed() > SAME_SIGNAL {
                crate::launcher::current().before_quit();
                process::exit(Exit::Limit as i32);
            }
            pressed.cancel();
        })
    });
    if let Err(error) = listening {
        console::warn(format_args!("Ctrl-C will give no partial result: {error}"));
    }
    cancel
}

/// `ctrlc` takes SIGHUP along with SIGTERM, which would undo `nohup`.
fn sparing_hangup<T>(install: impl FnOnce() -> T) -> T {
    #[cfg(unix)]
    // SAFETY: to ignore a signal runs no code.
    let inherited = unsafe { libc::signal(libc::SIGHUP, libc::SIG_IGN) };
    let installed = install();
    #[cfg(unix)]
    // SAFETY: it puts back what the process had.
    unsafe {
        libc::signal(libc::SIGHUP, inherited)
    };
    installed
}

/// Does work that may ignore a cancel, such as waiting on a pipe. If it has not ended `grace`
/// after Ctrl-C, this gives `None`, and the work runs on until the process ends.
pub fn abandonable<T: Send + 'static>(
    grace: Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<Option<T>, Failure> {
    // Virtual cores all run on the calling thread.
    if cfg!(starloom_virtual) {
        return Ok(Some(work()));
    }
    let result = Arc::new(Mutex::new(None));
    let slot = result.clone();
    let has_ended = run(grace, Box::new(move || *slot.lock() = Some(work())))?;
    Ok(has_ended.then(|| result.lock().take()).flatten())
}

/// The part of [`abandonable`] that is compiled once. It returns whether the work has ended.
fn run(grace: Duration, work: Box<dyn FnOnce() + Send>) -> Result<bool, Failure> {
    let cancel = handle();
    let (running, ended) = mpsc::channel::<()>();
    let worker = thread::Builder::new().spawn(move || {
        let _running = running;
        work()
    })?;
    let outlasts = |time| ended.recv_timeout(time) == Err(mpsc::RecvTimeoutError::Timeout);
    while outlasts(Duration::from_millis(50)) {
        if cancel.is_cancelled() && outlasts(grace) {
            console::warn("interrupted before there was any result");
            return Ok(false);
        }
    }
    worker
        .join()
        .unwrap_or_else(|cause| panic::resume_unwind(cause));
    Ok(true)
}
