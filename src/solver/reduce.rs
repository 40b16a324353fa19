//! The instance in its smallest numbers and in the search's order, and the way back.
//!
//! Costs depend on the times only through q and p, up to a multiple of W. So instances that differ
//! by a factor on the times or on the weights reduce to the same one, and are solved alike.

use std::cmp::Reverse;

use num_integer::Integer;

use crate::model::{BatchCost, Instance, Schedule};
use crate::paper::{Ties, order13};

pub struct Reduced<'a> {
    pub original: &'a Instance,
    pub instance: Instance,
    /// The original index of each job.
    pub source: Vec<usize>,
    /// An original cost is `factor` × the reduced cost − `excess`.
    pub factor: u128,
    excess: u128,
}

impl<'a> Reduced<'a> {
    pub fn new(original: &'a Instance) -> Self {
        let jobs = original.jobs();
        let fees = gcd(original.batch_cost().values().iter().copied());
        let trips = (0..jobs.len()).map(|job| original.round_trip(job));
        let time = gcd(trips.chain([original.batch_time(), fees])).max(1);
        let weight = gcd(jobs.iter().map(|job| job.weight).chain([fees / time])).max(1);
        let factor = time * weight;

        let source = search_order(original);
        let return_time = original.return_time() / time;
        let reduced_jobs = source
            .iter()
            .map(|&job| (original.round_trip(job) / time - return_time, jobs[job].weight / weight));
        let batch_cost = match original.batch_cost() {
            BatchCost::Linear(rate) => BatchCost::Linear(rate / factor),
            BatchCost::Table(fees) => BatchCost::Table(fees.iter().map(|f| f / factor).collect()),
        };
        let padding = padding(original);
        let batch_time = (original.batch_time() + padding) / time;
        let instance = original.shrunk(batch_time, return_time, batch_cost, reduced_jobs);
        let excess = (original.return_time() % time + padding) * original.total_weight();
        Self { original, instance, source, factor, excess }
    }

    /// A reduced cost or bound, in the original's terms.
    pub fn original_cost(&self, cost: u128) -> u128 {
        (self.factor * cost).saturating_sub(self.excess)
    }

    /// The least reduced cost that stands for `cost` or more.
    pub fn reduced_cost(&self, cost: u128) -> u128 {
        (cost + self.excess).div_ceil(self.factor)
    }

    /// Multipliers for the original's jobs, in its order and its unit of cost.
    pub fn original_multipliers(&self, multipliers: &[f64]) -> Vec<f64> {
        self.in_original_order(multipliers.iter().map(|own| own * self.factor as f64).collect())
    }

    /// Something for each job, or for none.
    pub fn in_original_order<T>(&self, items: Vec<T>) -> Vec<T> {
        let mut items: Vec<_> = self.source.iter().zip(items).collect();
        items.sort_unstable_by_key(|&(job, _)| job);
        items.into_iter().map(|(_, item)| item).collect()
    }

    /// The other way. Empty unless there is one finite number for each job.
    pub fn reduced_multipliers(&self, multipliers: &[f64]) -> Vec<f64> {
        if multipliers.len() != self.source.len() || !multipliers.iter().all(|m| m.is_finite()) {
            return Vec::new();
        }
        self.source.iter().map(|&job| multipliers[job] / self.factor as f64).collect()
    }

    pub fn original_schedule(&self, schedule: Schedule) -> Schedule {
        renumber(schedule, &self.source, self.original)
    }

    pub fn reduced_schedule(&self, schedule: Schedule) -> Schedule {
        let mut position = vec![0; self.source.len()];
        for (reduced, &original) in self.source.iter().enumerate() {
            position[original] = reduced;
        }
        renumber(schedule, &position, &self.instance)
    }
}

/// The time by which p = 0 may be raised, so that the network applies to a batch cost.
///
/// One vehicle's batches arrive at least the shortest trip apart, so none waits for a machine that
/// takes so long. Every job then ends later by just that time.
fn padding(instance: &Instance) -> u128 {
    let is_wanted =
        instance.batch_time() == 0 && instance.vehicles() == 1 && instance.has_batch_cost();
    let has_room = instance.cost_ceiling().is_some_and(|ceiling| ceiling < 1 << 100);
    let trips = (0..instance.jobs().len()).map(|job| instance.round_trip(job));
    trips.min().filter(|_| is_wanted && has_room).unwrap_or(0)
}

pub fn gcd(numbers: impl Iterator<Item = u128>) -> u128 {
    numbers.fold(0, |common, number| if common == 1 { 1 } else { common.gcd(&number) })
}

/// Order (13), with ties settled so that a job that the exchange rule puts first comes first.
fn search_order(instance: &Instance) -> Vec<usize> {
    let jobs = instance.jobs();
    let mut order = order13(instance, Ties::Longest);
    let weighty = order.partition_point(|&job| jobs[job].weight > 0);
    order[weighty..].sort_by_key(|&job| jobs[job].transport);
    if instance.batch_time() == 0 {
        // Jobs that take no time at all tie whatever they weigh.
        let instant = order[..weighty].partition_point(|&job| instance.round_trip(job) == 0);
        order[..instant].sort_by_key(|&job| Reverse(jobs[job].weight));
    }
    order
}

fn renumber(schedule: Schedule, new_index: &[usize], instance: &Instance) -> Schedule {
    let renumbered = |jobs: Vec<usize>| jobs.into_iter().map(|job| new_index[job]).collect();
    let routes = schedule.routes.into_iter().map(renumbered).collect();
    let batches = schedule.batches.into_iter().map(|batch| renumbered(batch.jobs)).collect();
    Schedule::earliest(instance, routes, batches)
}
