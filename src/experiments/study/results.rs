//! A study as it stands: a manifest, the runs that answer it, and their counts.

use std::collections::BTreeMap;
use std::path::Path;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::best::Best;
use super::error::{StudyError, refused};
use super::event::{Event, Listener, abridged};
use super::folder::Folder;
use super::index::{Kind, Run, RunIndex, Scrutiny};
use super::line::Trial;
use super::manifest::{Entry, Manifest, MethodSpec};
use super::shard::Shard;
use crate::formats::{FORMAT, Record, json_word};
use crate::solver::Status;

const MISSING: &str = "missing";
const CONTRADICTED: &str = "contradicted";

pub struct Study {
    pub manifest: Manifest,
    pub(super) index: RunIndex,
}

impl Study {
    pub fn new(manifest: Manifest, mut index: RunIndex) -> Self {
        let hashes: FxHashSet<_> =
            manifest.instances.iter().map(|entry| &entry.instance_hash).collect();
        index.runs.retain(|run| run.answers(&manifest) && hashes.contains(&run.instance_hash));
        Self { manifest, index }
    }

    /// The study in a folder, as its manifest now has it.
    pub fn open(folder: &Path) -> Result<Self, StudyError> {
        let folder = Folder::new(folder);
        Self::load(&folder, folder.manifest()?, &|_| {})
    }

    /// The runs in `folder` that answer `manifest`.
    pub fn load(folder: &Folder, manifest: Manifest, tell: Listener) -> Result<Self, StudyError> {
        let index = RunIndex::read(folder, Shard::WHOLE, Scrutiny::ChangedRuns)?;
        let warn = |label, faults: &[String]| {
            abridged(faults).for_each(|fault| tell(Event::Warning(format!("{label}: {fault}"))));
        };
        let wrong =
            index.runs.iter().filter(|run| run.has_wrong_ratios && run.refutation.is_none());
        let wrong: Vec<_> = wrong.map(|run| run.at.to_string()).collect();
        warn("a damaged run is ignored", &index.unread.damaged);
        warn("a run's ratios are wrong, and are derived again", &wrong);
        Ok(Self::new(manifest, index))
    }

    /// The first instance with each hash in `shard`. The others share its runs.
    pub fn distinct_instances(&self, shard: Shard) -> Vec<&Entry> {
        let mut seen = FxHashSet::default();
        let held = self.manifest.instances.iter().filter(|entry| shard.holds(&entry.instance_hash));
        held.filter(|entry| seen.insert(&entry.instance_hash)).collect()
    }

    pub fn runs_on(&self, entry: &Entry) -> &[Run] {
        self.index.runs_on(&entry.instance_hash)
    }

    pub fn best(&self, entry: &Entry) -> Option<Best<'_>> {
        Best::of(self.runs_on(entry))
    }

    /// Whether the checker refutes the instance, or a run of the solver on it.
    pub fn is_refuted(&self, entry: &Entry) -> bool {
        let is_refuted = |run: &Run| run.refutation.is_some() && run.result().is_some();
        entry.is_altered || self.runs_on(entry).iter().any(is_refuted)
    }

    /// The best result, unless there is none or some run contradicts it, which the error says.
    pub fn accepted(&self, entry: &Entry) -> Result<Best<'_>, &'static str> {
        if self.is_refuted(entry) {
            return Err(CONTRADICTED);
        }
        let best = self.best(entry).ok_or(MISSING)?;
        let accepted = self.runs_on(entry).iter().filter(|run| run.refutation.is_none());
        let is_beaten = accepted.filter_map(Run::cost).any(|cost| cost < best.result.lower_bound);
        if is_beaten { Err(CONTRADICTED) } else { Ok(best) }
    }

    /// Each instance of `shard`, with its best result or the status that stands for none.
    pub fn results(
        &self,
        shard: Shard,
    ) -> impl Iterator<Item = Result<(&Entry, Result<Record, &'static str>), StudyError>> {
        let entries = self.manifest.instances.iter();
        entries.filter(move |entry| shard.holds(&entry.instance_hash)).map(|entry| {
            let record = match self.accepted(entry) {
                Ok(best) => Ok(best.record(&entry.instance()?)?),
                Err(status) => Err(status),
            };
            Ok((entry, record))
        })
    }

    /// Of two equal runs the first counts: taking the better would favour whatever ran twice.
    pub fn trial(
        &self,
        entry: &Entry,
        spec: &MethodSpec,
        seed: Option<u64>,
    ) -> Option<(&Run, &Trial)> {
        self.runs_on(entry).iter().find_map(|run| {
            let Kind::Trial(role, trial) = &run.kind else { return None };
            let is_it = (*role, &*trial.name, trial.seed) == (spec.role, &spec.name, seed);
            is_it.then_some((run, &**trial))
        })
    }

    /// Pools two studies. An instance that both have, by hash and name, gets one row.
    pub fn merge(mut self, other: Self) -> Result<Self, StudyError> {
        let (ours, theirs) = (&mut self.manifest, other.manifest);
        if ours.options.search.ties != theirs.options.search.ties {
            return Err(unlike("they settle ties differently"));
        }
        merge_specs(&mut ours.heuristics, theirs.heuristics)?;
        merge_specs(&mut ours.lower_bounds, theirs.lower_bounds)?;
        let key = |entry: &Entry| (entry.instance_hash.clone(), entry.name.clone());
        let known: FxHashSet<_> = ours.instances.iter().map(key).collect();
        ours.instances
            .extend(theirs.instances.into_iter().filter(|new| !known.contains(&key(new))));
        extend_with_new(&mut ours.commands, theirs.commands);
        extend_with_new(&mut ours.input_warnings, theirs.input_warnings);
        self.index.extend(other.index);
        Ok(self)
    }
}

