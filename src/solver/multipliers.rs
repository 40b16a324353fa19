//! Multipliers for a certificate. A solve tunes its own on what fixing has left of the network, and
//! those can be poor on the rest. The checker fixes nothing, so these are judged on the whole.

use ethnum::I256;

pub use super::network::Effort;
use super::network::tune_on_whole_graph;
use super::parallel;
use super::problem::Problem;
use super::reduce::Reduced;
use crate::model::Instance;
use crate::system::Stop;

/// In the instance's unit of cost.
pub struct Multipliers {
    /// λ_j, in input order.
    pub jobs: Vec<f64>,
    /// What each batch is charged.
    pub batch: f64,
}

/// The best multipliers found within the `effort` and before `stop`, for an instance with one vehicle
/// and p > 0 that has a schedule of this `cost`.
pub fn tune(instance: &Instance, cost: u128, effort: &Effort, stop: &Stop) -> Option<Multipliers> {
    let reduced = Reduced::new(instance);
    let problem = Problem::<I256>::new(&reduced.instance);
    let tune = || tune_on_whole_graph(&problem, reduced.reduced_cost(cost), effort, stop);
    let dual = parallel::in_pool(effort.threads, tune)?;
    let batch = dual.batch * reduced.factor as f64;
    Some(Multipliers { jobs: reduced.original_multipliers(&dual.jobs), batch })
}
