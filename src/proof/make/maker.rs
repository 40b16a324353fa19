//! The attempts at a certificate, from the cheapest to the dearest.

use std::time::Duration;

use super::Limits;
use super::grid::{Grid, grids};
use crate::formats::Fraction;
use crate::model::{Decimal, Instance, Schedule};
use crate::solver::multipliers::{Effort, flow_tree};
use crate::system::{Allowance, Stop, Stopwatch};
use crate::verify::{Certificate, Checker, Limit, Unproved, check};

/// The nodes of the first search, which has no table, and of any search for an unproved run.
const QUICK_NODES: u64 = 20_000;
const CHEAP_NODES: u64 = 5_000_000;
/// Up to this size a certificate needs no multipliers, for any checker.
const FEW_JOBS: usize = 12;
/// The additions that a table may take: if it is to be cheap, at most, and for each second allowed.
const CHEAP_TABLE: f64 = 5e10;
const DEAREST_TABLE: f64 = 2e12;
const TABLE_PER_SECOND: f64 = 4e9;
/// The additions of a table that is filled only so that the proved checker has multipliers.
const SMALL_TABLE: f64 = 6e9;
/// A node takes about as long as this many additions in a table.
const NODE_WORK: f64 = 1000.0;
/// A brief tuning takes about as long as the additions of this many tables.
const TABLES_PER_TUNING: f64 = 4.0;
/// The tuning before a first search, and before a second if the first is too long.
const BRIEF: Tuning = Tuning { rounds: 8, prefixes: false };
const LONG: Tuning = Tuning { rounds: 60, prefixes: true };
/// The work of tuning, for an unproved run and for a proof.
const CHEAP_TUNING: u64 = 30_000_000_000;
const FULL_TUNING: u64 = 100_000_000_000;
/// Beyond so many jobs, the flow gets this much work before any table does. With fewer, a table is
/// usually enough, and the proved checker can use its multipliers.
const FLOW_FIRST_JOBS: usize = 30;
const BRIEF_FLOW: u64 = 3_000_000_000;
/// The first bound that is searched for lies above the root bound by its own size over this.
const FIRST_RISE: u128 = 1 << 13;

#[derive(Clone, Copy)]
struct Tuning {
    rounds: usize,
    prefixes: bool,
}

/// How much of a bound is wanted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    Whole,
    WhatIsCheap,
}

/// The certificate for the greatest bound that the checker proved.
#[derive(Debug)]
pub struct Found {
    pub certificate: Certificate,
    /// Why that is less than was asked for, if it is.
    pub shortfall: Option<String>,
}

#[derive(Debug, thiserror::Error)]
#[error("it claims that no schedule costs less than {bound}, but one costs {cost}")]
pub struct FalseBound {
    pub bound: Decimal,
    pub cost: Decimal,
}

/// What a solve has left to start from.
#[derive(Clone, Copy, Debug)]
pub struct Start<'a> {
    /// It has been checked.
    pub schedule: &'a Schedule,
    /// In the instance's unit of cost. There may be none.
    pub multipliers: &'a [f64],
}

/// Tries to certify `bound`, which is at most the cost of the schedule.
pub fn find_certificate(
    instance: &Instance,
    start: Start,
    bound: Decimal,
    aim: Aim,
    limits: &Limits,
) -> Result<Found, FalseBound> {
    let _allowance = Allowance::new(limits.memory_limit);
    let unit = instance.cost_unit();
    let goal = goal(instance, bound);
    let (began, stop, best) = (Stopwatch::start(), limits.stop(), Certificate::default());
    let mut maker = Maker { instance, start, goal, aim, limits, began, stop, proved: 0, best };
    let shortfall = match maker.run() {
        Err(Unproved::Cheaper(cost)) => return Err(FalseBound { bound, cost: unit.decimal(cost) }),
        _ if maker.proved == goal => None,
        Err(Unproved::Stopped(limit)) => Some(limit.to_string()),
        _ => Some("that would take a long search".to_owned()),
    };
    Ok(Found { certificate: maker.best, shortfall })
}

/// Whether the checker proves `bound` in a short search without hints, as it does for few jobs.
pub fn holds_at_once(instance: &Instance, bound: Decimal, limits: &Limits) -> bool {
    let (goal, memory) = (goal(instance, bound), limits.memory_limit);
    Checker::new(instance).prove(goal, QUICK_NODES, memory, &limits.stop()).is_ok()
}

