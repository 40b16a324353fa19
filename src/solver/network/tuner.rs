//! The search for good multipliers. It proves nothing by itself.

use super::Network;
use crate::budget::{Stop, StopReason};
use crate::solver::ascent::Ascent;
use crate::solver::driver::knob;
use crate::solver::int::Int;
use crate::solver::problem::Problem;

pub struct Tuner {
    ascent: Ascent,
    /// The best multipliers on the current grid, and their value there.
    pub best: Vec<f64>,
    pub value: i32,
    pub passes: usize,
    /// Whether the shortest path has become a schedule, or the steps have died out.
    pub is_done: bool,
}

impl Tuner {
    pub fn new<N: Int>(problem: &Problem<N>, start: Vec<f64>) -> Self {
        let real = |numbers: &[N]| numbers.iter().map(|n| n.unsigned() as f64).collect::<Vec<_>>();
        let (trips, weights) = (real(&problem.trips), real(&problem.weights));
        let slot = problem.batch_time.unsigned() as f64 / problem.capacity as f64;
        let mean = |values: &[f64]| values.iter().sum::<f64>() / values.len() as f64;
        let typical = (mean(&weights) * (mean(&trips) + slot)).max(1.0);
        let shared = knob("SHARED", 0.3);
        // In Smith's rule a job's multiplier is a sum of such terms, so errors move together as these do.
        let pair = |i: usize, j: usize| {
            ((trips[i] + slot) * weights[j]).min((trips[j] + slot) * weights[i])
        };
        let metric = |i: usize, j: usize| f64::from(i == j) + shared * pair(i, j) / typical;
        let step = knob("STEP", 0.3) * typical;
        let ascent = Ascent::new(start.clone(), step, metric);
        Self { ascent, best: start, value: i32::MIN, passes: 0, is_done: false }
    }

    /// Goes on from the best multipliers, on another grid.
    pub fn change_grid(&mut self) {
        self.ascent.resume_from(&self.best);
        self.ascent.step *= knob("RESUME", 1.0);
        (self.value, self.passes, self.is_done) = (i32::MIN, 0, false);
    }

    /// Makes `passes` passes, or fewer if the value exceeds `enough`. Returns the work done.
    pub fn climb(
        &mut self,
        network: &mut Network,
        passes: usize,
        enough: i32,
        stop: &Stop,
    ) -> Result<u64, StopReason> {
        let mut work = 0;
        for _ in 0..passes {
            if self.is_done || self.value > enough {
                break;
            }
            network.evaluate(&self.ascent.point, stop)?;
            work += network.work();
            self.passes += 1;
            if network.value() > self.value {
                self.value = network.value();
                self.best.clone_from(&self.ascent.point);
            }
            self.is_done = !self.ascent.advance(&network.subgradient());
        }
        Ok(work)
    }
}
