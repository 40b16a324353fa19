//! One line in `runs/`: a run of any kind, or a list of runs that no longer count.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::format::FORMAT;
use crate::experiments::heuristic::{Role, Status, WITHHELD, has_unknown_words, without_keys_of};
use crate::formats::{NamedSchedule, Record};
use crate::model::{Decimal, Unit};

/// A line has one of `result`, `certified`, `heuristic`, `bound` and `set_aside`. The parameters
/// are how much of an instance, a result and a trial its reader wants parsed.
#[derive(Serialize, Deserialize)]
pub struct Line<I, R = Record, T = Trial> {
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
    pub result: Option<R>,
    /// The best result of the solves that it `continues`, after a search for its certificate.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub certified: Option<R>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heuristic: Option<T>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub bound: Option<T>,
    /// The ids of other lines.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub set_aside: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instance: Option<I>,
}

/// What a line holds.
pub enum Content<R = Record, T = Trial> {
    Solve(R),
    Certification(R),
    Trial(Role, T),
    SetAside(Vec<String>),
}

impl<I, R, T> Line<I, R, T> {
    pub fn new(id: String, content: Content<R, T>) -> Self {
        let (workers, continues, certificate_limits, refutation, instance) = Default::default();
        let (mut result, mut certified, mut heuristic, mut bound, mut set_aside) =
            Default::default();
        match content {
            Content::Solve(record) => result = Some(record),
            Content::Certification(record) => certified = Some(record),
            Content::Trial(Role::Heuristic, trial) => heuristic = Some(trial),
            Content::Trial(Role::LowerBound, trial) => bound = Some(trial),
            Content::SetAside(ids) => set_aside = Some(ids),
        }
        Self {
            format: FORMAT,
            id,
            workers,
            continues,
            certificate_limits,
            refutation,
            result,
            certified,
            heuristic,
            bound,
            set_aside,
            instance,
        }
    }

    pub fn take_content(&mut self) -> Result<Content<R, T>, &'static str> {
        let contents = [
            self.result.take().map(Content::Solve),
            self.certified.take().map(Content::Certification),
            self.heuristic.take().map(|trial| Content::Trial(Role::Heuristic, trial)),
            self.bound.take().map(|trial| Content::Trial(Role::LowerBound, trial)),
            self.set_aside.take().map(Content::SetAside),
        ];
        let mut contents = contents.into_iter().flatten();
        let is_whole = |only: &_| matches!(only, Content::SetAside(_)) != self.instance.is_some();
        let only = contents.next().filter(|only| contents.next().is_none() && is_whole(only));
        only.ok_or("it is neither a run with its instance nor a list of runs set aside")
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
    pub name: String,
    pub instance_hash: String,
    pub command: Option<String>,
    pub fingerprint: String,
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
    pub message: String,
    pub stderr: String,
    pub version: String,
    pub schedule: Option<NamedSchedule>,
}

impl Trial {
    /// Version 0.1.0 kept whole commands, and whatever a program said of them.
    pub fn without_secrets(mut self) -> Self {
        if let Some(command) = &self.command {
            if self.version == "0.1.0"
                && self.status == Status::Crashed
                && has_unknown_words(command)
            {
                WITHHELD.clone_into(&mut self.message);
            }
            self.message = without_keys_of(command, &self.message);
        }
        self
    }
}

/// Exact, so that a limit reads back as the same limit.
pub fn seconds(duration: Duration) -> Decimal {
    Unit { places: 9 }.decimal(duration.as_nanos())
}
