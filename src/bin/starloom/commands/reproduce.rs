//! `starloom reproduce`: the papers' experiments, with verdicts. `compare --plan` runs here too.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use starloom::lab::Limits;
use starloom::lab::report::{Folder, Form};
use starloom::lab::reproduce::{Paper, PlanEvent, PlanOptions, PlanRun, PlanStatus};

use crate::exit::{Exit, Failure};
use crate::{console, interrupt};

const ALL: &str = "all";

/// Run a paper's experiments, and set its figures and claims beside ours
///
/// Results are saved as they come: after an interruption, the same command goes on from there.
/// A configuration that reaches a limit is shown as cut off, and the exit status is still 0.
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  starloom reproduce all --quick
  starloom reproduce ippolito --data ~/graphs --only expanded,pnba
  starloom reproduce licata --print-plan > mine.toml && starloom compare --plan mine.toml")]
pub struct Args {
    /// Whose experiments
    #[arg(ignore_case = true, value_parser = papers())]
    paper: String,
    /// Use small stand-ins, few runs and short limits
    #[arg(long)]
    quick: bool,
    /// Look here for the papers' own files; each that is missing gets a generated stand-in
    #[arg(long, value_name = "DIR")]
    data: Option<PathBuf>,
    /// Write Markdown, CSV, JSON, an HTML page and the pictures here
    #[arg(long, value_name = "DIR", default_value = "starloom-results")]
    out: PathBuf,
    /// Run only these experiments, with commas between
    #[arg(long, value_name = "ID", value_delimiter = ',')]
    only: Vec<String>,
    /// How many timed runs each configuration gets, in place of the plan's number
    #[arg(long, value_name = "N")]
    repetitions: Option<usize>,
    /// Seeds random weights, queries and choices
    #[arg(long, value_name = "N", default_value_t = PlanOptions::default().seed)]
    seed: u64,
    /// Print one JSON object, with the raw samples, in place of the Markdown
    #[arg(long)]
    json: bool,
    /// Print the paper's plan in TOML, and run nothing
    #[arg(long, conflicts_with_all = [
        "quick", "data", "out", "only", "repetitions", "seed", "json", "Limits"
    ])]
    print_plan: bool,
    #[command(flatten)]
    limits: Limits,
}

fn papers() -> PossibleValuesParser {
    PossibleValuesParser::new(Paper::ALL.iter().map(|paper| paper.name()).chain([ALL]))
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let name = args.paper.to_lowercase();
    let papers = match name.as_str() {
        ALL => Paper::ALL.to_vec(),
        one => vec![one.parse()?],
    };
    if args.print_plan {
        let [paper] = papers[..] else {
            return Err(Failure::new("`--print-plan` takes one paper, not `all`"));
        };
        console::print(paper.toml().trim_end())?;
        return Ok(Exit::Answer);
    }
    let options = PlanOptions {
        quick: args.quick,
        data: args.data,
        only: args.only,
        repetitions: args.repetitions,
        limits: args.limits,
        seed: args.seed,
        profile: false,
        cancel: interrupt::handle(),
    };
    let plans: Result<_, _> = papers.into_iter().map(Paper::plan).collect();
    let plan_run = PlanRun::new(&name, plans?, &options)?;
    conduct(plan_run, Some(&args.out), args.json)
}

/// Measures what is missing, and prints the report as Markdown or as JSON.
pub fn conduct(mut plan_run: PlanRun, out: Option<&Path>, as_json: bool) -> Result<Exit, Failure> {
    let form = if as_json { Form::Json } else { Form::Markdown };
    let page = out
        .map(|out| plan_run.save_in(Folder::create(out)?))
        .transpose()?;
    let (done, all) = plan_run.progress();
    if done > 0 {
        console::note(format_args!(
            "going on: {done} of {all} configurations are measured"
        ));
    }
    let mut bar = console::progress_bar();
    let ending = plan_run.run(&mut |step| match step {
        PlanEvent::Starting { what, done } => bar.show(done as u64, all as u64, what),
        PlanEvent::Warning(warning) => console::warn(warning),
    })?;
    drop(bar);
    console::print(plan_run.report().render(form).trim_end())?;
    if let Some(page) = page {
        console::note_report(&page);
        if ending == PlanStatus::Interrupted {
            console::note("interrupted: the same command goes on from here");
        }
    }
    Ok(match ending {
        PlanStatus::Complete => Exit::Answer,
        PlanStatus::Interrupted => Exit::Limit,
        PlanStatus::Failed => Exit::BadInput,
        PlanStatus::Wrong => Exit::Wrong,
    })
}
