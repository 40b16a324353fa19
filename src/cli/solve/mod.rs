//! `tbs solve`: the optimum of each instance in a file.

mod start;
mod watch;

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::args::{SolveArgs, for_each_of};
use super::destination::Destination;
use super::input;
use super::output::{Printer, note, warn};
use super::{Exit, Failure, Outcome, signals, summary};
use crate::formats::ReadOptions;
use crate::formats::{Analysis, Record};
use crate::model::{Instance, Schedule};
use crate::proof::make::{Limits, certify};
use crate::report::{gantt, timetable};
use crate::solver::Solution;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
A limit or Ctrl-C ends a search with its best schedule and a true lower bound.

Examples:
  tbs solve instances/furnace.json --gantt furnace.svg
  tbs solve instances/n20.jsonl --time-limit 60 --json")]
pub struct Args {
    /// A file of instances (JSON, CSV, TSV or plain text), a study's folder, or - for standard input
    file: PathBuf,
    /// Print one JSON object for each instance
    #[arg(long)]
    json: bool,
    /// Add a certificate, from which verify proves the lower bound without the solver
    ///
    /// It gets the same time and memory limits again.
    #[arg(long)]
    certify: bool,
    /// Begin from a schedule, or from results as --json prints them
    #[arg(long, value_name = "FILE")]
    start: Option<PathBuf>,
    /// Log each step of the search on standard error
    #[arg(long)]
    verbose: bool,
    /// Draw Algorithm 1's schedule above the best one, in an .svg or .pdf file
    #[arg(long, value_name = "FILE", value_parser = chart_path)]
    gantt: Option<PathBuf>,
    /// Write a row for each job of the best schedule to a .csv file
    #[arg(long, value_name = "FILE", value_parser = table_path)]
    timetable: Option<PathBuf>,
    #[command(flatten)]
    solve: SolveArgs,
    #[command(flatten)]
    input: ReadOptions,
}

pub fn run(args: &Args) -> Outcome {
    let limits = args.solve.machine.limits(args.solve.time_limit);
    let asked = args.solve.search.options(limits).map_err(Failure::input)?;
    let instances = input::instances(&args.file, &args.input)?;
    let starts = args.start.as_ref().map(|path| start::read(path, &instances)).transpose()?;
    let mut starts = starts.into_iter().flatten();
    let mut chart = open_for_one(args, "--gantt draws", args.gantt.as_deref(), &instances)?;
    let mut table = open_for_one(args, "--timetable lists", args.timetable.as_deref(), &instances)?;
    // Measured once, so that each solve has the same.
    let mut options = for_each_of(&instances, asked.clone());
    if options.memory_limit == 0 {
        warn("the program itself, the input and its results fill the memory limit");
    }
    let mut printer = Printer::new(args.json);
    for instance in &instances {
        let failed = |cause| Failure::own_check(instance, cause);
        // Before the search, so that little is left to do once it is told to stop.
        let analysis = Analysis::new(instance, asked.ties).map_err(failed)?;
        // From here on there is a schedule to report.
        signals::defer();
        let first_schedule = chart.is_some().then(|| analysis.schedule.clone());
        options.start = starts.next().flatten();
        let solve = if args.verbose { watch::with_log } else { watch::with_progress };
        let solution = solve(instance, &options);
        let mut record =
            Record::with_analysis(instance, &asked, &solution, analysis).map_err(failed)?;
        if args.certify {
            if args.verbose {
                note(format_args!("{:>9.3}  certificate", record.seconds));
            }
            let certification = certify(instance, &record, &Limits::from(&options));
            record.set_certification(
                certification.map_err(|cause| Failure::own_check(instance, cause))?,
            );
        }
        let is_last = asked.interrupt.is_raised();
        // No output is lost because another could not be written.
        let drawn = chart.take().zip(first_schedule).map(|((file, path), first_schedule)| {
            draw(file, path, instance, &first_schedule, &solution)
        });
        let listed =
            table.take().map(|(file, _)| save(file, &timetable(instance, &solution.schedule)));
        printer.print(|| &record, |out| print(out, instance, &record, &solution.schedule))?;
        drawn.transpose()?;
        listed.transpose()?;
        if is_last {
            break;
        }
    }
    Ok(if asked.interrupt.is_raised() { Exit::Interrupted } else { Exit::Done })
}

fn print(
    out: &mut impl Write,
    instance: &Instance,
    record: &Record,
    schedule: &Schedule,
) -> io::Result<()> {
    summary::heading(out, instance)?;
    summary::search(out, instance, record)?;
    summary::paper(out, instance, &record.exact)?;
    summary::schedule(out, instance, schedule)
}

fn chart_path(text: &str) -> Result<PathBuf, &'static str> {
    let path = PathBuf::from(text);
    let is_known = ends_in(&path, "svg") || ends_in(&path, "pdf");
    is_known.then_some(path).ok_or("it must end in .svg or .pdf")
}

fn table_path(text: &str) -> Result<PathBuf, &'static str> {
    Some(PathBuf::from(text)).filter(|path| ends_in(path, "csv")).ok_or("it must end in .csv")
}

fn ends_in(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

/// Opens the file of an option that takes one instance, before any time is spent on solving.
fn open_for_one<'a>(
    args: &Args,
    option: &str,
    path: Option<&'a Path>,
    instances: &[Instance],
) -> Result<Option<(Destination, &'a Path)>, Failure> {
    match (path, instances.len()) {
        (None, _) => Ok(None),
        (Some(path), 1) => {
            let inputs: Vec<_> = args.start.iter().chain([&args.file]).map(AsRef::as_ref).collect();
            Ok(Some((Destination::apart_from(Some(path), &inputs)?, path)))
        }
        (_, count) => Err(Failure::file(
            &args.file,
            format_args!("{option} one instance, but there are {count}"),
        )),
    }
}

fn draw(
    file: Destination,
    path: &Path,
    instance: &Instance,
    algorithm1: &Schedule,
    solution: &Solution,
) -> Result<(), Failure> {
    let drawing = gantt(instance, algorithm1, &solution.schedule, solution.lower_bound);
    if !ends_in(path, "pdf") {
        return save(file, drawing.svg().as_bytes());
    }
    if let Some(warning) = drawing.missing_letters() {
        warn(format_args!("{}: {warning}", path.display()));
    }
    save(file, &drawing.pdf())
}

fn save(mut file: Destination, bytes: &[u8]) -> Result<(), Failure> {
    file.write(|out| out.write_all(bytes))?;
    file.finish()
}
