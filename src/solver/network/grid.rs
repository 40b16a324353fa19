//! The instance in the network's whole units of time.
//!
//! The unit is p/P for a whole P, and a node stands at its true Q and s, rounded down. Where a trip is
//! no whole number of units, it therefore moves Q by its length rounded down, or it *spills* into one
//! more unit. The relaxation may choose, but pays a rounding multiplier π(t) for each unit of the trip
//! that it leaves out, and is paid the same for each that it adds.
//!
//! In a real schedule those parts add up to the change in the fraction e of Q, which stays below 1.
//! As π never rises, the payments from row t on come to at most π(t)·(1 − e), and a bound takes that
//! *correction* off. So rounding costs a bound about one unit of time, however many jobs there are.

use std::ops::Range;

use ethnum::U256;
use fearless_simd::{Simd, i32x16};

use super::scaled::{COST_BITS, MAX_CORRECTIONS};
use super::setup::Setup;
use super::time_indexed::TimeIndexed;
use crate::solver::int::Int;
use crate::solver::lagrange::{Scale, Scaled};

/// The rounding multiplier is paid for this many parts of a unit.
pub const PARTS: i32 = 256;

/// A period has about one job, unless there would be more periods than this.
const MAX_PERIODS: usize = 1024;

/// Measures true times in the unit `p`/`units`.
#[derive(Clone, Copy)]
pub struct Ruler {
    p: u128,
    units: u128,
}

impl Ruler {
    /// The whole units in `time`, and the rest: the fraction of a unit that is left, times p.
    #[inline]
    pub fn measure(self, time: u128) -> (usize, u128) {
        if self.units == self.p {
            return (time as usize, 0);
        }
        divide_product(time, self.units, self.p)
    }

    /// The whole [`PARTS`] in a rest.
    #[inline]
    fn parts(self, rest: u128) -> i32 {
        divide_product(rest, PARTS as u128, self.p).0 as i32
    }
}

#[inline]
fn divide_product(a: u128, b: u128, divisor: u128) -> (usize, u128) {
    if let Some(product) = a.checked_mul(b) {
        return ((product / divisor) as usize, product % divisor);
    }
    let (quotient, rest) = (U256::from(a) * b).div_rem(divisor.into());
    (quotient.as_usize(), rest.as_u128())
}

pub struct Grid {
    pub scale: Scale,
    pub ruler: Ruler,
    pub capacity: usize,
    /// P, at least 1.
    pub batch_time: usize,
    /// q_j, and whether it can take one unit more.
    pub lengths: Vec<usize>,
    pub spills: Vec<bool>,
    /// The jobs, shortest first.
    pub by_length: Vec<usize>,
    /// For each job, the first that is identical to it.
    pub first_of_kind: Vec<usize>,
    /// T.
    pub total: usize,
    /// The largest lag before the last batch.
    pub band: usize,
    /// The same in true time.
    pub true_band: u128,
    /// About the rows from one job's start to the next.
    pub pace: usize,
    /// Time-dependent multipliers change only between *periods*, of 2 to this power rows.
    pub period_bits: u32,
    /// The most that a batch may be charged, in true costs, for the scale to hold every schedule.
    pub most_batch_charge: u128,
    /// What each job costs for each unit of time, with `slope_bits` bits after the point: so few
    /// that their product with any row fits a lane.
    slopes: Vec<u64>,
    slope_bits: u32,
    /// The parts that rounding took from each q_j, and π for one part in each row; none if exact.
    residues: Vec<i32>,
    rounding: Vec<i32>,
    /// π(0).
    pub greatest_correction: Scaled,
}

impl Grid {
    /// The grid on which p has `batch_time` units, which must give it fewer than 2³⁰ rows.
    pub fn new<N: Int>(setup: &Setup<N>, batch_time: usize) -> Self {
        let problem = setup.problem;
        let ruler = Ruler { p: problem.batch_time.unsigned(), units: batch_time as u128 };
        let trips: Vec<_> = problem.trips.iter().map(|trip| trip.unsigned()).collect();
        let (lengths, rests): (Vec<_>, Vec<_>) = trips.iter().map(|&q| ruler.measure(q)).unzip();
        let true_band = band(&trips, problem.capacity, ruler.p);
        let (band, rest) = ruler.measure(true_band);
        let total = ruler.measure(problem.total_trips.unsigned()).0;
        let mut grid = Self {
            spills: rests.iter().map(|&rest| rest > 0).collect(),
            residues: rests.iter().map(|&rest| ruler.parts(rest)).collect(),
            true_band,
            ..Self::of_lengths(setup, ruler, lengths, [total, band + usize::from(rest > 0)])
        };
        if grid.spills.contains(&true) {
            grid.choose_rounding_multipliers(&setup.program);
            grid.greatest_correction = Scaled(PARTS * grid.rounding[0]);
        }
        grid
    }

