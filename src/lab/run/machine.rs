//! Where a measurement was made, and how much memory it took.

use std::path::Path;
use std::process::Command;
use std::{env, fs};

use serde::{Deserialize, Serialize};

use crate::memory;

/// What a reader needs to know to judge a time. It names neither host nor user.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(default)]
pub struct Machine {
    /// The processor's model, where the system tells it.
    pub cpu: Option<String>,
    /// How many threads of this process can run at once.
    pub cores: usize,
    /// The memory that this process may use, where the system tells it.
    pub memory_bytes: Option<u64>,
    /// The operating system.
    pub os: String,
    /// The instruction set.
    pub arch: String,
    /// Whether the binary was built without `--release`, so that its times mean little.
    pub debug_build: bool,
}

impl Machine {
    /// The one that this process runs on.
    pub fn this() -> Self {
        let limits = memory::limits().into_iter().map(|it| it.limit);
        Self {
            cpu: processor(),
            cores: crate::sync::cores(),
            memory_bytes: limits.min(),
            os: env::consts::OS.to_owned(),
            arch: env::consts::ARCH.to_owned(),
            debug_build: cfg!(debug_assertions) && !crate::sync::VIRTUAL,
        }
    }
}

fn processor() -> Option<String> {
    // The hash keeps `reproduce` from going on with results of another machine of the same name.
    #[cfg(starloom_virtual)]
    if let Some(machine) = crate::sync::virtual_cores::machine() {
        let hash = crate::mix::hash_of(&machine.to_string()) as u32;
        return Some(format!("simulated `{}` ({hash:08x})", machine.name));
    }
    field("/proc/cpuinfo", "model name")
}

/// The value after `name:` in one of the kernel's tables.
fn field(file: &str, name: &str) -> Option<String> {
    let table = fs::read_to_string(file).ok()?;
    let line = table.lines().find(|line| line.starts_with(name))?;
    Some(line.split_once(':')?.1.trim().to_owned())
}

/// Git is asked at run time, because a build script would recompile the crate after every commit.
pub(in crate::lab) fn commit() -> Option<String> {
    let checkout = Path::new(env!("CARGO_MANIFEST_DIR"));
    checkout.join(".git").exists().then_some(())?;
    let mut git = Command::new("git");
    git.args(["--no-optional-locks", "describe", "--always", "--dirty"]);
    let output = git.current_dir(checkout).output().ok()?;
    let commit = String::from_utf8(output.stdout).ok()?;
    output.status.success().then(|| commit.trim().to_owned())
}

pub(in crate::lab) fn command_line() -> String {
    let quoted = |word: std::ffi::OsString| {
        let word = word.to_string_lossy();
        let is_plain = |letter: char| letter.is_alphanumeric() || "-_.,/:=+@%".contains(letter);
        match !word.is_empty() && word.chars().all(is_plain) {
            true => format!(" {word}"),
            false => format!(" '{}'", word.replace('\'', r"'\''")),
        }
    };
    "starloom".to_owned() + &String::from_iter(env::args_os().skip(1).map(quoted))
}

/// Runs `work`, and tells how far it raised the process's resident memory, where Linux tells.
pub(in crate::lab) fn with_peak_memory<T>(work: impl FnOnce() -> T) -> (T, Option<u64>) {
    // Freed memory that is still resident would be reused, and go uncounted.
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    // SAFETY: it has no precondition, and takes the allocator's own locks.
    unsafe {
        libc::malloc_trim(0);
    }
    const RESET_PEAK: &str = "5";
    let is_reset =
        cfg!(target_os = "linux") && fs::write("/proc/self/clear_refs", RESET_PEAK).is_ok();
    let before = memory::of_process("VmRSS").filter(|_| is_reset);
    let result = work();
    let peak = memory::of_process("VmHWM").zip(before);
    (
        result,
        peak.map(|(peak, before)| peak.saturating_sub(before)),
    )
}

/// How often the threads of this process have gone to sleep in the kernel.
pub(super) fn sleeps() -> Option<u64> {
    #[cfg(unix)]
    // SAFETY: the struct holds only integers, so zeroes are valid, and the call only writes to it.
    unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::getrusage(libc::RUSAGE_SELF, &mut usage) == 0).then_some(usage.ru_nvcsw as u64)
    }
    #[cfg(not(unix))]
    None
}
