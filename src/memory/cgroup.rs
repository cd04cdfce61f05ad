//! The control groups that limit this process's memory: its own and all their ancestors, in
//! version 1 or 2. A Slurm job or a systemd slice sets its limit some levels above the process.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

use super::number_after;

/// Version 1 writes "no limit" as a number near 2^63.
const UNLIMITED: u64 = 1 << 60;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Version {
    One,
    Two,
}

/// A group that has a limit.
#[derive(Debug)]
pub(super) struct Cgroup {
    /// Its path in the hierarchy.
    pub(super) name: String,
    pub(super) limit: u64,
    folder: PathBuf,
    version: Version,
}

impl Cgroup {
    /// The bytes that the group's processes hold, without the page cache, which the kernel can
    /// reclaim.
    pub(super) fn used(&self) -> u64 {
        let table = read(&self.folder, "memory.stat");
        let fields = match self.version {
            Version::One => ["total_rss", "total_shmem"],
            Version::Two => ["anon", "shmem"],
        };
        let sizes = fields.map(|field| number_after(&table, field));
        sizes.into_iter().flatten().sum()
    }
}

/// A mount of a cgroup hierarchy: `folder` shows the group `top` and all below it.
struct Mount {
    version: Version,
    top: PathBuf,
    folder: PathBuf,
}

impl Mount {
    /// Parses a line of `mountinfo`: `ID PARENT DEVICE TOP FOLDER … - TYPE SOURCE OPTIONS`.
    fn parse(line: &str) -> Option<Self> {
        let (place, kind) = line.split_once(" - ")?;
        let version = match Vec::from_iter(kind.split(' '))[..] {
            ["cgroup2", ..] => Version::Two,
            ["cgroup", _, options] if has_memory(options) => Version::One,
            _ => return None,
        };
        let unescaped = |path: &str| path.replace(r"\040", " ").replace(r"\134", r"\").into();
        let mut paths = place.split(' ').skip(3).map(unescaped);
        Some(Self {
            version,
            top: paths.next()?,
            folder: paths.next()?,
        })
    }
}

/// The groups that have a limit, from the process's own upward. `root` is the file system's root.
pub(super) fn limited_groups(root: &Path) -> Vec<Cgroup> {
    let mounts = read(root, "proc/self/mountinfo");
    let mounts = Vec::from_iter(mounts.lines().filter_map(Mount::parse));
    let mut groups = Vec::new();
    for (version, own) in read(root, "proc/self/cgroup")
        .lines()
        .filter_map(membership)
    {
        // The mount that reaches highest shows the most ancestors.
        let mounts = mounts.iter().filter(|mount| mount.version == version);
        let mount = mounts.min_by_key(|it| (!own.starts_with(&it.top), it.top.iter().count()));
        let Some(mount) = mount else { continue };
        // A container may be told a path that it cannot see. The mount's top is its group then.
        let below = own.strip_prefix(&mount.top).unwrap_or(Path::new(""));
        let top = root.join(mount.folder.strip_prefix("/").unwrap_or(&mount.folder));
        for path in below.ancestors() {
            let folder = top.join(path);
            let name = PathBuf::from_iter(&mount.top.join(path));
            groups.extend(limit(&folder, version, folder == top).map(|limit| Cgroup {
                name: name.display().to_string(),
                limit,
                folder,
                version,
            }));
        }
    }
    groups
}

/// Parses a line of `/proc/self/cgroup`: `ID:CONTROLLERS:PATH`.
fn membership(line: &str) -> Option<(Version, &Path)> {
    match Vec::from_iter(line.splitn(3, ':'))[..] {
        ["0", "", path] => Some((Version::Two, Path::new(path))),
        [_, controllers, path] if has_memory(controllers) => Some((Version::One, Path::new(path))),
        _ => None,
    }
}

fn has_memory(controllers: &str) -> bool {
    controllers.split(',').any(|name| name == "memory")
}

fn limit(folder: &Path, version: Version, is_top: bool) -> Option<u64> {
    let number = |file| read(folder, file).trim().parse().ok();
    let limits = match version {
        // The hierarchical limit covers the ancestors that the mount hides.
        Version::One => [
            number("memory.limit_in_bytes"),
            number_after(&read(folder, "memory.stat"), "hierarchical_memory_limit")
                .filter(|_| is_top),
        ],
        // Past `memory.high` a process is not killed, but slowed almost to a halt.
        Version::Two => [number("memory.max"), number("memory.high")],
    };
    let least = limits.into_iter().flatten().min();
    least.filter(|&limit| limit < UNLIMITED)
}

/// A file that cannot be read sets no limit.
fn read(folder: &Path, file: &str) -> String {
    read_to_string(folder.join(file)).unwrap_or_default()
}

#[cfg(all(test, unix))]
mod tests {
    use super::*;

