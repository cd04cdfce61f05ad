//! Starts a process for each model, judges what it reports, and prints a line for each.

use std::fmt::Write;
use std::process::{Command, ExitCode};
use std::sync::Mutex;
use std::time::Instant;

use super::child::{END_OF_STEPS, FAILED, INCOMPLETE};
use super::{Fault, Model, Options};

const CHECKER: &str = if cfg!(starloom_loom) {
    "loom"
} else {
    "shuttle"
};

/// What a child reported.
enum Outcome {
    Clean { executions: u64 },
    Failure { steps: String, message: String },
    Incomplete { reason: String },
}

#[derive(Default)]
struct Tally {
    started: usize,
    executions: u64,
    failed: Vec<String>,
}

pub(super) fn run(models: &[Model], options: &Options) -> ExitCode {
    let began = Instant::now();
    let tally = Mutex::new(Tally::default());
    let next = || {
        let mut tally = tally.lock().unwrap();
        let go_on = !options.fail_fast || tally.failed.is_empty();
        let model = models.get(tally.started).filter(|_| go_on)?;
        tally.started += 1;
        Some(model)
    };
    let jobs = options.jobs.or(std::thread::available_parallelism().ok());
    std::thread::scope(|scope| {
        for _ in 0..jobs.map_or(1, usize::from) {
            scope.spawn(|| {
                while let Some(model) = next() {
                    check(model, options, &tally);
                }
            });
        }
    });
    let tally = tally.into_inner().unwrap();
    println!(
        "\n{CHECKER}: {} passed, {} failed; {} executions in {:.0} s",
        tally.started - tally.failed.len(),
        tally.failed.len(),
        tally.executions,
        began.elapsed().as_secs_f64()
    );
    for replay in &tally.failed {
        println!("  to run again: {replay}");
    }
    ExitCode::from(u8::from(!tally.failed.is_empty()))
}

fn check(model: &Model, options: &Options, tally: &Mutex<Tally>) {
    let began = Instant::now();
    let outcome = explore_apart(model);
    let seconds = began.elapsed().as_secs_f64();
    let (mut explored, mut details) = (String::new(), String::new());
    let verdict = match (&outcome, model.fault) {
        (Outcome::Clean { executions }, fault) => {
            tally.lock().unwrap().executions += executions;
            explored = format!("{executions} executions");
            if fault.is_some() { "MISSED" } else { "ok" }
        }
        (Outcome::Failure { steps, message }, fault) => {
            let expected = fault.filter(|fault| fault.matches(steps, message));
            if let Some(fault) = expected {
                explored = fault.symptom.to_owned();
            }
            if expected.is_none() || options.steps {
                details = story(steps, message, expected.is_some());
            }
            expected.map_or("FAILED", |_| "caught")
        }
        (Outcome::Incomplete { reason }, _) => {
            details = story("", reason, false);
            "INCOMPLETE"
        }
    };
    let (name, depth) = (&model.name, model.depth(options).expect("it was selected"));
    print!("{verdict:<7} {name:<48} {explored:>25}  {seconds:5.1} s  ({depth})\n{details}");
    if !matches!(verdict, "ok" | "caught") {
        let deep = if options.deep { " --deep" } else { "" };
        let setting = match CHECKER {
            "loom" => format!("--preemptions {}", depth.preemptions),
            _ => format!("--seed {}", depth.seed),
        };
        let replay = format!("cargo {CHECKER} --exact {name}{deep} {setting}");
        tally.lock().unwrap().failed.push(replay);
    }
}

fn explore_apart(model: &Model) -> Outcome {
    let output = std::env::current_exe().and_then(|program| {
        Command::new(program)
            .args(std::env::args_os().skip(1))
            .args(["--child", &model.name])
            // shuttle would let it override the seed that is reported.
            .env_remove("SHUTTLE_RANDOM_SEED")
            .output()
    });
    let incomplete = |reason| Outcome::Incomplete { reason };
    let output = match output {
        Ok(output) => output,
        Err(error) => return incomplete(format!("its process did not start: {error}")),
    };
    let text = String::from_utf8_lossy(&output.stdout);
    match (
        output.status.code(),
        text.trim().parse(),
        text.split_once(END_OF_STEPS),
    ) {
        (Some(0), Ok(executions), _) => Outcome::Clean { executions },
        (Some(FAILED), _, Some((steps, message))) => Outcome::Failure {
            steps: steps.to_owned(),
            message: message.to_owned(),
        },
        (Some(INCOMPLETE), ..) => incomplete(text.into_owned()),
        _ => incomplete(format!(
            "its process ended with {}\n{text}{}",
            output.status,
            String::from_utf8_lossy(&output.stderr)
        )),
    }
}

impl Fault {
    fn matches(&self, steps: &str, message: &str) -> bool {
        let mut steps = steps.lines();
        message.starts_with(self.symptom)
            && (self.story.iter()).all(|part| steps.any(|step| step.contains(part)))
    }
}

/// Numbers the steps, and ends with the failure. An expected one loses the checker's details.
fn story(steps: &str, message: &str, expected: bool) -> String {
    let mut story = String::new();
    for (number, step) in (1..).zip(steps.lines()) {
        writeln!(story, "    {number:3}. {step}").unwrap();
    }
    let message = match message.lines().next() {
        Some(first) if expected && first.starts_with("deadlock") => {
            "deadlock: every thread that is left waits for ever"
        }
        Some(first) if expected => first,
        _ => message,
    };
    for line in message.lines() {
        writeln!(story, "      => {line}").unwrap();
    }
    story + "\n"
}
