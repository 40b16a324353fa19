//! The order of work: cheap things first, and then ever wider sweeps under the best bound that the
//! instance allows. Every choice goes by counted work, never by the clock.

mod alternation;
mod grids;
mod method;
mod tuning;

use std::convert::Infallible;

pub use method::Method;

use self::alternation::Rival;
use super::bounds::{Fluid, SimpleBounds};
use super::heuristics::{Cut, batch_order, improve};
use super::int::Int;
use super::problem::Problem;
use super::rules::Rule;
use super::search::{Blocks, Brancher, Direct, RarestFirst, Reach, Space, sweep};
use super::share;
use super::standing::{End, Standing};
use crate::budget::Stop;
use crate::model::{Instance, Schedule};

/// Larger instances get heuristics and root bounds alone.
const MAX_SEARCHED_JOBS: usize = 4096;
/// The reduced instance, a few schedules and the labels of a quick cut.
const HEURISTIC_BYTES_PER_JOB: u64 = 800;
const FIRST_WIDTH: u64 = 8;
const WIDTH_GROWTH: u64 = 4;
/// The least and the most work that the simple bounds get before a network is built.
const SIMPLE_WORK: (u64, u64) = (2_000_000, 200_000_000);
/// A few milliseconds, in which nothing that needs setting up can pay.
const BRIEF_WORK: u64 = 5_000_000;
/// Up to this size a sweep finds good schedules sooner than local search does.
const FEW_JOBS: usize = 12;
/// Moves of local search for each job.
const FEWEST_MOVES: u64 = 100;
const MOST_MOVES: u64 = 10_000;
const WORK_PER_MOVE: u64 = 50;

/// Works on `standing` until it is settled or a limit ends the work.
pub fn drive<N: Int>(
    instance: &Instance,
    method: &Method,
    standing: &mut Standing,
    stop: &Stop,
) -> End {
    let problem = Problem::<N>::new(instance);
    let Err(end) = Driver { problem: &problem, method, standing, stop }.run();
    end
}

/// Each step returns an error once there is nothing more to do, be it for a proof or for a limit.
struct Driver<'a, 'b, N> {
    problem: &'a Problem<'a, N>,
    method: &'a Method,
    standing: &'a mut Standing<'b>,
    stop: &'a Stop,
}

/// What one sweep is asked to do.
#[derive(Clone, Copy)]
struct Task {
    width: u64,
    cutoff: u128,
    /// The brancher may leave out schedules that cost this much or more.
    horizon: u128,
    /// The sweep gives up after this much work.
    budget: u64,
    /// The memory that tables hold meanwhile.
    held: u64,
}

