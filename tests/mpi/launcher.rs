//! Starts jobs, and collects what they print.

use std::fs::{self, File};
use std::path::PathBuf;
use std::process::{Child, Command, Stdio};
use std::time::{Duration, Instant};

use serde_json::Value;
use tempfile::TempDir;

pub const STARLOOM: &str = env!("CARGO_BIN_EXE_starloom");
const WATCHDOG: Duration = Duration::from_secs(180);

#[derive(Clone, Copy, Debug)]
pub enum Transport {
    SharedMemory,
    Loopback,
}

/// A folder to run in.
pub struct Sandbox(TempDir);

pub struct Ran {
    pub status: i32,
    pub stdout: String,
    pub stderr: String,
}

impl Ran {
    /// It must be one object, printed once.
    pub fn json(&self, status: i32) -> Value {
        assert_eq!(self.status, status, "{}", self.stderr);
        serde_json::from_str(&self.stdout).unwrap()
    }
}

impl Sandbox {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, text: &str) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), text).unwrap();
    }

    /// `ranks` are `mpirun`'s own arguments, with `starloom` for the program.
    pub fn launch(&self, transport: Transport, ranks: &str) -> Child {
        if !cfg!(feature = "mpi") {
            panic!("this test needs Open MPI and `--features mpi`");
        }
        let mut command = Command::new("mpirun");
        command.args([
            "--quiet",
            "--allow-run-as-root",
            "--oversubscribe",
            "--bind-to",
            "none",
        ]);
        let carriers = match transport {
            Transport::SharedMemory => "self,vader",
            Transport::Loopback => "self,tcp",
        };
        for (name, value) in [
            ("pml", "ob1"),
            ("btl", carriers),
            ("btl_tcp_if_include", "127.0.0.0/8"),
            ("oob_tcp_if_include", "127.0.0.0/8"),
            // Containers often forbid reading another process's memory.
            ("btl_vader_single_copy_mechanism", "none"),
            ("odls_base_sigkill_timeout", "0"),
        ] {
            command.args(["--mca", name, value]);
        }
        // Launchers that start at once would race for one session folder.
        command.env("TMPDIR", self.0.path());
        let program = |word| if word == "starloom" { STARLOOM } else { word };
        self.spawn(command.args(ranks.split_whitespace().map(program)))
    }

    pub fn on_ranks(&self, transport: Transport, ranks: usize, words: &str) -> Ran {
        self.finish(self.launch(
            transport,
            &format!("-np {ranks} starloom {words} --comm mpi"),
        ))
    }

    pub fn on_threads(&self, words: &str) -> Ran {
        self.finish(self.spawn(Command::new(STARLOOM).args(words.split_whitespace())))
    }

    fn spawn(&self, command: &mut Command) -> Child {
        let file = |name| File::create(self.path(name)).unwrap();
        command.current_dir(&self.0).stdin(Stdio::null());
        let command = command.stdout(file("stdout")).stderr(file("stderr"));
        let program = command.get_program().to_owned();
        (command.spawn()).unwrap_or_else(|error| panic!("this test needs {program:?}: {error}"))
    }

    pub fn finish(&self, mut child: Child) -> Ran {
        let started = Instant::now();
        while child.try_wait().unwrap().is_none() {
            if started.elapsed() > WATCHDOG {
                // A launcher that is asked to end takes its ranks with it.
                signal("-TERM", child.id());
                child.wait().unwrap();
                panic!("the job hung");
            }
            std::thread::sleep(Duration::from_millis(5));
        }
        let read = |name| fs::read_to_string(self.path(name)).unwrap();
        let (stdout, stderr) = (read("stdout"), read("stderr"));
        assert!(!stderr.contains("panicked"), "{stderr}");
        let status = child.wait().unwrap().code().expect("it died of a signal");
        Ran {
            status,
            stdout,
            stderr,
        }
    }
}

pub fn signal(signal: &str, process: u32) {
    let mut shell = Command::new("sh");
    let sent = shell
        .args(["-c", &format!("kill {signal} {process}")])
        .status();
    assert!(sent.unwrap().success());
}
