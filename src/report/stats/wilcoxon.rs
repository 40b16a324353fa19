//! Wilcoxon's signed-rank test, two-sided. Zeros are dropped, and ties share their mean rank.

use statrs::function::erf::erfc;

/// Up to this many nonzero differences, the p-value is exact.
pub const MOST_FOR_EXACT: usize = 50;

/// The outcome of the test.
#[derive(Clone, Copy, Debug)]
pub struct SignedRank {
    /// The smaller of the rank sums of the positive and of the negative differences.
    pub statistic: f64,
    pub p_value: f64,
    /// Whether `p_value` counts all the ways to choose signs, or is the normal approximation.
    pub exact: bool,
}

/// `None` if every difference is zero.
pub fn signed_rank(differences: impl Iterator<Item = f64>) -> Option<SignedRank> {
    let mut sorted: Vec<_> = differences.filter(|&difference| difference != 0.0).collect();
    if sorted.is_empty() {
        return None;
    }
    sorted.sort_unstable_by(|a, b| a.abs().total_cmp(&b.abs()));
    // Ranks are doubled, so that a mean rank is whole.
    let mut ranks = Vec::with_capacity(sorted.len());
    for tied in sorted.chunk_by(|a, b| a.abs() == b.abs()) {
        let rank = 2 * ranks.len() + tied.len() + 1;
        ranks.extend(std::iter::repeat_n(rank, tied.len()));
    }
    let total: usize = ranks.iter().sum();
    let signed = ranks.iter().zip(&sorted);
    let positive: usize = signed.filter(|(_, value)| **value > 0.0).map(|(rank, _)| rank).sum();
    let smaller = positive.min(total - positive);
    let exact = ranks.len() <= MOST_FOR_EXACT;
    let p_value = if exact {
        2.0 * chance_of_at_most(smaller, &ranks)
    } else {
        let variance: f64 = ranks.iter().map(|&rank| (rank as f64).powi(2) / 4.0).sum();
        erfc((total as f64 / 2.0 - smaller as f64) / (2.0 * variance).sqrt())
    };
    Some(SignedRank { statistic: smaller as f64 / 2.0, p_value: p_value.min(1.0), exact })
}

/// The chance that a random subset of `ranks` sums to at most `most`.
fn chance_of_at_most(most: usize, ranks: &[usize]) -> f64 {
    let mut subsets = vec![0u64; most + 1];
    subsets[0] = 1;
    for &rank in ranks {
        for sum in (rank..=most).rev() {
            subsets[sum] += subsets[sum - rank];
        }
    }
    subsets.iter().sum::<u64>() as f64 / (1u64 << ranks.len()) as f64
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The expected values are those of `scipy.stats.wilcoxon` in SciPy 1.17.1.
    #[track_caller]
    fn agrees(differences: impl IntoIterator<Item = i32>, statistic: f64, p_value: f64) {
        let test = signed_rank(differences.into_iter().map(f64::from)).unwrap();
        assert_eq!(test.statistic, statistic);
        assert!((test.p_value / p_value - 1.0).abs() < 1e-8, "{test:?}");
    }

    fn every_third_negative(last: i32) -> impl Iterator<Item = i32> {
        (1..=last).map(|i| if i % 3 == 0 { -i } else { i })
    }

    #[test]
    fn few_differences_get_scipys_exact_value() {
        agrees([6, 8, 14, 16, 23, 24, 28, 29, 41, -48, 49, 56, 60, -67, 75], 24.0, 0.041259765625);
        agrees(every_third_negative(50), 408.0, 0.02616696817119646);
    }

    #[test]
    fn ties_and_zeros_get_scipys_permutation_value() {
        agrees([1, -1, 2, 2, 0, 3, -3, 3, 0, 5, -2, 7], 12.5, 0.146484375);
        agrees([1, -1], 1.5, 1.0);
        // With method=PermutationMethod(n_resamples=inf), which is the default only up to 13.
        agrees([1, 1, 2, 2, 2, -1, 3, 3, -3, 4, 4, 5, 5, -2, 6, 6], 16.5, 0.00555419921875);
    }

    #[test]
    fn many_differences_get_scipys_normal_approximation() {
        agrees(every_third_negative(51), 459.0, 0.055852182035584695);
        agrees((1..=200).map(|i| i * 37 % 101 - 40), 6249.0, 8.15021705473007e-6);
        agrees(1..=400, 0.0, 2.73006926195335e-67);
    }

    #[test]
    fn only_ties_give_no_test() {
        assert!(signed_rank([0.0, 0.0].into_iter()).is_none());
    }
}
