//! The network's 32-bit costs, and why no sum of them can wrap or overstate a bound.
//!
//! 1. A [`Scale`] takes every schedule of interest to at most its ceiling, which is below 2²⁷, and
//!    rounds down. So a bound in scaled costs is a bound on true ones.
//! 2. The λ_j are not negative and add up to at most 2²⁹. The corrections for rounding add up to at
//!    most 2²⁷, and the jobs' greatest |σ_j| to the *swing*, at most 2²⁵.
//! 3. A part of such a schedule is paid no multiplier twice, and if it pays its own jobs' changes in σ,
//!    each σ_j counts in it at its two ends at most. So its reduced cost lies within [`Limits`]. The floor is lower by one more swing, so that
//!    this still holds where the part's first prefixes are taken at their least, and then taken off.
//! 4. Every table entry is clamped: up to the floor, which no such part is below, or to [`INFINITY`]
//!    above the ceiling, which no such part reaches. So no entry overstates one.
//! 5. Two entries add up within 32 bits, and [`INFINITY`] plus the floor is still above the ceiling.
//! 6. A knapsack adds up one batch before it clamps. No job is in it twice, so its sums stay above the
//!    floor, and each is at most an entry plus one job's cost, which is below 2²⁹.
//!
//! Tables hold bare `i32`s, for the vector kernel. Every value that leaves them is a [`Scaled`].

use crate::solver::lagrange::{Scale, Scaled};

/// The ceiling has at most this many bits.
pub const COST_BITS: i32 = 27;
/// The most that all the jobs can be paid.
pub const MAX_PAID: i32 = 1 << 29;
/// The most that the jobs' greatest |σ| can add up to.
pub const MAX_SWING: i32 = 1 << 25;
/// The most that the corrections for rounding can add up to.
pub const MAX_CORRECTIONS: i32 = 1 << 27;
/// The entry where there is no batch or no path.
pub const INFINITY: i32 = (1 << 30) - 1;

const _: () = {
    let (floor, ceiling) = (
        -MAX_PAID - MAX_CORRECTIONS - 3 * MAX_SWING,
        (1 << COST_BITS) + MAX_CORRECTIONS / 4 + 2 * MAX_SWING,
    );
    assert!(INFINITY.checked_mul(2).is_some() && floor.checked_mul(2).is_some());
    assert!(INFINITY + floor > ceiling);
};

/// The range of every finite table entry.
#[derive(Clone, Copy)]
pub struct Limits {
    pub floor: i32,
    pub ceiling: i32,
}

impl Limits {
    /// For `jobs` that are `paid` so much at most. Rounding adds at most one `correction` on either
    /// side of a part, and takes at most one for each job.
    pub fn new(scale: Scale, paid: Scaled, correction: Scaled, jobs: usize) -> Self {
        let corrections = correction.0 * jobs as i32;
        #[cfg(test)]
        assert!((0..=MAX_PAID).contains(&paid.0) && corrections <= MAX_CORRECTIONS);
        #[cfg(test)]
        assert!(correction.0 <= MAX_CORRECTIONS / 8);
        Self {
            floor: -paid.0 - corrections - 3 * MAX_SWING,
            ceiling: scale.ceiling().0 + 2 * correction.0 + 2 * MAX_SWING,
        }
    }

    pub fn clamp(self, value: i32) -> i32 {
        if value > self.ceiling { INFINITY } else { value.max(self.floor) }
    }
}
