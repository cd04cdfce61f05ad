//! Whatever goes wrong on one rank ends them all, with one message.

use crate::launcher::Transport::{Loopback, SharedMemory};
use crate::launcher::{Ran, Sandbox};

const ROADS: &str = "p sp 3 2\na 1 2 3\na 2 3 4\n";
const SOLVE: &str = "solve roads.gr --from 1 --to 3 --engine hda";
/// Korf's instance 88, which takes A* billions of expansions.
const HARD: &str = "solve tiles:15,2,12,11,14,13,9,5,1,3,8,7,0,10,6,4 --engine hda --json";

fn assert_refused(ran: &Ran, cause: &str) {
    assert_eq!((ran.status, &*ran.stdout), (2, ""), "{}", ran.stderr);
    assert_eq!(ran.stderr.matches("error:").count(), 1, "{}", ran.stderr);
    assert!(ran.stderr.contains(cause), "{}", ran.stderr);
}

#[test]
#[cfg_attr(not(feature = "mpi"), ignore = "needs the feature mpi")]
fn bad_input_or_usage_is_told_once() {
    let sandbox = Sandbox::new();
    sandbox.write("roads.gr", ROADS);
    sandbox.write("bad.gr", "p sp 3 1\na 1 two 3\n");
    for (words, cause) in [
        ("solve bad.gr --from 1 --to 3 --engine hda", "line 2"),
        ("bfs bad.gr --from 1 --engine partitioned-bfs", "line 2"),
        (
            "solve roads.gr --from 1 --to 3 --engine dpa",
            "not for `dpa`",
        ),
        ("solve - --from 1 --to 3 --engine hda", "standard input"),
        ("batch roads.gr --engine hda", "is for `starloom solve`"),
        (&format!("{SOLVE} --heuristic haversine"), "no coordinates"),
        (&format!("{SOLVE} --termination credit"), "--termination"),
        (&format!("{SOLVE} --unheard-of"), "--unheard-of"),
    ] {
        assert_refused(&sandbox.on_ranks(SharedMemory, 3, words), cause);
    }
}

#[test]
#[cfg_attr(not(feature = "mpi"), ignore = "needs the feature mpi")]
fn one_rank_lacks_the_file_or_has_another() {
    let sandbox = Sandbox::new();
    sandbox.write("roads.gr", ROADS);
    sandbox.write("empty/other", "");
    sandbox.write("changed/roads.gr", &ROADS.replace('4', "5"));
    for (folder, cause) in [
        ("empty", "on rank 2: "),
        ("changed", "rank 2 has another input"),
    ] {
        let (words, folder) = (format!("starloom {SOLVE} --comm mpi"), sandbox.path(folder));
        let ranks = format!("-np 2 {words} : -np 1 --wdir {} {words}", folder.display());
        assert_refused(&sandbox.finish(sandbox.launch(SharedMemory, &ranks)), cause);
    }
}

#[test]
#[cfg_attr(not(feature = "mpi"), ignore = "needs the feature mpi")]
fn a_limit_ends_all_ranks_with_a_true_bound() {
    let sandbox = Sandbox::new();
    for (transport, flag, limit) in [
        (SharedMemory, "--timeout 200ms", "time"),
        (Loopback, "--max-memory 4M", "memory"),
        (SharedMemory, "--max-expansions 54321", "expansions"),
    ] {
        let found = sandbox
            .on_ranks(transport, 4, &format!("{HARD} {flag}"))
            .json(3);
        assert_eq!(
            (&found["status"], &found["limit"]),
            (&"limit".into(), &limit.into())
        );
        assert!((43..=65).contains(&found["lower_bound"].as_u64().unwrap()));
        assert!(limit != "expansions" || found["expanded"] == 54321);
    }
    let words = "bfs grid:size=64,walls=0 --from 0,0 --engine partitioned-bfs --json --timeout 0";
    assert_eq!(
        sandbox.on_ranks(SharedMemory, 2, words).json(3)["reached"],
        1
    );
}

#[test]
#[cfg_attr(not(feature = "mpi"), ignore = "needs the feature mpi")]
fn one_rank_may_use_all_the_expansions_allowed() {
    let sandbox = Sandbox::new();
    let arcs = String::from_iter((1..50).map(|tail| format!("a {tail} {} 1\n", tail + 1)));
    sandbox.write("line.gr", &format!("p sp 400 49\n{arcs}"));
    let words = "solve line.gr --from 1 --to 50 --engine hda --partition range --json";
    let found = sandbox
        .on_ranks(SharedMemory, 4, &format!("{words} --max-expansions 50"))
        .json(0);
    assert_eq!(found["workers"][0]["expanded"], 50);
}

#[test]
#[cfg_attr(
    not(all(feature = "mpi", target_os = "linux")),
    ignore = "needs the feature mpi and Linux"
)]
fn a_killed_rank_fails_the_job() {
    use std::fs;
    use std::time::Duration;

    for transport in [SharedMemory, Loopback] {
        let sandbox = Sandbox::new();
        let words = format!("-np 3 starloom {HARD} --comm mpi --max-memory 2G");
        let mut launcher = sandbox.launch(transport, &words);
        let children = format!("/proc/{0}/task/{0}/children", launcher.id());
        // Only a search under way takes so many pages.
        let is_searching = |rank: &&str| {
            let sizes = fs::read_to_string(format!("/proc/{rank}/statm")).unwrap_or_default();
            sizes.split(' ').nth(1).and_then(|pages| pages.parse().ok()) > Some(8000)
        };
        let victim = loop {
            assert!(launcher.try_wait().unwrap().is_none(), "it ended too soon");
            let ranks = fs::read_to_string(&children).expect("this test needs Linux's /proc");
            match ranks.split_whitespace().nth(1).filter(is_searching) {
                Some(rank) => break rank.parse().unwrap(),
                None => std::thread::sleep(Duration::from_millis(10)),
            }
        };
        crate::launcher::signal("-KILL", victim);
        let ran = sandbox.finish(launcher);
        assert!(![0, 3].contains(&ran.status), "{}", ran.status);
        assert_eq!(ran.stdout, "");
    }
}
