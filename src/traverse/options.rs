//! The options of a traversal. Each is declared once, in the `settings!` list.

use std::time::Duration;

use super::{Traversal, TraversalError};
use crate::Cancel;
use crate::comm::Comm;
use crate::named::named_enum;
use crate::runtime::control::{RunControl, RunLimits};
use crate::sync::{self, MAX_THREADS, MODEL};
use crate::termination::Termination;

/// The greatest grain or batch size.
const MAX_SIZE: usize = 1 << 24;

/// Gives each option a field of [`Options`], a variant of [`Setting`], a default and a range check.
/// A default may read the options above it, which have been filled in by then.
macro_rules! settings {
    ($(
        $(#[$doc:meta])*
        $variant:ident = $name:literal in $field:ident: $type:ty $(, max $max:expr)?,
        default $default:expr;
    )+) => {
        named_enum! {
            /// An option that only some engines take.
            pub enum Setting: "option" {
                $(#[doc = concat!("[`Options::", stringify!($field), "`].")] $variant = $name,)+
            }
        }

        /// The engine and its settings. A setting that is `None` gets the engine's default. It is an
        /// error to set one that the engine does not [take](Traversal::takes).
        #[derive(Clone, Debug)]
        #[non_exhaustive]
        pub struct Options {
            /// Which algorithm runs.
            pub engine: Traversal,
            $($(#[$doc])* pub $field: Option<$type>,)+
            /// Stops each traversal after this long, at the end of a level or a few thousand steps.
            pub timeout: Option<Duration>,
            /// Stops a traversal at the same points, once another thread cancels it.
            pub cancel: Option<Cancel>,
        }

        impl Options {
            /// An engine with its defaults, and no limits.
            pub fn new(engine: Traversal) -> Self {
                Self { engine, $($field: None,)+ timeout: None, cancel: None }
            }

            /// Checks the settings that are given, and fills in the others that the engine takes.
            pub(super) fn resolved(mut self) -> Result<Self, TraversalError> {
                $(
                    let (engine, setting) = (self.engine, Setting::$variant);
                    let default: fn(&Self) -> $type = $default;
                    if engine.takes(setting) {
                        self.$field = self.$field.or(Some(default(&self)));
                    } else if self.$field.is_some() {
                        return Err(TraversalError::NotTaken { engine, setting });
                    }
                )+
                $($(check_range(Setting::$variant, self.$field, $max)?;)?)+
                match self.comm {
                    Some(comm) if !comm.carries_messages() => Err(TraversalError::NoMessages(comm)),
                    _ => Ok(self),
                }
            }
        }
    };
}

settings! {
    /// How many threads work, from 1 to 1,024. The default is one for each core.
    Threads = "threads" in threads: usize, max MAX_THREADS,
    default |_| sync::cores();

    /// The least work that is handed to a thread: arcs for `hybrid-bfs` and the pruning engines,
    /// nodes for `bag-bfs`, and the steps of one round for `partial-dfs`.
    Grain = "grain" in grain: usize, max MAX_SIZE,
    default |options| if MODEL { 1 } else { options.engine.spec().default_grain };

    /// The back-end, which must [carry messages](Comm::carries_messages).
    Comm = "comm" in comm: Comm,
    default |options| Comm::suited_to(options.threads.unwrap_or(1));

    /// How workers learn that a level is over.
    Termination = "termination" in termination: Termination,
    default |_| Termination::default();

    /// The most messages in one batch.
    BatchSize = "batch-size" in batch_size: usize, max MAX_SIZE,
    default |_| if MODEL { 1 } else { 1024 };
}

impl Options {
    /// Starts the clock of one run, under these options' limits.
    pub(super) fn start_control(&self) -> RunControl {
        RunControl::new(RunLimits {
            timeout: self.timeout,
            cancel: self.cancel.clone(),
            ..RunLimits::default()
        })
    }
}

impl Default for Options {
    fn default() -> Self {
        Self::new(Traversal::HybridBfs)
    }
}

fn check_range(setting: Setting, value: Option<usize>, max: usize) -> Result<(), TraversalError> {
    match value {
        Some(value) if !(1..=max).contains(&value) => Err(TraversalError::OutOfRange {
            setting,
            value,
            max,
        }),
        _ => Ok(()),
    }
}
