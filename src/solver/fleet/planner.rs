//! Which network to build: what each would cost, and what its rounding would lose. These are
//! estimates in floats, and steer effort only.

use std::iter::successors;

use super::grid::{Grid, Unit};
use super::knapsack::{CELLS_PER_WORK, WORK_PER_JOB, WORK_PER_LINE, WORK_PER_ROW};
use super::network::Network;
use super::prices::Prices;
use super::shape::{MAX_CLOCKS, Shape};
use super::table::{MAX_ROWS_AT_ONCE, WORK_PER_ENTRY};
use crate::model::Schedule;
use crate::solver::bounds::Fluid;
use crate::solver::int::Int;
use crate::solver::rules::Rule;
use crate::solver::step::Context;

/// Beyond this, no table that fits beats the fluid bound. It also limits the brancher's depth.
const MAX_NETWORK_JOBS: usize = 500;
/// The tables leave the rest of the memory to the search.
const MEMORY_SHARE: f64 = 0.5;
/// The coarsest grid has this many units in the mean trip, and each is finer by the ratio. An
/// ascent goes more slowly, so that it has many grids of about the same fineness.
const COARSEST_RESOLUTION: f64 = 6.0;
const UNIT_RATIO: f64 = 1.3;
const ASCENT_UNIT_RATIO: f64 = 1.07;
/// The rows reach this far beyond the incumbent's last start, so that they limit no good
/// multiplier.
const HORIZON_MARGIN: f64 = 1.1;
/// A table of clocks holds the states in which the last batch left lags of this many mean trips in
/// all. Paths seldom pay to leave them.
const LAG_IN_TRIPS: f64 = 2.0;
/// Clocks are trusted to close this share of the fast vehicle's gap, before rounding takes its part.
const GAIN_OF_CLOCKS: f64 = 0.6;
/// Once an ascent has tried them, they are expected to gain at most this multiple of what it
/// gained, but at least the share, so that an exact table still gets its turn.
const HOPE_FOR_CLOCKS: f64 = 2.0;
const LEAST_GAIN_OF_CLOCKS: f64 = 0.1;
/// A network is built only if its rounding loses less than this share of the gap without it.
const TOLERATED_LOSS: f64 = 0.5;
/// Clocks wait for a budget that affords their ascent this many passes for each job.
const PASSES_PER_JOB: f64 = 0.8;
/// The pass of a network for searches may take this many times the budget of the ascent.
const PASS_OVER_ASCENT: f64 = 2.0;
/// A row's knapsack takes in about this many jobs for each place of a batch, as better ones bar
/// the rest.
const STEPS_PER_PLACE: f64 = 4.0;

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Design {
    pub unit: Unit,
    pub has_clocks: bool,
}

/// The work of one pass, and the memory.
#[derive(Clone, Copy)]
pub struct Size {
    pub work: f64,
    pub bytes: f64,
}

pub struct Planner<'a, N> {
    context: Context<'a, N>,
    horizon: u128,
    /// A table of clocks holds lags up to the first, that add up to at most the second.
    most_lags: [f64; 2],
    pub prices: Prices<'a, N>,
    /// What is proved at the root without a network.
    simple_bound: u128,
    /// The work of the last pass of an ascent, over what was guessed.
    work_factor: f64,
    /// About what each table would prove without rounding, once an ascent has shown it.
    fast_estimate: Option<f64>,
    clocks_estimate: Option<f64>,
}

impl<'a, N: Int> Planner<'a, N> {
    /// Good schedules are taken to look much like `schedule`.
    pub fn new(context: Context<'a, N>, fluid: &Fluid, schedule: &Schedule) -> Self {
        let problem = context.problem;
        let last_start = schedule.batches.last().map_or(0, |batch| batch.start);
        let last_start = (last_start + problem.instance.return_time()) as f64;
        let pace = problem.batch_time.real().max(last_start / schedule.batches.len() as f64);
        let horizon = (HORIZON_MARGIN * last_start + pace) as u128;
        let spare = LAG_IN_TRIPS * problem.ladder.mean_trip;
        Self {
            context,
            horizon,
            most_lags: [pace + spare, problem.vehicles as f64 * pace + spare],
            prices: Prices::new(problem, fluid, schedule, horizon),
            simple_bound: context.bounds.at_root().0.unsigned(),
            work_factor: 1.0,
            fast_estimate: None,
            clocks_estimate: None,
        }
    }

    /// The network with the least expected gap below this `cost`, of those that fit the memory and
    /// the `budget`.
    pub fn best(&self, cost: u128, budget: u64) -> Option<Design> {
        self.best_within(cost, budget, MEMORY_SHARE * self.context.method.memory as f64)
    }

