//! `tbs hunt`: the search for the instance on which a heuristic does worst.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use serde_json::json;

use super::args::{self, seconds, up_to};
use super::destination::Destination;
use super::output::{self, note};
use super::progress::Meter;
use super::summary::{self, PLACES};
use super::{Exit, Failure, Outcome, signals};
use crate::experiments::heuristic::{Heuristic, named_files};
use crate::experiments::hunt::{
    Failures, HuntError, HuntOptions, HuntProgress, MOST_JOBS, Objective, WorstCase, hunt,
};
use crate::formats::argument::{decimal, fraction, positive};
use crate::formats::{Fraction, Rounding, write_json_line};
use crate::model::Decimal;
use crate::paper::Ties;
use crate::paper::order::{has_ties, order13};
use crate::report::counted;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Every ratio rests on a proven optimum. Ctrl-C ends the hunt with the best instance so far.

Examples:
  tbs hunt --jobs 10 --capacity 3 --time-limit 30
  tbs hunt --jobs 6 --capacity 2 --heuristic order13 --batch-cost any --rounds 8 --json")]
pub struct Args {
    /// The most jobs in an instance
    #[arg(long, value_name = "N", value_parser = |text: &str| up_to(MOST_JOBS, text))]
    jobs: usize,
    /// c, the most jobs in a batch
    #[arg(long, value_name = "C", value_parser = args::job_count)]
    capacity: usize,
    /// m, the number of vehicles
    #[arg(long, value_name = "M", default_value = "1", value_parser = positive)]
    vehicles: usize,
    /// λ, the cost of each batch, or "any" to let the hunt choose it
    #[arg(long, value_name = "LAMBDA", default_value = "0", value_parser = batch_cost)]
    batch_cost: BatchCost,
    /// What to attack: a built-in heuristic's name, or 'NAME=COMMAND' for a program
    #[arg(long, value_name = "NAME", default_value = "algorithm1")]
    heuristic: Heuristic,
    /// Stop each run of the heuristic after this many seconds [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    heuristic_time_limit: Option<Duration>,
    /// How to settle ties in order (13)
    #[arg(long, value_enum, default_value_t)]
    ties: Ties,
    /// What to maximise
    #[arg(long, value_enum, default_value = "ratio")]
    objective: Objective,
    /// The fraction of the best value that shrinking may give up
    #[arg(long, value_name = "FRACTION", default_value = "0.003", value_parser = fraction)]
    tolerance: Decimal,
    /// Seconds for the whole hunt, with shrinking [default: 10, or none with --rounds]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// Search this many rounds, which gives the same instance on any number of threads
    #[arg(long, value_name = "N", value_parser = positive)]
    rounds: Option<usize>,
    /// The seed of the search, and of the heuristic
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Threads [default: the cores that the process may use]
    #[arg(long, value_name = "N", value_parser = args::threads)]
    threads: Option<usize>,
    /// Print the instance as JSON, with meta.ratio
    #[arg(long)]
    json: bool,
    /// Also write the instance to this file, as JSON
    #[arg(long, value_name = "FILE")]
    out: Option<PathBuf>,
}

/// `None` is "any".
#[derive(Clone, Copy, Debug)]
struct BatchCost(Option<Decimal>);

pub fn run(args: &Args) -> Outcome {
    let options = args.options();
    options.check().map_err(Failure::input)?;
    let method = options.heuristic.method();
    let scripts = named_files(method.command().unwrap_or_default(), Path::new(""));
    let scripts: Vec<_> = scripts.iter().map(PathBuf::as_path).collect();
    let open = |path| Destination::apart_from(Some(path), &scripts);
    let file = args.out.as_deref().map(open).transpose()?;
    signals::defer();
    let worst = hunt_with_progress(&options)?;
    worst.failures.iter().for_each(|failures| warn_of(failures, &options));
    // Neither output is lost because the other could not be written.
    let saved = file.map(|mut file| {
        file.write(|out| write_json_line(out, &worst.instance)).and_then(|()| file.finish())
    });
    let mut out = output::stdout();
    let printed = match args.json {
        true => write_json_line(&mut out, &worst.instance),
        false => print(&mut out, &options, &worst),
    };
    let printed = printed.and_then(|()| out.flush());
    saved.transpose()?;
    printed?;
    Ok(if options.interrupt.is_raised() { Exit::Interrupted } else { Exit::Done })
}

