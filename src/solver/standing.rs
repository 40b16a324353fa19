//! Where a solve stands: the best schedule, the best bound, and whether they have met.

use super::reduce::Reduced;
use super::rules::Tally;
use super::{Progress, Status};
use crate::budget::StopReason;
use crate::model::{Decimal, Schedule};

/// Why the solver stops working.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum End {
    /// The bound has reached the cutoff.
    Settled,
    Stopped(StopReason),
    OutOfMemory,
}

impl From<StopReason> for End {
    fn from(reason: StopReason) -> Self {
        Self::Stopped(reason)
    }
}

/// All costs here are those of the reduced instance.
pub struct Standing<'a> {
    reduced: &'a Reduced<'a>,
    gap: Decimal,
    watch: &'a (dyn Fn(Progress) + Sync),
    pub schedule: Schedule,
    pub cost: u128,
    pub bound: u128,
    pub root_bound: u128,
    pub tally: Tally,
    pub memory_bound: bool,
}

impl<'a> Standing<'a> {
    pub fn new(
        reduced: &'a Reduced<'a>,
        schedule: Schedule,
        gap: Decimal,
        watch: &'a (dyn Fn(Progress) + Sync),
    ) -> Self {
        let cost = schedule.cost(&reduced.instance);
        let (bound, tally) = (reduced.reduced_cost(0), Tally::default());
        let (root_bound, memory_bound) = (bound, false);
        Self { reduced, gap, watch, schedule, cost, bound, root_bound, tally, memory_bound }
    }

    /// Only schedules that cost less than this are still of interest. It never rises.
    pub fn cutoff(&self) -> u128 {
        let cost = self.reduced.original_cost(self.cost);
        self.reduced.reduced_cost(cost.saturating_sub(self.gap.share_of(cost)))
    }

    /// Keeps `schedule` if it is the best so far.
    pub fn offer(&mut self, schedule: Schedule) -> Result<(), End> {
        let cost = schedule.cost(&self.reduced.instance);
        if cost < self.cost {
            (self.schedule, self.cost) = (schedule, cost);
        }
        self.report()
    }

    /// Takes note that no schedule costs less than `bound`.
    pub fn raise(&mut self, bound: u128) -> Result<(), End> {
        self.bound = self.bound.max(bound);
        self.report()
    }

    /// As [`Self::raise`], for a bound found without branching.
    pub fn raise_root(&mut self, bound: u128) -> Result<(), End> {
        self.root_bound = self.root_bound.max(bound);
        self.raise(bound)
    }

    pub fn progress(&self) -> Progress {
        Progress {
            cost: self.reduced.original_cost(self.cost),
            lower_bound: self.reduced.original_cost(self.bound),
            nodes: self.tally.nodes,
        }
    }

    pub fn status(&self, end: End) -> Status {
        match end {
            _ if self.bound == self.cost => Status::Optimal,
            _ if self.bound >= self.cutoff() => Status::GapReached,
            End::Stopped(StopReason::Time) => Status::TimeLimit,
            End::Stopped(StopReason::Interrupted) => Status::Interrupted,
            End::OutOfMemory | End::Settled => Status::MemoryLimit,
        }
    }

    fn report(&self) -> Result<(), End> {
        assert!(self.bound <= self.cost, "a lower bound exceeds the cost of a schedule");
        (self.watch)(self.progress());
        if self.bound >= self.cutoff() { Err(End::Settled) } else { Ok(()) }
    }
}
