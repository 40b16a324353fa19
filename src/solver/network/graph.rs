//! The states and arcs that a network still has: an interval of each kind for each row.

use crate::solver::parallel::WORK_PER_THREAD;
use std::ops::Range;
use std::sync::Arc;

use super::grid::Grid;
use super::kernel::{Lanes, Strip};
use crate::solver::lagrange::{Kernel, LANES};

/// A pass has this many stages, whose two kinds of work overlap in all but the first and the last.
const PASS_STAGES: usize = 8;
/// The most rows that are computed side by side, so that they stay in the cache.
const MAX_WAVE: usize = 512;

/// A row's lags and lengths.
pub type Intervals = (Range<usize>, Range<usize>);

/// An interval of lags or of lengths, and where its values lie in a table.
#[derive(Clone, Copy, Default)]
pub struct Span {
    pub first: u32,
    pub len: u32,
    pub place: usize,
}

impl Span {
    pub fn range(self) -> Range<usize> {
        self.first as usize..(self.first + self.len) as usize
    }

    pub fn places(self) -> Range<usize> {
        self.place..self.place + self.len as usize
    }

    #[inline]
    pub fn place(self, index: usize) -> Option<usize> {
        let offset = index.wrapping_sub(self.first as usize);
        (offset < self.len as usize).then(|| self.place + offset)
    }

    pub fn strip(self, table: &[i32]) -> Strip<'_> {
        Strip::new(self.first as usize, &table[self.places()])
    }
}

#[derive(Clone, Copy, Default)]
pub struct Row {
    /// The states (s − lag, s) of this row s.
    pub lags: Span,
    /// The lengths of the batches that start in this row.
    pub lengths: Span,
}

/// States are kept in rows s, by their lag s − Q.
pub struct Graph {
    pub grid: Arc<Grid>,
    pub kernel: Kernel,
    pub rows: Vec<Row>,
    /// The rows that have arcs.
    pub live: Vec<usize>,
    /// The rows in which each job may start.
    pub windows: Vec<Range<usize>>,
    /// For each Q, the end of the rows that a batch can reach through an idle machine.
    pub idle_until: Vec<usize>,
    pub states: usize,
    pub arcs: usize,
    /// The effort of one pass.
    pub work: u64,
}

impl Graph {
    /// A row's own memory, and its part of what the passes carry along.
    pub const BYTES_PER_ROW: usize = size_of::<Row>() + 24 + 72;

    pub fn whole(grid: Grid, kernel: Kernel) -> Self {
        let (jobs, grid) = (0..grid.lengths.len(), Arc::new(grid));
        let windows = jobs.map(|job| grid.affordable(job)).collect();
        Self::new(&grid, kernel, whole_intervals(&grid), windows)
    }

    /// What is left of a finer `grid`. Each time on it must round down to one unit of this one.
    ///
    /// A lag or a length is a difference of two rounded times, so it is off by less than a unit.
    pub fn refined(&self, grid: Grid) -> Self {
        let (coarse, grid) = (self.grid.batch_time, &Arc::new(grid));
        let fine = |units: usize| (units * grid.batch_time).div_ceil(coarse);
        let widened = |span: Span| match span.range() {
            range if range.is_empty() => range,
            range => fine(range.start.saturating_sub(1))..fine(range.end),
        };
        let row = |(row, (lags, lengths)): (usize, Intervals)| {
            let own = self.rows.get(row * coarse / grid.batch_time).copied().unwrap_or_default();
            (overlap(lags, widened(own.lags)), overlap(lengths, widened(own.lengths)))
        };
        let window = |(job, window): (usize, &Range<usize>)| {
            overlap(grid.affordable(job), fine(window.start)..fine(window.end))
        };
        let windows = self.windows.iter().enumerate().map(window).collect();
        Self::new(grid, self.kernel, whole_intervals(grid).enumerate().map(row), windows)
    }

    /// The states with a lag, and the arcs to them.
    pub fn lagging(&self) -> Self {
        let row = |row: &Row| (overlap(row.lags.range(), 1..usize::MAX), row.lengths.range());
        Self::new(&self.grid, self.kernel, self.rows.iter().map(row), self.windows.clone())
    }

