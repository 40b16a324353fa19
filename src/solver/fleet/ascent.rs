//! The dual ascent, on ever finer grids that round to the nearest unit. It proves nothing by itself.
//!
//! The best multipliers of one grid suit its own rounding, and lose much on the true times. The
//! errors of different grids mostly cancel, so the ascent takes the mean of many short climbs.

use super::network::Network;
use super::planner::{Design, Planner};
use crate::solver::int::Int;
use crate::solver::lagrange::{RAlgorithm, Scaled};
use crate::solver::problem::Problem;
use crate::system::{Stop, StopReason};

/// The passes of one climb: a few, and one more for so many jobs.
const FEWEST_PASSES: usize = 10;
const JOBS_PER_PASS: usize = 3;
/// The exact grid is the last and has no errors to cancel, so its climb is this many times as long.
const EXACT_CLIMBS: usize = 4;
/// How far the first metric lets the multipliers of like jobs move together.
const COUPLING: f64 = 1.5;
/// The first step, as a share of a typical job's cost for its own time.
const FIRST_STEP: f64 = 0.15;

pub struct DualAscent {
    /// The climbs that have ended, and their mean, in which each counts by its work.
    pub climbs: usize,
    pub mean: Point,
    work: u64,
    climb: Climb,
}

/// Multipliers for the true times, and about what bound they give.
#[derive(Clone)]
pub struct Point {
    pub multipliers: Vec<f64>,
    pub estimate: f64,
}

/// Each grid gets one of its own, since the last one's metric would suit only that.
struct Climb {
    climber: RAlgorithm,
    best: Point,
    passes: usize,
    work: u64,
}

impl DualAscent {
    pub fn new<N: Int>(problem: &Problem<N>, start: &[f64]) -> Self {
        let climb = Climb::new(problem, start);
        Self { climbs: 0, mean: climb.best.clone(), work: 0, climb }
    }

    pub fn bytes(jobs: usize) -> u64 {
        (size_of::<f64>() * jobs * jobs) as u64
    }

    /// Climbs on a network of the next `design`, to the end or until the `budget` is spent. Returns
    /// the work done.
    pub fn climb<N: Int>(
        &mut self,
        problem: &Problem<N>,
        planner: &mut Planner<N>,
        design: Design,
        budget: u64,
        stop: &Stop,
    ) -> Result<u64, StopReason> {
        let (climb, mut network) = (&mut self.climb, planner.build(design));
        let is_exact = design.unit.length() <= problem.ladder.exact_unit as f64;
        let climbs = if is_exact { EXACT_CLIMBS } else { 1 };
        let passes = climbs * (FEWEST_PASSES + problem.jobs / JOBS_PER_PASS);
        let (before, mut has_ended) = (climb.work, false);
        while !has_ended && climb.work - before < budget {
            has_ended = !climb.step(problem, planner, design, &mut network, stop)?
                || climb.passes == passes;
            if self.climbs == 0 {
                self.mean.clone_from(&climb.best);
            }
        }
        let (work, pass) = (climb.work - before, climb.work / climb.passes as u64);
        if has_ended {
            (self.climbs, self.work) = (self.climbs + 1, self.work + climb.work);
            let share = if is_exact { 1.0 } else { climb.work as f64 / self.work as f64 };
            self.mean.move_towards(&climb.best, share);
            *climb = Climb::new(problem, &self.mean.multipliers);
        }
        planner.note_ascent(design, self.mean.estimate, pass);
        Ok(work)
    }
}

impl Point {
    fn move_towards(&mut self, other: &Self, share: f64) {
        let pairs = self.multipliers.iter_mut().zip(&other.multipliers);
        for (own, other) in pairs.chain([(&mut self.estimate, &other.estimate)]) {
            *own += share * (other - *own);
        }
    }
}

impl Climb {
    fn new<N: Int>(problem: &Problem<N>, start: &[f64]) -> Self {
        let slot = problem.batch_time.real() / problem.capacity as f64;
        let time = |job: usize| problem.trips[job].real() / problem.vehicles as f64 + slot;
        let weight = |job: usize| problem.weights[job].real();
        let mut sizes: Vec<_> = (0..problem.jobs).map(|job| time(job) * weight(job)).collect();
        sizes.sort_by(f64::total_cmp);
        let typical = sizes[sizes.len() / 2].max(1.0);
        // Under Smith's rule a job's multiplier is a sum of these terms, one for each other job.
        let pair = |i: usize, j: usize| (time(i) * weight(j)).min(time(j) * weight(i));
        let climber = RAlgorithm::new(start.to_vec(), FIRST_STEP * typical, |i, j| {
            f64::from(i == j) + COUPLING * pair(i, j) / typical
        });
        let best = Point { multipliers: start.to_vec(), estimate: f64::MIN };
        Self { climber, best, passes: 0, work: 0 }
    }

    /// One pass and one step. False if there is no way up.
    fn step<N: Int>(
        &mut self,
        problem: &Problem<N>,
        Planner { prices, .. }: &Planner<N>,
        Design { unit, .. }: Design,
        network: &mut Network,
        stop: &Stop,
    ) -> Result<bool, StopReason> {
        let work = network.evaluate(&prices.on_grid(unit, &self.climber.point), stop)?;
        let grid = &network.grid;
        let fixed = problem.offset + network.uncharged(problem, 0, problem.jobs);
        let estimate = fixed.real() + grid.scale.real(Scaled(network.value())) + prices.loss(unit);
        if estimate > self.best.estimate {
            self.best = Point { multipliers: self.climber.point.clone(), estimate };
        }
        let (mut subgradient, path_work) = network.subgradient(stop)?;
        // A multiplier at an end of its range can only move inward.
        for (job, slope) in subgradient.iter_mut().enumerate() {
            let end = if *slope > 0.0 { grid.highest_multiplier(job) } else { 0 };
            if network.multipliers.at(0)[job] == end {
                *slope = 0.0;
            }
        }
        self.passes += 1;
        self.work += work + path_work + (problem.jobs * problem.jobs) as u64;
        Ok(self.climber.advance(&subgradient))
    }
}
