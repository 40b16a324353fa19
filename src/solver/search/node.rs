//! A node: a few numbers, and a key whose length depends on the instance.

use crate::solver::int::Int;
use crate::solver::set;

#[derive(Clone, Copy, Debug)]
pub struct Node<N> {
    /// No completion that is still of interest costs less.
    pub bound: N,
    /// f, with the problem's offset and the rate of each batch, but no surplus.
    pub cost: N,
    /// s; −p before the first batch.
    pub start: N,
    /// W', the weight not yet batched.
    pub weight: N,
    /// The parent's place in the sweep's trail.
    pub parent: u32,
    pub batches: u16,
    /// Whether the last batch could have held another job.
    pub has_room: bool,
    /// Whether its block has yet to take the pivot of the block rule.
    pub owes_pivot: bool,
}

/// A node that is being expanded.
pub struct Parent<'a, N> {
    pub node: Node<N>,
    pub key: &'a [u64],
    /// Its place in the sweep's trail.
    pub place: u32,
}

impl<N: Int> Parent<'_, N> {
    /// The child whose batch has this weight and start. Its bound is the parent's, to be raised.
    pub fn child(&self, weight: N, start: N, rate: N, has_room: bool) -> Node<N> {
        Node {
            bound: self.node.bound,
            cost: self.node.cost + weight * start + rate,
            start,
            weight: self.node.weight - weight,
            parent: self.place,
            batches: self.node.batches + 1,
            has_room,
            owes_pivot: false,
        }
    }
}

/// The words of a key: the set S and, with several vehicles, their sorted clocks and then each
/// job's vehicle. Nodes that agree up to the clocks have the same futures, but for s.
#[derive(Clone, Copy)]
pub struct Layout {
    pub set_words: usize,
    /// The words up to the end of the clocks.
    pub state_words: usize,
    pub words: usize,
}

impl Layout {
    pub fn new(jobs: usize, vehicles: usize) -> Self {
        let set_words = set::words_for(jobs);
        let (clocks, carriers) =
            if vehicles > 1 { (2 * vehicles, jobs.div_ceil(4)) } else { (0, 0) };
        Self { set_words, state_words: set_words + clocks, words: set_words + clocks + carriers }
    }

    pub fn set(self, key: &[u64]) -> &[u64] {
        &key[..self.set_words]
    }

    pub fn vehicle(self, key: &[u64], job: usize) -> usize {
        key.get(self.state_words + job / 4).map_or(0, |word| (word >> (job % 4 * 16)) as u16).into()
    }

    pub fn set_vehicle(self, key: &mut [u64], job: usize, vehicle: usize) {
        let (word, shift) = (&mut key[self.state_words + job / 4], job % 4 * 16);
        *word = *word & !(0xffff << shift) | (vehicle as u64) << shift;
    }

    pub fn set_clocks<N: Int>(self, key: &mut [u64], sorted: &[N]) {
        for (words, clock) in key[self.set_words..self.state_words].chunks_mut(2).zip(sorted) {
            words.copy_from_slice(&[clock.unsigned() as u64, (clock.unsigned() >> 64) as u64]);
        }
    }
}
