//! The options that engines take, each declared once.
//!
//! From this list come [`Options`](super::Options) and its checks, [`Setting`](super::Setting),
//! the resolved options that engines read, and the lab's flags, plan keys and JSON fields.

/// The greatest batch size, seed size or threshold.
pub(super) const MAX_COUNT: f64 = (1 << 20) as f64;

/// Calls the macro `$then` with the list.
///
/// Each group is one `Setting`, which an engine's `SPEC` lists if the engine takes the group. Each
/// option has its name, its type, the name of its value in `--help`, and these parts:
///
/// - `default`: its value if neither the user nor the engine's `SPEC` gives one. An option without
///   it is resolved by hand.
/// - `range`: the values that are allowed.
/// - `samples`: values that keep a search exact, from which tests, models and the soak draw.
macro_rules! engine_options {
    ($then:ident) => {
        $then! {
            Threads = "threads" {
                /// How many workers run, from 1 to 1,024; for `auto`, the most. By default one for
                /// each core.
                threads: usize as "N" { default: |run| run.threads, }
            }
            Comm = "comm" {
                /// The back-end that carries states between workers.
                comm: $crate::comm::Comm as "COMM" {
                    default: |run| Comm::suited_to(run.threads),
                    samples: Comm::ALL,
                }
            }
            Termination = "termination" {
                /// How workers learn that all work has run out.
                termination: $crate::termination::Termination as "TERMINATION" {
                    default: |_| Default::default(),
                    samples: $crate::termination::Termination::ALL,
                }
            }
            Incumbent = "incumbent" {
                /// How the best solution so far is shared.
                incumbent: $crate::Incumbent as "INCUMBENT" {
                    default: |_| $crate::Incumbent::Cas,
                    samples: $crate::Incumbent::ALL,
                }
            }
            Partition = "partition" {
                /// Which worker owns a state.
                partition: $crate::Partition as "PARTITION" {
                    default: |run| run.partition(),
                    samples: $crate::Partition::ALL,
                }
            }
            Open = "open" {
                /// The kind of open list.
                open: $crate::OpenList as "OPEN" {
                    default: |run| run.open_list(),
                    samples: $crate::OpenList::ALL,
                }
            }
            BatchSize = "batch-size" {
                /// The most states that travel, or leave a shared list, together. The papers use 1.
                batch_size: usize as "N" {
                    default: |run| run.batch_size(),
                    range: |_| 1.0..=MAX_COUNT,
                    samples: &[1, 1, 2, 5, 64],
                }
            }
            // Three settings have their released numbers written out, because their order in
            // `Setting` is not that of the lab's columns.
            Heuristic(8) = "heuristic" {
                /// The estimate of the remaining cost. By default the strongest admissible one that
                /// needs no preparation, or a space's own.
                heuristic: $crate::Heuristic as "HEURISTIC" {}
                /// What one evaluation of an expensive heuristic takes; 1 ms by default.
                heuristic_cost: std::time::Duration as "TIME" {
                    default: |_| std::time::Duration::from_millis(1),
                }
                /// How an expensive heuristic spends that time; asleep by default.
                heuristic_effort: $crate::Effort as "EFFORT" { default: |_| $crate::Effort::Sleep, }
            }
            Weight = "weight" {
                /// Multiplies the heuristic. The path then costs at most this many times the least.
                weight: f64 as "W" { default: |_| 1.0, range: |_| 1.0..=1e6, }
            }
            Window(7) = "window" {
                /// Whether a worker that is far ahead of the others waits for them.
                window: $crate::Window as "WINDOW" {
                    default: |_| $crate::Window::Adaptive,
                    samples: $crate::Window::ALL,
                }
            }
            Dealing(10) = "dealing" {
                /// How `seeded` deals its first open states.
                dealing: $crate::Dealing as "DEALING" {
                    default: |_| $crate::Dealing::RoundRobin,
                    samples: $crate::Dealing::ALL,
                }
            }
            SeedSize = "seed-size" {
                /// How many open states `seeded` gathers before it deals them; by default 8 for
                /// each worker.
                seed_size: usize as "N" {
                    default: |run| 8 * run.threads,
                    range: |_| 1.0..=MAX_COUNT,
                    samples: &[1, 4, 40],
                }
            }
            Stop = "stop" {
                /// When `seeded` stops.
                stop: $crate::Stop as "STOP" { default: |_| $crate::Stop::Proven, }
            }
            Priority = "priority" {
                /// The order in which `seeded` expands.
                priority: $crate::Priority as "PRIORITY" { default: |_| $crate::Priority::Cost, }
            }
            Queues = "queues" {
                /// How many queues `multiqueue` and `ga` have in all; at least one for each worker.
                queues: usize as "N" {
                    default: |run| 2 * run.threads,
                    range: |asked| asked.threads.unwrap_or(1) as f64..=65_536.0,
                    samples: &[2, 5, 8, 16, 33],
                }
            }
            Thresholds = "thresholds" {
                /// A worker of `dpa-blackboard` gives states away if its lowest f is below the
                /// blackboard's by this many typical arcs.
                give_threshold: f64 as "ARCS" {
                    default: |_| 1.0,
                    range: |_| 0.0..=MAX_COUNT,
                    samples: &[0.0, 0.5, 4.0],
                }
                /// A worker of `dpa-blackboard` takes states if its lowest f is above the
                /// blackboard's by this many typical arcs.
                take_threshold: f64 as "ARCS" {
                    default: |_| 1.0,
                    range: |_| 0.0..=MAX_COUNT,
                    samples: &[0.0, 0.5, 4.0],
                }
            }
        }
    };
}
pub(crate) use engine_options;
