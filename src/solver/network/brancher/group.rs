//! Parents that are expanded together, each with its value: its bound, but for the path h.

use super::NetworkBrancher;
use crate::solver::int::Int;
use crate::solver::lagrange::Scaled;
use crate::solver::search::Parent;
use crate::solver::set;

/// A set of a group's parents: bit i stands for the one with the i-th least value.
pub type Parents = u64;

/// Parents in one state.
#[derive(Default)]
pub struct Group<N> {
    /// By their values.
    pub members: Vec<Member>,
    /// The jobs that all of them have batched, and that any has.
    pub in_all: Vec<u64>,
    pub in_any: Vec<u64>,
    /// For each job that only some have batched, those that have not.
    pub lacking: Vec<Parents>,
    /// Q as the grid's ruler measures it.
    pub units: usize,
    pub rest: N,
    /// The row from which the machine is free.
    pub free: usize,
    /// The number of jobs left.
    pub left: usize,
    /// The job that must be batched before the next zero lag.
    pub pivot: Option<usize>,
}

#[derive(Clone, Copy)]
pub struct Member {
    /// Its place among the parents.
    pub index: usize,
    /// Its bound, but for h and the offset.
    pub value: Scaled,
    /// Σ_{j∉S} λ_j.
    pub multipliers: Scaled,
    /// Σ_{j∉S} σ_j in the row p after `free`, where most children go on.
    pub late: Scaled,
}

impl<N> Group<N> {
    /// The group must have a member.
    #[inline]
    pub fn all(&self) -> Parents {
        Parents::MAX >> (Parents::BITS as usize - self.members.len())
    }

    /// The parents that have not batched `job`.
    #[inline]
    pub fn lacking(&self, job: usize) -> Parents {
        if set::contains(&self.in_any, job) { self.lacking[job] } else { Parents::MAX }
    }

    /// The greatest reduced cost with which the best of some `parents` stays within `limit`.
    #[inline]
    pub fn allowance(&self, parents: Parents, limit: Scaled) -> i32 {
        let best = self.members.get(parents.trailing_zeros() as usize);
        best.map_or(i32::MIN, |best| (limit - best.value).0)
    }
}

impl<N: Int> NetworkBrancher<'_, N> {
    /// Values the parents, and finds the jobs in which they differ.
    pub(super) fn gather(&self, parents: &[Parent<N>], pivot: Option<usize>, group: &mut Group<N>) {
        let (problem, grid, first) = (self.space.problem, self.network.grid(), &parents[0]);
        let (units, rest) = grid.ruler.measure(first.node.carried.unsigned());
        let (free, _) = grid.ruler.measure((first.node.start + problem.batch_time).unsigned());
        (group.units, group.rest, group.free, group.pivot) = (units, N::of(rest), free, pivot);
        group.left = problem.jobs - set::size(first.key);
        let Group { members, in_all, in_any, lacking, left, .. } = group;
        first.key.clone_into(in_all);
        first.key.clone_into(in_any);
        for parent in &parents[1..] {
            in_all.iter_mut().zip(parent.key).for_each(|(all, own)| *all &= own);
            in_any.iter_mut().zip(parent.key).for_each(|(any, own)| *any |= own);
        }
        let multipliers = &self.network.multipliers;
        let common: Scaled =
            set::missing(in_any, problem.jobs).map(|job| multipliers.of(job)).sum();
        members.clear();
        for (index, Parent { node, key, .. }) in parents.iter().enumerate() {
            let Some(to_come) = self.fees.to_come(node.batches.into(), *left) else { continue };
            let own = common + set::outside(in_any, key).map(|job| multipliers.of(job)).sum();
            let paid = grid.scale.down((node.cost + to_come - self.fees.offset()).unsigned());
            let value =
                paid + own + multipliers.late().outside(key, free) - grid.correction(free, rest);
            let late = multipliers.late().outside(key, free + grid.batch_time);
            members.push(Member { index, value, multipliers: own, late });
        }
        members.sort_unstable_by_key(|member| (member.value, member.index));
        lacking.resize(problem.jobs, 0);
        lacking.fill(0);
        for (bit, member) in members.iter().enumerate() {
            set::outside(in_any, parents[member.index].key)
                .for_each(|job| lacking[job] |= 1 << bit);
        }
    }
}
