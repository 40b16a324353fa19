//! Children under the network: a batch grows by one job and its vehicle at a time.
//!
//! The bound of a partial batch allows for any further jobs. So a job that fails on a vehicle there
//! fails in every larger batch too, and each step hands on only the choices that have passed.

use std::ops::Range;

use super::network::Network;
use super::shape::Lags;
use super::table::EMPTY;
use crate::solver::bounds::SimpleBounds;
use crate::solver::int::Int;
use crate::solver::rules::Rule;
use crate::solver::search::{Batch, Brancher, Halt, Parent, Routes, Sink, Space};
use crate::solver::set;

/// The measured work of trying a job on a vehicle, and of keeping a child.
const WORK_PER_CHOICE: usize = 32;
const WORK_PER_CHILD: usize = 50;

pub struct FleetBrancher<'a, N> {
    pub space: &'a Space<'a, N>,
    pub bounds: &'a SimpleBounds<'a, N>,
    pub network: &'a Network,
    /// The time to which the network's grid rounds down.
    pub unit: N,
}

#[derive(Default)]
pub struct Scratch<N> {
    key: Vec<u64>,
    routes: Routes<N>,
    /// The choices of each step so far, one list after another.
    choices: Vec<Choice>,
    /// Each vehicle's clock, as a row.
    rows: Vec<usize>,
}

#[derive(Clone, Copy)]
struct Choice {
    job: usize,
    vehicle: usize,
}

/// A batch being built.
#[derive(Clone, Copy)]
struct Partial<N> {
    batch: Batch<N>,
    /// Its earliest start.
    start: N,
    /// The sum of the vehicles' rows.
    carried: usize,
    /// The multipliers of the jobs left after it.
    multipliers: i32,
}

/// The work on one parent.
struct Expansion<'a, 'b, N> {
    brancher: &'a FleetBrancher<'a, N>,
    parent: &'a Parent<'a, N>,
    scratch: &'a mut Scratch<N>,
    sink: &'a mut Sink<'b, N>,
    left: usize,
    /// The parent's cost, with the fees that the network does not charge.
    paid: N,
    /// Each job's multiplier at the earliest start.
    multipliers: &'a [i32],
}

impl<N: Int> Brancher<N> for FleetBrancher<'_, N> {
    type Scratch = Scratch<N>;

    fn expand(
        &self,
        parents: &[Parent<N>],
        scratch: &mut Scratch<N>,
        sink: &mut Sink<N>,
    ) -> Result<(), Halt> {
        let (parent, space, problem) = (&parents[0], self.space, self.space.problem);
        let (node, Scratch { key, routes, choices, rows }) = (parent.node, &mut *scratch);
        sink.spend(20 * problem.jobs + 2 * parent.key.len())?;
        routes.reset(space, parent);
        let (rest, start) = (self.bounds.rest(parent.key), node.start + problem.batch_time);
        let paid = node.cost + problem.fees.least_to_come(node.batches.into(), rest.count);
        // The simple bounds are too slow for every child, but some parents fail them alone.
        let is_too_high = |(rule, bound): (Rule, N)| sink.rejects(paid + bound, rule);
        if node.batches > 0
            && self.bounds.after(parent.key, &rest, node.start, routes.clocks()).any(is_too_high)
        {
            return Ok(());
        }

        parent.key.clone_into(key);
        rows.clear();
        rows.extend(routes.clocks().iter().map(|&clock| self.row(clock)));
        choices.clear();
        let (each, mut multipliers) = (self.network.multipliers.at(self.row(start)), 0);
        for job in set::missing(parent.key, problem.jobs) {
            multipliers += each[job];
            sink.spend(2 * problem.vehicles)?;
            for vehicle in 0..problem.vehicles {
                if routes.bars(job, vehicle) {
                    sink.statistics.prune(Rule::Route);
                } else {
                    choices.push(Choice { job, vehicle });
                }
            }
        }
        let empty =
            Partial { batch: Batch::default(), start, carried: rows.iter().sum(), multipliers };
        let paid = node.cost + self.network.uncharged(problem, node.batches.into(), rest.count);
        let offered = 0..choices.len();
        Expansion {
            brancher: self,
            parent,
            scratch,
            sink,
            left: rest.count,
            paid,
            multipliers: each,
        }
        .grow(&empty, offered)
    }
}

impl<N: Int> FleetBrancher<'_, N> {
    /// All times past the last row count as one.
    #[inline]
    fn row(&self, time: N) -> usize {
        let row = if self.unit == N::ONE { time } else { time / self.unit };
        row.min(N::count(self.network.grid.rows)).unsigned() as usize
    }
}

