//! What passes between the policy and the techniques. A technique offers steps, and takes the one
//! that the policy picks. It never chooses, and changes nothing but itself.

mod phase;
mod series;

pub use phase::Phase;
pub use series::{Series, Task};

use super::bounds::SimpleBounds;
use super::method::Method;
use super::problem::Problem;
use super::rules::{Rule, Statistics};
use super::search::Space;
use super::state::State;
use crate::model::Schedule;
use crate::system::{Stop, StopReason};

/// What stays the same throughout a solve.
#[derive(Clone, Copy)]
pub struct Context<'a, N> {
    pub problem: &'a Problem<'a, N>,
    pub space: &'a Space<'a, N>,
    pub bounds: &'a SimpleBounds<'a, N>,
    pub method: &'a Method,
    pub stop: &'a Stop,
}

/// A way towards better schedules or better bounds. A subproblem is one: a set of schedules, with
/// the relaxation that bounds them.
pub trait Technique<'a>: Send {
    /// The steps that it could take now, at most one of each phase. The more urgent come first.
    fn offers(&self, state: &State) -> Vec<Offer>;

    /// Takes one of them, within this much `memory` for all that it holds.
    fn take(&mut self, offer: Offer, state: &State, memory: u64)
    -> Result<Outcome<'a>, StopReason>;

    /// The memory that it holds between steps.
    fn bytes(&self) -> u64 {
        0
    }

    /// Frees what it can make again, while other subproblems are worked on.
    fn release(&mut self) {}

    /// The best multiplier of each job, for a later solve to begin from.
    fn multipliers(&self) -> Vec<f64> {
        Vec::new()
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Offer {
    pub phase: Phase,
    /// About what it will take, in the units of [`Statistics::work`].
    pub work: u64,
    /// The share of the gap that it is expected to close, or 0 if nothing says so.
    pub promise: f64,
}

impl Offer {
    pub fn new(phase: Phase, work: u64) -> Self {
        Self { phase, work, promise: 0.0 }
    }

    /// With an endless promise if it `is_needed` before the technique's other steps can pay.
    pub fn needed_if(self, is_needed: bool) -> Self {
        Self { promise: if is_needed { f64::INFINITY } else { self.promise }, ..self }
    }
}

/// What a step has found. Costs are those of the reduced instance.
#[derive(Default)]
pub struct Outcome<'a> {
    pub statistics: Statistics,
    pub schedule: Option<Schedule>,
    /// None of the technique's own schedules costs less.
    pub bound: u128,
    /// A bound on all schedules that needed no branching, and the rule that gave it.
    pub root_bound: Option<(u128, Rule)>,
    /// If there are any, they take the place of the subproblem, and share out its schedules.
    pub children: Vec<Box<dyn Technique<'a> + 'a>>,
    /// Whether anything was kept smaller to fit the memory.
    pub memory_bound: bool,
}

impl Outcome<'_> {
    pub fn found(schedule: Schedule, work: u64) -> Self {
        let mut outcome = Self { schedule: Some(schedule), ..Self::default() };
        outcome.statistics.work = work;
        outcome
    }
}
