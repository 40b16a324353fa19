//! The instance in the network's whole units of time.
//!
//! The unit is p/P for a whole P, and a node stands at its true Q and s, rounded down. Where a trip is
//! no whole number of units, it therefore moves Q by its length rounded down, or it *spills* into one
//! more unit. The relaxation may choose, but pays a toll π(t) for each unit of the trip that it leaves
//! out, and is paid the same for each that it adds.
//!
//! In a real schedule those parts add up to the change in the fraction e of Q, which stays below 1.
//! As π never rises, the tolls from row t on come to at most π(t)·(1 − e), and a bound gives that
//! *rebate* back. So rounding costs a bound about one unit of time, however many jobs there are.

use std::ops::Range;

use ethnum::U256;
use fearless_simd::{Simd, i32x16};

use super::scale::{COST_BITS, Scale};
use crate::solver::bounds::Fluid;
use crate::solver::int::Int;
use crate::solver::problem::Problem;

/// Tolls are charged for this many parts of a unit.
pub const PARTS: i32 = 256;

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
    /// T.
    pub total: usize,
    /// The largest lag before the last batch.
    pub band: usize,
    /// The same in true time, or 0 in a sketch.
    pub true_band: u128,
    /// What a batch costs, before any discount.
    pub rate: i32,
    /// What each job costs for each unit of time, with `slope_bits` bits after the point: so few
    /// that their product with any row fits a lane.
    slopes: Vec<u64>,
    slope_bits: u32,
    /// The parts that rounding took from each q_j, and the toll for one part in each row.
    residues: Vec<i32>,
    tolls: Vec<i32>,
    /// π(0), or 0 in a sketch.
    pub greatest_rebate: i32,
}

impl Grid {
    /// The true grid on which p has `batch_time` units. The horizon must be a table's worth of them.
    pub fn new<N: Int>(
        problem: &Problem<N>,
        batch_time: usize,
        fluid: &Fluid,
        scale: Scale,
    ) -> Self {
        let ruler = Ruler { p: problem.batch_time.unsigned(), units: batch_time as u128 };
        let trips: Vec<_> = problem.trips.iter().map(|trip| trip.unsigned()).collect();
        let (lengths, rests): (_, Vec<_>) = trips.iter().map(|&trip| ruler.measure(trip)).unzip();
        let true_band = band(&trips, problem.capacity, ruler.p);
        let (band, rest) = ruler.measure(true_band);
        let (total, band) =
            (ruler.measure(problem.total_trips.unsigned()).0, band + usize::from(rest > 0));
        let mut grid =
            Self { true_band, ..Self::without_tolls(problem, scale, ruler, lengths, total, band) };
        grid.spills = rests.iter().map(|&rest| rest > 0).collect();
        if grid.spills.contains(&true) {
            grid.residues = rests.iter().map(|&rest| ruler.parts(rest)).collect();
            // Were every job to spill, the tolls would still fit beside the prices.
            grid.set_tolls(fluid, (1 << COST_BITS) / problem.jobs.max(8) as i32);
            grid.greatest_rebate = PARTS * grid.toll(0);
        }
        grid
    }

    /// Times rounded to the nearest p/`batch_time`. A sketch only suggests multipliers.
    ///
    /// No trip spills here, but the tolls make each job want the same start and the same multiplier
    /// as in the true instance.
    pub fn sketch<N: Int>(
        problem: &Problem<N>,
        batch_time: usize,
        fluid: &Fluid,
        scale: Scale,
    ) -> Self {
        let real = |number: &N| number.unsigned() as f64;
        let unit = real(&problem.batch_time) / batch_time as f64;
        // Each trip makes up for the rounding of those before it, so that the clock does not drift.
        let mut owed = 0.0;
        let round = |trip: &N| {
            let length = ((real(trip) + owed / 2.0) / unit).round().max(0.0);
            owed += real(trip) - length * unit;
            length as u128
        };
        let trips: Vec<_> = problem.trips.iter().map(round).collect();
        let band = band(&trips, problem.capacity, batch_time as u128) as usize;
        let lengths: Vec<_> = trips.iter().map(|&trip| trip as usize).collect();
        let ruler = Ruler { p: problem.batch_time.unsigned(), units: batch_time as u128 };
        let total = lengths.iter().sum();
        let mut grid = Self::without_tolls(problem, scale, ruler, lengths, total, band);
        let residue = |(trip, &length): (&N, &u128)| {
            ((real(trip) / unit - length as f64) * f64::from(PARTS)) as i32
        };
        grid.residues = problem.trips.iter().zip(&trips).map(residue).collect();
        grid.set_tolls(fluid, scale.ceiling());
        grid
    }

