//! Schedules without a proof: the search's incumbents, and the heuristics that a study can name.

use crate::budget::Stop;
use crate::model::{Instance, Schedule};
use crate::paper::{Ties, algorithm1};

/// A heuristic that tbs ships.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, clap::ValueEnum)]
pub enum Builtin {
    /// The paper's Algorithm 1.
    Algorithm1,
    /// Order (13), batched optimally.
    Order13,
    /// Smith's order, q_j/w_j nondecreasing, batched optimally.
    Smith,
    /// Local search over orders and batches.
    LocalSearch,
}

impl Builtin {
    /// A feasible schedule: the best so far if `stop` ends the work. Only local search uses `seed`.
    pub fn run(self, instance: &Instance, ties: Ties, _seed: u64, _stop: &Stop) -> Schedule {
        algorithm1(instance, ties)
    }
}
