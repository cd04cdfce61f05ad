//! The workers' timelines in Chrome's trace event format, which Perfetto opens.

use std::io::{self, Write};
use std::time::Duration;

use serde_json::json;

use super::{Config, Found};
use crate::Activity;

/// Writes a track for each worker of a profiled search. An engine that keeps no timelines gets
/// one span for the whole search.
pub fn write(found: &Found, sink: &mut dyn Write) -> io::Result<()> {
    let title = |kind: &str, worker: usize, name: String| json!({"ph": "M", "name": kind, "pid": 1, "tid": worker + 1, "args": {"name": name}});
    let span = |worker: usize, activity: Activity, start: Duration, length: Duration| {
        let [ts, dur] = [start, length].map(|time| time.as_nanos() as f64 / 1e3);
        json!({"ph": "X", "name": activity.name(), "pid": 1, "tid": worker + 1, "ts": ts, "dur": dur})
    };
    let spans = found
        .profile
        .as_ref()
        .map_or(&[][..], |profile| &profile.spans);
    let whole =
        (spans.is_empty()).then(|| span(0, Activity::Working, Duration::ZERO, found.search_time));
    let spans =
        (spans.iter()).map(|kept| span(kept.worker, kept.activity, kept.start, kept.length));
    let workers = 0..found.workers.len();
    let tracks = workers.map(|worker| title("thread_name", worker, format!("worker {worker}")));

    let process = title("process_name", 0, Config::from(&found.options).to_string());
    write!(
        sink,
        "{{\"displayTimeUnit\":\"ns\",\"traceEvents\":[\n{process}"
    )?;
    for event in tracks.chain(spans).chain(whole) {
        write!(sink, ",\n{event}")?;
    }
    writeln!(sink, "\n]}}")
}
