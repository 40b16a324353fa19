//! The cheapest batch of one row, from every lag at once.
//!
//! Layer k is for a batch with room for k more jobs. It holds the least reduced cost of those and of
//! all that follows the batch. The jobs are taken in one at a time, and each goes to any one clock
//! whose lag holds its trip, or to none.

use crate::solver::search::WORK_BETWEEN_POLLS;
use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x8};

use super::grid::{BARRED, Grid};
use super::multipliers::Multipliers;
use super::shape::{Lags, Shape};
use crate::solver::lagrange::Kernel;
use crate::system::{Stop, StopReason};

/// The measured work of a pass.
pub const CELLS_PER_WORK: u64 = 8;
pub const WORK_PER_LINE: u64 = 4;
pub const WORK_PER_ROW: u64 = 200;
pub const WORK_PER_JOB: u64 = 8;
const LANES: usize = 8;

/// What all rows of one pass share.
#[derive(Clone, Copy)]
pub struct Pass<'a> {
    pub grid: &'a Grid,
    pub multipliers: &'a Multipliers,
    pub kernel: Kernel,
    pub stop: &'a Stop,
}

#[derive(Default)]
pub struct Knapsack {
    /// Those that are missing at the end are equal to the last.
    layers: Vec<i32>,
    items: Vec<Item>,
    /// The lowest reduced costs of the items so far, in order.
    cheapest: Vec<i32>,
}

#[derive(Clone, Copy)]
struct Item {
    job: usize,
    trip: usize,
    reduced_cost: i32,
    /// The items before it that are no longer and no dearer.
    betters: usize,
}

impl Knapsack {
    /// Begins a row. The caller lowers the layer with no room to what follows the batch.
    pub fn begin(&mut self, pass: Pass, shape: &Shape, row: usize) -> &mut [i32] {
        self.list_items(pass, shape, row);
        self.layers.clear();
        self.layers.reserve_exact((pass.grid.capacity + 1) * shape.cells);
        self.layers.resize(shape.cells, 0);
        &mut self.layers
    }

    /// A better item can take another's place on its vehicle, so some cheapest batch holds all the
    /// betters of each of its items. An item thus counts only in the layers that have room for them.
    ///
    /// A job that gains nothing serves only to keep a vehicle from being idle, in a small batch.
    fn list_items(&mut self, Pass { grid, multipliers, .. }: Pass, shape: &Shape, row: usize) {
        let small = if shape.is_fast() { grid.capacity.min(grid.vehicles) } else { 0 };
        let multipliers = multipliers.at(row);
        self.items.clear();
        self.cheapest.clear();
        for &job in &grid.shortest_first {
            let (trip, reduced_cost) = (grid.trips[job], grid.cost(job, row) - multipliers[job]);
            let places = match reduced_cost {
                ..0 => grid.capacity,
                _ if trip < grid.idle_lag(row) && small > 0 => small,
                _ => continue,
            };
            if self.cheapest.get(places - 1).is_none_or(|&last| reduced_cost < last) {
                let betters = self.cheapest.partition_point(|&cost| cost <= reduced_cost);
                self.cheapest.insert(betters, reduced_cost);
                self.cheapest.truncate(grid.capacity);
                self.items.push(Item { job, trip, reduced_cost, betters });
            }
        }
    }

    /// A batch of k < m jobs leaves m − k vehicles idle, and so leaves at least their lag. The fast
    /// vehicle must be told so. With a clock for each, it follows by itself.
    fn bar_too_little_lag(&mut self, grid: &Grid, cells: usize, row: usize) {
        for _ in 1..=grid.capacity {
            self.layers.extend_from_within(..cells);
        }
        for (size, layer) in self.layers.chunks_mut(cells).rev().enumerate().take(grid.vehicles) {
            layer[..cells.min((grid.vehicles - size) * grid.idle_lag(row))].fill(BARRED);
        }
    }

