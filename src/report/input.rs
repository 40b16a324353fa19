//! What a report is made from.

use serde_json::{Map, Value};

use crate::formats::Record;
use crate::model::{BatchCost, Decimal, Instance, Unit};

/// One study, or several pooled.
#[derive(Clone, Debug, Default)]
pub struct Dataset {
    /// Shown in the title, and tells compared studies apart.
    pub name: String,
    /// One for each instance that the study now has, also if it has not run.
    pub rows: Vec<Row>,
    /// The heuristics to report beside Algorithm 1, with distinct names other than `algorithm1`.
    pub heuristics: Vec<Heuristic>,
    /// The command lines that made the study, for the methods paragraph.
    pub commands: Vec<String>,
    /// The most instances that ran at once on one machine, if that is known.
    pub workers: Option<usize>,
}

/// A heuristic that should have run on every instance.
#[derive(Clone, Debug)]
pub struct Heuristic {
    pub name: String,
    /// The user's command; `None` for one that is built in.
    pub command: Option<String>,
    /// The runs expected for each instance. Fewer count as missing.
    pub repeats: usize,
    /// In seconds.
    pub time_limit: Option<f64>,
}

/// An instance and what has been run on it.
#[derive(Clone, Debug)]
pub struct Row {
    pub(super) name: String,
    pub(super) instance_hash: String,
    pub(super) jobs: usize,
    pub(super) capacity: usize,
    pub(super) batch_time: Decimal,
    pub(super) return_time: Decimal,
    pub(super) vehicles: usize,
    /// λ, or α(1), α(2), … with spaces between them; `0` if there is no batch cost.
    pub(super) batch_cost: String,
    pub(super) cost_unit: Unit,
    pub(super) meta: Map<String, Value>,
    /// The solver's best result, or `None` if it is missing. Its name and schedule are not read,
    /// and the report itself allows for a heuristic that found a better cost.
    pub result: Option<Record>,
    /// One for each heuristic and repeat that has run. Algorithm 1 comes from `result`.
    pub heuristic_runs: Vec<HeuristicRun>,
}

impl Row {
    /// The row of an instance on which nothing has run.
    pub fn new(instance: &Instance, instance_hash: String) -> Self {
        let (time_unit, cost_unit) = (instance.time_unit(), instance.cost_unit());
        let no_cost = BatchCost::Linear(0);
        let fees = if instance.has_batch_cost() { instance.batch_cost() } else { &no_cost };
        let fees: Vec<_> =
            fees.values().iter().map(|&fee| cost_unit.decimal(fee).to_string()).collect();
        Self {
            name: instance.name().to_owned(),
            instance_hash,
            jobs: instance.jobs().len(),
            capacity: instance.capacity(),
            batch_time: time_unit.decimal(instance.batch_time()),
            return_time: time_unit.decimal(instance.return_time()),
            vehicles: instance.vehicles(),
            batch_cost: fees.join(" "),
            cost_unit,
            meta: instance.meta.clone(),
            result: None,
            heuristic_runs: Vec::new(),
        }
    }
}

/// One run of a heuristic on an instance.
#[derive(Clone, Debug)]
pub struct HeuristicRun {
    /// A name in [`Dataset::heuristics`].
    pub heuristic: String,
    /// From 0.
    pub repeat: usize,
    /// `None` for a heuristic that takes no seed.
    pub seed: Option<u64>,
    /// As heuristics.csv shows it and failures are counted by: `ok`, `crashed`, `timed_out`, …
    pub status: String,
    /// The verified cost; `None` if the run failed.
    pub cost: Option<Decimal>,
    pub seconds: f64,
    /// Why the run failed; empty if it did not.
    pub message: String,
}

/// How to report.
#[derive(Clone, Debug, Default)]
pub struct ReportOptions {
    /// The keys of `--group-by`; empty for the default, or `none` alone for one group.
    pub group_by: Vec<String>,
    /// Whether the figure of ratio against guarantee has a line at 2.
    pub line_at_two: bool,
}
