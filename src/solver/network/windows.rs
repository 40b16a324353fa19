//! When each job can start, on a path within the limit.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x16};

use super::kernel::{Lanes, Run};
use super::knapsack::Knapsack;
use super::scaled::INFINITY;
use super::tables::Network;
use super::time_dependent::ReducedCosts;
use crate::solver::lagrange::LANES;
use crate::solver::lagrange::Scaled;
use crate::solver::parallel;
use crate::system::{Stop, StopReason};

/// Some rows in which a job can start, and the least reduced cost of a path on which it does.
struct Start {
    job: usize,
    rows: Range<usize>,
    least: i32,
}

impl Network {
    /// Widens each job's window to the rows in which it can join a batch with room, on a path within
    /// `limit`. The rows of `around` rise, from beyond every window.
    pub(super) fn widen_windows(
        &self,
        (windows, reduced_costs): (&mut [Range<usize>], &mut ReducedCosts),
        around: &[(usize, Run)],
        limit: i32,
        stop: &Stop,
    ) -> Result<(), StopReason> {
        let block = |knapsack: &mut Knapsack, block: &[(usize, Run)]| {
            stop.poll()?;
            let mut starts = Vec::new();
            let mut note = |job: usize, through: [i32; LANES]| {
                let mut lanes = (0..block.len()).filter(|&lane| through[lane] <= limit);
                if let Some(first) = lanes.next() {
                    let last = lanes.next_back().unwrap_or(first);
                    let least = through[first..=last].iter().copied().fold(limit, i32::min);
                    starts.push(Start { job, rows: block[first].0..block[last].0 + 1, least });
                }
            };
            dispatch!(self.graph.kernel.0, simd => {
                self.paths_through_jobs(simd, block, knapsack, &mut note)
            });
            Ok(starts)
        };
        let grain = self.graph.rows_per_task().div_ceil(LANES);
        for starts in parallel::map(around.chunks(LANES), grain, block) {
            for Start { job, rows, least } in starts? {
                reduced_costs.note(job, self.grid().period(rows.end - 1), Scaled(least));
                let start = if windows[job].is_empty() { rows.start } else { windows[job].start };
                windows[job] = start..rows.end;
            }
        }
        Ok(())
    }

    /// Visits each job that may start in a `block` of rows, with the least reduced cost in each row of
    /// a path on which it does. The block tells, for each length, what a path costs around the batch.
    #[inline(always)]
    pub(super) fn paths_through_jobs<S: Simd>(
        &self,
        simd: S,
        block: &[(usize, Run)],
        knapsack: &mut Knapsack,
        visit: &mut impl FnMut(usize, [i32; LANES]),
    ) {
        let rows: Vec<_> = block.iter().map(|&(row, _)| row).collect();
        knapsack.solve(simd, self, &rows, block.iter().map(|(_, run)| run.range()));
        let mut outside = vec![Lanes::INFINITE; knapsack.with_room().len()];
        for (lane, (_, run)) in block.iter().enumerate() {
            for (lanes, &value) in outside[run.first..].iter_mut().zip(&run.values) {
                lanes.0[lane] = value;
            }
        }
        // The items come by length, and those of one length share the rest of their paths.
        let mut others = [(usize::MAX, i32x16::splat(simd, INFINITY)); 2];
        for &(job, costs) in &knapsack.items {
            let (length, costs) = (self.grid().lengths[job], costs.load(simd));
            for length in length..=self.grid().most_length(job) {
                if others[length % 2].0 != length {
                    others[length % 2] = (length, self.others(simd, &outside[length..], knapsack));
                }
            }
            let mut through = others[length % 2].1 + costs;
            if self.grid().spills[job] {
                through = through.min(others[(length + 1) % 2].1 + knapsack.spilt(costs));
            }
            visit(job, through.to_array());
        }
    }

    /// The least that the rest of its batch and the rest of a path add to a job. `outside` begins
    /// with the paths around the job alone.
    #[inline(always)]
    fn others<S: Simd>(&self, simd: S, outside: &[Lanes], knapsack: &Knapsack) -> i32x16<S> {
        let mut least = i32x16::splat(simd, INFINITY);
        for (outside, inside) in outside.iter().zip(knapsack.with_room()) {
            least = least.min(outside.load(simd) + inside.load(simd));
        }
        self.limits().clamp_lanes(least)
    }
}
