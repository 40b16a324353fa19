//! One beam search over the layers |S| = 0, 1, … n, each cut to a width.
//!
//! A narrow search finds good schedules, and one that drops no node is a proof. The work is cut into
//! tasks by the sizes of the layers alone, and tasks meet only between rounds, so the result does not
//! depend on the threads.

use crate::solver::parallel::WORK_PER_THREAD;
use std::ops::{Range, RangeInclusive};

use super::Space;
use super::node::{Node, Parent};
use super::pool::{Pool, Shard};
use super::sink::{Halt, Sink};
use super::trail::Trail;
use crate::model::Schedule;
use crate::solver::int::Int;
use crate::solver::rules::Statistics;
use crate::solver::{parallel, set};
use crate::system::{Stop, StopReason};

/// A layer is expanded in rounds, best nodes first, since their children tell which of the others'
/// are worth listing. The rounds' sizes lie in this range and grow by the factor.
const ROUND_NODES: RangeInclusive<usize> = 32..=1 << 18;
const ROUND_GROWTH: usize = 8;
/// A round has a task for every so many groups of nodes, within the range, so that the threads
/// finish it together.
const GROUPS_PER_TASK: usize = 8;
const TASKS_PER_ROUND: RangeInclusive<usize> = 8..=512;
/// The children that a round may keep, as a multiple of the width. Many of them are duplicates.
const FAN_OUT: usize = 4;
/// A layer has a shard for this much of its width, so that one shard fits a core's cache.
const WIDTH_PER_SHARD: usize = 512;
const MAX_SHARDS: usize = 256;
/// A search with a budget is not expected to have wider layers than this work for a node pays for.
const BUDGET_PER_NODE: u64 = 4000;
/// A round aims at no more children than this, and a layer with more is thinned out whenever it has
/// doubled. Most children are duplicates, which would fill the memory of a wide search.
const MOST_UNTHINNED: usize = 1 << 18;
/// A shorter trail is not worth collecting, unless memory is short.
const LEAST_COLLECTED_TRAIL: usize = 1 << 18;

/// The boundary between the search and a relaxation: a way to list children, with their bounds.
pub trait Brancher<N>: Sync {
    /// Buffers that one thread reuses from node to node.
    type Scratch: Default;

    /// The most parents that [`Self::expand`] takes at once.
    const GROUP: usize = 1;

    /// Gives `sink` every child that no rule excludes and whose bound is below its threshold. The
    /// `parents` have the same |S|, Q and s, and the one with the least bound is first. A heuristic
    /// may give fewer, and the bound of its search must then be ignored.
    fn expand(
        &self,
        parents: &[Parent<N>],
        scratch: &mut Self::Scratch,
        sink: &mut Sink<N>,
    ) -> Result<(), Halt>;
}

/// How far one search may go.
#[derive(Clone, Copy, Debug)]
pub struct Limits {
    /// The most nodes in a layer.
    pub width: usize,
    /// The work for one node of a full layer.
    pub node_work: u64,
    /// The work after which no further layer is begun. No one node gets more either.
    pub budget: u64,
    /// The bytes that nodes may take. The width shrinks when they run short.
    pub memory: u64,
    /// Only schedules that cost less are looked for.
    pub cutoff: u128,
    /// A bound that is already proved.
    pub root: u128,
}

pub struct Findings {
    /// The best schedule found below the cutoff.
    pub schedule: Option<Schedule>,
    /// No schedule costs less: the least of the cutoff and the nodes that were not fully expanded.
    pub bound: u128,
    /// Whether a node was dropped for want of memory.
    pub was_cramped: bool,
    pub statistics: Statistics,
}

pub fn beam_search<N: Int>(
    space: &Space<N>,
    brancher: &impl Brancher<N>,
    limits: Limits,
    stop: &Stop,
) -> Findings {
    let mut beam = Beam::new(space, limits, stop);
    // A stop leaves nodes open, and the bound allows for them.
    let _ = (0..space.problem.jobs).try_for_each(|size| beam.layer(size, brancher));
    let open = beam.layers.iter().filter_map(Pool::least_bound);
    let best = beam.layers[space.problem.jobs].iter().min_by_key(|(node, _)| node.bound);
    Findings {
        schedule: best.map(|(leaf, key)| beam.trail.schedule(space, leaf, key)),
        bound: open.fold(beam.unexplored, N::min).unsigned(),
        was_cramped: beam.was_cramped,
        statistics: beam.statistics,
    }
}

