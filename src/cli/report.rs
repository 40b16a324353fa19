//! `tbs report`: from kept runs to the tables and figures of one study, or of several.

use std::io::{self, Write};
use std::path::PathBuf;

use rayon::prelude::*;
use serde_json::json;

use super::output::{self, note};
use super::{Exit, Failure, Outcome};
use crate::experiments::study::{
    Detail, Entry, Folder, Layout, Manifest, Runs, Shard, Study, StudyError, Turn,
};
use crate::formats::{FORMAT, write_json_line};
use crate::report::{
    Dataset, Heuristic, HeuristicRun, Report, ReportOptions, Row, check_grouping,
    comparison_report, study_report,
};

/// The most lines that one kind of fault gets on standard error.
const FAULTS_SHOWN: usize = 20;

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
    layout: LayoutArgs,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Report")]
pub struct LayoutArgs {
    /// What the tables' rows are grouped by, or none [default: the parameters that vary]
    #[arg(long, value_name = "KEYS", value_delimiter = ',')]
    group_by: Vec<String>,
    /// Draw a line at 2 in the figure of ratio against guarantee
    #[arg(long)]
    line_at_two: bool,
}

impl LayoutArgs {
    /// `layout`, changed as far as the command line says.
    pub fn over(&self, layout: Layout) -> Layout {
        let group_by = if self.group_by.is_empty() { &layout.group_by } else { &self.group_by };
        Layout { group_by: group_by.clone(), line_at_two: self.line_at_two || layout.line_at_two }
    }
}

impl From<StudyError> for Failure {
    fn from(error: StudyError) -> Self {
        Self::input(error)
    }
}

pub fn run(args: &Args) -> Outcome {
    let folders: Vec<_> = args.folders.iter().map(Folder::new).collect();
    folders.iter().try_for_each(Folder::require_study)?;
    let out = args.destination(&folders)?;
    let turn = out.as_ref().map(Folder::turn).transpose()?;
    let open = |folder: &Folder| {
        let mut manifest = folder.manifest()?;
        manifest.report = args.layout.over(manifest.report);
        load(folder, manifest, Detail::Numbers)
    };
    let first = open(&folders[0])?;
    let report = if args.merge || folders.len() == 1 {
        let pooled = folders[1..].iter().try_fold(first, |all, next| all.pool(open(next)?))?;
        of_study(&pooled, folders.iter().map(title).collect::<Vec<_>>().join(" + "))?
    } else {
        // Two folders can have one name, so their paths tell them apart.
        let path = |folder: &Folder| folder.path().components().as_path().display().to_string();
        let mut studies = vec![dataset(&first, path(&folders[0]))];
        for folder in &folders[1..] {
            studies.push(dataset(&open(folder)?, path(folder)));
        }
        comparison_report(&studies, &options(&first.manifest)).map_err(Failure::input)?
    };
    match turn {
        Some(turn) => write(&report, turn)?,
        None => note("no files are written without --out"),
    }
    conclude(&report, || print_tables(&report))
}

impl Args {
    fn destination(&self, studies: &[Folder]) -> Result<Option<Folder>, Failure> {
        let Some(out) = self.out.as_ref().map(Folder::new) else {
            return Ok(studies.first().filter(|_| studies.len() == 1).cloned());
        };
        let place = |folder: &Folder| folder.path().canonicalize().ok();
        let would_mislead = match studies {
            [only] => place(only) != place(&out),
            _ => self.merge,
        };
        if would_mislead && out.is_study() {
            return Err(Failure::file(out.path(), "it has a study and a report of its own"));
        }
        Ok(Some(out))
    }
}

/// The runs in `folder` that answer `manifest`.
pub fn load(folder: &Folder, manifest: Manifest, detail: Detail) -> Result<Study, StudyError> {
    let runs = Runs::read(folder, Shard::WHOLE, detail)?;
    note_each("warning: a damaged run is ignored", &runs.unread.damaged);
    Ok(Study::new(manifest, runs))
}

/// Prints the first of `faults`, and counts the rest.
pub fn note_each(label: &str, faults: &[String]) {
    faults.iter().take(FAULTS_SHOWN).for_each(|fault| note(format_args!("{label}: {fault}")));
    if faults.len() > FAULTS_SHOWN {
        note(format_args!("and {} more", faults.len() - FAULTS_SHOWN));
    }
}

