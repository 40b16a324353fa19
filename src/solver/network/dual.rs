//! The multipliers as floats, and the coordinates in which the dual ascent moves them.
//!
//! Good multipliers are about λ_j = w_j·t_j + q_j·φ(t_j) + ψ(t_j), where t_j is the job's start, and φ and
//! ψ are prices of the vehicle's and the machine's time. An error in those prices shifts many jobs
//! together, and steps for single jobs would take very long to mend it. So each job has three
//! coordinates: one for itself, and one for a rise of φ and of ψ before its start. Under Smith's rule
//! the best such rise goes with the fall of w/q there, which sets its scale.

use std::ops::{Index, IndexMut};

use super::jumps::Jumps;
use crate::model::Schedule;
use crate::solver::int::Int;
use crate::solver::problem::Problem;

/// Multipliers in true costs. Any numbers will do, as they are only a suggestion.
#[derive(Clone, Debug)]
pub struct Dual {
    /// λ_j.
    pub jobs: Vec<f64>,
    /// μ, which the network charges for each batch in place of the true fees.
    pub batch: f64,
    /// σ_j, once the ascent moves it.
    pub jumps: Jumps,
}

/// Each λ, and then each jump.
impl Index<usize> for Dual {
    type Output = f64;

    fn index(&self, place: usize) -> &f64 {
        self.jobs.get(place).unwrap_or_else(|| &self.jumps.values[place - self.jobs.len()])
    }
}

impl IndexMut<usize> for Dual {
    fn index_mut(&mut self, place: usize) -> &mut f64 {
        let jobs = self.jobs.len();
        self.jobs.get_mut(place).unwrap_or_else(|| &mut self.jumps.values[place - jobs])
    }
}

pub struct Metric {
    trips: Vec<f64>,
    /// p/c.
    slot: f64,
    capacity: f64,
    /// The jobs by their starts in a good schedule, each with the scale of its two prices.
    places: Vec<(usize, f64)>,
    /// The sizes of the runs of identical jobs, which share a multiplier.
    kinds: Vec<usize>,
    /// About what it costs to delay one job by another.
    pub typical_cost: f64,
}

impl Metric {
    pub fn new<N: Int>(problem: &Problem<N>, schedule: &Schedule) -> Self {
        let real = |numbers: &[N]| numbers.iter().map(|number| number.real()).collect::<Vec<_>>();
        let (trips, weights, jobs) = (real(&problem.trips), real(&problem.weights), problem.jobs);
        let capacity = problem.capacity as f64;
        let slot = problem.batch_time.real() / capacity;
        let ratio = |job: usize| if job < jobs { weights[job] / (trips[job] + slot) } else { 0.0 };
        let scale = |rank: usize| (ratio(rank) - ratio(rank + 1)).max(0.0).sqrt();
        let order = schedule.batches.iter().flat_map(|batch| batch.jobs.iter().copied());
        let mut costs: Vec<_> = (0..jobs).map(|job| weights[job] * (trips[job] + slot)).collect();
        costs.sort_by(f64::total_cmp);
        Self {
            places: order.zip((0..jobs).map(scale)).collect(),
            kinds: problem.kinds().map(|kind| kind.len()).collect(),
            // Quantiles, so that one very heavy job does not set every job's step, but many do.
            typical_cost: costs[jobs * 3 / 5].max(costs[jobs * 9 / 10] / 3.0).max(1.0),
            trips,
            slot,
            capacity,
        }
    }

    /// The number of coordinates for prices.
    pub fn prices(&self) -> usize {
        2 * self.places.len() + 1
    }

    /// Adds to `change` what these `prices` do to the multipliers. A coordinate counts `unit`, and
    /// μ's counts `per_place` for each place in a batch.
    pub fn add_prices(&self, prices: &[f64], [unit, per_place]: [f64; 2], change: &mut Dual) {
        let place = per_place * prices[prices.len() - 1];
        change.batch += place * self.capacity;
        let (mut vehicle, mut machine) = (0.0, 0.0);
        for (&(job, scale), rise) in self.places.iter().zip(prices.chunks_exact(2)).rev() {
            (vehicle, machine) = (vehicle + scale * rise[0], machine + scale * rise[1]);
            change.jobs[job] += unit * (self.trips[job] * vehicle + self.slot * machine) + place;
        }
        self.even_out(&mut change.jobs);
    }

    /// The transpose of [`Self::add_prices`].
    pub fn price_gradient(
        &self,
        slopes: &mut Dual,
        [unit, per_place]: [f64; 2],
        gradient: &mut [f64],
    ) {
        self.even_out(&mut slopes.jobs);
        let (mut length, mut count) = (0.0, 0.0);
        for (&(job, scale), rise) in self.places.iter().zip(gradient.chunks_exact_mut(2)) {
            length += self.trips[job] * slopes.jobs[job];
            count += slopes.jobs[job];
            rise.copy_from_slice(&[unit * scale * length, unit * scale * self.slot * count]);
        }
        gradient[gradient.len() - 1] = per_place * (count + self.capacity * slopes.batch);
    }

    /// Gives identical jobs the mean of their values.
    fn even_out(&self, mut values: &mut [f64]) {
        for &count in &self.kinds {
            let alike = values.split_off_mut(..count).unwrap_or_default();
            let mean = alike.iter().sum::<f64>() / count as f64;
            alike.fill(mean);
        }
    }
}
