//! One line in `runs/`: a run of any kind, or a list of runs that no longer count.

use std::time::Duration;

use serde::{Deserialize, Serialize};
use serde_json::value::RawValue;

use super::manifest::MethodSpec;
use crate::experiments::heuristic::{Role, Status, WITHHELD, has_unknown_words, without_keys_of};
use crate::formats::{NamedSchedule, Record};
use crate::model::{Decimal, Instance, Unit};
use crate::proof::audit::{check_hash, check_schedule};

/// A line has one of `result`, `certified`, `heuristic`, `bound` and `set_aside`.
#[derive(Default, Serialize, Deserialize)]
pub struct Line {
    pub format: u32,
    pub id: String,
    /// How many runs its process had going at once.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub workers: Option<usize>,
    /// The ids of the solves that it builds on. It counts only while all of them do.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    pub continues: Vec<String>,
    /// Present if a certificate was sought, whether or not one was found.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certificate_limits: Option<CertificateLimits>,
    /// What the search for a certificate found to be false.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub refutation: Option<String>,
    /// One attempt of the solver.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub result: Option<Record>,
    /// The best result of the solves that it `continues`, after a search for its certificate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certified: Option<Record>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heuristic: Option<Trial>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<Trial>,
    /// The ids of other lines.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub set_aside: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instance: Option<Box<RawValue>>,
}

impl Line {
    pub fn parse(json: &[u8]) -> Result<Self, String> {
        let line: Self = serde_json::from_slice(json)
            .map_err(|cause| cause.to_string().replace("at line 1 column", "at column"))?;
        let runs = [&line.result, &line.certified].into_iter().flatten().count()
            + [&line.heuristic, &line.bound].into_iter().flatten().count();
        match (runs, &line.instance, &line.set_aside) {
            (1, Some(_), None) | (0, None, Some(_)) => Ok(line),
            _ => Err("it is neither a run with its instance nor a list of runs set aside".into()),
        }
    }

    pub fn instance(&self) -> Result<Instance, String> {
        let json = self.instance.as_ref().map_or("", |json| json.get());
        serde_json::from_str(json).map_err(|cause| format!("within its instance: {cause}"))
    }

    /// The solver's, with a certificate or without.
    pub fn record(&mut self) -> Option<&mut Record> {
        self.result.as_mut().or(self.certified.as_mut())
    }

    /// Checks the run of a heuristic or a bound, if it has one. What a bound claims is not checked.
    pub fn check_trial(&self, instance: &Instance) -> Result<(), String> {
        let heuristic = self.heuristic.iter().map(|trial| (Role::Heuristic, trial));
        let bound = self.bound.iter().map(|trial| (Role::LowerBound, trial));
        heuristic.chain(bound).try_for_each(|(role, trial)| {
            trial.check(instance, role).map_err(|cause| format!("{role} {}: {cause}", trial.name))
        })
    }
}

/// What the search for a certificate had.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct CertificateLimits {
    /// In seconds.
    pub time_limit: Option<Decimal>,
    /// In bytes.
    pub memory_limit: u64,
}

impl CertificateLimits {
    pub fn exceed(self, earlier: Self) -> bool {
        let time = |limits: Self| limits.time_limit.map_or(f64::INFINITY, Decimal::to_f64);
        time(self) > time(earlier) || self.memory_limit > earlier.memory_limit
    }
}

/// One run of a heuristic or of a lower bound on an instance.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Trial {
    pub name: Box<str>,
    pub instance_hash: Box<str>,
    pub command: Option<Box<str>>,
    pub fingerprint: Box<str>,
    pub seed: Option<u64>,
    pub time_limit: Decimal,
    pub status: Status,
    pub cost: Option<Decimal>,
    pub seconds: Decimal,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub cpu_seconds: Option<Decimal>,
    pub reached_limit: bool,
    /// A claim, which proves nothing.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lower_bound: Option<Decimal>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub nodes: Option<u64>,
    /// The time that the program says it took.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub own_seconds: Option<Decimal>,
    /// Why it failed, or what was left out of its answer.
    pub message: Box<str>,
    pub stderr: Box<str>,
    pub version: Box<str>,
    pub schedule: Option<Box<NamedSchedule>>,
}

impl Trial {
    /// Whether it is the same program, and had this time limit or ended by itself within it.
    pub fn answers(&self, spec: &MethodSpec) -> bool {
        let in_time = !self.reached_limit && self.seconds <= spec.time_limit;
        (&*self.name, &*self.fingerprint) == (&spec.name, &spec.fingerprint)
            && (in_time || self.time_limit == spec.time_limit)
    }

    /// Without the long parts, which no table shows.
    pub fn abridged(mut self) -> Self {
        // Version 0.1.0 kept whole commands, and whatever a program said of them.
        if let Some(command) = self.command.take() {
            let is_first_release = &*self.version == "0.1.0";
            if is_first_release && self.status == Status::Crashed && has_unknown_words(&command) {
                self.message = WITHHELD.into();
            }
            self.message = without_keys_of(&command, &self.message).into();
        }
        Self { stderr: Box::default(), schedule: None, ..self }
    }

    fn check(&self, instance: &Instance, role: Role) -> Result<(), Box<dyn std::error::Error>> {
        check_hash(instance, &self.instance_hash)?;
        let is_ok = self.status == Status::Ok;
        match (role, &self.schedule, self.cost) {
            (Role::Heuristic, Some(schedule), Some(cost)) if is_ok => {
                Ok(check_schedule(instance, schedule, cost).map(drop)?)
            }
            (Role::Heuristic, None, None) if !is_ok => Ok(()),
            (Role::Heuristic, ..) => {
                Err("a run has a schedule and a cost exactly when its status is ok".into())
            }
            (Role::LowerBound, None, None) if is_ok == self.lower_bound.is_some() => Ok(()),
            (Role::LowerBound, ..) => {
                Err("a run has a lower bound, and no more, exactly when its status is ok".into())
            }
        }
    }
}

/// Exact, so that a limit reads back as the same limit.
pub fn seconds(duration: Duration) -> Decimal {
    Unit { places: 9 }.decimal(duration.as_nanos())
}
