//! `tbs study`: solve what a folder of runs still lacks, and report.

mod args;

use std::io::Write;
use std::path::PathBuf;

use serde_json::json;

use super::console::Console;
use super::output::{self, note};
use super::{Exit, Failure, Outcome, report, signals, slurm};
use crate::experiments::heuristic::redacted_method;
use crate::experiments::study::{Input, Session, Shard, Study, StudyError};
use crate::formats::{FORMAT, write_json_line};
pub use args::Args;

pub fn run(args: &Args) -> Outcome {
    let (options, console) = (args.options(), Console::default());
    let tell = &|event| console.show(event);
    if args.cluster.array_task.is_some() {
        return work(&Session::join(&args.out, &options, tell)?, &console);
    }
    // As a path, it would be recorded with any key in it.
    let is_method = |path: &&PathBuf| {
        [' ', '='].iter().all(|&sign| path.to_string_lossy().contains(sign)) && !path.exists()
    };
    if let Some(path) = args.paths.iter().find(is_method) {
        let path = redacted_method(&path.to_string_lossy());
        let remedy = "each method needs a --heuristic or a --lower-bound of its own";
        return Err(Failure::input(format!("{path}: there is no such file; {remedy}")));
    }
    let inputs = args.paths.iter().cloned().map(Input::Path).collect();
    let mut session = Session::open(inputs, &args.out, &options, tell)?;
    let read =
        if session.study.manifest.bad_inputs.is_empty() { Exit::Done } else { Exit::BadInput };
    if !args.cluster.slurm {
        session.check_memory()?;
    }
    if !args.cluster.dry_run {
        session.declare()?;
    }
    if args.cluster.slurm {
        return Ok(read.max(slurm::submit(&session, &args.cluster, &args.solve.machine)?));
    }

    let worked = work(&session, &console)?;
    if worked == Exit::Interrupted {
        note("interrupted: what is done is kept, and the same command goes on from here");
    }
    if !session.should_report() && !args.json {
        note(format_args!("for a report of it, run: tbs report {}", args.out.display()));
        return Ok(worked);
    }
    let for_json = args.json.then(|| (session.folder.clone(), session.study.manifest.clone()));
    let report = session.report()?;
    let reported = report::conclude(&report, || match for_json {
        Some((folder, manifest)) => {
            print_results(&Study::load(&folder, manifest, &|_| {})?, options.shard)
        }
        None => report::print_tables(&report),
    });
    Ok(read.max(worked).max(reported))
}

/// While there are runs to keep, a signal only asks them to stop.
fn work(session: &Session, console: &Console) -> Outcome {
    let interrupt = signals::defer();
    let refuted = session.work();
    signals::resume();
    console.clear();
    match refuted {
        Err(cause @ StudyError::Moved(_)) => Err(cause.into()),
        Err(cause) => Err(Failure::input(format_args!(
            "{cause}. Earlier runs are kept, and the same command goes on"
        ))),
        Ok(_) if interrupt.is_raised() => Ok(Exit::Interrupted),
        Ok(0) => Ok(Exit::Done),
        Ok(_) => Ok(Exit::CheckFailed),
    }
}

/// A line for each instance of `shard`.
fn print_results(study: &Study, shard: Shard) -> Result<(), Failure> {
    let mut out = output::stdout();
    for result in study.results(shard) {
        match result? {
            (_, Ok(record)) => write_json_line(&mut out, &record)?,
            (entry, Err(status)) => {
                let (name, hash) = (&entry.name, &entry.instance_hash);
                let stand_in = json!({"format": FORMAT, "name": name, "instance_hash": hash, "status": status});
                write_json_line(&mut out, &stand_in)?;
            }
        }
    }
    Ok(out.flush()?)
}
