//! Ever wider beam searches under the simple bounds: all that small instances need, and what is left
//! where no relaxation applies.

use crate::solver::int::Int;
use crate::solver::search::{Blocks, RarestFirst, SimpleBrancher};
use crate::solver::state::State;
use crate::solver::step::{Context, Offer, Outcome, Phase, Series, Task, Technique};
use crate::system::StopReason;

/// A guess at the first search's work.
const FIRST_WORK: u64 = 250_000;
/// With agreeable weights a layer holds one set of jobs, so this much more width usually takes all its nodes.
const AGREEABLE_WIDENING: u64 = 16;

pub struct SimpleSearch<'a, N> {
    context: Context<'a, N>,
    series: Series,
    /// What its last search has proved, on top of the bound that was known then.
    pub bound: u128,
    /// Whether the last step was a search that left the lower bound where it was. With several
    /// vehicles that is usual, and no sign of ties.
    has_stalled: bool,
}

impl<'a, N: Int> SimpleSearch<'a, N> {
    pub fn new(context: Context<'a, N>, bound: u128) -> Self {
        let mut series = Series::new(context.method.parameters.first_width, FIRST_WORK);
        if context.problem.has_one_order(context.method.rules) {
            series.widen(AGREEABLE_WIDENING);
        }
        Self { context, series, bound, has_stalled: false }
    }

    /// A bound that does not move may be the optimum, with very many nodes tied at it. A cutoff just
    /// above it makes nodes cheap, so the search can be a wide one.
    fn search_ties(&self, state: &State, task: Task) -> Outcome<'a> {
        let context @ Context { problem, space, bounds, method, .. } = self.context;
        let task = Task { cutoff: state.bound + 1, tentative_bound: state.bound + 1, ..task };
        let mut series = self.series;
        series.widen(method.parameters.width_growth);
        let mut first = Outcome::default();
        if Blocks::are_likely(problem) {
            let blocks = Blocks::new(problem, |_| false);
            let rarest = RarestFirst { simple: SimpleBrancher { space, bounds }, blocks };
            // It leaves out children that no rule excludes, so it proves nothing.
            first = Outcome { bound: 0, ..series.clone().search(context, state, &rarest, task) };
        }
        if first.schedule.is_some() {
            return first;
        }
        let mut outcome = series.search(context, state, &SimpleBrancher { space, bounds }, task);
        outcome.statistics += &first.statistics;
        outcome.memory_bound |= first.memory_bound;
        outcome
    }
}

impl<'a, N: Int> Technique<'a> for SimpleSearch<'a, N> {
    fn offers(&self, state: &State) -> Vec<Offer> {
        if self.context.problem.is_too_large() {
            return Vec::new();
        }
        let last_work = self.series.work / self.context.method.parameters.width_growth;
        let ties = self.has_stalled.then_some(Offer::new(Phase::Ties, last_work));
        self.series.offer(Phase::SimpleSearch, state).into_iter().chain(ties).collect()
    }

    fn take(&mut self, offer: Offer, state: &State, room: u64) -> Result<Outcome<'a>, StopReason> {
        let context @ Context { space, bounds, .. } = self.context;
        let task = Task { root: state.bound, ..Task::new(offer, state, room) };
        let outcome = match offer.phase {
            Phase::Ties => self.search_ties(state, task),
            _ => self.series.search(context, state, &SimpleBrancher { space, bounds }, task),
        };
        self.has_stalled = offer.phase == Phase::SimpleSearch
            && outcome.bound <= state.bound
            && context.problem.vehicles == 1;
        self.bound = self.bound.max(outcome.bound);
        Ok(outcome)
    }
}
