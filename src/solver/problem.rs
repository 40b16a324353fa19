//! The instance as the bounds and the search see it.
//!
//! The clock runs τ ahead, so a job arrives when its round trip q ends. A schedule then costs
//! `offset` + Σ w_j·(start of j's batch) + the fees that depend on its number of batches.

use std::ops::Range;

use super::fees::Fees;
use super::int::Int;
use super::lagrange::Ladder;
use super::rules::{Rule, Rules};
use crate::model::Instance;

/// A larger instance gets heuristics and root bounds alone, as the exchange rule takes n² bits.
const MAX_SEARCHED_JOBS: usize = 4096;

pub struct Problem<'a, N> {
    pub instance: &'a Instance,
    /// n.
    pub jobs: usize,
    /// c, at most n.
    pub capacity: usize,
    /// m, at most n.
    pub vehicles: usize,
    /// p.
    pub batch_time: N,
    /// q_j, in order (13) of the instance before any padding of p.
    pub trips: Vec<N>,
    /// T = Σ q_j.
    pub total_trips: N,
    /// w_j.
    pub weights: Vec<N>,
    /// What every schedule pays.
    pub offset: N,
    pub fees: Fees<N>,
    pub ladder: Ladder,
}

impl<'a, N: Int> Problem<'a, N> {
    pub fn new(instance: &'a Instance) -> Self {
        let (jobs, fees) = (instance.jobs().len(), Fees::<N>::new(instance));
        let batch_time = N::of(instance.batch_time());
        let per_weight = batch_time - N::of(instance.return_time());
        let total_trips: u128 = (0..jobs).map(|job| instance.round_trip(job)).sum();
        Self {
            instance,
            jobs,
            capacity: instance.capacity(),
            vehicles: instance.vehicles(),
            batch_time,
            trips: (0..jobs).map(|job| N::of(instance.round_trip(job))).collect(),
            total_trips: N::of(total_trips),
            weights: instance.jobs().iter().map(|job| N::of(job.weight)).collect(),
            offset: per_weight * N::of(instance.total_weight()) + fees.fixed,
            fees,
            ladder: Ladder::new(instance),
        }
    }

    pub fn is_too_large(&self) -> bool {
        self.jobs > MAX_SEARCHED_JOBS
    }

    /// Whether the exchange rule leaves one order: there is one vehicle, and no longer job is heavier.
    pub fn has_one_order(&self, rules: Rules) -> bool {
        let is_agreeable = self.trips.is_sorted() && self.weights.iter().rev().is_sorted();
        is_agreeable && self.vehicles == 1 && rules.has(Rule::Exchange)
    }

    /// The runs of identical jobs.
    pub fn kinds(&self) -> impl Iterator<Item = Range<usize>> {
        let data = |job: usize| (self.trips[job], self.weights[job]);
        let run_from = move |first: usize| {
            let end = (first..self.jobs).find(|&job| data(job) != data(first));
            (first < self.jobs).then(|| first..end.unwrap_or(self.jobs))
        };
        std::iter::successors(run_from(0), move |last| run_from(last.end))
    }

    /// What every schedule pays beside Σ w_j·(start of j's batch).
    pub fn least_overhead(&self) -> N {
        self.offset + self.fees.least_to_come(0, self.jobs)
    }
}
