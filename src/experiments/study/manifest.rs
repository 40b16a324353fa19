//! `manifest.json`: what the study now is. It holds the instances whole, so the folder needs
//! nothing outside it.

use std::time::Duration;

use rayon::prelude::*;
use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::error::StudyError;
use super::line::{Trial, seconds};
use crate::experiments::heuristic::Heuristic;
use crate::formats::{Record, RecordedOptions, instance_hash};
use crate::model::{Decimal, Instance};
use crate::paper::Ties;

/// `E` is how much of each entry its reader wants parsed.
#[derive(Debug, Serialize, Deserialize)]
pub struct Manifest<E = Entry> {
    pub format: u32,
    pub version: String,
    /// Each different command that has run in the folder, the latest last.
    pub commands: Vec<String>,
    pub options: RecordedOptions,
    pub heuristics: Vec<Contender>,
    pub report: Layout,
    /// What was wrong with each input that the latest command could not read.
    pub bad_inputs: Vec<String>,
    pub instances: Vec<E>,
}

/// An instance of the study.
#[derive(Debug, Serialize, Deserialize)]
pub struct Entry {
    pub instance_hash: String,
    pub instance: Instance,
}

impl From<Instance> for Entry {
    fn from(instance: Instance) -> Self {
        Self { instance_hash: instance_hash(&instance), instance }
    }
}

/// How the study's report is laid out.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Layout {
    pub group_by: Vec<String>,
    pub line_at_two: bool,
}

/// A heuristic as the study has it.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Contender {
    pub name: String,
    pub command: Option<String>,
    pub fingerprint: String,
    /// One for each repeat. A heuristic that takes no seed runs once, with `None`.
    pub seeds: Vec<Option<u64>>,
    pub time_limit: Decimal,
}

impl Contender {
    pub fn new(
        heuristic: &Heuristic,
        ties: Ties,
        seeds: impl Iterator<Item = u64>,
        time_limit: Duration,
    ) -> Result<Self, StudyError> {
        let name = heuristic.name.clone();
        let fingerprint = heuristic.fingerprint(ties);
        Ok(Self {
            fingerprint: fingerprint
                .map_err(|cause| StudyError::Refused(format!("heuristic {name}: {cause}")))?,
            command: heuristic.command().map(str::to_owned),
            seeds: if heuristic.takes_seed() { seeds.map(Some).collect() } else { vec![None] },
            time_limit: seconds(time_limit),
            name,
        })
    }

    fn is_answered_by(&self, trial: &Trial) -> bool {
        (&self.name, &self.fingerprint) == (&trial.name, &trial.fingerprint)
            && trial.stands_under(self.time_limit)
    }
}

impl<E> Manifest<E> {
    /// Whether a solve had the study's method. Its limits do not matter: its bounds hold under any.
    pub(super) fn takes_solve(&self, record: &Record) -> bool {
        let method = |options: &RecordedOptions| (options.bound, options.dominance, options.ties);
        method(&self.options) == method(&record.options)
    }

    pub(super) fn takes_trial(&self, trial: &Trial) -> bool {
        self.heuristics.iter().any(|contender| contender.is_answered_by(trial))
    }

    fn with_instances<F>(&self, instances: Vec<F>) -> Manifest<F> {
        Manifest {
            format: self.format,
            version: self.version.clone(),
            commands: self.commands.clone(),
            options: self.options.clone(),
            heuristics: self.heuristics.clone(),
            report: self.report.clone(),
            bad_inputs: self.bad_inputs.clone(),
            instances,
        }
    }
}

impl Manifest {
    /// Indented, but with each instance on one line.
    pub(super) fn to_json(&self) -> Vec<u8> {
        let lines = self.instances.par_iter().map(serde_json::value::to_raw_value);
        let json = lines
            .collect::<Result<_, _>>()
            .and_then(|lines| serde_json::to_vec_pretty(&self.with_instances(lines)));
        let mut json = json.expect("a manifest's keys are strings");
        json.push(b'\n');
        json
    }

    pub(super) fn from_json(json: &[u8]) -> serde_json::Result<Self> {
        let outline: Manifest<&RawValue> = serde_json::from_slice(json)?;
        let entries = outline.instances.par_iter().enumerate().map(|(index, entry)| {
            serde_json::from_str(entry.get()).map_err(|cause| {
                serde::de::Error::custom(format_args!("within instance {}: {cause}", index + 1))
            })
        });
        Ok(outline.with_instances(entries.collect::<serde_json::Result<_>>()?))
    }
}
