//! The process that explores one model. It tells its parent the result by its exit status, and
//! the details on standard output.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::process::exit;
use std::time::Duration;

use starloom::internals::explore;

use super::{Model, Options};

/// The checker found a failure. The output is its steps, [`END_OF_STEPS`], and its message.
pub const FAILED: i32 = 10;
/// The exploration proves nothing. The output says why.
pub const INCOMPLETE: i32 = 11;
pub const END_OF_STEPS: &str = "--- failure ---\n";

/// How loom and shuttle say that one execution was too long.
const STEP_LIMITS: [&str; 2] = ["exceeded maximum number of branches", "exceeded max_steps"];

// A checker runs all the threads of a model on one real thread, and does not see these.
thread_local! {
    static STEPS: RefCell<Vec<String>> = const { RefCell::new(Vec::new()) };
    static REACHED: RefCell<BTreeMap<String, bool>> = const { RefCell::new(BTreeMap::new()) };
}

/// Notes what a worker has just done, to be printed if this execution fails.
#[cfg(starloom_loom)]
pub fn step(worker: usize, deed: impl std::fmt::Display) {
    STEPS.with_borrow_mut(|steps| steps.push(format!("worker {worker} {deed}")));
}

/// Fails the model unless `happened` is true in some execution: it keeps a model from passing
/// without ever reaching the situation that it is about.
pub fn sometimes(situation: &str, happened: bool) {
    REACHED.with_borrow_mut(|reached| *reached.entry(situation.into()).or_default() |= happened);
}

pub(super) fn run(model: Model, options: &Options) -> ! {
    // The process exits at the first panic, before the driver can catch it or a drop can panic
    // again.
    std::panic::set_hook(Box::new(|panic| {
        let message = panic.payload_as_str().unwrap_or("a panic with no message");
        if STEP_LIMITS.iter().any(|limit| message.contains(limit)) {
            give_up(message);
        }
        STEPS.with_borrow(|steps| steps.iter().for_each(|step| println!("{step}")));
        println!("{END_OF_STEPS}{message}");
        if let Some(place) = panic.location() {
            println!("at {place}");
        }
        exit(FAILED);
    }));
    let seconds = options.timeout.unwrap_or(900);
    std::thread::spawn(move || {
        std::thread::sleep(Duration::from_secs(seconds));
        give_up(&format!("cut off after {seconds} s"));
    });

    let depth = model.depth(options).expect("the model was selected");
    let executions = explore(depth, move || {
        STEPS.with_borrow_mut(Vec::clear);
        (model.run)();
    });
    if let Some((situation, _)) = REACHED.take().into_iter().find(|&(_, reached)| !reached) {
        give_up(&format!("in no execution: {situation}"));
    }
    if executions < 2 {
        give_up("only one execution: its threads never meet");
    }
    println!("{executions}");
    exit(0);
}

fn give_up(reason: &str) -> ! {
    println!("{reason}");
    exit(INCOMPLETE);
}
