//! What each step of a solve works with, and the two things that every step may ask for: a beam
//! search and a local search.

use super::heuristics::{Cut, batch_order, improve};
use super::int::Int;
use super::method::Method;
use super::parameters::{FEW_JOBS, NODE_WORK, NODE_WORK_PER_JOB};
use super::problem::Problem;
use super::search::{Brancher, Limits, Space, beam_search};
use super::state::{Limit, State};
use crate::model::Schedule;
use crate::system::{Stop, StopReason};

pub struct Context<'a, N> {
    pub problem: &'a Problem<'a, N>,
    pub space: &'a Space<'a, N>,
    pub method: &'a Method,
    pub stop: &'a Stop,
    pub state: State<'a>,
}

/// What one beam search is asked to do.
#[derive(Clone, Copy)]
pub struct Task {
    /// The most nodes in a layer.
    pub width: u64,
    /// Only schedules that cost less are looked for.
    pub cutoff: u128,
    /// The brancher may leave out schedules that cost this much or more, so no more is proved.
    pub tentative_bound: u128,
    /// The bound of the root node, which every node inherits.
    pub root: u128,
    /// The search gives up after this much work.
    pub budget: u64,
    /// The memory that tables hold meanwhile.
    pub held: u64,
}

impl<N: Int> Context<'_, N> {
    /// A search of this `width` for any schedule below the cutoff, with no budget.
    pub fn task(&self, width: u64) -> Task {
        let (cutoff, root) = (self.state.cutoff(), self.state.bound);
        Task { width, cutoff, tentative_bound: cutoff, root, budget: u64::MAX, held: 0 }
    }

    /// Runs a beam search, keeps the schedule that it finds, and raises `bound` to what it proves
    /// of the schedules that the brancher covers, even if a limit ends it. Returns the work done.
    pub fn search(
        &mut self,
        brancher: &impl Brancher<N>,
        task: Task,
        bound: &mut u128,
    ) -> Result<u64, Limit> {
        let node_work = NODE_WORK + NODE_WORK_PER_JOB * self.problem.jobs as u64;
        let limits = Limits {
            width: task.width.min(u32::MAX.into()) as usize,
            node_work: node_work.saturating_mul(task.width.isqrt()),
            budget: task.budget,
            memory: self.method.memory.saturating_sub(task.held),
            cutoff: task.cutoff,
            root: task.root,
        };
        let (cost, outcome) =
            (self.state.cost, beam_search(self.space, brancher, limits, self.stop));
        self.state.statistics += &outcome.statistics;
        self.state.memory_bound |= outcome.was_cramped;
        outcome.schedule.into_iter().for_each(|schedule| self.state.offer(schedule));
        *bound = outcome.bound.min(task.tentative_bound).max(*bound);
        outcome.stopped.map_or(Ok(()), Err)?;
        // A better incumbent or a higher tentative bound is worth another search of the same width.
        if outcome.was_cramped && cost == self.state.cost && outcome.bound < task.tentative_bound {
            return Err(Limit::Memory);
        }
        Ok(outcome.statistics.work)
    }

    /// Cuts `order` into batches, and improves that by this many `moves` for each job.
    pub fn try_order(&mut self, order: &[usize], moves: u64) -> Result<(), StopReason> {
        if !self.method.uses_heuristics {
            return Ok(());
        }
        let cut = batch_order(self.problem.instance, order, Cut::Quick, self.stop)?;
        self.state.offer(cut.clone());
        self.local_search(cut, moves)
    }

    /// Local search from `start`, with this many `moves` for each job.
    pub fn local_search(&mut self, start: Schedule, moves: u64) -> Result<(), StopReason> {
        let is_wanted = self.method.uses_heuristics && !self.state.is_closed();
        if is_wanted && self.problem.jobs > FEW_JOBS && moves > 0 {
            let moves = moves * self.problem.jobs as u64;
            self.state.offer(improve(self.problem.instance, start, moves, moves, self.stop));
        }
        self.stop.poll()
    }
}
