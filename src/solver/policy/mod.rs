//! The one loop that decides every step of a solve.
//!
//! Four techniques offer steps: the open subproblem with the least bound, the searches under the
//! simple bounds, the flow over lags and the heuristics. The [`Ledger`] picks one. It goes by counted work and never by
//! the clock, so a solve takes the same steps on any machine and any number of threads.
//!
//! | step | is on offer |
//! |---|---|
//! | local search, annealing | until longer runs would find nothing more |
//! | simple search | unless the relaxation leads the search: see [`Policy::offers`] |
//! | ties | with one vehicle, after a simple search that has left the bound where it was |
//! | lag flow | with weights proportional to the trips, while its least node can be split or packed |
//! | fluid bound, then relaxation | once each, at the work that a relaxation needs before it pays |
//! | new grid | first to fill the relaxation, and then until its grid is exact or too large |
//! | dual ascent | while it promises a gain; its first two rounds on a fine grid are untried, so sure |
//! | fixing | before a round and with its promise, if the gap has shrunk and the last pass is the best |
//! | restart | once the ascent has settled, if there has been a search since it began |
//! | prefixes | once, after a dive on the exact grid, at about the work of the ascent that follows |
//! | branch | when the relaxation mixes two numbers of batches |
//! | dive | under one vehicle's relaxation; the first is needed before a dear grid, and one before a proof |
//! | beam search | under several vehicles' relaxation, and under one's once its grid is fine or the last |

mod improver;
mod ledger;
mod open;
mod root;
mod simple;

pub use ledger::Choice;

use self::improver::Improver;
use self::ledger::Ledger;
use self::open::Open;
use self::root::Root;
use self::simple::SimpleSearch;
use super::flow::BranchAndPrice;
use super::int::Int;
use super::method::Method;
use super::rules::Rule;
use super::state::{Limit, State};
use super::step::{Context, Offer, Phase, Technique};
use crate::system::Stop;

pub struct Policy<'a, N> {
    pub state: State<'a>,
    pub open: Open<'a>,
    simple: SimpleSearch<'a, N>,
    improver: Improver<'a, N>,
    flow: BranchAndPrice<'a, N>,
    ledger: Ledger<'a>,
    has_searched_relaxation: bool,
    method: &'a Method,
    stop: &'a Stop,
}

impl<'a, N: Int> Policy<'a, N> {
    /// The `state` holds Algorithm 1's schedule. The `multipliers` are an earlier solve's, or none.
    pub fn new(context: Context<'a, N>, mut state: State<'a>, multipliers: Vec<f64>) -> Self {
        let (bound, rule) = context.bounds.at_root();
        state.raise_root(bound.unsigned(), rule);
        state.memory_bound |= context.problem.is_too_large();
        Self {
            state,
            open: Open::new(Box::new(Root::new(context, multipliers))),
            simple: SimpleSearch::new(context, bound.unsigned()),
            improver: Improver::new(context),
            flow: BranchAndPrice::new(context),
            ledger: Ledger::new(&context.method.parameters),
            has_searched_relaxation: false,
            method: context.method,
            stop: context.stop,
        }
    }

    /// Takes steps until the gap is closed, or until the next would take the ledger past `budget`.
    /// A limit ends the solve, and leaves the state true.
    pub fn run(&mut self, budget: u64, report: impl Fn(&Choice, &State)) -> Result<(), Limit> {
        while !self.state.is_closed() {
            // Only a lack of memory leaves every technique without a step.
            let mut choice = self.ledger.choose(&self.offers()).ok_or(Limit::Memory)?;
            if self.ledger.total().saturating_add(choice.offer.work) > budget {
                break;
            }
            let (gap, work) = (self.state.gap(), self.state.statistics.work);
            self.take(choice.offer)?;
            choice.work = self.state.statistics.work - work;
            choice.gain = 1.0 - self.state.gap() as f64 / gap as f64;
            self.ledger.charge(&choice);
            report(&choice, &self.state);
            self.stop.poll()?;
        }
        Ok(())
    }

    /// In the order in which sure ones are taken.
    fn offers(&self) -> Vec<Offer> {
        let allowed = |technique: &dyn Technique| {
            let mut offers = technique.offers(&self.state);
            offers.retain(|offer| self.allows(offer.phase));
            offers
        };
        let [heuristics, mut own, mut simple] =
            [allowed(&self.improver), allowed(self.open.least()), allowed(&self.simple)];

        // Searches run under one bound at a time. It is the relaxation's once that has offered one,
        // unless rounding and poor multipliers have left it far behind the simple bounds. So where
        // its searches have filled the memory, no weaker one follows.
        let gap = |bound: u128| self.state.cost.saturating_sub(bound) as f64;
        let weak_gap = self.method.parameters.weak_gap * gap(self.simple.bound);
        if gap(self.open.least_bound()) > weak_gap && !simple.is_empty() {
            own.retain(|offer| !offer.phase.is_search());
        } else if self.has_searched_relaxation || own.iter().any(|offer| offer.phase.is_search()) {
            simple.clear();
        }
        [heuristics, allowed(&self.flow), own, simple].concat()
    }

    fn allows(&self, phase: Phase) -> bool {
        let rules = self.method.rules;
        let is_on = match phase {
            Phase::Heuristics => rules.has(Rule::LocalSearch),
            Phase::Annealing => rules.has(Rule::Annealing),
            Phase::Flow => rules.has(Rule::Flow),
            Phase::Ties => rules.has(Rule::Ties),
            Phase::Restart => rules.has(Rule::Restart),
            Phase::Prefixes => rules.has(Rule::Prefixes) && rules.has(Rule::Fixing),
            Phase::Fixing => rules.has(Rule::Fixing),
            Phase::Branch => rules.has(Rule::Discount),
            _ => true,
        };
        is_on
            && (self.method.may_branch
                || !phase.is_search() && !matches!(phase, Phase::Branch | Phase::Flow))
    }

    fn take(&mut self, offer: Offer) -> Result<(), Limit> {
        let (state, memory) =
            (&mut self.state, self.method.memory.saturating_sub(self.flow.bytes()));
        let spare = memory.saturating_sub(self.open.bytes());
        let outcome = match offer.phase {
            Phase::Heuristics | Phase::Annealing => self.improver.take(offer, state, spare)?,
            Phase::SimpleSearch | Phase::Ties => self.simple.take(offer, state, spare)?,
            Phase::Flow => self.flow.take(offer, state, spare)?,
            _ => self.open.take(offer, state, memory)?,
        };
        self.has_searched_relaxation |= matches!(offer.phase, Phase::Dive | Phase::Search);
        state.statistics += &outcome.statistics;
        state.memory_bound |= outcome.memory_bound;
        outcome.schedule.into_iter().for_each(|schedule| state.offer(schedule));
        outcome.root_bound.into_iter().for_each(|(bound, rule)| state.raise_root(bound, rule));
        state.raise(self.open.least_bound().max(self.simple.bound).max(self.flow.bound));
        Ok(())
    }
}
