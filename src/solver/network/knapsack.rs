//! The arc costs g(t, ·): a knapsack with a limit on the number of jobs, for one row in each lane.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x16};

use super::grid::PARTS;
use super::kernel::{Lanes, transpose};
use super::scaled::INFINITY;
use super::tables::Network;
use crate::solver::lagrange::LANES;
use crate::solver::parallel;
use crate::system::{Stop, StopReason};

#[derive(Default)]
pub struct Knapsack {
    /// The jobs that may start in one of the rows, shortest first, and their reduced costs.
    pub items: Vec<(usize, Lanes)>,
    /// What a job gets back if it spills.
    refunds: [i32; LANES],
    /// For each number of jobs and each length, the cheapest set.
    cells: Vec<Lanes>,
    /// For each number of jobs, the least and greatest length so far.
    reach: Vec<(usize, usize)>,
    /// The lengths that any of the rows has begin and end here.
    start: usize,
    end: usize,
    /// `end`, in whole vectors.
    width: usize,
    /// The result, row by row.
    by_row: Vec<i32>,
}

impl Knapsack {
    /// Solves the knapsacks of up to [`LANES`] live `rows`, for the `lengths` that each has.
    #[inline(always)]
    pub fn solve<S: Simd>(
        &mut self,
        simd: S,
        network: &Network,
        rows: &[usize],
        lengths: impl Iterator<Item = Range<usize>> + Clone,
    ) {
        let grid = network.grid();
        self.start = lengths.clone().map(|lengths| lengths.start).min().unwrap_or(0);
        self.end = lengths.map(|lengths| lengths.end).max().unwrap_or(0);
        self.width = self.end.next_multiple_of(LANES);
        self.list_items(simd, network, rows);
        let too_many = self.items.get(..=grid.capacity);
        let length = |items: &[(usize, Lanes)]| items.iter().map(|item| grid.lengths[item.0]).sum();
        let must_count = too_many.map(length).is_some_and(|length: usize| length < self.end);
        self.cells.clear();
        self.cells
            .resize(self.width * if must_count { grid.capacity + 1 } else { 1 }, Lanes::INFINITE);
        self.cells[0] = Lanes([network.multipliers.batch().0; LANES]);
        if must_count { self.fill_by_count(simd, network) } else { self.fill(simd, network) }
    }

    #[inline(always)]
    fn list_items<S: Simd>(&mut self, simd: S, network: &Network, rows: &[usize]) {
        let grid = network.grid();
        let row = |lane: usize| rows[lane.min(rows.len() - 1)];
        let times = i32x16::from_fn(simd, |lane| row(lane) as i32);
        let rounding = i32x16::from_fn(simd, |lane| grid.rounding_multiplier(row(lane)));
        self.refunds = (rounding * PARTS).to_array();
        let periods: [_; LANES] = std::array::from_fn(|lane| grid.period(row(lane)));
        self.items.clear();
        for &job in grid.by_length.iter().take_while(|&&job| grid.lengths[job] < self.end) {
            let window = &network.graph.windows[job];
            if window.start <= row(LANES) && row(0) < window.end && !grid.is_spare(job) {
                let paid = |lane: usize| network.multipliers.of(job, periods[lane]).0;
                let paid = match network.multipliers.timed().is_empty()
                    || periods[0] == periods[LANES - 1]
                {
                    true => i32x16::splat(simd, paid(0)),
                    false => i32x16::from_fn(simd, paid),
                };
                let costs = grid.costs(job, times, rounding) - paid;
                let may_start =
                    times.simd_ge(window.start as i32) & times.simd_lt(window.end as i32);
                self.items.push((
                    job,
                    Lanes(may_start.select(costs, i32x16::splat(simd, INFINITY)).to_array()),
                ));
            }
        }
    }

    /// What a job with these `costs` costs if it spills.
    #[inline(always)]
    pub fn spilt<S: Simd>(&self, costs: i32x16<S>) -> i32x16<S> {
        costs - i32x16::load_array_ref(costs.simd, &self.refunds)
    }

    #[inline(always)]
    fn fill<S: Simd>(&mut self, simd: S, network: &Network) {
        let mut end = 1;
        for (job, costs) in &self.items {
            let (length, costs) = (network.grid().lengths[*job], costs.load(simd));
            let spilt = network.grid().spills[*job].then_some(self.spilt(costs));
            end = (end + network.grid().most_length(*job)).min(self.end);
            let cells = &mut self.cells[..end];
            for to in (length..end).rev() {
                let mut with = cells[to - length].load(simd) + costs;
                if let Some(spilt) = spilt
                    && to > length
                {
                    with = with.min(cells[to - length - 1].load(simd) + spilt);
                }
                cells[to].lower(with);
            }
        }
    }