impl Args {
    fn options(&self) -> HuntOptions {
        HuntOptions {
            jobs: self.jobs,
            capacity: self.capacity,
            vehicles: self.vehicles,
            batch_cost: self.batch_cost.0,
            heuristic: self.heuristic.clone(),
            heuristic_time_limit: self.heuristic_time_limit,
            ties: self.ties,
            objective: self.objective,
            tolerance: self.tolerance,
            time_limit: self.time_limit,
            rounds: self.rounds.map(|rounds| rounds as u64),
            seed: self.seed,
            threads: self.threads,
            interrupt: signals::flag(),
        }
    }
}

fn hunt_with_progress(options: &HuntOptions) -> Result<WorstCase, Failure> {
    let meter = Meter::new(None);
    let found = hunt(options, &|HuntProgress { best, rated }| {
        meter.update(0, || format!("best {best:.4} of {rated} instances"));
    });
    drop(meter);
    found.map_err(|error| match &error {
        HuntError::Interrupted => Failure::interrupted(),
        HuntError::WrongOptimum(instance) | HuntError::AboveTwo(instance) => {
            Failure::own_check(instance, &error)
        }
        HuntError::NeverAnswered(failures) => {
            warn_of(failures, options);
            Failure::input(error)
        }
        _ => Failure::input(error),
    })
}

fn warn_of(failures: &Failures, options: &HuntOptions) {
    let (name, count) = (&options.heuristic.name, counted(failures.count as usize, "instance"));
    note(format_args!("warning: {name} failed on {count}; on this one, {}", failures.message));
    note(json!(failures.instance));
}

fn print(out: &mut impl Write, options: &HuntOptions, worst: &WorstCase) -> io::Result<()> {
    let WorstCase { instance, rated, .. } = worst;
    let [cost, optimum] =
        [worst.cost, worst.optimum].map(|cost| instance.cost_unit().decimal(cost));
    let shown = |value: &Fraction| value.fixed(PLACES, Rounding::Down);
    summary::heading(out, instance)?;
    let meaning_of_share = if options.heuristic.is_algorithm1() {
        let has_ties = has_ties(instance, &order13(instance, options.ties));
        summary::algorithm1(out, instance, cost, has_ties)?;
        "(ratio − 1)/(guarantee − 1)"
    } else {
        summary::line(out, &options.heuristic.name, cost, "")?;
        "of a guarantee that holds for Algorithm 1 only"
    };
    summary::line(out, "optimum", optimum, "proved")?;
    summary::line(out, "ratio", shown(&worst.ratio), "")?;
    if let Some(share) = &worst.share {
        summary::line(out, "share", shown(share), meaning_of_share)?;
    }
    let search = format!("in {rated} instances; shrunk with tolerance {}", options.tolerance);
    summary::line(out, "best found", shown(&worst.before_shrinking), search)?;
    let rows = instance.jobs().iter().map(|job| {
        let transport = instance.time_unit().decimal(job.transport);
        let weight = instance.weight_unit().decimal(job.weight);
        [job.id.clone(), transport.to_string(), weight.to_string()]
    });
    summary::table(out, &["job", "transport", "weight"], 3, rows)
}

fn batch_cost(text: &str) -> Result<BatchCost, String> {
    let is_fixed = !text.eq_ignore_ascii_case("any");
    is_fixed.then(|| decimal(text)).transpose().map(BatchCost)
}
