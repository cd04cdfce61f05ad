//! Under a limit on memory, an input is refused or a search is stopped, and nothing aborts.

use std::fs::{self, File};
use std::io::Write;
use std::os::unix::process::CommandExt;

use flate2::Compression;
use flate2::write::GzEncoder;
use serde_json::json;

use crate::{GRID, Ran, Sandbox, column};

/// Korf's instance 88, which takes A* billions of expansions.
const HARD: &str = "tiles:15,2,12,11,14,13,9,5,1,3,8,7,0,10,6,4";

/// A limit in MiB.
#[derive(Clone, Copy)]
enum Ulimit {
    AddressSpace(u64),
    Data(u64),
}
use Ulimit::{AddressSpace, Data};

fn under(sandbox: &Sandbox, ulimit: Ulimit, words: &str) -> Ran {
    let (resource, mebibytes) = match ulimit {
        AddressSpace(most) => (libc::RLIMIT_AS, most),
        Data(most) => (libc::RLIMIT_DATA, most),
    };
    let bytes = (mebibytes << 20) as libc::rlim_t;
    let limit = libc::rlimit {
        rlim_cur: bytes,
        rlim_max: bytes,
    };
    let mut command = sandbox.command(words);
    // SAFETY: the closure makes one system call, and neither locks nor allocates.
    unsafe {
        command.pre_exec(move || match libc::setrlimit(resource, &raw const limit) {
            0 => Ok(()),
            _ => Err(std::io::Error::last_os_error()),
        })
    };
    sandbox.finish(command.spawn().unwrap())
}

#[track_caller]
fn assert_refused(ran: &Ran, what: &str, limit: &str) {
    assert_eq!((ran.status, ran.stdout.as_str()), (2, ""), "{ran:?}");
    for part in [what, "needs about", "MiB are left of", limit] {
        assert!(ran.stderr.contains(part), "{part}: {}", ran.stderr);
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn every_command_refuses_a_generator_that_cannot_fit() {
    let sandbox = Sandbox::new();
    for (words, what) in [
        (
            "solve grid:size=20000 --from 0,0 --to 1,1",
            "`grid:size=20000",
        ),
        ("batch road:nodes=9000000", "`road:nodes=9000000"),
        ("bfs kronecker:scale=21 --from 0", "`kronecker:scale=21"),
        ("compare road:nodes=9000000", "`road:nodes=9000000"),
        ("simulate road:nodes=9000000", "`road:nodes=9000000"),
        ("convert kronecker:scale=21 big.gr", "`kronecker:scale=21"),
        ("batch roads.gr --random 10000000", "`--random 10000000`"),
    ] {
        let ran = under(&sandbox, AddressSpace(300), words);
        assert_refused(&ran, what, "the 300 MiB that `ulimit -v` allows");
    }
    let ran = under(&sandbox, Data(20), "convert grid:size=800 big.gr");
    assert_refused(&ran, "as a graph", "the 20 MiB that `ulimit -d` allows");
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_file_is_refused_at_whichever_step_cannot_fit() {
    let sandbox = Sandbox::new();
    let rows = "1 2\n".repeat(1 << 20);
    File::create(sandbox.path("huge.gr"))
        .unwrap()
        .set_len(1 << 30)
        .unwrap();
    let mut member = GzEncoder::new(Vec::new(), Compression::fast());
    member.write_all(rows.as_bytes()).unwrap();
    fs::write(
        sandbox.path("packed.el.gz"),
        member.finish().unwrap().repeat(16),
    )
    .unwrap();
    sandbox.write("rows.el", &rows.repeat(2));
    sandbox.write("nodes.gr", "p sp 4000000 1\na 1 2 3\n");
    for (file, what) in [
        ("huge.gr", "huge.gr: the file"),
        ("packed.el.gz", "packed.el.gz: past its first"),
        ("rows.el", "rows.el: the next step"),
        ("nodes.gr", "nodes.gr: the next step"),
    ] {
        let ran = under(&sandbox, Data(18), &format!("solve {file} --from 1 --to 2"));
        assert_refused(&ran, what, "`ulimit -d`");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn work_that_cannot_fit_beside_its_input_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("nodes.gr", "p sp 2000000 1\na 1 2 3\n");
    let across = "grid:size=2000 --from 0,0";
    for (words, what) in [
        (
            "solve nodes.gr --from 1 --to 2 --engine astar --heuristic landmarks",
            "the search",
        ),
        (
            &format!("solve {across} --to 9,9 --engine astar --verify"),
            "a verified search",
        ),
        (&format!("bfs {across} --engine bfs"), "the traversal"),
        (
            &format!("solve {HARD} --engine hda --threads 64"),
            "on 64 threads",
        ),
        ("soak --time 1", "a soak"),
    ] {
        assert_refused(&under(&sandbox, Data(32), words), what, "`ulimit -d`");
    }
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn a_search_stops_with_a_lower_bound_before_the_memory_runs_out() {
    let sandbox = Sandbox::new();
    for (ulimit, flags) in [
        (Data(20), "--engine astar"),
        (Data(20), "--engine astar --max-memory 100G"),
        (Data(20), "--threads 64"),
        (Data(32), "--engine spa --threads 2"),
        (AddressSpace(100), "--engine hda --threads 3"),
    ] {
        let found = under(&sandbox, ulimit, &format!("solve {HARD} {flags} --json")).json(3);
        assert_eq!(found["limit"], "memory", "{flags}");
        assert!((44..=65).contains(&found["lower_bound"].as_u64().unwrap()));
    }
    let race = format!("compare {HARD} --engine astar,dpa --threads 2 --json");
    let race = under(&sandbox, Data(32), &race).json(3);
    assert_eq!(column(&race["rows"], "limit"), json!(["memory", "memory"]));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn searches_side_by_side_share_what_is_left() {
    let words = "batch grid:size=1500 --engine dijkstra --threads 4 --last 4 --json";
    let answers = under(&Sandbox::new(), Data(40), words).json(3);
    assert_eq!(
        column(&answers["results"], "status"),
        json!(vec!["limit"; 4])
    );
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn what_no_estimate_covers_still_ends_with_a_message() {
    let words = "solve grid:size=1000 --from 0,0 --to 999,999 --engine dijkstra --picture p.png";
    let ran = under(&Sandbox::new(), Data(32), words);
    assert_eq!(ran.status, 3, "{ran:?}");
    assert!(ran.stderr.contains("the memory ran out") && ran.stderr.contains("`ulimit -d`"));
}

#[test]
#[cfg_attr(not(target_os = "linux"), ignore = "needs Linux")]
fn an_ample_limit_changes_nothing_but_the_machines_memory() {
    let sandbox = Sandbox::new();
    let words = format!("solve {GRID} --from 2,3 --to 40,41 --engine astar --open heap --json");
    let (free, limited) = (
        sandbox.run(&words).json(0),
        under(&sandbox, Data(200), &words).json(0),
    );
    for field in ["configuration", "cost", "path", "expanded"] {
        assert_eq!(free[field], limited[field], "{field}");
    }
    let race = under(
        &sandbox,
        Data(200),
        "compare roads.gr --engine astar --json",
    )
    .json(0);
    assert_eq!(race["machine"]["memory_bytes"], 200 << 20);
}
