//! `tbs solve`: the optimum of each instance in a file.

use std::io::Write;
use std::path::PathBuf;

use super::args::{InputArgs, SolveArgs};
use super::progress::Meter;
use super::{Exit, Failure, Outcome, output, resources, signals};
use crate::formats::{Record, read_instances, write_json_line};
use crate::solver::{Options, solve_watched};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A file of instances, or - for standard input
    file: PathBuf,
    /// Print one JSON object for each instance
    #[arg(long)]
    json: bool,
    #[command(flatten)]
    solve: SolveArgs,
    #[command(flatten)]
    input: InputArgs,
}

pub fn run(args: &Args) -> Outcome {
    let instances = read_instances(&args.file, &args.input.options())?;
    let asked = args.solve.options(&signals::defer());
    let mut out = output::stdout();
    for instance in &instances {
        let memory_limit = resources::memory_for_solving(asked.memory_limit, instance.jobs().len());
        let meter = Meter::new(None);
        let options = Options { memory_limit, ..asked.clone() };
        let solution = solve_watched(instance, &options, &|progress| {
            meter.update(0, || format!("{}: {} nodes", instance.name(), progress.nodes));
        });
        drop(meter);
        let record = Record::new(instance, &asked, &solution).map_err(Failure::check)?;
        write_json_line(&mut out, &record)?;
        out.flush()?;
        if asked.interrupt.is_raised() {
            return Ok(Exit::Interrupted);
        }
    }
    Ok(Exit::Done)
}
