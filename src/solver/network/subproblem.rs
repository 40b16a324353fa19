//! The schedules of interest with a number of batches in one range, and the steps that bound them.
//! Unless α is a table, there is only ever one such subproblem.

use std::sync::Arc;

use super::ascent::Ascent;
use super::climb::Climb;
use super::graph::Graph;
use super::grid::Grid;
use super::grids::{Finer, TooLarge};
use super::prefixes;
use super::searches::Searches;
use super::setup::Setup;
use super::time_indexed::TimeIndexed;
use super::whole::ascend_approximately;
use crate::model::Schedule;
use crate::solver::int::Int;
use crate::solver::rules::Rule;
use crate::solver::state::State;
use crate::solver::step::{Context, Offer, Outcome, Phase, Technique};
use crate::system::StopReason;

/// With rounded times, a round must also promise this share of what rounding loses. A smaller gain
/// would only fit the multipliers to the grid.
const ROUNDING_PROMISE: f64 = 0.02;
/// Counts of batches that owe within this many temperatures of the least count as tied.
const HUMP_TEMPERATURES: f64 = 30.0;
/// The ascent with prefixes takes about this much work for each job, and so many sets of knapsacks.
const PREFIX_WORK_PER_JOB: u64 = 3_000_000;
const PREFIX_PASSES: u64 = 30;

pub struct Subproblem<'a, N> {
    context: Context<'a, N>,
    climb: Climb<'a, N>,
    searches: Searches,
    /// The best that any pass has proved, once there has been one.
    root_bound: Option<u128>,
    /// The work of the last round of dual ascent.
    round_work: u64,
    /// The gap of the tables by which the graph was last fixed.
    fixed_gap: u128,
    /// The count to split the range after, if the last round has mixed two across a hump of α.
    hump: Option<usize>,
    /// The best multipliers before the step for prefixes. The later ones are poor without their σ.
    constant: Option<Vec<f64>>,
    /// Whether the first multipliers are an earlier solve's, and so already tuned.
    is_resumed: bool,
    /// Whether it holds all the schedules of interest.
    is_whole: bool,
    /// Whether a finer grid has proved too large.
    is_finest: bool,
    /// Whether there has been a search since the ascent last began, and at all.
    has_searched: bool,
    has_ever_searched: bool,
}

impl<'a, N: Int> Subproblem<'a, N> {
    /// All that cost no more than `schedule`, on the grid with these `parts` of p. No schedule has
    /// Σ w_j·t_j below `least_starts`, or costs less than `bound`. The `multipliers` may be empty.
    pub fn whole(
        context: Context<'a, N>,
        program: TimeIndexed,
        schedule: &Schedule,
        (least_starts, bound): (u128, u128),
        parts: usize,
        multipliers: &[f64],
    ) -> Self {
        let Context { problem, method, .. } = context;
        let mut setup = Setup::new(problem, program, schedule, least_starts, method.kernel);
        setup.tunes_batch_charge &= method.rules.has(Rule::Discount);
        let dual = setup.first_dual(multipliers, schedule.batches.len());
        let ascent =
            Ascent::new(&setup, dual, schedule.cost(problem.instance).saturating_sub(bound));
        let graph = Arc::new(Graph::whole(Grid::new(&setup, parts), setup.kernel));
        Self {
            context,
            round_work: graph.work,
            climb: Climb::new(&Arc::new(setup), graph, ascent),
            searches: Searches::new(&method.parameters),
            root_bound: None,
            fixed_gap: u128::MAX,
            hump: None,
            constant: None,
            is_resumed: !multipliers.is_empty(),
            is_whole: true,
            is_finest: false,
            has_searched: false,
            has_ever_searched: false,
        }
    }

    fn is_fine(&self) -> bool {
        let (grid, Context { problem, method, .. }) = (&self.climb.graph.grid, self.context);
        let resolution = problem.ladder.resolution(grid.batch_time);
        grid.is_exact() || resolution >= method.parameters.fine_resolution
    }

