//! Theorem 1: for c ≥ 3 the problem is strongly NP-hard, by a reduction from 3-Partition.
//!
//! From a_1 … a_3t with sum tB, set Δ = t²B² + 1, p = 3Δ + B, M = t(t + 3)p² and τ = 0. The jobs,
//! written (transport, weight), are (0, M) and (Δ + a_j, Δ + a_j). The optimum is at least
//! Q = Mp + t(t + 3)p²/2, and equals it exactly when the numbers split into triples of sum B.
//!
//! The paper has B/4 < a_j < B/2. That is not needed: Δ alone makes a load of p a triple.

use std::num::Saturating;

use crate::model::{Instance, InstanceSpec, JobSpec};

/// The least capacity for which the theorem holds.
pub const LEAST_CAPACITY: usize = 3;

#[derive(Debug)]
pub struct Reduction {
    pub instance: Instance,
    /// t.
    pub triples: usize,
    /// B.
    pub triple_sum: u128,
    /// Q.
    pub threshold: u128,
}

#[derive(Debug, PartialEq, Eq, thiserror::Error)]
pub enum ReductionError {
    #[error("3-Partition needs 3, 6, 9, … numbers, but there are {0}")]
    NotTriples(usize),
    #[error("the sum {sum} does not divide among {triples} triples")]
    Indivisible { sum: u128, triples: usize },
    #[error("the numbers are too many or too large: the costs would need more than 120 bits")]
    TooLarge,
}

/// The scheduling instance for `numbers`. `capacity` must be at least [`LEAST_CAPACITY`].
pub fn reduce(numbers: &[u128], capacity: usize) -> Result<Reduction, ReductionError> {
    if numbers.is_empty() || !numbers.len().is_multiple_of(3) {
        return Err(ReductionError::NotTriples(numbers.len()));
    }
    let triples = numbers.len() / 3;
    // Whatever saturates is far beyond what an instance may hold, and is refused below.
    let [one, two, three, t] = [1, 2, 3, triples as u128].map(Saturating);
    let sum = numbers.iter().fold(Saturating(0), |sum, &a| sum + Saturating(a));
    let b = sum / t;
    let delta = t * t * b * b + one;
    let p = three * delta + b;
    let m = t * (t + three) * p * p;
    let q = m * p + m / two;

    let lengths = numbers.iter().map(|&a| delta + Saturating(a));
    let jobs = [(Saturating(0), m)].into_iter().chain(lengths.map(|length| (length, length)));
    let jobs = jobs.map(|(transport, weight)| JobSpec::new(transport.0.into(), weight.0.into()));
    let spec = InstanceSpec::new(capacity, p.0.into(), 0.into(), jobs.collect());
    let instance = spec.build().map_err(|_| ReductionError::TooLarge)?;
    if b * t != sum {
        return Err(ReductionError::Indivisible { sum: sum.0, triples });
    }
    Ok(Reduction { instance, triples, triple_sum: b.0, threshold: q.0 })
}
