//! `tbs verify`: checking results without trusting the solver.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::args::{MachineArgs, for_each_of, seconds};
use super::console::{Console, note_each};
use super::input;
use super::output::{self, printable};
use super::{Exit, Failure, Outcome};
use crate::experiments::study::audit_study;
use crate::formats::ReadOptions;
use crate::proof::audit::{BoundCheck, Catalogue, Depth, Finding, Tally, audit, read_claims};
use crate::proof::make::Limits;
use crate::report::counted;
use crate::solver::Options;

#[derive(Debug, clap::Args)]
#[command(
    override_usage = "tbs verify [OPTIONS] <INSTANCE> <RESULT>\n       tbs verify [OPTIONS] <DIR>",
    after_help = "\
Every schedule is checked and priced again, and every lower bound is proved again: from its
certificate, or from one that is made for it. The status is 1 for a fault, and 3 if a limit left a
bound unchecked.

Examples:
  tbs solve instances/n50.jsonl --certify --json > results.jsonl
  tbs verify --strict instances/n50.jsonl results.jsonl
  tbs verify my-study"
)]
pub struct Args {
    /// A file of instances, or a study's folder
    #[arg(value_name = "INSTANCE|DIR")]
    path: PathBuf,
    /// A file of results as solve --json prints them, or - for standard input
    result: Option<PathBuf>,
    /// Fail unless every result has a lower bound that was checked
    #[arg(long)]
    strict: bool,
    /// Be quick: pass over the lower bounds that have no certificate
    #[arg(long)]
    schedules_only: bool,
    /// Make the certificates that are missing, as is the default. The manual of 0.1.0 names it
    #[arg(long, hide = true, conflicts_with = "schedules_only")]
    certify: bool,
    /// Leave a lower bound unchecked after this many seconds
    #[arg(long, value_name = "SECONDS", default_value = "600", value_parser = seconds)]
    time_limit: Duration,
    #[command(flatten)]
    machine: MachineArgs,
    #[command(flatten)]
    input: ReadOptions,
}

impl Args {
    fn limits(&self) -> Options {
        self.machine.limits(Some(self.time_limit))
    }

    fn depth(&self) -> Depth {
        if self.schedules_only { Depth::Certified } else { Depth::All }
    }

    /// How a check ends that found no fault.
    fn conclude(&self, tally: &Tally) -> Outcome {
        let (unchecked, stopped) = (tally.unchecked(), tally.stopped);
        if self.schedules_only && unchecked > stopped {
            let passed_over = counted(unchecked - stopped, "lower bound");
            output::note(format_args!("--schedules-only passed over {passed_over}"));
        }
        if stopped > 0 {
            output::note("a greater --time-limit or --memory-limit may settle what is not checked");
        }
        if self.strict && unchecked > 0 {
            Err(Failure::check("--strict needs every lower bound to be checked"))
        } else if self.strict && tally.missing > 0 {
            Err(Failure::check("--strict needs a lower bound for every result or instance"))
        } else {
            Ok(if stopped > 0 { Exit::Unchecked } else { Exit::Done })
        }
    }
}

pub fn run(args: &Args) -> Outcome {
    match &args.result {
        Some(results) => verify_file(args, results),
        None if args.path.is_file() || args.path == Path::new("-") => {
            Err(Failure::file(&args.path, "give the results too: tbs verify INSTANCE RESULT"))
        }
        None if args.input != Default::default() => {
            Err(Failure::input("a study keeps its own instances, so it takes no input options"))
        }
        None => verify_folder(args),
    }
}

fn verify_file(args: &Args, results: &Path) -> Outcome {
    let instances = input::read(&args.path, &args.input)?;
    let claims = read_claims(results)?;
    let catalogue = Catalogue::new(&instances);
    let limits = Limits::from(&for_each_of(&instances, args.limits()));

    let mut out = output::stdout();
    let mut tally = Tally::default();
    for (claim, position) in claims.iter().zip(1..) {
        let instance = catalogue.find(claim);
        let mut label = claim.name.clone().unwrap_or_else(|| format!("result {position}"));
        if let (Ok(instance), Some(name)) = (&instance, &claim.name)
            && instance.name() != name
        {
            label += &format!(" (by its hash, {})", instance.name());
        }
        let text = match instance.and_then(|found| audit(found, claim, args.depth(), &limits)) {
            Ok(finding) => {
                tally.count_bound(&finding.bound, "");
                if finding.lower_bound == Some(finding.cost) {
                    tally.count_optimum(&finding.bound);
                }
                format!("{:<6} {label}: {}", verdict(&finding, args.strict), describe(&finding))
            }
            Err(cause) => {
                tally.faults.push(cause.to_string());
                format!("WRONG  {label}: {cause}")
            }
        };
        let printed = writeln!(out, "{}", printable(&text)).and_then(|()| out.flush());
        // The exit status is the verdict, also for a reader that has stopped listening.
        printed.or_else(output::ignore_closed_pipe)?;
    }
    // Standard output has one line for each result.
    output::note(bounds_checked(&tally));
    if tally.optima > 0 {
        output::note(optima_confirmed(&tally));
    }
    if !tally.faults.is_empty() {
        let (wrong, all) = (tally.faults.len(), claims.len());
        return Err(Failure::check(format_args!("{wrong} of {all} results failed")));
    }
    args.conclude(&tally)
}

