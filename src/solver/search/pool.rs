//! Nodes waiting to be expanded: appended in any order, and thinned out from time to time.

use std::cmp::Ordering;
use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::Space;
use super::node::Node;
use crate::solver::int::Int;
use crate::solver::rules::{Rule, Tally};
use crate::solver::share;

/// Below this many nodes, threads cost more than they save.
const PARALLEL_FROM: usize = 2048;

pub struct Pool<N> {
    pub nodes: Vec<Node<N>>,
    keys: Vec<u64>,
    words: usize,
    /// The least bound of a node that was dropped for want of room.
    pub dropped: Option<N>,
}

/// A node's place in the pool, sorted so that equal states meet.
#[derive(Clone, Copy)]
struct Entry {
    hash: u64,
    index: u32,
    dominated: Option<Rule>,
}

impl<N: Int> Pool<N> {
    pub fn new(space: &Space<N>) -> Self {
        Self { nodes: Vec::new(), keys: Vec::new(), words: space.layout.words, dropped: None }
    }

    pub fn len(&self) -> usize {
        self.nodes.len()
    }

    pub fn key(&self, index: usize) -> &[u64] {
        &self.keys[index * self.words..][..self.words]
    }

    pub fn iter(&self) -> impl Iterator<Item = (&Node<N>, &[u64])> {
        self.nodes.iter().zip(self.keys.chunks(self.words))
    }

    pub fn push(&mut self, node: Node<N>, key: &[u64]) {
        self.nodes.push(node);
        self.keys.extend_from_slice(key);
    }

    /// The least bound of any node that is here or was dropped.
    pub fn least_bound(&self) -> Option<N> {
        self.nodes.iter().map(|node| node.bound).chain(self.dropped).min()
    }

    /// Removes the dominated nodes, and then all but the best `width`.
    pub fn thin_out(&mut self, space: &Space<N>, width: usize, tally: &mut Tally) {
        tally.work += 60 * self.len() as u64;
        let mut kept = self.undominated(space, tally);
        if kept.len() > width {
            let (_, &mut first_out, _) =
                kept.select_nth_unstable_by(width, |&a, &b| self.rank(a, b));
            let bound = self.nodes[first_out].bound;
            self.dropped = Some(self.dropped.map_or(bound, |dropped| dropped.min(bound)));
            kept.truncate(width);
        }
        let mut stays = vec![false; self.len()];
        kept.iter().for_each(|&index| stays[index] = true);
        for (to, from) in (0..stays.len()).filter(|&index| stays[index]).enumerate() {
            self.nodes[to] = self.nodes[from];
            self.keys.copy_within(from * self.words..(from + 1) * self.words, to * self.words);
        }
        self.nodes.truncate(kept.len());
        self.keys.truncate(kept.len() * self.words);
    }

    /// The lower bound first, and then the set that holds the first job in which the two differ.
    /// Where bounds tie widely, that keeps one order of the batches and not all its permutations.
    fn rank(&self, a: usize, b: usize) -> Ordering {
        let jobs = |index: usize| self.key(index).iter().map(|word| !word.reverse_bits());
        let by_bound = self.nodes[a].bound.cmp(&self.nodes[b].bound);
        by_bound.then_with(|| jobs(a).cmp(jobs(b))).then(a.cmp(&b))
    }

    fn undominated(&self, space: &Space<N>, tally: &mut Tally) -> Vec<usize> {
        if self.len() < 2 || !(space.rules.has(Rule::Label) || space.rules.has(Rule::Slope)) {
            return (0..self.len()).collect();
        }
        let state = |index: u32| &self.key(index as usize)[..space.layout.state_words];
        let entry = |index: u32| Entry {
            hash: FxBuildHasher.hash_one(state(index)),
            index,
            dominated: None,
        };
        let is_alike = |a: &Entry, b: &Entry| a.hash == b.hash;
        let judge = |alike: &mut [Entry]| self.mark_dominated(space, alike);
        let indices = 0..self.len() as u32;
        let mut entries: Vec<Entry>;
        if self.len() < PARALLEL_FROM || !share::has_helpers() {
            entries = indices.map(entry).collect();
            entries.sort_unstable_by_key(|entry| entry.hash);
            entries.chunk_by_mut(is_alike).for_each(judge);
        } else {
            entries = indices.into_par_iter().map(entry).collect();
            entries.par_sort_unstable_by_key(|entry| entry.hash);
            entries.par_chunk_by_mut(is_alike).for_each(judge);
        }
        entries.iter().filter_map(|entry| entry.dominated).for_each(|rule| tally.prune(rule));
        let survivors = entries.iter().filter(|entry| entry.dominated.is_none());
        survivors.map(|entry| entry.index as usize).collect()
    }

    /// A node can only be dominated by one that costs no more, so the cheapest are judged first.
    fn mark_dominated(&self, space: &Space<N>, alike: &mut [Entry]) {
        let node = |entry: &Entry| &self.nodes[entry.index as usize];
        let state = |entry: &Entry| &self.key(entry.index as usize)[..space.layout.state_words];
        alike.sort_unstable_by_key(|entry| {
            (node(entry).cost, node(entry).start, node(entry).owes_pivot, entry.index)
        });
        let mut survivors = 1;
        for next in 1..alike.len() {
            let entry = alike[next];
            let mut rivals =
                alike[..survivors].iter().filter(|rival| state(rival) == state(&entry));
            alike[next].dominated =
                rivals.find_map(|rival| space.dominates(node(rival), node(&entry)));
            if alike[next].dominated.is_none() {
                alike.swap(survivors, next);
                survivors += 1;
            }
        }
    }
}
