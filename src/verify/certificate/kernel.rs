//! The one vector loop that fills every table.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch, i32x16};

/// The greatest entry. Two of them add up within 32 bits.
pub const INFINITY: i32 = (1 << 30) - 1;
/// [`convolve`] works on this many entries at a time.
pub const BLOCK: usize = 32;

/// Lowers each `out[i]` to the least `terms[k] + values[i + k]`. `out` is whole blocks, and `values`
/// reaches as far as they need.
pub fn convolve(level: Level, out: &mut [i32], values: &[i32], terms: &[i32]) {
    dispatch!(level, simd => {
        let mut first = 0;
        while first < out.len() {
            let (low, high) = out[first..first + BLOCK].split_at_mut(BLOCK / 2);
            let mut least = [i32x16::from_slice(simd, low), i32x16::from_slice(simd, high)];
            let mut window = &values[first..];
            for &term in terms {
                let (low, high) = window[..BLOCK].split_at(BLOCK / 2);
                least[0] = least[0].min(i32x16::from_slice(simd, low) + term);
                least[1] = least[1].min(i32x16::from_slice(simd, high) + term);
                window = &window[1..];
            }
            least[0].store_slice(low);
            least[1].store_slice(high);
            first += BLOCK;
        }
    });
}
