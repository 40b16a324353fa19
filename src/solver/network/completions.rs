//! The cheapest way to finish a batch that is partly built, from the jobs not yet considered.

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::scaled::INFINITY;
use crate::solver::lagrange::{Kernel, LANES, load};

/// Past this many cells, a node's knapsack stops counting jobs, which can only lower its values.
const MAX_COMPLETION_CELLS: usize = 1 << 19;

/// A job that may join the batch.
#[derive(Clone, Copy)]
pub struct Item {
    pub job: usize,
    pub length: usize,
    pub cost: i32,
    /// What it gets back if it spills into one more unit, where it can.
    pub refund: Option<i32>,
    pub is_forced: bool,
}

#[derive(Default)]
pub struct Completions {
    /// By next item, then by number of jobs taken, then by length; and last what follows the batch.
    cells: Vec<i32>,
    stride: usize,
    is_counted: bool,
    /// The tables for each item.
    counts: usize,
    items: usize,
    lengths: Vec<usize>,
}

impl Completions {
    /// A batch of length L costs its items and `after[L]`. It may begin with a length of up to
    /// `head_start`. Returns the work done.
    pub fn fill(
        &mut self,
        kernel: Kernel,
        items: &[Item],
        after: &[i32],
        capacity: usize,
        head_start: usize,
    ) -> usize {
        self.lengths.clear();
        self.lengths.extend(items.iter().map(|item| item.length));
        let too_many = (capacity < items.len()).then(|| self.lengths.select_nth_unstable(capacity));
        let can_overfill =
            too_many.is_some_and(|(few, next, _)| few.iter().sum::<usize>() + *next < after.len());
        (self.stride, self.items) = (after.len() + LANES, items.len());
        self.is_counted =
            can_overfill && capacity * self.stride * items.len() <= MAX_COMPLETION_CELLS;
        self.counts = if self.is_counted { capacity } else { 1 };
        let size = (items.len() * self.counts + 1) * self.stride;
        self.cells.resize(self.cells.len().max(size), INFINITY);
        self.cells[size - self.stride..][..after.len()].copy_from_slice(after);
        dispatch!(kernel.0, simd => self.fill_tables(simd, items, after.len(), head_start))
    }

    /// Whole vectors are written, so up to [`LANES`] cells past each range hold values of no meaning.
    #[inline(always)]
    fn fill_tables<S: Simd>(
        &mut self,
        simd: S,
        items: &[Item],
        width: usize,
        head_start: usize,
    ) -> usize {
        let least = items.iter().map(|item| item.length).min().unwrap_or(0);
        let most = items
            .iter()
            .map(|item| item.length + usize::from(item.refund.is_some()))
            .max()
            .unwrap_or(0);
        let mut work = 0;
        for (next, item) in items.iter().enumerate().rev() {
            let floor = if item.is_forced { INFINITY } else { i32::MIN };
            for taken in 0..self.counts.min(next + 1) {
                // Only the lengths that `taken` of the earlier items can have are filled in.
                let (fewest, greatest) = if self.is_counted { (taken, taken) } else { (0, next) };
                let (from, to) = (fewest * least, width.min(head_start + greatest * most + 1));
                let fits = width.saturating_sub(item.length).min(to);
                let end = self.table(next, taken) + self.stride;
                let skip = self.table(next + 1, taken) - end;
                let take = self.table(next + 1, taken + 1) + item.length - end;
                let (out, later) = self.cells[end - self.stride..].split_at_mut(self.stride);
                let mut done = from;
                if let Some(refund) = item.refund {
                    done = width.saturating_sub(item.length + 1).min(to).max(from);
                    for first in (from..done).step_by(LANES) {
                        let without = load(simd, &later[skip + first..]).max(floor);
                        let spilt = load(simd, &later[take + first + 1..]) - refund;
                        let with = load(simd, &later[take + first..]).min(spilt) + item.cost;
                        without.min(with).store_slice(&mut out[first..][..LANES]);
                    }
                }
                for first in (done..fits).step_by(LANES) {
                    let without = load(simd, &later[skip + first..]).max(floor);
                    let with = load(simd, &later[take + first..]) + item.cost;
                    without.min(with).store_slice(&mut out[first..][..LANES]);
                }
                for first in (fits.max(from)..to).step_by(LANES) {
                    load(simd, &later[skip + first..])
                        .max(floor)
                        .store_slice(&mut out[first..][..LANES]);
                }
                work += 10 + to.saturating_sub(from) / LANES;
            }
        }
        work
    }

    /// Where the table begins for a batch of `taken` jobs, with the items from `next` on to choose.
    #[inline(always)]
    fn table(&self, next: usize, taken: usize) -> usize {
        let taken = if self.is_counted { taken } else { 0 };
        let is_over = next == self.items || taken == self.counts;
        self.stride * if is_over { self.items * self.counts } else { next * self.counts + taken }
    }

    /// The first of the `items` from `next` on with which a batch of `taken` items and this `length`
    /// may be finished for at most `budget`, and true. Or else where the scan has ended, and false.
    #[inline]
    pub fn next_to_take(
        &self,
        items: &[Item],
        next: usize,
        taken: usize,
        length: usize,
        budget: i32,
    ) -> (usize, bool) {
        let (step, width) = (self.counts * self.stride, self.stride - LANES);
        let (mut rest, end) = (self.table(next, taken) + length, self.items * step);
        // The table with one more job lies this far on, unless the batch is full by then.
        let onward = if !self.is_counted {
            step
        } else if taken + 1 < self.counts {
            step + self.stride
        } else {
            end
        };
        for (index, item) in items.iter().enumerate().skip(next) {
            if length >= width || self.cells[rest] > budget {
                return (index, false);
            }
            let with = (rest + onward).min(end + length) + item.length;
            let fits = length + item.length < width
                && self.cells[with].saturating_add(item.cost) <= budget;
            // Whether a trip spills is the brancher's to say.
            let may_fit = |refund: i32| {
                length + item.length + 1 < width
                    && self.cells[with + 1].saturating_add(item.cost - refund) <= budget
            };
            if fits || item.refund.is_some_and(may_fit) {
                return (index, true);
            }
            rest += step;
        }
        (items.len(), false)
    }

    /// The least that the items from `next` on and what follows add to a batch of `taken` earlier items
    /// with this `length`.
    #[inline]
    pub fn least(&self, next: usize, taken: usize, length: usize) -> i32 {
        if length + LANES < self.stride {
            self.cells[self.table(next, taken) + length]
        } else {
            INFINITY
        }
    }
}
