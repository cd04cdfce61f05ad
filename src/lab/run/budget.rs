//! Shares out the memory that is left, so that a search stops at a limit before the system kills it.
//!
//! The sizes here are estimates that err on the high side. docs/cli.md has the rules.

use crate::lab::{Domain, LabError, Workload};
use crate::memory::{self, MemoryLimit, THREAD_BYTES};
use crate::space::graph::Footprint;
use crate::{Engine, Heuristic, Options, Setting, traverse};

/// For buffers, rings, the path and the output.
const FIXED_BYTES: u64 = 4 << 20;
/// What a thread maps if it has the standard library's stack.
const CALLER_BYTES: u64 = (2 << 20) + (64 << 10);
/// The address space that glibc reserves for each arena of its allocator.
const ARENA_BYTES: u64 = 64 << 20;
/// The arenas may take a limit on address space divided by this.
const ARENA_SHARE: u64 = 16;
/// A label in the array of a search, and a cost in that of the reference search.
const LABEL_BYTES: u64 = 8;
/// For each node: its parent, its place in a frontier or a stack, and what the verifier holds.
const TRAVERSAL_BYTES: u64 = 20;

/// Who shares the memory that is left.
#[derive(Clone, Copy, Debug)]
pub struct MemoryUsers {
    /// The searchers that work side by side in this process.
    pub searchers: usize,
    /// The processes on this machine that do the same.
    pub processes: usize,
    /// Whether reference searches will run.
    pub verifies: bool,
}

impl MemoryUsers {
    /// One searcher in one process.
    pub fn alone(verifies: bool) -> Self {
        Self {
            searchers: 1,
            processes: 1,
            verifies,
        }
    }
}

/// Lowers `max_memory` to what is safe, and the threads of `auto` to those whose stacks fit.
/// Fails if the search cannot even be prepared.
pub fn fit_search(
    mut options: Options,
    domain: &Domain,
    users: MemoryUsers,
) -> Result<Options, LabError> {
    let share = search_share(&mut options, domain, users)?;
    options.max_memory = options.max_memory.into_iter().chain(share).min();
    Ok(options)
}

/// As [`fit_search`], for a single searcher whose answers are all verified.
pub(in crate::lab) fn fit_verified(
    options: Options,
    workload: &Workload,
) -> Result<Options, LabError> {
    let verifies = workload.queries.iter().any(|query| query.answer.is_none());
    fit_search(options, &workload.domain, MemoryUsers::alone(verifies))
}

/// The bytes that the tables and lists of one searcher may hold; `None` if no limit is known.
pub(in crate::lab) fn search_share(
    options: &mut Options,
    domain: &Domain,
    users: MemoryUsers,
) -> Result<Option<u64>, LabError> {
    let searchers = users.searchers as u64;
    let is_rank = options.comm.is_some_and(|it| it.joins_processes());
    let wanted = if is_rank {
        1
    } else {
        options.threads.unwrap_or_else(crate::sync::cores)
    };
    // An engine that cannot use so many threads runs on the fewest that it can.
    let mut counts = [wanted].into_iter().chain(1..=crate::sync::MAX_THREADS);
    let mut threads = counts
        .find(|&count| options.engine.takes_threads(count))
        .unwrap_or(1);
    if options.engine == Engine::Auto {
        let affordable = memory::affordable_threads(threads * users.searchers);
        let affordable = (affordable / users.searchers).max(1);
        if affordable < threads {
            (threads, options.threads) = (affordable, Some(affordable));
        }
    }
    let is_two_sided =
        options.engine.is_two_sided() || (options.engine == Engine::Auto && threads > 1);
    let preparation = match domain {
        Domain::Graph(graph) => {
            let zero = (!options.engine.takes(Setting::Heuristic)).then_some(Heuristic::Zero);
            graph.preparation(zero.or(options.heuristic), is_two_sided)
        }
        Domain::Grid(_) | Domain::Tiles => Footprint::default(),
    };
    let array = LABEL_BYTES * nodes(domain);
    let reference = if users.verifies { array * searchers } else { 0 };
    let threads = threads as u64 * searchers;

    let mut shares = Vec::new();
    for limit in memory::limits() {
        let processes = match limit.source.counts_mappings() {
            true => 1,
            false => users.processes as u64,
        };
        let held = preparation.kept + overhead(limit, threads, searchers);
        let work = if users.verifies {
            "a verified search"
        } else {
            "the search"
        };
        let needed = (held + preparation.scratch.max(reference)) * processes;
        check(limit, needed, work, threads)?;
        let left = (limit.left() / processes - held - reference) / searchers;
        let arrays = array * if is_two_sided { 2 } else { 1 };
        shares.push(match domain {
            // A table of boards doubles an eighth at a time. An open list doubles too, but its
            // new half is not resident.
            Domain::Tiles if limit.source.counts_mappings() => left / 5 * 2,
            Domain::Tiles => left / 3 * 2,
            // A search uses arrays if they take at most half of its limit. They never grow, and
            // beside them the open list of a grid is small.
            Domain::Grid(_) if arrays <= left / 4 * 3 => (left / 3).max(2 * arrays),
            // The open list of a graph may grow as large as the arrays, and then double.
            Domain::Graph(_) if arrays <= left / 3 => (left / 3).max(2 * arrays),
            // A hash table that doubles holds its old rows and the new ones at once.
            Domain::Grid(_) | Domain::Graph(_) => left / 3,
        });
    }
    Ok(shares.into_iter().min())
}

