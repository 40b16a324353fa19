//! `tbs report`: from kept runs to the tables and figures of one study, or of several.

use std::io::Write;
use std::path::PathBuf;

use super::console::{Console, note_each};
use super::output::{self, note};
use super::{Exit, Failure, Outcome};
use crate::experiments::study::{ReportRequest, StudyError, StudyReport, report_studies};
use crate::report::input::ReportOptions;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tbs report study --group-by n,capacity
  tbs report network lemma2 --out comparison
  tbs report monday tuesday --merge --out both")]
pub struct Args {
    /// The folders of studies. Several are compared on their common instances
    #[arg(value_name = "DIR", required = true)]
    folders: Vec<PathBuf>,
    /// Pool the studies into one, in place of comparing them
    #[arg(long)]
    merge: bool,
    /// Where to write the report [default: a single study's own folder; for several, nowhere]
    #[arg(long, value_name = "DIR")]
    out: Option<PathBuf>,
    #[command(flatten)]
    layout: ReportOptions,
}

impl From<StudyError> for Failure {
    fn from(error: StudyError) -> Self {
        Self::input(error)
    }
}

pub fn run(args: &Args) -> Outcome {
    let request =
        ReportRequest { merge: args.merge, out: args.out.clone(), layout: args.layout.clone() };
    let console = Console::default();
    let report = report_studies(&args.folders, &request, &|event| console.show(event))?;
    if args.out.is_none() && args.folders.len() > 1 {
        note("no files are written without --out");
    }
    Ok(conclude(&report, || print_tables(&report)))
}

/// Prints, and then gives the report's verdict, which a closed pipe must not hide.
pub fn conclude(report: &StudyReport, print: impl FnOnce() -> Result<(), Failure>) -> Exit {
    let printed = print().map_or_else(Failure::report, |()| Exit::Done);
    note_each("warning", &report.warnings);
    note_each("contradiction", &report.contradictions);
    printed.max(if report.contradictions.is_empty() { Exit::Done } else { Exit::CheckFailed })
}

pub fn print_tables(report: &StudyReport) -> Result<(), Failure> {
    let mut out = output::stdout();
    out.write_all(report.tables.as_bytes())?;
    Ok(out.flush()?)
}
