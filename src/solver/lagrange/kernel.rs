//! The vector kernel: `a[i] = min(a[i], b[i] + k)` on 32-bit lanes.
//!
//! Each loop is written once over vectors of 16 lanes. It is compiled for each instruction set and
//! chosen at run time, so every processor computes the same numbers. Code that takes a `simd` must
//! be `#[inline(always)]`, or it is compiled without those instructions.

use fearless_simd::prelude::*;
use fearless_simd::{Level, i32x16};

pub const LANES: usize = 16;

/// An instruction set.
#[derive(Clone, Copy, Debug)]
pub struct Kernel(pub Level);

impl Kernel {
    /// The widest instructions that this processor has.
    pub fn fastest() -> Self {
        Self(Level::new())
    }

    /// Only the instructions that every processor of the target has.
    #[cfg(any(test, feature = "benches"))]
    pub fn portable() -> Self {
        Self(Level::baseline())
    }
}

/// The first [`LANES`] of `values`.
#[inline(always)]
pub fn load<S: Simd>(simd: S, values: &[i32]) -> i32x16<S> {
    i32x16::from_slice(simd, &values[..LANES])
}

/// Lowers each of `best` to that of `values` plus `add`.
#[inline(always)]
pub fn relax<S: Simd>(simd: S, best: &mut [i32], values: &[i32], add: i32) {
    let Some(last) = values.len().checked_sub(LANES) else {
        for (best, value) in best.iter_mut().zip(values) {
            *best = (*best).min(value + add);
        }
        return;
    };
    // The last vector overlaps the one before it, which does a minimum no harm.
    for first in (0..last).step_by(LANES).chain([last]) {
        let least = load(simd, &best[first..]).min(load(simd, &values[first..]) + add);
        least.store_slice(&mut best[first..][..LANES]);
    }
}
