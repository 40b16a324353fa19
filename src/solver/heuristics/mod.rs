//! Schedules without a proof: the search's incumbents, and the heuristics that a study can name.

mod annealing;
mod batching;
mod local_search;
mod routes;

pub(super) use annealing::Random;
pub(super) use batching::{Cut, batch_order};
pub(super) use local_search::{WORK_PER_MOVE, improve};
pub(super) use routes::{anneal_routes, coolings};

use crate::model::{Instance, Schedule};
use crate::paper::{Ties, algorithm1, order13, schedule_order, smith_order};
use crate::system::Stop;

/// The moves for each job of the heuristic `local-search`, beyond which it gains little.
const BUILTIN_MOVES_PER_JOB: u64 = 2000;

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
    pub fn run(self, instance: &Instance, ties: Ties, seed: u64, stop: &Stop) -> Schedule {
        let batched = |order: Vec<usize>| {
            let cut = batch_order(instance, &order, Cut::Optimal, stop).ok();
            let greedy = schedule_order(instance, &order);
            cut.filter(|cut| cut.cost(instance) <= greedy.cost(instance)).unwrap_or(greedy)
        };
        match self {
            Self::Algorithm1 => algorithm1(instance, ties),
            Self::Order13 => batched(order13(instance, ties)),
            Self::Smith => batched(smith_order(instance, ties)),
            Self::LocalSearch => {
                let starts = [order13(instance, ties), smith_order(instance, ties)].map(batched);
                let [a, b] = starts;
                let start = std::cmp::min_by_key(a, b, |schedule| schedule.cost(instance));
                let moves = BUILTIN_MOVES_PER_JOB * instance.jobs().len() as u64;
                improve(instance, &start, moves, seed, stop)
            }
        }
    }
}
