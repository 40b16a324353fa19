//! Whether solvers, which compute in floats with tolerances, can find a model's optimum.
//!
//! They take a binary within 10⁻⁵ of 1 as 1, a row within 10⁻⁶ as met, and a cost within 10⁻⁵ as
//! no better. docs/milp.md states the limits that follow, and scripts/test_milp.py tries them.

use std::ops::RangeInclusive;

use num_integer::Integer;

use super::Formulation;
use super::data::Data;
use crate::model::Instance;
use crate::paper::{Ties, algorithm1};

/// A binary's tolerance turns a coefficient of so many steps into a tenth of a step.
const MOST_STEPS: f64 = 1e4;
/// Beyond that, the most that a batch's trips may be, in multiples of the earliest completion.
const WIDEST_BATCH: f64 = 1e3;
/// The same for the big M, which grows with the number of jobs.
const WIDEST_HORIZON: f64 = 2e4;
/// The most that either may be, in mean completion times for each vehicle and place in a batch.
/// With times and weights of like sizes the big M is about 3.
const LOOSEST: f64 = 12.0;
/// Costs must differ by this much, unless the jobs' part of them is at least `LEAST_COST`.
const LEAST_COST_STEP: f64 = 1e-4;
const LEAST_COST: f64 = 0.1;
/// A float counts in ones up to about here.
const GREATEST_COST: f64 = 1e15;
/// Times in this range stay in the user's unit, if the heaviest job weighs enough.
const PLAIN_TIMES: RangeInclusive<f64> = 1e-2..=1e6;
const LEAST_PLAIN_WEIGHT: f64 = 1e-3;

/// The sizes of an instance's numbers. Times and costs count the instance's own units.
pub struct Precision<'a> {
    instance: &'a Instance,
    /// Every time is a multiple of this.
    step: u128,
    /// The soonest that a job with a weight can complete, if that is above 0.
    earliest: u128,
    /// The longest round trip, or the batch time.
    longest: u128,
    /// Σ w_j C_j of Algorithm 1, which tells the optimum's size.
    jobs_cost: f64,
}

impl<'a> Precision<'a> {
    pub fn new(instance: &'a Instance) -> Self {
        let (jobs, batch_time) = (instance.jobs(), instance.batch_time());
        let trips = || (0..jobs.len()).map(|job| instance.round_trip(job));
        let step = gcd(trips().chain([batch_time, instance.return_time()]));
        let longest = trips().fold(batch_time, u128::max);
        let alone = jobs.iter().filter(|job| job.weight > 0).map(|job| job.transport + batch_time);
        let earliest = alone.filter(|&time| time > 0).min().unwrap_or(longest);
        let batches = algorithm1(instance, Ties::default()).batches.into_iter();
        let costs = batches.flat_map(|batch| {
            let end = (batch.start + batch_time) as f64;
            batch.jobs.into_iter().map(move |job| jobs[job].weight as f64 * end)
        });
        Self { instance, step, earliest, longest, jobs_cost: costs.sum() }
    }

    /// Refuses a model of which a solver could report a wrong optimum.
    pub fn check(&self, data: &Data, formulation: Formulation) -> Result<(), String> {
        // Without any weight this is NaN, which `min` passes over.
        let mean_completion = self.jobs_cost / self.instance.total_weight() as f64;
        let loosest = LOOSEST * (data.capacity + data.vehicles) as f64 * mean_completion;
        let is_too_wide = |coefficient: f64, widest: f64| {
            coefficient > MOST_STEPS * self.step as f64
                && coefficient > loosest.min(widest * self.earliest as f64)
        };
        let [earliest, longest] =
            [self.earliest, self.longest].map(|time| self.instance.time_unit().decimal(time));
        let too_wide = |remedy| {
            format!(
                "its times range from {earliest} to {longest}, so a solver's tolerances could \
                 give a wrong optimum; {remedy}"
            )
        };
        let batch = data.longest_batch().max(data.batch_time);
        if is_too_wide(batch.as_f64(), WIDEST_BATCH) {
            return Err(too_wide("round them to fewer digits, or shorten the longest"));
        }
        let horizon = data.horizon().as_f64();
        if formulation == Formulation::Textbook && is_too_wide(horizon, WIDEST_HORIZON) {
            return Err(too_wide("the compact and strong formulations have no big M"));
        }
        self.check_costs(horizon)
    }

    /// The objective is in the user's units, so only the user can scale it.
    fn check_costs(&self, horizon: f64) -> Result<(), String> {
        let instance = self.instance;
        let (jobs, unit) = (instance.jobs(), instance.cost_unit().decimal(1).to_f64());
        let by_weight = self.step.saturating_mul(gcd(jobs.iter().map(|job| job.weight)));
        let step = gcd(instance.batch_cost().values().iter().copied().chain([by_weight]));
        let size = if self.jobs_cost > 0.0 { self.jobs_cost } else { step as f64 };
        let most = instance.total_weight() as f64 * horizon + instance.batch_fee(jobs.len()) as f64;

        let (fault, verb, factor) = if most * unit > GREATEST_COST {
            ("large", "divide", most * unit / GREATEST_COST)
        } else if step > 0 && step as f64 * unit < LEAST_COST_STEP && size * unit < LEAST_COST {
            ("small", "multiply", 1.0 / (size * unit))
        } else {
            return Ok(());
        };
        Err(format!(
            "its costs are too {fault} for a solver's tolerances; {verb} the weights and any \
             batch cost by 1e{}",
            factor.log10().ceil()
        ))
    }

    /// The model's unit of time is 10 to this power of the instance's own. That is the user's unit,
    /// unless another is needed to bring the coefficients near 1.
    pub fn time_places(&self) -> u32 {
        let instance = self.instance;
        let is_plain = |time| PLAIN_TIMES.contains(&instance.time_unit().decimal(time).to_f64());
        let heaviest = instance.jobs().iter().map(|job| job.weight).max().unwrap_or(0);
        let is_light =
            heaviest > 0 && instance.weight_unit().decimal(heaviest).to_f64() < LEAST_PLAIN_WEIGHT;
        match self.longest.checked_ilog10() {
            Some(digits) if is_light || !is_plain(self.earliest) || !is_plain(self.longest) => {
                digits.saturating_sub(2)
            }
            _ => instance.time_unit().places,
        }
    }
}

fn gcd(numbers: impl Iterator<Item = u128>) -> u128 {
    numbers.fold(0, |common, number| common.gcd(&number))
}
