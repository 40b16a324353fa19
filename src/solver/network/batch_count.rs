//! The multiplier on the number of batches.
//!
//! The network charges μ for each batch, whatever the true fees. A schedule with b batches owes
//! α(b) − μ·b on top of that, so a bound may add the least of this over the counts that are still
//! possible. For a linear α, that adds (rate − μ)·⌈left/c⌉, without which the relaxation would
//! pay for only a fraction of its last batch. Where α is not convex, no μ may be tight, and the
//! range of counts is split.

use std::ops::RangeInclusive;

use crate::solver::int::Int;
use crate::solver::lagrange::{Scale, Scaled};
use crate::solver::problem::Problem;

/// The fees that the network does not see, for one μ and one range of counts.
pub struct UnseenFees<'a, N> {
    problem: &'a Problem<'a, N>,
    counts: RangeInclusive<usize>,
    /// The rate that a node's cost holds, less μ.
    rate: N,
    /// For each count, the least that is owed with so many batches or more.
    least: Vec<N>,
}

impl<'a, N: Int> UnseenFees<'a, N> {
    /// `counts` must not be empty, nor begin below ⌈n/c⌉.
    pub fn new(problem: &'a Problem<'a, N>, counts: RangeInclusive<usize>, charge: u128) -> Self {
        let (first, last) = (*counts.start(), *counts.end());
        let rate = problem.fees.rate - N::of(charge);
        let mut unseen = Self { problem, counts, rate, least: Vec::new() };
        unseen.least = (0..=last).map(|count| unseen.owed(count.max(first))).collect();
        for count in (0..last).rev() {
            unseen.least[count] = unseen.least[count].min(unseen.least[count + 1]);
        }
        unseen
    }

    /// Each count, with what its fees exceed those of the first by.
    pub fn as_floats(&self) -> Vec<(f64, f64)> {
        let fees = &self.problem.fees;
        let excess =
            |count: usize| (fees.varying(count) - fees.varying(*self.counts.start())).real();
        self.counts.clone().map(|count| (count as f64, excess(count))).collect()
    }

    /// α(b) − μ·b, but for the part of α that the problem's offset holds.
    fn owed(&self, count: usize) -> N {
        self.rate * N::count(count) + self.problem.fees.surplus(count)
    }

    /// The least that a node owes beyond its cost and its path in the network, after `batches` and
    /// with `left` jobs to go. None if it cannot end within the range.
    #[inline]
    pub fn to_come(&self, batches: usize, left: usize) -> Option<N> {
        let least = self.least.get(batches + self.problem.fees.fewest_batches(left))?;
        Some(*least - self.rate * N::count(batches))
    }

    pub fn least_owed(&self) -> N {
        self.least[0]
    }

    /// What every schedule in the range costs beside its value in the network.
    pub fn offset(&self) -> N {
        self.problem.offset + self.least[0]
    }

    /// The bound on the schedules whose value is at least `value`.
    pub fn bound(&self, scale: Scale, value: Scaled) -> u128 {
        (self.offset() + N::of(scale.up(value))).unsigned()
    }

    /// The greatest value of a schedule that costs less than `cutoff`.
    #[inline]
    pub fn limit(&self, scale: Scale, cutoff: N) -> Scaled {
        let room = cutoff - N::ONE - self.offset();
        if room < N::ZERO { Scaled::NOTHING } else { scale.down(room.unsigned()) }
    }

    /// The range without those counts at its ends that owe `gap` more than the least.
    pub fn within(&self, gap: u128) -> RangeInclusive<usize> {
        let is_close = |&count: &usize| self.owed(count) - self.least[0] < N::of(gap.max(1));
        let mut close = self.counts.clone().filter(is_close);
        let first = close.next().expect("some count owes the least");
        first..=close.next_back().unwrap_or(first)
    }

    /// A count to split the range after, if two counts owe within `tolerance` of the least and one
    /// between them owes more. The relaxation then mixes the two, where no schedule can.
    pub fn split(&self, tolerance: u128) -> Option<usize> {
        let (first, last) = self.within(tolerance).into_inner();
        let highest = (first + 1..last).max_by_key(|&count| self.owed(count))?;
        (self.owed(highest) - self.least[0] >= N::of(tolerance.max(1))).then_some(highest)
    }
}
