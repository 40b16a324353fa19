//! Children under the network bound. One small table for each node tells whether a partly built
//! batch can still be finished within the threshold, so few batches are listed in vain.
//!
//! On a grid with the unit u, a node whose jobs have lost R of their trips to rounding stands at the
//! state (Σ ⌊q_j/u⌋, lag ⌊(s − Q)/u⌋). Each later batch starts at least R after its rounded start,
//! so the node's bound is f + R·W' + h + Σ λ. On an exact grid R is 0.

use std::ops::Add;

use super::Space;
use super::node::Parent;
use super::sink::{Halt, Sink};
use super::sweep::Brancher;
use crate::solver::int::Int;
use crate::solver::network::{Completions, INFINITY, Item, Network};
use crate::solver::rules::Rule;
use crate::solver::set;

pub struct Guided<'a, N> {
    space: &'a Space<'a, N>,
    network: &'a Network,
    unit: N,
    loads: Vec<Load<N>>,
}

#[derive(Default)]
pub struct Scratch<N> {
    key: Vec<u64>,
    /// The jobs not yet batched.
    left: Vec<usize>,
    items: Vec<Item>,
    /// The lengths that are worth trying, with the rows in which they start.
    steps: Vec<(usize, usize)>,
    /// For each length, the value of what follows the batch.
    tail: Vec<i32>,
    table: Completions,
    partials: Vec<Partial<N>>,
}

/// Sums over a set of jobs.
#[derive(Clone, Copy, Default)]
struct Load<N> {
    trips: N,
    weight: N,
    length: usize,
    price: i32,
}

impl<N: Int> Add for Load<N> {
    type Output = Self;

    #[inline]
    fn add(self, other: Self) -> Self {
        Self {
            trips: self.trips + other.trips,
            weight: self.weight + other.weight,
            length: self.length + other.length,
            price: self.price + other.price,
        }
    }
}

/// A batch being built.
#[derive(Clone, Copy, Default)]
struct Partial<N> {
    /// The job last added, and the next item to try.
    job: usize,
    next: usize,
    load: Load<N>,
    cost: i32,
}

/// A parent's place on the grid.
struct Position<N> {
    /// Q, in true time and on the grid.
    carried: N,
    length: usize,
    /// The number and the price of the jobs left.
    left: usize,
    price: i32,
    /// The row from which the machine is free.
    free: usize,
    /// What each child pays before the network's part of its bound.
    paid: N,
}

impl<N: Int> Brancher<N> for Guided<'_, N> {
    type Scratch = Scratch<N>;

    fn expand(
        &self,
        parent: &Parent<N>,
        scratch: &mut Scratch<N>,
        sink: &mut Sink<N>,
    ) -> Result<(), Halt> {
        scratch.left.clear();
        set::missing(parent.key, self.space.problem.jobs).for_each(|job| scratch.left.push(job));
        let position = self.locate(parent, &scratch.left);
        let allowance = self.allowance(&position, sink);
        let Some(rows) = self.list_steps(&position, allowance, scratch) else {
            sink.tally.prune(Rule::Network);
            return Ok(());
        };
        if !self.list_items(parent, &position, rows, scratch, sink) {
            sink.tally.prune(Rule::Deadline);
            return Ok(());
        }
        let Scratch { items, tail, table, .. } = scratch;
        let work = table.fill(self.network.kernel, items, tail, self.space.problem.capacity);
        sink.tally.work += (work + 3 * tail.len() + 10 * position.left + 300) as u64;
        self.list_batches(parent, &position, scratch, sink)
    }
}

impl<'a, N: Int> Guided<'a, N> {
    /// `network` must be evaluated, and hold every schedule below the sweep's cutoff.
    pub fn new(space: &'a Space<'a, N>, network: &'a Network) -> Self {
        let load = |job: usize| Load {
            trips: space.problem.trips[job],
            weight: space.problem.weights[job],
            length: network.grid.lengths[job],
            price: network.prices[job],
        };
        let loads = (0..space.problem.jobs).map(load).collect();
        Self { space, network, unit: N::of(network.grid.unit), loads }
    }

    fn locate(&self, parent: &Parent<N>, left: &[usize]) -> Position<N> {
        let (problem, grid) = (self.space.problem, &self.network.grid);
        let rest = left.iter().fold(Load::default(), |load, &job| load + self.loads[job]);
        let (trips, length) = (problem.total_trips - rest.trips, grid.total - rest.length);
        let free = match parent.node.batches {
            0 => 0,
            _ => length + self.units(parent.node.start - trips) + grid.batch_time,
        };
        let lost = trips - self.unit * N::count(length);
        let surplus = problem.least_surplus(parent.node.batches.into(), left.len());
        let paid = parent.node.cost + lost * parent.node.weight + surplus;
        Position { carried: trips, length, left: left.len(), price: rest.price, free, paid }
    }

    fn units(&self, time: N) -> usize {
        let units = if self.unit == N::ONE { time } else { time / self.unit };
        units.unsigned() as usize
    }

    /// The greatest reduced cost with which a completion stays below the threshold.
    fn allowance(&self, position: &Position<N>, sink: &Sink<N>) -> i32 {
        let room = sink.threshold - N::ONE - position.paid;
        let scaled =
            if room < N::ZERO { -1 } else { self.network.grid.scale.down(room.unsigned()) };
        scaled - position.price
    }

