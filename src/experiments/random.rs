//! Random numbers that are the same on every platform and in every release.
//!
//! Published instance sets depend on every step here, so none of them may change.

use std::ops::RangeInclusive;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use sha2::{Digest, Sha256};

/// ChaCha8, keyed by the SHA-256 of a label.
pub struct Stream(ChaCha8Rng);

impl Stream {
    pub fn new(label: &str) -> Self {
        Self(ChaCha8Rng::from_seed(Sha256::digest(label).into()))
    }

    /// Uniform on `range`, by rejection.
    pub fn within(&mut self, range: RangeInclusive<u64>) -> u64 {
        let Some(size) = (range.end() - range.start()).checked_add(1) else {
            return self.0.next_u64();
        };
        let fair = u64::MAX - u64::MAX % size;
        loop {
            let draw = self.0.next_u64();
            if draw < fair {
                return range.start() + draw % size;
            }
        }
    }

    /// Uniform on 0 … `count` − 1.
    pub fn below(&mut self, count: usize) -> usize {
        self.within(0..=count as u64 - 1) as usize
    }

    /// Uniform on [0, 1).
    pub fn fraction(&mut self) -> f64 {
        self.within(0..=(1 << 53) - 1) as f64 / (1u64 << 53) as f64
    }

    /// From 1 to 2^`bits` − 1, with every length in bits equally likely.
    pub fn any_size(&mut self, bits: u32) -> u64 {
        let least = 1 << self.below(bits as usize);
        self.within(least..=2 * least - 1)
    }

    pub fn one_in(&mut self, count: usize) -> bool {
        self.below(count) == 0
    }
}
