//! The multipliers as whole scaled costs, as they are when they bound.

use super::dual::Dual;
use super::grid::Grid;
use super::jumps::{Jumps, Window};
use super::scaled::{MAX_PAID, MAX_SWING};
use super::timetable::Timetable;
use crate::solver::lagrange::{Scale, Scaled};

/// Multipliers within the ranges that `scaled.rs` relies on.
#[derive(Clone)]
pub struct Multipliers {
    jobs: Vec<Scaled>,
    /// μ, as a true cost, and scaled and rounded down.
    batch_charge: u128,
    batch: Scaled,
    /// σ_j(t), which a job that starts in row t is paid beside λ_j.
    timed: Timetable,
    /// Whether some σ_j may fall, so that a bound needs the prefix knapsacks.
    may_fall: bool,
    total: Scaled,
}

impl Multipliers {
    /// The nearest to `dual` whose μ is at most the grid's `most_batch_charge`. Identical jobs get the
    /// first one's λ, as far as the range allows.
    ///
    /// Every path carries T in all, so a multiple of the lengths can be added at no loss. The one
    /// that is added makes the least λ_j zero. Where trips can spill, it would work against the
    /// rounding multipliers.
    pub fn new(grid: &Grid, dual: &Dual) -> Self {
        let jobs = || dual.jobs.iter().zip(&grid.lengths).map(|(&own, &q)| (own, q as f64));
        let needed = jobs().filter(|&(_, length)| length > 0.0).map(|(own, length)| -own / length);
        let tilt = needed.reduce(f64::max).filter(|_| !grid.spills.contains(&true)).unwrap_or(0.0);
        let mut total = Scaled::ZERO;
        let whole = grid.first_of_kind.iter().map(|&first| {
            let own = dual.jobs[first] + tilt * grid.lengths[first] as f64;
            let own = grid.scale.nearest(own).min(Scaled(MAX_PAID) - total);
            total += own;
            own
        });
        let batch_charge = (dual.batch.round() as u128).min(grid.most_batch_charge);
        Self {
            jobs: whole.collect(),
            batch_charge,
            batch: grid.scale.down(batch_charge),
            timed: timetable(&dual.jumps, grid),
            may_fall: !dual.jumps.windows.is_empty(),
            total,
        }
    }

    /// The same with other time-dependent multipliers, which fall only if these may.
    pub fn with_timed(&self, timed: Timetable) -> Self {
        Self { timed, jobs: self.jobs.clone(), ..*self }
    }

    /// The same numbers in true costs.
    pub fn as_floats(&self, scale: Scale) -> Dual {
        let jobs = self.jobs.iter().map(|&own| scale.real(own)).collect();
        Dual { jobs, batch: self.batch_charge as f64, jumps: Default::default() }
    }

    /// λ_j + σ_j.
    #[inline]
    pub fn of(&self, job: usize, period: usize) -> Scaled {
        self.jobs[job] + self.timed.of(job, period)
    }

    #[inline]
    pub fn timed(&self) -> &Timetable {
        &self.timed
    }

    #[inline]
    pub fn batch(&self) -> Scaled {
        self.batch
    }

    pub fn batch_charge(&self) -> u128 {
        self.batch_charge
    }

    /// Σ λ_j.
    pub fn total(&self) -> Scaled {
        self.total
    }

    pub fn may_fall(&self) -> bool {
        self.may_fall
    }
}

/// σ in whole scaled costs, within the range that `scaled.rs` relies on.
fn timetable(jumps: &Jumps, grid: &Grid) -> Timetable {
    if jumps.windows.is_empty() {
        return Timetable::default();
    }
    let (mut table, mut values) = (Timetable::new(grid, Scaled::ZERO), jumps.values.clone());
    jumps.sum_from_home(&mut values);
    let most = MAX_SWING / jumps.windows.len() as i32;
    for (job, Window { periods, place, .. }) in jumps.windows.iter().enumerate() {
        for (period, value) in periods.clone().zip(&values[*place..]) {
            let from = if period == periods.start { 0 } else { period };
            let to = if period + 1 == periods.end { grid.periods() } else { period + 1 };
            let value = (value * grid.scale.factor()).round() as i32;
            table.set(job, from..to, Scaled(value.clamp(-most, most)));
        }
    }
    table
}
