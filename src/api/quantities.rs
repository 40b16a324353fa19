//! What the paper says of an instance, in exact numbers.

use crate::formats::{Analysis, Exact, Fraction};
use crate::model::{Decimal, Instance};
use crate::paper::Ties;

/// The paper's quantities, in the user's units.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Quantities {
    /// Algorithm 1's cost.
    pub algorithm1: Decimal,
    /// Whether the way that ties in order (13) are settled can change that cost.
    pub has_ties: bool,
    /// Lemma 2's lower bound on the optimum, where it applies.
    pub lemma2: Option<Fraction>,
    /// Theorem 2's α.
    pub alpha: Fraction,
    /// Theorem 2's β.
    pub beta: Fraction,
    /// 3β/(α + β), which bounds Algorithm 1's ratio, where Theorem 2 applies.
    pub guarantee: Option<Fraction>,
}

/// Runs Algorithm 1 and computes the paper's bounds, as `tbs approx` does. There is no search.
pub fn quantities(instance: &Instance, ties: Ties) -> Quantities {
    let Analysis { algorithm1, has_ties, exact, .. } =
        Analysis::new(instance, ties).expect("Algorithm 1's schedule is feasible");
    let Exact { lemma2, alpha, beta, guarantee, .. } = exact;
    Quantities { algorithm1, has_ties, lemma2, alpha, beta, guarantee }
}
