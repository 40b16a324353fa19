//! From kept runs to the report of one study, or of several.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::error::{StudyError, refused};
use super::event::{Event, Listener, abridged};
use super::folder::{Folder, Turn};
use super::index::Run;
use super::line::Trial;
use super::manifest::{Entry, MethodSpec};
use super::memory;
use super::results::Study;
use crate::experiments::generate::origin;
use crate::experiments::heuristic::Role;
use crate::formats::{Claims, json_word};
use crate::model::Decimal;
use crate::report::input::{
    Code, Dataset, Method, MethodRun, ReportOptions as Layout, Row, latex_prefix,
};
use crate::report::{self, Report};
use crate::system::check_room;

/// How to report on studies that are on disk.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct ReportRequest {
    /// Whether to pool several studies into one, in place of comparing them.
    pub merge: bool,
    /// Where to write the files. `None` is a single study's own folder, and for several, nowhere.
    pub out: Option<PathBuf>,
    /// Changes to the layout that the first study was made with.
    pub layout: Layout,
}

/// What a report says, beside the files that it wrote.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StudyReport {
    /// The tables, laid out for a terminal.
    pub tables: String,
    /// What a reader of the tables should know.
    pub warnings: Vec<String>,
    /// The results that the checker, a theorem or another result contradicts. Any is a failure.
    pub contradictions: Vec<String>,
}

/// Rebuilds one study's report from its runs, or compares or pools several. It solves nothing.
pub fn report_studies(
    folders: &[impl AsRef<Path>],
    request: &ReportRequest,
    tell: Listener,
) -> Result<StudyReport, StudyError> {
    let folders: Vec<_> = folders.iter().map(|path| Folder::new(path.as_ref())).collect();
    let (first, others) =
        folders.split_first().ok_or_else(|| refused("name at least one study"))?;
    request.layout.latex_prefix.as_deref().map(latex_prefix).transpose().map_err(refused)?;
    folders.iter().try_for_each(Folder::require_study)?;
    let out = destination(&folders, request)?;
    // A study's own turn must begin before its runs are read. Any other folder is made last.
    let turn = out.as_ref().filter(|out| out.is_study()).map(Folder::turn).transpose()?;
    let open = |folder: &Folder| {
        let manifest = folder.manifest()?;
        let more = memory::while_reporting(&manifest, 1) - memory::of_manifest(&manifest);
        check_room(more).map_err(|why| refused(format!("{}: {why}", folder.path().display())))?;
        Study::load(folder, manifest, tell)
    };
    let study = open(first)?;
    let options = request.layout.over(&study.manifest.report);
    let mut datasets = Vec::new();
    let report = if request.merge || others.is_empty() {
        let pooled = others.iter().try_fold(study, |all, next| all.merge(open(next)?))?;
        let titles: Vec<_> = folders.iter().map(Folder::title).collect();
        datasets.push(dataset(pooled, titles.join(" + "))?);
        report::of_study(&datasets[0], &options)
    } else {
        // Two folders can have one name, so their paths tell them apart.
        let path = |folder: &Folder| folder.path().components().as_path().display().to_string();
        datasets.push(dataset(study, path(first))?);
        for folder in others {
            datasets.push(dataset(open(folder)?, path(folder))?);
        }
        report::of_comparison(&datasets, &options)
    };
    let report = report.map_err(refused)?;
    if let Some(out) = &out {
        let files = report.files.iter().map(|(name, _)| name.as_str());
        let data_files = report.data_files.iter().map(|file| file.path);
        out.check_replaceable(&files.chain(data_files).collect::<Vec<_>>())?;
    }
    match (turn, &out) {
        (Some(turn), _) => write(&report, &datasets[0], &turn, tell)?,
        (None, Some(out)) => write(&report, &datasets[0], &out.create()?.turn()?, tell)?,
        (None, None) => {}
    }
    Ok(findings(report))
}

/// Writes a study's report into the folder whose turn it is.
pub fn report_in(turn: &Turn, study: Study, tell: Listener) -> Result<StudyReport, StudyError> {
    let options = study.manifest.report.clone();
    let dataset = dataset(study, turn.folder.title())?;
    let report = report::of_study(&dataset, &options).map_err(refused)?;
    write(&report, &dataset, turn, tell)?;
    Ok(findings(report))
}

fn destination(studies: &[Folder], request: &ReportRequest) -> Result<Option<Folder>, StudyError> {
    let Some(out) = request.out.as_ref().map(Folder::new) else {
        return Ok(studies.first().filter(|_| studies.len() == 1).cloned());
    };
    let place = |folder: &Folder| folder.path().canonicalize().ok();
    let would_mislead = match studies {
        [only] => place(only) != place(&out),
        _ => request.merge,
    };
    if would_mislead && out.is_study() {
        let path = out.path().display();
        return Err(refused(format!("{path}: it has a study and a report of its own")));
    }
    Ok(Some(out))
}

fn write(report: &Report, data: &Dataset, turn: &Turn, tell: Listener) -> Result<(), StudyError> {
    let files = report.files.iter();
    let files = files.map(|(name, content)| turn.draft(name, |out| out.write_all(content)));
    let data_files = report.data_files.iter();
    let data_files = data_files.map(|file| turn.draft(file.path, |out| (file.write)(data, out)));
    let drafts = files.chain(data_files).collect::<Result<_, _>>()?;
    let backups = turn.publish(drafts, &report.obsolete)?;
    let backups: Vec<_> = backups.iter().map(ToString::to_string).collect();
    abridged(&backups).for_each(|backup| tell(Event::Note(backup.to_string())));
    tell(Event::Note(format!("the report is in {}", turn.folder.path().display())));
    Ok(())
}

