//! Order (13): (q_j + p/c)/w_j nondecreasing.

use std::cmp::Ordering;

use ethnum::U256;
use serde::{Deserialize, Serialize};

use crate::model::Instance;

/// Far more units in the last place than the few roundings in a float ratio can add up to.
const ROUNDINGS: u64 = 64;

/// How to settle ties in order (13). The paper leaves them open, and they can change the cost.
#[derive(
    Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize, clap::ValueEnum,
)]
#[serde(rename_all = "snake_case")]
#[non_exhaustive]
pub enum Ties {
    /// Keep the input order.
    #[default]
    Input,
    /// The shorter transport time first.
    Shortest,
    /// The longer transport time first.
    Longest,
}

/// The jobs in order (13). Zero weights go last.
pub fn order13(instance: &Instance, ties: Ties) -> Vec<usize> {
    sorted_by(instance, ties, |job| Ratio::of(instance, job))
}

/// The jobs in Smith's order, q_j/w_j nondecreasing: order (13) without the machine.
pub fn smith_order(instance: &Instance, ties: Ties) -> Vec<usize> {
    let length = |job: usize| instance.round_trip(job).into();
    sorted_by(instance, ties, |job| Ratio {
        length: length(job),
        weight: instance.jobs()[job].weight,
    })
}

fn sorted_by(instance: &Instance, ties: Ties, ratio: impl Fn(usize) -> Ratio) -> Vec<usize> {
    let jobs = instance.jobs();
    // Floats sort fast, and can only misorder ratios that are a few roundings apart. Each run of
    // such neighbours is then sorted exactly.
    let mut keyed: Vec<_> =
        (0..jobs.len()).map(|job| (ratio(job).rough().to_bits(), job)).collect();
    keyed.sort_unstable();
    for run in keyed.chunk_by_mut(|a, b| b.0 - a.0 <= ROUNDINGS) {
        run.sort_by(|&(_, i), &(_, j)| {
            let tie = || match ties {
                Ties::Input => Ordering::Equal,
                Ties::Shortest => jobs[i].transport.cmp(&jobs[j].transport),
                Ties::Longest => jobs[j].transport.cmp(&jobs[i].transport),
            };
            ratio(i).compare(&ratio(j)).then_with(tie).then(i.cmp(&j))
        });
    }
    keyed.into_iter().map(|(_, job)| job).collect()
}

/// Whether two unlike jobs tie in `order`, which is order (13), so that [`Ties`] can matter.
pub fn has_ties(instance: &Instance, order: &[usize]) -> bool {
    order.windows(2).any(|pair| {
        let (a, b) = (Ratio::of(instance, pair[0]), Ratio::of(instance, pair[1]));
        a.length != b.length && a.compare(&b).is_eq()
    })
}

/// (c·q_j + p)/w_j, which is c times the paper's ratio.
struct Ratio {
    length: U256,
    weight: u128,
}

impl Ratio {
    fn of(instance: &Instance, job: usize) -> Self {
        let length = U256::from(instance.round_trip(job)) * instance.capacity() as u128
            + instance.batch_time();
        Self { length, weight: instance.jobs()[job].weight }
    }

    fn rough(&self) -> f64 {
        if self.weight == 0 { f64::INFINITY } else { self.length.as_f64() / self.weight as f64 }
    }

    /// The products fit: c has at most 64 bits, and a time times a weight at most 126.
    fn compare(&self, other: &Self) -> Ordering {
        match (self.weight, other.weight) {
            (0, _) | (_, 0) => other.weight.cmp(&self.weight),
            (own, others) => (self.length * others).cmp(&(other.length * own)),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// x/(x + 1) rises with x, by far less than a float can tell.
    #[test]
    fn ratios_that_floats_confuse_are_ordered_exactly() {
        let x = |job: u128| (1 << 55) + job * 7 % 20;
        let jobs: Vec<_> = (0..20).map(|job| (x(job), x(job) + 1)).collect();
        let mut expected: Vec<_> = (0..20).collect();
        expected.sort_by_key(|&job| jobs[job].0);
        assert_eq!(order13(&Instance::of(1, 0, 0, &jobs), Ties::Input), expected);
    }
}
