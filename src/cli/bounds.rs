//! `tbs bounds`: each lower bound by itself, at the root.

use std::io::{self, Write};
use std::path::PathBuf;
use std::time::Duration;

use clap::ValueEnum;
use serde_json::{Map, Value, json};

use super::args::{MachineArgs, for_each_of, seconds};
use super::input;
use super::output::{Printer, note, printable, warn};
use super::progress::Meter;
use super::{Exit, Failure, Outcome, summary};
use crate::experiments::heuristic::{self, Conditions, LowerBound, Method, Status, distinct};
use crate::formats::ReadOptions;
use crate::formats::{FORMAT, instance_hash};
use crate::model::{Decimal, Instance};
use crate::paper::{Ties, algorithm1};
use crate::solver::{Options, RootBound};
use crate::verify::check;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
To compare bounds with the optimum over many instances, use tbs study --lower-bound.

Examples:
  tbs bounds instances/furnace.json
  tbs bounds instances/n20.jsonl --lower-bound network --lower-bound 'mine=python3 mine.py' --json")]
pub struct Args {
    /// A file of instances, a study's folder, or - for standard input
    file: PathBuf,
    /// Print one JSON object for each instance
    #[arg(long)]
    json: bool,
    /// A built-in bound, or your own program as 'NAME=COMMAND' [default: all built-in ones]
    #[arg(long, value_name = "NAME[=COMMAND]")]
    lower_bound: Vec<LowerBound>,
    /// Stop each bound after this many seconds [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    #[command(flatten)]
    machine: MachineArgs,
    #[command(flatten)]
    input: ReadOptions,
}

/// One instance's bounds, beside the cost of a schedule that none may exceed.
struct Comparison<'a> {
    instance: &'a Instance,
    algorithm1: Decimal,
    runs: Vec<(&'a str, heuristic::Outcome)>,
}

pub fn run(args: &Args) -> Outcome {
    let built_in: Vec<_> = RootBound::value_variants().iter().map(|&one| one.into()).collect();
    let bounds = if args.lower_bound.is_empty() { &built_in } else { &args.lower_bound };
    let bounds = distinct(bounds.iter().map(LowerBound::method)).map_err(Failure::input)?;
    let instances = input::instances(&args.file, &args.input)?;
    let options = for_each_of(&instances, args.machine.limits(None));
    let conditions = Conditions { seed: 1, time_limit: args.time_limit, ..Conditions::default() };
    let (mut printer, mut exit) = (Printer::new(args.json), Exit::Done);
    for instance in &instances {
        let comparison = Comparison::new(instance, &bounds, &conditions, &options)?;
        printer.print(|| comparison.to_json(), |out| comparison.print(out))?;
        exit = exit.max(comparison.name_faults());
    }
    Ok(exit)
}

impl<'a> Comparison<'a> {
    fn new(
        instance: &'a Instance,
        bounds: &[Method<'a>],
        conditions: &Conditions,
        options: &Options,
    ) -> Result<Self, Failure> {
        let cost = check(instance, &algorithm1(instance, Ties::default()))
            .map_err(|cause| Failure::own_check(instance, cause))?;
        let meter = Meter::new(None);
        let runs = bounds.iter().map(|bound| {
            meter.update(0, || format!("{}: {}", instance.name(), bound.name));
            let outcome = bound.run(instance, conditions, options).map_err(|cause| {
                Failure::input(format_args!("{} cannot be started: {cause}", bound.name))
            })?;
            Ok((bound.name, outcome))
        });
        let runs = runs.collect::<Result<_, Failure>>()?;
        Ok(Self { instance, algorithm1: instance.cost_unit().decimal(cost), runs })
    }

    fn is_refuted(&self, outcome: &heuristic::Outcome) -> bool {
        outcome.claims.lower_bound > Some(self.algorithm1)
    }

    /// Why a bound has no value, or what to know about the one that it has.
    fn remark<'b>(&self, outcome: &'b heuristic::Outcome) -> Option<&'b str> {
        match &outcome.answer {
            Err(failure) => Some(&failure.message),
            Ok(_) if self.is_refuted(outcome) => Some("false: Algorithm 1 costs less"),
            Ok(_) => outcome.reached_limit.then_some("stopped at the time limit"),
        }
    }

    fn name_faults(&self) -> Exit {
        let mut exit = Exit::Done;
        for (name, outcome) in &self.runs {
            let place = self.instance.name();
            match (&outcome.answer, outcome.claims.lower_bound) {
                (_, Some(value)) if self.is_refuted(outcome) => {
                    let cost = self.algorithm1;
                    note(format_args!(
                        "error: {place}: {name} is {value}, but a schedule costs {cost}"
                    ));
                    exit = Exit::CheckFailed;
                }
                (Err(failure), _) if failure.status != Status::NotApplicable => {
                    warn(format_args!("{place}: {name} failed: {failure}"));
                }
                _ => {}
            }
        }
        exit
    }

    fn to_json(&self) -> Value {
        let bounds = self.runs.iter().map(|(name, outcome)| {
            let status = outcome.status();
            let fields = json!({
                "value": outcome.claims.lower_bound,
                "seconds": outcome.elapsed.as_secs_f64(),
                "status": if self.is_refuted(outcome) { json!("refuted") } else { json!(status) },
                "reached_limit": outcome.reached_limit,
                "note": self.remark(outcome),
            });
            (name.to_string(), fields)
        });
        json!({
            "format": FORMAT,
            "name": self.instance.name(),
            "instance_hash": instance_hash(self.instance),
            "algorithm1": self.algorithm1,
            "bounds": bounds.collect::<Map<_, _>>(),
        })
    }

    fn print(&self, out: &mut impl Write) -> io::Result<()> {
        summary::heading(out, self.instance)?;
        summary::line(out, "Algorithm 1", self.algorithm1, "an upper bound")?;
        let rows = self.runs.iter().map(|(name, outcome)| {
            [
                printable(name).into_owned(),
                outcome.claims.lower_bound.map_or("none".to_owned(), |value| value.to_string()),
                format!("{:.6}", outcome.elapsed.as_secs_f64()),
                printable(self.remark(outcome).unwrap_or_default()).into_owned(),
            ]
        });
        summary::table(out, &["bound", "value", "seconds", ""], 3, rows)
    }
}
