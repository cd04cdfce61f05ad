//! The command line: one subcommand a file.

mod batch;
mod bfs;
mod compare;
mod completions;
mod convert;
mod list;
mod reproduce;
mod simulate;
mod soak;
mod solve;

// What they share.
mod allocator;
mod console;
mod exit;
mod flags;
mod interrupt;
#[cfg(feature = "mpi")]
mod mpi;
mod output;
mod ranking;
mod summary;
mod table;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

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
struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
#[allow(clippy::large_enum_variant, reason = "there is only one")]
enum Command {
    Solve(solve::Args),
    Batch(batch::Args),
    Bfs(bfs::Args),
    Compare(compare::Args),
    Reproduce(reproduce::Args),
    Simulate(simulate::Args),
    Convert(convert::Args),
    List(list::Args),
    Soak(soak::Args),
    Completions(completions::Args),
}

fn main() -> ExitCode {
    allocator::prepare();
    #[cfg(feature = "mpi")]
    if mpi::is_asked() {
        return mpi::main();
    }
    exit::conclude(run(Cli::parse().command))
}

fn run(command: Command) -> Result<exit::Exit, exit::Failure> {
    match command {
        Command::Solve(args) => solve::run(args),
        Command::Batch(args) => batch::run(args),
        Command::Bfs(args) => bfs::run(args),
        Command::Compare(args) => compare::run(args),
        Command::Reproduce(args) => reproduce::run(args),
        Command::Simulate(args) => simulate::run(args),
        Command::Convert(args) => convert::run(args),
        Command::List(args) => list::run(args),
        Command::Soak(args) => soak::run(args),
        Command::Completions(args) => completions::run(args),
    }
}
