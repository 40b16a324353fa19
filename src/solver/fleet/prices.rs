//! What the fluid bound's prices suggest for the multipliers. Any multipliers are sound.

use super::grid::Unit;
use crate::model::Schedule;
use crate::solver::bounds::Fluid;
use crate::solver::int::Int;
use crate::solver::problem::Problem;

/// A multiplier may rise at so many times.
const STRETCHES: u128 = 128;
/// It rises by this share of what the job loses by being late, but not before so many more jobs
/// could have started. A greater or an earlier rise would lower the bound at the root.
const SURCHARGE_SHARE: f64 = 0.6;
const GRACE_IN_JOBS: f64 = 5.0;

/// The prices of the vehicles' and the machine's time.
pub struct Prices<'a, N> {
    problem: &'a Problem<'a, N>,
    /// For each job, at its start in a good schedule.
    by_job: Vec<[f64; 2]>,
    /// For each of some equal stretches of time, which have this length.
    by_stretch: Vec<[f64; 2]>,
    stretch: f64,
}

impl<'a, N: Int> Prices<'a, N> {
    pub fn new(
        problem: &'a Problem<'a, N>,
        fluid: &Fluid,
        schedule: &Schedule,
        horizon: u128,
    ) -> Self {
        let mut by_job = vec![[0.0; 2]; problem.jobs];
        for batch in &schedule.batches {
            let start = (batch.start + problem.instance.return_time()) as f64;
            // A job takes its vehicle's time before it starts.
            let [vehicle, _] = fluid.prices_at(start - problem.ladder.mean_trip);
            let [_, machine] = fluid.prices_at(start);
            batch.jobs.iter().for_each(|&job| by_job[job] = [vehicle, machine]);
        }
        let stretch = horizon as f64 / STRETCHES as f64;
        let by_stretch = (0..STRETCHES).map(|at| fluid.prices_at(at as f64 * stretch)).collect();
        Self { problem, by_job, by_stretch, stretch }
    }

    /// About what rounding takes from each job's cost, through the delays that it causes.
    fn losses(&self, unit: Unit) -> impl Iterator<Item = f64> {
        let problem = self.problem;
        let lost = move |time: N| time.real() - unit.length() * unit.count(time.unsigned()) as f64;
        let is_merged = unit.machine(problem).1 > problem.capacity;
        let slot = if is_merged { 0.0 } else { lost(problem.batch_time) / problem.capacity as f64 };
        let jobs = self.by_job.iter().zip(&problem.trips);
        jobs.map(move |([vehicle, machine], &trip)| vehicle * lost(trip) + machine * slot)
    }

    pub fn loss(&self, unit: Unit) -> f64 {
        self.losses(unit).sum()
    }

    /// Multipliers for a grid from those for the true times: a job made shorter is worth less.
    pub fn on_grid(&self, unit: Unit, multipliers: &[f64]) -> Vec<f64> {
        multipliers.iter().zip(self.losses(unit)).map(|(own, loss)| own - loss).collect()
    }

    /// The `multipliers` for each stretch, with a share of what each job loses by so late a start.
    pub fn with_surcharges(&self, multipliers: &[f64]) -> Vec<f64> {
        let problem = self.problem;
        let slot = problem.batch_time.real() / problem.capacity as f64;
        let pace = slot.max(problem.ladder.mean_trip / problem.vehicles as f64);
        let grace = (GRACE_IN_JOBS * pace / self.stretch).ceil() as usize;
        let mut rising = multipliers.repeat(self.by_stretch.len());
        for job in 0..problem.jobs {
            let (trip, weight) = (problem.trips[job].real(), problem.weights[job].real());
            let later = rising.chunks_mut(problem.jobs).skip(grace);
            let mut least = f64::MAX;
            for (at, ([vehicle, machine], own)) in self.by_stretch.iter().zip(later).enumerate() {
                let cost = weight * self.stretch * at as f64 + trip * vehicle + slot * machine;
                least = least.min(cost);
                own[job] += SURCHARGE_SHARE * (cost - least);
            }
        }
        rising
    }
}