    pub fn new(
        grid: &Arc<Grid>,
        kernel: Kernel,
        intervals: impl Iterator<Item = Intervals>,
        windows: Vec<Range<usize>>,
    ) -> Self {
        let (mut states, mut arcs) = (0, 0);
        let span = |range: Range<usize>, used: &mut usize| {
            let place = std::mem::replace(used, *used + range.len());
            Span { first: range.start as u32, len: range.len() as u32, place }
        };
        let row = |(lags, lengths): Intervals| {
            // No path passes through a row that lacks either.
            let is_dead = lags.is_empty() || lengths.is_empty();
            let (lags, lengths) = if is_dead { (0..0, 0..0) } else { (lags, lengths) };
            Row { lags: span(lags, &mut states), lengths: span(lengths, &mut arcs) }
        };
        let rows: Vec<_> = intervals.map(row).collect();
        let live: Vec<_> = (0..rows.len()).filter(|&row| rows[row].lengths.len > 0).collect();
        let mut idle_until = vec![0; grid.total + 1];
        for &row in live.iter().filter(|&&row| rows[row].lags.first == 0) {
            idle_until[row + 1 - rows[row].lengths.range().end] = row + 1;
        }
        (1..idle_until.len()).for_each(|q| idle_until[q] = idle_until[q].max(idle_until[q - 1]));
        let mut graph = Self {
            grid: grid.clone(),
            kernel,
            rows,
            live,
            windows,
            idle_until,
            states,
            arcs,
            work: 0,
        };
        graph.work = graph.estimate_work(grid);
        graph
    }

    fn estimate_work(&self, grid: &Grid) -> u64 {
        let convolution = |&row: &usize| {
            let Row { lags, lengths } = self.rows[row];
            let shorter = u64::from(lags.len.min(lengths.len)) + LANES as u64;
            100 + u64::from(lags.len + lengths.len) / 2 + shorter * u64::from(lags.len).max(16) / 48
        };
        let choices = 1 + usize::from(grid.spills.contains(&true));
        let knapsack = |block: &[usize]| {
            let jobs = self.windows.iter().enumerate();
            let jobs = jobs
                .filter(|&(job, window)| window.contains(&block[0]) && !grid.is_spare(job))
                .count();
            let longest = self.rows[block[0]].lengths.range().end;
            (jobs * (30 + choices * longest * (grid.capacity - 1).min(jobs) / 5)) as u64
        };
        let knapsacks: u64 = self.live.chunks(LANES).map(knapsack).sum();
        self.live.iter().map(convolution).sum::<u64>() + knapsacks + 400 * self.windows.len() as u64
    }

    pub fn bytes(&self) -> u64 {
        (Self::BYTES_PER_ROW * self.rows.len()) as u64
    }

    pub fn bytes_with_tables(&self) -> u64 {
        self.bytes() + 4 * (self.states + self.arcs) as u64
    }

    /// What the threads hold during a pass. It is counted for a fixed number of them, so that no
    /// choice depends on how many there are.
    pub fn scratch_bytes(&self, threads: usize) -> u64 {
        let longest = self.rows.iter().map(|row| row.lengths.range().end).max().unwrap_or(0);
        (threads * (self.grid.capacity + 3) * longest * size_of::<Lanes>()) as u64
    }

    pub fn rows_per_task(&self) -> usize {
        (WORK_PER_THREAD * self.live.len() as u64 / self.work) as usize + 1
    }

    /// The rows in one stage of a pass.
    pub fn stage(&self) -> usize {
        let rows = self.live.len().div_ceil(PASS_STAGES).max(2 * self.rows_per_task());
        rows.next_multiple_of(LANES)
    }

    /// How many neighbouring rows are computed side by side. No arc joins two of them.
    pub fn wave(&self) -> usize {
        self.grid.batch_time.min(MAX_WAVE)
    }
}

fn whole_intervals(grid: &Grid) -> impl Iterator<Item = Intervals> {
    let (shortest, longest) = (grid.lengths[grid.by_length[0]], grid.longest());
    (0..grid.rows()).map(move |row| {
        let band = grid.band + if row < grid.total { 0 } else { grid.batch_time };
        (row.saturating_sub(grid.total)..band.min(row) + 1, shortest..longest.min(row) + 1)
    })
}

fn overlap(a: Range<usize>, b: Range<usize>) -> Range<usize> {
    let start = a.start.max(b.start);
    start..a.end.min(b.end).max(start)
}
