//! `starloom completions`: a script for the shell.

use clap::CommandFactory;
use clap_complete::Shell;

use crate::exit::{Exit, Failure};
use crate::{Cli, console};

/// Print a script that completes commands, options and names in your shell
#[derive(clap::Args)]
#[command(after_help = "\
Example:
  source <(starloom completions bash)")]
pub struct Args {
    /// The shell
    shell: Shell,
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    // The generator would panic on a closed pipe.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Cli::command(), "starloom", &mut script);
    console::print(String::from_utf8(script)?.trim_end())?;
    Ok(Exit::Answer)
}
