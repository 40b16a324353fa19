//! `tbs status` and `tbs verify DIR`: where a study stands, and whether it is sound.

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;

use super::output::{self, printable};
use super::report::{note_each, status_name};
use super::{Exit, Failure, Outcome};
use crate::experiments::study::{Audit, Detail, FORMAT, Folder, Runs, Shard, Study, audit};
use crate::formats::write_json_line;

const MISSING: &str = "missing";

#[derive(Debug, clap::Args)]
#[command(after_help = "\
It is safe to ask while the study runs.

Example:
  tbs status study")]
pub struct Args {
    /// A study's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Print the counts as one JSON object
    #[arg(long)]
    json: bool,
}

type Counts = BTreeMap<String, usize>;

#[derive(Serialize)]
struct Standing {
    format: u32,
    instances: usize,
    proved: usize,
    unproved: usize,
    missing: usize,
    /// The unproved instances, by status.
    stopped_by: Counts,
    /// For each heuristic, its runs by status.
    heuristics: BTreeMap<String, Counts>,
    /// The kept runs, by the version that made them.
    versions: Counts,
    set_aside: usize,
    torn_lines: usize,
    damaged_lines: Vec<String>,
    bad_inputs: Vec<String>,
    /// The latest.
    command: String,
}

pub fn run(args: &Args) -> Outcome {
    let standing = Standing::of(&Folder::new(&args.folder))?;
    let mut out = output::stdout();
    if args.json { write_json_line(&mut out, &standing) } else { standing.write(&mut out) }?;
    out.flush()?;
    Ok(Exit::Done)
}

impl Standing {
    fn of(folder: &Folder) -> Result<Self, Failure> {
        let manifest = folder.manifest()?;
        let mut runs = Runs::read(folder, Shard::WHOLE, Detail::Numbers)?;
        let (versions, set_aside) = (runs.versions(), runs.set_aside);
        let unread = std::mem::take(&mut runs.unread);
        let study = Study::new(manifest, runs);
        let entries = &study.manifest.instances;
        let mut solves = count(entries.iter().map(|entry| Some(study.result(entry)?.status)));
        let heuristics = study.manifest.heuristics.iter().map(|heuristic| {
            let wanted = entries.iter().flat_map(|e| heuristic.seeds.iter().map(move |&s| (e, s)));
            let trials = wanted.map(|(entry, seed)| study.trial(entry, heuristic, seed));
            (heuristic.name.clone(), count(trials.map(|trial| Some(trial?.status))))
        });
        Ok(Self {
            format: FORMAT,
            instances: entries.len(),
            proved: solves.remove("optimal").unwrap_or(0),
            missing: solves.remove(MISSING).unwrap_or(0),
            unproved: solves.values().sum(),
            stopped_by: solves,
            heuristics: heuristics.collect(),
            versions,
            set_aside,
            torn_lines: unread.torn,
            damaged_lines: unread.damaged,
            bad_inputs: study.manifest.bad_inputs.clone(),
            command: study.manifest.commands.last().cloned().unwrap_or_default(),
        })
    }

    fn write(&self, out: &mut impl Write) -> io::Result<()> {
        let mut line = |label: &str, text: String| writeln!(out, "{label:<11}{}", printable(&text));
        let reasons = Some(listed(&self.stopped_by)).filter(|list| !list.is_empty());
        let reasons = reasons.map(|list| format!(" ({list})")).unwrap_or_default();
        line("instances", self.instances.to_string())?;
        line("proved", self.proved.to_string())?;
        line("unproved", format!("{}{reasons}", self.unproved))?;
        line(MISSING, self.missing.to_string())?;
        for (name, counts) in &self.heuristics {
            line("heuristic", format!("{name}: {}", listed(counts)))?;
        }
        for (version, runs) in &self.versions {
            line("runs", format!("{runs} by version {version}"))?;
        }
        if self.set_aside > 0 {
            line("runs", format!("{} set aside", self.set_aside))?;
        }
        if self.torn_lines > 0 {
            line("runs", format!("{} cut off in the writing, and ignored", self.torn_lines))?;
        }
        self.damaged_lines.iter().try_for_each(|fault| line("damaged", fault.clone()))?;
        self.bad_inputs.iter().try_for_each(|fault| line("bad input", fault.clone()))?;
        line("command", self.command.clone())
    }
}

/// `None` counts as missing.
fn count(statuses: impl Iterator<Item = Option<impl Serialize>>) -> Counts {
    let mut counts = Counts::new();
    for status in statuses {
        *counts.entry(status.map_or(MISSING.to_owned(), status_name)).or_default() += 1;
    }
    counts
}

fn listed(counts: &Counts) -> String {
    counts.iter().map(|(status, count)| format!("{count} {status}")).collect::<Vec<_>>().join(", ")
}

/// `tbs verify DIR`.
pub fn verify_folder(path: &Path) -> Outcome {
    let audit = audit(&Folder::new(path))?;
    note_each("error", &audit.faults);
    let Audit { solves, enumerated, heuristic_runs, faults } = audit;
    let mut out = output::stdout();
    let verdict = if faults.is_empty() { "sound" } else { "NOT SOUND; passed" };
    let passed = format!("{solves} solves ({enumerated} also by brute force)");
    let printed = writeln!(out, "{verdict}: {passed}, {heuristic_runs} heuristic runs");
    printed.and_then(|()| out.flush()).or_else(output::ignore_closed_pipe)?;
    match faults.len() {
        0 => Ok(Exit::Done),
        count => Err(Failure::check(format_args!("checks that failed: {count}"))),
    }
}