/// Fails if a traversal with these resolved options, and its verifier, cannot fit.
pub fn check_traversal(options: &traverse::Options, domain: &Domain) -> Result<(), LabError> {
    let is_rank = options.comm.is_some_and(|comm| comm.joins_processes());
    let threads = options.threads.filter(|_| !is_rank).unwrap_or(1) as u64;
    let reversed = match domain {
        Domain::Graph(graph) if options.engine.reads_backward() => graph.reversal(),
        _ => Footprint::default(),
    };
    let needed = reversed.peak() + TRAVERSAL_BYTES * nodes(domain);
    memory::limits().into_iter().try_for_each(|limit| {
        let needed = needed + overhead(limit, threads, 1);
        check(limit, needed, "the traversal", threads)
    })
}

/// Fails if so many threads cannot start, however little they hold.
pub(in crate::lab) fn check_threads(work: &str, threads: usize) -> Result<(), LabError> {
    let threads = threads as u64;
    memory::mapping_limits().try_for_each(|it| check(it, overhead(it, threads, 1), work, threads))
}

fn nodes(domain: &Domain) -> u64 {
    match domain {
        Domain::Grid(grid) => grid.node_count() as u64,
        Domain::Graph(graph) => graph.node_count() as u64,
        Domain::Tiles => 0,
    }
}

/// What so many threads take of an limit before they hold any data. `callers` of them call a
/// searcher or a traverser, and the rest are its helpers.
fn overhead(limit: MemoryLimit, threads: u64, callers: u64) -> u64 {
    let stacks = callers * CALLER_BYTES + (threads - callers) * THREAD_BYTES;
    FIXED_BYTES
        + match limit.source {
            memory::Source::AddressSpace => {
                stacks + ARENA_BYTES * threads.min(further_arenas(limit))
            }
            memory::Source::Data => stacks,
            memory::Source::Cgroup(_) | memory::Source::Machine => 0,
        }
}

fn check(limit: MemoryLimit, needed: u64, work: &str, threads: u64) -> Result<(), LabError> {
    limit.check(needed).map_err(|shortage| {
        LabError::new(match threads {
            1 => format!("{work} {shortage}"),
            _ => format!("on {threads} threads, {work} {shortage}"),
        })
    })
}

/// The arenas that the allocator may have besides its first.
fn further_arenas(address_space: MemoryLimit) -> u64 {
    address_space.limit / ARENA_SHARE / ARENA_BYTES
}

/// Keeps the allocator from spending a limit on mappings on memory that nothing uses. Call it
/// before any thread starts.
pub fn restrain_allocator() {
    #[cfg(all(target_os = "linux", target_env = "gnu"))]
    for limit in memory::mapping_limits() {
        let set = |parameter, value: u64| {
            // SAFETY: it has no precondition, and takes the allocator's own lock.
            unsafe { libc::mallopt(parameter, value as libc::c_int) };
        };
        let arenas = 1 + further_arenas(limit);
        let by_default = 8 * crate::sync::cores() as u64;
        if limit.source == memory::Source::AddressSpace && arenas < by_default {
            set(libc::M_ARENA_MAX, arenas);
        }
        // By default, freed blocks of up to 32 MiB stay mapped, which a small limit cannot spare.
        if limit.limit < 4 << 30 {
            set(libc::M_MMAP_THRESHOLD, 256 << 10);
        }
    }
}

/// The limit with the least left, such as "the 512 MiB that `ulimit -v` allows".
pub fn tightest_limit() -> Option<String> {
    memory::tightest().map(|limit| limit.to_string())
}
