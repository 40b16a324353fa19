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
    /// f and the fees to come, but for the offset, less the correction for rounding.
    spent: Scaled,
    /// Σ_{j∉S} (λ_j + σ_j).
    pub multipliers: Scaled,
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
    /// Finds the jobs in which the parents differ, and values them as the machine becomes free.
    pub(super) fn gather(&self, parents: &[Parent<N>], pivot: Option<usize>, group: &mut Group<N>) {
        let (problem, grid, first) = (self.space.problem, self.network.grid(), &parents[0]);
        let (units, rest) = grid.ruler.measure(first.node.carried.unsigned());
        let (free, _) = grid.ruler.measure((first.node.start + problem.batch_time).unsigned());
        (group.units, group.rest, group.free, group.pivot) = (units, N::of(rest), free, pivot);
        group.left = problem.jobs - set::size(first.key);
        let Group { members, in_all, in_any, left, .. } = group;
        first.key.clone_into(in_all);
        first.key.clone_into(in_any);
        for parent in &parents[1..] {
            in_all.iter_mut().zip(parent.key).for_each(|(all, own)| *all &= own);
            in_any.iter_mut().zip(parent.key).for_each(|(any, own)| *any |= own);
        }
        members.clear();
        for (index, Parent { node, .. }) in parents.iter().enumerate() {
            let Some(to_come) = self.fees.to_come(node.batches.into(), *left) else { continue };
            let paid = grid.scale.down((node.cost + to_come - self.fees.offset()).unsigned());
            let spent = paid - grid.correction(free, rest);
            members.push(Member { index, value: spent, spent, multipliers: Scaled::ZERO });
        }
        self.value(parents, grid.period(free), group);
    }

    /// Values the members with the multipliers of `period`.
    pub(super) fn value(&self, parents: &[Parent<N>], period: usize, group: &mut Group<N>) {
        let (Group { members, in_any, .. }, jobs) = (group, self.space.problem.jobs);
        let paid = |job: usize| self.network.multipliers.of(job, period);
        let common: Scaled = set::missing(in_any, jobs).map(paid).sum();
        for member in members.iter_mut() {
            member.multipliers =
                common + set::outside(in_any, parents[member.index].key).map(paid).sum();
            member.value = member.spent + member.multipliers;
        }
    }

    /// Puts the members in the order of their values.
    pub(super) fn rank(&self, parents: &[Parent<N>], group: &mut Group<N>) {
        let Group { members, in_any, lacking, .. } = group;
        members.sort_unstable_by_key(|member| (member.value, member.index));
        lacking.resize(self.space.problem.jobs, 0);
        lacking.fill(0);
        for (bit, member) in members.iter().enumerate() {
            set::outside(in_any, parents[member.index].key)
                .for_each(|job| lacking[job] |= 1 << bit);
        }
    }
}
