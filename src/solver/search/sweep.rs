//! One sweep over the layers |S| = 0, 1, … n, each a priority queue of bounded width.
//!
//! A narrow sweep finds good schedules, and one that drops no node is a proof. The work is cut into
//! shards by the sizes of the layers alone, and shards meet only between rounds, so the result does
//! not depend on the threads.

use std::cmp::Reverse;

use priority_queue::PriorityQueue;
use rustc_hash::FxBuildHasher;

use super::Space;
use super::node::{Node, Parent};
use super::pool::Pool;
use super::sink::{Halt, Sink};
use crate::budget::{Stop, StopReason};
use crate::model::Schedule;
use crate::solver::int::Int;
use crate::solver::rules::Tally;
use crate::solver::set;
use crate::solver::share;

/// Wider layers take too long to thin out between two polls.
pub const MAX_WIDTH: usize = 1 << 22;
const NODES_PER_SHARD: usize = 8;
/// A small round has smaller shards, so that the threads finish it together.
const FEWEST_SHARDS: usize = 8;
const MAX_SHARDS_PER_ROUND: usize = 512;
/// The children that a round may keep, as a multiple of the width.
const FAN_OUT: usize = 4;

/// A way to list a node's children.
pub trait Brancher<N>: Sync {
    /// Buffers that one thread reuses from node to node.
    type Scratch: Default;

    /// Gives `sink` every child that no rule excludes and whose bound is below its threshold.
    fn expand(
        &self,
        parent: &Parent<N>,
        scratch: &mut Self::Scratch,
        sink: &mut Sink<N>,
    ) -> Result<(), Halt>;
}

/// How far one sweep may go.
#[derive(Clone, Copy, Debug)]
pub struct Reach {
    /// The most nodes in a layer.
    pub width: usize,
    /// The work for one node of a full layer.
    pub effort: u64,
    /// The work after which no further layer is begun. No one node gets more either.
    pub budget: u64,
    /// Only schedules that cost less are looked for.
    pub cutoff: u128,
    /// A bound that is already proved.
    pub bound: u128,
}

pub struct Outcome {
    /// The best schedule found below the cutoff.
    pub schedule: Option<Schedule>,
    /// No schedule costs less.
    pub bound: u128,
    /// Whether a node was dropped for want of width.
    pub was_crowded: bool,
    pub stopped: Option<StopReason>,
    pub tally: Tally,
}

pub fn sweep<N: Int>(
    space: &Space<N>,
    brancher: &impl Brancher<N>,
    reach: Reach,
    stop: &Stop,
) -> Outcome {
    let mut sweep = Sweep::new(space, reach, stop);
    let stopped = (0..space.problem.jobs).try_for_each(|size| sweep.layer(size, brancher)).err();
    let open = sweep.layers.iter().filter_map(Pool::least_bound);
    Outcome {
        schedule: sweep.best_schedule(),
        bound: open.fold(sweep.unexplored, N::min).unsigned(),
        was_crowded: sweep.was_crowded,
        stopped,
        tally: sweep.tally,
    }
}

/// The most memory that a sweep needs for each unit of its width.
pub fn bytes_per_width<N>(space: &Space<N>) -> u64 {
    let node = size_of::<Node<N>>() + 8 * space.layout.words;
    let step = 4 + 8 * space.layout.set_words;
    // Open layers and the children of a round reach twice their limits before they are thinned out.
    let nodes = 2 * (space.problem.capacity + 1 + FAN_OUT);
    let sorting_and_queue = 128;
    (space.problem.jobs * step + nodes * node * 3 / 2 + sorting_and_queue) as u64
}

struct Sweep<'a, N> {
    space: &'a Space<'a, N>,
    reach: Reach,
    stop: &'a Stop,
    /// The open nodes, by |S|.
    layers: Vec<Pool<N>>,
    /// For each closed layer, its nodes' parents and sets.
    trail: Vec<(Vec<u32>, Vec<u64>)>,
    /// The least bound of anything left out, and at most the cutoff.
    unexplored: N,
    was_crowded: bool,
    tally: Tally,
}

impl<'a, N: Int> Sweep<'a, N> {
    fn new(space: &'a Space<'a, N>, reach: Reach, stop: &'a Stop) -> Self {
        let problem = space.problem;
        let mut layers: Vec<_> = (0..=problem.jobs).map(|_| Pool::new(space)).collect();
        let root = Node {
            bound: N::of(reach.bound),
            cost: problem.offset,
            start: N::ZERO - problem.batch_time,
            weight: problem.weights.iter().copied().sum(),
            parent: 0,
            batches: 0,
            has_room: false,
            owes_pivot: false,
        };
        layers[0].push(root, &vec![0; space.layout.words]);
        let (trail, unexplored, tally) = (Vec::new(), N::of(reach.cutoff), Tally::default());
        Self { space, reach, stop, layers, trail, unexplored, was_crowded: false, tally }
    }

