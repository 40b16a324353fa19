//! Each lower bound by itself, before any branching.

use super::bounds::{Fluid, SimpleBounds};
use super::int::{Int, with_narrowest_int};
use super::method::Method;
use super::network::fine_pass_work;
use super::options::Options;
use super::parallel;
use super::policy::Policy;
use super::problem::Problem;
use super::reduce::Reduced;
use super::rules::{Rule, Rules};
use super::search::Space;
use super::state::State;
use super::step::Context;
use crate::model::{Decimal, Instance};
use crate::paper::{algorithm1, lemma2_rounded_up};
use crate::system::{Allowance, Stop};

/// With one vehicle, the network's bound gets the work of so many passes on a fine grid, and a
/// little more. With several, it gets enough for an exact grid at ordinary times.
const PASSES: u64 = 50;
const LEAST_WORK: u64 = 25_000_000;
const FLEET_WORK: u64 = 2_000_000_000;

/// A lower bound on the cost of every schedule.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, clap::ValueEnum)]
#[non_exhaustive]
pub enum RootBound {
    /// The paper's Lemma 2, rounded up to a whole unit of cost
    Lemma2,
    /// Smith's rule on the round trips
    Vehicle,
    /// The heaviest jobs first, in full batches
    Machine,
    /// The best weighted mean of the vehicle and machine bounds
    Mix,
    /// Smith's order, poured over several vehicles
    Fleet,
    /// The best of the bounds above
    Simple,
    /// Each job picks its start, and pays for the vehicle's and the machine's time
    Fluid,
    /// The Lagrangian state-space relaxation, after dual ascent
    Network,
}

/// One bound by itself, in the instance's unit of cost, or `None` if it does not apply to the
/// instance or a limit of `options` came first. A time limit that ends the dual ascent leaves the
/// network's bound so far.
pub fn root_bound(instance: &Instance, which: RootBound, options: &Options) -> Option<u128> {
    if which == RootBound::Lemma2 {
        return lemma2_rounded_up(instance);
    }
    let _allowance = Allowance::new(options.memory_limit);
    let (reduced, stop) =
        (Reduced::new(instance), Stop::new(&options.interrupt, options.time_limit));
    let bound =
        with_narrowest_int!(&reduced.instance, 0, evaluate(&reduced, which, options, &stop));
    Some(reduced.original_cost(bound?))
}

fn evaluate<N: Int>(
    reduced: &Reduced,
    which: RootBound,
    options: &Options,
    stop: &Stop,
) -> Option<u128> {
    let problem = Problem::<N>::new(&reduced.instance);
    let simple = |rules: &[Rule]| {
        let rules = Rules::matching(|rule| rules.contains(&rule));
        Some(SimpleBounds::new(&problem, rules, stop).ok()?.at_root().0.unsigned())
    };
    match which {
        RootBound::Lemma2 => simple(&[Rule::Lemma2]),
        RootBound::Vehicle => simple(&[Rule::Vehicle]),
        RootBound::Machine => simple(&[Rule::Machine]),
        RootBound::Mix => simple(&[Rule::Mix]),
        RootBound::Fleet => simple(&[Rule::Fleet]).filter(|_| problem.vehicles > 1),
        RootBound::Simple => {
            simple(&[Rule::Lemma2, Rule::Vehicle, Rule::Machine, Rule::Mix, Rule::Fleet])
        }
        RootBound::Fluid => {
            let fluid = Fluid::new(problem.instance, stop).ok()?;
            Some((problem.least_overhead() + N::of(fluid.bound())).unsigned())
        }
        RootBound::Network => network_bound(reduced, &problem, options, stop),
    }
}

/// The solver's own loop, with no search and no other bound that could close the gap first.
fn network_bound<N: Int>(
    reduced: &Reduced,
    problem: &Problem<N>,
    options: &Options,
    stop: &Stop,
) -> Option<u128> {
    if problem.is_too_large() {
        return None;
    }
    let is_on = |rule| {
        matches!(
            rule,
            Rule::Network | Rule::Discount | Rule::Clocks | Rule::Fixing | Rule::LocalSearch
        )
    };
    let method =
        &Method { rules: Rules::matching(is_on), may_branch: false, ..Method::of(options) };
    let state = State::new(reduced, algorithm1(problem.instance, options.ties), Decimal::default());
    let space = &Space::new(problem, method.rules);
    let bounds = &SimpleBounds::new(problem, method.rules, stop).ok()?;
    let mut policy = Policy::new(Context { problem, space, bounds, method, stop }, state, vec![]);
    let budget = match problem.vehicles {
        1 => PASSES.saturating_mul(fine_pass_work(problem, method)).saturating_add(LEAST_WORK),
        _ => FLEET_WORK,
    };
    // Whatever ends the loop leaves a true bound.
    let _ = parallel::in_pool(method.threads, || policy.run(budget, |_, _| {}));
    Some(policy.open.least_bound()).filter(|&bound| bound > 0 || policy.state.cost == 0)
}