impl<'a, N: Int> Driver<'a, '_, N> {
    fn run(&mut self) -> Result<Infallible, End> {
        let (problem, rules) = (self.problem, self.method.rules);
        let bounds = SimpleBounds::new(problem, rules, self.stop)?;
        self.standing.raise_root(bounds.at_root().unsigned())?;
        if problem.jobs > MAX_SEARCHED_JOBS {
            drop(bounds);
            return self.without_search();
        }
        self.try_order(|| (0..problem.jobs).collect(), FEWEST_MOVES)?;
        let space = Space::new(problem, rules);
        let direct = Direct { space: &space, bounds: &bounds };
        let is_ambitious = rules.has(Rule::Fluid) || rules.has(Rule::Network);
        let grid = self.first_grid();
        let budget = grid.map_or(0, |(_, size)| size.work / 12).clamp(SIMPLE_WORK.0, SIMPLE_WORK.1);
        let budget = if is_ambitious && self.method.takes_shortcuts { budget } else { 0 };
        // Starting threads takes longer than most small solves do.
        let early_width =
            (budget <= BRIEF_WORK).then(|| self.try_simple_bounds(&direct, budget)).transpose()?;
        share::in_pool(self.method.threads, || {
            let mut width =
                early_width.map_or_else(|| self.try_simple_bounds(&direct, budget), Ok)?;
            if is_ambitious {
                let rival = Rival { direct: &direct, bound: self.standing.bound, width };
                let fluid = self.fluid((5 * problem.jobs as u64).min(MOST_MOVES))?;
                if let Some((unit, _)) = grid {
                    let relaxation = self.relax(&fluid, unit)?;
                    return self.alternate(relaxation, rival);
                }
            }
            loop {
                self.sweep_simply(&direct, &mut width, 0)?;
            }
        })
    }

    /// One step under the simple bounds, which widens `width`. Returns the work done.
    fn sweep_simply(&mut self, direct: &Direct<N>, width: &mut u64, held: u64) -> Result<u64, End> {
        let bound = self.standing.bound;
        let mut work = self.sweep(direct.space, direct, Task { held, ..self.task(*width) })?;
        // A narrow sweep of a large instance finds little, so local search gets as much effort.
        let moves = work / WORK_PER_MOVE / self.problem.jobs as u64;
        if self.method.takes_shortcuts && self.standing.bound == bound {
            let growth = WIDTH_GROWTH * WIDTH_GROWTH;
            let task = self.task(width.saturating_mul(growth));
            work += self
                .sweep_ties(direct, Task { budget: work.saturating_mul(growth), held, ..task })?;
        }
        *width = width.saturating_mul(WIDTH_GROWTH);
        self.polish(self.standing.schedule.clone(), moves.min(MOST_MOVES))?;
        Ok(work)
    }

    /// A bound that does not move may be the optimum, with very many nodes tied at it. A cutoff just
    /// above it makes nodes cheap, so the `task` can be a wide one. Returns the work done.
    fn sweep_ties(&mut self, direct: &Direct<N>, task: Task) -> Result<u64, End> {
        let (bound, mut work) = (self.standing.bound, 0);
        let task = Task { cutoff: bound + 1, ..task };
        if Blocks::are_likely(self.problem) {
            let rarest = RarestFirst { direct, blocks: Blocks::new(self.problem, |_| false) };
            work = self.sweep(direct.space, &rarest, Task { horizon: bound, ..task })?;
        }
        Ok(work + self.sweep(direct.space, direct, task)?)
    }

    /// Small instances, and those that the exchange rule nearly orders, finish here. Returns the next
    /// width.
    fn try_simple_bounds(&mut self, direct: &Direct<N>, mut budget: u64) -> Result<u64, End> {
        let mut width = FIRST_WIDTH;
        while budget > 0 {
            budget = match self.sweep(direct.space, direct, Task { budget, ..self.task(width) }) {
                // A better bound may need less memory.
                Err(End::OutOfMemory) => 0,
                work => budget.saturating_sub(work?),
            };
            width *= WIDTH_GROWTH;
        }
        Ok(width)
    }

    fn without_search(&mut self) -> Result<Infallible, End> {
        if self.problem.jobs as u64 * HEURISTIC_BYTES_PER_JOB <= self.method.memory {
            let jobs = self.problem.jobs;
            self.try_order(|| (0..jobs).collect(), 0)?;
            if self.method.rules.has(Rule::Fluid) {
                self.fluid(0)?;
            }
            for moves in [FEWEST_MOVES, 10 * FEWEST_MOVES, MOST_MOVES] {
                self.polish(self.standing.schedule.clone(), moves)?;
            }
        }
        self.standing.memory_bound = true;
        Err(End::OutOfMemory)
    }

    /// Computes the fluid bound, and tries the order that it suggests.
    fn fluid(&mut self, moves: u64) -> Result<Fluid<'a>, End> {
        let problem = self.problem;
        let fluid = Fluid::new(problem.instance, self.stop)?;
        if self.method.rules.has(Rule::Fluid) {
            let fees = problem.offset + problem.least_rate(problem.jobs);
            self.standing.raise_root((fees + N::of(fluid.bound())).unsigned())?;
        }
        self.try_order(|| fluid.order(), moves)?;
        Ok(fluid)
    }

    fn try_order(&mut self, order: impl FnOnce() -> Vec<usize>, moves: u64) -> Result<(), End> {
        if !self.method.takes_shortcuts {
            return Ok(());
        }
        let cut = batch_order(self.problem.instance, &order(), Cut::Quick, self.stop)?;
        self.standing.offer(cut.clone())?;
        self.polish(cut, moves)
    }

    /// Local search from `start`, with this many `moves` for each job.
    fn polish(&mut self, start: Schedule, moves: u64) -> Result<(), End> {
        if self.method.takes_shortcuts && self.problem.jobs > FEW_JOBS && moves > 0 {
            let moves = moves * self.problem.jobs as u64;
            self.standing.offer(improve(self.problem.instance, start, moves, moves, self.stop))?;
        }
        Ok(self.stop.poll()?)
    }

    fn task(&self, width: u64) -> Task {
        let cutoff = self.standing.cutoff();
        Task { width, cutoff, horizon: cutoff, budget: u64::MAX, held: 0 }
    }

    /// Returns the work done.
    fn sweep(
        &mut self,
        space: &Space<N>,
        brancher: &impl Brancher<N>,
        task: Task,
    ) -> Result<u64, End> {
        let widest = space.widest(self.method.memory.saturating_sub(task.held)).max(1) as u64;
        let reach = Reach {
            width: task.width.min(widest) as usize,
            effort: (2000 + 100 * self.problem.jobs as u64).saturating_mul(task.width.isqrt()),
            budget: task.budget,
            cutoff: task.cutoff,
            bound: self.standing.bound,
        };
        let outcome = sweep(space, brancher, reach, self.stop);
        let is_cramped = outcome.was_crowded && widest < task.width;
        self.standing.tally += &outcome.tally;
        self.standing.memory_bound |= is_cramped;
        let offered = outcome.schedule.map_or(Ok(()), |schedule| self.standing.offer(schedule));
        let raised = self.standing.raise(outcome.bound.min(task.horizon));
        offered.and(raised)?;
        outcome.stopped.map_or(Ok(()), Err)?;
        // A better incumbent or a higher horizon is worth another sweep, even one that is no wider.
        if is_cramped && task.cutoff == self.standing.cutoff() && outcome.bound < task.horizon {
            return Err(End::OutOfMemory);
        }
        Ok(outcome.tally.work)
    }
}
