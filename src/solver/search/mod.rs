//! The branch-and-bound, as a beam search that is exact once it drops nothing.
//!
//! A node is a set S of jobs batched so far, the last start s and the cost f so far. A child adds a
//! batch, so a path is a vehicle permutation together with a batch partition. [`beam_search`] visits
//! the nodes in layers of equal |S|, and a [`Brancher`] lists their children and bounds them.

mod assignments;
mod beam;
mod blocks;
mod dominance;
mod fleet_dominance;
mod node;
mod pool;
mod rarest;
mod routes;
mod simple_brancher;
mod sink;
mod trail;

pub use beam::{Brancher, Limits, beam_search};
pub use blocks::Blocks;
pub use node::{Batch, Node, Parent};
pub use rarest::RarestFirst;
pub use routes::Routes;
pub use simple_brancher::SimpleBrancher;
pub use sink::{Halt, Sink, WORK_BETWEEN_POLLS};

use self::node::Layout;
use super::int::Int;
use super::problem::Problem;
use super::rules::Rules;

/// What all searches of one solve share.
pub struct Space<'a, N> {
    pub problem: &'a Problem<'a, N>,
    pub rules: Rules,
    pub layout: Layout,
    /// For each job, the set of jobs that the exchange rule batches no later.
    predecessors: Vec<u64>,
    /// With several vehicles, the same for the route rule, and the jobs by their trips.
    route_predecessors: Vec<u64>,
    longest_first: Vec<usize>,
}

impl<'a, N: Int> Space<'a, N> {
    pub fn new(problem: &'a Problem<'a, N>, rules: Rules) -> Self {
        let layout = Layout::new::<N>(problem.jobs, problem.vehicles);
        let predecessors = dominance::predecessors(problem, rules);
        let (mut route_predecessors, mut longest_first) = (Vec::new(), Vec::new());
        if problem.vehicles > 1 && !predecessors.is_empty() {
            route_predecessors = dominance::route_predecessors(problem, rules);
            longest_first.extend(0..problem.jobs);
            longest_first.sort_by_key(|&job| std::cmp::Reverse(problem.trips[job]));
        }
        Self { problem, rules, layout, predecessors, route_predecessors, longest_first }
    }

    #[inline]
    pub fn predecessors(&self, job: usize) -> &[u64] {
        &self.predecessors[job * self.layout.set_words..][..self.layout.set_words]
    }

    #[inline]
    fn route_predecessors(&self, job: usize) -> &[u64] {
        &self.route_predecessors[job * self.layout.set_words..][..self.layout.set_words]
    }

    /// The memory of one open node.
    fn node_bytes(&self) -> u64 {
        (size_of::<Node<N>>() + 8 * self.layout.words) as u64
    }
}
