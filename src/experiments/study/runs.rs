//! All that has been done in a folder and not set aside.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;
use serde_json::value::RawValue;

use super::error::StudyError;
use super::folder::Folder;
use super::journal::{self, Journal, Unread};
use super::line::{Line, Trial};
use super::shard::Shard;
use crate::formats::{NamedSchedule, Record, instance_hash};
use crate::model::{Instance, Schedule};

/// How much of each run to hold in memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    Numbers,
    /// Also the solver's schedules.
    Schedules,
}

pub struct Runs {
    pub(super) runs: Vec<Run>,
    pub set_aside: usize,
    pub unread: Unread,
}

pub struct Run {
    id: String,
    pub workers: Option<usize>,
    pub work: Work,
}

pub enum Work {
    Solve(Solve),
    Trial(Box<Trial>),
}

/// One attempt of the solver.
pub struct Solve {
    /// Without its schedule.
    pub record: Box<Record>,
    /// By position, so that it fits every instance with the same hash, whatever its ids.
    pub schedule: Option<Schedule>,
}

impl Work {
    pub fn instance_hash(&self) -> &str {
        match self {
            Self::Solve(solve) => &solve.record.instance_hash,
            Self::Trial(trial) => &trial.instance_hash,
        }
    }

    fn version(&self) -> &str {
        match self {
            Self::Solve(solve) => &solve.record.version,
            Self::Trial(trial) => &trial.version,
        }
    }
}

impl Runs {
    pub fn read(folder: &Folder, shard: Shard, detail: Detail) -> Result<Self, StudyError> {
        let (lines, unread) = journal::read(&folder.runs(), |mut line: Line<Box<RawValue>>, _| {
            let set_aside = line.set_aside.take().unwrap_or_default();
            (set_aside, Run::of(line, detail).filter(|run| shard.holds(run.work.instance_hash())))
        })?;
        let (set_aside, runs): (Vec<_>, Vec<_>) = lines.into_iter().unzip();
        let set_aside: FxHashSet<String> = set_aside.into_iter().flatten().collect();
        let runs = runs.into_iter().flatten().filter(|run| !set_aside.contains(&run.id));
        Ok(Self { runs: runs.collect(), set_aside: set_aside.len(), unread })
    }

    /// How many runs each version of tbs made.
    pub fn versions(&self) -> BTreeMap<String, usize> {
        let mut counts = BTreeMap::new();
        self.runs.iter().for_each(|run| *counts.entry(run.work.version()).or_default() += 1);
        counts.into_iter().map(|(version, count)| (version.to_owned(), count)).collect()
    }

    /// Takes out the runs of these versions and of these heuristics.
    pub fn withdraw(&mut self, versions: &[String], heuristics: &[String]) -> Withdrawn {
        let withdrawn = self.runs.extract_if(.., |run| {
            versions.iter().any(|version| version == run.work.version())
                || matches!(&run.work, Work::Trial(trial) if heuristics.contains(&trial.name))
        });
        Withdrawn(withdrawn.map(|run| run.id).collect())
    }
}

/// The ids of runs that are to count no more.
#[must_use]
pub struct Withdrawn(Vec<String>);

impl Withdrawn {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// Makes it last. The runs' own lines stay where they are.
    pub fn record(self, journal: &Journal) -> Result<(), StudyError> {
        if self.0.is_empty() {
            return Ok(());
        }
        journal
            .append(&Line::<()> { set_aside: Some(self.0), ..Line::empty(journal.next_id()) })?;
        journal.sync()
    }
}

impl Run {
    fn of(line: Line<Box<RawValue>>, detail: Detail) -> Option<Self> {
        let work = if let Some(mut record) = line.result {
            let none = NamedSchedule { routes: Vec::new(), batches: Vec::new() };
            let named = std::mem::replace(&mut record.schedule, none);
            let schedule = line.instance.filter(|_| detail == Detail::Schedules).and_then(|json| {
                let instance: Instance = serde_json::from_str(json.get()).ok()?;
                named
                    .resolve(&instance)
                    .ok()
                    .filter(|_| instance_hash(&instance) == record.instance_hash)
            });
            Work::Solve(Solve { record, schedule })
        } else {
            let mut trial = line.heuristic?;
            (trial.schedule, trial.stderr) = Default::default();
            Work::Trial(trial)
        };
        Some(Self { id: line.id, workers: line.workers, work })
    }
}
