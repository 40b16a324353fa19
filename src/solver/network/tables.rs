//! The tables g and h of one graph under one choice of multipliers, and how to read them.

use std::sync::Arc;

use super::completions::Item;
use super::graph::{Graph, Row};
use super::grid::{Grid, PARTS};
use super::multipliers::Multipliers;
use super::prefixes::Prefixes;
use super::scaled::{INFINITY, Limits};
use crate::solver::lagrange::Scaled;
use crate::system::{Stop, StopReason};

pub struct Network {
    pub graph: Arc<Graph>,
    pub multipliers: Multipliers,
    /// g, row by row.
    pub(super) arcs: Vec<i32>,
    /// h, row by row. With prefixes it is from s on, and so holds those until s + p too.
    pub(super) paths: Vec<i32>,
    /// h before the first batch.
    pub(super) root: i32,
    /// k.
    pub(super) prefixes: Prefixes,
    /// What all jobs are paid in the first period, less the correction for rounding.
    paid_at_root: Scaled,
}

/// One way to go on from a state.
#[derive(Clone, Copy)]
pub struct Step {
    /// L.
    pub length: usize,
    /// t.
    pub row: usize,
    /// g(t, L).
    pub batch: Scaled,
    /// h(Q + L, t), and any prefixes from s + p until then.
    pub onward: Scaled,
}

impl Network {
    /// One pass over `graph`.
    pub fn new(
        graph: Arc<Graph>,
        multipliers: Multipliers,
        stop: &Stop,
    ) -> Result<Self, StopReason> {
        let (arcs, paths) = (vec![0; graph.arcs], vec![0; graph.states]);
        Self::in_memory(graph, multipliers, [arcs, paths], stop)
    }

    /// Another pass over the same graph, in the same memory.
    pub fn with(self, multipliers: Multipliers, stop: &Stop) -> Result<Self, StopReason> {
        Self::in_memory(self.graph, multipliers, [self.arcs, self.paths], stop)
    }

    fn in_memory(
        graph: Arc<Graph>,
        multipliers: Multipliers,
        [arcs, paths]: [Vec<i32>; 2],
        stop: &Stop,
    ) -> Result<Self, StopReason> {
        let prefixes = match multipliers.may_fall() {
            true => Prefixes::new(&graph, multipliers.timed(), stop)?,
            false => Prefixes::default(),
        };
        let paid: Scaled = (0..graph.windows.len()).map(|job| multipliers.of(job, 0)).sum();
        let paid_at_root = paid - graph.grid.greatest_correction;
        Self { graph, multipliers, arcs, paths, root: INFINITY, prefixes, paid_at_root }
            .filled(stop)
    }

    #[inline]
    pub fn grid(&self) -> &Grid {
        &self.graph.grid
    }

    /// The least Σ w_j·t_j + μ·b of any schedule in the graph, or less.
    pub fn value(&self) -> Scaled {
        Scaled(self.root) + self.paid_at_root()
    }

    /// What turns the reduced cost of a whole path into its value.
    pub(super) fn paid_at_root(&self) -> Scaled {
        self.paid_at_root
    }

    pub fn bytes(&self) -> u64 {
        self.graph.bytes_with_tables() + self.multipliers.timed().bytes() + self.prefixes.bytes()
    }

    /// g(t, L), for an arc that the graph has.
    pub fn arc(&self, row: usize, length: usize) -> Scaled {
        let place = self.graph.rows[row].lengths.place(length);
        Scaled(place.map_or(INFINITY, |place| self.arcs[place]))
    }

    /// h at the state with this row and lag.
    #[inline]
    pub fn path(&self, row: usize, lag: usize) -> Scaled {
        let place = self.graph.rows.get(row).and_then(|row| row.lags.place(lag));
        Scaled(place.map_or(INFINITY, |place| self.paths[place]))
    }

    /// The same from the time when the machine is free, without the prefixes until then.
    #[inline]
    pub fn path_once_free(&self, row: usize, lag: usize) -> Scaled {
        let (grid, path) = (self.grid(), self.path(row, lag));
        if path.0 == INFINITY {
            return path;
        }
        let periods = grid.periods_entered(row, row + grid.batch_time);
        path - Scaled(self.prefixes.paid(periods, grid.total + lag - row))
    }

    /// Visits, shortest first, the steps with a value of at most `limit` from a state with
    /// Q = `carried` whose machine is next `free` at s + p.
    #[inline]
    pub fn steps(&self, carried: usize, free: usize, limit: Scaled, mut visit: impl FnMut(Step)) {
        let mut offer = |length: usize, row: usize, batch: i32, onward: i32| {
            if batch + onward <= limit.0 {
                visit(Step { length, row, batch: Scaled(batch), onward: Scaled(onward) });
            }
        };
        let Some(&Row { lags, lengths }) = self.graph.rows.get(free) else { return };
        // While the machine is busy, a batch of length L leaves the lag `slack` − L.
        let slack = free - carried;
        let from = lengths.range().start.max((slack + 1).saturating_sub(lags.range().end));
        let to = lengths.range().end.min((slack + 1).saturating_sub(lags.range().start));
        if from < to {
            let arcs = &self.arcs[lengths.place + from - lengths.first as usize..][..to - from];
            let last = lags.place + slack - from - lags.first as usize;
            let paths = self.paths[last + 1 - arcs.len()..=last].iter().rev();
            for ((length, &batch), &onward) in (from..).zip(arcs).zip(paths) {
                offer(length, free, batch, onward);
            }
        }
        for row in free + 1..self.graph.idle_until[carried] {
            let Row { lags, lengths } = self.graph.rows[row];
            if let (Some(onward), Some(batch)) = (lags.place(0), lengths.place(row - carried)) {
                let periods = self.grid().periods_entered(free, row);
                let waiting = self.prefixes.paid(periods, self.grid().total - carried);
                let onward = INFINITY.min(waiting + self.paths[onward]);
                offer(row - carried, row, self.arcs[batch], onward);
            }
        }
    }

    /// `job` as it joins a batch that starts in `row`, if it is paid as in `period`.
    #[inline]
    pub fn item(&self, job: usize, row: usize, period: usize) -> Item {
        let grid = self.grid();
        let cost = grid.cost(job, row) - self.multipliers.of(job, period).0;
        let refund = grid.spills[job].then(|| PARTS * grid.rounding_multiplier(row));
        Item { job, length: grid.lengths[job], cost, refund, is_forced: false }
    }

    #[inline]
    pub(super) fn limits(&self) -> Limits {
        let (grid, paid) = (self.grid(), self.multipliers.total());
        Limits::new(grid.scale, paid, grid.greatest_correction, grid.lengths.len())
    }
}
