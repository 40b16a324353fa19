//! Reduced-cost fixing: a pass from the first row up finds the cheapest path through each state, each
//! arc and each start of each job, and keeps those within a limit.
//!
//! A schedule is a path whose value is at most its cost. So a schedule within the limit and the band
//! loses nothing here, whatever the multipliers, and later ones need only what is left.

use std::sync::Arc;

use fearless_simd::{Simd, dispatch};

use super::graph::{Graph, Intervals};
use super::kernel::{Buffers, Run, Strip};
use super::scaled::INFINITY;
use super::tables::Network;
use super::time_dependent::ReducedCosts;
use crate::solver::lagrange::Scaled;
use crate::solver::lagrange::relax;
use crate::solver::parallel;
use crate::system::{Stop, StopReason};

/// What the pass has found for one row.
struct Found {
    /// The cheapest path to each state.
    reached: Run,
    /// The cheapest path through an arc of each length, but for the arc itself.
    around: Run,
}

/// What the pass carries from row to row.
struct Pass {
    /// The cheapest path to a state whose machine is free by now, by T − Q.
    waiting: Vec<i32>,
    /// For each row so far; emptied once the row p later has used it.
    reached: Vec<Run>,
    intervals: Vec<Intervals>,
}

impl Network {
    /// The part of the graph that paths with a value of at most `limit` can use.
    pub fn fixed(&self, limit: Scaled, stop: &Stop) -> Result<(Graph, ReducedCosts), StopReason> {
        self.fixed_before(self, limit, stop)
    }

    /// For each job, whether a path within `limit` batches it after its last state without lag.
    pub fn tail_jobs(&self, limit: Scaled, stop: &Stop) -> Result<Vec<bool>, StopReason> {
        let lagging = Self::new(Arc::new(self.graph.lagging()), self.multipliers.clone(), stop)?;
        let tails = self.fixed_before(&lagging, limit, stop)?.0;
        Ok(tails.windows.iter().map(|window| !window.is_empty()).collect())
    }

    /// Keeps the arcs and starts on paths that go on from there within the network `after`.
    ///
    /// Each stage goes forward, while the other threads find the windows in the stage before.
    fn fixed_before(
        &self,
        after: &Self,
        limit: Scaled,
        stop: &Stop,
    ) -> Result<(Graph, ReducedCosts), StopReason> {
        let limit = limit.min(self.grid().scale.ceiling());
        let (mut reduced_costs, limit) =
            (ReducedCosts::new(self, limit), (limit - self.paid_at_root()).0);
        let (rows, total) = (self.graph.rows.len(), self.grid().total);
        let mut pass =
            Pass { waiting: vec![INFINITY; total + 1], reached: Vec::new(), intervals: Vec::new() };
        pass.waiting[total] = 0;
        let (mut windows, mut around) = (vec![0..0; self.graph.windows.len()], Vec::new());
        while pass.reached.len() < rows || !around.is_empty() {
            let end = rows.min(pass.reached.len() + self.graph.stage());
            let (next, widened) = parallel::join(
                || self.go_forward(&mut pass, after, end, limit, stop),
                || self.widen_windows((&mut windows, &mut reduced_costs), &around, limit, stop),
            );
            around = widened.and(next)?;
        }
        for (job, &first) in self.grid().first_of_kind.iter().enumerate() {
            windows[job] = windows[first].clone();
        }
        let intervals = pass.intervals.into_iter();
        Ok((Graph::new(&self.graph.grid, self.graph.kernel, intervals, windows), reduced_costs))
    }

    /// Takes the pass up to the row `end`. Returns the rows that stay live, with their `around`.
    fn go_forward(
        &self,
        Pass { waiting, reached, intervals }: &mut Pass,
        after: &Self,
        end: usize,
        limit: i32,
        stop: &Stop,
    ) -> Result<Vec<(usize, Run)>, StopReason> {
        let (p, total, nothing) = (self.grid().batch_time, self.grid().total, Run::default());
        let mut live = Vec::new();
        while reached.len() < end {
            stop.poll()?;
            let wave = reached.len()..end.min(reached.len() + self.graph.wave());
            let before = |row: usize| row.checked_sub(p).map_or(&nothing, |row| &reached[row]);
            let mut begun = Vec::with_capacity(wave.len());
            dispatch!(self.graph.kernel.0, simd => for row in wave.clone() {
                for period in self.grid().periods_entered(row.saturating_sub(1), row) {
                    self.prefixes.enter(period, waiting, self.limits());
                }
                let earlier = before(row);
                if !earlier.values.is_empty() {
                    relax(simd, &mut waiting[total + earlier.first + p - row..], &earlier.values, 0);
                }
                begun.push((row, self.after_idling(simd, row, waiting, after.path(row, 0).0)));
            });
            let finish = |buffers: &mut Buffers, (row, found): (usize, Found)| {
                self.finish(row, found, (before(row), after), limit, buffers)
            };
            let finished = parallel::map(begun.into_iter(), self.graph.rows_per_task(), finish);
            for (row, found) in wave.zip(finished) {
                intervals.push((found.reached.range(), found.around.range()));
                if !found.reached.values.is_empty() && !found.around.values.is_empty() {
                    live.push((row, found.around));
                }
                reached.push(found.reached);
                if let Some(used) = row.checked_sub(p) {
                    reached[used] = Run::default();
                }
            }
        }
        Ok(live)
    }

    /// The paths that reach `row` through an idle machine, and cost `onward` from there.
    #[inline(always)]
    fn after_idling<S: Simd>(&self, simd: S, row: usize, waiting: &[i32], onward: i32) -> Found {
        let own = self.graph.rows[row];
        let mut reached = Run::unreached(own.lags.range());
        let mut around = Run::unreached(own.lengths.range());
        if own.lags.place(0).is_some() {
            let waiting = &waiting[self.grid().total - row + around.first..];
            let arcs = &self.arcs[own.lengths.places()];
            relax(simd, &mut around.values, &waiting[..arcs.len()], onward);
            let mut least = INFINITY;
            for (arc, path) in arcs.iter().zip(waiting) {
                least = least.min(arc + path);
            }
            reached.values[0] = least;
        }
        Found { reached, around }
    }

    /// Adds the paths from the row `before`, p earlier, and drops what is over the limit.
    fn finish(
        &self,
        row: usize,
        mut found: Found,
        (before, after): (&Run, &Self),
        limit: i32,
        buffers: &mut Buffers,
    ) -> Found {
        let own = self.graph.rows[row];
        let (arcs, paths) = (own.lengths.strip(&self.arcs), own.lags.strip(&self.paths));
        let onward = after.graph.rows[row].lags.strip(&after.paths);
        // An arc of length L takes the lag from x to x + p − L.
        let before =
            Strip::new(before.first, &before.values).shifted(self.grid().batch_time as isize);
        for (run, inner, outer) in
            [(&mut found.reached, arcs, paths), (&mut found.around, onward, arcs)]
        {
            let strips = [before, inner.mirrored()];
            self.graph.kernel.convolve(
                (run.first, &mut run.values),
                strips,
                self.limits(),
                buffers,
            );
            run.trim(outer.values, limit);
        }
        let (grid, Run { first, values }) = (self.grid(), &mut found.reached);
        let left = (grid.total + *first).saturating_sub(row);
        let periods = grid.periods_entered(row, row + grid.batch_time);
        dispatch!(self.graph.kernel.0, _ => self.prefixes.pay(periods, left, values, self.limits()));
        found
    }
}
