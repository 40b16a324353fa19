//! Nodes waiting to be expanded: appended in any order, and thinned out from time to time.
//!
//! A pool is cut into shards by Q. Nodes with the same jobs have the same Q, so each shard can look
//! for dominated nodes by itself, on any thread.

use crate::solver::parallel::WORK_PER_THREAD;
use std::cmp::Ordering;
use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::Space;
use super::fleet_dominance::Fleets;
use super::node::Node;
use crate::solver::int::Int;
use crate::solver::parallel;
use crate::solver::rules::{Rule, Statistics};

/// The work of sorting and judging one node.
const THINNING_WORK: u64 = 60;

pub struct Pool<N> {
    /// A power of two of them, or none before the first node.
    shards: Vec<Shard<N>>,
    shard_count: usize,
    words: usize,
    /// The least bound of a node that was dropped for want of room.
    pub dropped: Option<N>,
    /// The length after the last [`Self::thin_out`].
    pub thinned: usize,
}

#[derive(Clone)]
pub struct Shard<N> {
    pub nodes: Vec<Node<N>>,
    pub keys: Vec<u64>,
    words: usize,
}

/// A node's place in its shard, sorted so that equal sets meet.
#[derive(Clone, Copy)]
struct Entry {
    hash: u32,
    index: u32,
}

impl<N: Int> Pool<N> {
    /// `shard_count` must be a power of two.
    pub fn new(space: &Space<N>, shard_count: usize) -> Self {
        Self {
            shards: Vec::new(),
            shard_count,
            words: space.layout.words,
            dropped: None,
            thinned: 0,
        }
    }

    pub fn len(&self) -> usize {
        self.shards.iter().map(|shard| shard.nodes.len()).sum()
    }

    pub fn shards(&self) -> &[Shard<N>] {
        &self.shards
    }

    #[inline]
    pub fn shards_mut(&mut self) -> &mut [Shard<N>] {
        if self.shards.is_empty() {
            let empty = Shard { nodes: Vec::new(), keys: Vec::new(), words: self.words };
            self.shards = vec![empty; self.shard_count];
        }
        &mut self.shards
    }

    /// Where `node` belongs in a pool of `shard_count` shards.
    #[inline]
    pub fn shard_of(node: &Node<N>, shard_count: usize) -> usize {
        FxBuildHasher.hash_one(node.carried.unsigned() as u64) as usize & (shard_count - 1)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Node<N>, &[u64])> {
        self.shards.iter().flat_map(Shard::iter)
    }

    pub fn nodes_mut(&mut self) -> impl Iterator<Item = &mut Node<N>> {
        self.shards.iter_mut().flat_map(|shard| &mut shard.nodes)
    }

    #[inline]
    pub fn push(&mut self, node: Node<N>, key: &[u64]) {
        let shard = Self::shard_of(&node, self.shard_count);
        self.shards_mut()[shard].push(node, key);
    }

    /// The least bound of any node that is here or was dropped.
    pub fn least_bound(&self) -> Option<N> {
        self.iter().map(|(node, _)| node.bound).chain(self.dropped).min()
    }

    pub fn note_dropped(&mut self, bound: N) {
        self.dropped = Some(self.dropped.map_or(bound, |dropped| dropped.min(bound)));
    }

    /// Removes the dominated nodes, and then all but the best `width`.
    pub fn thin_out(&mut self, space: &Space<N>, width: usize, statistics: &mut Statistics) {
        let work = THINNING_WORK * self.len() as u64;
        statistics.work += work;
        let grain = (WORK_PER_THREAD * self.shards.len() as u64).div_ceil(work.max(1)) as usize;
        if space.rules.has(Rule::Label) || space.rules.has(Rule::Slope) {
            let judge = |_: &mut (), shard: &mut Shard<N>| shard.remove_dominated(space);
            parallel::map(self.shards.iter_mut(), grain, judge)
                .iter()
                .for_each(|s| *statistics += s);
        }
        if self.len() > width {
            let stays = self.choose_best(width);
            let shards = self.shards.iter_mut().zip(stays);
            parallel::map(shards, grain, |_: &mut (), (shard, stays)| shard.retain(&stays));
        }
        self.thinned = self.len();
    }

