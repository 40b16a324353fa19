//! `tbs hunt`: the search for the instance on which a heuristic does worst.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use serde_json::json;

use super::args::{self, decimal, fraction, positive, seconds, up_to};
use super::destination::Destination;
use super::output::{self, note};
use super::progress::Meter;
use super::summary::{self, PLACES, counted};
use super::{Exit, Failure, Outcome, resources, signals};
use crate::experiments::generate::object;
use crate::experiments::heuristic::{Heuristic, Method};
use crate::experiments::hunt::{Catch, Fee, HuntError, Objective, Plan, Rated, Target, hunt};
use crate::formats::{Fraction, Rounding, instance_hash, write_json_line};
use crate::model::{Decimal, Instance};
use crate::paper::Ties;
use crate::paper::order::{has_ties, order13};
use crate::paper::theorem2::guarantee;
use crate::solver::heuristics::Builtin;

/// A hunt proves thousands of optima, which is hopeless long before this.
const MAX_JOBS: usize = 200;
const DEFAULT_TIME: Duration = Duration::from_secs(10);

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Every ratio rests on a proven optimum. Ctrl-C ends the hunt with the best instance so far.

Examples:
  tbs hunt --jobs 10 --capacity 3 --time-limit 30
  tbs hunt --jobs 6 --capacity 2 --heuristic order13 --batch-cost any --rounds 8 --json")]
