//! Simulated annealing, over any set of moves. Moves are judged in floats, and only the exact cost
//! of a finished round decides what is kept.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::model::{Instance, Schedule};

/// The best of `start` and the schedules that `round` ends on, at each of the `temperatures` in turn.
/// A round that was stopped returns none.
pub fn anneal(
    instance: &Instance,
    start: &Schedule,
    temperatures: impl Iterator<Item = f64>,
    seed: u64,
    mut round: impl FnMut(f64, &mut Random) -> Option<Schedule>,
) -> Schedule {
    let mut random = Random::new(seed);
    let rounds = temperatures.map_while(|temperature| round(temperature, &mut random));
    rounds.fold(start.clone(), |best, new| std::cmp::min_by_key(best, new, |s| s.cost(instance)))
}

/// Draws that are the same on every platform.
pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    #[inline]
    pub fn below(&mut self, count: usize) -> usize {
        ((u64::from(self.0.next_u32()) * count as u64) >> 32) as usize
    }

    /// About −ln of a uniform number, from its bits alone.
    #[inline]
    pub fn exponential(&mut self) -> f64 {
        let bits = self.0.next_u32();
        (f64::from(bits.leading_zeros()) + f64::from(bits % 256) / 256.0) * std::f64::consts::LN_2
    }
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}