    /// Expands the nodes with `size` jobs, best bound first, in rounds that grow.
    fn layer(&mut self, size: usize, brancher: &impl Brancher<N>) -> Result<(), StopReason> {
        self.stop.poll()?;
        if self.tally.work > self.reach.budget {
            return Ok(());
        }
        self.layers[size].thin_out(self.space, self.reach.width, &mut self.tally);
        self.stop.poll()?;
        let layer = std::mem::replace(&mut self.layers[size], Pool::new(self.space));
        self.note_dropped(&layer);
        let first_place = self.trail.iter().map(|(parents, _)| parents.len()).sum::<usize>();
        let sets = layer.iter().flat_map(|(_, key)| self.space.layout.set(key)).copied().collect();
        self.trail.push((layer.nodes.iter().map(|node| node.parent).collect(), sets));

        let ranked =
            layer.nodes.iter().enumerate().map(|(index, node)| (index, Reverse(node.bound)));
        let mut queue: PriorityQueue<_, _, FxBuildHasher> = ranked.collect();
        let spare = (self.reach.width / layer.len().max(1)).isqrt() as u64;
        let effort = self.reach.effort.saturating_mul(spare).min(self.reach.budget);
        let mut shards = 4;
        while let Some((_, &Reverse(least))) = queue.peek() {
            let parent = |(index, _): (usize, _)| Parent {
                node: layer.nodes[index],
                key: layer.key(index),
                place: (first_place + index) as u32,
            };
            let best = std::iter::from_fn(|| queue.pop()).take(shards * NODES_PER_SHARD);
            let round: Vec<_> = best.map(parent).collect();
            if let Err(reason) = self.round(size, &round, effort, brancher) {
                self.unexplored = self.unexplored.min(least);
                return Err(reason);
            }
            shards = (8 * shards).min(MAX_SHARDS_PER_ROUND);
        }
        Ok(())
    }

    fn round<B: Brancher<N>>(
        &mut self,
        size: usize,
        parents: &[Parent<N>],
        effort: u64,
        brancher: &B,
    ) -> Result<(), StopReason> {
        let (space, stop) = (self.space, self.stop);
        let threshold = self.threshold(size, parents[0].node.bound);
        let shards = parents.len().div_ceil(NODES_PER_SHARD).max(parents.len().min(FEWEST_SHARDS));
        let quota = (FAN_OUT * self.reach.width / shards).min(MAX_WIDTH);
        // The best nodes have the most children, so they are dealt out in turn.
        let shard = |scratch: &mut B::Scratch, first: usize| {
            let mut sink = Sink::new(space, stop, quota, threshold);
            let mut unfinished = None;
            for parent in parents[first..].iter().step_by(shards) {
                sink.begin(effort);
                match brancher.expand(parent, scratch, &mut sink) {
                    Ok(()) => {}
                    Err(Halt::Tired) => unfinished = unfinished.or(Some(parent.node.bound)),
                    Err(Halt::Stopped(reason)) => return Err(reason),
                }
            }
            Ok((sink, unfinished))
        };
        let work_per_shard =
            self.tally.work / self.tally.nodes.max(1) * (parents.len() / shards) as u64;
        let grain = share::WORK_PER_THREAD.div_ceil(work_per_shard.max(1)) as usize;
        for outcome in share::map(0..shards, grain, shard) {
            let (sink, unfinished) = outcome?;
            self.unexplored = unfinished.into_iter().fold(self.unexplored, N::min);
            self.tally += &sink.tally;
            self.note_dropped(&sink.children);
            for (child, key) in sink.children.iter() {
                self.admit(child, key)?;
            }
        }
        Ok(())
    }

    fn admit(&mut self, child: &Node<N>, key: &[u64]) -> Result<(), StopReason> {
        let layer = &mut self.layers[set::size(self.space.layout.set(key))];
        if layer.dropped.is_none_or(|dropped| child.bound <= dropped) {
            layer.push(*child, key);
        }
        if layer.len() >= 2 * self.reach.width {
            self.stop.poll()?;
            layer.thin_out(self.space, self.reach.width, &mut self.tally);
        }
        Ok(())
    }

    /// Once a layer ahead has overflowed, children far worse than it keeps are not worth listing.
    fn threshold(&self, size: usize, least: N) -> N {
        let ahead = self.layers[size + 1..].iter().take(self.space.problem.capacity);
        let with_margin = |worst: N| worst + (worst - least).max(N::ZERO) / N::count(4) + N::ONE;
        let crowded = ahead.filter_map(|layer| layer.dropped).max().map(with_margin);
        crowded.into_iter().fold(N::of(self.reach.cutoff), N::min)
    }

    fn note_dropped(&mut self, pool: &Pool<N>) {
        if let Some(dropped) = pool.dropped {
            self.unexplored = self.unexplored.min(dropped);
            self.was_crowded = true;
        }
    }

    /// Follows the best complete node back along the trail.
    fn best_schedule(&self) -> Option<Schedule> {
        let (problem, layout) = (self.space.problem, self.space.layout);
        let (leaf, key) = self.layers.last()?.iter().min_by_key(|(node, _)| node.bound)?;
        let (mut place, mut later) = (leaf.parent as usize, layout.set(key));
        let mut batches: Vec<Vec<usize>> = Vec::new();
        let mut first_place: usize = self.trail.iter().map(|(parents, _)| parents.len()).sum();
        for (parents, sets) in self.trail.iter().rev() {
            first_place -= parents.len();
            if let Some(index) = place.checked_sub(first_place).filter(|&i| i < parents.len()) {
                let earlier = &sets[index * layout.set_words..][..layout.set_words];
                let unbatched = set::missing(earlier, problem.jobs);
                batches.push(unbatched.filter(|&job| set::contains(later, job)).collect());
                (place, later) = (parents[index] as usize, earlier);
            }
        }
        batches.reverse();
        let mut routes = vec![Vec::new(); problem.vehicles];
        batches.iter().flatten().for_each(|&job| routes[layout.vehicle(key, job)].push(job));
        routes.retain(|route| !route.is_empty());
        Some(Schedule::earliest(problem.instance, routes, batches))
    }
}
