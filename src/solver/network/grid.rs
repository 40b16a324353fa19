//! The instance in the network's whole units of time and of cost.

use std::ops::Range;

use ethnum::U256;
use fearless_simd::{Simd, i32x16};

use crate::solver::bounds::Fluid;
use crate::solver::int::Int;
use crate::solver::problem::Problem;

/// The cost of the incumbent, once scaled, has this many bits.
const COST_BITS: i32 = 27;
/// A sketch counts what rounding took from a trip in this many parts of a unit.
const RESIDUE_PARTS: f64 = 256.0;

/// A power of two that takes costs to 32-bit lanes. Costs round down on the way in, so a bound in
/// the lanes is a bound outside them.
#[derive(Clone, Copy, Debug)]
pub struct Scale {
    shift: i32,
    ceiling: i32,
}

impl Scale {
    /// For costs of at most `most`.
    pub fn up_to(most: u128) -> Self {
        let shift = COST_BITS - (u128::BITS - most.leading_zeros()) as i32;
        Self { shift, ceiling: shifted(most.into(), shift).as_i32() }
    }

    pub fn ceiling(self) -> i32 {
        self.ceiling
    }

    pub fn factor(self) -> f64 {
        2f64.powi(self.shift)
    }

    /// `cost`, scaled and rounded down, or more than the ceiling.
    #[inline]
    pub fn down(self, cost: u128) -> i32 {
        let most = self.ceiling as u128 + 1;
        match self.shift {
            ..0 => (cost >> -self.shift).min(most) as i32,
            shift => (cost.min(most) << shift).min(most) as i32,
        }
    }

    /// The least whole cost that `value` allows.
    #[inline]
    pub fn up(self, value: i32) -> u128 {
        let value = value.clamp(0, self.ceiling + 1) as u128;
        match self.shift {
            ..0 => value << -self.shift,
            shift => (value + (1 << shift) - 1) >> shift,
        }
    }
}

fn shifted(value: U256, shift: i32) -> U256 {
    if shift < 0 { value >> -shift } else { value << shift }
}

pub struct Grid {
    pub scale: Scale,
    /// The unit of time, or 0 in a sketch.
    pub unit: u128,
    pub capacity: usize,
    /// p, at least 1.
    pub batch_time: usize,
    /// q_j.
    pub lengths: Vec<usize>,
    /// The jobs, shortest first.
    pub by_length: Vec<usize>,
    /// T.
    pub total: usize,
    /// The largest lag before the last batch.
    pub band: usize,
    /// The same in true time, or 0 in a sketch.
    pub true_band: u128,
    /// What a batch costs.
    pub rate: i32,
    /// What each job costs for each unit of time, with `slope_bits` bits after the point: so few
    /// that their product with any row fits a lane.
    slopes: Vec<u64>,
    slope_bits: u32,
    /// In a sketch, what rounding took from each q_j, and the price of that time in each row.
    residues: Vec<i32>,
    tolls: Vec<i32>,
}

impl Grid {
    /// Times rounded down to whole `unit`s, which only lowers the cost of any schedule. The unit is
    /// at most p, and the horizon must be a table's worth of units.
    pub fn rounded_down<N: Int>(problem: &Problem<N>, unit: u128, scale: Scale) -> Self {
        let instance = problem.instance;
        let trips: Vec<_> = problem.trips.iter().map(|trip| trip.unsigned()).collect();
        let slope = |weight: N, bits: u32| {
            shifted(U256::from(weight.unsigned()) * unit, scale.shift + bits as i32)
                .min(u64::MAX.into())
                .as_u64()
        };
        // Off an exact grid, each job's rounding can add a unit to the lag of a rounded path.
        let is_exact = unit == problem.exact_unit();
        let true_band = band(&trips, problem.capacity, instance.batch_time());
        let band = (true_band / unit) as usize + if is_exact { 0 } else { problem.jobs };
        let lengths = trips.iter().map(|trip| (trip / unit) as usize).collect();
        let batch_time = (instance.batch_time() / unit) as usize;
        Self { unit, true_band, ..Self::new(problem, scale, batch_time, lengths, band, slope) }
    }

    /// Times rounded to the nearest p/`batch_time`. A sketch only suggests multipliers.
    ///
    /// What rounding takes from a trip is charged at the fluid price of the vehicle's time, so that
    /// each job wants the same start and the same multiplier as in the true instance.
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
        let slope = |weight: N, bits: u32| {
            (real(&weight) * unit * scale.factor() * 2f64.powi(bits as i32)) as u64
        };
        let band = band(&trips, problem.capacity, batch_time as u128) as usize;
        let lengths = trips.iter().map(|&trip| trip as usize).collect();
        let mut grid = Self::new(problem, scale, batch_time, lengths, band, slope);
        let residue = |(trip, &length): (&N, &u128)| {
            ((real(trip) / unit - length as f64) * RESIDUE_PARTS) as i32
        };
        grid.residues = problem.trips.iter().zip(&trips).map(residue).collect();
        let toll = |row: usize| fluid.prices_at(row as f64 * unit)[0] * unit * scale.factor();
        let per_part = |toll: f64| (toll.min(scale.ceiling.into()) / RESIDUE_PARTS).round() as i32;
        grid.tolls = (0..grid.rows()).map(toll).map(per_part).collect();
        grid
    }

    fn new<N: Int>(
        problem: &Problem<N>,
        scale: Scale,
        batch_time: usize,
        lengths: Vec<usize>,
        band: usize,
        slope: impl Fn(N, u32) -> u64,
    ) -> Self {
        let mut by_length: Vec<_> = (0..problem.jobs).collect();
        by_length.sort_by_key(|&job| lengths[job]);
        let total: usize = lengths.iter().sum();
        let slope_bits = 30 - (total + band + batch_time).ilog2();
        let steepest = 2 << COST_BITS << slope_bits;
        Self {
            scale,
            unit: 0,
            true_band: 0,
            capacity: problem.capacity,
            batch_time,
            total,
            lengths,
            by_length,
            band,
            rate: scale.down(problem.rate.unsigned()),
            slopes: problem
                .weights
                .iter()
                .map(|&weight| slope(weight, slope_bits).min(steepest))
                .collect(),
            slope_bits,
            residues: vec![0; problem.jobs],
            tolls: Vec::new(),
        }
    }

    /// The last batch can lag by another p.
    pub fn rows(&self) -> usize {
        self.total + self.band + self.batch_time + 1
    }

    /// The length of the longest batch.
    pub fn longest(&self) -> usize {
        self.by_length.iter().rev().take(self.capacity).map(|&job| self.lengths[job]).sum()
    }

    /// The rows in which `job` alone does not cost more than the ceiling.
    pub fn affordable(&self, job: usize) -> Range<usize> {
        let last =
            ((self.scale.ceiling as u64 + 1) << self.slope_bits).checked_div(self.slopes[job]);
        0..last.map_or(self.rows(), |last| (last + 1).min(self.rows() as u64) as usize)
    }

    #[inline]
    pub fn toll(&self, row: usize) -> i32 {
        self.tolls.get(row).copied().unwrap_or(0)
    }

    /// w_j·t, rounded down, in an affordable row.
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

    /// The job's slope for each unit of its length, which is not 0.
    #[inline]
    pub fn density(&self, job: usize) -> u64 {
        self.slopes[job] / self.lengths[job] as u64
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
