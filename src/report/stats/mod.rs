//! Statistics of plain samples, and of samples whose members are only known within ranges.

mod holm;
mod range;
mod wilcoxon;

pub use holm::holm;
pub use range::{MeanAndMax, Range, Sample};
pub use wilcoxon::{MOST_FOR_EXACT, SignedRank, signed_rank};

use statrs::distribution::{ContinuousCDF, StudentsT};

/// Groups with fewer independent units get no confidence interval.
pub const FEWEST_FOR_INTERVAL: usize = 5;
/// In seconds. Differences between shorter times hardly move a shifted geometric mean.
pub const TIME_SHIFT: f64 = 0.01;

pub fn mean(values: impl IntoIterator<Item = f64>) -> Option<f64> {
    let (sum, count) = values.into_iter().fold((0.0, 0), |(sum, n), value| (sum + value, n + 1));
    (count > 0).then(|| sum / f64::from(count))
}

pub fn median(values: &[f64]) -> Option<f64> {
    let mut sorted = values.to_vec();
    sorted.sort_unstable_by(f64::total_cmp);
    let upper = sorted.get(sorted.len() / 2)?;
    Some(sorted[(sorted.len() - 1) / 2].midpoint(*upper))
}

/// exp(mean(ln(t + shift))) − shift, which neither the shortest nor the longest runs dominate.
pub fn shifted_geometric_mean(seconds: impl Iterator<Item = f64>) -> Option<f64> {
    Some(mean(seconds.map(|time| (time / TIME_SHIFT).ln_1p()))?.exp_m1() * TIME_SHIFT)
}

/// The sum and the count of the values of each unit.
pub fn unit_totals(values: impl Iterator<Item = (usize, f64)>) -> Vec<(f64, usize)> {
    let mut sorted: Vec<_> = values.collect();
    sorted.sort_by_key(|&(unit, _)| unit);
    let units = sorted.chunk_by(|a, b| a.0 == b.0);
    units.map(|unit| (unit.iter().map(|(_, value)| value).sum(), unit.len())).collect()
}

/// The 95% Student t interval of the mean, where values of one unit may depend on each other. The
/// variance is the cluster-robust one, so with equally large units this is the interval of their
/// means. An infinite value leaves it unbounded.
pub fn t_interval(values: &[f64], units: &[usize]) -> Option<(f64, f64)> {
    let totals = unit_totals(units.iter().copied().zip(values.iter().copied()));
    if totals.len() < FEWEST_FOR_INTERVAL {
        return None;
    }
    let (count, mean) = (totals.len() as f64, mean(values.iter().copied())?);
    if !mean.is_finite() {
        return Some((f64::NEG_INFINITY, f64::INFINITY));
    }
    let squares: f64 = totals.iter().map(|&(sum, size)| (sum - size as f64 * mean).powi(2)).sum();
    let error = (squares * count / (count - 1.0)).sqrt() / values.len() as f64;
    let half = t_quantile(count - 1.0)? * error;
    Some((mean - half, mean + half))
}

/// The 97.5% quantile of Student's t.
fn t_quantile(freedom: f64) -> Option<f64> {
    if freedom < 1000.0 {
        return Some(StudentsT::new(0.0, 1.0, freedom).ok()?.inverse_cdf(0.975));
    }
    // Here statrs loses digits, and the expansion around the normal quantile has eight.
    let z: f64 = 1.959963984540054;
    let first = (z.powi(3) + z) / 4.0;
    let second = (5.0 * z.powi(5) + 16.0 * z.powi(3) + 3.0 * z) / 96.0;
    Some(z + (first + second / freedom) / freedom)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// From `scipy.stats.t.interval`. Small samples and times are checked through the report.
    #[test]
    fn a_large_sample_gets_scipys_interval() {
        let values: Vec<_> = (0..100_000).map(|i| f64::from(i % 7)).collect();
        let (low, high) = t_interval(&values, &Vec::from_iter(0..values.len())).unwrap();
        assert!((low - 2.987553964814119).abs() < 1e-9, "{low}");
        assert!((high - 3.0123460351858813).abs() < 1e-9, "{high}");
    }

    #[test]
    fn the_median_of_an_even_count_lies_between_two_values() {
        assert_eq!(median(&[4.0, 1.0, 2.0, 9.0]), Some(3.0));
        assert_eq!(median(&[]), None);
    }
}
