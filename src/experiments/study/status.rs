//! Where a study stands, in counts.

use std::collections::BTreeMap;
use std::path::Path;

use serde::Serialize;

use super::dataset::status_name;
use super::entry::Entry;
use super::error::StudyError;
use super::folder::Folder;
use super::format::FORMAT;
use super::index::{RunIndex, Scrutiny};
use super::results::{CONTRADICTED, MISSING, Study};
use super::shard::Shard;
use crate::experiments::heuristic::Role;
use crate::solver::Status;

/// How many runs or instances have each status.
pub type Counts = BTreeMap<String, usize>;

/// What `tbs status --json` prints.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct StudyStatus {
    format: u32,
    /// Each is proved, unproved or missing.
    pub instances: usize,
    /// Those whose optimum the solver has proved.
    pub proved: usize,
    /// Those of them that have a certificate.
    pub certified: usize,
    /// Those that have run, without a proof.
    pub unproved: usize,
    /// Those of them whose lower bound has a certificate.
    pub certified_bounds: usize,
    /// Those that have not run.
    pub missing: usize,
    /// The unproved instances, by status.
    pub stopped_by: Counts,
    /// For each heuristic, its runs by status.
    pub heuristics: BTreeMap<String, Counts>,
    /// For each lower bound, its runs by status.
    pub lower_bounds: BTreeMap<String, Counts>,
    /// The kept runs, by the version that made them.
    pub versions: Counts,
    /// The runs that no longer count.
    pub set_aside: usize,
    /// The runs that were cut off in the writing.
    pub torn_lines: usize,
    /// The place and the cause of each run that cannot be read.
    pub damaged_lines: Vec<String>,
    /// What was wrong with each input that could not be read.
    pub bad_inputs: Vec<String>,
    /// The latest.
    pub command: String,
}

/// Counts a study's runs. It only reads, so it is safe while the study runs.
pub fn study_status(folder: &Path) -> Result<StudyStatus, StudyError> {
    let folder = Folder::new(folder);
    let manifest = folder.manifest()?;
    let mut index = RunIndex::read(&folder, Shard::WHOLE, Scrutiny::ChangedRuns)?;
    let (versions, set_aside) = (index.versions(), index.set_aside);
    let unread = std::mem::take(&mut index.unread);
    let study = Study::new(manifest, index);
    let entries = &study.manifest.instances;
    let mut solves = count(entries.iter().map(|entry| status(&study, entry)));
    let accepted = entries.iter().filter_map(|entry| study.accepted(entry).ok());
    let certified = accepted.filter(|best| best.is_certified());
    let are_optimal: Vec<_> = certified.map(|best| best.status == Status::Optimal).collect();
    let certified = are_optimal.iter().filter(|&&is_optimal| is_optimal).count();
    Ok(StudyStatus {
        format: FORMAT,
        instances: entries.len(),
        proved: solves.remove("optimal").unwrap_or(0),
        certified,
        certified_bounds: are_optimal.len() - certified,
        missing: solves.remove(MISSING).unwrap_or(0),
        unproved: solves.values().sum(),
        stopped_by: solves,
        heuristics: trials(&study, Role::Heuristic),
        lower_bounds: trials(&study, Role::LowerBound),
        versions,
        set_aside,
        torn_lines: unread.torn,
        damaged_lines: unread.damaged,
        bad_inputs: study.manifest.bad_inputs.clone(),
        command: study.manifest.commands.last().cloned().unwrap_or_default(),
    })
}

/// The solver's status on an instance, or why it has none.
fn status(study: &Study, entry: &Entry) -> String {
    study.accepted(entry).map_or_else(String::from, |best| status_name(best.status))
}

fn trials(study: &Study, role: Role) -> BTreeMap<String, Counts> {
    let counts = study.manifest.specs(role).iter().map(|spec| {
        let entries = study.manifest.instances.iter();
        let wanted = entries.flat_map(|entry| spec.seeds.iter().map(move |&seed| (entry, seed)));
        let statuses = wanted.map(|(entry, seed)| match study.trial(entry, role, spec, seed) {
            Some((run, _)) if run.refutation.is_some() => CONTRADICTED.into(),
            Some((_, trial)) => status_name(trial.status),
            None => MISSING.into(),
        });
        (spec.name.clone(), count(statuses))
    });
    counts.collect()
}

fn count(statuses: impl Iterator<Item = String>) -> Counts {
    let mut counts = Counts::new();
    statuses.for_each(|status| *counts.entry(status).or_default() += 1);
    counts
}
