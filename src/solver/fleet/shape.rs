//! The lags that one row of a table holds, and where each lies in it.
//!
//! The first clock's lags lie side by side in a line. There is a line for each choice of the other
//! clocks' lags, whatever their order, since vehicles are alike.

use super::grid::Grid;

/// With more clocks than this, any table that fits is too coarse to gain on the fast vehicle's.
pub const MAX_CLOCKS: usize = 4;

/// The lag of each clock, and 0 for those that there are not.
pub type Lags = [usize; MAX_CLOCKS];

pub struct Shape {
    pub clocks: usize,
    /// What one row adds to each lag.
    pub speed: usize,
    /// Each lag is below this.
    width: usize,
    most_in_all: usize,
    /// By their greatest lag.
    lines: Vec<Line>,
    /// The line of the other clocks' lags, read as digits; past the end if there is none.
    line_of: Vec<u32>,
    pub cells: usize,
}

#[derive(Clone, Copy)]
pub struct Line {
    /// The first is 0, and the others are sorted.
    pub lags: Lags,
    pub first: usize,
    pub length: usize,
}

impl Shape {
    /// For one vehicle that is m times as fast: every lag, up to one that holds all the trips and
    /// leaves every vehicle idle.
    pub fn fast(grid: &Grid) -> Self {
        let ample = grid.trips.iter().sum::<usize>() + grid.vehicles * grid.idle_lag(grid.rows);
        let most = ample.min(grid.vehicles * grid.rows);
        Self::new(1, grid.vehicles, most, most)
    }

    /// With a clock for each vehicle: lags up to `most_each`, that add up to at most `most_in_all`.
    pub fn clocks(grid: &Grid, most_each: usize, most_in_all: usize) -> Self {
        Self::new(grid.vehicles, 1, most_each, most_in_all)
    }

    fn new(clocks: usize, speed: usize, most_each: usize, most_in_all: usize) -> Self {
        let width = most_each + 1;
        let line_of = vec![u32::MAX; width.pow(clocks as u32 - 1)];
        let mut shape =
            Self { clocks, speed, width, most_in_all, lines: Vec::new(), line_of, cells: 0 };
        let sorted_lags = |mut digits: usize| {
            let mut lags = Lags::default();
            for lag in &mut lags[1..clocks] {
                (*lag, digits) = (digits % width, digits / width);
            }
            let was_sorted = lags[..clocks].is_sorted();
            lags[..clocks].sort_unstable();
            (lags, was_sorted)
        };
        for digits in 0..shape.line_of.len() {
            let (lags, was_sorted) = sorted_lags(digits);
            if let Some(room) = most_in_all.checked_sub(lags.iter().sum()).filter(|_| was_sorted) {
                shape.line_of[digits] = shape.lines.len() as u32;
                let length = width.min(room + 1);
                shape.lines.push(Line { lags, first: shape.cells, length });
                shape.cells += length;
            }
        }
        for digits in 0..shape.line_of.len() {
            shape.line_of[digits] = shape.line_of[shape.digits(&sorted_lags(digits).0)];
        }
        shape
    }

    pub fn is_fast(&self) -> bool {
        self.clocks == 1
    }

    pub fn bytes(&self) -> u64 {
        (size_of_val(&self.lines[..]) + size_of_val(&self.line_of[..])) as u64
    }

    /// The parts of the lines that a schedule can reach by `row`. No others are filled or read.
    #[inline]
    pub fn lines_in(&self, row: usize) -> impl Iterator<Item = Line> {
        let reached = self.lines.iter().take_while(move |line| line.lags[self.clocks - 1] <= row);
        reached.map(move |&line| Line { length: line.length.min(self.speed * row + 1), ..line })
    }

    /// Any lags whose sum is below this are still in the shape after so many `rows`.
    pub fn whole_sums(&self, rows: usize) -> usize {
        self.width
            .saturating_sub(rows)
            .min((self.most_in_all + 1).saturating_sub(self.clocks * rows))
    }

    /// The ways to share this `sum` of lags among the clocks that a schedule can reach by `row`.
    pub fn splits(&self, row: usize, sum: usize) -> impl Iterator<Item = Lags> {
        self.lines_in(row).filter_map(move |Line { mut lags, length, .. }| {
            lags[0] = sum.checked_sub(lags.iter().sum())?;
            (lags[0] < length).then_some(lags)
        })
    }

    /// The line with all but the first of these `lags`.
    #[inline]
    pub fn line(&self, lags: &Lags) -> Option<&Line> {
        if lags[1..].iter().any(|&lag| lag >= self.width) {
            return None;
        }
        self.lines.get(self.line_of[self.digits(lags)] as usize)
    }

    #[inline]
    pub fn cell(&self, lags: &Lags) -> Option<usize> {
        self.line(lags).filter(|line| lags[0] < line.length).map(|line| line.first + lags[0])
    }

    /// The `lags` after some more `rows`.
    #[inline]
    pub fn later(&self, lags: &Lags, rows: usize) -> Lags {
        std::array::from_fn(|i| if i < self.clocks { lags[i] + self.speed * rows } else { 0 })
    }

    #[inline]
    fn digits(&self, lags: &Lags) -> usize {
        lags[1..].iter().rev().fold(0, |digits, lag| digits * self.width + lag)
    }
}
