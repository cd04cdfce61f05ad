//! How much memory this process may still take: the least that any limit on it leaves.
//!
//! A short generator specification or a small compressed file can ask for more memory than there
//! is, and the system would only say so by ending the process, minutes later. Limits are detected
//! only on Linux.

#![cfg_attr(
    any(not(feature = "cli"), not(target_os = "linux"), starloom_loom),
    allow(dead_code, reason = "only the lab on Linux uses all of it")
)]

mod cgroup;

use std::fmt;
use std::fs::read_to_string;
use std::path::Path;
use std::sync::OnceLock;

use cgroup::Cgroup;

/// What a thread maps: its stack, with a guard page and a stack for signals.
pub(crate) const THREAD_BYTES: u64 = crate::sync::STACK_BYTES as u64 + (64 << 10);
/// A need below this many bytes is not checked, since reading the kernel's tables costs too much.
const LEAST_CHECKED: u64 = 1 << 20;

/// What sets a limit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Source {
    AddressSpace,
    Data,
    Cgroup(&'static str),
    Machine,
}

impl Source {
    /// Whether the limit counts all that this process has mapped, touched or not. The other limits
    /// count resident pages, including those of other processes.
    pub(crate) fn counts_mappings(self) -> bool {
        matches!(self, Self::AddressSpace | Self::Data)
    }
}

/// One limit, and how much of it is in use.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct MemoryLimit {
    pub(crate) source: Source,
    pub(crate) limit: u64,
    pub(crate) used: u64,
}

impl MemoryLimit {
    pub(crate) fn left(self) -> u64 {
        self.limit.saturating_sub(self.used)
    }

    /// Fails if `needed` more bytes do not fit.
    pub(crate) fn check(self, needed: u64) -> Result<(), Shortage> {
        match needed <= self.left() {
            true => Ok(()),
            false => Err(Shortage(needed, self)),
        }
    }
}

/// Such as "the 512 MiB that `ulimit -v` allows".
impl fmt::Display for MemoryLimit {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "the {} MiB that ", self.limit >> 20)?;
        match self.source {
            Source::AddressSpace => write!(f, "`ulimit -v` allows"),
            Source::Data => write!(f, "`ulimit -d` allows"),
            Source::Cgroup(name) => write!(f, "the cgroup {name} allows"),
            Source::Machine => write!(f, "this machine has"),
        }
    }
}

/// A need in bytes that does not fit under a limit. Its message is a predicate, to be put after the
/// name of what needs the memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error(
    "needs about {} MiB of memory, but only {} MiB are left of {}",
    .0.div_ceil(1 << 20), .1.left() >> 20, .1
)]
pub(crate) struct Shortage(u64, MemoryLimit);

/// Every limit on this process, with its use at this moment.
pub(crate) fn limits() -> Vec<MemoryLimit> {
    static GROUPS: OnceLock<Vec<Cgroup>> = OnceLock::new();
    let groups = GROUPS.get_or_init(|| cgroup::limited_groups(Path::new("/")));
    let groups = groups.iter().map(|group| MemoryLimit {
        source: Source::Cgroup(&group.name),
        limit: group.limit,
        used: group.used(),
    });
    mapping_limits().chain(groups).chain(machine()).collect()
}

/// The limit with the fewest bytes left.
pub(crate) fn tightest() -> Option<MemoryLimit> {
    limits().into_iter().min_by_key(|it| it.left())
}

/// Fails if `needed` more bytes do not fit.
pub(crate) fn check(needed: u64) -> Result<(), Shortage> {
    check_beside_threads(needed, 0)
}

/// As [`check`], but also counts the stacks of `threads` new threads.
pub(crate) fn check_beside_threads(needed: u64, threads: usize) -> Result<(), Shortage> {
    if needed < LEAST_CHECKED {
        return Ok(());
    }
    let mut limits = limits();
    limits.sort_by_key(|it| it.left());
    limits.into_iter().try_for_each(|limit| {
        let stacks = u64::from(limit.source.counts_mappings()) * threads as u64;
        limit.check(needed + stacks * THREAD_BYTES)
    })
}

/// The most threads, up to `wanted`, whose stacks take at most an eighth of what may still be mapped.
pub(crate) fn affordable_threads(wanted: usize) -> usize {
    let affordable = mapping_limits().map(|it| 1 + it.left() / 8 / THREAD_BYTES);
    affordable.fold(wanted as u64, u64::min) as usize
}

/// The limits that [count mappings](Source::counts_mappings). If none is set, no file is read.
pub(crate) fn mapping_limits() -> impl Iterator<Item = MemoryLimit> {
    let sources = [(Source::AddressSpace, "VmSize"), (Source::Data, "VmData")];
    sources.into_iter().filter_map(|(source, field)| {
        Some(MemoryLimit {
            source,
            limit: resource_limit(source)?,
            used: of_process(field).unwrap_or(0),
        })
    })
}

#[cfg(target_os = "linux")]
fn resource_limit(source: Source) -> Option<u64> {
    let resource = match source {
        Source::AddressSpace => libc::RLIMIT_AS,
        Source::Data => libc::RLIMIT_DATA,
        Source::Cgroup(_) | Source::Machine => return None,
    };
    let mut limit = libc::rlimit64 {
        rlim_cur: 0,
        rlim_max: 0,
    };
    // SAFETY: the pointer is valid for the call, which only writes through it.
    let is_known = unsafe { libc::getrlimit64(resource, &raw mut limit) } == 0;
    (is_known && limit.rlim_cur != u64::MAX).then_some(limit.rlim_cur)
}

#[cfg(not(target_os = "linux"))]
fn resource_limit(_: Source) -> Option<u64> {
    None
}

fn machine() -> Option<MemoryLimit> {
    let table = read_to_string("/proc/meminfo").ok()?;
    let limit = kibibytes(&table, "MemTotal")?;
    let available = kibibytes(&table, "MemAvailable").unwrap_or(limit);
    Some(MemoryLimit {
        source: Source::Machine,
        limit,
        used: limit.saturating_sub(available),
    })
}

/// One of the sizes in `/proc/self/status`, in bytes.
pub(crate) fn of_process(field: &str) -> Option<u64> {
    kibibytes(&read_to_string("/proc/self/status").ok()?, field)
}

fn kibibytes(table: &str, field: &str) -> Option<u64> {
    Some(number_after(table, field)? << 10)
}

/// The number on the line that starts with this name, in one of the kernel's tables.
fn number_after(table: &str, name: &str) -> Option<u64> {
    table.lines().find_map(|line| {
        let mut words = line.split_whitespace();
        (words.next()?.trim_end_matches(':') == name).then(|| words.next()?.parse().ok())?
    })
}