fn merge_specs(ours: &mut Vec<MethodSpec>, theirs: Vec<MethodSpec>) -> Result<(), StudyError> {
    for new in theirs {
        let Some(known) = ours.iter_mut().find(|known| known.name == new.name) else {
            ours.push(new);
            continue;
        };
        if (&known.fingerprint, known.time_limit) != (&new.fingerprint, new.time_limit) {
            let MethodSpec { role, name, .. } = new;
            return Err(unlike(&format!(
                "{role} {name} has another program or time limit in each"
            )));
        }
        extend_with_new(&mut known.seeds, new.seeds);
    }
    Ok(())
}

fn extend_with_new<T: PartialEq>(known: &mut Vec<T>, mut more: Vec<T>) {
    more.retain(|item| !known.contains(item));
    known.append(&mut more);
}

fn unlike(how: &str) -> StudyError {
    refused(format!("the studies cannot be pooled: {how}. Compare them without --merge"))
}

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
    let index = RunIndex::read(&folder, Shard::WHOLE, Scrutiny::ChangedRuns)?;
    let versions = count(index.runs.iter().map(|run| run.version().to_owned()));
    let study = Study::new(manifest, index);
    let entries = &study.manifest.instances;
    let mut solves = count(entries.iter().map(|entry| status(&study, entry)));
    let accepted = entries.iter().filter_map(|entry| study.accepted(entry).ok());
    let certified = accepted.filter(|best| best.is_certified());
    let are_optimal: Vec<_> = certified.map(|best| best.result.status == Status::Optimal).collect();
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
        heuristics: study.manifest.heuristics.iter().map(|spec| trials(&study, spec)).collect(),
        lower_bounds: study.manifest.lower_bounds.iter().map(|spec| trials(&study, spec)).collect(),
        versions,
        set_aside: study.index.set_aside,
        torn_lines: study.index.unread.torn,
        damaged_lines: study.index.unread.damaged,
        bad_inputs: study.manifest.bad_inputs.clone(),
        command: study.manifest.commands.last().cloned().unwrap_or_default(),
    })
}

/// The solver's status on an instance, or why it has none.
fn status(study: &Study, entry: &Entry) -> String {
    study.accepted(entry).map_or_else(String::from, |best| json_word(best.result.status))
}

fn trials(study: &Study, spec: &MethodSpec) -> (String, Counts) {
    let entries = study.manifest.instances.iter();
    let wanted = entries.flat_map(|entry| spec.seeds.iter().map(move |&seed| (entry, seed)));
    let statuses = wanted.map(|(entry, seed)| match study.trial(entry, spec, seed) {
        Some((run, _)) if run.refutation.is_some() => CONTRADICTED.into(),
        Some((_, trial)) => json_word(trial.status),
        None => MISSING.into(),
    });
    (spec.name.clone(), count(statuses))
}

fn count(statuses: impl Iterator<Item = String>) -> Counts {
    let mut counts = Counts::new();
    statuses.for_each(|status| *counts.entry(status).or_default() += 1);
    counts
}
