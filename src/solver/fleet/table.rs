//! The shortest paths from every state (row, lags), filled from the last row back.
//!
//! An entry is the least reduced cost of any batches that start in its row or later. A path may end
//! anywhere, so no entry is above 0.

use std::ops::Range;

use fearless_simd::dispatch;

use super::grid::{FLOOR, Grid};
use super::knapsack::{Knapsack, Pass, lower};
use super::shape::{Lags, Shape};
use crate::solver::parallel::{self, WORK_PER_THREAD};
use crate::system::StopReason;

/// At most this many threads fill rows at once, since each holds layers of its own.
pub const MAX_ROWS_AT_ONCE: usize = 16;
pub const WORK_PER_ENTRY: u64 = 1;
/// The room in a batch that has no job yet.
pub const EMPTY: usize = usize::MAX;

pub struct Table {
    pub shape: Shape,
    /// The paths by the room in their first batch. The last level is for an empty one, and level k
    /// for one with room for k + 1 jobs, or also for more if it is the last but one.
    levels: usize,
    /// By row, level and cell.
    values: Vec<i32>,
    /// That of the last rows, which tells how many are worth a thread.
    work_per_row: u64,
}

/// A row of a table and the same row of the fast vehicle's, which bounds the lags that it lacks.
#[derive(Clone, Copy)]
struct Rows<'a> {
    own: &'a [i32],
    fast: &'a [i32],
}

impl Table {
    pub fn new(grid: &Grid, shape: Shape, levels: usize) -> Self {
        Self { values: vec![0; grid.rows * levels * shape.cells], shape, levels, work_per_row: 0 }
    }

    pub fn bytes(&self) -> u64 {
        size_of_val(&self.values[..]) as u64 + self.shape.bytes()
    }

    /// The entries of `row`, if there is one, for a first batch with `room` for at least one job.
    #[inline]
    pub fn row(&self, row: usize, room: usize) -> Option<&[i32]> {
        let last = self.levels - 1;
        let level = if room == EMPTY { last } else { room.min(last).saturating_sub(1) };
        let first = (row * self.levels + level) * self.shape.cells;
        self.values.get(first..first + self.shape.cells)
    }

    /// Fills some `rows`, which are less than a batch apart and so do not need each other's batches.
    /// The `other` table has its later rows, and these too if it is the fast vehicle's. Returns the
    /// work done.
    pub fn fill(
        &mut self,
        pass: Pass,
        rows: Range<usize>,
        other: Option<&Self>,
    ) -> Result<u64, StopReason> {
        let Self { shape, levels, values, work_per_row } = self;
        let (grid, cells, row_length) = (pass.grid, shape.cells, *levels * shape.cells);
        let (block, later) =
            values[rows.start * row_length..].split_at_mut(rows.len() * row_length);
        let batches = |knapsack: &mut Knapsack, (row, out): (usize, &mut [i32])| {
            let (after, next) = (knapsack.begin(pass, shape, row), row + grid.batch_time);
            if next < grid.rows {
                let own = &later[(next - rows.end + 1) * row_length - cells..][..cells];
                lower_to_after_batch(pass, shape, row, (own, other), after);
            }
            let work = knapsack.fill(pass, shape, row, |_| {})?;
            for (level, out) in out.chunks_mut(cells).enumerate() {
                let rooms = match *levels - level {
                    1 => grid.capacity..=grid.capacity,
                    2 => level + 1..=grid.capacity - 1,
                    _ => level + 1..=level + 1,
                };
                out.fill(0);
                for room in rooms {
                    for (out, value) in out.iter_mut().zip(knapsack.layer(shape, room)) {
                        *out = (value + grid.rate).max(FLOOR).min(*out);
                    }
                }
            }
            Ok(work + WORK_PER_ENTRY * row_length as u64)
        };
        let grain = WORK_PER_THREAD.div_ceil(u64::max(*work_per_row, 1)) as usize;
        let grain = grain.max(rows.len().div_ceil(MAX_ROWS_AT_ONCE));
        let works = parallel::map(rows.clone().zip(block.chunks_mut(row_length)), grain, batches);
        let work = works.into_iter().sum::<Result<u64, _>>()?;
        *work_per_row = work / rows.len() as u64;
        // Or the machine waits for a row.
        for row in (rows.start..rows.end.min(grid.rows - 1)).rev() {
            let (now, next) = values[row * row_length..].split_at_mut(row_length);
            let fast = other.filter(|_| !shape.is_fast()).and_then(|fast| fast.row(row + 1, EMPTY));
            for (out, own) in now.chunks_mut(cells).zip(next.chunks(cells)) {
                lower_to_later(pass, shape, (row, 1), Rows { own, fast: fast.unwrap_or(own) }, out);
            }
        }
        Ok(work)
    }

