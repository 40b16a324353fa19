//! The multipliers as whole scaled costs, as they are when they bound.

use super::dual::Dual;
use super::grid::Grid;
use super::scaled::MAX_PAID;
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
    late: Timetable,
    total: Scaled,
    most_paid: Scaled,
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
            late: Timetable::default(),
            total,
            most_paid: total,
        }
    }

    /// The same with time-dependent multipliers, which `late` makes given the most that one may be.
    pub fn with_late(&self, late: impl FnOnce(Scaled) -> Timetable) -> Self {
        let late = late(Scaled((MAX_PAID - self.total.0) / self.jobs.len() as i32));
        let last: Scaled = (0..self.jobs.len()).map(|job| late.of(job, usize::MAX)).sum();
        Self { late, most_paid: self.total + last, ..self.clone() }
    }

    /// The same numbers in true costs.
    pub fn as_floats(&self, scale: Scale) -> Dual {
        let jobs = self.jobs.iter().map(|&own| scale.real(own)).collect();
        Dual { jobs, batch: self.batch_charge as f64 }
    }

    #[inline]
    pub fn of(&self, job: usize) -> Scaled {
        self.jobs[job]
    }

    #[inline]
    pub fn late(&self) -> &Timetable {
        &self.late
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

    pub fn most_paid(&self) -> Scaled {
        self.most_paid
    }
}