    const V2: &str = "30 23 0:26 / /sys/fs/cgroup rw shared:4 - cgroup2 cgroup2 rw,nsdelegate\n";
    const NONE_IN_V1: &str = "9223372036854771712\n";

    /// Each group in a mock tree, as `NAME LIMIT USED`. The files lie under `/sys/fs/cgroup`.
    fn found(cgroup: &str, mountinfo: &str, files: &[(&str, &str)]) -> Vec<String> {
        let root = tempfile::tempdir().unwrap();
        let write = |name: &str, text: &str| {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        };
        write("proc/self/cgroup", cgroup);
        write("proc/self/mountinfo", mountinfo);
        for (name, text) in files {
            write(&format!("sys/fs/cgroup/{name}"), text);
        }
        let describe = |group: &Cgroup| format!("{} {} {}", group.name, group.limit, group.used());
        limited_groups(root.path()).iter().map(describe).collect()
    }

    #[test]
    fn a_systemd_scope_and_its_slice_both_count() {
        let files = [
            ("user.slice/memory.max", "9000\n"),
            (
                "user.slice/memory.stat",
                "anon_thp 1\nanon 700\nfile 5000\nshmem 20\n",
            ),
            ("user.slice/app/memory.max", "max\n"),
            ("user.slice/app/a:b.scope/memory.max", "4000\n"),
            ("user.slice/app/a:b.scope/memory.high", "3000\n"),
            ("user.slice/other.scope/memory.max", "1\n"),
        ];
        assert_eq!(
            found("0::/user.slice/app/a:b.scope\n", V2, &files),
            ["/user.slice/app/a:b.scope 3000 0", "/user.slice 9000 720"]
        );
    }

    #[test]
    fn a_slurm_job_in_version_1_limits_its_tasks() {
        let mounts = "33 32 0:30 / /sys/fs/cgroup/cpu rw - cgroup cgroup rw,cpu\n\
            36 32 0:33 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,blkio,memory\n\
            42 32 0:39 / /sys/fs/cgroup/unified rw - cgroup2 cgroup2 rw\n";
        let files = [
            ("memory/memory.limit_in_bytes", NONE_IN_V1),
            ("memory/slurm/job_7/memory.limit_in_bytes", "2048\n"),
            (
                "memory/slurm/job_7/memory.stat",
                "rss 1\ntotal_cache 900\ntotal_rss 300\n",
            ),
            (
                "memory/slurm/job_7/task_0/memory.limit_in_bytes",
                NONE_IN_V1,
            ),
            ("memory/other/memory.limit_in_bytes", "1\n"),
        ];
        let own = "5:cpu:/other\n4:blkio,memory:/slurm/job_7/task_0\n0::/\n";
        assert_eq!(found(own, mounts, &files), ["/slurm/job_7 2048 300"]);
    }

    #[test]
    fn a_container_sees_its_group_at_the_top_of_the_mount() {
        assert_eq!(found("0::/\n", V2, &[("memory.max", "512\n")]), ["/ 512 0"]);
        let mount =
            r"36 32 0:33 /pod\134x2d1/box /sys/fs/cgroup/a\040b ro - cgroup cgroup rw,memory";
        let files = [
            ("a b/memory.limit_in_bytes", NONE_IN_V1),
            ("a b/memory.stat", "hierarchical_memory_limit 640\n"),
            ("a b/job/memory.limit_in_bytes", "320\n"),
        ];
        assert_eq!(
            found(r"4:memory:/pod\x2d1/box/job", mount, &files),
            [r"/pod\x2d1/box/job 320 0", r"/pod\x2d1/box 640 0"]
        );
        assert_eq!(
            found("4:memory:/hidden", mount, &files),
            [r"/pod\x2d1/box 640 0"]
        );
    }

    #[test]
    fn missing_or_garbled_files_set_no_limit() {
        let files = [("memory.max", "512\n")];
        assert!(found("", V2, &files).is_empty());
        assert!(found("0::/\n", "garbled - cgroup2\n", &files).is_empty());
        assert!(found("0::/a\n", V2, &[("a/memory.max", "lots\n")]).is_empty());
    }
}
