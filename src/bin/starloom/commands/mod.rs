//! The subcommands, one a file.

mod batch;
mod bfs;
mod compare;
mod convert;
mod distances;
mod list;
mod reproduce;
mod simulate;
mod soak;
mod solve;

use clap::{CommandFactory, Parser, Subcommand};

use crate::console;
use crate::exit::{Exit, Failure};

/// Exact parallel graph search, and a testbed for its protocols
#[derive(Parser)]
#[command(
    version,
    bin_name = "starloom",
    after_help = "\
Examples:
  starloom compare
  starloom solve grid:size=512,walls=0.1 --from 2,3 --to 500,490 --engine hda

Exit status: 0 an answer, 1 a result failed verification, 2 bad input or usage, 3 a limit."
)]
pub struct Cli {
    #[command(subcommand)]
    pub command: Command,
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is only one")]
pub enum Command {
    Solve(solve::Args),
    Batch(batch::Args),
    Bfs(bfs::Args),
    Distances(distances::Args),
    Compare(compare::Args),
    Reproduce(reproduce::Args),
    Simulate(simulate::Args),
    Convert(convert::Args),
    List(list::Args),
    Soak(soak::Args),
    /// Print a script that completes commands, options and names in your shell
    #[command(after_help = "Example:\n  source <(starloom completions bash)")]
    Completions {
        /// The shell
        shell: clap_complete::Shell,
    },
}

pub fn run(command: Command) -> Result<Exit, Failure> {
    match command {
        Command::Solve(args) => solve::run(args),
        Command::Batch(args) => batch::run(args),
        Command::Bfs(args) => bfs::run(args),
        Command::Distances(args) => distances::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Reproduce(args) => reproduce::run(args),
        Command::Simulate(args) => simulate::run(args),
        Command::Convert(args) => convert::run(args),
        Command::List(args) => list::run(args),
        Command::Soak(args) => soak::run(args),
        Command::Completions { shell } => completions(shell),
    }
}

fn completions(shell: clap_complete::Shell) -> Result<Exit, Failure> {
    // The generator would panic if it wrote to a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "starloom", &mut script);
    console::print(String::from_utf8(script)?.trim_end())?;
    Ok(Exit::Answer)
}
