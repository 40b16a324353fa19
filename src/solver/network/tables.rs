//! The tables g and h of one graph under one choice of multipliers, and how to read them.

use std::sync::Arc;

use super::completions::Item;
use super::graph::{Graph, Row};
use super::grid::{Grid, PARTS};
use super::multipliers::Multipliers;
use super::scaled::{INFINITY, Limits};
use crate::solver::lagrange::Scaled;
use crate::system::{Stop, StopReason};

pub struct Network {
    pub graph: Arc<Graph>,
    pub multipliers: Multipliers,
    /// g, row by row.
    pub(super) arcs: Vec<i32>,
    /// h, row by row.
    pub(super) paths: Vec<i32>,
    /// h before the first batch.
    pub(super) root: i32,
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
    /// h(Q + L, t).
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
        Self { graph, multipliers, arcs, paths, root: INFINITY }.filled(stop)
    }

    /// Another pass over the same graph, in the same memory.
    pub fn with(self, multipliers: Multipliers, stop: &Stop) -> Result<Self, StopReason> {
        Self { multipliers, ..self }.filled(stop)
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
        self.multipliers.total() - self.grid().greatest_correction
    }

    pub fn bytes(&self) -> u64 {
        self.graph.bytes_with_tables() + self.multipliers.late().bytes()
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
                offer(row - carried, row, self.arcs[batch], self.paths[onward]);
            }
        }
    }

    /// `job` as it joins a batch that starts in `row`, before any time-dependent multiplier.
    #[inline]
    pub fn item(&self, job: usize, row: usize) -> Item {
        let grid = self.grid();
        let cost = grid.cost(job, row) - self.multipliers.of(job).0;
        let refund = grid.spills[job].then(|| PARTS * grid.rounding_multiplier(row));
        Item { job, length: grid.lengths[job], cost, refund, is_forced: false }
    }

    #[inline]
    pub(super) fn limits(&self) -> Limits {
        let (grid, paid) = (self.grid(), self.multipliers.most_paid());
        Limits::new(grid.scale, paid, grid.greatest_correction, grid.lengths.len())
    }
}
