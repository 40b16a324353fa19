//! The table that holds time-dependent multipliers.

use super::grid::Grid;
use crate::solver::lagrange::Scaled;
use crate::solver::set;

/// Each job has a value for this many stretches of time for each job, up to the limit.
const STRETCHES_PER_JOB: usize = 8;
const MAX_STRETCHES: usize = 1024;

/// A value for each job in each stretch of rows. The default has none, and gives 0.
#[derive(Clone, Default)]
pub struct Timetable {
    /// By stretch, and then by job.
    pub(super) values: Vec<Scaled>,
    /// For each stretch, the set of jobs whose value is not 0.
    pub(super) charged: Vec<u64>,
    pub(super) jobs: usize,
    pub(super) stretches: usize,
    /// A stretch has 2 to this power rows.
    pub(super) bits: u32,
}

impl Timetable {
    pub(super) fn new(grid: &Grid, value: Scaled) -> Self {
        let jobs = grid.lengths.len();
        let most = MAX_STRETCHES.min(STRETCHES_PER_JOB * jobs);
        let bits = grid.rows().div_ceil(most).next_power_of_two().ilog2();
        let stretches = grid.rows().div_ceil(1 << bits);
        Self { values: vec![value; stretches * jobs], charged: Vec::new(), jobs, stretches, bits }
    }

    pub fn bytes(&self) -> u64 {
        (size_of_val(&self.values[..]) + size_of_val(&self.charged[..])) as u64
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The last stretch has no end.
    #[inline]
    pub fn stretch(&self, row: usize) -> usize {
        (row >> self.bits).min(self.stretches.saturating_sub(1))
    }

    #[inline]
    pub fn of(&self, job: usize, row: usize) -> Scaled {
        self.values.get(self.stretch(row) * self.jobs + job).copied().unwrap_or_default()
    }

    /// The sum in `row` over the jobs that are not in `batched`.
    #[inline]
    pub fn outside(&self, batched: &[u64], row: usize) -> Scaled {
        if self.is_empty() {
            return Scaled::ZERO;
        }
        let stretch = self.stretch(row);
        let values = &self.values[stretch * self.jobs..];
        set::outside(&self.charged[stretch * batched.len()..], batched).map(|job| values[job]).sum()
    }
}
