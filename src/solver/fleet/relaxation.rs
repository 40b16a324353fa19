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
/// The work of a search grows about as this power of the share of the gap that it closes.
const PROOF_EXPONENT: i32 = 3;
/// No ascent or pass gets a larger budget.
const MAX_BUDGET: u64 = 1 << 44;

pub struct Fleet<'a, N> {
    context: Context<'a, N>,
    planner: Planner<'a, N>,
    multipliers: Vec<f64>,
    /// For the fast vehicle alone, and with clocks.
    ascents: [Option<DualAscent>; 2],
    built: Option<Built>,
    /// The least budget of the next network.
    budget: u64,
    searches: Series,
}

/// The network that searches use, and the multipliers that it was filled for.
struct Built {
    network: Network,
    design: Design,
    multipliers: Vec<f64>,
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
            ascents: [None, None],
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

    /// The ascent's next grid, for the kind of network that the next budget affords.
    fn ascent_design(&self, cost: u128, budget: u64) -> Option<Design> {
        let Context { problem, method, .. } = self.context;
        let next = self.planner.best(cost, budget * method.parameters.budget_growth);
        let has_clocks = next.is_some_and(|design| design.has_clocks);
        let climbs = self.ascents[usize::from(has_clocks)].as_ref().map_or(0, |own| own.climbs);
        let room = method.memory.saturating_sub(self.bytes() + DualAscent::bytes(problem.jobs));
        self.planner.for_ascent(has_clocks, climbs).filter(|&design| {
            let size = self.planner.size(design);
            size.work <= budget as f64 && size.bytes <= room as f64
        })
    }

    /// Returns the work done.
    fn ascend(&mut self, cost: u128, budget: u64) -> Result<u64, StopReason> {
        let (Context { problem, stop, .. }, mut work) = (self.context, 0);
        while let Some(design) = self.ascent_design(cost, budget).filter(|_| work < budget) {
            let start = || DualAscent::new(problem, &self.multipliers);
            let ascent = self.ascents[usize::from(design.has_clocks)].get_or_insert_with(start);
            work += ascent.climb(problem, &mut self.planner, design, budget - work, stop)?;
            self.multipliers.clone_from(&ascent.mean.multipliers);
        }
        Ok(work)
    }

    /// Fills the best network that the `budget` affords, unless that would change nothing.
    fn build(&mut self, cost: u128, budget: u64) -> Result<Outcome<'a>, StopReason> {
        let (Context { problem, method, stop, .. }, design) =
            (self.context, self.planner.best(cost, budget));
        let memory_bound = design != self.planner.best_within(cost, budget, f64::INFINITY);
        let mut outcome = Outcome { memory_bound, ..Outcome::default() };
        let Some(design) = design else { return Ok(outcome) };
        let ascent = self.ascents[usize::from(design.has_clocks)].as_ref();
        let multipliers = ascent.map_or(&self.multipliers, |own| &own.mean.multipliers).clone();
        let old = self.built.take_if(|old| old.design != design || old.multipliers != multipliers);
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
        let mut wanted = self.planner.prices.on_grid(design.unit, &multipliers);
        if method.rules.has(Rule::Surcharge) {
            wanted = self.planner.prices.with_surcharges(&wanted);
        }
        outcome.statistics.work = network.evaluate(&wanted, stop)?;
        outcome.bound = network.root_bound(problem).unsigned();
        outcome.root_bound = Some((outcome.bound, Rule::Network));
        self.built = Some(Built { network, design, multipliers });
        Ok(outcome)
    }

    fn search(&mut self, offer: Offer, state: &State, memory: u64) -> Outcome<'a> {
        let context @ Context { space, bounds, .. } = self.context;
        // With no inherited bound, a narrow search ranks its nodes by their own.
        let task = Task::new(offer, state, memory.saturating_sub(self.bytes()));
        let Built { network, design, .. } = self.built.as_ref().expect("searches need a network");
        let Unit::Floor(unit) = design.unit else { unreachable!("only such grids are built") };
        let brancher = FleetBrancher { space, bounds, network, unit: N::of(unit) };
        let outcome = self.searches.search(context, state, &brancher, task);
        // A search that has nearly closed the gap leaves little for a wider one to add.
        let root = network.root_bound(context.problem).unsigned();
        let [gap, closed] =
            [task.cutoff, outcome.bound].map(|cost| cost.saturating_sub(root) as f64);
        let proof = outcome.statistics.work as f64 * (gap / closed.max(1.0)).powi(PROOF_EXPONENT);
        self.searches.work =
            self.searches.work.min((proof as u64).max(outcome.statistics.work).max(1));
        outcome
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
        let ascents = self.ascents.iter().flatten().count() as u64;
        ascents * DualAscent::bytes(self.multipliers.len())
            + self.built.as_ref().map_or(0, |built| built.network.bytes())
    }

    fn multipliers(&self) -> Vec<f64> {
        self.multipliers.clone()
    }
}
