//! A study as it stands: a manifest, and the runs that answer it.

use std::path::Path;

use rustc_hash::FxHashSet;
use serde::de::{DeserializeOwned, IgnoredAny};

use super::best::Best;
use super::entry::Entry;
use super::error::{StudyError, refused};
use super::event::{Event, Listener, abridged};
use super::folder::Folder;
use super::index::{RunIndex, Scrutiny};
use super::line::{Content, Line, Trial};
use super::manifest::{HeuristicSpec, Manifest};
use super::run::{Kind, Run, TrialBrief, compare};
use super::scan::{LineReader, from_json};
use super::shard::Shard;
use crate::experiments::heuristic::Role;
use crate::formats::{NamedSchedule, Record};
use crate::model::{Instance, Schedule};

pub const MISSING: &str = "missing";
pub const CONTRADICTED: &str = "contradicted";

pub struct Study {
    pub manifest: Manifest,
    pub(super) index: RunIndex,
    reader: LineReader,
}

impl Study {
    pub fn new(manifest: Manifest, mut index: RunIndex) -> Self {
        let hashes: FxHashSet<_> =
            manifest.instances.iter().map(|entry| &*entry.instance_hash).collect();
        index.retain(|run| {
            let is_wanted = match &run.kind {
                Kind::Solve(result) | Kind::Certification(result) => {
                    manifest.options.search.has_method_of(&result.options.search)
                }
                Kind::Trial(role, trial) => {
                    manifest.specs(*role).iter().any(|spec| trial.answers(spec))
                }
            };
            is_wanted && hashes.contains(run.instance_hash())
        });
        Self { manifest, index, reader: LineReader::default() }
    }

    /// The study in a folder, as its manifest now has it.
    pub fn open(folder: &Path) -> Result<Self, StudyError> {
        let folder = Folder::new(folder);
        Self::load(&folder, folder.manifest()?, &|_| {})
    }

    /// The runs in `folder` that answer `manifest`.
    pub fn load(folder: &Folder, manifest: Manifest, tell: Listener) -> Result<Self, StudyError> {
        let index = RunIndex::read(folder, Shard::WHOLE, Scrutiny::ChangedRuns)?;
        let warn = |label, faults| {
            abridged(faults).for_each(|fault| tell(Event::Warning(format!("{label}: {fault}"))));
        };
        warn("a damaged run is ignored", &index.unread.damaged);
        warn("a run's ratios are wrong, and are derived again", &index.wrong_ratios);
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
        let mut costs = self.runs_on(entry).iter().filter(|run| run.refutation.is_none());
        let is_beaten =
            costs.any(|run| run.cost().is_some_and(|cost| compare(cost, best.bound).is_lt()));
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
                Ok(best) => Ok(self.result(&best, &entry.instance()?)?),
                Err(status) => Err(status),
            };
            Ok((entry, record))
        })
    }

    /// Of two equal runs the first counts: taking the better would favour whatever ran twice.
    pub fn trial(
        &self,
        entry: &Entry,
        role: Role,
        spec: &HeuristicSpec,
        seed: Option<u64>,
    ) -> Option<(&Run, &TrialBrief)> {
        self.runs_on(entry).iter().find_map(|run| match &run.kind {
            Kind::Trial(own, trial)
                if (*own, trial.seed, &*trial.name) == (role, seed, &spec.name) =>
            {
                Some((run, trial))
            }
            _ => None,
        })
    }

    /// The best result, with the name and the job ids of `instance`.
    pub fn result(&self, best: &Best, instance: &Instance) -> Result<Record, StudyError> {
        let mut record = best.record(|run| self.read_record(run))?;
        instance.name().clone_into(&mut record.name);
        record.schedule = NamedSchedule::new(instance, &self.read_schedule(best.cheapest)?);
        record.update_ratios();
        Ok(record)
    }

    pub fn read_record(&self, run: &Run) -> Result<Record, StudyError> {
        match self.read::<IgnoredAny>(run)? {
            (Content::Solve(record) | Content::Certification(record), _) => Ok(record),
            _ => Err(changed(run)),
        }
    }

    pub fn read_trial(&self, run: &Run) -> Result<Trial, StudyError> {
        match self.read::<IgnoredAny>(run)? {
            (Content::Trial(_, trial), _) => Ok(trial.without_secrets()),
            _ => Err(changed(run)),
        }
    }

    /// By position, so that it fits every instance with the same hash, whatever its ids.
    pub fn read_schedule(&self, run: &Run) -> Result<Schedule, StudyError> {
        match self.read::<Instance>(run)? {
            (Content::Solve(record) | Content::Certification(record), Some(instance)) => {
                record.schedule.resolve(&instance).map_err(|_| changed(run))
            }
            _ => Err(changed(run)),
        }
    }

    fn read<I: DeserializeOwned>(&self, run: &Run) -> Result<(Content, Option<I>), StudyError> {
        let line = from_json::<Line<I>>(&self.reader.read(&run.at)?);
        let mut line = line.ok().filter(|line| *line.id == *run.id).ok_or_else(|| changed(run))?;
        Ok((line.take_content().map_err(|_| changed(run))?, line.instance))
    }
}

fn changed(run: &Run) -> StudyError {
    refused(format!("{}: it was changed while tbs read it; try again", run.at))
}
