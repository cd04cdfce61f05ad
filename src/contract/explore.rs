//! Runs a check again and again, under whatever schedules this build can offer.

use std::fmt;

/// How many schedules to explore. Each checker reads only its own fields.
#[derive(Clone, Copy, Debug)]
pub struct ExploreDepth {
    /// For loom: the most preemptions in one execution.
    pub preemptions: usize,
    /// For shuttle and real threads: how many executions.
    pub schedules: usize,
    /// For shuttle: the same seed gives the same schedules.
    pub seed: u64,
}

impl Default for ExploreDepth {
    fn default() -> Self {
        Self {
            preemptions: 2,
            schedules: 200,
            seed: 1,
        }
    }
}

impl fmt::Display for ExploreDepth {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if cfg!(starloom_loom) {
            write!(f, "loom, up to {} preemptions", self.preemptions)
        } else if cfg!(starloom_shuttle) {
            write!(f, "shuttle, seed {}", self.seed)
        } else {
            write!(f, "real threads")
        }
    }
}

/// Runs `model` under every schedule within the preemption bound, and counts the executions.
#[cfg(starloom_loom)]
pub fn explore(depth: ExploreDepth, model: impl Fn() + Send + Sync + 'static) -> usize {
    thread_local! {
        // loom runs all the threads of a model on one real thread.
        static EXECUTIONS: std::cell::Cell<usize> = const { std::cell::Cell::new(0) };
    }
    let mut checker = loom::model::Builder::new();
    checker.preemption_bound = Some(depth.preemptions);
    checker.max_branches = 10_000;
    // Environment variables can set these three limits, and loom would then skip schedules and
    // still pass.
    checker.max_duration = None;
    checker.max_permutations = None;
    checker.checkpoint_file = None;
    EXECUTIONS.set(0);
    checker.check(move || {
        EXECUTIONS.set(EXECUTIONS.get() + 1);
        model();
    });
    EXECUTIONS.get()
}

/// Runs `model` under random schedules and as many PCT schedules, and counts the executions.
#[cfg(starloom_shuttle)]
pub fn explore(depth: ExploreDepth, model: impl Fn() + Send + Sync + 'static) -> usize {
    use shuttle::scheduler::{PctScheduler, RandomScheduler};
    /// PCT finds a fault that needs this many ordering constraints with a known probability.
    const PCT_DEPTH: usize = 4;

    let mut config = shuttle::Config::new();
    config.stack_size = 1 << 18;
    config.silence_warnings = true;
    config.failure_persistence = shuttle::FailurePersistence::None;
    let model = std::sync::Arc::new(model);
    let again = model.clone();
    let half = depth.schedules.div_ceil(2);
    let random = RandomScheduler::new_from_seed(depth.seed, half);
    let pct = PctScheduler::new_from_seed(depth.seed, PCT_DEPTH, half);
    shuttle::Runner::new(random, config.clone()).run(move || model())
        + shuttle::Runner::new(pct, config).run(move || again())
}

/// Runs `model` repeatedly, and counts the executions. A hang becomes a panic.
#[cfg(not(any(starloom_loom, starloom_shuttle)))]
pub fn explore(depth: ExploreDepth, model: impl Fn() + Send + Sync + 'static) -> usize {
    use crate::sync::{mpsc, thread};
    const TIMEOUT: std::time::Duration = std::time::Duration::from_secs(120);

    assert!(
        !crate::sync::is_simulated(),
        "a contract check needs real threads: call it outside `virtual_cores::run`"
    );
    let (progress, finished) = mpsc::channel();
    let runner = thread::spawn(move || {
        for _ in 0..depth.schedules {
            model();
            // The watchdog may have given up.
            let _ = progress.send(());
        }
    });
    let mut executions = 0;
    loop {
        match finished.recv_timeout(TIMEOUT) {
            Ok(()) => executions += 1,
            Err(mpsc::RecvTimeoutError::Timeout) => panic!("deadlock: no end after {TIMEOUT:?}"),
            Err(mpsc::RecvTimeoutError::Disconnected) => break,
        }
    }
    (runner.join()).unwrap_or_else(|panic| std::panic::resume_unwind(panic));
    executions
}
