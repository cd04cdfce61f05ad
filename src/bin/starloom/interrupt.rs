//! Ctrl-C. The first ends a command in good order, with what it has; the second ends it at once.

use std::sync::{OnceLock, mpsc};
use std::time::Duration;
use std::{panic, process, thread};

use starloom::Cancel;

use crate::console;
use crate::exit::{Exit, Failure};

/// The handle that Ctrl-C cancels, from the first call on.
pub fn handle() -> Cancel {
    static HANDLE: OnceLock<Cancel> = OnceLock::new();
    HANDLE.get_or_init(listen).clone()
}

fn listen() -> Cancel {
    let cancel = Cancel::new();
    let pressed = cancel.clone();
    let listening = ctrlc::set_handler(move || {
        if pressed.is_cancelled() {
            process::exit(Exit::Limit as i32);
        }
        pressed.cancel();
    });
    if let Err(error) = listening {
        console::warn(format_args!("Ctrl-C will give no partial result: {error}"));
    }
    cancel
}

/// Does work that may not heed a cancel, such as waiting on a pipe. If it has not ended `grace`
/// after Ctrl-C, this gives `None`, and the work runs on until the process ends.
pub fn abandonable<T: Send + 'static>(
    grace: Duration,
    work: impl FnOnce() -> T + Send + 'static,
) -> Result<Option<T>, Failure> {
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
            return Ok(None);
        }
    }
    Ok(Some(
        worker
            .join()
            .unwrap_or_else(|cause| panic::resume_unwind(cause)),
    ))
}
