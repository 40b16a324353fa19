//! What a whole network would cost, known before anything is allocated.

use super::Tuner;
use super::grid::band;
use super::kernel::Lanes;
use super::surcharges::Timetable;
use crate::solver::int::Int;
use crate::solver::problem::Problem;

/// The knapsacks that are in memory at once are counted for this many threads, whatever the pool
/// has, so that the choice of grid does not depend on it.
const THREADS: f64 = 8.0;

#[derive(Clone, Copy, Debug)]
pub struct Size {
    /// Of one pass.
    pub work: u64,
    /// The tables, a pruned copy, the surcharges and the tuner.
    pub bytes: u64,
}

impl Size {
    /// For a grid with this `unit`.
    pub fn of<N: Int>(problem: &Problem<N>, unit: f64) -> Self {
        let mut trips: Vec<_> = problem.trips.iter().map(|trip| trip.unsigned()).collect();
        trips.sort_unstable();
        let units = |time: u128| time as f64 / unit + 1.0;
        let (n, c) = (problem.jobs as f64, problem.capacity as f64);
        let p = problem.batch_time.unsigned();
        let choices = if unit > problem.exact_unit() as f64 { 2.0 } else { 1.0 };
        let lags = units(band(&trips, problem.capacity, p));
        let lengths = units(trips.iter().rev().take(problem.capacity).sum());
        let total = units(problem.total_trips.unsigned());
        let rows = total + lags + units(p);
        let states = total * lags + (lags + units(p)).powi(2) / 2.0;
        let work =
            states * lengths.min(lags) / 48.0 + rows * (100.0 + choices * n * lengths * c / 80.0);
        let knapsack = (c + 3.0) * lengths * size_of::<Lanes>() as f64 + 4.0 * n * lengths;
        let bytes = 5.0 * states
            + rows * (8.0 * lengths + 256.0)
            + THREADS * knapsack
            + (Tuner::bytes(problem.jobs) + 2 * Timetable::most_bytes(problem.jobs)) as f64;
        Self { work: work as u64, bytes: bytes as u64 }
    }
}
