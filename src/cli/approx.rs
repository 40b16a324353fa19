//! `tbs approx`: Algorithm 1 and the paper's bounds, without a search.

use std::io::{self, Write};
use std::path::PathBuf;

use super::input;
use super::output::Printer;
use super::{Exit, Failure, Outcome, summary};
use crate::formats::ReadOptions;
use crate::formats::{Analysis, ApproxRecord};
use crate::model::Instance;
use crate::paper::Ties;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tbs approx instances/furnace.csv --capacity 2
  tbs generate --jobs 1000 | tbs approx - --json")]
pub struct Args {
    /// A file of instances (JSON, CSV, TSV or plain text), a study's folder, or - for standard input
    file: PathBuf,
    /// Print one JSON object for each instance
    #[arg(long)]
    json: bool,
    /// How to settle ties in order (13)
    #[arg(long, value_enum, default_value_t)]
    ties: Ties,
    #[command(flatten)]
    input: ReadOptions,
}

pub fn run(args: &Args) -> Outcome {
    let instances = input::instances(&args.file, &args.input)?;
    let mut printer = Printer::new(args.json);
    for instance in &instances {
        let analysis = Analysis::new(instance, args.ties)
            .map_err(|cause| Failure::own_check(instance, cause))?;
        let record = || ApproxRecord::new(instance, args.ties, &analysis);
        printer.print(record, |out| print(out, instance, &analysis))?;
    }
    Ok(Exit::Done)
}

fn print(out: &mut impl Write, instance: &Instance, analysis: &Analysis) -> io::Result<()> {
    summary::heading(out, instance)?;
    summary::algorithm1(out, instance, analysis.algorithm1, analysis.has_ties)?;
    summary::paper(out, instance, &analysis.exact)?;
    summary::schedule(out, instance, &analysis.schedule)
}
