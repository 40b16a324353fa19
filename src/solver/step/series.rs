//! Ever wider beam searches of one kind.

use super::{Context, Offer, Outcome, Phase};
use crate::solver::int::Int;
use crate::solver::search::{Brancher, Limits, beam_search};
use crate::solver::state::State;

/// One node may take this much work, times the root of the width, so that a node with millions of
/// batches cannot hold up a narrow search.
const NODE_WORK: u64 = 2000;
const NODE_WORK_PER_JOB: u64 = 100;

#[derive(Clone, Copy)]
pub struct Series {
    /// The most nodes in a layer of the next search, and about its work.
    pub width: u64,
    pub work: u64,
    /// A wider search would find no more until the cutoff is below this.
    stuck_at: u128,
}

/// What one beam search is asked to do.
#[derive(Clone, Copy)]
pub struct Task {
    /// Only schedules that cost less are looked for.
    pub cutoff: u128,
    /// The brancher may leave out schedules that cost this much or more, so no more is proved.
    pub tentative_bound: u128,
    /// The bound of the root node, which every node inherits.
    pub root: u128,
    /// The work that was offered. The search gives up at `patience` times as much.
    pub work: u64,
    pub memory: u64,
}

impl Task {
    /// A search for any schedule below the cutoff.
    pub fn new(offer: Offer, state: &State, memory: u64) -> Self {
        let cutoff = state.cutoff();
        Self { cutoff, tentative_bound: cutoff, root: 0, work: offer.work, memory }
    }
}

impl Series {
    pub fn new(width: u64, work: u64) -> Self {
        Self { width, work, stuck_at: u128::MAX }
    }

    pub fn offer(&self, phase: Phase, state: &State) -> Option<Offer> {
        (state.cutoff() < self.stuck_at).then(|| Offer::new(phase, self.work))
    }

    /// Multiplies the width, and the work that it is expected to take.
    pub fn widen(&mut self, factor: u64) {
        self.width = self.width.saturating_mul(factor);
        self.work = self.work.saturating_mul(factor);
    }

    /// The reverse, down to the `least` width.
    pub fn narrow(&mut self, factor: u64, least: u64) {
        if self.width / factor >= least {
            (self.width, self.work) = (self.width / factor, self.work.div_ceil(factor));
        }
    }

    /// A better bound needs fewer nodes, and so less memory.
    pub fn change_bound(&mut self) {
        self.stuck_at = u128::MAX;
    }

    /// The next search. What it has found and proved holds even if a limit ends it.
    pub fn search<'a, N: Int>(
        &mut self,
        Context { problem, space, method, stop, .. }: Context<N>,
        state: &State,
        brancher: &impl Brancher<N>,
        task: Task,
    ) -> Outcome<'a> {
        let node_work = NODE_WORK + NODE_WORK_PER_JOB * problem.jobs as u64;
        let limits = Limits {
            width: self.width.min(u32::MAX.into()) as usize,
            node_work: node_work.saturating_mul(self.width.isqrt()),
            budget: task.work.saturating_mul(method.parameters.patience),
            memory: task.memory,
            cutoff: task.cutoff,
            root: task.root,
        };
        let found = beam_search(space, brancher, limits, stop);

        self.work = found.statistics.work.max(1);
        if self.work <= limits.budget {
            self.widen(method.parameters.width_growth);
        }
        if found.was_cramped && found.bound < task.tentative_bound {
            self.stuck_at = state.cutoff();
        }
        Outcome {
            statistics: found.statistics,
            schedule: found.schedule,
            bound: found.bound.min(task.tentative_bound),
            memory_bound: found.was_cramped,
            ..Outcome::default()
        }
    }
}
