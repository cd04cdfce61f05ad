//! Runs each model in a process of its own, since a failure inside a checker can abort.

mod child;
mod options;
mod parent;

use std::process::ExitCode;

use starloom::internals::{ExploreDepth, Point};

pub use child::sometimes;
#[cfg(starloom_loom)]
pub use child::step;
use options::Options;

/// A concurrent program that must end well under every schedule.
pub struct Model {
    name: String,
    /// `None` for a model that is too big for the ordinary run.
    ordinary: Option<ExploreDepth>,
    deep: ExploreDepth,
    /// For a hazard: the failure that the checker must find.
    fault: Option<Fault>,
    run: Box<dyn Fn() + Send + Sync>,
}

/// What tells one failure from all others.
#[derive(Clone, Copy)]
pub struct Fault {
    /// How the failure's message begins.
    pub symptom: &'static str,
    /// Parts of [`step`]s that the failing execution must hold, in this order.
    pub story: &'static [&'static str],
}

impl Model {
    /// By default loom allows 2 preemptions, and 3 in a deep run. shuttle tries 200 schedules,
    /// and ten times as many in a deep run.
    pub fn new(name: impl Into<String>, run: impl Fn() + Send + Sync + 'static) -> Self {
        let ordinary = ExploreDepth::default();
        Self {
            name: name.into(),
            ordinary: Some(ordinary),
            deep: ExploreDepth {
                preemptions: ordinary.preemptions + 1,
                schedules: ordinary.schedules * 10,
                ..ordinary
            },
            fault: None,
            run: Box::new(run),
        }
    }

    fn depth(&self, options: &Options) -> Option<ExploreDepth> {
        let depth = if options.deep {
            self.deep
        } else {
            self.ordinary?
        };
        Some(ExploreDepth {
            preemptions: options.preemptions.unwrap_or(depth.preemptions),
            seed: options.seed.unwrap_or(depth.seed),
            ..depth
        })
    }

    /// Sets loom's bound for the ordinary run and for the deep one.
    pub fn preemptions(mut self, ordinary: usize, deep: usize) -> Self {
        assert!(2 <= ordinary && ordinary <= deep, "{}", self.name);
        if let Some(depth) = &mut self.ordinary {
            depth.preemptions = ordinary;
        }
        self.deep.preemptions = deep;
        self
    }

    /// Fails the model unless each of these paths is taken in some execution.
    pub fn reaching(self, points: &'static [Point]) -> Self {
        let run = Box::new(move || {
            (self.run)();
            for point in points {
                sometimes(&format!("the point {point:?}"), point.was_reached());
            }
        });
        Self { run, ..self }
    }

    /// Runs the model only in the deep run, with 2 preemptions.
    #[cfg(starloom_loom)]
    pub fn deep_only(mut self) -> Self {
        self.ordinary = None;
        self.preemptions(2, 2)
    }

    /// Makes it a hazard, which passes only if the checker finds this very failure.
    #[cfg(starloom_loom)]
    pub fn exposes(mut self, symptom: &'static str, story: &'static [&'static str]) -> Self {
        self.fault = Some(Fault { symptom, story });
        self
    }
}

/// Runs the models that the command line selects.
pub fn main(mut models: Vec<Model>) -> ExitCode {
    let options = match Options::parse(std::env::args().skip(1)) {
        Ok(options) => options,
        Err(error) => {
            eprintln!("error: {error}\n\n{}", options::USAGE);
            return ExitCode::from(2);
        }
    };
    if options.help {
        println!("{}", options::USAGE);
        return ExitCode::SUCCESS;
    }
    models.retain(|model| options.selects(&model.name) && model.depth(&options).is_some());
    if options.child.is_some()
        && let Some(model) = models.pop()
    {
        assert!(models.is_empty(), "two models are named {}", model.name);
        child::run(model, &options);
    }
    if models.is_empty() {
        eprintln!("error: no model ran: none matches. `--list` shows their names.");
        return ExitCode::FAILURE;
    }
    if options.list {
        models.iter().for_each(|model| println!("{}", model.name));
        return ExitCode::SUCCESS;
    }
    parent::run(&models, &options)
}
