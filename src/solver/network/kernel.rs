//! The vector kernel: `a[i] = min(a[i], b[i] + k)` on 32-bit lanes.
//!
//! The loops are plain code over arrays of a fixed size. They are compiled once for each instruction
//! set and chosen at run time, so every processor computes the same numbers.

use pulp::Arch;

pub const LANES: usize = 16;
pub type Lanes = [i32; LANES];

/// Two of these add up without wrapping, and one stays above every ceiling when all the prices are
/// taken from it.
pub const INFINITY: i32 = (1 << 30) - 1;

/// The lanes that a convolution keeps in registers.
const BLOCK: usize = 4 * LANES;

/// An instruction set.
#[derive(Clone, Copy, Debug)]
pub struct Kernel(Arch);

#[derive(Clone, Copy)]
pub struct Limits {
    pub floor: i32,
    pub ceiling: i32,
}

impl Limits {
    #[inline(always)]
    pub fn clamp(self, value: i32) -> i32 {
        if value > self.ceiling { INFINITY } else { value.max(self.floor) }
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

    #[inline(always)]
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

/// Buffers that one thread reuses from convolution to convolution.
#[derive(Default)]
pub struct Buffers(Vec<i32>);

impl Kernel {
    /// The widest instructions that this processor has.
    pub fn fastest() -> Self {
        Self(Arch::new())
    }

    /// Only the instructions that every processor of the target has.
    pub fn portable() -> Self {
        Self(Arch::Scalar)
    }

    /// Runs `work` with these instructions. It, and all that it calls, must be `#[inline(always)]`.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        self.0.dispatch(work)
    }

    /// The min-plus convolution: lowers `out`, which begins at the position `first`, to the least
    /// a(x) + b(y) with x + y at each position, and then clamps it to `limits`.
    pub fn convolve(
        self,
        (first, out): (usize, &mut [i32]),
        [a, b]: [Strip; 2],
        limits: Limits,
        Buffers(buffer): &mut Buffers,
    ) {
        let (short, long) = if a.values.len() < b.values.len() { (a, b) } else { (b, a) };
        let (short, padded) = (short.mirrored(), long.values.len() + 2 * BLOCK);
        buffer.resize(buffer.len().max(padded + short.values.len()), INFINITY);
        let (signal, taps) = buffer[..padded + short.values.len()].split_at_mut(padded);
        self.run(
            #[inline(always)]
            || {
                short.copy_to(taps);
                long.copy_to(&mut signal[BLOCK..padded - BLOCK]);
                signal[padded - BLOCK..][..BLOCK].fill(INFINITY);
                let mut offset = first as isize + short.first - long.first + BLOCK as isize;
                for out in out.chunks_mut(BLOCK) {
                    match out.len().div_ceil(LANES) {
                        1 => correlate::<LANES>(out, taps, signal, offset, limits),
                        2 => correlate::<{ 2 * LANES }>(out, taps, signal, offset, limits),
                        3 => correlate::<{ 3 * LANES }>(out, taps, signal, offset, limits),
                        _ => correlate::<BLOCK>(out, taps, signal, offset, limits),
                    }
                    offset += BLOCK as isize;
                }
            },
        );
    }
}

/// Lowers `out[i]` to the least `taps[k] + signal[offset + i + k]`, for up to `WIDTH` values of i.
#[inline(always)]
fn correlate<const WIDTH: usize>(
    out: &mut [i32],
    taps: &[i32],
    signal: &[i32],
    offset: isize,
    limits: Limits,
) {
    // Windows that lie wholly in the padding are skipped.
    let from = offset.max((BLOCK - WIDTH + 1) as isize);
    let taps = taps.get((from - offset) as usize..).unwrap_or_default();
    let signal = signal.get(from as usize..signal.len() - (BLOCK - WIDTH + 1)).unwrap_or_default();
    let mut least = [INFINITY; WIDTH];
    for (&tap, window) in taps.iter().zip(signal.windows(WIDTH)) {
        for lane in 0..WIDTH {
            least[lane] = least[lane].min(window[lane] + tap);
        }
    }
    for (out, least) in out.iter_mut().zip(&least) {
        *out = limits.clamp((*least).min(*out));
    }
}

/// Lowers each lane of `best` to the sum of those of `a` and `b`.
#[inline(always)]
pub fn relax(best: &mut Lanes, a: &Lanes, b: &Lanes) {
    for lane in 0..LANES {
        best[lane] = best[lane].min(a[lane] + b[lane]);
    }
}

/// Lowers each of `best` to that of `values` plus `add`.
#[inline(always)]
pub fn relax_all(best: &mut [i32], values: &[i32], add: i32) {
    for (best, value) in best.iter_mut().zip(values) {
        *best = (*best).min(value + add);
    }
}
