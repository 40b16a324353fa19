//! The dual ascent, on grids that round to the nearest unit. It proves nothing by itself.

use super::network::Network;
use super::planner::Design;
use super::prices::Prices;
use crate::solver::int::Int;
use crate::solver::lagrange::{RAlgorithm, Scaled};
use crate::solver::problem::Problem;
use crate::system::{Stop, StopReason};

/// An ascent ends once so many passes for each job have closed less than this share of its gap.
const PATIENCE_PER_JOB: f64 = 0.3;
const LEAST_GAIN: f64 = 0.04;
/// How far the first metric lets the multipliers of like jobs move together.
const COUPLING: f64 = 1.5;
/// The first step, as a share of a typical job's cost for its own time.
const FIRST_STEP: f64 = 0.3;

/// Each grid gets one of its own, since the metric of the last would suit only its optimum.
pub struct DualAscent {
    climber: RAlgorithm,
    /// The best multipliers for the true times.
    pub best: Vec<f64>,
    /// The network that is being climbed, and about what bound `best` gives by it.
    pub design: Design,
    pub estimate: f64,
    /// The estimate at the last gain worth having, and the passes since.
    last_gain: (f64, usize),
    /// Whether its shortest path has become a schedule, or the gains have died out.
    pub is_done: bool,
}

impl DualAscent {
    pub fn new<N: Int>(problem: &Problem<N>, design: Design, start: Vec<f64>) -> Self {
        let (climber, estimate) = (climber(problem, start.clone()), f64::MIN);
        Self { climber, best: start, design, estimate, last_gain: (estimate, 0), is_done: false }
    }

    pub fn bytes(jobs: usize) -> u64 {
        (size_of::<f64>() * jobs * jobs) as u64
    }

    /// One pass and one step towards the incumbent's `cost`. Returns the work done.
    pub fn step<N: Int>(
        &mut self,
        problem: &Problem<N>,
        prices: &Prices<N>,
        network: &mut Network,
        cost: u128,
        stop: &Stop,
    ) -> Result<u64, StopReason> {
        let unit = self.design.unit;
        let wanted = prices.on_grid(unit, &self.climber.point);
        let work = network.evaluate(&wanted, stop)?;
        let grid = &network.grid;
        let fixed = problem.offset + network.uncharged(problem, 0, problem.jobs);
        let estimate = fixed.unsigned() as f64 - (N::ZERO - fixed).unsigned() as f64
            + grid.scale.real(Scaled(network.value()))
            + prices.loss(unit);
        if estimate > self.estimate {
            self.estimate = estimate;
            self.best.clone_from(&self.climber.point);
        }
        let (mut subgradient, path_work) = network.subgradient(stop)?;
        // A multiplier at an end of its range can only move inward.
        for (job, slope) in subgradient.iter_mut().enumerate() {
            let end = if *slope > 0.0 { grid.highest_multiplier(job) } else { 0 };
            if network.multipliers.at(0)[job] == end {
                *slope = 0.0;
            }
        }
        let (before, passes) = self.last_gain;
        let has_gained = self.estimate - before > LEAST_GAIN * (cost as f64 - self.estimate).abs();
        self.last_gain = if has_gained { (self.estimate, 0) } else { (before, passes + 1) };
        self.is_done = passes as f64 > PATIENCE_PER_JOB * problem.jobs as f64
            || !self.climber.advance(&subgradient);
        Ok(work + path_work + (problem.jobs * problem.jobs) as u64)
    }
}

fn climber<N: Int>(problem: &Problem<N>, start: Vec<f64>) -> RAlgorithm {
    let slot = problem.batch_time.unsigned() as f64 / problem.capacity as f64;
    let time = |job: usize| problem.trips[job].unsigned() as f64 / problem.vehicles as f64 + slot;
    let weight = |job: usize| problem.weights[job].unsigned() as f64;
    let mut sizes: Vec<_> = (0..problem.jobs).map(|job| time(job) * weight(job)).collect();
    sizes.sort_by(f64::total_cmp);
    let typical = sizes[sizes.len() / 2].max(1.0);
    // Under Smith's rule a job's multiplier is a sum of these terms, one for each other job.
    let pair = |i: usize, j: usize| (time(i) * weight(j)).min(time(j) * weight(i));
    RAlgorithm::new(start, FIRST_STEP * typical, |i, j| {
        f64::from(i == j) + COUPLING * pair(i, j) / typical
    })
}
