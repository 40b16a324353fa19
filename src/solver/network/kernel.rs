//! The network's vector loops: the min-plus convolution, and squares of lanes.

use std::ops::Range;

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, i32x16};

use super::scaled::{INFINITY, Limits};
use crate::solver::lagrange::{Kernel, LANES, load};

/// One value for each lane, on a cache line of its own.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub struct Lanes(pub [i32; LANES]);

impl Lanes {
    pub const INFINITE: Self = Self([INFINITY; LANES]);

    #[inline(always)]
    pub fn load<S: Simd>(&self, simd: S) -> i32x16<S> {
        i32x16::load_array_ref(simd, &self.0)
    }

    /// Lowers each lane to that of `values`.
    #[inline(always)]
    pub fn lower<S: Simd>(&mut self, values: i32x16<S>) {
        self.load(values.simd).min(values).store_array(&mut self.0);
    }
}

/// The lanes that a convolution keeps in registers.
const BLOCK: usize = 4 * LANES;

impl Limits {
    #[inline(always)]
    pub fn clamp_lanes<S: Simd>(self, values: i32x16<S>) -> i32x16<S> {
        values
            .simd_gt(self.ceiling)
            .select(i32x16::splat(values.simd, INFINITY), values.max(self.floor))
    }
}

/// Values at the positions `first`, `first` + 1, …, and [`INFINITY`] at all others.
#[derive(Clone, Copy)]
pub struct Strip<'a> {
    first: isize,
    pub values: &'a [i32],
    is_reversed: bool,
}

impl<'a> Strip<'a> {
    pub fn new(first: usize, values: &'a [i32]) -> Self {
        Self { first: first as isize, values, is_reversed: false }
    }

    /// Moves each value from its position x to x + `by`.
    pub fn shifted(self, by: isize) -> Self {
        Self { first: self.first + by, ..self }
    }

    /// Moves each value from its position x to −x.
    pub fn mirrored(self) -> Self {
        let first = 1 - self.first - self.values.len() as isize;
        Self { first, values: self.values, is_reversed: !self.is_reversed }
    }

    fn copy_to(self, buffer: &mut [i32]) {
        if self.is_reversed {
            for (to, from) in buffer.iter_mut().zip(self.values.iter().rev()) {
                *to = *from;
            }
        } else {
            buffer.copy_from_slice(self.values);
        }
    }
}

/// Values from some index on.
#[derive(Default)]
pub struct Run {
    pub first: usize,
    pub values: Vec<i32>,
}

impl Run {
    pub fn unreached(range: Range<usize>) -> Self {
        Self { first: range.start, values: vec![INFINITY; range.len()] }
    }

    pub fn range(&self) -> Range<usize> {
        self.first..self.first + self.values.len()
    }

    /// Keeps the values that are within `limit` when added to those of `other`.
    pub fn trim(&mut self, other: &[i32], limit: i32) {
        for (value, other) in self.values.iter_mut().zip(other) {
            *value = if *value + other > limit { INFINITY } else { *value };
        }
        let is_kept = |&value: &i32| value < INFINITY;
        let end = self.values.iter().rposition(is_kept).map_or(0, |last| last + 1);
        let start = self.values[..end].iter().position(is_kept).unwrap_or(0);
        self.values.truncate(end);
        self.values.drain(..start);
        self.first += start;
    }
}

/// Buffers that one thread reuses from convolution to convolution.
#[derive(Default)]
pub struct Buffers(Vec<i32>);

impl Kernel {
    /// The min-plus convolution: lowers `out`, which begins at the position `first`, to the least
    /// a(x) + b(y) with x + y at each position, and then clamps it to `limits`.
    pub fn convolve(
        self,
        (first, out): (usize, &mut [i32]),
        [a, b]: [Strip; 2],
        limits: Limits,
        Buffers(buffer): &mut Buffers,
    ) {
        let (taps, long) = if a.values.len() < b.values.len() { (a, b) } else { (b, a) };
        let padded = long.values.len() + 2 * BLOCK;
        let whole = out.len().next_multiple_of(LANES);
        buffer.resize(buffer.len().max(padded + whole), INFINITY);
        let (signal, sums) = buffer[..padded + whole].split_at_mut(padded);
        long.copy_to(&mut signal[BLOCK..padded - BLOCK]);
        signal[padded - BLOCK..].fill(INFINITY);
        sums[..out.len()].copy_from_slice(out);
        let taps = taps.mirrored();
        let offset = first as isize + taps.first - long.first + BLOCK as isize;
        dispatch!(self.0, simd => correlate(simd, sums, taps, signal, offset, limits));
        out.copy_from_slice(&sums[..out.len()]);
    }
}

/// Lowers `out[i]` to the least `taps[k] + signal[offset + i + k]`.
#[inline(always)]
fn correlate<S: Simd>(
    simd: S,
    out: &mut [i32],
    taps: Strip,
    signal: &[i32],
    mut offset: isize,
    limits: Limits,
) {
    for out in out.chunks_mut(BLOCK) {
        match out.len() / LANES {
            1 => correlate_block::<S, 1>(simd, out, taps, signal, offset, limits),
            2 => correlate_block::<S, 2>(simd, out, taps, signal, offset, limits),
            3 => correlate_block::<S, 3>(simd, out, taps, signal, offset, limits),
            _ => correlate_block::<S, 4>(simd, out, taps, signal, offset, limits),
        }
        offset += BLOCK as isize;
    }
}

#[inline(always)]
fn correlate_block<S: Simd, const VECTORS: usize>(
    simd: S,
    out: &mut [i32],
    taps: Strip,
    signal: &[i32],
    offset: isize,
    limits: Limits,
) {
    let mut least = [i32x16::splat(simd, INFINITY); VECTORS];
    // Windows that lie wholly in the padding are skipped.
    let from = ((BLOCK - VECTORS * LANES + 1) as isize - offset).max(0);
    let to = ((signal.len() - BLOCK) as isize - offset).min(taps.values.len() as isize);
    for k in from..to {
        let tap = taps.values
            [if taps.is_reversed { taps.values.len() - 1 - k as usize } else { k as usize }];
        let window = &signal[(offset + k) as usize..][..VECTORS * LANES];
        for (vector, least) in least.iter_mut().enumerate() {
            *least = least.min(load(simd, &window[vector * LANES..]) + tap);
        }
    }
    for (least, out) in least.into_iter().zip(out.chunks_mut(LANES)) {
        limits.clamp_lanes(least.min(load(simd, out))).store_slice(out);
    }
}

/// Turns a square of lanes over its diagonal.
#[inline(always)]
pub fn transpose<S: Simd>(mut square: [i32x16<S>; LANES]) -> [i32x16<S>; LANES] {
    for _ in 0..LANES.ilog2() {
        let before = square;
        for row in 0..LANES / 2 {
            (square[2 * row], square[2 * row + 1]) =
                before[row].interleave(before[row + LANES / 2]);
        }
    }
    square
}
