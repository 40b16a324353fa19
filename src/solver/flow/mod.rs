//! Branch-and-price on the flow over lags, for weights that are proportional to the trips.
//!
//! If w = q, then Σ L·Q over the batches is (T² + Σ L²)/2 in every order. So twice the cost is a constant
//! plus Σ (L² + 2·L·lag), where each lag follows from the one before and the batch's length L. Time has
//! gone, and all orders of the same blocks are one solution. A schedule is a first batch, some *blocks*
//! from lag 0 back to lag 0, and a *tail* from there to the end, which together hold each job once.
//!
//! | files | their part |
//! |---|---|
//! | `model`, `multipliers`, `knapsack`, `walks` | the Lagrangian bound, in integers |
//! | `node`, `tree` | column generation, and the tree |
//! | `certificate` | the tree for the checker |
//! | `master`, `branching`, `packing` | the choice of multipliers, branchings and schedules, in floats |

mod branching;
mod certificate;
mod knapsack;
mod master;
mod model;
mod multipliers;
mod node;
mod packing;
#[cfg(test)]
mod tests;
mod tree;
mod walks;

pub use certificate::prove;

use self::model::{Batches, Model};
use self::tree::{Tree, WORK_PER_JOB};
use super::int::Int;
use super::state::State;
use super::step::{Context, Offer, Outcome, Phase, Technique};
use crate::model::{Instance, Schedule};
use crate::system::StopReason;

/// The root takes about so many rounds, so the first is offered at their work.
const FIRST_ROUNDS: u64 = 5;

pub struct BranchAndPrice<'a, N> {
    context: Context<'a, N>,
    /// Until the tree has taken it.
    model: Option<Model>,
    tree: Option<Tree>,
    /// What the tree has proved. It stays if the tree has to go for its memory.
    pub bound: u128,
    /// The work of the last round.
    work: u64,
}

impl<'a, N: Int> BranchAndPrice<'a, N> {
    pub fn new(context: Context<'a, N>) -> Self {
        let work = FIRST_ROUNDS * WORK_PER_JOB * context.problem.jobs as u64;
        Self { context, model: Model::new(context.problem), tree: None, bound: 0, work }
    }
}

impl<'a, N: Int> Technique<'a> for BranchAndPrice<'a, N> {
    fn offers(&self, _: &State) -> Vec<Offer> {
        let can_go_on = self.model.is_some() || self.tree.as_ref().is_some_and(Tree::can_go_on);
        Vec::from_iter(can_go_on.then_some(Offer::new(Phase::Flow, self.work)))
    }

    fn take(&mut self, _: Offer, state: &State, _: u64) -> Result<Outcome<'a>, StopReason> {
        let (Context { problem, method, stop, .. }, mut outcome) =
            (self.context, Outcome::default());
        if let Some(model) = self.model.take() {
            self.tree = Some(Tree::new(model, trips_of(problem.instance, &state.incumbent)));
        }
        self.tree.take_if(|tree| tree.bytes() > method.memory / 4);
        let Some(tree) = &mut self.tree else {
            return Ok(Outcome { memory_bound: true, ..outcome });
        };
        let found = tree.round(state.cutoff(), &mut outcome.statistics, stop)?;
        let schedules = found.into_iter().map(|batches| schedule_of(problem.instance, batches));
        outcome.schedule = schedules.min_by_key(|schedule| schedule.cost(problem.instance));
        (self.bound, self.work) = (tree.bound(), outcome.statistics.work);
        Ok(outcome)
    }

    fn bytes(&self) -> u64 {
        self.tree.as_ref().map_or(0, Tree::bytes)
    }
}

fn trips_of(instance: &Instance, schedule: &Schedule) -> Batches {
    let trips = |jobs: &[usize]| {
        jobs.iter().map(|&job| instance.round_trip(job) as usize).collect::<Vec<_>>()
    };
    let mut batches: Vec<_> = schedule.batches.iter().map(|batch| trips(&batch.jobs)).collect();
    batches.iter_mut().for_each(|batch| batch.sort_unstable_by(|a, b| b.cmp(a)));
    batches
}

fn schedule_of(instance: &Instance, batches: Batches) -> Schedule {
    let mut left: Vec<_> = (0..instance.jobs().len()).collect();
    let mut job_with = |trip: usize| {
        let place = left.iter().position(|&job| instance.round_trip(job) == trip as u128);
        left.remove(place.expect("a packing holds each job once"))
    };
    let batches: Vec<Vec<_>> =
        batches.into_iter().map(|trips| trips.into_iter().map(&mut job_with).collect()).collect();
    Schedule::earliest(instance, vec![batches.concat()], batches)
}