    fn without_tolls<N: Int>(
        problem: &Problem<N>,
        scale: Scale,
        ruler: Ruler,
        lengths: Vec<usize>,
        total: usize,
        band: usize,
    ) -> Self {
        let mut by_length: Vec<_> = (0..problem.jobs).collect();
        by_length.sort_by_key(|&job| lengths[job]);
        let batch_time = ruler.units as usize;
        let slope_bits = 30 - (total + band + batch_time).ilog2();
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
            total,
            lengths,
            spills: vec![false; problem.jobs],
            by_length,
            band,
            true_band: 0,
            rate: scale.down(problem.network_rate.unsigned()),
            slopes: problem.weights.iter().map(slope).collect(),
            slope_bits,
            residues: vec![0; problem.jobs],
            tolls: Vec::new(),
            greatest_rebate: 0,
        }
    }

    /// π is the fluid price of the vehicle's time, up to `most`.
    fn set_tolls(&mut self, fluid: &Fluid, most: i32) {
        let unit = self.ruler.p as f64 / self.ruler.units as f64;
        let per_part = unit * self.scale.factor() / f64::from(PARTS);
        let never_rising = |toll: &mut i32, row: usize| {
            *toll =
                ((fluid.prices_at(row as f64 * unit)[0] * per_part).round() as i32).clamp(0, *toll);
            Some(*toll)
        };
        self.tolls = (0..self.rows()).scan(most / PARTS, never_rising).collect();
    }

    /// Whether every time is a whole number of units.
    pub fn is_exact(&self) -> bool {
        self.tolls.is_empty()
    }

    /// The most that tolls from `row` on add to a real schedule, if Q leaves this `rest`.
    #[inline]
    pub fn rebate(&self, row: usize, rest: u128) -> i32 {
        if self.is_exact() { 0 } else { self.toll(row) * (PARTS - self.ruler.parts(rest)) }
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

    /// No batch is longer.
    pub fn longest(&self) -> usize {
        let jobs = self.by_length.iter().rev().take(self.capacity);
        let spills = self.spills.iter().filter(|&&spills| spills).count();
        jobs.map(|&job| self.lengths[job]).sum::<usize>() + spills.min(self.capacity)
    }

    /// The rows in which `job` alone does not cost more than the ceiling.
    pub fn affordable(&self, job: usize) -> Range<usize> {
        let last =
            ((self.scale.ceiling() as u64 + 1) << self.slope_bits).checked_div(self.slopes[job]);
        0..last.map_or(self.rows(), |last| (last + 1).min(self.rows() as u64) as usize)
    }

    #[inline]
    pub fn toll(&self, row: usize) -> i32 {
        self.tolls.get(row).copied().unwrap_or(0)
    }

    /// w_j·t, rounded down, and the toll if the job does not spill. The row must be affordable.
    #[inline]
    pub fn cost(&self, job: usize, row: usize) -> i32 {
        self.along(self.slopes[job], row) + self.toll(row) * self.residues[job]
    }

    /// As [`Self::cost`], for a row and its toll in each lane.
    #[inline(always)]
    pub fn costs<S: Simd>(&self, job: usize, rows: i32x16<S>, tolls: i32x16<S>) -> i32x16<S> {
        let whole = self.slopes[job] >> self.slope_bits;
        let fraction = self.slopes[job] - (whole << self.slope_bits);
        rows * whole as i32
            + ((rows * fraction as i32) >> self.slope_bits)
            + tolls * self.residues[job]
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
    use crate::budget::Stop;
    use crate::model::Instance;

    /// From each job on, with all of them in one row and with each a row later than the last.
    #[test]
    fn the_rebate_covers_the_tolls_of_a_real_schedule() {
        let jobs: Vec<_> = (1..=40).map(|job| (job * job * 7919 % 9973, 1 + job % 9)).collect();
        let instance = Instance::of(3, 10_007, 0, &jobs);
        let problem = Problem::<i64>::new(&instance);
        let fluid = Fluid::new(&instance, &Stop::default()).unwrap();
        let grid = Grid::new(&problem, 5, &fluid, Scale::up_to(1 << 25));
        assert!(grid.greatest_rebate > 0);
        let place =
            |jobs: usize| grid.ruler.measure(problem.trips[..jobs].iter().sum::<i64>() as u128);
        for (first, pace) in (0..jobs.len()).flat_map(|first| [(first, 0), (first, 1)]) {
            let mut tolls = 0;
            for job in first..jobs.len() {
                let spill = (place(job + 1).0 - place(job).0 - grid.lengths[job]) as i32;
                tolls += grid.toll(pace * job) * (grid.residues[job] - spill * PARTS);
                assert!(
                    tolls <= grid.rebate(pace * first, place(first).1).min(grid.greatest_rebate)
                );
            }
        }
    }
}