impl<N: Int> Expansion<'_, '_, N> {
    /// Lists the batches that add some of the `offered` choices to `partial`.
    fn grow(&mut self, partial: &Partial<N>, offered: Range<usize>) -> Result<(), Halt> {
        let space = self.brancher.space;
        let room = space.problem.capacity - partial.batch.size - 1;
        let first = self.scratch.choices.len();
        self.sink.spend(WORK_PER_CHOICE * offered.len())?;
        for index in offered {
            let choice = self.scratch.choices[index];
            let old_row = self.scratch.rows[choice.vehicle];
            let grown = self.with(partial, choice);
            let passes = match room {
                0 => self.bound_if_closed(&grown).is_some(),
                _ => self.may_grow(&grown, room),
            };
            if passes {
                self.scratch.choices.push(choice);
            }
            self.scratch.rows[choice.vehicle] = old_row;
        }
        let end = self.scratch.choices.len();
        for index in first..end {
            let choice @ Choice { job, vehicle } = self.scratch.choices[index];
            if self.scratch.routes.has_earlier_twin(vehicle) {
                continue;
            }
            if !set::is_subset(space.predecessors(job), &self.scratch.key) {
                self.sink.statistics.prune(Rule::Exchange);
                continue;
            }
            let old_row = self.scratch.rows[vehicle];
            let grown = self.with(partial, choice);
            set::toggle(&mut self.scratch.key, job);
            self.scratch.routes.load(space, job, vehicle, &self.scratch.key);
            if self.scratch.routes.strand_a_job() {
                self.sink.statistics.prune(Rule::Route);
            } else {
                self.close(&grown)?;
                if room > 0 {
                    let same_job =
                        self.scratch.choices[index..end].iter().take_while(|c| c.job == job);
                    self.grow(&grown, index + same_job.count()..end)?;
                }
            }
            self.scratch.routes.unload(space, job, vehicle);
            set::toggle(&mut self.scratch.key, job);
            self.scratch.rows[vehicle] = old_row;
        }
        self.scratch.choices.truncate(first);
        Ok(())
    }

    /// `partial` with one more job. It also moves the vehicle's row, which the caller puts back.
    #[inline]
    fn with(&mut self, partial: &Partial<N>, Choice { job, vehicle }: Choice) -> Partial<N> {
        let (problem, Batch { size, length, weight }) =
            (self.brancher.space.problem, partial.batch);
        let (trip, weight) = (problem.trips[job], weight + problem.weights[job]);
        let arrival = self.scratch.routes.clocks()[vehicle] + trip;
        let row = self.brancher.row(arrival);
        Partial {
            batch: Batch { size: size + 1, length: length + trip, weight },
            start: partial.start.max(arrival),
            carried: partial.carried + row
                - std::mem::replace(&mut self.scratch.rows[vehicle], row),
            multipliers: partial.multipliers - self.multipliers[job],
        }
    }

    /// Whether any batch that adds up to `room` jobs to `partial` can be cheap enough.
    #[inline]
    fn may_grow(&mut self, partial: &Partial<N>, room: usize) -> bool {
        let paid = self.paid + partial.batch.weight * partial.start;
        self.bound(partial, paid, partial.start, room).is_some()
    }

    /// The bound of the child whose batch is `partial`, if it is low enough.
    #[inline]
    fn bound_if_closed(&mut self, partial: &Partial<N>) -> Option<N> {
        let (problem, network) = (self.brancher.space.problem, self.brancher.network);
        let child = self.parent.child(problem, partial.batch, partial.start);
        let fees = network.uncharged(problem, child.batches.into(), self.left - partial.batch.size);
        self.bound(partial, child.cost + fees, partial.start + problem.batch_time, EMPTY)
    }

    /// Adds to `paid` the jobs left after `partial`, whose first batch has this `room` and starts at
    /// `time` or later. `None` if that is too much.
    #[inline]
    fn bound(&mut self, partial: &Partial<N>, paid: N, time: N, room: usize) -> Option<N> {
        let (network, rows) = (self.brancher.network, &self.scratch.rows);
        let row = self.brancher.row(time);
        let with = |path: i32| paid + network.grid.true_cost(path + partial.multipliers);
        let fast = with(network.fast_path(row, rows.len() * row - partial.carried, room));
        if self.sink.rejects(fast, Rule::Network) {
            return None;
        } else if room != EMPTY {
            // A path that leaves the table of clocks would count this batch's vehicles as idle.
            return Some(fast);
        }
        let lags: Lags =
            std::array::from_fn(|vehicle| rows.get(vehicle).map_or(0, |own| row - own));
        let bound = network.clocks_path(row, &lags).map_or(fast, |path| with(path).max(fast));
        (!self.sink.rejects(bound, Rule::Clocks)).then_some(bound)
    }

    /// Once `partial` is closed, the jobs left start later and are paid more.
    fn with_later_multipliers(&self, partial: &Partial<N>) -> Partial<N> {
        let (brancher, problem) = (self.brancher, self.brancher.space.problem);
        let each =
            brancher.network.multipliers.at(brancher.row(partial.start + problem.batch_time));
        let left = set::missing(&self.scratch.key, problem.jobs);
        Partial { multipliers: left.map(|job| each[job]).sum(), ..*partial }
    }

    fn close(&mut self, partial: &Partial<N>) -> Result<(), Halt> {
        self.sink.spend(WORK_PER_CHOICE)?;
        if self.bound_if_closed(partial).is_some()
            && let Some(bound) = self.bound_if_closed(&self.with_later_multipliers(partial))
        {
            let (space, Scratch { key, routes, .. }) = (self.brancher.space, &mut *self.scratch);
            self.sink.spend(WORK_PER_CHILD + key.len())?;
            let mut child = self.parent.child(space.problem, partial.batch, partial.start);
            child.bound = child.bound.max(bound);
            routes.write(space, key);
            self.sink.keep(child, key);
        }
        Ok(())
    }
}
