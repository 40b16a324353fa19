//! The prefix knapsacks: what the jobs that are left pay as a path enters each period.
//!
//! A job that starts in period r is paid σ_j(r), so it owes that much. It can pay in instalments: the
//! change in σ_j at each period that begins before it has started. The jobs that have not started are
//! some set whose trips add up to exactly T − Q. So as a path enters period r, they pay at least
//!
//! ```text
//! k(r, Q) = min Σ_{j∈R} (σ_j(r) − σ_j(r − 1))  over sets R with q(R) = T − Q
//! ```
//!
//! Where no σ_j ever falls, 0 will do for k, and there are no knapsacks.

use std::ops::Range;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::completions::Item;
use super::graph::Graph;
use super::grids::PLANNED_THREADS;
use super::jumps::BYTES_PER_JUMP;
use super::kernel::Run;
use super::scaled::{INFINITY, Limits, MAX_SWING};
use super::timetable::Timetable;
use crate::solver::lagrange::{LANES, load};
use crate::solver::parallel;
use crate::system::{Stop, StopReason};

/// No real set pays less than the first in any periods in a row, or more than the second.
const LIMITS: Limits = Limits { floor: -2 * MAX_SWING, ceiling: 2 * MAX_SWING };

/// The values whose prefixes are added up at a time.
const CHUNK: usize = 128;

/// k for each period, by T − Q. The default has no knapsacks.
#[derive(Default)]
pub struct Prefixes(Vec<Run>);

/// The knapsack of one period.
pub struct Prefix {
    /// The jobs whose windows do not tell whether they have started.
    pub items: Vec<Item>,
    /// The length and the cost of those that cannot have.
    pub length: usize,
    cost: i32,
}

impl Prefix {
    pub fn new(graph: &Graph, timed: &Timetable, period: usize) -> Self {
        let row = period << graph.grid.period_bits;
        let mut prefix = Self { items: Vec::new(), length: 0, cost: 0 };
        for (job, window) in graph.windows.iter().enumerate().filter(|(_, own)| own.end > row) {
            let cost = (timed.of(job, period) - timed.of(job, period.saturating_sub(1))).0;
            let length = graph.grid.lengths[job];
            if window.start < row {
                prefix.items.push(Item { job, length, cost, refund: None, is_forced: false });
            } else {
                (prefix.length, prefix.cost) = (prefix.length + length, prefix.cost + cost);
            }
        }
        prefix
    }

    /// k for the values of T − Q that are `left`.
    #[inline(always)]
    fn solve<S: Simd>(&self, simd: S, left: Range<usize>, cells: &mut Vec<i32>) -> Run {
        let [first, end] = [left.start, left.end].map(|left| left.saturating_sub(self.length));
        // A vector may begin before the length 0, so that is in the cell `LANES`.
        cells.clear();
        cells.resize(LANES + end + 1, INFINITY);
        cells[LANES] = self.cost;
        let (mut reach, mut to_come) =
            (1, self.items.iter().map(|item| item.length).sum::<usize>());
        for &Item { length, cost, .. } in &self.items {
            (reach, to_come) = (end.min(reach + length), to_come - length);
            for to in (length.max(first.saturating_sub(to_come))..reach).rev().step_by(LANES) {
                let with = load(simd, &cells[to + 1 - length..]) + cost;
                load(simd, &cells[to + 1..]).min(with).store_slice(&mut cells[to + 1..][..LANES]);
            }
        }
        let least = |left: usize| {
            left.checked_sub(self.length).map_or(INFINITY, |own| LIMITS.clamp(cells[LANES + own]))
        };
        Run { first: left.start, values: left.map(least).collect() }
    }
}

impl Prefixes {
    pub fn new(graph: &Graph, timed: &Timetable, stop: &Stop) -> Result<Self, StopReason> {
        let solve = |cells: &mut Vec<i32>, (period, left): (usize, Range<usize>)| {
            stop.poll()?;
            let prefix = Prefix::new(graph, timed, period);
            Ok(dispatch!(graph.kernel.0, simd => prefix.solve(simd, left, cells)))
        };
        let runs = parallel::map(left_at_periods(graph).into_iter().enumerate(), 4, solve);
        runs.into_iter().collect::<Result<_, _>>().map(Self)
    }

