//! The steps for several vehicles: a new network, and searches under it.
//!
//! Each network has a larger budget than the last, for its dual ascent and again for its own pass,
//! and takes the best grids that this affords. So an easy instance never pays for a fine table.

use super::ascent::DualAscent;
use super::brancher::FleetBrancher;
use super::grid::Unit;
use super::network::Network;
use super::planner::{Design, Planner};
use crate::model::Schedule;
use crate::solver::bounds::Fluid;
use crate::solver::int::Int;
use crate::solver::rules::Rule;
use crate::solver::state::State;
use crate::solver::step::{Context, Offer, Outcome, Phase, Series, Task, Technique};
use crate::system::StopReason;

/// For a node of a first search, until one has shown better.
const WORK_PER_NODE: u64 = 4000;
/// No ascent or pass gets a larger budget.
const MAX_BUDGET: u64 = 1 << 44;

pub struct Fleet<'a, N> {
    context: Context<'a, N>,
    planner: Planner<'a, N>,
    multipliers: Vec<f64>,
    ascent: Option<DualAscent>,
    built: Option<Built>,
    /// The least budget of the next network.
    budget: u64,
    searches: Series,
}

/// The network that searches use, and whether the multipliers have moved since it was filled.
struct Built {
    network: Network,
    design: Design,
    is_stale: bool,
}

impl<'a, N: Int> Fleet<'a, N> {
    /// Good schedules are taken to look much like `schedule`. The `multipliers` may be empty.
    pub fn new(
        context: Context<'a, N>,
        fluid: &Fluid,
        schedule: &Schedule,
        multipliers: &[f64],
    ) -> Self {
        let parameters = &context.method.parameters;
        let width = parameters.first_width;
        Self {
            context,
            planner: Planner::new(context, fluid, schedule),
            multipliers: if multipliers.is_empty() { fluid.values() } else { multipliers.to_vec() },
            ascent: None,
            built: None,
            budget: parameters.first_budget,
            searches: Series::new(width, width * context.problem.jobs as u64 * WORK_PER_NODE),
        }
    }

    /// The least budget that buys more ascent or another network, if any does.
    fn next_budget(&self, cost: u128) -> Option<u64> {
        self.planner.best(cost, u64::MAX)?;
        let (growth, built) = (self.context.method.parameters.budget_growth, self.built.as_ref());
        let buys = |&budget: &u64| {
            let best = self.planner.best(cost, budget);
            self.ascent_design(cost, budget).is_some()
                || best.is_some() && best != built.map(|built| built.design)
        };
        let budgets = std::iter::successors(Some(self.budget), |budget| Some(budget * growth));
        budgets.take_while(|&budget| budget < MAX_BUDGET).find(buys)
    }

    /// A grid on which the ascent has not ended, for the kind of network that the next budget affords.
    fn ascent_design(&self, cost: u128, budget: u64) -> Option<Design> {
        let Context { problem, method, .. } = self.context;
        let next = self.planner.best(cost, budget * method.parameters.budget_growth);
        let has_clocks = next.is_some_and(|design| design.has_clocks);
        let room = method.memory.saturating_sub(self.bytes() + DualAscent::bytes(problem.jobs));
        let design = self.planner.best_for_ascent(has_clocks, budget, room)?;
        let has_ended = |ascent: &DualAscent| ascent.is_done && ascent.design == design;
        (!self.ascent.as_ref().is_some_and(has_ended)).then_some(design)
    }

    /// Returns the work done.
    fn ascend(&mut self, cost: u128, budget: u64) -> Result<u64, StopReason> {
        let Some(design) = self.ascent_design(cost, budget) else { return Ok(0) };
        let Context { problem, stop, .. } = self.context;
        let start = || DualAscent::new(problem, design, self.multipliers.clone());
        self.ascent.take_if(|old| old.design != design);
        let ascent = self.ascent.get_or_insert_with(start);
        self.built.iter_mut().for_each(|built| built.is_stale = true);
        let (mut network, mut work, mut pass) = (self.planner.build(design), 0, 0);
        while work < budget && !ascent.is_done {
            pass = ascent.step(problem, &self.planner.prices, &mut network, cost, stop)?;
            work += pass;
            self.multipliers.clone_from(&ascent.best);
        }
        self.planner.note_ascent(design, ascent.estimate, pass);
        Ok(work)
    }

