//! Which grid comes first and which next, and whether its graph is within reach.
//!
//! A solve begins on a coarse grid, and each finer one keeps only what fixing has left of the last.

use std::sync::Arc;

use super::graph::Graph;
use super::grid::{Grid, band};
use super::kernel::Lanes;
use super::setup::Setup;
use crate::solver::int::Int;
use crate::solver::lagrange::Ladder;
use crate::solver::method::Method;
use crate::solver::problem::Problem;

/// The first grid is made coarser, down to this resolution, while a pass takes more than this work.
const COARSEST_RESOLUTION: f64 = 3.0;
const FIRST_PASS_WORK: f64 = 150e6;
/// A nearly exact first grid is made exact if its pass is then as cheap as this.
const CHEAP_PASS_WORK: f64 = 3e6;
/// A coarse grid is followed by one this many times as fine, unless its pass is dear. Others are
/// followed by one twice as fine.
const REFINEMENT: usize = 4;
const DEAR_PASS_WORK: u64 = 30_000_000;
/// With more rows, the 32-bit costs lose more than a finer unit gains.
const MAX_ROWS: f64 = (1 << 19) as f64;
/// A graph whose pass takes more work than this is not built.
const MAX_PASS_WORK: f64 = 20e9;
/// The threads whose buffers the memory plan allows for.
pub const PLANNED_THREADS: usize = 4;

/// Why a graph is not built.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TooLarge {
    ForTime,
    ForMemory,
}

/// The parts of p on the first grid: at this `resolution`, or coarser if that is dear or too large.
pub fn first_parts<N: Int>(
    problem: &Problem<N>,
    resolution: f64,
    memory: u64,
) -> Result<usize, TooLarge> {
    if problem.vehicles > 1 || problem.batch_time == N::ZERO {
        return Err(TooLarge::ForTime);
    }
    let (ladder, size) = (problem.ladder, |parts: u128| Size::of_whole(problem, parts));
    // A coarse grid pays only by what its fixing saves on the exact one.
    let (wanted, coarsest) = (ladder.parts(resolution), ladder.parts(COARSEST_RESOLUTION));
    let finer = ladder.nearly_exact(wanted);
    let is_cheap = finer <= wanted + wanted / 2 || size(finer).work < CHEAP_PASS_WORK;
    let suits = |&parts: &u128| {
        parts <= coarsest
            || size(parts).work <= FIRST_PASS_WORK && size(parts).check(memory).is_ok()
    };
    let parts = Ladder::coarser(if is_cheap { finer } else { wanted }, coarsest).find(suits);
    let parts = parts.expect("the coarsest grid suits");
    size(parts).check(memory).map(|()| parts as usize)
}

/// About the work of a pass over the whole network on a fine grid, or 0 if there is none.
pub fn fine_pass_work<N: Int>(problem: &Problem<N>, Method { parameters, .. }: &Method) -> u64 {
    let ladder = problem.ladder;
    let fine = |_| ladder.nearly_exact(ladder.parts(parameters.fine_resolution));
    let parts = first_parts(problem, parameters.first_resolution, u64::MAX).map(fine);
    parts.map_or(0, |parts| Size::of_whole(problem, parts).work as u64)
}

/// The grid that follows a graph's.
pub struct Finer<'a> {
    graph: &'a Graph,
    /// A multiple of the graph's parts of p, or the exact number.
    parts: u128,
}

impl<'a> Finer<'a> {
    pub fn than(graph: &'a Graph, is_fine: bool, ladder: Ladder) -> Self {
        let factor = if !is_fine && graph.work < DEAR_PASS_WORK { REFINEMENT } else { 2 };
        Self { graph, parts: ladder.nearly_exact(graph.grid.batch_time as u128 * factor as u128) }
    }

    /// About the work of a pass.
    pub fn work(&self) -> f64 {
        self.graph.work as f64 * self.factor() * self.factor().sqrt()
    }

    /// What the graph leaves of it, if that is within reach.
    pub fn graph<N: Int>(&self, setup: &Setup<N>, memory: u64) -> Result<Arc<Graph>, TooLarge> {
        let rows = self.graph.rows.len() as f64 * self.factor();
        Size { rows, work: 0.0, bytes: rows * Graph::BYTES_PER_ROW as f64 }.check(memory)?;
        let finer = self.graph.refined(Grid::new(setup, self.parts as usize));
        let bytes = (finer.bytes_with_tables() + finer.scratch_bytes(PLANNED_THREADS)) as f64;
        Size { rows, work: finer.work as f64, bytes }.check(memory)?;
        Ok(Arc::new(finer))
    }

    fn factor(&self) -> f64 {
        self.parts as f64 / self.graph.grid.batch_time as f64
    }
}

/// What a graph needs.
pub struct Size {
    rows: f64,
    /// For one pass.
    pub work: f64,
    bytes: f64,
}

impl Size {
    /// Of the whole graph with these `parts` of p, before anything is allocated.
    pub fn of_whole<N: Int>(problem: &Problem<N>, parts: u128) -> Self {
        let mut sorted: Vec<_> = problem.trips.iter().map(|trip| trip.unsigned()).collect();
        let (p, parts) = (problem.batch_time.unsigned(), parts as f64);
        sorted.sort_unstable();
        let measure = |time: u128| time as f64 * parts / p as f64 + 1.0;
        let (n, c) = (problem.jobs as f64, problem.capacity as f64);
        let lags = measure(band(&sorted, problem.capacity, p));
        let lengths = measure(sorted.iter().rev().take(problem.capacity).sum()) + c;
        let total = measure(problem.total_trips.unsigned());
        let rows = total + lags + parts;
        let states = total * lags + (lags + parts).powi(2) / 2.0;
        let scratch = (PLANNED_THREADS * size_of::<Lanes>()) as f64 * (c + 3.0) * lengths;
        Self {
            rows,
            work: states * lengths.min(lags) / 48.0 + rows * (100.0 + n * lengths * c / 80.0),
            bytes: rows * (Graph::BYTES_PER_ROW as f64 + 4.0 * lengths) + 4.0 * states + scratch,
        }
    }

    /// A graph may take half of the `memory`. The rest is for a fixed copy and the search.
    pub fn check(&self, memory: u64) -> Result<(), TooLarge> {
        if self.rows > MAX_ROWS || self.work > MAX_PASS_WORK {
            Err(TooLarge::ForTime)
        } else if self.bytes > memory as f64 / 2.0 {
            Err(TooLarge::ForMemory)
        } else {
            Ok(())
        }
    }
}