    pub fn bytes(&self) -> u64 {
        self.0.iter().map(|run| size_of_val(&run.values[..]) as u64).sum()
    }

    #[inline]
    fn of(&self, periods: Range<usize>) -> &[Run] {
        if self.0.is_empty() { &[] } else { &self.0[periods] }
    }

    /// What the jobs of this length `left` pay in all these `periods`.
    #[inline]
    pub fn paid(&self, periods: Range<usize>, left: usize) -> i32 {
        let own =
            |run: &Run| run.values.get(left.wrapping_sub(run.first)).copied().unwrap_or(INFINITY);
        self.of(periods).iter().fold(0, |sum, run| LIMITS.clamp(sum + own(run)))
    }

    /// Adds [`Self::paid`] to `values`, the first of which has this length `left`.
    #[inline(always)]
    pub fn pay(&self, periods: Range<usize>, left: usize, values: &mut [i32], limits: Limits) {
        let runs @ [_, ..] = self.of(periods) else { return };
        for (values, left) in values.chunks_mut(CHUNK).zip((left..).step_by(CHUNK)) {
            let mut sums = [0; CHUNK];
            for run in runs {
                let own = run.values.get(left - run.first..).unwrap_or_default();
                let (known, beyond) =
                    sums[..values.len()].split_at_mut(own.len().min(values.len()));
                known.iter_mut().zip(own).for_each(|(sum, own)| *sum = LIMITS.clamp(*sum + own));
                beyond.fill(INFINITY);
            }
            values
                .iter_mut()
                .zip(sums)
                .for_each(|(value, sum)| *value = limits.clamp(*value + sum));
        }
    }

    /// The same for one `period`, and `values` from the length 0 on. Those that it has no knapsack for
    /// belong to no path in that period.
    #[inline(always)]
    pub fn enter(&self, period: usize, values: &mut [i32], limits: Limits) {
        if let Some(run) = self.0.get(period) {
            self.pay(period..period + 1, run.first, &mut values[run.range()], limits);
        }
    }
}

/// About the work of all the knapsacks of `graph`, and the memory that their dual ascent needs.
pub fn size(graph: &Graph) -> (u64, u64) {
    let (grid, mut work, mut bytes, mut largest) = (&graph.grid, 0, 0, 0);
    for row in (0..grid.periods()).map(|period| period << grid.period_bits) {
        let undecided = graph
            .windows
            .iter()
            .zip(&grid.lengths)
            .filter(|(own, _)| own.start < row && row < own.end);
        let (jobs, length) =
            undecided.fold((0, 0), |sums, (_, length)| (sums.0 + 1, sums.1 + length));
        work += 4 * grid.lengths.len() + jobs * length / 32;
        bytes += 16 * grid.lengths.len() + BYTES_PER_JUMP as usize * jobs;
        largest = largest.max(4 * jobs * length);
    }
    (work as u64, (bytes + PLANNED_THREADS * largest) as u64)
}

/// For each period, the values of T − Q with which a path can enter it.
fn left_at_periods(graph: &Graph) -> Vec<Range<usize>> {
    let (grid, mut least_carried) = (&graph.grid, graph.grid.total);
    let mut rows = graph.live.iter().rev().peekable();
    let left = |period: usize| {
        let first = period << grid.period_bits;
        while let Some(&row) = rows.next_if(|&&row| row >= first) {
            let own = graph.rows[row];
            let behind = own.lags.range().end - 1 + own.lengths.range().end - 1;
            least_carried = least_carried.min(row.saturating_sub(behind));
        }
        let end = grid.total - least_carried + 1;
        (grid.total + 1).saturating_sub(first).min(end)..end
    };
    let mut ranges: Vec<_> = (0..grid.periods()).rev().map(left).collect();
    ranges.reverse();
    ranges
}