/// One thread's shards of a layer, and the least bound that the layer has dropped.
type Owned<'a, N> = (&'a mut [Shard<N>], Option<N>);

struct Beam<'a, N> {
    space: &'a Space<'a, N>,
    limits: Limits,
    stop: &'a Stop,
    /// The open nodes, by |S|.
    layers: Vec<Pool<N>>,
    shard_count: usize,
    trail: Trail,
    /// The memory of the layer that is being expanded.
    closed_bytes: u64,
    /// The least bound of anything left out, and at most the cutoff.
    unexplored: N,
    was_cramped: bool,
    statistics: Statistics,
}

impl<'a, N: Int> Beam<'a, N> {
    fn new(space: &'a Space<'a, N>, limits: Limits, stop: &'a Stop) -> Self {
        let affordable = limits.budget / BUDGET_PER_NODE / space.problem.jobs as u64;
        let width = affordable.min(limits.width as u64) as usize;
        let shard_count = (width / WIDTH_PER_SHARD).next_power_of_two().min(MAX_SHARDS);
        let layer = |_| Pool::new(space, shard_count);
        let mut layers: Vec<_> = (0..=space.problem.jobs).map(layer).collect();
        layers[0].push(Node::root(space.problem, N::of(limits.root)), &vec![0; space.layout.words]);
        Self {
            space,
            limits,
            stop,
            layers,
            shard_count,
            trail: Trail::new(space),
            closed_bytes: 0,
            unexplored: N::of(limits.cutoff),
            was_cramped: false,
            statistics: Statistics::default(),
        }
    }

    /// Expands the nodes with `size` jobs, best bound first, in rounds that grow.
    fn layer<B: Brancher<N>>(&mut self, size: usize, brancher: &B) -> Result<(), StopReason> {
        self.stop.poll()?;
        if self.statistics.work > self.limits.budget || self.layers[size].len() == 0 {
            return Ok(());
        }
        let layer = self.close(size);
        let (count, first_place) = (layer.len(), self.trail.len() - layer.len());
        let mut ranked = rank(&layer, first_place);
        let spare = (self.limits.width / count).isqrt().max(1) as u64;
        let node_work = self.limits.node_work.saturating_mul(spare);
        let (mut done, mut round_size) = (0, *ROUND_NODES.start());
        while done < count {
            let end = count.min(done + round_size);
            let groups = group(&mut ranked, done..end, B::GROUP);
            let children = self.round(size, &groups, node_work, brancher).inspect_err(|_| {
                self.unexplored = layer.least_bound().into_iter().fold(self.unexplored, N::min);
            })?;
            // Later parents have fewer children, so a round of this size will fit.
            let fitting =
                (end - done).saturating_mul(MOST_UNTHINNED.min(self.room() / 2)) / children.max(1);
            round_size = (round_size * ROUND_GROWTH).min(fitting);
            (done, round_size) = (end, round_size.clamp(*ROUND_NODES.start(), *ROUND_NODES.end()));
        }
        Ok(())
    }

    /// Takes out the layer with `size` jobs, cut to the width, and puts it on the trail.
    fn close(&mut self, size: usize) -> Pool<N> {
        let is_large = self.trail.len() > LEAST_COLLECTED_TRAIL
            || self.trail.bytes() > self.limits.memory / 16;
        if is_large && self.trail.len() > 2 * self.trail.survivors {
            self.trail.collect(&mut self.layers[size..]);
        }
        let empty = Pool::new(self.space, self.shard_count);
        let mut layer = std::mem::replace(&mut self.layers[size], empty);
        let open = layer.len() as u64;
        layer.thin_out(self.space, self.limits.width, &mut self.statistics);
        self.unexplored = layer.dropped.into_iter().fold(self.unexplored, N::min);
        self.trail.extend(&layer);
        self.closed_bytes =
            open * self.space.node_bytes() + (layer.len() * size_of::<Parent<N>>()) as u64;
        layer
    }

