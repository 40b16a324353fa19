//! What each job is paid for a start in each row.
//!
//! A job that a node has put off costs it nothing under a fixed multiplier, until it is batched. So a
//! multiplier may rise with time. Every job left starts in the node's next row or later, and is paid
//! at least what it would be there, so the node's bound may add that.

use super::grid::Grid;

#[derive(Default)]
pub struct Multipliers {
    jobs: usize,
    rows_in_stretch: usize,
    /// By stretch of rows and by job. None ever falls.
    values: Vec<i32>,
}

impl Multipliers {
    /// From those `wanted` in true costs, for each job in each of some equal stretches of the rows.
    pub fn new(grid: &Grid, wanted: &[f64]) -> Self {
        let (jobs, mut values) = (grid.trips.len(), Vec::with_capacity(wanted.len()));
        for (place, &value) in wanted.iter().enumerate() {
            let before = place.checked_sub(jobs).map_or(0, |place| values[place]);
            values.push(grid.multiplier(place % jobs, value).max(before));
        }
        Self { jobs, rows_in_stretch: grid.rows.div_ceil(wanted.len() / jobs), values }
    }

    #[inline]
    pub fn at(&self, row: usize) -> &[i32] {
        let first = (row / self.rows_in_stretch * self.jobs).min(self.values.len() - self.jobs);
        &self.values[first..][..self.jobs]
    }
}