    fn finer(&self) -> Finer<'_> {
        Finer::than(&self.climb.graph, self.is_fine(), self.context.problem.ladder)
    }

    /// A round of dual ascent, with fixing before it once the gap has shrunk; or else a restart.
    fn ascent_offers(&self, cutoff: u128, root_bound: u128) -> Vec<Offer> {
        let (Climb { setup, graph, ascent, work, .. }, is_fine) = (&self.climb, self.is_fine());
        let (parameters, gap) = (&self.context.method.parameters, (cutoff - root_bound) as f64);
        let rounding = ROUNDING_PROMISE * graph.grid.rounding_loss(setup).min(gap);
        if ascent.promise() <= rounding.max(parameters.least_promise * gap) {
            let restart = Offer::new(Phase::Restart, *work);
            return Vec::from_iter((is_fine && self.has_searched).then_some(restart));
        }
        // A coarse grid bends the multipliers, so its rounds are never sure, and wait for a search.
        let promise = if is_fine { ascent.promise() / gap } else { 0.0 };
        let may_fix = self.climb.tables().is_some_and(|tables| {
            let share = cutoff.saturating_sub(tables.bound) as f64 / self.fixed_gap as f64;
            tables.are_best
                && share < parameters.fixing_gap
                && graph.work > parameters.least_fixed_work
        });
        let fixing =
            may_fix.then_some(Offer { phase: Phase::Fixing, work: 3 * graph.work, promise });
        let round = Offer { phase: Phase::DualAscent, work: self.round_work, promise };
        fixing.into_iter().chain([round]).filter(|_| is_fine || self.has_searched).collect()
    }

    /// The knapsacks need exact lengths, and narrow windows. So a dive on the exact grid comes first.
    fn prefix_offer(&self) -> Option<Offer> {
        let (graph, jobs) = (&self.climb.graph, self.context.problem.jobs as u64);
        let is_ready =
            graph.grid.is_exact() && !self.searches.needs_dive && self.constant.is_none();
        let work = is_ready.then(|| prefixes::size(graph).0)?;
        Some(Offer::new(Phase::Prefixes, PREFIX_PASSES * work + PREFIX_WORK_PER_JOB * jobs))
    }

    fn ascend(&mut self, state: &State) -> Result<(), StopReason> {
        let (Context { problem, stop, .. }, before) = (self.context, self.climb.work);
        self.climb.round(stop)?;
        self.note_pass(state.cutoff());
        if problem.fees.depend_on_count() {
            let tolerance = (HUMP_TEMPERATURES * self.climb.ascent.temperature()) as u128;
            self.hump = self.climb.hump(tolerance.min(state.cost));
        }
        self.round_work = self.climb.work - before;
        Ok(())
    }

    /// Drops the states and arcs that are on no path below the `cutoff`.
    fn fix(&mut self, cutoff: u128) -> Result<(), StopReason> {
        let Context { method, stop, .. } = self.context;
        if method.rules.has(Rule::Fixing) {
            self.fixed_gap = self.climb.fix(cutoff, stop)?.0;
        }
        self.climb.drop_tables();
        Ok(())
    }

    fn refine(&mut self, memory: u64) -> Result<(), TooLarge> {
        let finer = self.finer().graph(&self.climb.setup, memory);
        self.is_finest = finer.is_err();
        let (finer, Climb { setup, graph, ascent, .. }) = (finer?, &mut self.climb);
        ascent.change_grid(graph.grid.rounding_loss(setup));
        (self.round_work, *graph) = (finer.work, finer);
        Ok(())
    }

    /// Takes the bound of the tables, and drops the counts that they rule out.
    fn note_pass(&mut self, cutoff: u128) -> u128 {
        let tables = self.climb.tables().expect("each step makes a pass or keeps its tables");
        let bound = tables.bound.min(cutoff);
        self.climb.counts = tables.fees.within(cutoff - bound);
        if Some(bound) > self.root_bound {
            self.root_bound = Some(bound);
            self.searches.change_bound(cutoff - bound);
        }
        self.root_bound.unwrap_or(bound)
    }

    fn branch(&self, last: usize) -> Vec<Box<dyn Technique<'a> + 'a>> {
        let (first, end) = self.climb.counts.clone().into_inner();
        let child = |counts| -> Box<dyn Technique<'a> + 'a> {
            let (climb, constant) = (self.climb.within(counts), self.constant.clone());
            Box::new(Self { climb, constant, is_whole: false, ..*self })
        };
        vec![child(first..=last), child(last + 1..=end)]
    }
}

