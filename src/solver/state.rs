//! Where a solve stands: the incumbent, the best lower bound, and what it took to get there.

use super::reduce::Reduced;
use super::rules::{Rule, Statistics};
use super::solution::Status;
use crate::model::{Decimal, Schedule};
use crate::system::StopReason;

/// Why a solve ends before its bounds have met.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Limit {
    Stopped(StopReason),
    Memory,
}

impl From<StopReason> for Limit {
    fn from(reason: StopReason) -> Self {
        Self::Stopped(reason)
    }
}

/// All costs here are those of the reduced instance.
pub struct State<'a> {
    pub reduced: &'a Reduced<'a>,
    /// The share of the cost that may stay open.
    tolerance: Decimal,
    /// The best schedule so far, and its cost.
    pub incumbent: Schedule,
    pub cost: u128,
    /// No schedule costs less.
    pub bound: u128,
    /// What an earlier solve is said to have proved. It steers nothing, and counts only in
    /// [`Self::best_bound`], so that a schedule can still refute it.
    pub inherited: u128,
    /// The best bound that was found without branching, and where it came from.
    pub root_bound: (u128, Rule),
    pub statistics: Statistics,
    /// Whether anything was kept smaller to fit the memory.
    pub memory_bound: bool,
}

impl<'a> State<'a> {
    pub fn new(reduced: &'a Reduced<'a>, incumbent: Schedule, tolerance: Decimal) -> Self {
        let (cost, bound) = (incumbent.cost(&reduced.instance), reduced.reduced_cost(0));
        Self {
            reduced,
            tolerance,
            incumbent,
            cost,
            bound,
            inherited: 0,
            root_bound: (bound, Rule::Lemma2),
            statistics: Statistics::default(),
            memory_bound: false,
        }
    }

    /// Only schedules that cost less than this are still of interest. It never rises.
    pub fn cutoff(&self) -> u128 {
        let cost = self.reduced.original_cost(self.cost);
        self.reduced.reduced_cost(cost.saturating_sub(self.tolerance.share_of(cost)))
    }

    pub fn best_bound(&self) -> u128 {
        self.bound.max(if self.inherited <= self.cost { self.inherited } else { 0 })
    }

    /// Whether the bound has reached the cutoff, so that nothing is left to do.
    pub fn is_closed(&self) -> bool {
        self.best_bound() >= self.cutoff()
    }

    /// What is left to close. It steers effort only.
    pub fn gap(&self) -> u128 {
        self.cutoff().saturating_sub(self.bound)
    }

    /// Keeps `schedule` if it is the best so far.
    pub fn offer(&mut self, schedule: Schedule) {
        let cost = schedule.cost(&self.reduced.instance);
        assert!(self.bound <= cost, "a schedule costs less than a lower bound");
        if cost < self.cost {
            (self.incumbent, self.cost) = (schedule, cost);
        }
    }

    /// Takes note that no schedule costs less than `bound`.
    pub fn raise(&mut self, bound: u128) {
        assert!(bound <= self.cost, "a lower bound exceeds the cost of a schedule");
        self.bound = self.bound.max(bound);
    }

    /// As [`Self::raise`], for a bound that `rule` gave without branching.
    pub fn raise_root(&mut self, bound: u128, rule: Rule) {
        if bound > self.root_bound.0 {
            self.root_bound = (bound, rule);
        }
        self.raise(bound);
    }

    pub fn status(&self, limit: Option<Limit>) -> Status {
        match limit {
            _ if self.best_bound() == self.cost => Status::Optimal,
            _ if self.is_closed() => Status::GapReached,
            Some(Limit::Stopped(StopReason::Time)) => Status::TimeLimit,
            Some(Limit::Stopped(StopReason::Interrupted)) => Status::Interrupted,
            Some(Limit::Memory) | None => Status::MemoryLimit,
        }
    }
}