/// Costs are whole, so a bound between two of them says as much as the greater.
fn goal(instance: &Instance, bound: Decimal) -> u128 {
    let count = Fraction::ratio(bound, instance.cost_unit().decimal(1));
    count.and_then(|count| count.0.ceil().to_integer().try_into().ok()).unwrap_or(u128::MAX)
}

struct Maker<'a> {
    instance: &'a Instance,
    start: Start<'a>,
    goal: u128,
    aim: Aim,
    limits: &'a Limits,
    began: Stopwatch,
    stop: Stop,
    /// The greatest bound so far, and its certificate.
    proved: u128,
    best: Certificate,
}

impl Maker<'_> {
    fn run(&mut self) -> Result<(), Unproved> {
        let (most_work, most_nodes) = match self.aim {
            Aim::Whole => (DEAREST_TABLE, u64::MAX),
            Aim::WhatIsCheap => (CHEAP_TABLE, CHEAP_NODES),
        };
        let seconds = self.limits.time_limit.map_or(f64::MAX, |limit| limit.as_secs_f64());
        let most_work = most_work.min(seconds * TABLE_PER_SECOND);
        let grids = grids(self.instance, most_work, self.limits.memory_limit);
        let no_hints = Certificate::default();

        let mut outcome = self.climb(&no_hints, QUICK_NODES);
        if outcome.is_ok() {
            // Multipliers are added for the proved checker's sake, if that is cheap.
            if let [grid @ Grid { is_exact: true, work: ..SMALL_TABLE, .. }] = grids[..]
                && proved_checker_needs_table(self.instance)
                && self.try_solvers_multipliers(&grid).is_err()
                && let Some(hints) = self.hints(&grid, BRIEF)
            {
                outcome = self.climb(&hints, CHEAP_NODES);
            }
            return outcome;
        }
        if is_worth_another_try(outcome) && self.instance.jobs().len() > FLOW_FIRST_JOBS {
            outcome = self.try_flow(BRIEF_FLOW);
        }
        if let Some(grid) = grids.last().filter(|grid| grid.is_exact && self.aim == Aim::Whole)
            && is_worth_another_try(outcome)
        {
            outcome = self.try_solvers_multipliers(grid);
        }
        // A search gets about as long as the next attempt would take to prepare.
        let fair = |next: &Grid| (next.work / NODE_WORK) as u64 + CHEAP_NODES;
        let next = grids.iter().skip(1).chain(grids.last());
        for (grid, next) in grids.iter().zip(next) {
            outcome = self.try_tuning(outcome, grid, BRIEF, fair(next).min(most_nodes));
        }
        if is_worth_another_try(outcome) && self.aim == Aim::Whole {
            outcome = self
                .try_flow(FULL_TUNING)
                .or_else(|end| if end == Unproved::TooManyNodes { outcome } else { Err(end) });
        }
        if let Some(grid) = grids.last() {
            outcome = self.try_tuning(outcome, grid, LONG, most_nodes);
        }
        if !is_worth_another_try(outcome) {
            outcome
        } else if outcome == Err(Limit::Memory.into()) && !grids.is_empty() {
            // The simple bounds rarely reach further than a table.
            self.climb(&no_hints, CHEAP_NODES).or_else(|end| match end {
                Unproved::TooManyNodes => outcome,
                end => Err(end),
            })
        } else {
            self.climb(&no_hints, most_nodes)
        }
    }

    /// They were tuned on a pruned network and may be poor on the whole one, but they cost nothing.
    fn try_solvers_multipliers(&mut self, grid: &Grid) -> Result<(), Unproved> {
        // A solve does not keep its multiplier for the batches.
        if self.start.multipliers.is_empty() || self.instance.has_batch_cost() {
            return Err(Unproved::TooManyNodes);
        }
        let hints = grid.hints_from(self.instance, self.start.multipliers);
        let memory = self.limits.memory_limit;
        let checker = Checker::new(self.instance).with_hints(&hints, memory, &self.stop)?;
        let nodes = ((TABLES_PER_TUNING * grid.work / NODE_WORK) as u64).min(2 * CHEAP_NODES);
        let used = checker.prove(self.goal, nodes, memory, &self.stop)?;
        self.keep(&hints, self.goal, used);
        Ok(())
    }

    /// The `outcome` so far, unless that is worth another try and there are hints for the `grid`.
    fn try_tuning(
        &mut self,
        outcome: Result<(), Unproved>,
        grid: &Grid,
        tuning: Tuning,
        nodes: u64,
    ) -> Result<(), Unproved> {
        let hints = is_worth_another_try(outcome).then(|| self.hints(grid, tuning)).flatten();
        let Some(hints) = hints else { return outcome };
        match self.climb(&hints, nodes) {
            // The table may fit without its prefix knapsacks.
            Err(Unproved::Stopped(Limit::Memory)) if hints.timed_multipliers.is_some() => {
                self.climb(&Certificate { timed_multipliers: None, ..hints }, nodes)
            }
            outcome => outcome,
        }
    }

    /// The flow bound of a tree that takes at most this `work`.
    fn try_flow(&mut self, work: u64) -> Result<(), Unproved> {
        let (instance, (effort, stop)) = (self.instance, self.effort(BRIEF));
        match flow_tree(instance, self.start.schedule, self.goal, &Effort { work, ..effort }, &stop)
        {
            Ok(flow_tree) => self.climb(&Certificate { flow_tree, ..Certificate::default() }, 0),
            Err(cheaper) => {
                Err(check(instance, &cheaper).map_or(Unproved::TooManyNodes, Unproved::Cheaper))
            }
        }
    }

    fn hints(&self, grid: &Grid, tuning: Tuning) -> Option<Certificate> {
        let (effort, stop) = self.effort(tuning);
        grid.hints(self.instance, self.start.schedule, &effort, &stop)
    }

    /// The solver's hints get half of the time that is left.
    fn effort(&self, Tuning { rounds, prefixes }: Tuning) -> (Effort, Stop) {
        let Limits { time_limit, memory_limit: memory, threads, ref interrupt } = *self.limits;
        let half = time_limit.map(|limit| limit.saturating_sub(self.began.elapsed()) / 2);
        let work = if self.aim == Aim::Whole { FULL_TUNING } else { CHEAP_TUNING };
        let in_time = half.unwrap_or(Duration::MAX).as_nanos().saturating_mul(4);
        let work = in_time.min(work.into()) as u64;
        (Effort { work, rounds, prefixes, memory, threads }, Stop::new(interrupt, half))
    }

    /// Proves ever greater bounds, up to the goal. A search grows so fast with its bound that the
    /// earlier ones cost little, and a false goal is refuted just above the optimum.
    fn climb(&mut self, hints: &Certificate, mut nodes: u64) -> Result<(), Unproved> {
        let memory = self.limits.memory_limit;
        let checker = Checker::new(self.instance).with_hints(hints, memory, &self.stop)?;
        let root = self.root_bound(&checker);
        self.keep(hints, root, 0);
        let (mut bound, mut rise) = (root, self.proved.saturating_sub(root).max(root / FIRST_RISE));
        while bound < self.goal {
            rise = rise.saturating_add(rise / 2 + 1);
            bound = if rise >= (self.goal - root) / 4 * 3 { self.goal } else { root + rise };
            let used = checker.prove(bound, nodes, memory, &self.stop)?;
            self.keep(hints, bound, used);
            nodes -= used;
        }
        Ok(())
    }

    /// The greatest bound, up to the goal, that needs no search.
    fn root_bound(&self, checker: &Checker) -> u128 {
        let holds = |bound| checker.prove(bound, 0, u64::MAX, &Stop::default()).is_ok();
        let (mut low, mut high) = (0, self.goal);
        while low < high {
            let middle = high - (high - low) / 2;
            if holds(middle) { low = middle } else { high = middle - 1 }
        }
        low
    }

    fn keep(&mut self, hints: &Certificate, bound: u128, nodes: u64) {
        if bound >= self.proved {
            self.proved = bound;
            let bound = self.instance.cost_unit().decimal(bound);
            self.best = Certificate { bound, nodes, ..hints.clone() };
        }
    }
}

/// Its search without a table is short only for few jobs, or where the exchange rule fixes their order.
fn proved_checker_needs_table(instance: &Instance) -> bool {
    let jobs = instance.jobs();
    let has_equal_weights = jobs.iter().all(|job| job.weight == jobs[0].weight);
    let is_covered = instance.vehicles() == 1 && !instance.has_batch_cost();
    is_covered && jobs.len() > FEW_JOBS && !has_equal_weights
}

fn is_worth_another_try(outcome: Result<(), Unproved>) -> bool {
    matches!(outcome, Err(Unproved::TooManyNodes | Unproved::Stopped(Limit::Memory)))
}