    /// Fills the best network that the `budget` affords, unless that would change nothing.
    fn build(&mut self, cost: u128, budget: u64) -> Result<Outcome<'a>, StopReason> {
        let (Context { problem, method, stop, .. }, design) =
            (self.context, self.planner.best(cost, budget));
        let memory_bound = design != self.planner.best_within(cost, budget, f64::INFINITY);
        let mut outcome = Outcome { memory_bound, ..Outcome::default() };
        let Some(design) = design else { return Ok(outcome) };
        // Multipliers for the clocks do not suit the fast vehicle alone.
        let is_for_clocks = self.ascent.as_ref().is_some_and(|ascent| ascent.design.has_clocks);
        let suits = design.has_clocks || !is_for_clocks;
        let old = self.built.take_if(|old| old.design != design || old.is_stale && suits);
        if self.built.is_some() {
            return Ok(outcome);
        }
        let mut network = old.filter(|old| old.design == design).map_or_else(
            || {
                self.searches.narrow(method.parameters.width_growth, method.parameters.first_width);
                self.planner.build(design)
            },
            |old| old.network,
        );
        self.searches.change_bound();
        let mut multipliers = self.planner.prices.on_grid(design.unit, &self.multipliers);
        if method.rules.has(Rule::Surcharge) {
            multipliers = self.planner.prices.with_surcharges(&multipliers);
        }
        outcome.statistics.work = network.evaluate(&multipliers, stop)?;
        outcome.bound = network.root_bound(problem).unsigned();
        outcome.root_bound = Some((outcome.bound, Rule::Network));
        self.built = Some(Built { network, design, is_stale: false });
        Ok(outcome)
    }

    fn search(&mut self, offer: Offer, state: &State, memory: u64) -> Outcome<'a> {
        let context @ Context { space, bounds, .. } = self.context;
        // With no inherited bound, a narrow search ranks its nodes by their own.
        let task = Task::new(offer, state, memory.saturating_sub(self.bytes()));
        let Built { network, design, .. } = self.built.as_ref().expect("searches need a network");
        let Unit::Floor(unit) = design.unit else { unreachable!("only such grids are built") };
        let brancher = FleetBrancher { space, bounds, network, unit: N::of(unit) };
        self.searches.search(context, state, &brancher, task)
    }
}

impl<'a, N: Int> Technique<'a> for Fleet<'a, N> {
    fn offers(&self, state: &State) -> Vec<Offer> {
        let grid = self.next_budget(state.cost).map(|budget| Offer::new(Phase::Grid, budget));
        let is_needed = self.built.is_none() && !self.context.method.rules.has(Rule::Brief);
        let grid = grid.map(|offer| offer.needed_if(is_needed));
        let search = self.searches.offer(Phase::Search, state).filter(|_| self.built.is_some());
        grid.into_iter().chain(search).collect()
    }

    fn take(&mut self, offer: Offer, state: &State, room: u64) -> Result<Outcome<'a>, StopReason> {
        if offer.phase != Phase::Grid {
            return Ok(self.search(offer, state, room));
        }
        self.budget = offer.work * self.context.method.parameters.budget_growth;
        let work = self.ascend(state.cost, offer.work)?;
        let mut outcome = self.build(state.cost, offer.work)?;
        outcome.statistics.work += work;
        Ok(outcome)
    }

    fn bytes(&self) -> u64 {
        let ascent = self.ascent.as_ref().map_or(0, |ascent| DualAscent::bytes(ascent.best.len()));
        ascent + self.built.as_ref().map_or(0, |built| built.network.bytes())
    }

    fn multipliers(&self) -> Vec<f64> {
        self.multipliers.clone()
    }
}