    /// Takes in every item, and shows `before` the layers before each. Returns the work done.
    pub fn fill(
        &mut self,
        pass: Pass,
        shape: &Shape,
        row: usize,
        mut before: impl FnMut(&[i32]),
    ) -> Result<u64, StopReason> {
        if shape.is_fast() {
            self.bar_too_little_lag(pass.grid, shape.cells, row);
        }
        let (cells, layers) = (shape.cells, &mut self.layers);
        let (mut work, mut polled) =
            (WORK_PER_ROW + WORK_PER_JOB * pass.grid.trips.len() as u64, 0);
        for item in &self.items {
            if layers.len() <= pass.grid.capacity * cells {
                layers.extend_from_within(layers.len() - cells..);
            }
            before(layers);
            for count in (item.betters + 1..layers.len() / cells).rev() {
                let (fewer, layer) = layers[(count - 1) * cells..].split_at_mut(cells);
                work += dispatch!(pass.kernel.0, simd => add(simd, shape, row, item, fewer, layer));
                if work >= polled + WORK_BETWEEN_POLLS {
                    polled = work;
                    pass.stop.poll()?;
                }
            }
        }
        Ok(work)
    }

    /// The layer with room for `count` jobs.
    pub fn layer(&self, shape: &Shape, count: usize) -> &[i32] {
        &self.layers[(count * shape.cells).min(self.layers.len() - shape.cells)..][..shape.cells]
    }

    /// As [`Self::fill`], and then gives `take` each job of the cheapest batch from `lags`. Returns
    /// the lags after the batch, and the work done.
    pub fn cheapest_batch(
        &mut self,
        pass: Pass,
        shape: &Shape,
        (row, mut lags): (usize, Lags),
        mut take: impl FnMut(usize),
    ) -> Result<(Lags, u64), StopReason> {
        let mut history = Vec::new();
        let work = self.fill(pass, shape, row, |layers| history.push(layers.to_vec()))?;
        let at = |layers: &[i32], count: usize, lags: &Lags| {
            layers[count * shape.cells + shape.cell(lags).expect("lags only fall")]
        };
        let mut count = pass.grid.capacity;
        for (item, layers) in self.items.iter().zip(&history).rev() {
            count = count.min(layers.len() / shape.cells - 1);
            if count <= item.betters {
                continue;
            }
            let carried_by = |clock: usize| {
                let mut after = lags;
                after[clock] = after[clock].checked_sub(item.trip)?;
                Some((at(layers, count - 1, &after) + item.reduced_cost, after))
            };
            let best = (0..shape.clocks).filter_map(carried_by).min();
            if let Some((_, after)) = best.filter(|&(value, _)| value < at(layers, count, &lags)) {
                (lags, count) = (after, count - 1);
                take(item.job);
            }
        }
        Ok((lags, 2 * work))
    }
}

/// Lowers `layer` to the batches of `item` and those of the layer of `fewer` jobs. Returns the work.
#[inline(always)]
fn add<S: Simd>(
    simd: S,
    shape: &Shape,
    row: usize,
    item: &Item,
    fewer: &[i32],
    layer: &mut [i32],
) -> u64 {
    let (mut cells, mut lines) = (0, 0);
    for line in shape.lines_in(row) {
        let out = &mut layer[line.first..][..line.length];
        if let Some(out) = out.get_mut(item.trip..) {
            lower(simd, out, &fewer[line.first..], item.reduced_cost);
            (cells, lines) = (cells + out.len(), lines + 1);
        }
        for clock in 1..shape.clocks {
            if line.lags[clock] >= item.trip
                && (clock == 1 || line.lags[clock - 1] < line.lags[clock])
            {
                let mut after = line.lags;
                after[clock] -= item.trip;
                let from = shape.line(&after).expect("lags only fall");
                lower(simd, out, &fewer[from.first..], item.reduced_cost);
                (cells, lines) = (cells + out.len(), lines + 1);
            }
        }
    }
    cells as u64 / CELLS_PER_WORK + lines * WORK_PER_LINE
}

/// Lowers each of `out` to the same entry of `from`, plus `cost`.
#[inline(always)]
pub fn lower<S: Simd>(simd: S, out: &mut [i32], from: &[i32], cost: i32) {
    let from = &from[..out.len()];
    let Some(last) = out.len().checked_sub(LANES) else {
        return out.iter_mut().zip(from).for_each(|(out, from)| *out = (from + cost).min(*out));
    };
    // The last vector overlaps the one before it, which does a minimum no harm.
    let tail = lowered(simd, &out[last..], &from[last..], cost);
    for (out, from) in out.chunks_exact_mut(LANES).zip(from.chunks_exact(LANES)) {
        lowered(simd, out, from, cost).store_slice(out);
    }
    tail.store_slice(&mut out[last..]);
}

#[inline(always)]
fn lowered<S: Simd>(simd: S, own: &[i32], from: &[i32], cost: i32) -> i32x8<S> {
    i32x8::from_slice(simd, own).min(i32x8::from_slice(simd, from) + cost)
}
