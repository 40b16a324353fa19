//! What all networks of one solve share.

use std::ops::RangeInclusive;

use super::dual::{Dual, Metric};
use super::scaled::COST_BITS;
use super::time_indexed::TimeIndexed;
use crate::model::Schedule;
use crate::solver::int::Int;
use crate::solver::lagrange::{Kernel, Scale};
use crate::solver::problem::Problem;

pub struct Setup<'a, N> {
    pub problem: &'a Problem<'a, N>,
    pub program: TimeIndexed,
    pub metric: Metric,
    pub kernel: Kernel,
    pub scale: Scale,
    /// The numbers of batches that a schedule of interest can have.
    pub counts: RangeInclusive<usize>,
    /// The most that the network charges for a batch, and whether the dual ascent moves that charge.
    pub most_batch_charge: u128,
    pub tunes_batch_charge: bool,
}

impl<'a, N: Int> Setup<'a, N> {
    /// For the schedules that cost no more than `schedule`. None has Σ w_j·t_j below `least_starts`.
    pub fn new(
        problem: &'a Problem<'a, N>,
        program: TimeIndexed,
        schedule: &Schedule,
        least_starts: u128,
        kernel: Kernel,
    ) -> Self {
        let (fees, jobs, cost) =
            (&problem.fees, problem.jobs, N::of(schedule.cost(problem.instance)));
        let for_starts = |count: usize| cost - problem.offset - fees.varying(count);
        let is_possible = |&count: &usize| for_starts(count) >= N::of(least_starts);
        let fewest = fees.fewest_batches(jobs);
        let counts = fewest..=(fewest..=jobs).take_while(is_possible).last().unwrap_or(fewest);

        // More than it costs to delay all jobs by a batch would only crowd the other costs out.
        let pace = problem.total_trips / N::count(fewest) + problem.batch_time;
        let steps = (fewest..jobs).map(|count| fees.varying(count + 1) - fees.varying(count));
        let charge =
            steps.max().unwrap_or_default().min(pace * N::of(problem.instance.total_weight()));
        // A cost is below 2¹²⁶, so this keeps it below 2¹²⁷ with all its batches charged.
        let charge = N::of(charge.unsigned().min((1 << 126) / jobs as u128));
        let value = |count: usize| (for_starts(count) + charge * N::count(count)).unsigned();
        let most = counts.clone().map(value).max().unwrap_or(0).max(1);
        Self {
            problem,
            program,
            metric: Metric::new(problem, schedule),
            kernel,
            scale: Scale::up_to(most.into(), COST_BITS),
            counts,
            most_batch_charge: charge.unsigned(),
            tunes_batch_charge: charge > N::ZERO,
        }
    }

    /// The multipliers to begin from: the `earlier` ones of the jobs, or else the linear program's.
    /// μ is the slope of α around a good schedule's `count` of batches. With the fewest batches it
    /// need only outweigh the cost of a few jobs' delays.
    pub fn first_dual(&self, earlier: &[f64], count: usize) -> Dual {
        let (fees, capacity) = (&self.problem.fees, self.problem.capacity as f64);
        let fewer = count.saturating_sub(2).max(*self.counts.start());
        let more = (count + 2).min(self.problem.jobs);
        let slope =
            (fees.varying(more) - fees.varying(fewer)).real() / (more - fewer).max(1) as f64;
        let enough =
            if count > fewer { slope } else { capacity.powi(2) * self.metric.typical_cost / 2.0 };
        let batch = slope.min(enough).min(self.most_batch_charge as f64);
        let jobs = if earlier.is_empty() { self.program.values() } else { earlier.to_vec() };
        Dual {
            jobs: jobs.into_iter().map(|own| own + batch / capacity).collect(),
            batch,
            jumps: Default::default(),
        }
    }
}
