//! Runs a command on simulated cores. `cargo virtual` builds the binary with this launcher.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
use serde_json::{Value, json};
use starloom::lab::{report, virtual_cores::calibrate};
use starloom::sync::virtual_cores::{self, Machine};

use super::Launcher;
use crate::commands::{self, Command};
use crate::console;
use crate::exit::{Exit, Failure};

/// The commands whose work is not charged, or that would not end.
const REFUSED: [&str; 4] = ["distances", "simulate", "convert", "soak"];

/// Runs starloom's commands on simulated cores, in virtual time
#[derive(clap::Parser)]
#[command(
    version,
    bin_name = "cargo virtual",
    after_help = "\
Examples:
  cargo virtual solve grid:size=512,walls=0.1 --from 2,3 --to 500,490 --engine hda --cores 16
  cargo virtual compare road:nodes=100000 --last 1 --comm spsc,mutex,epoch --machine laptop"
)]
struct Cli {
    #[command(subcommand)]
    command: VirtualCommand,
    /// How many cores, from 1 to 128 [default: those of the machine]
    #[arg(long, global = true, value_name = "N", help_heading = "Virtual cores")]
    cores: Option<usize>,
    /// `laptop`, `server`, `reference`, or a TOML file
    #[arg(
        long,
        global = true,
        default_value = "server",
        help_heading = "Virtual cores"
    )]
    machine: String,
}

#[derive(clap::Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is only one")]
enum VirtualCommand {
    #[command(flatten)]
    Ordinary(Command),
    /// Measure the real machine at hand, and print its machine file
    Calibrate {
        /// An ordinary release build, whose sequential runs are timed
        #[arg(long, value_name = "FILE", default_value = "target/release/starloom")]
        binary: PathBuf,
    },
}

pub struct VirtualLauncher;

impl Launcher for VirtualLauncher {
    /// It has more options than the ordinary command line, so it parses them itself.
    fn launch(&self, _: &dyn Fn() -> Result<Exit, Failure>) -> ExitCode {
        ExitCode::from(console::conclude(run()) as u8)
    }

    fn json(&self) -> Value {
        json!({"simulation": virtual_cores::take_report()})
    }
}

fn run() -> Result<Exit, Failure> {
    let hide = |cli: clap::Command, name| cli.mut_subcommand(name, |it| it.hide(true));
    let matches = REFUSED.iter().fold(Cli::command(), hide).get_matches();
    let cli = Cli::from_arg_matches(&matches)?;
    let (name, flags) = matches.subcommand().expect("clap requires a command");
    let command = match cli.command {
        VirtualCommand::Ordinary(_) if REFUSED.contains(&name) => {
            let cause = format!("`{name}` does not run on virtual cores: use `starloom {name}`");
            return Err(Failure::new(cause));
        }
        VirtualCommand::Ordinary(command) => command,
        VirtualCommand::Calibrate { binary } => {
            console::print(calibrate::machine_file(&binary)?)?;
            return Ok(Exit::Answer);
        }
    };
    let mut machine = read_machine(&cli.machine)?;
    if let Some(cores) = cli.cores {
        machine = machine.with_cores(cores)?;
    }
    let seed = flags.try_get_one("seed").ok().flatten().copied();
    let is_one_result = matches!(
        command,
        Command::Solve(_) | Command::Batch(_) | Command::Bfs(_)
    );
    let prints_report = is_one_result && !flags.get_flag("json");
    virtual_cores::run(&machine, seed.unwrap_or(1), move || {
        let exit = commands::run(command)?;
        if prints_report {
            let text = report::simulation_text(&virtual_cores::take_report());
            console::print(format_args!("\n{text}"))?;
        }
        Ok(exit)
    })?
}

fn read_machine(name: &str) -> Result<Machine, Failure> {
    let path = Path::new(name);
    if path.extension().is_none() && !path.is_file() {
        return Ok(Machine::named(name)?);
    }
    let in_file = |cause: String| Failure::new(format!("{name}: {}", cause.trim_end()));
    let text = std::fs::read_to_string(path).map_err(|error| in_file(error.to_string()))?;
    Machine::from_toml(&text).map_err(|error| in_file(error.to_string()))
}
