//! The relaxation on one grid, for one choice of the multipliers.
//!
//! It drops "each job exactly once", and pays job j its multiplier λ_j each time it is batched. Every
//! completion of a node is then a path, so the shortest path and Σ λ_j over the jobs left bound it.

use super::grid::Grid;
use super::knapsack::Pass;
use super::multipliers::Multipliers;
use super::shape::{Lags, Shape};
use super::table::{EMPTY, Table};
use crate::solver::int::Int;
use crate::solver::lagrange::Kernel;
use crate::solver::problem::Problem;
use crate::system::{Stop, StopReason};

pub struct Network {
    pub grid: Grid,
    pub multipliers: Multipliers,
    /// No clock is ahead of a start, so their mean is not: m vehicles can do no more than one that
    /// is m times as fast. Its lag is the sum of theirs.
    fast: Table,
    clocks: Option<Table>,
    kernel: Kernel,
}

impl Network {
    /// The fast vehicle's table has this many `levels`, and a table of all `clocks` one. A search
    /// needs those of [`Unit::levels`](super::grid::Unit::levels).
    pub fn new(grid: Grid, levels: usize, clocks: Option<Shape>, kernel: Kernel) -> Self {
        let fast = Table::new(&grid, Shape::fast(&grid), levels);
        let clocks = clocks.map(|shape| Table::new(&grid, shape, 1));
        Self { multipliers: Multipliers::default(), grid, fast, clocks, kernel }
    }

    pub fn bytes(&self) -> u64 {
        self.fast.bytes() + self.clocks.as_ref().map_or(0, Table::bytes)
    }

    /// Fills the tables for `multipliers` as [`Multipliers::new`] takes them. Returns the work done.
    /// After a stop they bound nothing.
    pub fn evaluate(&mut self, multipliers: &[f64], stop: &Stop) -> Result<u64, StopReason> {
        let Self { grid, fast, clocks, kernel, .. } = self;
        self.multipliers = Multipliers::new(grid, multipliers);
        let pass = Pass { grid, multipliers: &self.multipliers, kernel: *kernel, stop };
        let mut work = 0;
        // Each table reads the other's later rows.
        for begin in (0..grid.rows).step_by(grid.batch_time).rev() {
            stop.poll()?;
            let rows = begin..grid.rows.min(begin + grid.batch_time);
            work += fast.fill(pass, rows.clone(), clocks.as_ref())?;
            work += clocks.as_mut().map_or(Ok(0), |clocks| clocks.fill(pass, rows, Some(fast)))?;
        }
        Ok(work)
    }

    /// The fast vehicle's shortest path from `row` and `lag`, with `room` in its first batch.
    #[inline]
    pub fn fast_path(&self, row: usize, lag: usize, room: usize) -> i32 {
        self.fast.row(row, room).map_or(0, |values| values[lag.min(values.len() - 1)])
    }

    /// The shortest path from `row` and `lags`, if the table of clocks has that state.
    #[inline]
    pub fn clocks_path(&self, row: usize, lags: &Lags) -> Option<i32> {
        let table = self.clocks.as_ref()?;
        Some(table.row(row, EMPTY)?[table.shape.cell(lags)?])
    }

    fn shortest_path(&self, row: usize, lags: &Lags) -> i32 {
        let fast = || self.fast_path(row, lags.iter().sum(), EMPTY);
        self.clocks_path(row, lags).unwrap_or_else(fast)
    }

    /// The shortest path of all, with every job's multiplier, in the grid's units.
    pub fn value(&self) -> i32 {
        self.shortest_path(0, &Lags::default()) + self.multipliers.at(0).iter().sum::<i32>()
    }

    /// The least fees after `batches` and with `left` jobs to go that the tables do not charge.
    pub fn uncharged<N: Int>(&self, problem: &Problem<N>, batches: usize, left: usize) -> N {
        let charged = N::of(self.grid.true_rate) * N::count(problem.fees.fewest_batches(left));
        problem.fees.least_to_come(batches, left) - charged
    }

    /// What every schedule costs at least, if the grid rounds down.
    pub fn root_bound<N: Int>(&self, problem: &Problem<N>) -> N {
        problem.offset
            + self.uncharged(problem, 0, problem.jobs)
            + self.grid.true_cost(self.value())
    }

    /// For each job, 1 less the times that the shortest path batches it. Also returns the work done.
    pub fn subgradient(&self, stop: &Stop) -> Result<(Vec<f64>, u64), StopReason> {
        let Self { grid, multipliers, fast, kernel, .. } = self;
        let pass = Pass { grid, multipliers, kernel: *kernel, stop };
        let (mut subgradient, mut work) = (vec![1.0; grid.trips.len()], 0);
        let (mut table, mut row, mut lags) =
            (self.clocks.as_ref().unwrap_or(fast), 0, Lags::default());
        loop {
            if table.shape.cell(&lags).is_none() {
                let total = lags.iter().sum::<usize>().min(fast.shape.cells - 1);
                (table, lags) = (fast, std::array::from_fn(|i| if i == 0 { total } else { 0 }));
            }
            let value = |row: usize, lags: &Lags| match table.shape.is_fast() {
                true => self.fast_path(row, lags[0], EMPTY),
                false => self.shortest_path(row, lags),
            };
            let (now, mut steps) = (value(row, &lags), 1);
            if now == 0 {
                return Ok((subgradient, work));
            }
            if now < value(row + 1, &table.shape.later(&lags, 1)) {
                let take = |job: usize| subgradient[job] -= 1.0;
                let other = if table.shape.is_fast() { self.clocks.as_ref() } else { Some(fast) };
                let (after, spent) = table.cheapest_batch(pass, other, (row, lags), take)?;
                (lags, steps, work) = (after, grid.batch_time, work + spent);
                if let Some(clocks) = other.filter(|_| table.shape.is_fast())
                    && lags[0] < clocks.shape.whole_sums(steps).min(fast.shape.cells - 1)
                {
                    let path = |lags: &Lags| {
                        self.shortest_path(row + steps, &clocks.shape.later(lags, steps))
                    };
                    let best = clocks.shape.splits(row, lags[0]).min_by_key(path);
                    (table, lags) = (clocks, best.expect("the fast vehicle has reached that sum"));
                }
            }
            (row, lags) = (row + steps, table.shape.later(&lags, steps));
        }
    }
}
