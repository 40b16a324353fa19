//! The block rule, for jobs whose weights are proportional to their trips.
//!
//! A block is a run of batches from one zero lag to the next. Two blocks in a row can trade places
//! without changing any lag, and this changes the cost by q(Y)·w(X) − q(X)·w(Y). If all the jobs left
//! have the same w/q, that is 0, and the search would meet every order of the same blocks.
//!
//! So the next block must hold the pivot: the longest job left that is sure to be in some block. A
//! job is not sure to be if it can be in the tail, the batches after the last zero lag, which cannot
//! move. The network tells which jobs those are.

use crate::solver::int::Int;
use crate::solver::problem::Problem;
use crate::solver::set;

pub struct Blocks {
    /// The jobs that must be batched before the rule applies.
    outliers: Vec<u64>,
    /// The jobs that can be a pivot, longest first.
    pivots: Vec<usize>,
}

impl Blocks {
    /// Whether the rule would apply to most of the jobs.
    pub fn are_likely<N: Int>(problem: &Problem<N>) -> bool {
        2 * alike(problem).count() > problem.jobs
    }

    /// `may_be_in_tail` must hold for every job that is in the tail of some schedule of interest.
    pub fn new<N: Int>(problem: &Problem<N>, may_be_in_tail: impl Fn(usize) -> bool) -> Self {
        let mut outliers = vec![0; set::words_for(problem.jobs)];
        (0..problem.jobs).chain(alike(problem)).for_each(|job| set::toggle(&mut outliers, job));
        let mut jobs: Vec<_> = alike(problem).collect();
        jobs.sort_by(|&a, &b| problem.trips[b].cmp(&problem.trips[a]));
        // The exchange rule takes identical jobs in their order, so a pivot must be the first of them.
        let identical = jobs.chunk_by(|&a, &b| problem.trips[a] == problem.trips[b]);
        let pivots =
            identical.flat_map(|jobs| jobs.iter().take_while(|&&job| !may_be_in_tail(job)));
        Self { outliers, pivots: pivots.copied().collect() }
    }

    /// The job that a block must hold if it begins after the `batched` jobs.
    pub fn pivot(&self, batched: &[u64]) -> Option<usize> {
        let left = self.pivots.iter().copied().find(|&job| !set::contains(batched, job));
        left.filter(|_| self.commute_after(batched))
    }

    pub fn commute_after(&self, batched: &[u64]) -> bool {
        set::is_subset(&self.outliers, batched)
    }
}

/// The jobs with weight that have the same w/q as the last job of order (13).
fn alike<N: Int>(problem: &Problem<N>) -> impl Iterator<Item = usize> {
    let Problem { jobs, trips, weights, .. } = problem;
    let (trip, weight) = (trips[jobs - 1], weights[jobs - 1]);
    let is_alike = move |&job: &usize| {
        weights[job] > N::ZERO && weight > N::ZERO && weights[job] * trip == weight * trips[job]
    };
    (0..*jobs).filter(is_alike)
}
