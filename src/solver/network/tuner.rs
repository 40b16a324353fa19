//! The search for good multipliers. It proves nothing by itself.

use super::Network;
use crate::budget::{Stop, StopReason};
use crate::solver::ascent::Ascent;
use crate::solver::int::Int;
use crate::solver::problem::Problem;
use crate::solver::rules::{Rule, Rules};

/// How far the first metric lets the multipliers of like jobs move together.
const COUPLING: f64 = 0.3;
const FIRST_NEARNESS: f64 = 0.0005;
const NEARNESS_PER_GAIN: f64 = 4.0;
const FASTEST_NARROWING: f64 = 0.6;

pub struct Tuner {
    ascent: Ascent,
    best: Vec<f64>,
    /// Tuning keeps to the paths within this share of the shortest.
    nearness: f64,
    /// How far below the best value the last climb's typical one lay. While that is far, shorter
    /// steps alone will gain about as much.
    swing: f64,
    promise: f64,
    /// The highest price of an empty place, if that is the last multiplier.
    dearest_place: Option<f64>,
    is_done: bool,
}

impl Tuner {
    pub fn new<N: Int>(problem: &Problem<N>, rules: Rules, mut start: Vec<f64>) -> Self {
        let real = |numbers: &[N]| numbers.iter().map(|n| n.unsigned() as f64).collect::<Vec<_>>();
        let (trips, weights) = (real(&problem.trips), real(&problem.weights));
        let slot = problem.batch_time.unsigned() as f64 / problem.capacity as f64;
        let size = |job: usize| weights[job] * (trips[job] + slot);
        let mut sizes: Vec<_> = (0..problem.jobs).map(size).collect();
        sizes.sort_by(f64::total_cmp);
        // A quantile, so that one very heavy job does not set every job's step.
        let typical = sizes[sizes.len() * 3 / 5].max(1.0);
        let own = |job: usize| (size(job) / (4.0 * typical)).max(1.0).powi(2);
        // Under Smith's rule a job's multiplier is a sum of these terms, one for each other job.
        let pair = |i: usize, j: usize| {
            ((trips[i] + slot) * weights[j]).min((trips[j] + slot) * weights[i])
        };
        let capacity = problem.capacity as f64;
        let has_discount =
            rules.has(Rule::Discount) && problem.network_rate > N::ZERO && problem.capacity > 1;
        let dearest_place = has_discount.then(|| problem.network_rate.unsigned() as f64 / capacity);
        start.extend(dearest_place.map(|dearest| dearest.min(capacity * typical / 2.0)));
        let metric = |i: usize, j: usize| {
            if i.max(j) == problem.jobs {
                return f64::from(i == j) * capacity;
            }
            f64::from(i == j) * own(i) + COUPLING * pair(i, j) / typical
        };
        let ascent = Ascent::new(start.clone(), typical, metric);
        Self {
            ascent,
            best: start,
            nearness: FIRST_NEARNESS,
            swing: 0.0,
            promise: 1.0,
            dearest_place,
            is_done: false,
        }
    }

    pub fn bytes(jobs: usize) -> u64 {
        (size_of::<f64>() * jobs * jobs) as u64
    }

    pub fn best(&self) -> &[f64] {
        &self.best
    }

    /// Whether the shortest path has become a schedule, or the steps have died out.
    pub fn is_done(&self) -> bool {
        self.is_done
    }

    /// The value up to which paths count as near one of this `value`.
    pub fn near(&self, value: i32) -> i32 {
        let margin = (f64::from(value) * self.nearness).max(2.0 * self.swing);
        value.saturating_add(margin as i32).saturating_add(1)
    }

    /// About the share of the gap that n more passes would close.
    pub fn promise(&self) -> f64 {
        self.promise
    }

    /// Takes note that some `passes` have raised a `value` by `gain`, on the way to `limit`. Smaller
    /// gains need fewer paths.
    pub fn note_gain(&mut self, value: i32, gain: i32, limit: i32, passes: u64) {
        let steady_gain = f64::from(gain) * self.best.len() as f64 / passes as f64;
        self.promise = (steady_gain + self.swing) / f64::from((limit - value).max(1));
        if gain > 0 {
            let wanted = NEARNESS_PER_GAIN * f64::from(gain) / f64::from(value.max(1));
            self.nearness = wanted.clamp(self.nearness * FASTEST_NARROWING, self.nearness);
        }
    }

    /// For when the multipliers have begun to exploit the paths that were left out.
    pub fn look_further(&mut self) {
        self.nearness = (4.0 * self.nearness).min(1.0);
    }

    /// Goes on from the best multipliers, with longer steps for a function that has changed.
    pub fn change_grid(&mut self) {
        self.go_back_to(self.best.clone());
        self.ascent.step *= 2.0;
        self.promise = 1.0;
    }

    pub fn go_back_to(&mut self, multipliers: Vec<f64>) {
        self.ascent.resume_from(&multipliers);
        (self.best, self.is_done) = (multipliers, false);
    }

    /// Tries to beat `value`, that of the best multipliers, in `passes` passes, or in fewer if it
    /// gets past `enough`. Returns the new best value.
    pub fn climb(
        &mut self,
        network: &mut Network,
        mut value: i32,
        passes: usize,
        enough: i32,
        stop: &Stop,
    ) -> Result<i32, StopReason> {
        let mut values = Vec::new();
        for _ in 0..passes {
            if self.is_done || value > enough {
                break;
            }
            network.evaluate(&self.ascent.point, stop)?;
            values.push(network.value());
            if network.value() > value {
                value = network.value();
                self.best.clone_from(&self.ascent.point);
            }
            self.is_done = !self.advance(network.subgradient());
        }
        values.sort_unstable();
        let median = values.get(values.len() / 2).copied().unwrap_or(value);
        self.swing = f64::from(value) - f64::from(median);
        Ok(value)
    }

    /// One step, which keeps the price of an empty place within its range.
    fn advance(&mut self, mut subgradient: Vec<f64>) -> bool {
        subgradient.truncate(self.best.len());
        let Some(dearest) = self.dearest_place else { return self.ascent.advance(&subgradient) };
        let last = subgradient.len() - 1;
        let end = if subgradient[last] > 0.0 { dearest } else { 0.0 };
        if self.ascent.point[last] == end {
            subgradient[last] = 0.0;
        }
        let has_moved = self.ascent.advance(&subgradient);
        self.ascent.point[last] = self.ascent.point[last].clamp(0.0, dearest);
        has_moved
    }
}
