//! The instance on the shifted clock, where a job arrives when its round trip ends.
//!
//! A schedule costs `offset` + Σ w_j·(start of j's batch) + α(batches). The model builds an instance
//! only if (Σ q_j + np)·W + α(n) is below 2¹²⁶, by checked arithmetic. That exceeds every time, cost
//! and simple bound of a partial schedule, so none of them overflows an `i128`.

use std::cmp::Reverse;

use crate::model::{BatchCost, Instance, Unit};

/// Every schedule without needless waiting costs less.
pub const COST_CEILING: u128 = 1 << 126;

pub struct Job {
    /// q_j.
    pub trip: i128,
    pub weight: i128,
    /// Its place in the input.
    pub position: usize,
    /// Those of the first 64 jobs that come before it and are no lighter.
    pub betters: u64,
}

pub struct Problem {
    /// Shortest first, and of equal trips the heaviest first: the order of the exchange rule.
    pub jobs: Vec<Job>,
    pub capacity: usize,
    pub vehicles: usize,
    pub batch_time: i128,
    /// (p − τ)·W.
    pub offset: i128,
    /// α(0) = 0, α(1), … α(n).
    pub fees: Vec<i128>,
    pub time_unit: Unit,
    pub cost_unit: Unit,
    /// The jobs that have weight, by q/w, and heaviest first.
    by_ratio: Vec<usize>,
    by_weight: Vec<usize>,
}

impl Problem {
    pub fn new(instance: &Instance) -> Self {
        let (batch_time, back) = (instance.batch_time() as i128, instance.return_time() as i128);
        let mut jobs = Vec::new();
        for (position, job) in instance.jobs().iter().enumerate() {
            let (trip, weight) = (job.transport as i128 + back, job.weight as i128);
            jobs.push(Job { trip, weight, position, betters: 0 });
        }
        jobs.sort_by_key(|job| (job.trip, Reverse(job.weight)));
        let n = jobs.len();
        for j in 0..n {
            let betters = (0..j.min(64)).filter(|&i| jobs[i].weight >= jobs[j].weight);
            jobs[j].betters = betters.map(|i| 1 << i).sum();
        }
        let fee = |batches: usize| match instance.batch_cost() {
            BatchCost::Linear(rate) => *rate as i128 * batches as i128,
            BatchCost::Table(fees) => batches.checked_sub(1).map_or(0, |at| fees[at] as i128),
        };
        let mut by_ratio: Vec<_> = (0..n).filter(|&j| jobs[j].weight > 0).collect();
        let mut by_weight = by_ratio.clone();
        let cross = |i: usize, j: usize| jobs[i].trip * jobs[j].weight;
        by_ratio.sort_by(|&i, &j| cross(i, j).cmp(&cross(j, i)));
        by_weight.sort_by_key(|&j| Reverse(jobs[j].weight));
        Self {
            capacity: instance.capacity().min(n),
            vehicles: instance.vehicles().min(n),
            batch_time,
            offset: (batch_time - back) * jobs.iter().map(|job| job.weight).sum::<i128>(),
            fees: (0..=n).map(fee).collect(),
            time_unit: instance.time_unit(),
            cost_unit: instance.cost_unit(),
            jobs,
            by_ratio,
            by_weight,
        }
    }

    /// The *simple bounds* on Σ w_j·start over the jobs that are left, if the vehicles' clocks add up
    /// to `carried` and the machine is `free` from then on.
    pub fn simple_bound(&self, is_left: impl Fn(usize) -> bool, carried: i128, free: i128) -> i128 {
        let (mut carried, mut by_vehicles, mut by_machine) = (carried, 0, 0);
        for &j in self.by_ratio.iter().filter(|&&j| is_left(j)) {
            carried += self.jobs[j].trip;
            by_vehicles += self.jobs[j].weight * carried;
        }
        for (rank, &j) in self.by_weight.iter().filter(|&&j| is_left(j)).enumerate() {
            let start = free + (rank / self.capacity) as i128 * self.batch_time;
            by_machine += self.jobs[j].weight * start;
        }
        by_machine.max(by_vehicles / self.vehicles as i128)
    }

    /// Whether the *exchange rule* relates `job` to those before it. With several vehicles it needs
    /// equal trips.
    pub fn may_exchange_with_previous(&self, job: usize) -> bool {
        self.vehicles == 1 || job > 0 && self.jobs[job].trip == self.jobs[job - 1].trip
    }

    /// m·p, the time of a batch for the *fast vehicle*. None if its times could overflow.
    pub fn fast_batch_time(&self) -> Option<i128> {
        let horizon: i128 = self.jobs.iter().map(|job| job.trip + self.batch_time).sum();
        let vehicles = self.vehicles as i128;
        (horizon < COST_CEILING as i128 / vehicles).then(|| vehicles * self.batch_time)
    }

    /// The *band*: no lag need be greater, with one vehicle and this `batch_time`.
    pub fn band(&self, batch_time: i128) -> i128 {
        let length = |group: &[Job]| group.iter().map(|job| job.trip).sum::<i128>();
        let groups = self.jobs.chunks_exact(self.capacity);
        let gains: i128 = groups.map(|group| (batch_time - length(group)).max(0)).sum();
        self.jobs.last().map_or(0, |longest| longest.trip) + gains + batch_time
    }

    /// The least that one more batch costs, once there are enough to hold all the jobs.
    pub fn least_fee_step(&self) -> i128 {
        let fewest = self.jobs.len().div_ceil(self.capacity);
        self.fees[fewest..].windows(2).map(|pair| pair[1] - pair[0]).min().unwrap_or(0)
    }
}
