//! One solve, from the user's instance to a checked solution.

use super::bounds::SimpleBounds;
use super::int::{Int, with_narrowest_int};
use super::method::Method;
use super::options::Options;
use super::parallel;
use super::policy::{Choice, Policy};
use super::problem::Problem;
use super::reduce::Reduced;
use super::rules::Rule;
use super::search::Space;
use super::solution::Solution;
use super::standing::{Progress, Standing};
use super::state::{Limit, State};
use super::step::{Context, Phase};
use crate::model::Instance;
use crate::paper::{algorithm1, lemma2_rounded_up};
use crate::system::{Allowance, Stop, Stopwatch, cpu_timed};
use crate::verify::check;

/// A solve that is shorter than this is over before its threads have started.
const WORK_WORTH_THREADS: u64 = 5_000_000;

/// Finds an optimal schedule, or the best schedule and bound within the limits of `options`.
///
/// The schedule and its cost have passed [`check()`].
pub fn solve(instance: &Instance, options: &Options) -> Solution {
    solve_watched(instance, options, &|_| {})
}

/// As [`solve`], and tells `watch` where the solve stands after each of its steps.
pub fn solve_watched(
    instance: &Instance,
    options: &Options,
    watch: &(dyn Fn(Progress) + Sync),
) -> Solution {
    let stop = Stop::new(&options.interrupt, options.time_limit);
    solve_by(&Method::of(options), instance, options, &stop, &|progress, _| watch(progress))
}

/// As [`solve_watched`], and keeps `standing` up to date. `on_step` is called after each step.
pub fn solve_followed(
    instance: &Instance,
    options: &Options,
    standing: &Standing,
    on_step: &(dyn Fn() + Sync),
) -> Solution {
    let stop = Stop::new(&options.interrupt, options.time_limit);
    solve_by(&Method::of(options), instance, options, &stop, &|progress, state| {
        standing.note(progress, state);
        on_step();
    })
}

pub(super) fn solve_by(
    method: &Method,
    instance: &Instance,
    options: &Options,
    stop: &Stop,
    watch: &(dyn Fn(Progress, &State) + Sync),
) -> Solution {
    let _allowance = Allowance::new(method.memory);
    let clock = Stopwatch::start();
    let report = |choice: Option<Choice>, state: &State| {
        watch(
            Progress {
                phase: choice.map_or(Phase::Start, |choice| choice.offer.phase),
                choice,
                elapsed: clock.elapsed(),
                cost: state.reduced.original_cost(state.cost),
                lower_bound: state.reduced.original_cost(state.best_bound()),
                nodes: state.statistics.nodes,
            },
            state,
        )
    };
    let (solution, cpu_time) = cpu_timed(|| {
        let reduced = Reduced::new(instance);
        let solve = Solve { reduced: &reduced, method, options, stop, report: &report };
        with_narrowest_int!(&reduced.instance, method.least_bits, run(&solve))
    });
    assert_eq!(check(instance, &solution.schedule), Ok(solution.cost), "the solver's own check");
    Solution { elapsed: clock.elapsed(), cpu_time, ..solution }
}

/// What stays the same throughout a solve.
struct Solve<'a> {
    reduced: &'a Reduced<'a>,
    method: &'a Method,
    options: &'a Options,
    stop: &'a Stop,
    report: &'a (dyn Fn(Option<Choice>, &State) + Sync),
}

fn run<N: Int>(solve: &Solve) -> Solution {
    let &Solve { reduced, method, options, stop, report, .. } = solve;
    let mut state = solve.first_state();
    let problem = Problem::<N>::new(&reduced.instance);
    let hints = options.resume.as_ref().map_or(&[][..], |resume| &resume.multipliers);
    let multipliers = reduced.reduced_multipliers(hints);
    // The simple bounds take an instant, and even a solve without time should have them. Those of a
    // huge instance take longer, so it reports before them and may stop during them.
    if problem.is_too_large() {
        report(None, &state);
    }
    let never = Stop::default();
    let early_stop = if problem.is_too_large() { stop } else { &never };
    let bounds = match SimpleBounds::new(&problem, method.rules, early_stop) {
        Ok(bounds) => bounds,
        Err(reason) => {
            let lemma2 =
                lemma2_rounded_up(reduced.original).filter(|_| method.rules.has(Rule::Lemma2));
            state.raise_root(reduced.reduced_cost(lemma2.unwrap_or(0)), Rule::Lemma2);
            return solve.solution(state, Some(reason.into()), &multipliers);
        }
    };
    let space = Space::new(&problem, method.rules);
    let context = Context { problem: &problem, space: &space, bounds: &bounds, method, stop };
    let mut policy = Policy::new(context, state, multipliers);
    report(None, &policy.state);

    let report = |choice: &Choice, state: &State| report(Some(*choice), state);
    let alone = if problem.is_too_large() { u64::MAX } else { WORK_WORTH_THREADS };
    let mut end = policy.run(alone, report);
    if end.is_ok() && !policy.state.is_closed() {
        end = parallel::in_pool(method.threads, || policy.run(u64::MAX, report));
    }
    let multipliers = policy.open.least().multipliers();
    solve.solution(policy.state, end.err(), &multipliers)
}

impl Solve<'_> {
    /// Algorithm 1 is the first incumbent, unless the caller has a better one.
    fn first_state(&self) -> State<'_> {
        let (reduced, options) = (self.reduced, self.options);
        let first = reduced.reduced_schedule(algorithm1(reduced.original, options.ties));
        let mut state = State::new(reduced, first, options.gap);
        if let Some(start) = &options.start
            && check(reduced.original, start).is_ok()
        {
            state.offer(reduced.reduced_schedule(start.clone()));
        }
        let inherited = options.resume.as_ref().map_or(0, |resume| resume.lower_bound);
        if inherited <= reduced.original_cost(state.cost) {
            state.inherited = reduced.reduced_cost(inherited);
        }
        state
    }

    fn solution(&self, state: State, limit: Option<Limit>, multipliers: &[f64]) -> Solution {
        let (reduced, (root_bound, rule)) = (self.reduced, state.root_bound);
        let threads = self.method.threads.filter(|&threads| threads > 0);
        Solution {
            status: state.status(limit),
            cost: reduced.original_cost(state.cost),
            lower_bound: reduced.original_cost(state.best_bound()),
            root_bound: reduced.original_cost(root_bound),
            root_bound_from: rule.name(),
            nodes: state.statistics.nodes,
            pruned: state.statistics.by_name(),
            memory_bound: state.memory_bound,
            schedule: reduced.original_schedule(state.incumbent),
            multipliers: reduced.original_multipliers(multipliers),
            threads: threads.unwrap_or_else(rayon::current_num_threads),
            elapsed: Default::default(),
            cpu_time: Default::default(),
        }
    }
}
