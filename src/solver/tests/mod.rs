//! Seeded property tests against the brute force, which assumes no structure.

pub mod cases;
mod steps;

use std::cell::RefCell;

use proptest::collection::vec;
use proptest::prelude::*;

use self::cases::{Case, cases, forced, methods, seeded, small_cases, with};
use super::bounds::SimpleBounds;
use super::heuristics::{Builtin, Cut, batch_order};
use super::lagrange::Kernel;
use super::method::Method;
use super::policy::{Choice, Policy};
use super::problem::Problem;
use super::reduce::Reduced;
use super::rules::{Rule, Rules};
use super::search::{Limits, SimpleBrancher, Space, beam_search};
use super::solve::solve_by;
use super::state::State;
use super::step::{Context, Phase};
use super::{Bound, Options, Parameters, Solution, Status, solve};
use crate::model::{Decimal, Instance};
use crate::paper::Ties;
use crate::paper::theorem1::{Reduction, reduce};
use crate::system::Stop;
use crate::verify::{brute_force, check};

pub fn run(method: &Method, instance: &Instance, stop: &Stop) -> Solution {
    solve_by(method, instance, &Options::default(), stop, &|_, _| {})
}

/// The users' method, or else that with its relaxation forced.
fn usual_or_forced(is_usual: bool, options: &Options) -> Method {
    if is_usual { Method::of(options) } else { forced(Method::of(options)) }
}

/// The solver's own steps under the forced `method`, with the cutoff one above the optimum.
///
/// A whole solve often finds the optimum before an unsound step could lose it. Here no step has any
/// slack, and a search must still find a schedule. Returns the nodes and the steps.
pub fn solve_tightly(instance: &Instance, method: Method) -> (u64, Vec<Phase>) {
    let (reduced, stop) = (Reduced::new(instance), &Stop::default());
    let method = &forced(with(&[Rule::Label, Rule::Network], method));
    let optimal = plain_solution(&reduced.instance);
    if instance.jobs().len() <= 6 {
        assert_eq!(optimal.cost, brute_force(&reduced.instance));
    }
    let problem = &Problem::<ethnum::I256>::new(&reduced.instance);
    let bounds = &SimpleBounds::new(problem, method.rules, stop).unwrap();
    let space = &Space::new(problem, method.rules);
    let mut state = State::new(&reduced, optimal.schedule, Decimal::default());
    state.cost += 1;
    let mut policy = Policy::new(Context { problem, space, bounds, method, stop }, state, vec![]);
    let steps = RefCell::new(Vec::new());
    let note = |choice: &Choice, state: &State| {
        assert!(state.bound <= optimal.cost);
        steps.borrow_mut().push(choice.offer.phase);
    };
    policy.run(u64::MAX, note).unwrap();
    assert_eq!(check(&reduced.instance, &policy.state.incumbent), Ok(policy.state.cost));
    (policy.state.statistics.nodes, steps.into_inner())
}

/// Past the brute force's reach, the peer is the plain search over sets, which has no bound but
/// Lemma 2 and no rule but labels.
pub fn plain_solution(instance: &Instance) -> Solution {
    let rules = Rules::matching(|rule| matches!(rule, Rule::Lemma2 | Rule::Label));
    run(&Method { rules, ..Method::of(&Options::default()) }, instance, &Stop::default())
}

fn assert_brackets(instance: &Instance, solution: &Solution, optimum: u128) {
    assert_eq!(check(instance, &solution.schedule), Ok(solution.cost));
    let Solution { root_bound, lower_bound, cost, .. } = *solution;
    assert!(
        root_bound <= lower_bound && lower_bound <= optimum && optimum <= cost,
        "{optimum} {solution:?}"
    );
    assert_eq!(solution.status == Status::Optimal, lower_bound == cost);
}

