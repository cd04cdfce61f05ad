//! Under a launcher that lets ranks live on, as Slurm does by default, the ranks end the job.
//!
//! A shell around each rank outlives it, so that `mpirun` does not see a rank end.

use std::fs;
use std::process::Child;
use std::time::Duration;

use crate::launcher::Transport::SharedMemory;
use crate::launcher::{Sandbox, signal};

/// It would sleep for minutes.
const ENDLESS: &str = "starloom solve grid:size=300,weights=9 --from 0,0 --to 299,299 --engine hda \
    --heuristic expensive --heuristic-cost 10ms --json --comm mpi";
const SHELL: &str = r#""$@" &
echo $! > "pid.$OMPI_COMM_WORLD_RANK"
wait $!
status=$?
if [ $status -gt 100 ]; then exec sleep 600; fi
exit $status
"#;

fn launch(sandbox: &Sandbox, words: &str) -> Child {
    sandbox.write("rank.sh", SHELL);
    sandbox.launch(SharedMemory, &format!("-np 2 sh rank.sh {words}"))
}

/// The process of a rank, once it sleeps in the heuristic or waits for the other.
fn searching(sandbox: &Sandbox, launcher: &mut Child, rank: usize) -> u32 {
    let found = || {
        let id = fs::read_to_string(sandbox.path(&format!("pid.{rank}"))).ok()?;
        let id: u32 = id.trim().parse().ok()?;
        let status = fs::read_to_string(format!("/proc/{id}/status")).ok()?;
        let field = |name| {
            status
                .lines()
                .find_map(|line| line.strip_prefix(name))
                .map(str::trim)
        };
        let handled = u64::from_str_radix(field("SigCgt:")?, 16).ok()?;
        let sleeps: u64 = field("voluntary_ctxt_switches:")?.parse().ok()?;
        (handled & 2 != 0).then_some((id, sleeps))
    };
    let mut at_first = None;
    loop {
        assert!(launcher.try_wait().unwrap().is_none(), "it ended too soon");
        match found() {
            Some((id, sleeps)) if sleeps > *at_first.get_or_insert(sleeps) + 50 => return id,
            _ => std::thread::sleep(Duration::from_millis(10)),
        }
    }
}

fn both(sandbox: &Sandbox, launcher: &mut Child) -> [u32; 2] {
    [0, 1].map(|rank| searching(sandbox, launcher, rank))
}

#[test]
#[cfg_attr(
    not(all(feature = "mpi", target_os = "linux")),
    ignore = "needs the feature mpi and Linux"
)]
fn a_survivor_gives_up_after_the_timeout() {
    let sandbox = Sandbox::new();
    let mut launcher = launch(&sandbox, &format!("{ENDLESS} --timeout 8"));
    signal("-KILL", both(&sandbox, &mut launcher)[0]);
    let ran = sandbox.finish(launcher);
    assert_eq!((ran.status, &*ran.stdout), (3, ""), "{}", ran.stderr);
    assert!(
        ran.stderr.contains("on rank 1: some rank has not answered"),
        "{}",
        ran.stderr
    );
    assert!(ran.stderr.contains("after `--timeout`"), "{}", ran.stderr);
}

#[test]
#[cfg_attr(
    not(all(feature = "mpi", target_os = "linux")),
    ignore = "needs the feature mpi and Linux"
)]
fn a_survivor_gives_up_after_a_signal() {
    let sandbox = Sandbox::new();
    let mut launcher = launch(&sandbox, ENDLESS);
    let [survivor, victim] = both(&sandbox, &mut launcher);
    signal("-KILL", victim);
    signal("-INT", survivor);
    let ran = sandbox.finish(launcher);
    assert_eq!((ran.status, &*ran.stdout), (3, ""), "{}", ran.stderr);
    assert!(ran.stderr.contains("after the signal"), "{}", ran.stderr);
}

#[test]
#[cfg_attr(
    not(all(feature = "mpi", target_os = "linux")),
    ignore = "needs the feature mpi and Linux"
)]
fn sigterm_to_one_rank_ends_all_with_a_bound() {
    let sandbox = Sandbox::new();
    let mut launcher = launch(&sandbox, ENDLESS);
    signal("-TERM", both(&sandbox, &mut launcher)[1]);
    let found = sandbox.finish(launcher).json(3);
    assert!(found["limit"] == "cancelled" && found["lower_bound"].is_number());
}

/// No input makes one rank panic or leave early, so this test is its own ranks.
#[test]
#[cfg_attr(not(feature = "mpi"), ignore = "needs the feature mpi")]
fn a_rank_that_panics_or_leaves_early_aborts_the_job() {
    const NAME: &str = "survivors::a_rank_that_panics_or_leaves_early_aborts_the_job";
    #[cfg(feature = "mpi")]
    if let Ok(fault) = std::env::var("STARLOOM_TEST_FAULT") {
        return be_a_rank(&fault);
    }
    let tests = std::env::current_exe().unwrap();
    for (fault, status) in [("panic", 101), ("leave", 2)] {
        let sandbox = Sandbox::new();
        let words = format!(
            "env STARLOOM_TEST_FAULT={fault} {} --exact {NAME}",
            tests.display()
        );
        assert_eq!(sandbox.finish(launch(&sandbox, &words)).status, status);
    }
}

#[cfg(feature = "mpi")]
fn be_a_rank(fault: &str) {
    use starloom::Cancel;
    use starloom::lab::mpi::{Job, Watchdog, handshake};

    let job = Job::join().unwrap();
    job.abort_on_panic(|| match (job.rank, fault) {
        (0, _) => drop(handshake(job, Ok(0))),
        (_, "panic") => panic!("a planted fault"),
        _ => job.watch(Watchdog {
            deadline: Some(std::time::Instant::now()),
            cancel: Cancel::new(),
            quit: Cancel::new(),
            grace: Duration::from_millis(100),
            report: Box::new(|_| 2),
        }),
    });
    job.leave(0);
}
