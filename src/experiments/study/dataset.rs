//! From a study's runs to what its report is made from.

use std::collections::BTreeSet;

use rayon::prelude::*;

use super::entry::Entry;
use super::error::StudyError;
use super::event::abridged;
use super::line::Trial;
use super::manifest::{HeuristicSpec, Layout};
use super::results::Study;
use super::run::Run;
use crate::experiments::generate::origin;
use crate::experiments::heuristic::Role;
use crate::model::Decimal;
use crate::report::input::{
    BoundRun, Claims, Code, Dataset, Heuristic, HeuristicRun, LowerBound, ReportOptions, Row,
    SolverRun,
};

/// Takes the study, so that its memory is free before the report is made.
pub fn dataset(study: Study, name: String) -> Result<Dataset, StudyError> {
    /// Rows are collected a few at a time, because collecting results would hold each twice.
    const AT_ONCE: usize = 1024;
    let manifest = &study.manifest;
    let mut rows = Vec::with_capacity(manifest.instances.len());
    for entries in manifest.instances.chunks(AT_ONCE) {
        for row in entries.par_iter().map(|entry| row(&study, entry)).collect::<Vec<_>>() {
            rows.push(row?);
        }
    }
    let heuristic = |spec: &HeuristicSpec| Heuristic {
        name: spec.name.clone(),
        code: code(spec, Role::Heuristic),
        repeats: spec.seeds.len(),
        time_limit: time_limit(spec),
    };
    let lower_bound = |spec: &HeuristicSpec| LowerBound {
        name: spec.name.clone(),
        code: code(spec, Role::LowerBound),
        time_limit: time_limit(spec),
    };
    let solves = study.index.runs().iter().filter(|run| run.is_solve());
    let entries = || manifest.instances.iter();
    let bests = entries().filter_map(|entry| study.best(entry));
    let trials = entries().flat_map(|entry| Role::BOTH.map(|role| trials(&study, entry, role)));
    Ok(Dataset {
        solver_versions: versions(
            bests.flat_map(|best| best.needed.into_iter().chain([best.cheapest])),
        ),
        trial_versions: versions(trials.flatten().map(|(run, ..)| run)),
        input_warnings: abridged(&manifest.input_warnings).collect(),
        bad_inputs: abridged(&manifest.bad_inputs).collect(),
        name,
        rows,
        heuristics: manifest.heuristics.iter().map(heuristic).collect(),
        lower_bounds: manifest.lower_bounds.iter().map(lower_bound).collect(),
        commands: manifest.commands.clone(),
        workers: solves.filter_map(|run| run.workers).max(),
    })
}

pub fn report_options(layout: &Layout) -> ReportOptions {
    let Layout { group_by, line_at_two, latex_prefix } = layout.clone();
    ReportOptions { group_by, line_at_two, latex_prefix }
}

fn code(spec: &HeuristicSpec, role: Role) -> Code {
    match &spec.command {
        Some(command) => Code::Program(command.clone()),
        None if role.is_built_in(&spec.name) => Code::BuiltIn,
        None if spec.fingerprint.starts_with("python:") => Code::PythonFunction,
        None => Code::Function,
    }
}

fn time_limit(spec: &HeuristicSpec) -> Option<f64> {
    /// A manifest needs a number of seconds, and has this one or more for no limit.
    const NO_LIMIT: f64 = 1e9;
    Some(spec.time_limit.to_f64()).filter(|&seconds| seconds < NO_LIMIT)
}

fn versions<'a>(runs: impl Iterator<Item = &'a Run>) -> BTreeSet<String> {
    let mut distinct = BTreeSet::new();
    distinct.extend(runs.map(Run::version));
    distinct.into_iter().map(str::to_owned).collect()
}

/// The runs of `role` that count for an instance, each with the index of its method and its repeat.
fn trials<'a>(
    study: &'a Study,
    entry: &'a Entry,
    role: Role,
) -> impl Iterator<Item = (&'a Run, usize, usize)> {
    study.manifest.specs(role).iter().enumerate().flat_map(move |(index, spec)| {
        spec.seeds.iter().enumerate().filter_map(move |(repeat, &seed)| {
            let (run, _) = study.trial(entry, role, spec, seed)?;
            run.refutation.is_none().then_some((run, index, repeat))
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
    if let Some(best) = study.best(entry).filter(|_| !study.is_refuted(entry)) {
        let record = best.record(|run| study.read_record(run))?;
        row.result = Some(SolverRun { attempts: best.needed.len(), ..SolverRun::from(&record) });
    }
    for role in Role::BOTH {
        for (run, index, repeat) in trials(study, entry, role) {
            let trial = study.read_trial(run)?;
            match role {
                Role::Heuristic => {
                    row.heuristic_runs.push(heuristic_run(study, trial, index, repeat))
                }
                Role::LowerBound => row.bound_runs.push(bound_run(trial, index)),
            }
        }
    }
    row.heuristic_runs.shrink_to_fit();
    row.bound_runs.shrink_to_fit();
    Ok(row)
}

fn heuristic_run(study: &Study, trial: Trial, heuristic: usize, repeat: usize) -> HeuristicRun {
    let Trial { lower_bound, nodes, own_seconds, .. } = trial;
    let has_claims = lower_bound.is_some() || nodes.is_some() || own_seconds.is_some();
    let claims = Claims { lower_bound, nodes, seconds: own_seconds.map(Decimal::to_f64) };
    HeuristicRun {
        heuristic,
        repeat,
        seed: trial.seed.filter(|_| !study.manifest.heuristics[heuristic].unseeded),
        status: status_name(trial.status),
        cost: trial.cost,
        cut_short: trial.reached_limit && trial.cost.is_some(),
        seconds: trial.seconds.to_f64(),
        cpu_seconds: trial.cpu_seconds.map(Decimal::to_f64),
        message: trial.message,
        claims: has_claims.then(|| claims.into()),
    }
}

fn bound_run(trial: Trial, bound: usize) -> BoundRun {
    BoundRun {
        bound,
        status: status_name(trial.status),
        value: trial.lower_bound,
        cut_short: trial.reached_limit && trial.lower_bound.is_some(),
        seconds: trial.seconds.to_f64(),
        message: trial.message,
    }
}

/// A status as results spell it.
pub fn status_name(status: impl serde::Serialize) -> String {
    serde_json::json!(status).as_str().unwrap_or_default().to_owned()
}