    /// The grid of a nearby instance, whose trips are rounded to the nearest unit. It bounds nothing,
    /// but π makes each job want the same start and the same multiplier as in the true one.
    pub fn approximate<N: Int>(setup: &Setup<N>, batch_time: usize) -> Self {
        let (problem, real) = (setup.problem, |number: &N| number.real());
        let unit = real(&problem.batch_time) / batch_time as f64;
        // Each trip makes up for the rounding of those before it, so that the clock does not drift.
        let (mut trips, mut residues, mut owed) = (Vec::new(), Vec::new(), 0.0);
        for kind in problem.kinds() {
            let exact = real(&problem.trips[kind.start]) / unit;
            let length = (exact + owed / 2.0 / kind.len() as f64).round().max(0.0);
            owed += (exact - length) * kind.len() as f64;
            trips.resize(kind.end, length as u128);
            residues.resize(kind.end, ((exact - length) * f64::from(PARTS)) as i32);
        }
        let band = band(&trips, problem.capacity, batch_time as u128) as usize;
        let lengths: Vec<_> = trips.iter().map(|&trip| trip as usize).collect();
        let ruler = Ruler { p: problem.batch_time.unsigned(), units: batch_time as u128 };
        let total = lengths.iter().sum();
        let mut grid = Self { residues, ..Self::of_lengths(setup, ruler, lengths, [total, band]) };
        grid.choose_rounding_multipliers(&setup.program);
        grid
    }

    /// A grid with nothing rounded away.
    fn of_lengths<N: Int>(
        setup: &Setup<N>,
        ruler: Ruler,
        lengths: Vec<usize>,
        [total, band]: [usize; 2],
    ) -> Self {
        let (problem, scale, batch_time) = (setup.problem, setup.scale, ruler.units as usize);
        let mut by_length: Vec<_> = (0..problem.jobs).collect();
        by_length.sort_by_key(|&job| lengths[job]);
        let slope_bits = 30 - (total + band + batch_time).ilog2();
        let pace = (total / problem.jobs).max(batch_time / problem.capacity);
        let period = pace.max((total + band + 2 * batch_time) / MAX_PERIODS);
        let slope = |weight: &N| {
            let slope =
                scale.quotient(U256::from(weight.unsigned()) * ruler.p, ruler.units, slope_bits);
            slope.min(2 << COST_BITS << slope_bits)
        };
        Self {
            scale,
            ruler,
            capacity: problem.capacity,
            batch_time,
            lengths,
            spills: vec![false; problem.jobs],
            by_length,
            first_of_kind: problem
                .kinds()
                .flat_map(|kind| kind.clone().map(move |_| kind.start))
                .collect(),
            total,
            band,
            pace,
            period_bits: period.next_power_of_two().ilog2(),
            true_band: 0,
            most_batch_charge: setup.most_batch_charge,
            slopes: problem.weights.iter().map(slope).collect(),
            slope_bits,
            residues: vec![0; problem.jobs],
            rounding: Vec::new(),
            greatest_correction: Scaled::ZERO,
        }
    }

    /// π is the fluid price of the vehicle's time, as far as n of them fit the scale.
    fn choose_rounding_multipliers(&mut self, program: &TimeIndexed) {
        let most = MAX_CORRECTIONS / self.lengths.len().max(8) as i32;
        let unit = self.ruler.p as f64 / self.ruler.units as f64;
        let never_rising = |last: &mut i32, row: usize| {
            let price = program.vehicle_price(row as f64 * unit) * unit / f64::from(PARTS);
            *last = self.scale.nearest(price).0.min(*last);
            Some(*last)
        };
        self.rounding = (0..self.rows()).scan(most / PARTS, never_rising).collect();
    }

    /// Whether every time is a whole number of units.
    pub fn is_exact(&self) -> bool {
        self.rounding.is_empty()
    }

    /// About what rounding takes from a bound: the cost of a unit's delay for every job.
    pub fn rounding_loss<N: Int>(&self, Setup { problem, metric, .. }: &Setup<N>) -> f64 {
        let delay = metric.typical_cost / problem.ladder.resolution(self.batch_time);
        if self.is_exact() { 0.0 } else { delay * problem.jobs as f64 }
    }

    /// The most that rounding adds to a real schedule from `row` on, if Q leaves this `rest`.
    #[inline]
    pub fn correction(&self, row: usize, rest: u128) -> Scaled {
        if self.is_exact() {
            return Scaled::ZERO;
        }
        Scaled(self.rounding_multiplier(row) * (PARTS - self.ruler.parts(rest)))
    }

    /// Whether c identical jobs come before it. It has their window and no greater multiplier, so the
    /// cheapest batch never needs it.
    #[inline]
    pub fn is_spare(&self, job: usize) -> bool {
        job >= self.first_of_kind[job] + self.capacity
    }

