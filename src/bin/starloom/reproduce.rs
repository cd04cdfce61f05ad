//! `starloom reproduce`: the papers' experiments, with verdicts. `compare --plan` runs here too.

use std::path::{Path, PathBuf};

use clap::builder::PossibleValuesParser;
use starloom::lab::report::{Folder, Form};
use starloom::lab::reproduce::{Campaign, Ending, Paper, Plan, Step, Terms};

use crate::exit::{Exit, Failure};
use crate::flags::LimitFlags;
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
    #[arg(long, value_name = "N", default_value_t = Terms::default().seed)]
    seed: u64,
    /// Print one JSON object, with the raw samples, in place of the Markdown
    #[arg(long)]
    json: bool,
    /// Print the paper's plan in TOML, and run nothing
    #[arg(long, conflicts_with_all = [
        "quick", "data", "out", "only", "repetitions", "seed", "json", "LimitFlags"
    ])]
    print_plan: bool,
    #[command(flatten)]
    limits: LimitFlags,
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
    let terms = Terms {
        quick: args.quick,
        data: args.data,
        only: args.only,
        repetitions: args.repetitions,
        limits: args.limits.into(),
        seed: args.seed,
        profile: false,
        cancel: interrupt::handle(),
    };
    let plans = papers
        .into_iter()
        .map(Paper::plan)
        .collect::<Result<_, _>>()?;
    let form = if args.json {
        Form::Json
    } else {
        Form::Markdown
    };
    conduct(Campaign::new(&name, plans, &terms)?, Some(&args.out), form)
}

/// Runs a user's plan, and prints its report in this form.
pub fn run_file(
    path: &Path,
    terms: &Terms,
    out: Option<&Path>,
    form: Form,
) -> Result<Exit, Failure> {
    let plan = Plan::read(path)?;
    let name = plan.name().to_owned();
    conduct(Campaign::new(&name, vec![plan], terms)?, out, form)
}

fn conduct(mut campaign: Campaign, out: Option<&Path>, form: Form) -> Result<Exit, Failure> {
    let page = out
        .map(|out| campaign.save_in(Folder::create(out)?))
        .transpose()?;
    let (done, all) = campaign.progress();
    if done > 0 {
        console::note(format_args!(
            "going on: {done} of {all} configurations are measured"
        ));
    }
    let mut bar = console::race_bar();
    let ending = campaign.run(&mut |step| match step {
        Step::Starting { what, done } => bar.show(done as u64, all as u64, what),
        Step::Warning(warning) => console::warn(warning),
    })?;
    drop(bar);
    console::print(campaign.report().render(form).trim_end())?;
    if let Some(page) = page {
        console::note(format_args!(
            "wrote {}, with .md, .csv and .json",
            page.display()
        ));
        if ending == Ending::Interrupted {
            console::note("interrupted: the same command goes on from here");
        }
    }
    Ok(match ending {
        Ending::Complete => Exit::Answer,
        Ending::Interrupted => Exit::Limit,
        Ending::Failed => Exit::BadInput,
        Ending::Wrong => Exit::Wrong,
    })
}