impl<'a, N: Int> Technique<'a> for Subproblem<'a, N> {
    fn offers(&self, state: &State) -> Vec<Offer> {
        let (graph, parameters) = (&self.climb.graph, &self.context.method.parameters);
        let Some(root_bound) = self.root_bound else {
            return vec![Offer::new(Phase::Grid, graph.work).needed_if(true)];
        };
        let mut offers =
            Vec::from_iter(self.hump.map(|_| Offer::new(Phase::Branch, 0).needed_if(true)));
        offers.extend(self.ascent_offers(state.cutoff(), root_bound));
        offers.extend(self.prefix_offer());
        let mut is_dear = false;
        if !graph.grid.is_exact() && !self.is_finest {
            is_dear = self.finer().work() > parameters.dear_grid_work;
            let passes = match self.is_fine() {
                true => parameters.fine_grid_passes,
                false => parameters.coarse_grid_passes,
            };
            offers.push(Offer::new(Phase::Grid, (passes * self.finer().work()) as u64));
        }
        let may_prove = self.is_fine() || self.is_finest;
        let searches = self.searches.offers(self.context, state, root_bound, graph.work, may_prove);
        // A better incumbent lets fixing remove more, which repays a dive before a dear grid.
        let is_first =
            |offer: &Offer| is_dear && !self.has_ever_searched && offer.phase == Phase::Dive;
        offers.extend(searches.map(|offer| offer.needed_if(is_first(&offer))));
        offers
    }

    fn take(&mut self, offer: Offer, state: &State, room: u64) -> Result<Outcome<'a>, StopReason> {
        let (context, cutoff, before) = (self.context, state.cutoff(), self.climb.work);
        let (mut outcome, hump) = (Outcome::default(), self.hump.take());
        match offer.phase {
            Phase::Branch => {
                outcome.children = hump.map_or(Vec::new(), |last| self.branch(last));
                return Ok(outcome);
            }
            Phase::Grid if self.root_bound.is_none() && self.is_resumed => {}
            Phase::Grid if self.root_bound.is_none() => {
                let parts = self.climb.graph.grid.batch_time;
                ascend_approximately(&mut self.climb, parts, context.stop)?;
            }
            Phase::Grid => {
                self.fix(cutoff)?;
                outcome.memory_bound = self.refine(room) == Err(TooLarge::ForMemory);
            }
            Phase::DualAscent => self.ascend(state)?,
            Phase::Fixing => self.fix(cutoff)?,
            Phase::Prefixes => {
                self.constant = Some(self.multipliers());
                outcome.memory_bound = prefixes::size(&self.climb.graph).1 > room / 4;
                if !outcome.memory_bound {
                    self.fixed_gap = self.climb.add_prefixes(cutoff, 0, context.stop)?;
                    self.searches = Searches::new(&context.method.parameters);
                }
            }
            Phase::Restart => {
                let gap = cutoff - self.root_bound.unwrap_or(0);
                self.climb.ascent.restart(&self.climb.setup, gap);
                self.climb.drop_tables();
                self.has_searched = false;
            }
            _ => {
                let may_prove = self.is_fine() || self.is_finest;
                self.climb.at_best(context.stop)?;
                let room = room.saturating_sub(self.bytes());
                let tables = self.climb.tables().expect("they were just filled");
                outcome = self.searches.take(context, state, offer, tables, room, may_prove)?;
                (self.has_searched, self.has_ever_searched) = (true, true);
            }
        }
        if offer.phase != Phase::DualAscent {
            self.climb.at_best(context.stop)?;
        }
        let root_bound = self.note_pass(cutoff);
        outcome.bound = outcome.bound.max(root_bound);
        outcome.root_bound = self.is_whole.then_some((root_bound, Rule::Network));
        outcome.statistics.work += self.climb.work - before;
        Ok(outcome)
    }

    fn bytes(&self) -> u64 {
        self.climb.bytes()
    }

    fn release(&mut self) {
        self.climb.drop_tables();
    }

    fn multipliers(&self) -> Vec<f64> {
        if let Some(constant) = &self.constant {
            return constant.clone();
        }
        let dual = self.climb.ascent.best();
        let share = dual.batch / self.context.problem.capacity as f64;
        dual.jobs.iter().map(|own| own - share).collect()
    }
}
