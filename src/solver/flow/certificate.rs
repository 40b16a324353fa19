//! The tree, as a certificate has it.

use super::model::{Count, Limit, Model};
use super::tree::Tree;
use super::{schedule_of, trips_of};
use crate::model::Schedule;
use crate::solver::int::Int;
use crate::solver::network::Effort;
use crate::solver::problem::Problem;
use crate::solver::rules::Statistics;
use crate::system::Stop;
use crate::verify::Branch;

/// A tree that proves as much of the `goal` as the `effort` allows before `stop`, or no tree if the flow
/// does not apply; or else a schedule that refutes the goal.
pub fn prove<N: Int>(
    problem: &Problem<N>,
    schedule: &Schedule,
    goal: u128,
    effort: &Effort,
    stop: &Stop,
) -> Result<Vec<Branch>, Schedule> {
    let Some(model) = Model::new(problem) else { return Ok(Vec::new()) };
    let (mut tree, mut statistics) =
        (Tree::new(model, trips_of(problem.instance, schedule)), Statistics::default());
    while tree.bound() < goal
        && tree.can_go_on()
        && statistics.work < effort.work
        && tree.bytes() < effort.memory / 2
    {
        let Ok(found) = tree.round(goal, &mut statistics, stop) else { break };
        let mut found = found.into_iter().map(|batches| schedule_of(problem.instance, batches));
        found.find(|own| own.cost(problem.instance) < goal).map_or(Ok(()), Err)?;
    }
    let mut leaves: Vec<_> = tree.leaves().collect();
    leaves.sort_by_key(|leaf| leaf.limits.iter().map(|limit| !limit.is_upper).collect::<Vec<_>>());
    let mut branches = Vec::new();
    for leaf in leaves {
        // A split is listed before the first leaf below it.
        let new = leaf.limits.iter().rposition(|limit| !limit.is_upper).map_or(0, |last| last + 1);
        branches.extend(leaf.limits[new..].iter().map(|&Limit { count, value, .. }| match count {
            Count::Steps(most) => {
                Branch::Steps([most.after, most.length, value].map(|own| own as u32))
            }
            Count::Jobs(most) => {
                Branch::Jobs([most.trip, most.before, value].map(|own| own as u32))
            }
        }));
        branches
            .push(Branch::Leaf([&leaf.multipliers.kinds[..], &leaf.multipliers.limits].concat()));
    }
    Ok(branches)
}