pub struct Args {
    /// The most jobs in an instance
    #[arg(long, value_name = "N", value_parser = |text: &str| up_to(MAX_JOBS, text))]
    jobs: usize,
    /// c, the most jobs in a batch
    #[arg(long, value_name = "C", value_parser = args::job_count)]
    capacity: usize,
    /// m, the number of vehicles
    #[arg(long, value_name = "M", default_value = "1", value_parser = positive)]
    vehicles: usize,
    /// λ, the cost of each batch, or "any" to let the hunt choose it
    #[arg(long, value_name = "LAMBDA", default_value = "0", value_parser = fee)]
    batch_cost: Fee,
    /// What to attack: a built-in heuristic's name, or 'NAME=COMMAND' for a program
    #[arg(long, value_name = "NAME", default_value = "algorithm1")]
    heuristic: Heuristic,
    /// Count a run of the heuristic as failed after this many seconds [default: none]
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

pub fn run(args: &Args) -> Outcome {
    let target = target(args)?;
    let file = args.out.as_deref().map(|path| Destination::open(Some(path))).transpose()?;
    let plan = Plan {
        seed: args.seed,
        rounds: args.rounds.map(|rounds| rounds as u64),
        time_limit: args.time_limit.or(args.rounds.is_none().then_some(DEFAULT_TIME)),
        threads: args.threads.unwrap_or_else(resources::default_threads),
        memory_limit: resources::default_memory(),
        tolerance: args.tolerance.to_f64(),
        interrupt: signals::defer(),
    };
    let Catch { best, rated, failures } = hunt_with_progress(&target, &plan)?;
    if let Some(failures) = &failures {
        let (name, count) = (&target.heuristic.name, counted(failures.count, "instance"));
        note(format_args!("warning: {name} failed on {count}; on this one, {}", failures.message));
        note(json!(failures.instance));
    }
    let Some((found, shrunk)) = best else {
        return Err(match failures {
            _ if plan.interrupt.is_raised() => Failure::interrupted(),
            Some(_) => Failure::input("the heuristic gave no feasible schedule on any instance"),
            None => Failure::input("no instance was rated; allow more time, or fewer --jobs"),
        });
    };
    let instance = labelled(args, &found, &shrunk);
    let saved = file.map(|mut file| {
        file.write(|out| write_json_line(out, &instance)).and_then(|()| file.finish())
    });
    let mut out = output::stdout();
    if args.json {
        write_json_line(&mut out, &instance)?;
    } else {
        print(&mut out, args, &instance, (&found, &shrunk), rated)?;
    }
    out.flush()?;
    saved.transpose()?;
    [&found, &shrunk].into_iter().try_for_each(|rated| check_theorems(&target, rated))?;
    Ok(if plan.interrupt.is_raised() { Exit::Interrupted } else { Exit::Done })
}

fn target(args: &Args) -> Result<Target, Failure> {
    let Args { jobs, capacity, vehicles, batch_cost: fee, ties, objective, .. } = *args;
    if objective == Objective::Share
        && (capacity < 2 || vehicles > 1 || fee != Fee::Fixed(0.into()))
    {
        return Err(Failure::input(
            "--objective share needs the guarantee, and so a capacity of at least 2, one vehicle \
             and no batch cost",
        ));
    }
    let (heuristic, heuristic_time_limit) = (args.heuristic.clone(), args.heuristic_time_limit);
    Ok(Target { jobs, capacity, vehicles, fee, heuristic, heuristic_time_limit, ties, objective })
}

fn hunt_with_progress(target: &Target, plan: &Plan) -> Result<Catch, Failure> {
    let meter = Meter::new(None);
    let watch = |best, rated| meter.update(0, || format!("best {best:.4} of {rated} instances"));
    hunt(target, plan, &watch).map_err(|error| match &error {
        HuntError::WrongOptimum(instance) => {
            Failure::own_check(instance, format_args!("{error} on {}", json!(instance)))
        }
        _ => Failure::input(error),
    })
}

fn ratio(rated: &Rated) -> Fraction {
    Fraction::ratio(rated.cost, rated.optimum).expect("a rated instance has a finite ratio")
}

/// (ratio − 1)/(guarantee − 1). A guarantee is at least 2.
fn share(rated: &Rated) -> Option<Fraction> {
    let one = Fraction::from(1).0;
    Some(Fraction((ratio(rated).0 - &one) / (guarantee(&rated.instance)? - one)))
}

/// Theorem 2's guarantee is never below 2, so the bound of 2 stands for both.
fn check_theorems(target: &Target, rated: &Rated) -> Result<(), Failure> {
    let is_algorithm1 = target.heuristic.method == Method::Builtin(Builtin::Algorithm1);
    let applies = is_algorithm1 && target.vehicles == 1 && !rated.instance.has_batch_cost();
    if applies && ratio(rated) > 2.into() {
        let instance = json!(rated.instance);
        return Err(Failure::check(format_args!("this contradicts the bound of 2: {instance}")));
    }
    Ok(())
}

fn labelled(args: &Args, found: &Rated, shrunk: &Rated) -> Instance {
    let mut instance = shrunk.instance.clone();
    let unit = instance.cost_unit();
    instance.name = format!("hunt-c{}-{}", args.capacity, &instance_hash(&instance)[..8]);
    instance.meta = object(json!({
        "family": "hunt",
        "heuristic": args.heuristic.name,
        "ties": args.ties,
        "objective": args.objective,
        "ratio": ratio(shrunk).to_f64(),
        "share": share(shrunk).as_ref().map(Fraction::to_f64),
        "heuristic_cost": unit.decimal(shrunk.cost),
        "optimum": unit.decimal(shrunk.optimum),
        "before_shrinking": found.score,
        "tolerance": args.tolerance,
        "seed": args.seed,
    }));
    instance
}

fn print(
    out: &mut impl Write,
    args: &Args,
    instance: &Instance,
    (found, shrunk): (&Rated, &Rated),
    rated: u64,
) -> io::Result<()> {
    let unit = instance.cost_unit();
    let shown = |value: Fraction| value.fixed(PLACES, Rounding::Down);
    summary::heading(out, instance)?;
    match args.heuristic.method {
        Method::Builtin(Builtin::Algorithm1) => {
            let has_ties = has_ties(instance, &order13(instance, args.ties));
            summary::algorithm1(out, instance, unit.decimal(shrunk.cost), has_ties)?;
        }
        _ => summary::line(out, &args.heuristic.name, unit.decimal(shrunk.cost), "")?,
    }
    summary::line(out, "optimum", unit.decimal(shrunk.optimum), "proved")?;
    summary::line(out, "ratio", shown(ratio(shrunk)), "")?;
    if let Some(share) = share(shrunk) {
        summary::line(out, "share", shown(share), "(ratio − 1)/(guarantee − 1)")?;
    }
    let unshrunk = match args.objective {
        Objective::Ratio => Some(ratio(found)),
        Objective::Share => share(found),
    };
    let search = format!("in {rated} instances, then shrunk with tolerance {}", args.tolerance);
    summary::line(out, "best found", unshrunk.map(shown).unwrap_or_default(), search)?;
    let rows = instance.jobs().iter().map(|job| {
        let transport = instance.time_unit().decimal(job.transport);
        let weight = instance.weight_unit().decimal(job.weight);
        [job.id.clone(), transport.to_string(), weight.to_string()]
    });
    summary::table(out, &["job", "transport", "weight"], 3, rows)
}

fn fee(text: &str) -> Result<Fee, String> {
    if text.eq_ignore_ascii_case("any") { Ok(Fee::Any) } else { decimal(text).map(Fee::Fixed) }
}
