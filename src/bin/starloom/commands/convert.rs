//! `starloom convert`: one format into another.

use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::Duration;

use starloom::formats::{self, Format};
use starloom::lab::InputSpec;
use starloom::lab::flags::names;

use crate::exit::{Exit, Failure};
use crate::flags::{self, InputFlags};
use crate::output::OutputFile;
use crate::{allocator, console, interrupt};

/// How long Ctrl-C waits for the file to be complete.
const GRACE: Duration = Duration::from_secs(1);

/// Write a graph, or a grid as a graph, in another format
#[derive(clap::Args)]
#[command(after_help = "\
Examples:
  starloom convert road:nodes=100000 road.gr.gz
  starloom convert road.gr.gz road.bin --output-format ippolito-binary")]
pub struct Args {
    #[arg(help = flags::INPUT_HELP)]
    input: PathBuf,
    /// The file to write, gzipped if it ends in .gz; or `-`
    output: PathBuf,
    /// The format to write [default: told from OUTPUT's extension]
    #[arg(long, visible_alias = "to", value_name = "FORMAT", value_parser = names(&writable()))]
    output_format: Option<Format>,
    #[command(flatten)]
    input_flags: InputFlags,
}

fn writable() -> Vec<Format> {
    Format::ALL
        .iter()
        .copied()
        .filter(|format| format.is_writable())
        .collect()
}

pub fn run(args: Args) -> Result<Exit, Failure> {
    let is_piped = args.output == Path::new("-");
    OutputFile::check((!is_piped).then(|| args.output.clone()), &args.input)?;
    let seed = args.input_flags.seed;
    let spec = args.input_flags.spec(args.input);
    let Some(workload) = flags::load(spec, seed, InputSpec::load_as_given)? else {
        return Ok(Exit::Limit);
    };
    if let Some(summary) = workload.summary.as_ref().filter(|_| !is_piped) {
        console::note(format_args!("read {summary}"));
    }
    let Some(input) = workload.domain.into_input() else {
        return Err(Failure::new("a puzzle has too many states to be written"));
    };
    let write = move || formats::write(&args.output, &input, args.output_format);
    let Some(written) = allocator::loading(|| interrupt::abandonable(GRACE, write))? else {
        return Ok(Exit::Limit);
    };
    match written {
        Ok(written) => {
            written.warnings.iter().for_each(console::warn);
            for file in written.files.iter().filter(|_| !is_piped) {
                console::note(format_args!(
                    "wrote {} ({})",
                    file.display(),
                    written.format
                ));
            }
        }
        Err(error) if error.io_kind() == Some(ErrorKind::BrokenPipe) => {}
        Err(error) => return Err(error.into()),
    }
    Ok(Exit::Answer)
}