    /// The length of `job` if it spills, where it can.
    #[inline]
    pub fn most_length(&self, job: usize) -> usize {
        self.lengths[job] + usize::from(self.spills[job])
    }

    /// The last batch can lag by another p.
    pub fn rows(&self) -> usize {
        self.total + self.band + self.batch_time + 1
    }

    pub fn periods(&self) -> usize {
        self.period(self.rows() + self.batch_time) + 1
    }

    #[inline]
    pub fn period(&self, row: usize) -> usize {
        row >> self.period_bits
    }

    /// The periods that begin after the row `from`, and by the row `to`.
    #[inline]
    pub fn periods_entered(&self, from: usize, to: usize) -> Range<usize> {
        self.period(from) + 1..self.period(to) + 1
    }

    /// No batch is longer.
    pub fn longest(&self) -> usize {
        let jobs = self.by_length.iter().rev().take(self.capacity);
        let spills = self.spills.iter().filter(|&&spills| spills).count();
        jobs.map(|&job| self.lengths[job]).sum::<usize>() + spills.min(self.capacity)
    }

    /// The rows in which `job` alone does not cost more than the ceiling.
    pub fn affordable(&self, job: usize) -> Range<usize> {
        let last =
            ((self.scale.ceiling().0 as u64 + 1) << self.slope_bits).checked_div(self.slopes[job]);
        0..last.map_or(self.rows(), |last| (last + 1).min(self.rows() as u64) as usize)
    }

    /// π in `row`, for one part.
    #[inline]
    pub fn rounding_multiplier(&self, row: usize) -> i32 {
        self.rounding.get(row).copied().unwrap_or(0)
    }

    /// w_j·t, rounded down, and what rounding adds if the job does not spill. The row must be affordable.
    #[inline]
    pub fn cost(&self, job: usize, row: usize) -> i32 {
        self.along(self.slopes[job], row) + self.rounding_multiplier(row) * self.residues[job]
    }

    /// As [`Self::cost`], for a row and its π in each lane.
    #[inline(always)]
    pub fn costs<S: Simd>(&self, job: usize, rows: i32x16<S>, rounding: i32x16<S>) -> i32x16<S> {
        let whole = self.slopes[job] >> self.slope_bits;
        let fraction = self.slopes[job] - (whole << self.slope_bits);
        rows * whole as i32
            + ((rows * fraction as i32) >> self.slope_bits)
            + rounding * self.residues[job]
    }

    /// The job's slope for each unit of its greatest length, which is not 0.
    #[inline]
    pub fn density(&self, job: usize) -> u64 {
        self.slopes[job] / self.most_length(job) as u64
    }

    /// `slope` × `distance`, rounded down, or more than the ceiling.
    #[inline]
    pub fn along(&self, slope: u64, distance: usize) -> i32 {
        (slope.saturating_mul(distance as u64) >> self.slope_bits).min(2 << COST_BITS) as i32
    }
}

/// A lag that some optimum never exceeds before its last batch.
///
/// After a batch with room, the lag is below the longest trip, or the next job could join that
/// batch. From there each full batch B adds p − q(B) at most, and the shortest jobs add the most.
pub fn band(trips: &[u128], capacity: usize, batch_time: u128) -> u128 {
    let mut sorted = trips.to_vec();
    sorted.sort_unstable();
    let gains =
        sorted.chunks_exact(capacity).map(|full| batch_time.saturating_sub(full.iter().sum()));
    sorted.last().unwrap_or(&0) + gains.sum::<u128>()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Instance;
    use crate::solver::lagrange::Kernel;
    use crate::solver::network::tests::setup_of;
    use crate::solver::problem::Problem;

    /// From each job on, with all of them in one row and with each a row later than the last.
    #[test]
    fn the_correction_covers_the_rounding_of_a_real_schedule() {
        let jobs: Vec<_> = (1..=40).map(|job| (job * job * 7919 % 9973, 1 + job % 9)).collect();
        let instance = Instance::of(3, 10_007, 0, &jobs);
        let problem = Problem::<i64>::new(&instance);
        let grid = Grid::new(&setup_of(&problem, Kernel::fastest()), 5);
        assert!(grid.greatest_correction > Scaled::ZERO);
        let place =
            |jobs: usize| grid.ruler.measure(problem.trips[..jobs].iter().sum::<i64>() as u128);
        for (first, pace) in (0..jobs.len()).flat_map(|first| [(first, 0), (first, 1)]) {
            let mut rounding = 0;
            for job in first..jobs.len() {
                let spill = (place(job + 1).0 - place(job).0 - grid.lengths[job]) as i32;
                rounding +=
                    grid.rounding_multiplier(pace * job) * (grid.residues[job] - spill * PARTS);
                assert!(
                    rounding
                        <= grid
                            .correction(pace * first, place(first).1)
                            .min(grid.greatest_correction)
                            .0
                );
            }
        }
    }
}
