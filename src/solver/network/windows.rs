//! When each job can start, on a path within the limit.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x16};

use super::Network;
use super::forward::Run;
use super::kernel::{INFINITY, LANES, Lanes};
use super::knapsack::Knapsack;
use crate::budget::{Stop, StopReason};
use crate::solver::share;

impl Network {
    /// For each job, the rows in which it can join a batch with room on a path within `limit`.
    pub(super) fn find_windows(
        &self,
        around: &[Run],
        limit: i32,
        stop: &Stop,
    ) -> Result<Vec<Range<usize>>, StopReason> {
        let block = |knapsack: &mut Knapsack, rows: &[usize]| {
            stop.poll()?;
            Ok(
                dispatch!(self.kernel.0, simd => self.starts_in(simd, rows, around, limit, knapsack)),
            )
        };
        let blocks =
            share::map(self.shape.live.chunks(LANES), self.rows_per_task().div_ceil(LANES), block);
        let blocks: Vec<_> = blocks.into_iter().collect::<Result<_, StopReason>>()?;
        let mut windows = vec![0..0; self.prices.len()];
        for (job, rows) in blocks.into_iter().flatten().rev() {
            windows[job] = rows.start..rows.end.max(windows[job].end);
        }
        Ok(windows)
    }

    /// The same for one block of rows.
    #[inline(always)]
    fn starts_in<S: Simd>(
        &self,
        simd: S,
        rows: &[usize],
        around: &[Run],
        limit: i32,
        knapsack: &mut Knapsack,
    ) -> Vec<(usize, Range<usize>)> {
        knapsack.solve(simd, self, rows);
        let mut outside = vec![Lanes::INFINITE; knapsack.with_room().len()];
        for (lane, run) in rows.iter().map(|&row| &around[row]).enumerate() {
            for (lanes, &value) in outside[run.first..].iter_mut().zip(&run.values) {
                lanes.0[lane] = value;
            }
        }
        let mut starts = Vec::new();
        for &(job, costs) in &knapsack.items {
            let mut others = i32x16::splat(simd, INFINITY);
            for (outside, inside) in
                outside[self.grid.lengths[job]..].iter().zip(knapsack.with_room())
            {
                others = others.min(outside.load(simd) + inside.load(simd));
            }
            let through = (self.limits().clamp_lanes(others) + costs.load(simd)).to_array();
            let mut lanes = (0..rows.len()).filter(|&lane| through[lane] <= limit);
            if let Some(first) = lanes.next() {
                starts.push((job, rows[first]..rows[lanes.next_back().unwrap_or(first)] + 1));
            }
        }
        starts
    }
}