    /// Expands some `groups` of parents side by side. Returns the number of children.
    fn round<B: Brancher<N>>(
        &mut self,
        size: usize,
        groups: &[&[Parent<N>]],
        node_work: u64,
        brancher: &B,
    ) -> Result<usize, StopReason> {
        let Some(least) = groups.iter().map(|group| group[0].node.bound).min() else {
            return Ok(0);
        };
        let (space, stop, budget) = (self.space, self.stop, self.limits.budget);
        let threshold = self.threshold(size, least);
        let tasks = groups.len().div_ceil(GROUPS_PER_TASK);
        let tasks = tasks.clamp(*TASKS_PER_ROUND.start(), *TASKS_PER_ROUND.end()).min(groups.len());
        let (wanted, room) = (FAN_OUT * self.limits.width, self.room());
        let quota = (wanted.min(room) / tasks).max(1);
        // The best nodes have the most children, so they are dealt out in turn.
        let task = |scratch: &mut B::Scratch, first: usize| {
            let mut sink = Sink::new(space, stop, quota, threshold);
            let mut unfinished: Option<N> = None;
            for group in groups[first..].iter().step_by(tasks) {
                sink.begin(group.len(), node_work, budget);
                match brancher.expand(group, scratch, &mut sink) {
                    Ok(()) => {}
                    Err(Halt::WorkLimit) => {
                        unfinished = unfinished.into_iter().chain([group[0].node.bound]).min();
                    }
                    Err(Halt::Stopped(reason)) => return Err(reason),
                }
            }
            Ok((sink, unfinished))
        };
        let work_per_group = self.statistics.work / self.statistics.nodes.max(1);
        let work_per_task = (work_per_group * (groups.len() / tasks) as u64).max(1);
        let mut children = Vec::with_capacity(tasks);
        for done in parallel::map(0..tasks, WORK_PER_THREAD.div_ceil(work_per_task) as usize, task)
        {
            let (sink, unfinished) = done?;
            let left_out = unfinished.into_iter().chain(sink.children.dropped);
            self.unexplored = left_out.fold(self.unexplored, N::min);
            self.was_cramped |= room < wanted && sink.children.dropped.is_some();
            self.statistics += &sink.statistics;
            children.push(sink.children);
        }
        let count = self.admit(size, children);
        self.keep_within_limits(size)?;
        Ok(count)
    }

    /// The layers that the children of nodes with `size` jobs can be in.
    fn ahead(&self, size: usize) -> Range<usize> {
        size + 1..self.layers.len().min(size + 1 + self.space.problem.capacity)
    }

    /// Once a layer ahead has overflowed, children far worse than it keeps are not worth listing.
    fn threshold(&self, size: usize, least: N) -> N {
        let with_margin = |worst: N| worst + (worst - least).max(N::ZERO) / N::count(4) + N::ONE;
        let crowded = self.layers[self.ahead(size)].iter().filter_map(|layer| layer.dropped).max();
        crowded.map(with_margin).into_iter().fold(N::of(self.limits.cutoff), N::min)
    }

    /// Moves `children` to their layers, and returns their number. Each thread fills its own shards.
    fn admit(&mut self, size: usize, children: Vec<Pool<N>>) -> usize {
        let (layout, shard_count) = (self.space.layout, self.shard_count);
        let count: usize = children.iter().map(Pool::len).sum();
        let all = || children.iter().flat_map(Pool::iter);
        let is_wanted =
            |node: &Node<N>, dropped: Option<N>| dropped.is_none_or(|d| node.bound <= d);
        let parts = parallel::threads().min(shard_count).min(count / WIDTH_PER_SHARD);
        if parts < 2 {
            for (node, key) in all() {
                let layer = &mut self.layers[set::size(layout.set(key))];
                if is_wanted(node, layer.dropped) {
                    layer.push(*node, key);
                }
            }
            return count;
        }
        let (ahead, run) = (self.ahead(size), shard_count.div_ceil(parts));
        let mut owned: Vec<Vec<_>> = (0..shard_count.div_ceil(run)).map(|_| Vec::new()).collect();
        for layer in &mut self.layers[ahead] {
            let dropped = layer.dropped;
            let runs = owned.iter_mut().zip(layer.shards_mut().chunks_mut(run));
            runs.for_each(|(own, shards)| own.push((shards, dropped)));
        }
        let fill = |_: &mut (), (part, mut own): (usize, Vec<Owned<N>>)| {
            for (node, key) in all() {
                let shard = Pool::shard_of(node, shard_count).wrapping_sub(part * run);
                if shard < run {
                    let (shards, dropped) = &mut own[set::size(layout.set(key)) - size - 1];
                    if is_wanted(node, *dropped) {
                        shards[shard].push(*node, key);
                    }
                }
            }
        };
        parallel::map(owned.into_iter().enumerate(), 1, fill);
        count
    }

