//! Statistics of plain samples, and of samples whose members are only known within ranges.

mod range;
mod wilcoxon;

pub use range::{Range, Sample};
pub use wilcoxon::{MOST_FOR_EXACT, SignedRank, signed_rank};

use statrs::distribution::{ContinuousCDF, StudentsT};

/// Smaller groups get no confidence interval.
pub const FEWEST_FOR_INTERVAL: usize = 5;

pub fn mean(values: &[f64]) -> Option<f64> {
    (!values.is_empty()).then(|| values.iter().sum::<f64>() / values.len() as f64)
}

pub fn median(values: &[f64]) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let upper = sorted.get(sorted.len() / 2)?;
    Some(sorted[(sorted.len() - 1) / 2].midpoint(*upper))
}

/// exp(mean(ln(x + shift))) − shift, which neither the shortest nor the longest runs dominate.
pub fn shifted_geometric_mean(values: impl Iterator<Item = f64>, shift: f64) -> Option<f64> {
    let logarithms: Vec<_> = values.map(|value| (value / shift).ln_1p()).collect();
    Some(mean(&logarithms)?.exp_m1() * shift)
}

/// The 95% Student t interval of the mean. An infinite value leaves it unbounded.
pub fn t_interval(values: &[f64]) -> Option<(f64, f64)> {
    if values.len() < FEWEST_FOR_INTERVAL {
        return None;
    }
    let (count, mean) = (values.len() as f64, mean(values)?);
    if !mean.is_finite() {
        return Some((f64::NEG_INFINITY, f64::INFINITY));
    }
    let variance = values.iter().map(|value| (value - mean).powi(2)).sum::<f64>() / (count - 1.0);
    let quantile = StudentsT::new(0.0, 1.0, count - 1.0).ok()?.inverse_cdf(0.975);
    let half = quantile * (variance / count).sqrt();
    Some((mean - half, mean + half))
}
