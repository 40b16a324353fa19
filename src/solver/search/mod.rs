//! The branch-and-bound.
//!
//! A node is a set S of jobs batched so far, the last start s and the cost f so far. A child adds a
//! batch, so a path is a vehicle permutation together with a batch partition. A [`sweep`] visits the
//! nodes in layers of equal |S|. Its children come from [`Direct`], under the simple bounds, or from
//! [`Guided`], under the network bound.

mod assignments;
mod blocks;
mod direct;
mod dominance;
mod guided;
mod node;
mod pool;
mod rarest;
mod sink;
mod sweep;

pub use blocks::Blocks;
pub use direct::Direct;
pub use guided::Guided;
pub use rarest::RarestFirst;
pub use sweep::{Brancher, Reach, sweep};

use self::node::Layout;
use super::int::Int;
use super::problem::Problem;
use super::rules::Rules;

/// What all sweeps of one solve share.
pub struct Space<'a, N> {
    problem: &'a Problem<'a, N>,
    rules: Rules,
    layout: Layout,
    /// For each job, the set of jobs that the exchange rule batches no later.
    predecessors: Vec<u64>,
}

impl<'a, N: Int> Space<'a, N> {
    pub fn new(problem: &'a Problem<'a, N>, rules: Rules) -> Self {
        let layout = Layout::new(problem.jobs, problem.vehicles);
        Self { problem, rules, layout, predecessors: dominance::predecessors(problem, rules) }
    }

    /// The widest sweep that fits in `bytes`.
    pub fn widest(&self, bytes: u64) -> usize {
        let room = bytes.saturating_sub(8 * self.predecessors.len() as u64);
        let addressable = sweep::MAX_WIDTH.min(u32::MAX as usize / self.problem.jobs);
        (room / sweep::bytes_per_width(self)).min(addressable as u64) as usize
    }

    fn predecessors(&self, job: usize) -> &[u64] {
        &self.predecessors[job * self.layout.set_words..][..self.layout.set_words]
    }
}
