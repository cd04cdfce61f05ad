//! The workers' timelines in Chrome's trace event format, which Perfetto opens.

use std::io::{self, Write};
use std::time::Duration;

use serde_json::json;

use crate::lab::units::{count, time};
use crate::lab::{Config, SearchOutcome};
use crate::{Activity, Span};

/// Writes a track for each worker of a profiled search. An engine that keeps no timelines gets
/// one span for the whole search. A timeline that was cut off ends in a mark that says so.
pub fn write(found: &SearchOutcome, sink: &mut dyn Write) -> io::Result<()> {
    let title = |kind: &str, worker: usize, name: String| json!({"ph": "M", "name": kind, "pid": 1, "tid": worker + 1, "args": {"name": name}});
    let span = |worker: usize, activity: Activity, start: Duration, length: Duration| {
        let [ts, dur] = [start, length].map(|time| time.as_nanos() as f64 / 1e3);
        json!({"ph": "X", "name": activity.name(), "pid": 1, "tid": worker + 1, "ts": ts, "dur": dur})
    };
    let spans = found.profile.as_ref().map_or(&[][..], |it| &it.spans);
    let whole =
        (spans.is_empty()).then(|| span(0, Activity::Working, Duration::ZERO, found.search_time));
    let spans =
        (spans.iter()).map(|kept| span(kept.worker, kept.activity, kept.start, kept.length));
    let cuts = cuts(found).map(|(last, dropped)| {
        let ts = (last.start + last.length).as_nanos() as f64 / 1e3;
        json!({"ph": "i", "s": "t", "name": "cut off", "pid": 1, "tid": last.worker + 1, "ts": ts, "args": {"dropped_spans": dropped}})
    });
    let workers = 0..found.workers.len();
    let tracks = workers.map(|worker| title("thread_name", worker, format!("worker {worker}")));

    let process = title("process_name", 0, Config::from(&found.options).to_string());
    write!(
        sink,
        "{{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n{process}"
    )?;
    for event in tracks.chain(spans).chain(whole).chain(cuts) {
        write!(sink, ",\n{event}")?;
    }
    writeln!(sink, "\n]}}")
}

/// What the user should be told if the trace is incomplete.
pub fn warning(found: &SearchOutcome) -> Option<String> {
    let dropped: u64 = cuts(found).map(|(_, dropped)| dropped).sum();
    let first = cuts(found)
        .map(|(last, _)| last.start + last.length)
        .min()?;
    Some(format!(
        "the trace is complete only for the first {}: {} later spans were dropped; a larger \
         `--batch-size` makes fewer",
        time(first.as_secs_f64()),
        count(dropped)
    ))
}

/// For each timeline that was cut off, its last span and how many more there were.
fn cuts(found: &SearchOutcome) -> impl Iterator<Item = (&Span, u64)> {
    found.profile.iter().flat_map(|profile| {
        let timelines = profile
            .spans
            .chunk_by(|one, next| one.worker == next.worker);
        let ends = timelines
            .filter_map(<[Span]>::last)
            .zip(profile.dropped_spans.iter().copied());
        ends.filter(|&(_, dropped)| dropped > 0)
    })
}
