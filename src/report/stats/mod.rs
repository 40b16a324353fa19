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
    let half = t_quantile(count - 1.0)? * (variance / count).sqrt();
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
        let (low, high) = t_interval(&values).unwrap();
        assert!((low - 2.987553964814119).abs() < 1e-9, "{low}");
        assert!((high - 3.0123460351858813).abs() < 1e-9, "{high}");
    }

    #[test]
    fn the_median_of_an_even_count_lies_between_two_values() {
        assert_eq!(median(&[4.0, 1.0, 2.0, 9.0]), Some(3.0));
        assert_eq!(median(&[]), None);
    }
}
