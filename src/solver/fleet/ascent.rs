//! The dual ascent, on grids that round to the nearest unit. It proves nothing by itself.

use super::network::Network;
use super::planner::{Design, Planner};
use crate::solver::int::Int;
use crate::solver::lagrange::{RAlgorithm, Scaled};
use crate::solver::problem::Problem;
use crate::system::{Stop, StopReason};

/// The ascent on a grid ends once so many passes for each job have closed less than this share
/// of its gap.
const PATIENCE_PER_JOB: usize = 2;
const LEAST_GAIN: f64 = 0.04;
/// How far the first metric lets the multipliers of like jobs move together.
const COUPLING: f64 = 0.3;
/// The steps have shrunk to suit the last grid, and the next one's optimum lies further off.
const STEP_AFTER_NEW_GRID: f64 = 3.0;
/// The fast vehicle's multipliers are near those for the clocks, so a new ascent begins this
/// short.
const STEP_AFTER_NEW_TABLE: f64 = 0.3;

pub struct DualAscent {
    climber: RAlgorithm,
    /// The best multipliers for the true times.
    pub best: Vec<f64>,
    /// The network that is being climbed, and about what bound `best` gives by it.
    design: Design,
    pub estimate: f64,
    /// The estimate at the last gain worth having, and the passes since.
    last_gain: (f64, usize),
    /// How many such gains there have been, counting one for each new grid.
    pub gains: u64,
    /// Whether its shortest path has become a schedule, or the gains have died out.
    is_done: bool,
}

impl DualAscent {
    pub fn new<N: Int>(problem: &Problem<N>, design: Design, start: Vec<f64>) -> Self {
        let climber = climber(problem, start.clone(), 1.0);
        Self {
            climber,
            best: start,
            design,
            estimate: f64::MIN,
            last_gain: (f64::MIN, 0),
            gains: 0,
            is_done: false,
        }
    }

    pub fn bytes(jobs: usize) -> u64 {
        (size_of::<f64>() * jobs * jobs) as u64
    }

    pub fn has_ended(&self, design: Design) -> bool {
        self.is_done && self.design == design
    }

    /// Goes on from the best multipliers, on a network of this `design`.
    pub fn move_to<N: Int>(&mut self, problem: &Problem<N>, design: Design) {
        if design == self.design {
            return;
        }
        if design.has_clocks == self.design.has_clocks {
            self.climber.resume_from(&self.best);
            self.climber.step *= STEP_AFTER_NEW_GRID;
        } else {
            self.climber = climber(problem, self.best.clone(), STEP_AFTER_NEW_TABLE);
        }
        self.last_gain = (f64::MIN, 0);
        (self.design, self.estimate, self.is_done) = (design, f64::MIN, false);
    }

    /// One pass and one step towards the incumbent's `cost`. Returns the work done.
    pub fn step<N: Int>(
        &mut self,
        problem: &Problem<N>,
        planner: &Planner<N>,
        network: &mut Network,
        cost: u128,
        stop: &Stop,
    ) -> Result<u64, StopReason> {
        let unit = self.design.unit;
        let wanted = planner.on_grid(unit, &self.climber.point);
        let work = network.evaluate(&wanted, stop)?;
        let grid = &network.grid;
        let fixed = problem.offset + network.uncharged(problem, 0, problem.jobs);
        let estimate = fixed.unsigned() as f64 - (N::ZERO - fixed).unsigned() as f64
            + grid.scale.real(Scaled(network.value()))
            + planner.loss(unit);
        if estimate > self.estimate {
            self.estimate = estimate;
            self.best.clone_from(&self.climber.point);
        }
        let (mut subgradient, path_work) = network.subgradient(stop)?;
        // A multiplier at an end of its range can only move inward.
        for (job, slope) in subgradient.iter_mut().enumerate() {
            let end = if *slope > 0.0 { grid.highest_multiplier(job) } else { 0 };
            if network.multipliers[job] == end {
                *slope = 0.0;
            }
        }
        let (before, passes) = self.last_gain;
        let has_gained = self.estimate - before > LEAST_GAIN * (cost as f64 - self.estimate).abs();
        self.gains += u64::from(has_gained);
        self.last_gain = if has_gained { (self.estimate, 0) } else { (before, passes + 1) };
        self.is_done =
            passes > PATIENCE_PER_JOB * problem.jobs || !self.climber.advance(&subgradient);
        Ok(work + path_work + (problem.jobs * problem.jobs) as u64)
    }
}

/// Its first step is this `share` of a typical job's cost for its own time.
fn climber<N: Int>(problem: &Problem<N>, start: Vec<f64>, share: f64) -> RAlgorithm {
    let slot = problem.batch_time.unsigned() as f64 / problem.capacity as f64;
    let time = |job: usize| problem.trips[job].unsigned() as f64 / problem.vehicles as f64 + slot;
    let weight = |job: usize| problem.weights[job].unsigned() as f64;
    let mut sizes: Vec<_> = (0..problem.jobs).map(|job| time(job) * weight(job)).collect();
    sizes.sort_by(f64::total_cmp);
    let typical = sizes[sizes.len() / 2].max(1.0);
    // Under Smith's rule a job's multiplier is a sum of these terms, one for each other job.
    let pair = |i: usize, j: usize| (time(i) * weight(j)).min(time(j) * weight(i));
    RAlgorithm::new(start, share * typical, |i, j| {
        f64::from(i == j) + COUPLING * pair(i, j) / typical
    })
}
