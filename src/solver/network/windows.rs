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
    /// Widens each job's window to the rows in which it can join a batch with room, on a path within
    /// `limit`. The rows of `around` rise, from beyond every window.
    pub(super) fn widen_windows(
        &self,
        windows: &mut [Range<usize>],
        around: &[(usize, Run)],
        limit: i32,
        stop: &Stop,
    ) -> Result<(), StopReason> {
        let block = |knapsack: &mut Knapsack, block: &[(usize, Run)]| {
            stop.poll()?;
            Ok(dispatch!(self.kernel.0, simd => self.starts_in(simd, block, limit, knapsack)))
        };
        let grain = self.rows_per_task().div_ceil(LANES);
        for starts in share::map(around.chunks(LANES), grain, block) {
            for (job, rows) in starts? {
                let start = if windows[job].is_empty() { rows.start } else { windows[job].start };
                windows[job] = start..rows.end;
            }
        }
        Ok(())
    }

    /// The same for one block of rows.
    #[inline(always)]
    fn starts_in<S: Simd>(
        &self,
        simd: S,
        block: &[(usize, Run)],
        limit: i32,
        knapsack: &mut Knapsack,
    ) -> Vec<(usize, Range<usize>)> {
        let rows: Vec<_> = block.iter().map(|&(row, _)| row).collect();
        knapsack.solve(simd, self, &rows, block.iter().map(|(_, run)| run.range()));
        let mut outside = vec![Lanes::INFINITE; knapsack.with_room().len()];
        for (lane, (_, run)) in block.iter().enumerate() {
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
