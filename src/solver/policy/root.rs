//! The whole problem, before it has a relaxation. It takes the fluid bound, and then gives way to
//! the relaxation that suits the instance.
//!
//! Both steps are offered at about the work that the relaxation needs before it pays. The simple
//! searches that are due sooner are the *brief search*, which finishes the easy instances.

use super::improver::{from_order, heuristics_fit, moves_before_network};
use crate::solver::bounds::Fluid;
use crate::solver::fleet::Fleet;
use crate::solver::int::Int;
use crate::solver::network::{Subproblem, TimeIndexed, TooLarge, fine_pass_work, first_parts};
use crate::solver::rules::Rule;
use crate::solver::state::State;
use crate::solver::step::{Context, Offer, Outcome, Phase, Technique};
use crate::system::StopReason;

/// With one vehicle, that is a pass on a fine grid, within these limits.
const LEAST_WORK: u64 = 24_000_000;
const MOST_WORK: u64 = 600_000_000;
/// With several, it is fixed.
const FLEET_WORK: u64 = 150_000_000;
/// A relaxation gains little with agreeable weights, or with few jobs for each of several vehicles.
const UNPROMISING_WORK: u64 = 6_000_000_000;
const FEW_JOBS_PER_VEHICLE: usize = 6;

pub struct Root<'a, N> {
    context: Context<'a, N>,
    /// From an earlier solve, or none.
    multipliers: Vec<f64>,
    fluid: Option<Fluid<'a>>,
    next: Option<Offer>,
}

impl<'a, N: Int> Root<'a, N> {
    pub fn new(context: Context<'a, N>, multipliers: Vec<f64>) -> Self {
        let mut root = Self { context, multipliers, fluid: None, next: None };
        let Context { problem, method, .. } = context;
        let is_wanted = method.rules.has(Rule::Fluid) || method.rules.has(Rule::Network);
        if is_wanted && heuristics_fit(context) {
            let pass = if problem.is_too_large() { 0 } else { fine_pass_work(problem, method) };
            let least =
                if problem.has_one_order(method.rules) { UNPROMISING_WORK } else { LEAST_WORK };
            root.offer(Phase::Fluid, pass.min(MOST_WORK).max(least));
        }
        root
    }

    fn offer(&mut self, phase: Phase, work: u64) {
        let waits = self.context.method.rules.has(Rule::Brief);
        self.next = Some(Offer::new(phase, if waits { work } else { 0 }).needed_if(!waits));
    }

    fn take_fluid_bound(&mut self, offer: Offer) -> Result<Outcome<'a>, StopReason> {
        let context @ Context { problem, method, stop, .. } = self.context;
        let fluid = Fluid::new(problem.instance, stop)?;
        // Annealing over routes moves jobs only a little, and so needs a good order to start from.
        let is_fleet = problem.vehicles > 1 && !problem.is_too_large();
        let moves = if is_fleet { moves_before_network(problem.jobs) } else { 0 };
        let mut outcome = from_order(context, &fluid.order(), moves);
        if method.rules.has(Rule::Fluid) {
            let bound = problem.least_overhead() + N::of(fluid.bound());
            outcome.root_bound = Some((bound.unsigned(), Rule::Fluid));
        }
        if method.rules.has(Rule::Network) && !problem.is_too_large() {
            let is_crowded = problem.jobs < FEW_JOBS_PER_VEHICLE * problem.vehicles;
            let work = if is_crowded { UNPROMISING_WORK } else { FLEET_WORK };
            self.offer(Phase::Relax, if is_fleet { work } else { offer.work });
        }
        self.fluid = Some(fluid);
        Ok(outcome)
    }

    fn relax(&self, fluid: &Fluid, state: &State) -> Result<Outcome<'a>, StopReason> {
        let (context, multipliers) = (self.context, &self.multipliers);
        let Context { problem, method, stop, .. } = context;
        if problem.vehicles > 1 {
            let fleet = Fleet::new(context, fluid, &state.incumbent, multipliers);
            return Ok(Outcome { children: vec![Box::new(fleet)], ..Outcome::default() });
        }
        let parts = match first_parts(problem, method.parameters.first_resolution, method.memory) {
            Ok(parts) => parts,
            Err(reason) => {
                let memory_bound = reason == TooLarge::ForMemory;
                return Ok(Outcome { memory_bound, ..Outcome::default() });
            }
        };
        let program = TimeIndexed::new(problem, &state.incumbent, stop)?;
        let mut outcome = from_order(context, &program.order(), moves_before_network(problem.jobs));
        let better =
            outcome.schedule.as_ref().filter(|new| new.cost(problem.instance) < state.cost);
        let bounds = (fluid.bound(), state.best_bound());
        let schedule = better.unwrap_or(&state.incumbent);
        let whole = Subproblem::whole(context, program, schedule, bounds, parts, multipliers);
        outcome.children.push(Box::new(whole));
        Ok(outcome)
    }
}

impl<'a, N: Int> Technique<'a> for Root<'a, N> {
    fn offers(&self, _: &State) -> Vec<Offer> {
        Vec::from_iter(self.next)
    }

    fn take(&mut self, offer: Offer, state: &State, _: u64) -> Result<Outcome<'a>, StopReason> {
        self.next = None;
        match &self.fluid {
            None => self.take_fluid_bound(offer),
            Some(fluid) => self.relax(fluid, state),
        }
    }

    fn multipliers(&self) -> Vec<f64> {
        self.multipliers.clone()
    }
}