    /// Thins out the layers ahead once they are twice too wide, have doubled, or memory is short. If it stays
    /// short, the width shrinks.
    fn keep_within_limits(&mut self, size: usize) -> Result<(), StopReason> {
        let (ahead, memory) = (self.ahead(size), self.limits.memory);
        let mut is_short = self.held() > memory / 8 * 5;
        // The nodes that are thinned out are no longer counted, so their room must go too.
        let is_large = self.held() > memory / 4;
        loop {
            for layer in &mut self.layers[ahead.clone()] {
                if is_short
                    || layer.len() >= 2 * self.limits.width.min(layer.thinned.max(MOST_UNTHINNED))
                {
                    self.stop.poll()?;
                    layer.thin_out(self.space, self.limits.width, &mut self.statistics);
                }
                if is_large && layer.len() > 0 && layer.len() == layer.thinned {
                    layer.shards_mut().iter_mut().for_each(Shard::shrink);
                }
            }
            let widest = self.layers[ahead.clone()].iter().map(Pool::len).max().unwrap_or(0);
            is_short = is_short && self.held() > memory / 16 * 9 && widest > 1;
            if !is_short {
                return Ok(());
            }
            (self.limits.width, self.was_cramped) = (widest * 2 / 3, true);
        }
    }

    fn held(&self) -> u64 {
        let open: usize = self.layers.iter().map(Pool::len).sum();
        self.trail.bytes() + self.closed_bytes + open as u64 * self.space.node_bytes()
    }

    /// The children that a round may keep. Its tasks hold up to twice as many, which are then copied.
    fn room(&self) -> usize {
        (self.limits.memory.saturating_sub(self.held()) / 4 / self.space.node_bytes()) as usize
    }
}

/// For each shard, its nodes by their bounds.
fn rank<N: Int>(layer: &Pool<N>, mut first_place: usize) -> Vec<Vec<Parent<'_, N>>> {
    let placed = layer.shards().iter().map(|shard| {
        first_place += shard.nodes.len();
        (shard, first_place - shard.nodes.len())
    });
    let grain = layer.shards().len() * WIDTH_PER_SHARD / layer.len();
    parallel::map(placed, grain, |_: &mut (), (shard, first_place)| {
        let places = shard.iter().zip(first_place as u32..);
        let mut parents: Vec<_> =
            places.map(|((node, key), place)| Parent { node, key, place }).collect();
        parents.sort_unstable_by_key(|parent| (parent.node.bound, parent.place));
        parents
    })
}

/// The parents at these `ranks` of the layer, in groups of at most `most` with equal Q and s. Each
/// shard gives the same part of its nodes.
fn group<'a, 'b, N: Int>(
    ranked: &'b mut [Vec<Parent<'a, N>>],
    ranks: Range<usize>,
    most: usize,
) -> Vec<&'b [Parent<'a, N>]> {
    let count: usize = ranked.iter().map(Vec::len).sum();
    let grain = ranked.len() * WIDTH_PER_SHARD / ranks.len();
    let state = |parent: &Parent<N>| (parent.node.carried, parent.node.start);
    let groups = parallel::map(ranked.iter_mut(), grain, |_: &mut (), shard| {
        let [from, to] = [ranks.start, ranks.end].map(|rank| (rank * shard.len()).div_ceil(count));
        let parents = &mut shard[from..to];
        if most > 1 {
            parents.sort_by_key(state);
        }
        let alike = parents.chunk_by(|a, b| state(a) == state(b));
        alike.flat_map(|alike| alike.chunks(most)).collect::<Vec<_>>()
    });
    groups.concat()
}
