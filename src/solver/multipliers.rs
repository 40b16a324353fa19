//! Multipliers for a certificate. A solve tunes its own on what fixing has left of the network, and
//! those can be poor on the rest. The checker fixes nothing, so these are judged on far more of it.

use ethnum::I256;

use super::network::tune_on_whole_graph;
pub use super::network::{Effort, Timed};
use super::problem::Problem;
use super::reduce::Reduced;
use super::{flow, parallel};
use crate::model::{Instance, Schedule};
use crate::system::Stop;
use crate::verify::Branch;

/// In the instance's unit of cost.
pub struct Multipliers {
    /// λ_j, in input order.
    pub jobs: Vec<f64>,
    /// What each batch is charged.
    pub batch: f64,
    pub timed: Option<Timed>,
}

/// The best multipliers found within the `effort` and before `stop`, for an instance with one vehicle
/// and p > 0 that has a schedule of this `cost`.
pub fn tune(instance: &Instance, cost: u128, effort: &Effort, stop: &Stop) -> Option<Multipliers> {
    let reduced = Reduced::new(instance);
    let problem = Problem::<I256>::new(&reduced.instance);
    let tune = || tune_on_whole_graph(&problem, reduced.reduced_cost(cost), effort, stop);
    let (dual, timed) = parallel::in_pool(effort.threads, tune)?;
    let original = |cost: f64| cost * reduced.factor as f64;
    let timed = timed.map(|Timed { period, mut jobs }| {
        jobs.iter_mut().flat_map(|own| &mut own.1).for_each(|value| *value = original(*value));
        let period = period * instance.batch_time() / reduced.instance.batch_time();
        Timed { period, jobs: reduced.in_original_order(jobs) }
    });
    Some(Multipliers {
        jobs: reduced.original_multipliers(&dual.jobs),
        batch: original(dual.batch),
        timed,
    })
}

/// The tree of a branch-and-price that proves as much of the `goal` as it can, from any `schedule`. It is
/// empty unless the weights are proportional to the trips. The error is a schedule that costs less.
pub fn flow_tree(
    instance: &Instance,
    schedule: &Schedule,
    goal: u128,
    effort: &Effort,
    stop: &Stop,
) -> Result<Vec<Branch>, Schedule> {
    let reduced = Reduced::new(instance);
    let (problem, schedule) =
        (Problem::<I256>::new(&reduced.instance), reduced.reduced_schedule(schedule.clone()));
    let prove = || flow::prove(&problem, &schedule, reduced.reduced_cost(goal), effort, stop);
    parallel::in_pool(effort.threads, prove).map_err(|cheaper| reduced.original_schedule(cheaper))
}
