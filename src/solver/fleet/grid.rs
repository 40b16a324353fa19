//! The instance in whole units of time and of cost, small enough for 32-bit tables.
//!
//! Costs are rounded down. The multipliers add up to at most 2²⁹, and so do the costs of all jobs in
//! any row. The rate is at most 2²⁹ too, and entries lie between [`FLOOR`] and 0, so no sum can wrap.

use ethnum::U256;

use crate::solver::int::Int;
use crate::solver::lagrange::{Scale, Scaled};
use crate::solver::problem::Problem;

/// Partial batches with more room than this are bounded as if they were empty, to save memory.
const MAX_LEVELS: usize = 8;
const COST_BITS: i32 = 29;
/// No part of a real schedule has a lower reduced cost, so raising an entry to this is sound.
pub const FLOOR: i32 = -(1 << 30);
/// Stands for no path: the jobs of one batch cannot take it below 0, or above 2³¹ with the rate.
pub const BARRED: i32 = 1 << COST_BITS;
/// The further bits of a job's cost for each row, so that rounding it loses next to nothing.
const SLOPE_BITS: u32 = 24;

/// How times become whole.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Unit {
    /// Rounded down to multiples of this. Shorter trips and batches delay nothing, so the grid's
    /// bounds are true.
    Floor(u128),
    /// Rounded to the nearest multiple of this. Such a grid only suggests multipliers.
    Nearest(f64),
}

impl Unit {
    pub fn length(self) -> f64 {
        match self {
            Self::Floor(length) => length as f64,
            Self::Nearest(length) => length,
        }
    }

    /// The units in `time`, but few enough to add up.
    pub fn count(self, time: u128) -> usize {
        let count = match self {
            Self::Floor(length) => time / length,
            Self::Nearest(length) => (time as f64 / length).round() as u128,
        };
        count.min(1 << 40) as usize
    }

    /// A table's levels serve a search alone, and mean nothing where a row holds several batches.
    pub fn levels<N: Int>(self, problem: &Problem<N>) -> usize {
        match self {
            Self::Floor(length) if length <= problem.batch_time.unsigned() => {
                problem.capacity.min(MAX_LEVELS)
            }
            _ => 1,
        }
    }

    /// The rows from one start to the next, and the most jobs that start in one row.
    pub fn machine<N: Int>(self, problem: &Problem<N>) -> (usize, usize) {
        let p = problem.batch_time.unsigned();
        let batches = match self {
            _ if p == 0 => return (1, problem.jobs),
            Self::Floor(length) => length.div_ceil(p),
            Self::Nearest(length) => (length / p as f64).round().max(1.0) as u128,
        };
        let capacity = batches.saturating_mul(problem.capacity as u128).min(problem.jobs as u128);
        (self.count(p).max(1), capacity as usize)
    }
}

pub struct Grid {
    /// The starts that tables hold. No job is worth its multiplier at a later one.
    pub rows: usize,
    pub vehicles: usize,
    /// At least one row. Batches that could start in the same row count as one.
    pub batch_time: usize,
    pub capacity: usize,
    /// The whole rows in p, which may be none.
    rows_in_batch: usize,
    pub trips: Vec<usize>,
    pub shortest_first: Vec<usize>,
    /// What the tables charge for a batch, and the true cost that this stands for.
    pub rate: i32,
    pub true_rate: u128,
    /// The part of `rate` for one place of a real batch.
    rate_per_job: i32,
    /// Each job's cost for one row, with [`SLOPE_BITS`] more bits.
    slopes: Vec<i64>,
    pub scale: Scale,
}

impl Grid {
    /// The rows reach up to `horizon`. Any horizon is sound, but it limits the multipliers.
    pub fn new<N: Int>(problem: &Problem<N>, unit: Unit, horizon: u128) -> Self {
        let rows = unit.count(horizon) + 1;
        let total_weight = U256::from(problem.instance.total_weight());
        let length = U256::from(match unit {
            Unit::Floor(length) => length,
            Unit::Nearest(length) => length.ceil() as u128,
        });
        // A rate above the cost of delaying all jobs by a batch would crowd out the other costs.
        let fewest = problem.fees.fewest_batches(problem.jobs);
        let pace = problem.total_trips / N::count(fewest) + problem.batch_time;
        let rate = U256::from(problem.fees.rate.unsigned());
        let rate = rate.min(U256::from(pace.unsigned()) * total_weight);
        let most = total_weight * length * rows as u128 + rate * fewest as u128;
        let scale = Scale::up_to(most, COST_BITS);
        let slope = |weight: &N| match unit {
            Unit::Floor(_) => scale.quotient(length * weight.unsigned(), 1, SLOPE_BITS) as i64,
            Unit::Nearest(length) => {
                (weight.real() * length * scale.factor() * f64::from(1 << SLOPE_BITS)) as i64
            }
        };
        let trips: Vec<_> = problem.trips.iter().map(|trip| unit.count(trip.unsigned())).collect();
        let mut shortest_first: Vec<_> = (0..problem.jobs).collect();
        shortest_first.sort_by_key(|&job| trips[job]);
        let (batch_time, capacity) = unit.machine(problem);
        let scaled_rate = scale.down(rate.as_u128()).0;
        Self {
            rows,
            vehicles: problem.vehicles,
            batch_time,
            capacity,
            rows_in_batch: unit.count(problem.batch_time.unsigned()),
            trips,
            shortest_first,
            rate: scaled_rate,
            true_rate: rate.as_u128(),
            rate_per_job: scaled_rate / problem.capacity as i32,
            slopes: problem.weights.iter().map(slope).collect(),
            scale,
        }
    }

    /// What `job` costs if it starts in `row`.
    #[inline]
    pub fn cost(&self, job: usize, row: usize) -> i32 {
        ((self.slopes[job] * row as i64) >> SLOPE_BITS) as i32
    }

    /// The least lag of a vehicle that carries no job of a batch in `row`. It has carried none since
    /// the last start, or none at all.
    #[inline]
    pub fn idle_lag(&self, row: usize) -> usize {
        self.rows_in_batch.min(row)
    }

    /// With no higher multipliers, no batch past the last row has a negative reduced cost.
    pub fn highest_multiplier(&self, job: usize) -> i32 {
        self.cost(job, self.rows) + self.rate_per_job
    }

    /// The grid's multiplier for one in true costs. Any value is sound.
    pub fn multiplier(&self, job: usize, value: f64) -> i32 {
        self.scale.nearest(value).0.min(self.highest_multiplier(job))
    }

    /// The least true cost that is at least `value` in the grid's units, and not negative.
    #[inline]
    pub fn true_cost<N: Int>(&self, value: i32) -> N {
        N::of(self.scale.up(Scaled(value)))
    }
}
