//! A ratio whose optimum is unproved is only known to lie in a range, and so is every statistic
//! that includes it.

use super::{mean, median, t_interval};

/// A value between `min` and `max`, which may be infinite.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Range {
    pub min: f64,
    pub max: f64,
    /// Whether the value is known. Equal ends do not show that: floats hide a gap of 1 in 2^100.
    pub known: bool,
}

impl Range {
    pub fn known(value: f64) -> Self {
        Self { min: value, max: value, known: true }
    }

    /// The range of `rising(value)`.
    pub fn map(self, rising: impl Fn(f64) -> f64) -> Self {
        Self { min: rising(self.min), max: rising(self.max), known: self.known }
    }
}

/// Values that are each known within a range.
#[derive(Debug, Default)]
pub struct Sample {
    mins: Vec<f64>,
    maxes: Vec<f64>,
    has_unknown: bool,
}

impl FromIterator<Range> for Sample {
    fn from_iter<I: IntoIterator<Item = Range>>(ranges: I) -> Self {
        let mut sample = Self::default();
        for range in ranges {
            sample.mins.push(range.min);
            sample.maxes.push(range.max);
            sample.has_unknown |= !range.known;
        }
        sample
    }
}

impl Sample {
    pub fn len(&self) -> usize {
        self.mins.len()
    }

    pub fn mean(&self) -> Option<Range> {
        self.statistic(mean)
    }

    pub fn median(&self) -> Option<Range> {
        self.statistic(median)
    }

    pub fn largest(&self) -> Option<Range> {
        self.statistic(|values| values.iter().copied().reduce(f64::max))
    }

    /// Spans the t intervals of the lower ends and of the upper ends.
    pub fn interval(&self) -> Option<Range> {
        let (lower, upper) = (t_interval(&self.mins)?, t_interval(&self.maxes)?);
        // One unbounded upper end says nothing about how low the mean can be.
        let min = if upper.0.is_finite() { lower.0.min(upper.0) } else { lower.0 };
        Some(Range { min, max: lower.1.max(upper.1), known: false })
    }

    /// `rising` must not fall when a value rises, so that its extremes are at the ends.
    fn statistic(&self, rising: impl Fn(&[f64]) -> Option<f64>) -> Option<Range> {
        // Infinities of both signs give NaN, which these turn into the unbounded end.
        let min = rising(&self.mins)?.max(f64::NEG_INFINITY);
        let max = rising(&self.maxes)?.min(f64::INFINITY);
        Some(Range { min, max, known: !self.has_unknown })
    }
}