fn verdict(finding: &Finding, is_strict: bool) -> &'static str {
    match finding.bound {
        BoundCheck::NotClaimed if is_strict => "REFUSED",
        BoundCheck::NotClaimed | BoundCheck::BruteForce | BoundCheck::Certificate => "ok",
        BoundCheck::PassedOver | BoundCheck::Stopped(_) | BoundCheck::Faulty => "UNCHECKED",
    }
}

fn describe(
    Finding { cost, lower_bound, bound: check, certified_bound, optimum }: &Finding,
) -> String {
    let proof = match (optimum, lower_bound, check.why_unchecked()) {
        (.., Some(why)) => {
            let part =
                certified_bound.map(|bound| format!("; its certificate proves only {bound}"));
            format!("; lower bound not checked: {why}{}", part.unwrap_or_default())
        }
        (Some(optimum), ..) if optimum == cost => "; optimal by brute force".to_owned(),
        (Some(optimum), ..) => format!("; the optimum by brute force is {optimum}"),
        (_, Some(bound), _) if bound == cost => "; optimal by certificate".to_owned(),
        (_, Some(bound), _) => format!("; lower bound {bound} by certificate"),
        (None, None, None) => String::new(),
    };
    let unclaimed = if lower_bound.is_none() { "; it claims no lower bound" } else { "" };
    format!("feasible, cost {cost}{proof}{unclaimed}")
}

fn bounds_checked(tally: &Tally) -> String {
    let Tally { by_certificate, by_brute_force, .. } = *tally;
    format!(
        "{} checked ({by_certificate} by certificate, {by_brute_force} by brute force), {} not checked",
        counted(by_certificate + by_brute_force, "lower bound"),
        tally.unchecked()
    )
}

fn optima_confirmed(tally: &Tally) -> String {
    format!("claims of optimality confirmed: {} of {}", tally.confirmed_optima, tally.optima)
}

fn verify_folder(args: &Args) -> Outcome {
    let console = Console::default();
    let limits = Limits::from(&args.limits());
    let audit = audit_study(&args.path, args.depth(), &limits, &|event| console.show(event))?;
    console.clear();
    note_each("warning", &audit.false_claims);
    note_each("error", &audit.faults);
    let mut out = output::stdout();
    let printed = write_audit(&mut out, &audit).and_then(|()| out.flush());
    printed.or_else(output::ignore_closed_pipe)?;
    if !audit.faults.is_empty() {
        return Err(Failure::check(format_args!("checks that failed: {}", audit.faults.len())));
    }
    args.conclude(&audit)
}

fn write_audit(out: &mut impl Write, audit: &Tally) -> io::Result<()> {
    let Tally { solves, enumerated, heuristic_runs, .. } = audit;
    let verdict = match (audit.is_sound(), audit.faults.is_empty()) {
        (true, _) => "sound",
        (false, true) if audit.not_checked.is_empty() => "no fault found",
        (false, true) => "UNCHECKED claims remain, and no fault was found",
        (false, false) => "NOT SOUND; passed",
    };
    write!(out, "{verdict}: {solves} solves ({enumerated} also by brute force), ")?;
    match audit.bound_runs {
        0 => writeln!(out, "{heuristic_runs} heuristic runs")?,
        runs => writeln!(out, "{heuristic_runs} heuristic runs, {runs} runs of bounds")?,
    }
    writeln!(out, "{}", bounds_checked(audit))?;
    for (why, count) in &audit.not_checked {
        writeln!(out, "  {count} not checked: {}", printable(why))?;
    }
    if audit.missing > 0 {
        writeln!(out, "instances that have not run: {}", audit.missing)?;
    }
    writeln!(out, "{}", optima_confirmed(audit))
}