    /// For each shard, which of its nodes are among the best `width`.
    fn choose_best(&mut self, width: usize) -> Vec<Vec<bool>> {
        let mut bounds: Vec<_> = self.iter().map(|(node, _)| node.bound).collect();
        let (better, &mut first_out, _) = bounds.select_nth_unstable(width);
        let tied_places = better.iter().filter(|&&bound| bound == first_out).count();
        self.note_dropped(first_out);
        let is_better = |node: &Node<N>| node.bound < first_out;
        let mut stays: Vec<Vec<_>> =
            self.shards.iter().map(|shard| shard.nodes.iter().map(is_better).collect()).collect();
        if tied_places > 0 {
            let mut tied = Vec::new();
            for (number, shard) in self.shards.iter().enumerate() {
                let is_tied = |&index: &usize| shard.nodes[index].bound == first_out;
                tied.extend((0..shard.nodes.len()).filter(is_tied).map(|index| (number, index)));
            }
            let key = |&(shard, index): &(usize, usize)| self.shards[shard].key(index);
            tied.select_nth_unstable_by(tied_places, |a, b| {
                break_tie(key(a), key(b)).then(a.cmp(b))
            });
            tied[..tied_places].iter().for_each(|&(shard, index)| stays[shard][index] = true);
        }
        stays
    }
}

/// First is the set that holds the first job in which the two differ. Where bounds tie widely, that
/// keeps one order of the batches and not all its permutations.
fn break_tie(a: &[u64], b: &[u64]) -> Ordering {
    let jobs = |word: &u64| !word.reverse_bits();
    a.iter().map(jobs).cmp(b.iter().map(jobs))
}

impl<N: Int> Shard<N> {
    #[inline]
    pub fn key(&self, index: usize) -> &[u64] {
        &self.keys[index * self.words..][..self.words]
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Node<N>, &[u64])> {
        self.nodes.iter().zip(self.keys.chunks(self.words))
    }

    #[inline]
    pub fn push(&mut self, node: Node<N>, key: &[u64]) {
        self.nodes.push(node);
        self.keys.extend_from_slice(key);
    }

    fn retain(&mut self, stays: &[bool]) {
        let mut kept = stays.iter().take_while(|&&stays| stays).count();
        for from in (kept..stays.len()).filter(|&index| stays[index]) {
            self.nodes[kept] = self.nodes[from];
            self.keys.copy_within(from * self.words..(from + 1) * self.words, kept * self.words);
            kept += 1;
        }
        self.nodes.truncate(kept);
        self.keys.truncate(kept * self.words);
    }

    /// Gives back the memory of the nodes that have gone.
    pub fn shrink(&mut self) {
        self.nodes.shrink_to_fit();
        self.keys.shrink_to_fit();
    }

    fn remove_dominated(&mut self, space: &Space<N>) -> Statistics {
        let mut statistics = Statistics::default();
        if self.nodes.len() < 2 {
            return statistics;
        }
        let entry = |index: u32| {
            let hash = FxBuildHasher.hash_one(space.layout.set(self.key(index as usize))) as u32;
            Entry { hash, index }
        };
        let mut entries: Vec<_> = (0..self.nodes.len() as u32).map(entry).collect();
        entries.sort_unstable_by_key(|entry| entry.hash);
        let (mut stays, mut fleet) = (vec![true; entries.len()], Fleets::default());
        for alike in entries.chunk_by_mut(|a, b| a.hash == b.hash).filter(|alike| alike.len() > 1) {
            let mut remove = |index: usize, rule: Rule| {
                statistics.prune(rule);
                stays[index] = false;
            };
            if space.problem.vehicles == 1 {
                self.judge(space, alike, remove);
            } else {
                let indices = alike.iter().map(|entry| entry.index as usize);
                let at = |index: usize| (&self.nodes[index], self.key(index));
                let work = fleet.judge(space, at, indices, &mut remove);
                statistics.work += work;
            }
        }
        self.retain(&stays);
        statistics
    }

    /// Tells `remove` of each dominated node among some with one vehicle and, mostly, the same set.
    fn judge(&self, space: &Space<N>, alike: &mut [Entry], mut remove: impl FnMut(usize, Rule)) {
        let node = |entry: &Entry| &self.nodes[entry.index as usize];
        let set = |entry: &Entry| self.key(entry.index as usize);
        // A node can only be dominated by one that costs no more, so the cheapest go first.
        alike.sort_unstable_by_key(|entry| {
            (node(entry).cost, node(entry).start, node(entry).owes_pivot, entry.index)
        });
        let mut survivors = 1;
        for next in 1..alike.len() {
            let entry = alike[next];
            let mut same = alike[..survivors].iter().filter(|other| set(other) == set(&entry));
            if let Some(rule) = same.find_map(|other| space.dominates(node(other), node(&entry))) {
                remove(entry.index as usize, rule);
            } else {
                alike.swap(survivors, next);
                survivors += 1;
            }
        }
    }
}
