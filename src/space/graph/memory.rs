//! How much memory there is. A short recipe or a small packed file can ask for more, and the
//! system would only say so by killing the process, minutes later.

use std::fs::read_to_string;
use std::sync::OnceLock;

/// The bytes that the machine has or the container allows, where the system says so.
pub(crate) fn installed() -> Option<u64> {
    static BYTES: OnceLock<Option<u64>> = OnceLock::new();
    *BYTES.get_or_init(|| machine().into_iter().chain(container()).min())
}

fn machine() -> Option<u64> {
    let report = read_to_string("/proc/meminfo").ok()?;
    let mut total = report.strip_prefix("MemTotal:")?.split_whitespace();
    Some(total.next()?.parse::<u64>().ok()? << 10)
}

fn container() -> Option<u64> {
    let limit = read_to_string("/sys/fs/cgroup/memory.max").ok()?;
    limit.trim().parse().ok()
}
