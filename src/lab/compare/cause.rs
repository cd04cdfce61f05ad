//! What the counts say about an order: where its two ends differ, and whether the seam had work.

use crate::lab::lists::{join, sort_by_key, to_vec};
use crate::lab::report::figures::rounded;
use crate::lab::{Row, WorkerCounts};

/// A seam that is used less than once in so many expansions hardly affects the time.
const RARELY: f64 = 50.0;
/// How many counts a cause names, besides the one that measures the seam's work.
const DIFFERENCES: usize = 2;

/// The mean counts of one run of some rows. Some of them need a profile.
pub(super) struct MeanCounts(Vec<(&'static str, f64)>);

impl MeanCounts {
    /// `profiled` has the same configurations as `timed`, in the same order.
    pub(super) fn new(indices: &[usize], timed: &[Row], profiled: &[Row]) -> Self {
        let of_row = |index: usize| {
            let (counts, runs) = (&timed[index].counts, profiled[index].samples.len().max(1));
            let profile = profiled[index].profile.unwrap_or_default();
            let sum = |count: fn(&WorkerCounts) -> u64| {
                counts.workers.iter().map(count).sum::<u64>() as f64
            };
            let each = |count: u64| count as f64 / runs as f64;
            let work = counts.work.unwrap_or_default();
            [
                ("expansions", counts.expanded as f64),
                ("messages", counts.messages as f64),
                ("batches", sum(|worker| worker.batches_sent)),
                ("refusals", sum(|worker| worker.full_sends)),
                (
                    "lock waits",
                    each(profile.lock_waits) + work.lock_waits as f64,
                ),
                (
                    "retries",
                    each(profile.cas_retries) + work.lost_races as f64,
                ),
                ("waits", each(profile.idle_spell_ns.count)),
                ("sleeps", counts.sleeps.unwrap_or(0) as f64),
                ("arcs examined", work.arcs_examined as f64),
                ("offers", each(profile.offers)),
                ("slices", each(profile.slices)),
            ]
        };
        let all = to_vec(indices.iter().map(|&index| of_row(index)));
        let mean =
            |count: usize| all.iter().map(|row| row[count].1).sum::<f64>() / all.len() as f64;
        Self(to_vec(
            (0..all[0].len()).map(|count| (all[0][count].0, mean(count))),
        ))
    }

    fn get(&self, name: &str) -> f64 {
        self.0
            .iter()
            .find(|count| count.0 == name)
            .map_or(0.0, |count| count.1)
    }

    /// Says so if the workload gave a seam next to nothing to do.
    pub(super) fn idleness(&self, seam: &str) -> Option<String> {
        let (uses, what) = match seam {
            "comm" => (self.get("batches"), "batches"),
            "termination" => (self.get("batches") + self.get("waits"), "batches and waits"),
            "incumbent" => (self.get("slices") + self.get("offers"), "reads and offers"),
            _ => return None,
        };
        let (expansions, is_search) = (self.get("expansions"), self.get("arcs examined") == 0.0);
        (is_search && uses * RARELY < expansions).then(|| {
            format!(
                "`{seam}` was hardly exercised: {} {what} in {} expansions",
                short(uses),
                short(expansions)
            )
        })
    }

    /// Such as `56k / 57k batches, 0 / 3.1k refusals`, with this one's count first.
    pub(super) fn contrast(&self, slower: &Self, seam: &str) -> String {
        let main = match seam {
            "comm" | "batch-size" => "batches",
            "termination" => "waits",
            "incumbent" => "offers",
            _ => "expansions",
        };
        // The difference in standard deviations, if the counts were Poisson's.
        let excess = |name: &str| {
            let (fast, slow) = (self.get(name), slower.get(name));
            (slow - fast) / (slow + fast + 1.0).sqrt()
        };
        let mut names = to_vec(self.0.iter().map(|count| count.0));
        names.retain(|&name| {
            name != main
                && name != "slices"
                && excess(name) > 3.0
                && slower.get(name) > 1.1 * self.get(name)
        });
        sort_by_key(&mut names, |name| -excess(name));
        names.truncate(DIFFERENCES);
        let remark = if names.is_empty() {
            "; no other count is higher"
        } else {
            ""
        };
        names.insert(0, main);
        let pair = |name: &str| {
            format!(
                "{} / {} {name}",
                short(self.get(name)),
                short(slower.get(name))
            )
        };
        join(names.into_iter().map(pair), ", ") + remark
    }
}

fn short(count: f64) -> String {
    match count {
        ..1e3 => format!("{count:.0}"),
        ..1e6 => rounded(count / 1e3) + "k",
        _ => rounded(count / 1e6) + "M",
    }
}
