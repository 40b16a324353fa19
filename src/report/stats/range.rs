//! A ratio whose optimum is unproved is only known to lie in a range, and so is every statistic
//! that includes it.

use rustc_hash::FxHashSet;

use super::{mean, median, t_interval};

/// A value between `min` and `max`, which may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub min: f64,
    pub max: f64,
    /// Whether the value is known. Equal ends do not show that: floats hide a gap of 1 in 2^100.
    pub known: bool,
}

impl From<f64> for Range {
    fn from(value: f64) -> Self {
        Self { min: value, max: value, known: true }
    }
}

impl Range {
    /// Of a ratio, the part above 1.
    pub fn excess(self) -> Self {
        self.map(|ratio| ratio - 1.0)
    }

    /// The range of `rising(value)`.
    pub fn map(self, rising: impl Fn(f64) -> f64) -> Self {
        Self { min: rising(self.min), max: rising(self.max), known: self.known }
    }
}

/// What most tables need of a sample.
#[derive(Clone, Copy)]
pub struct MeanAndMax {
    pub count: usize,
    pub mean: Option<Range>,
    pub max: Option<Range>,
}

impl<T: Into<Range>> FromIterator<T> for MeanAndMax {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        let sample: Sample = values.into_iter().map(Into::into).enumerate().collect();
        Self { count: sample.len(), mean: sample.mean(), max: sample.largest() }
    }
}

/// Values that are each known within a range.
#[derive(Debug, Default)]
pub struct Sample {
    values: Vec<Range>,
    /// For each value, the independent unit that it belongs to.
    units: Vec<usize>,
}

impl FromIterator<(usize, Range)> for Sample {
    fn from_iter<I: IntoIterator<Item = (usize, Range)>>(ranges: I) -> Self {
        let (units, values) = ranges.into_iter().unzip();
        Self { values, units }
    }
}

impl Sample {
    pub fn len(&self) -> usize {
        self.values.len()
    }

    /// How many independent units the values belong to.
    pub fn units(&self) -> usize {
        self.units.iter().collect::<FxHashSet<_>>().len()
    }

    pub fn mean(&self) -> Option<Range> {
        self.statistic(|values| mean(values.iter().copied()))
    }

    pub fn median(&self) -> Option<Range> {
        self.order_statistic(median)
    }

    pub fn largest(&self) -> Option<Range> {
        self.order_statistic(|values| values.iter().copied().reduce(f64::max))
    }

    /// Spans the t intervals of the lower ends and of the upper ends.
    pub fn interval(&self) -> Option<Range> {
        let (mins, maxes) = self.ends();
        let (lower, upper) = (t_interval(&mins, &self.units)?, t_interval(&maxes, &self.units)?);
        // One unbounded upper end says nothing about how low the mean can be.
        let min = if upper.0.is_finite() { lower.0.min(upper.0) } else { lower.0 };
        Some(Range { min, max: lower.1.max(upper.1), known: false })
    }

    fn ends(&self) -> (Vec<f64>, Vec<f64>) {
        self.values.iter().map(|range| (range.min, range.max)).unzip()
    }

    /// `rising` must not fall when a value rises, so that its extremes are at the ends.
    fn statistic(&self, rising: fn(&[f64]) -> Option<f64>) -> Option<Range> {
        let (mins, maxes) = self.ends();
        // Infinities of both signs give NaN, which these turn into the unbounded end.
        let min = rising(&mins)?.max(f64::NEG_INFINITY);
        let max = rising(&maxes)?.min(f64::INFINITY);
        Some(Range { min, max, known: self.values.iter().all(|range| range.known) })
    }

    /// It is known if the unknown values, even a rounding error beyond their ends, cannot move it.
    fn order_statistic(&self, rising: fn(&[f64]) -> Option<f64>) -> Option<Range> {
        const ROUNDING: f64 = 1e-12;
        let range = self.statistic(rising)?;
        if range.known || range.min < range.max {
            return Some(range);
        }
        let widened = self.values.iter().map(|&Range { min, max, known }| {
            let slack = if known { 0.0 } else { ROUNDING * min.abs().clamp(1.0, f64::MAX) };
            Range { min: min - slack, max: max + slack, known }
        });
        let wide = widened.enumerate().collect::<Self>().statistic(rising)?;
        Some(Range { known: wide.min == wide.max, ..range })
    }
}
