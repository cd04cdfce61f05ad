//! Feeds libFuzzer's inputs to the parser that `FUZZ_PARSER` names, for `FUZZ_SECONDS` of CPU time.
//! The files are written to `FUZZ_FOLDER`.
//!
//! libFuzzer's own limits count wall time, which on a busy machine says nothing about a hang.

#![no_main]

#[path = "../tests/formats/damage/parsers.rs"]
mod parsers;

use std::env;
use std::path::Path;
use std::sync::OnceLock;

use parsers::{Fixture, PARSERS, Parser};

/// An input that takes more CPU time than this hangs.
const HANG_SECONDS: libc::time_t = 5;

static RUN: OnceLock<(&Parser, Fixture, libc::time_t)> = OnceLock::new();

fn start() -> (&'static Parser, Fixture, libc::time_t) {
    let variable = |name| env::var(name).expect(name);
    let name = variable("FUZZ_PARSER");
    let parser = PARSERS.iter().find(|parser| parser.name == name);
    let handler = report_hang as extern "C" fn(_) as libc::sighandler_t;
    // SAFETY: the handler calls only functions that are safe in a signal handler.
    unsafe { libc::signal(libc::SIGPROF, handler) };
    (
        parser.expect("no such parser"),
        Fixture::new(Path::new(&variable("FUZZ_FOLDER"))),
        variable("FUZZ_SECONDS").parse().expect("whole seconds"),
    )
}

/// Aborting makes libFuzzer save the input.
extern "C" fn report_hang(_: libc::c_int) {
    let message = b"this input hangs\n";
    // SAFETY: the pointer and the length are those of the message.
    unsafe { libc::write(libc::STDERR_FILENO, message.as_ptr().cast(), message.len()) };
    std::process::abort();
}

/// Restarts the timer that finds hangs, and returns the CPU seconds that the process has used.
fn restart_timer() -> libc::time_t {
    // SAFETY: zero is valid for these structs of integers, and each call gets a live one or, for
    // the old timer, null.
    unsafe {
        let (mut timer, mut used): (libc::itimerval, libc::timespec) = std::mem::zeroed();
        timer.it_value.tv_sec = HANG_SECONDS;
        libc::setitimer(libc::ITIMER_PROF, &timer, std::ptr::null_mut());
        libc::clock_gettime(libc::CLOCK_PROCESS_CPUTIME_ID, &mut used);
        used.tv_sec
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let (parser, fixture, seconds) = RUN.get_or_init(start);
    if restart_timer() >= *seconds {
        // SAFETY: libFuzzer handles this signal, by printing its counts and exiting.
        unsafe { libc::raise(libc::SIGUSR1) };
    }
    fixture.read(parser, bytes);
});