    pub fn best_within(&self, cost: u128, budget: u64, bytes: f64) -> Option<Design> {
        let (Context { problem, method, .. }, budget) = (self.context, budget as f64);
        if problem.jobs > MAX_NETWORK_JOBS {
            return None;
        }
        // Clocks need multipliers of their own, so the budget must also allow for an ascent.
        let can_ascend =
            |design| self.size(design).work * PASSES_PER_JOB * problem.jobs as f64 <= budget;
        let may_have_clocks = problem.vehicles <= MAX_CLOCKS
            && method.rules.has(Rule::Clocks)
            && self.for_ascent(true, 0).is_some_and(can_ascend);
        let gain = self.gain_of_clocks(cost).filter(|_| may_have_clocks);
        let with_clocks = gain.iter().flat_map(|_| self.bounding(true));
        let loss = |design: &Design| {
            self.prices.loss(design.unit) - gain.filter(|_| design.has_clocks).unwrap_or(0.0)
        };
        let is_possible = |design: &Design| {
            let (size, simple_gap) = (self.size(*design), (cost - self.simple_bound) as f64);
            size.work <= budget * PASS_OVER_ASCENT
                && size.bytes <= bytes
                && loss(design) <= TOLERATED_LOSS * simple_gap
        };
        let designs = self.bounding(false).chain(with_clocks).filter(is_possible);
        designs.min_by(|a, b| loss(a).total_cmp(&loss(b)))
    }

    /// An ascent on this `design` has reached an `estimate`, with this `work` for a pass.
    pub fn note_ascent(&mut self, design: Design, estimate: f64, work: u64) {
        self.work_factor *= work as f64 / self.size(design).work;
        let best =
            if design.has_clocks { &mut self.clocks_estimate } else { &mut self.fast_estimate };
        *best = Some(estimate);
    }

    /// About what clocks add to the fast vehicle's bound, when the incumbent has this `cost`.
    fn gain_of_clocks(&self, cost: u128) -> Option<f64> {
        let fast = self.fast_estimate?;
        let gap = (cost as f64 - fast).max(0.0);
        let hope = self.clocks_estimate.map_or(gap, |clocks| HOPE_FOR_CLOCKS * (clocks - fast));
        Some(hope.min(GAIN_OF_CLOCKS * gap).max(LEAST_GAIN_OF_CLOCKS * gap))
    }

    /// The grids that give true bounds, from coarse to exact.
    fn bounding(&self, has_clocks: bool) -> impl Iterator<Item = Design> {
        let units = self.context.problem.ladder.units(COARSEST_RESOLUTION, UNIT_RATIO);
        units.map(move |unit| Design { unit: Unit::Floor(unit), has_clocks })
    }

    /// The grid for an ascent's next climb, after so many `climbs`. They go from coarse to exact, and
    /// their units divide p where they can.
    pub fn for_ascent(&self, has_clocks: bool, climbs: usize) -> Option<Design> {
        let problem = self.context.problem;
        let (p, exact) = (problem.batch_time.real(), problem.ladder.exact_unit as f64);
        let fitted = |length: f64| {
            exact.max(if length < 2.0 * p { p / (p / length).ceil() } else { length })
        };
        let finer = |&length: &f64| (length > exact).then(|| fitted(length / ASCENT_UNIT_RATIO));
        let coarsest = fitted(problem.ladder.mean_trip / COARSEST_RESOLUTION);
        let length = successors(Some(coarsest), finer).nth(climbs)?;
        Some(Design { unit: Unit::Nearest(length), has_clocks })
    }

    /// The work is a guess, and the memory is at least what [`Self::build`] and a pass then take.
    pub fn size(&self, design: Design) -> Size {
        let problem = self.context.problem;
        let (jobs, m) = (problem.jobs as f64, problem.vehicles as f64);
        let (unit, capacity) = (design.unit, design.unit.machine(problem).1 as f64);
        let rows = self.horizon as f64 / unit.length() + 2.0;
        let steps = capacity * jobs.min(STEPS_PER_PLACE * capacity) / 2.0;
        let histories = if matches!(unit, Unit::Nearest(_)) { jobs } else { 0.0 };
        let layers =
            (histories + MAX_ROWS_AT_ONCE.min(unit.machine(problem).0) as f64) * (capacity + 1.0);
        let table = |lines: f64, length: f64, clocks: f64, levels: f64| {
            let line_work = length / CELLS_PER_WORK as f64 + WORK_PER_LINE as f64;
            let entries = lines * length * levels;
            Size {
                work: rows
                    * (steps * clocks * lines * line_work / 2.0 + entries * WORK_PER_ENTRY as f64),
                bytes: 4.0 * (rows * entries + layers * lines * length),
            }
        };
        let ample =
            problem.total_trips.unsigned() as f64 + m * problem.batch_time.unsigned() as f64;
        let lags = (m * rows).min(ample / unit.length() + jobs + m) + 1.0;
        let mut size = table(1.0, lags, 1.0, unit.levels(problem) as f64);
        size.work += rows * (jobs * WORK_PER_JOB as f64 + WORK_PER_ROW as f64);
        if design.has_clocks {
            let each = (self.most_lags[0] / unit.length()).floor();
            let others = 1..problem.vehicles;
            let lines: f64 = others.map(|clock| (each + clock as f64) / clock as f64).product();
            let own = table(lines, each + 1.0, m, 1.0);
            size.work += own.work;
            size.bytes += own.bytes + 4.0 * (each + 1.0).powf(m - 1.0) + 64.0 * lines;
        }
        Size { work: self.work_factor * size.work, ..size }
    }

    pub fn build(&self, design: Design) -> Network {
        let Context { problem, method, .. } = self.context;
        let grid = Grid::new(problem, design.unit, self.horizon);
        let [each, in_all] = self.most_lags.map(|lag| (lag / design.unit.length()) as usize);
        let clocks = design.has_clocks.then(|| Shape::clocks(&grid, each, in_all));
        Network::new(grid, design.unit.levels(problem), clocks, method.kernel)
    }
}
