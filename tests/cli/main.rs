//! The command line, run as a user's script would run it.

#![cfg(feature = "cli")]

mod batch;
mod bfs;
mod changing_files;
#[path = "../common/mod.rs"]
mod common;
mod compare;
mod data;
mod inputs;
#[cfg(unix)]
mod memory;
#[cfg(unix)]
mod signals;
mod soak;
mod solve;
mod traces;
mod usage;

use std::fs;
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

const WATCHDOG: Duration = Duration::from_secs(240);

/// 1 to 3 costs 7 by way of 2, and nothing leads to 4.
const ROADS: &str = "p sp 4 4\na 1 2 3\na 2 3 4\na 1 3 9\na 4 1 1\n";
/// Wider than high, so that x and y cannot be swapped unnoticed.
const MAP: &str = "type octile\nheight 2\nwidth 4\nmap\n..@.\n....\n";
const GRID: &str = "grid:size=48,walls=0.2,weights=9";

/// A folder to run in, which holds `roads.gr` and `town.map`.
struct Sandbox(TempDir);

impl Sandbox {
    fn new() -> Self {
        let sandbox = Self(TempDir::new().unwrap());
        sandbox.write("roads.gr", ROADS);
        sandbox.write("town.map", MAP);
        sandbox
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, text: &str) {
        fs::write(self.path(name), text).unwrap();
    }

    fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    fn command(&self, words: &str) -> Command {
        let file = |name| fs::File::create(self.path(name)).unwrap();
        let mut command = Command::new(env!("CARGO_BIN_EXE_starloom"));
        command.args(words.split_whitespace()).current_dir(&self.0);
        command
            .stdin(Stdio::null())
            .stdout(file("stdout"))
            .stderr(file("stderr"));
        command
    }

    fn finish(&self, mut child: Child) -> Ran {
        let started = Instant::now();
        while child.try_wait().unwrap().is_none() {
            if started.elapsed() > WATCHDOG {
                child.kill().unwrap();
            }
            std::thread::sleep(Duration::from_millis(2));
        }
        let (stdout, stderr) = (self.read("stdout"), self.read("stderr"));
        assert!(!stderr.contains("panicked"), "{stderr}");
        let status = child
            .wait()
            .unwrap()
            .code()
            .expect("it hung, or died of a signal");
        Ran {
            status,
            stdout,
            stderr,
        }
    }

    fn run(&self, words: &str) -> Ran {
        self.finish(self.command(words).spawn().unwrap())
    }

    /// Runs with `--json`, and expects this exit status.
    #[track_caller]
    fn json(&self, words: &str, status: i32) -> Value {
        self.run(&format!("{words} --json")).json(status)
    }

    /// Expects exit status 2, no result, and a message with these words.
    #[track_caller]
    fn refuses(&self, words: &str, cause: &str) {
        let ran = self.run(words);
        assert_eq!(
            (ran.status, ran.stdout.as_str()),
            (2, ""),
            "{words}: {ran:?}"
        );
        assert!(ran.stderr.contains(cause), "{words}: {}", ran.stderr);
    }
}

#[derive(Debug)]
struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Ran {
    /// Standard output must be one object of schema 1, and nothing else.
    #[track_caller]
    fn json(&self, status: i32) -> Value {
        assert_eq!(self.status, status, "{}", self.stderr);
        let json: Value = serde_json::from_str(&self.stdout).unwrap();
        assert_eq!(json["schema"], 1);
        json
    }
}

/// One field of each object in a list.
fn column(list: &Value, field: &str) -> Value {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item[field].clone())
        .collect()
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item.as_f64().unwrap())
        .collect()
}
