//! The batches that a group can afford, listed depth first, and the children that they give.

use super::group::{Group, Parents};
use super::menu::Menu;
use super::{NetworkBrancher, Scratch};
use crate::solver::int::Int;
use crate::solver::network::completions::Item;
use crate::solver::rules::Rule;
use crate::solver::search::{Batch, Halt, Node, Parent, Sink};
use crate::solver::set;

/// Sums over a set of jobs.
#[derive(Clone, Copy, Default)]
pub struct Load<N> {
    pub batch: Batch<N>,
    /// The trips as the grid's ruler measures them. A batch's rest begins with its parent's.
    pub units: usize,
    pub rest: N,
}

/// A batch being built.
#[derive(Clone, Copy, Default)]
pub struct Partial<N> {
    /// The job last added, and the next item to try.
    job: usize,
    next: usize,
    load: Load<N>,
    cost: i32,
    parents: Parents,
}

impl<N: Int> NetworkBrancher<'_, N> {
    /// Lists the batches that hold `job`, and then takes it off the items.
    pub(super) fn list_batches_with(
        &self,
        job: usize,
        parents: &[Parent<N>],
        scratch: &mut Scratch<N>,
        sink: &mut Sink<N>,
    ) -> Result<(), Halt> {
        if let Some(place) = scratch.menu.items.iter().position(|item| item.job == job) {
            scratch.menu.items[place].is_forced = true;
            self.list_batches(parents, Some(place), scratch, sink)?;
            scratch.menu.items.remove(place);
        }
        Ok(())
    }

    /// Lists the batches that hold the `forced` item, if there is one.
    pub(super) fn list_batches(
        &self,
        parents: &[Parent<N>],
        forced: Option<usize>,
        Scratch { group, menu, table, partials, batch, key, .. }: &mut Scratch<N>,
        sink: &mut Sink<N>,
    ) -> Result<(), Halt> {
        let Menu { items, after, .. } = menu;
        if after.is_empty() {
            return Ok(());
        }
        let capacity = self.space.problem.capacity;
        let work = table.fill(self.network.graph.kernel, items, after, capacity, 0);
        sink.statistics.work += (work + 3 * after.len()) as u64;
        let mut limit = self.limit(sink);
        batch.clear();
        batch.resize(group.in_all.len(), 0);
        partials.clear();
        let load = Load { rest: group.rest, ..Load::default() };
        partials.push(Partial { load, parents: group.all(), ..Partial::default() });
        loop {
            let taken = partials.len() - 1;
            let partial = &mut partials[taken];
            let budget = group.allowance(partial.parents, limit).saturating_sub(partial.cost);
            let (index, is_found) =
                table.next_to_take(items, partial.next, taken, partial.load.units, budget);
            sink.spend(10 + 2 * (index - partial.next))?;
            sink.statistics.prune_many(Rule::Network, index - partial.next);
            if !is_found {
                if taken == 0 {
                    return Ok(());
                }
                set::toggle(batch, partial.job);
                partials.pop();
                continue;
            }
            let skips_forced = forced.is_some_and(|place| (partial.next..index).contains(&place));
            partial.parents = if skips_forced { 0 } else { partial.parents };
            partial.next = index;
            let mut grown = self.grow(partial, &items[index]);
            partial.next = grown.next;
            partial.parents = if forced == Some(index) { 0 } else { partial.parents };
            grown.parents &= group.lacking(grown.job);
            if grown.parents == 0 {
                continue;
            }
            let least =
                grown.cost.saturating_add(table.least(grown.next, taken + 1, grown.load.units));
            if least > group.allowance(grown.parents, limit) {
                sink.statistics.prune(Rule::Network);
                continue;
            }
            let before = self.space.predecessors(grown.job).iter().zip(&group.in_all).zip(&*batch);
            let unsure = before.map(|((before, in_all), batch)| before & !in_all & !batch);
            set::members(unsure).for_each(|job| grown.parents &= !group.lacking(job));
            if grown.parents == 0 {
                sink.statistics.prune(Rule::Exchange);
                continue;
            }
            set::toggle(batch, grown.job);
            let total = grown.cost.saturating_add(after[grown.load.units]);
            if forced <= Some(index) && total <= group.allowance(grown.parents, limit) {
                let affords = |bit: &usize| total <= (limit - group.members[*bit].value).0;
                let members = set::members([grown.parents].into_iter()).take_while(affords);
                self.close(parents, group, members, (&grown.load, batch), key, sink);
                limit = self.limit(sink);
            }
            if taken + 1 < capacity {
                partials.push(grown);
            } else {
                set::toggle(batch, grown.job);
            }
        }
    }

    #[inline]
    fn grow(&self, partial: &Partial<N>, item: &Item) -> Partial<N> {
        let (own, added) = (&partial.load, &self.loads[item.job]);
        let mut load = Load {
            batch: Batch {
                size: own.batch.size + 1,
                length: own.batch.length + added.batch.length,
                weight: own.batch.weight + added.batch.weight,
            },
            units: own.units + added.units,
            rest: own.rest + added.rest,
        };
        let mut cost = partial.cost.saturating_add(item.cost);
        if let Some(refund) = item.refund.filter(|_| load.rest >= self.space.problem.batch_time) {
            load.rest -= self.space.problem.batch_time;
            load.units += 1;
            cost -= refund;
        }
        Partial { job: item.job, next: partial.next + 1, load, cost, parents: partial.parents }
    }

    /// Gives each of some `members` the child of this `batch`, with its exact cost and the bound at
    /// its own state.
    fn close(
        &self,
        parents: &[Parent<N>],
        group: &Group<N>,
        members: impl Iterator<Item = usize>,
        (load, batch): (&Load<N>, &[u64]),
        key: &mut Vec<u64>,
        sink: &mut Sink<N>,
    ) {
        let (problem, network, grid) = (self.space.problem, self.network, self.network.grid());
        let arrival = parents[0].node.carried + load.batch.length;
        let start = (parents[0].node.start + problem.batch_time).max(arrival);
        let left = group.left - load.batch.size;
        // The table bounds only completions within the band, and children inherit bounds.
        if left > 0 && start - arrival > N::of(grid.true_band) {
            return sink.statistics.prune(Rule::Network);
        }
        let units = group.units + load.units;
        let row = group.free.max(units);
        let free = row + grid.batch_time;
        let paid = |job: usize| network.multipliers.of(job, grid.period(free));
        let onward = network.path_once_free(row, row - units)
            - set::members(batch.iter().copied()).map(paid).sum()
            - grid.correction(free, load.rest.unsigned());
        let owes_pivot = group.pivot.is_some_and(|job| !set::contains(batch, job));
        for member in members.map(|bit| &group.members[bit]) {
            let parent = &parents[member.index];
            let mut child = Node { owes_pivot, ..parent.child(problem, load.batch, start) };
            key.clear();
            key.extend(parent.key.iter().zip(batch).map(|(own, batch)| own | batch));
            let batches = usize::from(child.batches);
            let to_come = if left == 0 {
                problem.fees.least_to_come(batches, 0)
            } else if let Some(unseen) = self.fees.to_come(batches, left) {
                unseen + N::of(grid.scale.up(onward + member.multipliers))
            } else {
                sink.statistics.prune(Rule::Discount);
                continue;
            };
            child.bound = child.bound.max(child.cost + to_come);
            sink.statistics.work += 20;
            if !sink.rejects(child.bound, Rule::Network) {
                sink.keep(child, key);
            }
        }
    }
}
