//! The dominance rules.
//!
//! They are sound together, and with the network, because each keeps this true: some open node has a
//! completion that is optimal, obeys the exchange and block rules, and stays in the band. The label
//! rule hands that completion to a node with the same set and no more lag. The slope rule only
//! removes schedules that are strictly worse than another. `docs/internals/solver.md` has the whole argument.

use super::Space;
use super::node::Node;
use crate::solver::int::Int;
use crate::solver::problem::Problem;
use crate::solver::rules::{Rule, Rules};
use crate::solver::set;

/// The exchange rule: i is batched no later than j if it is no longer and no lighter.
///
/// Swapping two such jobs that are out of order delays no batch and moves weight forward. With
/// several vehicles the swap can delay another route, unless the two are equally long. The jobs
/// are numbered so that i < j, which also settles the order of identical jobs.
pub fn predecessors<N: Int>(problem: &Problem<N>, rules: Rules) -> Vec<u64> {
    let may_swap = |short: N, long: N| short == long || (short < long && problem.vehicles == 1);
    no_lighter(problem, rules.has(Rule::Exchange), may_swap)
}

/// The route rule is the exchange rule for two jobs on the same one of several vehicles. Swapping
/// them delays no job on that route, and touches no other.
pub fn route_predecessors<N: Int>(problem: &Problem<N>, rules: Rules) -> Vec<u64> {
    no_lighter(problem, rules.has(Rule::Route), |short, long| short <= long)
}

/// For each job, the set of earlier ones that are no lighter, and whose trip `may_swap` with its own.
fn no_lighter<N: Int>(
    problem: &Problem<N>,
    is_on: bool,
    may_swap: impl Fn(N, N) -> bool,
) -> Vec<u64> {
    let Problem { jobs, trips, weights, .. } = problem;
    let words = if problem.is_too_large() { return Vec::new() } else { set::words_for(*jobs) };
    let mut sets = vec![0; jobs * words];
    for (j, before) in sets.chunks_mut(words).enumerate().filter(|_| is_on) {
        for i in (0..j).filter(|&i| weights[i] >= weights[j] && may_swap(trips[i], trips[j])) {
            set::toggle(before, i);
        }
    }
    sets
}

impl<N: Int> Space<'_, N> {
    /// The rule by which `better` makes `worse`, a node in the same state, needless.
    ///
    /// Label: after an earlier start, the same batches can follow no later. In a tie, the block rule
    /// must let them.
    /// Slope: after a later start, they follow later by at most the difference.
    pub(super) fn dominates(&self, better: &Node<N>, worse: &Node<N>) -> Option<Rule> {
        let delay = better.start - worse.start;
        let (rule, is_cheaper) = if delay <= N::ZERO {
            (Rule::Label, (better.cost, better.owes_pivot) <= (worse.cost, worse.owes_pivot))
        } else {
            (Rule::Slope, better.cost + delay * better.weight < worse.cost)
        };
        let owes_no_more = better.batches <= worse.batches || !self.problem.fees.depend_on_count();
        (is_cheaper && owes_no_more && self.rules.has(rule)).then_some(rule)
    }

    /// Whether the jobs that the exchange rule puts before `job` are `batched`, or can join its batch.
    /// `within_reach` holds the batched jobs and the earlier ones that it allows.
    #[inline]
    pub fn exchange_allows(&self, batched: &[u64], within_reach: &[u64], job: usize) -> bool {
        let before = self.predecessors(job);
        set::is_subset(before, within_reach)
            && set::count_outside(before, batched) < self.problem.capacity
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::model::Instance;

    #[test]
    fn in_a_tie_the_node_that_owes_its_pivot_gives_way() {
        let instance = Instance::of(2, 5, 0, &[(2, 2), (3, 3), (4, 4)]);
        let problem = Problem::<i64>::new(&instance);
        let space = Space::new(&problem, Rules::matching(|_| true));
        let free = Node {
            bound: 0,
            cost: 30,
            start: 7,
            carried: 5,
            weight: 4,
            parent: 0,
            batches: 2,
            owes_pivot: false,
        };
        let owing = Node { owes_pivot: true, ..free };
        assert_eq!(space.dominates(&free, &owing), Some(Rule::Label));
        assert_eq!(space.dominates(&owing, &free), None);
        assert_eq!(space.dominates(&Node { cost: 29, ..owing }, &free), Some(Rule::Label));
    }
}