    /// Gives `take` each job of the cheapest batch in `row` from `lags`. Returns the lags after it,
    /// and the work done.
    pub fn cheapest_batch(
        &self,
        pass: Pass,
        other: Option<&Self>,
        (row, lags): (usize, Lags),
        take: impl FnMut(usize),
    ) -> Result<(Lags, u64), StopReason> {
        let (mut knapsack, next) = (Knapsack::default(), row + pass.grid.batch_time);
        let after = knapsack.begin(pass, &self.shape, row);
        if let Some(own) = self.row(next, EMPTY) {
            lower_to_after_batch(pass, &self.shape, row, (own, other), after);
        }
        knapsack.cheapest_batch(pass, &self.shape, (row, lags), take)
    }
}

/// Lowers each state of `row` to what follows a batch that leaves those lags. The table's `own` row is
/// that of the next start.
fn lower_to_after_batch(
    pass: Pass,
    shape: &Shape,
    row: usize,
    (own, other): (&[i32], Option<&Table>),
    out: &mut [i32],
) {
    let steps = pass.grid.batch_time;
    let other = other.and_then(|other| Some((&other.shape, other.row(row + steps, EMPTY)?)));
    let fast = other.filter(|_| !shape.is_fast()).map_or(own, |(_, fast)| fast);
    lower_to_later(pass, shape, (row, steps), Rows { own, fast }, out);
    let Some((clocks, later)) = other.filter(|_| shape.is_fast()) else { return };
    // The vehicles share the fast one's lag in some way. Where the table of clocks has every way, the
    // path goes back to it, and so has shared its trips in this batch alone.
    let out = &mut out[..clocks.whole_sums(steps).min(shape.cells - 1)];
    out.fill(0);
    dispatch!(pass.kernel.0, simd => {
        for line in clocks.lines_in(row) {
            if let Some(out @ [_, ..]) = out.get_mut(line.lags.iter().sum()..) {
                let from = clocks.cell(&clocks.later(&line.lags, steps)).expect("the sum is whole");
                let length = line.length.min(out.len());
                lower(simd, &mut out[..length], &later[from..], 0);
            }
        }
    });
}

/// Lowers each state of `row` to the state that it becomes after some `steps`, in the `later` rows.
fn lower_to_later(
    pass: Pass,
    shape: &Shape,
    (row, steps): (usize, usize),
    later: Rows,
    out: &mut [i32],
) {
    dispatch!(pass.kernel.0, simd => {
        for line in shape.lines_in(row) {
            let lags = shape.later(&line.lags, steps);
            let own = shape.line(&lags).map(|line| &later.own[line.first..][..line.length]);
            let own = own.and_then(|own| own.get(lags[0]..)).unwrap_or_default();
            let out = &mut out[line.first..][..line.length];
            let (inside, out) = out.split_at_mut(own.len().min(line.length));
            lower(simd, inside, own, 0);
            let total = lags.iter().sum::<usize>() + inside.len();
            let fast = later.fast.get(total..).unwrap_or_default();
            let (outside, beyond) = out.split_at_mut(fast.len().min(out.len()));
            lower(simd, outside, fast, 0);
            // The fast vehicle's greatest lag is ample, so no greater one gains anything.
            let last = later.fast[later.fast.len() - 1];
            beyond.iter_mut().for_each(|out| *out = last.min(*out));
        }
    });
}