pub fn assert_proves(instance: &Instance, solution: &Solution, optimum: u128) {
    assert_brackets(instance, solution, optimum);
    assert_eq!(solution.status, Status::Optimal);
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn every_bound_proves_the_optimum_with_and_without_dominance_and_threads(case in small_cases()) {
        let instance = case.instance();
        let optimum = brute_force(&instance);
        for bound in [Bound::Lemma2, Bound::Simple, Bound::Network] {
            for (dominance, threads) in [(true, 1), (true, 3), (false, 1), (false, 3)] {
                let options = Options { bound, dominance, threads: Some(threads), ..Options::default() };
                let method = usual_or_forced(threads == 1, &options);
                let solution = solve_by(&method, &instance, &options, &Stop::default(), &|_, _| {});
                assert_proves(&instance, &solution, optimum);
            }
        }
    }

    #[test]
    fn any_rules_and_any_parameters_prove_the_optimum(case in small_cases(), methods in vec(methods(), 6)) {
        let instance = case.instance();
        let optimum = brute_force(&instance);
        for (index, method) in methods.into_iter().enumerate() {
            let method = if index % 2 == 0 { method } else { forced(method) };
            assert_proves(&instance, &run(&method, &instance, &Stop::default()), optimum);
        }
    }

    #[test]
    fn a_gap_or_little_memory_leaves_true_bounds(case in small_cases(), memory in 0..40_000u64, percent in 0..30u32) {
        let instance = case.instance();
        let optimum = brute_force(&instance);
        let cramped = Options { memory_limit: memory, ..Options::default() };
        let method = forced(Method::of(&cramped));
        let solution = run(&method, &instance, &Stop::default());
        assert_brackets(&instance, &solution, optimum);
        assert!(solution.status == Status::Optimal || (solution.status == Status::MemoryLimit && solution.memory_bound));

        let content = Options { gap: format!("{percent}e-2").parse().unwrap(), ..Options::default() };
        let method = forced(Method::of(&content));
        let solution = solve_by(&method, &instance, &content, &Stop::default(), &|_, _| {});
        assert_brackets(&instance, &solution, optimum);
        assert!(matches!(solution.status, Status::Optimal | Status::GapReached));
        assert!((solution.cost - solution.lower_bound) * 100 <= solution.cost * u128::from(percent));
    }

    #[test]
    fn an_order_is_batched_as_well_as_by_trying_every_cut(case in cases(1..=9, 1)) {
        let instance = case.instance();
        let order = crate::paper::order13(&instance, Ties::Input);
        let cost_of = |cuts: u32| {
            let mut batches = vec![Vec::new()];
            for (position, &job) in order.iter().enumerate() {
                if position > 0 && cuts >> position & 1 == 1 {
                    batches.push(Vec::new());
                }
                batches.last_mut().unwrap().push(job);
            }
            check(&instance, &crate::model::Schedule::earliest(&instance, vec![order.clone()], batches)).ok()
        };
        let best = (0..1 << order.len()).filter_map(cost_of).min().unwrap();
        let schedule = Builtin::Order13.run(&instance, Ties::Input, 0, &Stop::default());
        assert_eq!(check(&instance, &schedule), Ok(best));
    }

    #[test]
    fn every_heuristic_is_feasible_and_local_search_is_no_worse_than_its_starts(case in cases(1..=12, 3)) {
        let instance = case.instance();
        let [plain, order13, smith, local] = [Builtin::Algorithm1, Builtin::Order13, Builtin::Smith, Builtin::LocalSearch]
            .map(|heuristic| check(&instance, &heuristic.run(&instance, Ties::Input, 1, &Stop::default())).unwrap());
        assert!(order13 <= plain && local <= order13.min(smith));
    }
}

