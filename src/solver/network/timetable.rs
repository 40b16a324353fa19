//! The table that holds time-dependent multipliers.

use std::ops::Range;

use super::grid::Grid;
use crate::solver::lagrange::Scaled;

/// A value for each job in each of a grid's periods. The default has none, and gives 0.
#[derive(Clone, Default)]
pub struct Timetable {
    /// By period, and then by job.
    values: Vec<Scaled>,
    jobs: usize,
}

impl Timetable {
    pub fn new(grid: &Grid, value: Scaled) -> Self {
        let jobs = grid.lengths.len();
        Self { values: vec![value; grid.periods() * jobs], jobs }
    }

    pub fn bytes(&self) -> u64 {
        size_of_val(&self.values[..]) as u64
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    #[inline]
    pub fn of(&self, job: usize, period: usize) -> Scaled {
        self.values.get(period * self.jobs + job).copied().unwrap_or_default()
    }

    pub fn set(&mut self, job: usize, periods: Range<usize>, value: Scaled) {
        periods.for_each(|period| self.values[period * self.jobs + job] = value);
    }
}
