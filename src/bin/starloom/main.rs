//! The command line. [`commands`] has one subcommand a file, and the other modules are what they
//! share.

mod allocator;
mod commands;
mod console;
mod exit;
mod flags;
mod interrupt;
mod key_values;
mod launcher;
mod output;
mod summary;
mod warnings;

use std::process::ExitCode;

use clap::Parser;

use commands::{Cli, Command};
use exit::Failure;

fn main() -> ExitCode {
    allocator::prepare();
    let launcher = launcher::choose();
    launcher.launch(&|| match Cli::try_parse().map(|cli| cli.command) {
        Ok(command @ (Command::Solve(_) | Command::Bfs(_))) => commands::run(command),
        Ok(command) if !launcher.is_rank() => commands::run(command),
        Ok(_) => Err(Failure::new(
            "`--comm mpi` is for `starloom solve` and `starloom bfs`",
        )),
        Err(error) if !launcher.is_rank() => error.exit(),
        // The ranks agree on a usage error, so that it is printed once.
        Err(error) if error.use_stderr() => Err(Failure::new(
            error.to_string().trim_start_matches("error: ").trim_end(),
        )),
        Err(help) => Ok(console::print(help).map(|()| exit::Exit::Answer)?),
    })
}
