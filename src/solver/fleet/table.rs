//! The shortest paths from every state (row, lags), filled from the last row back.
//!
//! An entry is the least reduced cost of any batches that start in its row or later. A path may end
//! anywhere, so no entry is above 0.

use crate::solver::parallel::WORK_PER_THREAD;
use fearless_simd::dispatch;

use super::grid::{FLOOR, Grid};
use super::knapsack::{Knapsack, Pass, lower};
use super::shape::{Lags, Shape};
use crate::solver::parallel;
use crate::system::StopReason;

/// At most this many threads fill rows at once, since each holds layers of its own.
pub const MAX_ROWS_AT_ONCE: usize = 16;
pub const WORK_PER_ENTRY: u64 = 2;
/// The room in a batch that has no job yet.
pub const EMPTY: usize = usize::MAX;

pub struct Table {
    pub shape: Shape,
    /// The paths by the room in their first batch. The last level is for an empty one, and level k
    /// for one with room for k + 1 jobs, or also for more if it is the last but one.
    levels: usize,
    /// By row, level and cell.
    values: Vec<i32>,
}

/// A row of a table and the same row of the fast vehicle's, which bounds the lags that it lacks.
#[derive(Clone, Copy)]
struct Rows<'a> {
    own: &'a [i32],
    fast: &'a [i32],
}

impl Table {
    pub fn new(grid: &Grid, shape: Shape, levels: usize) -> Self {
        Self { values: vec![0; grid.rows * levels * shape.cells], shape, levels }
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

    /// Fills the table, after that of the `fast` vehicle unless this is it. Returns the work done.
    pub fn fill(&mut self, pass: Pass, fast: Option<&Self>) -> Result<u64, StopReason> {
        let Self { shape, levels, values } = self;
        let (grid, cells, row_length) = (pass.grid, shape.cells, *levels * shape.cells);
        let fast_row = |row: usize| fast.and_then(|fast| fast.row(row, EMPTY));
        let (mut work, mut work_per_row) = (0, 0);
        // Rows less than a batch apart do not need each other's batches.
        for begin in (0..grid.rows).step_by(grid.batch_time).rev() {
            pass.stop.poll()?;
            let end = grid.rows.min(begin + grid.batch_time);
            let (block, later) =
                values[begin * row_length..].split_at_mut((end - begin) * row_length);
            let batches = |knapsack: &mut Knapsack, (index, out): (usize, &mut [i32])| {
                let (row, next) = (begin + index, begin + index + grid.batch_time);
                let after = knapsack.begin(pass, shape, row);
                if next < grid.rows {
                    let own = &later[(next - end + 1) * row_length - cells..][..cells];
                    let rows = Rows { own, fast: fast_row(next).unwrap_or(own) };
                    lower_to_later(pass, shape, (row, grid.batch_time), rows, after);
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
            let grain = WORK_PER_THREAD.div_ceil(u64::max(work_per_row, 1)) as usize;
            let grain = grain.max((end - begin).div_ceil(MAX_ROWS_AT_ONCE));
            for row_work in parallel::map(block.chunks_mut(row_length).enumerate(), grain, batches)
            {
                work_per_row = row_work?;
                work += work_per_row;
            }
            // Or the machine waits for a row.
            for row in (begin..end.min(grid.rows - 1)).rev() {
                let (now, next) = values[row * row_length..].split_at_mut(row_length);
                for (out, own) in now.chunks_mut(cells).zip(next.chunks(cells)) {
                    let rows = Rows { own, fast: fast_row(row + 1).unwrap_or(own) };
                    lower_to_later(pass, shape, (row, 1), rows, out);
                }
            }
        }
        Ok(work)
    }

    /// Gives `take` each job of the cheapest batch in `row` from `lags`. Returns the lags after it,
    /// and the work done.
    pub fn cheapest_batch(
        &self,
        pass: Pass,
        fast: &Self,
        (row, lags): (usize, Lags),
        take: impl FnMut(usize),
    ) -> Result<(Lags, u64), StopReason> {
        let (mut knapsack, next) = (Knapsack::default(), row + pass.grid.batch_time);
        let after = knapsack.begin(pass, &self.shape, row);
        if let Some((own, fast)) = self.row(next, EMPTY).zip(fast.row(next, EMPTY)) {
            lower_to_later(pass, &self.shape, (row, next - row), Rows { own, fast }, after);
        }
        knapsack.cheapest_batch(pass, &self.shape, (row, lags), take)
    }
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
