//! What a solve returns.

use std::collections::BTreeMap;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::model::Schedule;

/// Why a solve ended. Under every status the schedule is feasible and the lower bound is true.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Status {
    /// The cost equals the lower bound.
    Optimal,
    /// The cost is within the requested gap of the lower bound.
    GapReached,
    /// Time ran out.
    TimeLimit,
    /// The search could go no further in the memory that it had.
    MemoryLimit,
    /// The caller stopped the solve.
    Interrupted,
}

/// The best schedule found and the best bound proved. Costs are in the instance's unit of cost.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Solution {
    /// Why the solve ended.
    pub status: Status,
    /// The best schedule found.
    pub schedule: Schedule,
    /// Its cost.
    pub cost: u128,
    /// No schedule costs less.
    pub lower_bound: u128,
    /// The best bound proved without branching.
    pub root_bound: u128,
    /// The name of the [`Rule`](super::Rule) that gave it.
    pub root_bound_from: &'static str,
    /// The nodes expanded.
    pub nodes: u64,
    /// How many nodes each rule pruned, by the rule's name.
    pub pruned: BTreeMap<&'static str, u64>,
    /// Whether a table or a layer was kept smaller to fit the memory limit.
    pub memory_bound: bool,
    /// The threads that the solve had.
    pub threads: usize,
    /// The wall time.
    pub elapsed: Duration,
    /// The processor time, over all threads.
    pub cpu_time: Duration,
    /// The relaxation's multiplier of each job, in the unit of cost; empty if it did not run.
    pub(crate) multipliers: Vec<f64>,
}
