//! The instance as the bounds and the search see it.
//!
//! The clock runs τ ahead, so a job arrives when its round trip q ends. A schedule then costs
//! `offset` + Σ w_j·(start of j's batch) + `rate`·(batches) + `surplus`(batches).

use super::int::Int;
use super::reduce::gcd;
use crate::model::{BatchCost, Instance};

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
    /// q_j, in order (13).
    pub trips: Vec<N>,
    /// T = Σ q_j.
    pub total_trips: N,
    /// w_j.
    pub weights: Vec<N>,
    /// What every schedule pays.
    pub offset: N,
    /// What each batch costs at least.
    pub rate: N,
    /// The part of `rate` that the network sees: no more than it costs to delay all jobs by a batch.
    /// More would only crowd the other costs out of its 32 bits.
    pub network_rate: N,
    /// What a table of batch costs adds to `rate`, by the number of batches. It never falls.
    surplus: Vec<N>,
}

impl<'a, N: Int> Problem<'a, N> {
    pub fn new(instance: &'a Instance) -> Self {
        let jobs = instance.jobs().len();
        let fewest = jobs.div_ceil(instance.capacity());
        let fee = |batches: usize| instance.batch_fee(batches.max(fewest));
        let steps = (fewest..jobs).map(|batches| fee(batches + 1) - fee(batches));
        let rate = steps.fold(fee(fewest) / fewest as u128, u128::min);
        let beyond_rate = |batches: usize| fee(batches) - rate * batches.max(fewest) as u128;
        let surplus = match instance.batch_cost() {
            BatchCost::Linear(_) => Vec::new(),
            BatchCost::Table(_) => {
                (0..=jobs).map(|batches| N::of(beyond_rate(batches) - beyond_rate(0))).collect()
            }
        };
        let batch_time = N::of(instance.batch_time());
        let per_weight = batch_time - N::of(instance.return_time());
        let total_trips = (0..jobs).map(|job| instance.round_trip(job)).sum();
        let pace = N::of(total_trips / fewest as u128) + batch_time;
        Self {
            instance,
            jobs,
            capacity: instance.capacity(),
            vehicles: instance.vehicles(),
            batch_time,
            trips: (0..jobs).map(|job| N::of(instance.round_trip(job))).collect(),
            total_trips: N::of(total_trips),
            weights: instance.jobs().iter().map(|job| N::of(job.weight)).collect(),
            offset: per_weight * N::of(instance.total_weight()) + N::of(beyond_rate(0)),
            rate: N::of(rate),
            network_rate: N::of(rate).min(pace * N::of(instance.total_weight())),
            surplus,
        }
    }

    /// The greatest unit in which all times are whole. Only a batch cost keeps it from being 1.
    pub fn exact_unit(&self) -> u128 {
        gcd(self.trips.iter().chain([&self.batch_time]).map(|time| time.unsigned()))
    }

    /// Whether the number of batches so far can change what later batches cost.
    pub fn counts_batches(&self) -> bool {
        self.surplus.last().is_some_and(|&surplus| surplus > N::ZERO)
    }

    /// The least surplus of a schedule that has used `batches` batches and has `left` jobs to go.
    pub fn least_surplus(&self, batches: u32, left: usize) -> N {
        if self.surplus.is_empty() {
            return N::ZERO;
        }
        self.surplus[batches as usize + left.div_ceil(self.capacity)]
    }

    /// The least fees of such a schedule that neither its node nor the network has counted.
    pub fn least_unseen(&self, batches: u32, left: usize) -> N {
        let unseen_rate = self.rate - self.network_rate;
        self.least_surplus(batches, left) + unseen_rate * N::count(left.div_ceil(self.capacity))
    }

    /// What every schedule pays beside its value in the network.
    pub fn network_offset(&self) -> N {
        self.offset + self.least_unseen(0, self.jobs)
    }

    /// The least that the rate adds for `left` more jobs.
    pub fn least_rate(&self, left: usize) -> N {
        self.rate * N::count(left.div_ceil(self.capacity))
    }
}
