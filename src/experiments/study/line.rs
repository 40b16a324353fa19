//! One line in `runs/`: a solve, a heuristic's run, or a list of runs that no longer count.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::FORMAT;
use crate::experiments::heuristic::Status;
use crate::formats::{NamedSchedule, Record};
use crate::model::{Decimal, Unit};

/// A line has one of `result`, `heuristic` and `set_aside`. `I` is how much of the instance its
/// reader wants parsed.
#[derive(Serialize, Deserialize)]
pub struct Line<I> {
    pub format: u32,
    pub id: String,
    /// How many runs its process had going at once.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub workers: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub result: Option<Box<Record>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub heuristic: Option<Box<Trial>>,
    /// The ids of other lines.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub set_aside: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub instance: Option<I>,
}

impl<I> Line<I> {
    pub fn empty(id: String) -> Self {
        let (workers, result, heuristic, set_aside, instance) = Default::default();
        Self { format: FORMAT, id, workers, result, heuristic, set_aside, instance }
    }
}

/// One run of a heuristic on an instance.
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
    pub reached_limit: bool,
    /// Why it failed.
    pub message: String,
    pub stderr: String,
    pub version: String,
    pub schedule: Option<NamedSchedule>,
}

impl Trial {
    /// Whether the run had this time limit, or ended by itself within it.
    pub fn stands_under(&self, time_limit: Decimal) -> bool {
        let in_time = !self.reached_limit && self.seconds.to_f64() <= time_limit.to_f64();
        in_time || self.time_limit == time_limit
    }
}

/// Exact, so that a limit reads back as the same limit.
pub fn seconds(duration: Duration) -> Decimal {
    Unit { places: 9 }.decimal(duration.as_nanos())
}