    /// Afterwards the first table is for fewer than c jobs, and the last for exactly c.
    #[inline(always)]
    fn fill_by_count<S: Simd>(&mut self, simd: S, network: &Network) {
        let (width, capacity) = (self.width, network.grid().capacity);
        let lengths = self.items.iter().map(|item| network.grid().most_length(item.0));
        let longest = lengths.max().unwrap_or(0);
        self.reach.clear();
        self.reach.push((0, 0));
        for item in 0..self.items.len() {
            let (job, costs) = (self.items[item].0, self.items[item].1.load(simd));
            let length = network.grid().lengths[job];
            for count in (0..self.reach.len().min(capacity)).rev() {
                let to_come = (capacity - 1 - count) * longest;
                self.extend(count, length, costs, to_come);
                if network.grid().spills[job] && length + 1 < self.end {
                    self.extend(count, length + 1, self.spilt(costs), to_come);
                }
            }
        }
        let (merged, others) = self.cells.split_at_mut(width);
        for (table, &(least, most)) in others.chunks(width).zip(&self.reach[1..]).take(capacity - 1)
        {
            for (to, from) in merged[least..].iter_mut().zip(&table[least..=most]) {
                to.lower(from.load(simd));
            }
        }
    }

    /// Adds a job to the sets of `count` jobs. Later jobs can add the length `to_come`.
    #[inline(always)]
    fn extend<S: Simd>(&mut self, count: usize, length: usize, costs: i32x16<S>, to_come: usize) {
        let (least, most) = self.reach[count];
        let most = most.min(self.end - 1 - length);
        if least > most {
            return;
        }
        // Shorter sets cannot grow to any length that is wanted.
        let first = self.start.saturating_sub(length + to_come).clamp(least, most);
        let (fewer, more) = self.cells[count * self.width..].split_at_mut(self.width);
        for (to, from) in more[first + length..].iter_mut().zip(&fewer[first..=most]) {
            to.lower(from.load(costs.simd) + costs);
        }
        match self.reach.get_mut(count + 1) {
            Some(reach) => reach.1 = reach.1.max(most + length),
            None => self.reach.push((least + length, most + length)),
        }
    }

    /// For each length, a bound on the cheapest batch that has room for one more job.
    pub fn with_room(&self) -> &[Lanes] {
        &self.cells[..self.end]
    }

    /// Writes the cheapest batch of each length that each of `rows` has.
    #[inline(always)]
    fn write<S: Simd>(&mut self, simd: S, network: &Network, rows: &[usize], mut out: &mut [i32]) {
        let (width, limits) = (self.width, network.limits());
        let lengths = |row: usize| network.graph.rows[row].lengths.range();
        let (with_room, full) = (&self.cells[..width], &self.cells[self.cells.len() - width..]);
        self.by_row.resize(self.by_row.len().max(LANES * width), INFINITY);
        for first in (self.start / LANES * LANES..width).step_by(LANES) {
            let mut square = [i32x16::splat(simd, 0); LANES];
            for ((least, a), b) in
                square.iter_mut().zip(&with_room[first..][..LANES]).zip(&full[first..][..LANES])
            {
                *least = limits.clamp_lanes(a.load(simd).min(b.load(simd)));
            }
            for (lane, values) in transpose(square).into_iter().enumerate() {
                values.store_slice(&mut self.by_row[lane * width + first..][..LANES]);
            }
        }
        for (&row, values) in rows.iter().zip(self.by_row.chunks(width)) {
            cut(&mut out, lengths(row).len()).copy_from_slice(&values[lengths(row)]);
        }
    }
}

impl Network {
    /// Fills `arcs` with g, for these live `rows`. Their blocks do not depend on each other.
    pub(super) fn price_arcs(
        &self,
        rows: &[usize],
        mut arcs: &mut [i32],
        stop: &Stop,
    ) -> Result<(), StopReason> {
        let size = |rows: &[usize]| {
            rows.iter().map(|&row| self.graph.rows[row].lengths.len as usize).sum()
        };
        let blocks = rows.chunks(LANES).map(|rows| (rows, cut(&mut arcs, size(rows))));
        let price = |knapsack: &mut Knapsack, (rows, out): (&[usize], &mut [i32])| {
            stop.poll()?;
            let lengths = rows.iter().map(|&row| self.graph.rows[row].lengths.range());
            dispatch!(self.graph.kernel.0, simd => {
                knapsack.solve(simd, self, rows, lengths);
                knapsack.write(simd, self, rows, out);
            });
            Ok(())
        };
        parallel::map(blocks, self.graph.rows_per_task().div_ceil(LANES), price)
            .into_iter()
            .collect()
    }
}

/// Takes the first `len` values off `values`.
#[inline(always)]
fn cut<'a>(values: &mut &'a mut [i32], len: usize) -> &'a mut [i32] {
    values.split_off_mut(..len).unwrap_or_default()
}