pub fn title(folder: &Folder) -> String {
    let path = folder.path().canonicalize().unwrap_or_else(|_| folder.path().to_owned());
    path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
}

/// Finds a slip in `--group-by` before the night's work, and not after it.
pub fn check_layout(manifest: &Manifest) -> Result<(), Failure> {
    if manifest.report.group_by.is_empty() {
        return Ok(());
    }
    let rows: Vec<_> = manifest.instances.iter().map(empty_row).collect();
    check_grouping(&rows, &options(manifest)).map_err(Failure::input)
}

pub fn of_study(study: &Study, name: String) -> Result<Report, Failure> {
    study_report(&dataset(study, name), &options(&study.manifest)).map_err(Failure::input)
}

pub fn write(report: &Report, turn: Turn) -> Result<(), StudyError> {
    turn.replace(&report.files)?;
    report.obsolete.iter().try_for_each(|name| turn.remove(name))?;
    note(format_args!("the report is in {}", turn.folder.path().display()));
    Ok(())
}

/// Prints, and then gives the report's verdict, which a closed pipe must not hide.
pub fn conclude(report: &Report, print: impl FnOnce() -> io::Result<()>) -> Outcome {
    let printed = print().map_or_else(|cause| Failure::from(cause).report(), |()| Exit::Done);
    note_each("warning", &report.warnings);
    note_each("contradiction", &report.contradictions);
    Ok(printed.max(if report.contradictions.is_empty() { Exit::Done } else { Exit::CheckFailed }))
}

pub fn print_tables(report: &Report) -> io::Result<()> {
    let mut out = output::stdout();
    out.write_all(report.terminal.as_bytes())?;
    out.flush()
}

/// A line for each instance of `shard`.
pub fn print_results(study: &Study, shard: Shard) -> io::Result<()> {
    let mut out = output::stdout();
    for entry in study.manifest.instances.iter().filter(|entry| shard.holds(&entry.instance_hash)) {
        if let Some(record) = study.result(entry) {
            write_json_line(&mut out, &record)?;
        } else {
            let (name, hash) = (entry.instance.name(), &entry.instance_hash);
            let missing =
                json!({"format": FORMAT, "name": name, "instance_hash": hash, "status": "missing"});
            write_json_line(&mut out, &missing)?;
        }
    }
    out.flush()
}

fn options(manifest: &Manifest) -> ReportOptions {
    let Layout { group_by, line_at_two } = manifest.report.clone();
    ReportOptions { group_by, line_at_two }
}

fn dataset(study: &Study, name: String) -> Dataset {
    let heuristics = study.manifest.heuristics.iter().map(|heuristic| Heuristic {
        name: heuristic.name.clone(),
        command: heuristic.command.clone(),
        repeats: heuristic.seeds.len(),
        time_limit: Some(heuristic.time_limit.to_f64()),
    });
    Dataset {
        name,
        rows: study.manifest.instances.par_iter().map(|entry| row(study, entry)).collect(),
        heuristics: heuristics.collect(),
        commands: study.manifest.commands.clone(),
        workers: study.workers,
    }
}

fn empty_row(entry: &Entry) -> Row {
    Row::new(&entry.instance, entry.instance_hash.clone())
}

fn row(study: &Study, entry: &Entry) -> Row {
    let mut row = empty_row(entry);
    row.result = study.result(entry);
    for heuristic in &study.manifest.heuristics {
        for (repeat, &seed) in heuristic.seeds.iter().enumerate() {
            row.heuristic_runs.extend(study.trial(entry, heuristic, seed).map(|trial| {
                HeuristicRun {
                    heuristic: trial.name.clone(),
                    repeat,
                    seed,
                    status: status_name(trial.status),
                    cost: trial.cost,
                    seconds: trial.seconds.to_f64(),
                    message: trial.message.clone(),
                }
            }));
        }
    }
    row
}

/// A status as results spell it.
pub fn status_name(status: impl serde::Serialize) -> String {
    json!(status).as_str().unwrap_or_default().to_owned()
}
