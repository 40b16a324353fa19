//! Prices that rise with time, so that a node pays at once for the jobs that it has put off.
//!
//! With fixed prices, putting a job off is free until the job is batched, and the layers fill up with
//! nodes that are only cheap on credit. So let job j be paid λ_j + σ_j(t) if it starts in row t, where
//! σ_j never falls. If a node's next batch starts in row t or later, each job left is paid at least
//! λ_j + σ_j(t). So f + h + Σ_{j∉S} (λ_j + σ_j(t)) bounds the node, for any such σ.
//!
//! A good σ_j(t) is a share of what starting j so late adds to the shortest path. The relaxation then
//! still has little use for j at that time, and h hardly falls.

use super::{Grid, MAX_TOTAL_PRICE, Network};
use crate::budget::{Stop, StopReason};

/// The shares of a detour to charge, in percent. The next is tried if h falls too far.
const SHARES: [i64; 3] = [60, 40, 25];
/// The root may lose the slack over this.
const TOLERATED_LOSS: i32 = 5;
/// A job is charged for the detour of this many mean trips earlier. Short detours come mostly from
/// fitting the lengths together, and many jobs share one.
const GRACE: f64 = 1.6;
const STRETCHES_PER_JOB: usize = 8;
const MAX_STRETCHES: usize = 1024;

/// A value for each job in each stretch of rows. The default has none, and gives 0.
#[derive(Clone, Default)]
pub struct Timetable {
    /// By stretch, and then by job.
    values: Vec<i32>,
    jobs: usize,
    /// A stretch has 2 to this power rows.
    bits: u32,
}

impl Timetable {
    fn new(grid: &Grid, value: i32) -> Self {
        let jobs = grid.lengths.len();
        let bits = grid.rows().div_ceil(Self::most_stretches(jobs)).next_power_of_two().ilog2();
        Self { values: vec![value; grid.rows().div_ceil(1 << bits) * jobs], jobs, bits }
    }

    fn most_stretches(jobs: usize) -> usize {
        MAX_STRETCHES.min(STRETCHES_PER_JOB * jobs)
    }

    pub fn most_bytes(jobs: usize) -> u64 {
        (size_of::<i32>() * jobs * Self::most_stretches(jobs)) as u64
    }

    pub fn is_empty(&self) -> bool {
        self.values.is_empty()
    }

    /// The last stretch has no end.
    #[inline]
    fn in_row(&self, row: usize) -> &[i32] {
        let last = self.values.len() - self.jobs;
        &self.values[last.min((row >> self.bits) * self.jobs)..][..self.jobs]
    }

    #[inline]
    pub fn of(&self, job: usize, row: usize) -> i32 {
        self.in_row(row).get(job).copied().unwrap_or(0)
    }

    #[inline]
    pub fn sum(&self, jobs: impl Iterator<Item = usize>, row: usize) -> i32 {
        let values = self.in_row(row);
        if values.is_empty() { 0 } else { jobs.map(|job| values[job]).sum() }
    }
}

/// How much longer than the shortest path one must be, to start each job in each stretch.
pub struct Detours {
    table: Timetable,
    /// h at the root, and the value of the whole path.
    root: i32,
    shortest: i32,
    /// Longer detours count as this.
    slack: i32,
}

impl Detours {
    pub(super) fn new(network: &Network, limit: i32) -> Self {
        let (root, shortest) = (network.root, network.value());
        let slack = (limit - shortest).max(0);
        Self { table: Timetable::new(&network.grid, slack), root, shortest, slack }
    }

    /// Takes note of a path with this reduced cost, on which `job` starts in `row`.
    pub(super) fn note(&mut self, job: usize, row: usize, cost: i32) {
        let Timetable { values, jobs, bits } = &mut self.table;
        let least = &mut values[(row >> *bits) * *jobs + job];
        *least = (cost - self.root).clamp(0, *least);
    }

    /// This `share` of the least detour from `grace` rows before each row on, and at most `most`.
    fn surcharges(&self, share: i64, grace: usize, most: i32) -> Timetable {
        let mut table = self.table.clone();
        let Timetable { values, jobs, bits } = &mut table;
        for place in (*jobs..values.len()).rev() {
            values[place - *jobs] = values[place - *jobs].min(values[place]);
        }
        let delay = grace.div_ceil(1 << *bits) * *jobs;
        for place in (0..values.len()).rev() {
            let detour = place.checked_sub(delay).map_or(0, |earlier| values[earlier]);
            values[place] = most.min((i64::from(detour) * share / 100) as i32);
        }
        table
    }
}

impl Network {
    /// Computes the tables for the prices at hand, with surcharges that follow the `detours`.
    pub fn evaluate_with(&mut self, detours: Detours, stop: &Stop) -> Result<(), StopReason> {
        let (grid, jobs) = (self.grid.clone(), self.prices.len());
        let pace = (grid.total / jobs).max(grid.batch_time / grid.capacity);
        let most = (MAX_TOTAL_PRICE - self.total_price) / jobs as i32;
        for share in SHARES {
            self.surcharges = detours.surcharges(share, (GRACE * pace as f64) as usize, most);
            self.most_paid = self.total_price + self.surcharges.sum(0..jobs, grid.rows());
            self.fill_tables(stop)?;
            if detours.shortest - self.value() <= detours.slack / TOLERATED_LOSS {
                break;
            }
        }
        Ok(())
    }
}