proptest! {
    #![proptest_config(seeded(40))]

    #[test]
    fn a_stop_at_any_poll_leaves_true_bounds(case in small_cases(), method in methods(), is_usual: bool) {
        let instance = case.instance();
        let optimum = brute_force(&instance);
        let method = if is_usual { method } else { forced(method) };
        for polls in std::iter::successors(Some(0), |polls| Some(polls + 1 + polls / 40)) {
            let solution = run(&method, &instance, &Stop::after_polls(polls));
            assert_brackets(&instance, &solution, optimum);
            if solution.status != Status::Interrupted {
                break;
            }
        }
    }

    #[test]
    fn larger_instances_agree_with_the_plain_search(case in cases(9..=12, 1), method in methods(), polls in 0..3000u64) {
        let instance = case.instance();
        let optimum = plain_solution(&instance).cost;
        let method = forced(with(&[Rule::Label], method));
        assert_proves(&instance, &solve(&instance, &Options::default()), optimum);
        assert_proves(&instance, &run(&method, &instance, &Stop::default()), optimum);
        assert_brackets(&instance, &run(&method, &instance, &Stop::after_polls(polls)), optimum);
    }
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn threads_kernel_and_units_change_nothing(case in cases(14..=16, 1), is_usual: bool) {
        prop_assume!(case.jobs.iter().all(|job| job.1 < 1 << 50) && case.fees.iter().all(|&fee| fee < 1 << 70));
        let solve = |threads: usize, kernel: Kernel, time: u128| {
            let options = Options { threads: Some(threads), ..Options::default() };
            let method = Method { kernel, ..usual_or_forced(is_usual, &options) };
            let solution = solve_by(&method, &case.scaled(time, 1), &options, &Stop::default(), &|_, _| {});
            let batches: Vec<_> = solution.schedule.batches.into_iter().map(|batch| batch.jobs).collect();
            (solution.cost / time, batches, solution.nodes, solution.pruned)
        };
        let alone = solve(1, Kernel::fastest(), 1);
        assert_eq!(solve(4, Kernel::fastest(), 1), alone);
        assert_eq!(solve(2, Kernel::portable(), 1), alone);
        assert_eq!(solve(1, Kernel::fastest(), 1000), alone);
    }
}

#[test]
fn each_end_of_each_parameters_range_still_proves_the_optimum() {
    // Searches begin so narrow that they leave work for every kind of step.
    let (first_width, first_dive_width, few_jobs, large_fleet_jobs) = (1, 1, 0, 0);
    let parameters = Parameters {
        first_width,
        first_dive_width,
        few_jobs,
        large_fleet_jobs,
        ..Parameters::default()
    };
    for (vehicles, jobs, batch_time) in [(1, 11, 27), (2, 8, 14)] {
        let jobs =
            (0..jobs).map(|job| (1 + job * 7 % 23, 4 + job * 7 % 23 + job * 5 % 3)).collect();
        let instance =
            Case { capacity: 2, batch_time, return_time: 3, vehicles, fees: vec![0], jobs }
                .instance();
        let optimum = plain_solution(&instance).cost;
        for parameter in Parameters::table() {
            for (end, is_usual) in [parameter.range.start(), parameter.range.end()]
                .into_iter()
                .flat_map(|&end| [(end, true), (end, false)])
            {
                let mut options = Options { parameters, ..Options::default() };
                options.parameters.set(parameter.name, end).unwrap();
                let solution =
                    run(&usual_or_forced(is_usual, &options), &instance, &Stop::default());
                assert_proves(&instance, &solution, optimum);
            }
        }
    }
}

/// Jobs without length give arcs in every state, and leaving them out overstates the bound.
#[test]
fn a_job_without_length_can_come_last() {
    let instance = Instance::of(1, 10, 0, &[(0, 1), (1, 10)]);
    let rules = Rules::matching(|rule| rule == Rule::Network);
    let method = forced(Method { rules, ..Method::of(&Options::default()) });
    assert_proves(&instance, &run(&method, &instance, &Stop::default()), brute_force(&instance));
}

/// Random instances seldom need a batch out of arrival order, or against the exchange rule.
#[test]
fn two_vehicles_break_two_rules_of_one() {
    let five = [(0, 3), (2, 3), (1, 1), (5, 1), (11, 1)];
    for (capacity, batch_time, return_time, rate, jobs) in [
        (1, 2, 3, 0, &[(1, 4), (0, 1)][..]),
        (2, 2, 3, 0, &[(0, 1), (1, 1), (2, 1)]),
        (2, 5, 0, 0, &five),
        (2, 5, 0, 1, &five),
    ] {
        let (fees, jobs) = (vec![rate], jobs.to_vec());
        let instance =
            Case { capacity, batch_time, return_time, vehicles: 2, fees, jobs }.instance();
        let optimum = brute_force(&instance);
        for is_usual in [false, true] {
            let method = usual_or_forced(is_usual, &Options::default());
            assert_proves(&instance, &run(&method, &instance, &Stop::default()), optimum);
        }
    }
}

