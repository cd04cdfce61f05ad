//! Where the simulated time went, and which cache lines moved.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::time::{Picoseconds, seconds};
use super::{Machine, Rate, Site};

/// What happened in a stretch of virtual time. Every time in it is simulated.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Report {
    /// The machine's name.
    pub machine: String,
    /// Its cores.
    pub cores: usize,
    /// The length of the stretch.
    pub seconds: f64,
    /// One for each thread that did any work, in the order in which they were started.
    pub workers: Vec<WorkerTime>,
    /// How often a cache line moved between cores.
    pub transfers: u64,
    /// How often a thread went to sleep.
    pub sleeps: u64,
    /// The transfers by their places in the source, those with the longest waits first.
    pub lines: Vec<ContendedLines>,
    /// The borrowed code that ran.
    pub borrowed: Vec<BorrowedCalls>,
    /// How often each kind of work was charged.
    pub steps: BTreeMap<Rate, u64>,
}

/// One thread's seconds. They add up to those of the [`Report`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct WorkerTime {
    /// Expanding, sending, receiving, and using lines that its core held.
    pub working: f64,
    /// Waiting for cache lines.
    pub transfers: f64,
    /// Spinning or asleep at a lock.
    pub lock_waits: f64,
    /// Paused by the window, or by a full back-end.
    pub held: f64,
    /// Starting and waking other threads.
    pub waking: f64,
    /// Able to run, while its core was stalled or ran another thread.
    pub off_core: f64,
    /// Out of work, or not yet started.
    pub idle: f64,
}

/// The transfers that one place in the source needed, of lines that one place had last written.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct ContendedLines {
    /// The file and line of the access that waited.
    pub needed_at: String,
    /// Those of the last write before it.
    pub written_at: String,
    /// How many there were.
    pub transfers: u64,
    /// Those in which the other cores had used only other words of the line.
    pub false_sharing: u64,
    /// The waits of all threads, added up.
    pub seconds: f64,
}

/// Code whose own atomics the simulation cannot see, and which it therefore charges by the call.
#[derive(Clone, Copy, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct BorrowedCalls {
    /// Which code.
    pub rate: Rate,
    /// How often it was called.
    pub calls: u64,
    /// What the calls were charged, without the transfers that were assumed for them.
    pub seconds: f64,
}

/// A field of [`WorkerTime`].
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Spent {
    Working,
    Transfers,
    LockWaits,
    Held,
    Waking,
    OffCore,
    #[default]
    Idle,
}

/// One thread's time since the last report.
#[derive(Clone, Copy, Default)]
pub(super) struct Account {
    times: [Picoseconds; Spent::Idle as usize + 1],
    /// Whether it was charged for work. A pool's unused threads only spin.
    pub(super) is_worker: bool,
}

impl Account {
    #[inline]
    pub(super) fn add(&mut self, spent: Spent, time: Picoseconds) {
        self.times[spent as usize] += time;
    }

    fn within(mut self, total: Picoseconds) -> WorkerTime {
        // A wait for work may have begun before the stretch, or not have ended yet.
        let busy = self.times[..Spent::Idle as usize].iter().sum();
        self.times[Spent::Idle as usize] = total.saturating_sub(busy);
        let [working, transfers, lock_waits, held, waking, off_core, idle] =
            self.times.map(seconds);
        WorkerTime {
            working,
            transfers,
            lock_waits,
            held,
            waking,
            off_core,
            idle,
        }
    }
}

#[derive(Clone, Copy, Default)]
struct Transfers {
    count: u64,
    false_sharing: u64,
    time: Picoseconds,
}

/// What all threads have counted since the last report.
#[derive(Default)]
pub(super) struct Ledger {
    began: Picoseconds,
    pub(super) sleeps: u64,
    steps: Vec<u64>,
    /// By the addresses of the two sites, which are quicker to hash than their names.
    transfers: FxHashMap<[usize; 2], ([Site; 2], Transfers)>,
}

impl Ledger {
    #[inline]
    pub(super) fn count(&mut self, rate: Rate, count: u64) {
        if self.steps.is_empty() {
            self.steps = vec![0; Rate::ALL.len()];
        }
        self.steps[rate as usize] += count;
    }

    /// Notes a transfer, by the site that needed it and that of the last write.
    pub(super) fn transfer(&mut self, sites: [Site; 2], time: Picoseconds, is_false: bool) {
        let key = sites.map(|site| std::ptr::from_ref(site).addr());
        let (_, sum) = (self.transfers.entry(key)).or_insert((sites, Transfers::default()));
        sum.count += 1;
        sum.false_sharing += u64::from(is_false);
        sum.time += time;
    }

    /// Reports on the time up to `now`, and starts again from there.
    pub(super) fn close(
        &mut self,
        machine: &Machine,
        now: Picoseconds,
        accounts: impl Iterator<Item = Account>,
    ) -> Report {
        let closed = std::mem::take(self);
        self.began = now;
        let total = now.saturating_sub(closed.began);
        let mut steps = BTreeMap::from_iter(Rate::ALL.iter().copied().zip(closed.steps));
        steps.retain(|_, count| *count > 0);
        let borrowed = |(&rate, &calls): (&Rate, &u64)| {
            rate.is_borrowed().then(|| BorrowedCalls {
                rate,
                calls,
                seconds: calls as f64 * machine.nanoseconds(rate) / 1e9,
            })
        };
        let lines = by_place(closed.transfers.into_values());
        let workers = accounts.filter(|account| account.is_worker);
        Report {
            machine: machine.name.clone(),
            cores: machine.cores,
            seconds: seconds(total),
            workers: workers.map(|account| account.within(total)).collect(),
            transfers: lines.iter().map(|lines| lines.transfers).sum(),
            sleeps: closed.sleeps,
            lines,
            borrowed: steps.iter().filter_map(borrowed).collect(),
            steps,
        }
    }
}

/// One place has several sites if its code was compiled several times.
fn by_place(transfers: impl Iterator<Item = ([Site; 2], Transfers)>) -> Vec<ContendedLines> {
    let mut places = BTreeMap::<_, Transfers>::new();
    for (sites, more) in transfers {
        let sum = (places.entry(sites.map(|site| (site.file(), site.line())))).or_default();
        sum.count += more.count;
        sum.false_sharing += more.false_sharing;
        sum.time += more.time;
    }
    let mut places = Vec::from_iter(places);
    places.sort_by_key(|(_, sum)| std::cmp::Reverse(sum.time));
    let lines = |(places, sum): ([(&str, u32); 2], Transfers)| {
        let [needed_at, written_at] = places.map(|(file, line)| format!("{file}:{line}"));
        ContendedLines {
            needed_at,
            written_at,
            transfers: sum.count,
            false_sharing: sum.false_sharing,
            seconds: seconds(sum.time),
        }
    };
    places.into_iter().map(lines).collect()
}
