//! The few best solutions of a knapsack, read from its table.

use crate::solver::lagrange::{Kernel, Scaled};
use crate::solver::network::completions::{Completions, Item};
use crate::solver::network::scaled::INFINITY;

/// More rarely matter at these temperatures.
const SETS_PER_CHOICE: usize = 4;

#[derive(Default)]
pub struct BestSets {
    pub items: Vec<Item>,
    capacity: usize,
    longest: usize,
    table: Completions,
    after: Vec<i32>,
    best: Vec<usize>,
    set: Vec<usize>,
    /// The decisions that the best set did not take.
    detours: Vec<Partial>,
}

/// A set being built: the least that it can cost, and where it stands.
#[derive(Clone, Copy)]
struct Partial {
    least: i32,
    next: usize,
    taken: usize,
    length: usize,
    cost: i32,
    /// How many of its jobs are the best set's first ones, and the one that follows them.
    shared: usize,
    own: Option<usize>,
}

impl BestSets {
    /// Fills the table for sets of the items with lengths in this range.
    pub fn prepare(&mut self, kernel: Kernel, capacity: usize, [shortest, longest]: [usize; 2]) {
        (self.capacity, self.longest) = (capacity, longest);
        self.after.clear();
        self.after.resize(longest, INFINITY);
        self.after.push(0);
        // A shorter set begins as if it had some length already.
        self.table.fill(kernel, &self.items, &self.after, capacity, longest - shortest);
    }

    /// Visits the best set of this `length`, and the best of those that differ from it in one decision
    /// and cost at most `reach` more. A visit gets the cost, the set and all the items, in one order.
    pub fn visit(
        &mut self,
        length: usize,
        reach: Scaled,
        mut visit: impl FnMut(Scaled, &[usize], &[Item]),
    ) {
        let length = self.longest - length;
        let least = self.table.least(0, 0, length);
        if least > INFINITY / 4 {
            return;
        }
        let start = Partial { least, next: 0, taken: 0, length, cost: 0, shared: 0, own: None };
        self.set.clear();
        self.detours.clear();
        self.finish(start, Some(least + reach.0));
        visit(Scaled(least), &self.set, &self.items);
        std::mem::swap(&mut self.best, &mut self.set);
        self.detours.sort_unstable_by_key(|detour| (detour.least, detour.next, detour.length));
        for index in 0..self.detours.len().min(SETS_PER_CHOICE - 1) {
            let detour = self.detours[index];
            self.set.clear();
            self.set.extend(self.best[..detour.shared].iter().chain(&detour.own));
            self.finish(detour, None);
            visit(Scaled(detour.least), &self.set, &self.items);
        }
    }

    /// Adds the best jobs to the set, and notes the detours that cost at most `limit`.
    fn finish(&mut self, mut partial: Partial, limit: Option<i32>) {
        while partial.next < self.items.len() && partial.taken < self.capacity {
            let (item, shared) = (&self.items[partial.next], self.set.len());
            let decide = |taken: usize, length: usize, cost: i32| {
                let (next, own) = (partial.next + 1, (taken > 0).then_some(item.job));
                let (taken, length) = (partial.taken + taken, partial.length + length);
                let cost = partial.cost.saturating_add(cost);
                let least = cost.saturating_add(self.table.least(next, taken, length));
                Partial { least, next, taken, length, cost, shared, own }
            };
            let (without, mut with) = (decide(0, 0, 0), decide(1, item.length, item.cost));
            if let Some(refund) = item.refund {
                let spilt = decide(1, item.length + 1, item.cost - refund);
                with = if spilt.least < with.least { spilt } else { with };
            }
            let (best, other) =
                if with.least < without.least { (with, without) } else { (without, with) };
            if limit.is_some_and(|limit| other.least <= limit) {
                self.detours.push(other);
            }
            self.set.extend(best.own);
            partial = best;
        }
    }
}
