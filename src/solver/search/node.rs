//! A node: a few numbers, and a key whose length depends on the instance.

use crate::solver::int::Int;
use crate::solver::problem::Problem;
use crate::solver::set;

#[derive(Clone, Copy, Debug)]
pub struct Node<N> {
    /// No completion that is still of interest costs less.
    pub bound: N,
    /// f, with the problem's offset and the rate of each batch, but no surplus.
    pub cost: N,
    /// s; −p before the first batch.
    pub start: N,
    /// Q, the sum of the vehicles' clocks.
    pub carried: N,
    /// W', the weight not yet batched.
    pub weight: N,
    /// The parent's place in the search's trail.
    pub parent: u32,
    pub batches: u16,
    /// Whether its block has yet to take the pivot of the block rule.
    pub owes_pivot: bool,
}

/// Sums over the jobs of a batch.
#[derive(Clone, Copy, Default)]
pub struct Batch<N> {
    pub size: usize,
    pub length: N,
    pub weight: N,
}

/// A node that is being expanded.
#[derive(Clone, Copy)]
pub struct Parent<'a, N> {
    pub node: &'a Node<N>,
    pub key: &'a [u64],
    /// Its place in the search's trail.
    pub place: u32,
}

impl<N: Int> Node<N> {
    /// The node before the first batch.
    pub fn root(problem: &Problem<N>, bound: N) -> Self {
        Self {
            bound,
            cost: problem.offset,
            start: N::ZERO - problem.batch_time,
            carried: N::ZERO,
            weight: problem.weights.iter().copied().sum(),
            parent: 0,
            batches: 0,
            owes_pivot: false,
        }
    }
}

impl<N: Int> Parent<'_, N> {
    /// The child that starts `batch` at `start`. Its bound is the parent's, to be raised.
    #[inline]
    pub fn child(&self, problem: &Problem<N>, batch: Batch<N>, start: N) -> Node<N> {
        Node {
            bound: self.node.bound,
            cost: self.node.cost + batch.weight * start + problem.fees.rate,
            start,
            carried: self.node.carried + batch.length,
            weight: self.node.weight - batch.weight,
            parent: self.place,
            batches: self.node.batches + 1,
            owes_pivot: false,
        }
    }
}

/// The words of a key: the set S and, with several vehicles, the rank sum that settles ties, their
/// sorted clocks, and the set of jobs that each has carried.
#[derive(Clone, Copy)]
pub struct Layout {
    pub set_words: usize,
    /// The words up to the end of the clocks.
    clocks_end: usize,
    pub words: usize,
}

impl Layout {
    pub fn new<N>(jobs: usize, vehicles: usize) -> Self {
        let set_words = set::words_for(jobs);
        if vehicles == 1 {
            return Self { set_words, clocks_end: set_words, words: set_words };
        }
        let clocks_end = set_words + 1 + vehicles * clock_words::<N>();
        Self { set_words, clocks_end, words: clocks_end + vehicles * set_words }
    }

    pub fn set(self, key: &[u64]) -> &[u64] {
        &key[..self.set_words]
    }

    pub fn vehicle(self, key: &[u64], job: usize) -> usize {
        self.routes(key).position(|route| set::contains(route, job)).unwrap_or(0)
    }

    #[inline]
    pub fn rank_sum(self, key: &[u64]) -> u64 {
        key[self.set_words]
    }

    #[inline]
    pub fn clocks<N: Int>(self, key: &[u64]) -> impl Iterator<Item = N> {
        let number =
            |words: &[u64]| words.iter().rfold(0, |high, &low| high << 64 | u128::from(low));
        let clocks = key[self.set_words + 1..self.clocks_end].chunks_exact(clock_words::<N>());
        clocks.map(move |words| N::of(number(words)))
    }

    pub fn routes(self, key: &[u64]) -> impl Iterator<Item = &[u64]> {
        key[self.clocks_end..].chunks(self.set_words)
    }

    /// Writes the rank sum, and the clock and the route of each of the `sorted` vehicles.
    #[inline]
    pub fn set_vehicles<'a, N: Int>(
        self,
        key: &mut [u64],
        rank_sum: u64,
        sorted: impl Iterator<Item = (N, &'a [u64])>,
    ) {
        key[self.set_words] = rank_sum;
        for (vehicle, (clock, route)) in sorted.enumerate() {
            for word in 0..clock_words::<N>() {
                key[self.set_words + 1 + vehicle * clock_words::<N>() + word] =
                    (clock.unsigned() >> (64 * word)) as u64;
            }
            let words = &mut key[self.clocks_end + vehicle * self.set_words..];
            words.iter_mut().zip(route).for_each(|(word, own)| *word = *own);
        }
    }
}

/// No time has more than 128 bits.
const fn clock_words<N>() -> usize {
    if size_of::<N>() > size_of::<u64>() { 2 } else { 1 }
}
