//! The label and slope rules for several vehicles, between nodes that split their trips differently.
//!
//! One node can copy another's completion, with its k-th earliest vehicle in place of the other's.
//! No batch then starts later by more than the greatest delay of a clock or of the machine.
//!
//! Ties go to the least rank sum, Σ (n − j)·(the number of j's batch). Every rule keeps a schedule
//! that is optimal in cost and then in that sum; `docs/internals/fleet.md` has the argument.

use super::Space;
use super::node::Node;
use crate::solver::int::Int;
use crate::solver::rules::Rule;
use crate::solver::set;

/// Each node is compared with at most this many others, so that thinning out stays linear.
const MOST_COMPARED: usize = 1024;
const WORK_PER_COMPARISON: u64 = 5;

/// Buffers for judging one group of nodes after another.
#[derive(Default)]
pub struct Fleets<N> {
    alike: Vec<usize>,
    candidate: Candidate<N>,
}

impl<N: Int> Fleets<N> {
    /// Tells `remove` of each dominated node among those `at` some `indices`. Returns the work.
    pub fn judge<'a>(
        &mut self,
        space: &Space<N>,
        at: impl Fn(usize) -> (&'a Node<N>, &'a [u64]),
        indices: impl Iterator<Item = usize>,
        mut remove: impl FnMut(usize, Rule),
    ) -> u64 {
        let (layout, Self { alike, candidate }) = (space.layout, self);
        let set = |index: usize| layout.set(at(index).1);
        alike.clear();
        alike.extend(indices);
        // A group that is too large is cut by the clocks, since like nodes remove each other most.
        if alike.len() > MOST_COMPARED {
            let clocks = |index: usize| layout.clocks::<N>(at(index).1);
            alike.sort_unstable_by(|&a, &b| clocks(a).cmp(clocks(b)).then(a.cmp(&b)));
        }
        let mut comparisons = 0;
        for part in alike.chunks_mut(MOST_COMPARED) {
            // A node can only be dominated by one that costs no more, so the cheapest go first.
            part.sort_unstable_by_key(|&index| {
                let (node, key) = at(index);
                (node.cost, layout.rank_sum(key), node.start, index)
            });
            let mut survivors = 1;
            for next in 1..part.len() {
                let (index, (node, key)) = (part[next], at(part[next]));
                candidate.load(space, node, key);
                let rule = part[..survivors].iter().find_map(|&other| {
                    comparisons += 1;
                    let rule = candidate.yields_to(space, at(other), (node, key));
                    rule.filter(|_| set(other) == set(index))
                });
                if let Some(rule) = rule {
                    remove(index, rule);
                } else {
                    part.swap(survivors, next);
                    survivors += 1;
                }
            }
        }
        comparisons * (WORK_PER_COMPARISON + space.problem.vehicles as u64)
    }
}

/// A node that others may dominate, with its times as late as they could be at no cost.
#[derive(Default)]
struct Candidate<N> {
    set: Vec<u64>,
    /// The shortest trip left.
    shortest: N,
    /// A vehicle with this much lag is never waited for, even if it carries every job left.
    ample_lag: N,
    start: N,
    clocks: Vec<N>,
}

impl<N: Int> Candidate<N> {
    fn load(&mut self, space: &Space<N>, node: &Node<N>, key: &[u64]) {
        let (problem, layout) = (space.problem, space.layout);
        if self.set != layout.set(key) {
            layout.set(key).clone_into(&mut self.set);
            // The next k batches hold no more than the k·c longest trips, and start k·p after s.
            let (mut lag, mut places) = (N::ZERO, 0);
            (self.ample_lag, self.shortest) = (N::ZERO, N::ZERO);
            for &job in space.longest_first.iter().filter(|&&job| !set::contains(key, job)) {
                if places == 0 {
                    (lag, places) = (lag - problem.batch_time, problem.capacity);
                }
                (lag, places) = (lag + problem.trips[job], places - 1);
                (self.ample_lag, self.shortest) = (self.ample_lag.max(lag), problem.trips[job]);
            }
        }
        self.clocks.clear();
        self.clocks.extend(layout.clocks::<N>(key));
        // No batch starts before a job has arrived.
        self.start = node.start.max(self.clocks[0] + self.shortest - problem.batch_time);
        let idle_until = self.start - self.ample_lag;
        self.clocks.iter_mut().for_each(|clock| *clock = idle_until.max(*clock));
    }

    /// The rule by which `better` makes `own`, the node last loaded, needless. Both have the same set.
    #[inline]
    fn yields_to(
        &self,
        space: &Space<N>,
        (better, better_key): (&Node<N>, &[u64]),
        (own, own_key): (&Node<N>, &[u64]),
    ) -> Option<Rule> {
        let layout = space.layout;
        let delays =
            layout.clocks::<N>(better_key).zip(&self.clocks).map(|(other, &own)| other - own);
        let delay = delays.fold(better.start - self.start, N::max).max(N::ZERO);
        let cost = better.cost + delay * own.weight;
        if cost > own.cost
            || cost == own.cost && layout.rank_sum(better_key) > layout.rank_sum(own_key)
        {
            return None;
        }
        let rule = if delay == N::ZERO { Rule::Label } else { Rule::Slope };
        let owes_no_more = better.batches <= own.batches || !space.problem.fees.depend_on_count();
        (owes_no_more && space.rules.has(rule)).then_some(rule)
    }
}