    /// Fills the tail with the steps within `allowance`, and returns their first and last row.
    fn list_steps(
        &self,
        position: &Position<N>,
        allowance: i32,
        scratch: &mut Scratch<N>,
    ) -> Option<[usize; 2]> {
        scratch.tail.clear();
        scratch.steps.clear();
        self.network.steps(position.length, position.free, allowance, |step| {
            scratch.tail.resize(step.length, INFINITY);
            scratch.tail.push(step.rest + self.network.grid.rate);
            scratch.steps.push((step.length, step.row));
        });
        Some([scratch.steps.first()?.1, scratch.steps.last()?.1])
    }

    /// Lists the jobs that can join the batch, at their costs in the first row. False if a job that
    /// cannot join has no later batch to wait for either.
    ///
    /// The deadline rule: pruning has left each job a window, outside which no schedule of interest
    /// starts it.
    fn list_items(
        &self,
        parent: &Parent<N>,
        position: &Position<N>,
        [first, last]: [usize; 2],
        scratch: &mut Scratch<N>,
        sink: &mut Sink<N>,
    ) -> bool {
        let (network, grid) = (self.network, &self.network.grid);
        let Scratch { key, left, items, steps, tail, .. } = scratch;
        parent.key.clone_into(key);
        items.clear();
        let has_deadlines = self.space.rules.has(Rule::Deadline);
        for &job in left.iter() {
            let (window, length) = (network.window(job), grid.lengths[job]);
            let is_forced = has_deadlines && window.end <= first + grid.batch_time;
            if window.start <= last && first < window.end && length < tail.len() {
                let Some(rule) = self.space.rules_out(parent, position.carried, key, job) else {
                    set::toggle(key, job);
                    items.push(Item {
                        job,
                        length,
                        cost: network.reduced_cost(job, first),
                        is_forced,
                    });
                    continue;
                };
                sink.tally.prune(rule);
            }
            if is_forced {
                return false;
            }
        }
        key.copy_from_slice(parent.key);

        // A batch that starts in a later row pays at least the lowest w_j/q_j for each unit of length.
        let lengthy = items.iter().filter(|item| item.length > 0 && first < last);
        let density = lengthy.map(|item| grid.density(item.job)).min().unwrap_or(0);
        for &(length, row) in steps.iter() {
            tail[length] = INFINITY.min(tail[length] + grid.along(density, length * (row - first)));
        }
        true
    }

    fn list_batches(
        &self,
        parent: &Parent<N>,
        position: &Position<N>,
        scratch: &mut Scratch<N>,
        sink: &mut Sink<N>,
    ) -> Result<(), Halt> {
        let Scratch { key, items, tail, table, partials, .. } = scratch;
        let forced_until = items.iter().rposition(|item| item.is_forced).map_or(0, |last| last + 1);
        let mut allowance = self.allowance(position, sink);
        partials.clear();
        partials.push(Partial::default());
        loop {
            let taken = partials.len() - 1;
            let partial = &mut partials[taken];
            let is_over = partial.next >= items.len()
                || taken == self.space.problem.capacity
                || partial.cost + table.least(partial.next, taken, partial.load.length) > allowance;
            if is_over {
                if taken == 0 {
                    return Ok(());
                }
                set::toggle(key, partial.job);
                partials.pop();
                continue;
            }
            sink.spend(8)?;
            let (item, next) = (items[partial.next], partial.next + 1);
            partial.next = if item.is_forced { items.len() } else { next };
            let (cost, length) =
                (partial.cost.saturating_add(item.cost), partial.load.length + item.length);
            if cost.saturating_add(table.least(next, taken + 1, length)) > allowance {
                sink.tally.prune(Rule::Network);
            } else if !set::is_subset(self.space.predecessors(item.job), key) {
                sink.tally.prune(Rule::Exchange);
            } else {
                let load = partial.load + self.loads[item.job];
                partials.push(Partial { job: item.job, next, load, cost });
                set::toggle(key, item.job);
                if next >= forced_until && cost.saturating_add(tail[length]) <= allowance {
                    self.close(parent, position, load, taken + 1, key, sink);
                    allowance = self.allowance(position, sink);
                }
            }
        }
    }

    /// Makes the child of a batch of `size` jobs, with its own exact cost and its own state.
    fn close(
        &self,
        parent: &Parent<N>,
        position: &Position<N>,
        batch: Load<N>,
        size: usize,
        key: &[u64],
        sink: &mut Sink<N>,
    ) {
        let problem = self.space.problem;
        let (carried, length) = (position.carried + batch.trips, position.length + batch.length);
        let start = (parent.node.start + problem.batch_time).max(carried);
        let mut child = parent.child(batch.weight, start, problem.rate, size < problem.capacity);
        let left = position.left - size;
        let mut bound = child.cost + problem.least_surplus(child.batches.into(), left);
        if left > 0 {
            // The table bounds only completions within the band, and children inherit bounds.
            if start - carried > N::of(self.network.grid.true_band) {
                return sink.tally.prune(Rule::Network);
            }
            let lag = self.units(start - carried);
            let value = self.network.path(length + lag, lag) + position.price - batch.price;
            let lost = carried - self.unit * N::count(length);
            bound += lost * child.weight + N::of(self.network.grid.scale.up(value));
        }
        child.bound = child.bound.max(bound);
        if !sink.rejects(child.bound, Rule::Network) {
            sink.keep(child, key);
        }
    }
}
