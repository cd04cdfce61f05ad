//! Ctrl-C, other signals and closed pipes.

use std::process::{Child, Stdio};
use std::time::{Duration, Instant};
use std::{fs, io, thread};

use serde_json::json;

use crate::{Ran, Sandbox, WATCHDOG, column};

/// It would sleep for a quarter of an hour.
const ENDLESS: &str = "grid:size=300,weights=9 --heuristic expensive --heuristic-cost 10ms";

/// Waits until the child handles Ctrl-C and has slept so often, and then presses it.
fn interrupt(sandbox: &Sandbox, child: Child, sleeps: u64) -> Ran {
    send(sandbox, child, sleeps, libc::SIGINT)
}

/// The same with any signal.
fn send(sandbox: &Sandbox, child: Child, sleeps: u64, signal: i32) -> Ran {
    let field = |name: &str| {
        let status = fs::read_to_string(format!("/proc/{}/status", child.id()))
            .expect("this test needs Linux's /proc");
        status
            .lines()
            .find_map(|line| Some(line.strip_prefix(name)?.trim().to_owned()))
            .unwrap()
    };
    let is_handled =
        || u64::from_str_radix(&field("SigCgt:"), 16).unwrap() >> (libc::SIGINT - 1) & 1 == 1;
    let has_slept = || field("voluntary_ctxt_switches:").parse::<u64>().unwrap() >= sleeps;
    let started = Instant::now();
    while !(is_handled() && has_slept()) && started.elapsed() < WATCHDOG {
        thread::sleep(Duration::from_millis(5));
    }
    // SAFETY: it touches no memory, and the id is that of a child that has not been waited for.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
    sandbox.finish(child)
}

fn interrupted(words: &str) -> Ran {
    let sandbox = Sandbox::new();
    interrupt(&sandbox, sandbox.command(words).spawn().unwrap(), 30)
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn ctrl_c_ends_a_search_with_a_lower_bound() {
    for engine in ["astar", "hda --threads 3"] {
        let json = interrupted(&format!(
            "solve {ENDLESS} --from 0,0 --to 299,299 --engine {engine} --json"
        ))
        .json(3);
        assert_eq!(
            (&json["status"], &json["limit"]),
            (&json!("limit"), &json!("cancelled"))
        );
        assert!(json["lower_bound"].is_number() && json["optimal"] == false);
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn ctrl_c_ends_a_batch_a_race_and_a_soak() {
    let batch = interrupted(&format!("batch {ENDLESS} --random 3 --threads 2 --json")).json(3);
    assert_eq!(
        column(&batch["results"], "status"),
        json!(["limit", "limit", "limit"])
    );
    let race = interrupted(&format!("compare {ENDLESS} --engine astar --json")).json(3);
    assert_eq!(column(&race["rows"], "status"), json!(["pending"]));
    assert!(interrupted("soak --time 1h --json").json(3)["failure"].is_null());
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn ctrl_c_ends_the_wait_for_input() {
    for words in ["solve - --from 1 --to 2", "batch -", "bfs - --from 1"] {
        let sandbox = Sandbox::new();
        let child = sandbox
            .command(&format!("{words} --json"))
            .stdin(Stdio::piped())
            .spawn()
            .unwrap();
        assert_eq!(interrupt(&sandbox, child, 0).json(3)["status"], "limit");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_closed_pipe_is_no_panic_and_keeps_the_exit_status() {
    let sandbox = Sandbox::new();
    for (words, status) in [
        ("list", 0),
        ("--help", 0),
        ("completions zsh", 0),
        ("batch roads.gr --random 999", 0),
        ("convert roads.gr - --output-format dimacs", 0),
        ("compare roads.gr --engine astar", 0),
        (
            "solve roads.gr --from 4 --to 3 --max-expansions 1 --json",
            3,
        ),
        ("solve missing.gr --from 1 --to 2", 2),
    ] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let mut command = sandbox.command(words);
        command.stdout(writer.try_clone().unwrap()).stderr(writer);
        assert_eq!(
            sandbox.finish(command.spawn().unwrap()).status,
            status,
            "{words}"
        );
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn ctrl_c_does_not_wait_for_work_that_ignores_it() {
    let nap = "--heuristic expensive --heuristic-cost 1h";
    let json = interrupted(&format!("solve town.map --from 0,0 --to 3,0 {nap} --json")).json(3);
    assert_eq!(json["status"], "limit");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn sigterm_does_what_ctrl_c_does() {
    let sandbox = Sandbox::new();
    let words = format!("solve {ENDLESS} --from 0,0 --to 299,299 --engine astar --json");
    let json = send(
        &sandbox,
        sandbox.command(&words).spawn().unwrap(),
        30,
        libc::SIGTERM,
    )
    .json(3);
    assert!(json["limit"] == "cancelled" && json["lower_bound"].is_number());
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_hangup_that_nohup_ignores_stays_ignored() {
    use std::os::unix::process::CommandExt;

    let sandbox = Sandbox::new();
    let words = format!("solve {ENDLESS} --from 0,0 --to 299,299 --engine astar --json");
    let mut command = sandbox.command(&format!("{words} --max-expansions 150"));
    // SAFETY: the closure makes one system call, and neither locks nor allocates.
    unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGHUP, libc::SIG_IGN);
            Ok(())
        })
    };
    let json = send(&sandbox, command.spawn().unwrap(), 5, libc::SIGHUP).json(3);
    assert_eq!(json["limit"], "expansions");
}