fn findings(Report { terminal, warnings, contradictions, .. }: Report) -> StudyReport {
    StudyReport { tables: terminal, warnings, contradictions }
}

/// Takes the study, so that its memory is free before the report is made.
fn dataset(study: Study, name: String) -> Result<Dataset, StudyError> {
    /// Rows are collected a few at a time, because collecting results would hold each twice.
    const AT_ONCE: usize = 1024;
    let manifest = &study.manifest;
    let mut rows = Vec::with_capacity(manifest.instances.len());
    for entries in manifest.instances.chunks(AT_ONCE) {
        for row in entries.par_iter().map(|entry| row(&study, entry)).collect::<Vec<_>>() {
            rows.push(row?);
        }
    }
    let method = |spec: &MethodSpec| Method {
        name: spec.name.clone(),
        code: code(spec),
        repeats: spec.seeds.len(),
        time_limit: time_limit(spec),
    };
    let solves = study.index.runs.iter().filter(|run| run.is_solve());
    let entries = || manifest.instances.iter();
    let bests = entries().filter_map(|entry| study.best(entry));
    let lists = [&manifest.heuristics, &manifest.lower_bounds];
    let trials = entries().flat_map(|entry| lists.map(|specs| trials(&study, entry, specs)));
    Ok(Dataset {
        solver_versions: versions(
            bests.flat_map(|best| best.needed.into_iter().chain([best.cheapest])),
        ),
        trial_versions: versions(trials.flatten().map(|(run, ..)| run)),
        input_warnings: abridged(&manifest.input_warnings).collect(),
        bad_inputs: abridged(&manifest.bad_inputs).collect(),
        name,
        rows,
        heuristics: manifest.heuristics.iter().map(method).collect(),
        lower_bounds: manifest.lower_bounds.iter().map(method).collect(),
        commands: manifest.commands.clone(),
        workers: solves.filter_map(|run| run.workers).max(),
    })
}

fn code(spec: &MethodSpec) -> Code {
    match &spec.command {
        Some(command) => Code::Program(command.clone()),
        None if spec.is_built_in() => Code::BuiltIn,
        None if spec.fingerprint.starts_with("python:") => Code::PythonFunction,
        None => Code::Function,
    }
}

fn time_limit(spec: &MethodSpec) -> Option<f64> {
    /// A manifest needs a number of seconds, and has this one or more for no limit.
    const NO_LIMIT: f64 = 1e9;
    Some(spec.time_limit.to_f64()).filter(|&seconds| seconds < NO_LIMIT)
}

fn versions<'a>(runs: impl Iterator<Item = &'a Run>) -> BTreeSet<String> {
    let mut distinct = BTreeSet::new();
    distinct.extend(runs.map(Run::version));
    distinct.into_iter().map(str::to_owned).collect()
}

/// The runs of `specs` that count for an instance, each with the index of its method and its repeat.
fn trials<'a>(
    study: &'a Study,
    entry: &'a Entry,
    specs: &'a [MethodSpec],
) -> impl Iterator<Item = (&'a Run, &'a Trial, usize, usize)> {
    specs.iter().enumerate().flat_map(move |(index, spec)| {
        spec.seeds.iter().enumerate().filter_map(move |(repeat, &seed)| {
            let (run, trial) = study.trial(entry, spec, seed)?;
            run.refutation.is_none().then_some((run, trial, index, repeat))
        })
    })
}

fn row(study: &Study, entry: &Entry) -> Result<Row, StudyError> {
    let instance = entry.instance()?;
    let mut row = Row::new(&instance, &entry.instance_hash, origin(&instance));
    row.source = entry.source.clone();
    if let Some(fault) = entry.fault() {
        row.refuted.push(fault);
        return Ok(row);
    }
    let runs = study.runs_on(entry).iter();
    let refuted = runs.filter_map(|run| Some(format!("{}: {}", run.at, run.refutation.as_ref()?)));
    row.refuted = refuted.collect();
    // What a certificate's search refutes is the solve before it, whose own line is unchanged.
    row.result = study.best(entry).filter(|_| !study.is_refuted(entry)).map(|best| best.result);
    let runs_of = |specs: &[MethodSpec]| {
        let runs = trials(study, entry, specs);
        let runs = runs.map(|(_, trial, at, repeat)| method_run(trial, &specs[at], at, repeat));
        // Boxing drops the spare capacity.
        Box::from_iter(runs).into_vec()
    };
    row.heuristic_runs = runs_of(&study.manifest.heuristics);
    row.bound_runs = runs_of(&study.manifest.lower_bounds);
    Ok(row)
}

fn method_run(trial: &Trial, spec: &MethodSpec, method: usize, repeat: usize) -> MethodRun {
    let Trial { cost, lower_bound, nodes, own_seconds: seconds, .. } = *trial;
    let (value, claims) = match spec.role {
        Role::Heuristic => (cost, Claims { lower_bound, nodes, seconds }),
        Role::LowerBound => (lower_bound, Claims::default()),
    };
    MethodRun {
        method,
        repeat,
        seed: trial.seed.filter(|_| !spec.unseeded),
        status: json_word(trial.status),
        value,
        cut_short: trial.reached_limit && value.is_some(),
        seconds: trial.seconds.to_f64(),
        cpu_seconds: trial.cpu_seconds.map(Decimal::to_f64),
        message: trial.message.to_string(),
        claims: (claims != Claims::default()).then(|| claims.into()),
    }
}
