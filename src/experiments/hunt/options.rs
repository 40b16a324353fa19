//! What a hunt attacks, with which instances, and for how long.

use std::time::Duration;

use serde::Serialize;

use crate::experiments::heuristic::Heuristic;
use crate::formats::MAX_JOBS;
use crate::model::Decimal;
use crate::paper::Ties;
use crate::solver::heuristics::Builtin;
use crate::system::Interrupt;

/// A hunt proves thousands of optima, which is hopeless long before this.
pub const MOST_JOBS: usize = 200;
const DEFAULT_TIME: Duration = Duration::from_secs(10);

/// What a hunt attacks, with which instances, and for how long.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct HuntOptions {
    /// The most jobs in an instance.
    pub jobs: usize,
    /// c, the most jobs in a batch.
    pub capacity: usize,
    /// m, the number of vehicles.
    pub vehicles: usize,
    /// λ, the cost of each batch. `None` lets the hunt choose it.
    pub batch_cost: Option<Decimal>,
    /// What to attack.
    pub heuristic: Heuristic,
    /// For each run of the heuristic.
    pub heuristic_time_limit: Option<Duration>,
    /// How to settle ties in order (13).
    pub ties: Ties,
    /// What to maximise.
    pub objective: Objective,
    /// The fraction of the best value that shrinking may give up.
    pub tolerance: Decimal,
    /// For the whole hunt. Without this and without `rounds`, it takes 10 seconds.
    pub time_limit: Option<Duration>,
    /// So many rounds give the same instance on any number of threads.
    pub rounds: Option<u64>,
    /// The seed of the search, and of the heuristic.
    pub seed: u64,
    /// `None` is the cores that the process may use.
    pub threads: Option<usize>,
    /// Raise this to end the hunt with the best instance so far.
    pub interrupt: Interrupt,
}

/// What a hunt maximises.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, clap::ValueEnum)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Objective {
    /// The heuristic's cost over the optimum
    Ratio,
    /// (ratio − 1)/(guarantee − 1), the share of Theorem 2's guarantee that is used
    Share,
}

impl HuntOptions {
    /// Attacks Algorithm 1 with one vehicle and no batch cost, as `tbs hunt` does by default.
    pub fn new(jobs: usize, capacity: usize) -> Self {
        Self {
            jobs,
            capacity,
            vehicles: 1,
            batch_cost: Some(0.into()),
            heuristic: Builtin::Algorithm1.into(),
            heuristic_time_limit: None,
            ties: Ties::default(),
            objective: Objective::Ratio,
            tolerance: "0.003".parse().expect("it is a number"),
            time_limit: None,
            rounds: None,
            seed: 1,
            threads: None,
            interrupt: Interrupt::default(),
        }
    }

    pub(super) fn time_allowed(&self) -> Option<Duration> {
        self.time_limit.or(self.rounds.is_none().then_some(DEFAULT_TIME))
    }

    pub(super) fn has_no_batch_cost(&self) -> bool {
        self.batch_cost == Some(0.into())
    }

    pub(crate) fn check(&self) -> Result<(), String> {
        let has_guarantee = self.capacity > 1 && self.vehicles == 1 && self.has_no_batch_cost();
        Err(if !(1..=MOST_JOBS).contains(&self.jobs) {
            format!("jobs must be from 1 to {MOST_JOBS}")
        } else if !(1..=MAX_JOBS).contains(&self.capacity) {
            format!("the capacity must be from 1 to {MAX_JOBS}")
        } else if self.vehicles == 0 || self.rounds == Some(0) || self.threads == Some(0) {
            "vehicles, rounds and threads must each be at least 1".into()
        } else if self.tolerance.to_f64() > 1.0 {
            "the tolerance must be a fraction from 0 to 1".into()
        } else if self.objective == Objective::Share && !has_guarantee {
            "the objective share needs the guarantee, and so a capacity of at least 2, one vehicle \
             and no batch cost"
                .into()
        } else {
            return Ok(());
        })
    }
}