/// With c = n, trying every batch size at every position would take 5·10⁷ steps and poll for them.
#[test]
fn a_quick_cut_takes_linear_work_whatever_the_capacity() {
    let jobs: Vec<_> = (0..10_000).map(|job| (1 + job % 7, 1 + job % 5)).collect();
    let instance = Instance::of(jobs.len(), 1000, 0, &jobs);
    let order = crate::paper::order13(&instance, Ties::Input);
    let schedule = batch_order(&instance, &order, Cut::Quick, &Stop::after_polls(1400)).unwrap();
    assert!(check(&instance, &schedule).is_ok());
}

/// A weight that dwarfs the rest leaves the network's 32 bits nothing to tell the jobs by.
#[test]
fn a_network_that_sees_nothing_gives_way_to_the_simple_bounds() {
    let light = (0..30).map(|job| (1 + job * 37 % 50, 5 + job * 37 % 50 + job * 11 % 41));
    let instance = Instance::of(3, 75, 0, &light.chain([(9, 1 << 50)]).collect::<Vec<_>>());
    let nodes = |bound: Bound| {
        let solution = solve(&instance, &Options { bound, ..Options::default() });
        assert!(solution.status == Status::Optimal && !solution.pruned.contains_key("network"));
        solution.nodes
    };
    assert!(nodes(Bound::Network) <= 2 * nodes(Bound::Simple));
}

/// Large enough for every parallel region to be shared out, and for the threads to stand by.
#[test]
fn sixty_jobs_are_solved_alike_on_any_number_of_threads() {
    let job = |job: u128| (1 + job * 37 % 100, 1 + job * 37 % 100 + job * 17 % 41);
    let instance = Instance::of(3, 135, 10, &(0..60).map(job).collect::<Vec<_>>());
    let [one, two, five] = [1, 2, 5].map(|threads| {
        let solution = solve(&instance, &Options { threads: Some(threads), ..Options::default() });
        assert!(solution.status == Status::Optimal && solution.pruned.contains_key("network"));
        (solution.schedule, solution.nodes, solution.pruned)
    });
    assert!(one == two && one == five);
}

/// The root has millions of batches, so a budget must also hold within a layer.
#[test]
fn one_node_cannot_outlast_the_budget_of_its_search() {
    let instance = Instance::of(8, 900, 0, &(1..=30).map(|job| (job, job)).collect::<Vec<_>>());
    let reduced = Reduced::new(&instance).instance;
    let (problem, stop) = (Problem::<i64>::new(&reduced), Stop::default());
    let rules = Rules::matching(|rule| rule == Rule::Lemma2);
    let bounds = SimpleBounds::new(&problem, rules, &stop).unwrap();
    let space = Space::new(&problem, rules);
    let limits = Limits {
        width: 8,
        node_work: u64::MAX,
        budget: 10_000,
        memory: 1 << 30,
        cutoff: 1 << 40,
        root: 0,
    };
    let outcome =
        beam_search(&space, &SimpleBrancher { space: &space, bounds: &bounds }, limits, &stop);
    assert!(outcome.statistics.work < 2 * limits.budget && outcome.statistics.nodes == 1);
}

/// Every order of the twenty triples ties at Q, and the network sees none of the differences.
#[test]
fn a_planted_three_partition_is_found_among_the_ties() {
    let triple = |k: u128| {
        let (long, short) = (380 + k * k * 37 % 111, 250 + k * k * k * 29 % 53);
        [long, short, 1000 - long - short]
    };
    let numbers: Vec<_> = (1..=20).flat_map(triple).collect();
    let Reduction { instance, threshold, .. } = reduce(&numbers, 3).unwrap();
    let solution = run(&Method::of(&Options::default()), &instance, &Stop::after_polls(50_000));
    assert_proves(&instance, &solution, threshold);
}
