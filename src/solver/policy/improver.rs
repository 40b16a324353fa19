//! Ever longer runs of the heuristics, until longer ones would find nothing more.

use crate::solver::heuristics::{
    Cut, WORK_PER_MOVE, anneal_routes, batch_order, coolings, improve,
};
use crate::solver::int::Int;
use crate::solver::parallel;
use crate::solver::rules::Rule;
use crate::solver::state::State;
use crate::solver::step::{Context, Offer, Outcome, Phase, Technique};
use crate::system::StopReason;

/// For the reduced instance, a few schedules and the labels of a quick cut.
const BYTES_PER_JOB: u64 = 800;
/// Moves for each job: enough to mend the order locally, and as many as still gain.
const FEWEST_MOVES: u64 = 100;
const MOST_MOVES: u64 = 10_000;
/// Before a network is built, n² times this. A better incumbent lets fixing remove more of it.
const MOVES_PER_JOB_PAIR: u64 = 4;
/// Shorter runs of annealing find nothing, and longer ones, for each job, nothing more.
const LEAST_ANNEALING_WORK: u64 = 2_000_000;
const MOST_ANNEALING_WORK: u64 = 30_000_000;

pub struct Improver<'a, N> {
    context: Context<'a, N>,
    /// For each job, in the next local search. The first run also cuts order (13) into batches.
    moves: u64,
    annealing_work: u64,
}

impl<'a, N: Int> Improver<'a, N> {
    pub fn new(context: Context<'a, N>) -> Self {
        Self { context, moves: FEWEST_MOVES, annealing_work: LEAST_ANNEALING_WORK }
    }

    fn anneal(&self, state: &State) -> Outcome<'a> {
        let (Context { problem, method, stop, .. }, work) = (self.context, self.annealing_work);
        let (instance, start) = (problem.instance, &state.incumbent);
        let coolings = coolings(problem.jobs >= method.parameters.large_fleet_jobs);
        let run = |_: &mut (), &cooling| anneal_routes(instance, start, cooling, work, work, stop);
        let runs = parallel::map(coolings.iter(), 1, run).into_iter();
        let best = runs.min_by_key(|schedule| schedule.cost(instance));
        Outcome::found(best.expect("there is a cooling"), work)
    }
}

impl<'a, N: Int> Technique<'a> for Improver<'a, N> {
    fn offers(&self, _: &State) -> Vec<Offer> {
        let Context { problem, method, .. } = self.context;
        let (jobs, is_first) = (problem.jobs as u64, self.moves == FEWEST_MOVES);
        let has_many = problem.jobs > method.parameters.few_jobs;
        let may_move =
            heuristics_fit(self.context) && (is_first || has_many && self.moves <= MOST_MOVES);
        let moves = Offer::new(Phase::Heuristics, self.moves * jobs * WORK_PER_MOVE);
        let may_anneal = problem.vehicles > 1
            && !problem.is_too_large()
            && self.annealing_work <= MOST_ANNEALING_WORK * jobs;
        let annealing = Offer::new(Phase::Annealing, self.annealing_work);
        let offers = [may_move.then(|| moves.needed_if(is_first)), may_anneal.then_some(annealing)];
        offers.into_iter().flatten().collect()
    }

    fn take(&mut self, offer: Offer, state: &State, _: u64) -> Result<Outcome<'a>, StopReason> {
        let context @ Context { problem, method, stop, .. } = self.context;
        if offer.phase == Phase::Annealing {
            let outcome = self.anneal(state);
            self.annealing_work *= method.parameters.budget_growth;
            return Ok(outcome);
        }
        let moves = self.moves;
        self.moves *= method.parameters.budget_growth;
        if moves == FEWEST_MOVES {
            let moves = if problem.is_too_large() { 0 } else { moves };
            return Ok(from_order(context, &(0..problem.jobs).collect::<Vec<_>>(), moves));
        }
        let moves = moves * problem.jobs as u64;
        let best = improve(problem.instance, &state.incumbent, moves, moves, stop);
        Ok(Outcome::found(best, offer.work))
    }
}

/// Only an instance that is too large to search can fill the memory with them.
pub fn heuristics_fit<N: Int>(Context { problem, method, .. }: Context<N>) -> bool {
    !problem.is_too_large() || problem.jobs as u64 * BYTES_PER_JOB <= method.memory
}

/// The moves for each job that an order from a relaxation deserves.
pub fn moves_before_network(jobs: usize) -> u64 {
    (MOVES_PER_JOB_PAIR * jobs as u64).min(MOST_MOVES)
}

/// Cuts `order` into batches, and improves that by this many `moves` for each job. A stop leaves the
/// best so far, if there is one.
pub fn from_order<'a, N: Int>(
    Context { problem, method, stop, .. }: Context<N>,
    order: &[usize],
    moves: u64,
) -> Outcome<'a> {
    let cut = || batch_order(problem.instance, order, Cut::Quick, stop).ok();
    let Some(cut) = method.rules.has(Rule::LocalSearch).then(cut).flatten() else {
        return Outcome::default();
    };
    if moves == 0 || problem.jobs <= method.parameters.few_jobs {
        return Outcome::found(cut, 0);
    }
    let moves = moves * problem.jobs as u64;
    Outcome::found(improve(problem.instance, &cut, moves, moves, stop), moves * WORK_PER_MOVE)
}
