//! Which steps a solve takes, and what it has when a limit ends it.

use std::sync::Mutex;

use super::cases::forced;
use super::run;
use crate::model::Instance;
use crate::paper::{Ties, algorithm1};
use crate::solver::method::Method;
use crate::solver::rules::{Rule, Rules};
use crate::solver::solve::solve_by;
use crate::solver::state::State;
use crate::solver::step::Phase;
use crate::solver::{Options, Parameters, Progress, Status, solve_watched};
use crate::system::{Interrupt, Stop};
use crate::verify::brute_force;

fn too_large_to_search() -> Instance {
    let jobs: Vec<_> = (0..5000).map(|job| (1 + job % 7, 1 + job % 5)).collect();
    Instance::of(3, 10, 0, &jobs)
}

/// Lemma 2 needs c ≥ 2, and here the vehicle bound is tight.
#[test]
fn a_solve_without_time_still_has_the_simple_bounds() {
    let instance = Instance::of(1, 1, 0, &[(4, 3), (5, 2), (6, 1)]);
    let solution = run(&Method::of(&Options::default()), &instance, &Stop::after_polls(0));
    assert_eq!(solution.lower_bound, brute_force(&instance));
}

/// The heuristics for 5,000 jobs would take 4 MB.
#[test]
fn a_large_instance_takes_no_step_that_its_memory_cannot_hold() {
    let options = Options { memory_limit: 3 << 20, ..Options::default() };
    let only_start = |progress: Progress| assert_eq!(progress.phase, Phase::Start);
    let solution = solve_watched(&too_large_to_search(), &options, &only_start);
    assert_eq!(solution.status, Status::MemoryLimit);
}

/// The fluid step cuts its order into batches last, and a stop may fall within that.
#[test]
fn a_stop_keeps_a_fluid_bound_that_is_finished() {
    let jobs: Vec<_> = (0..1500).map(|job| (1 + job * 37 % 100, 1 + job * 11 % 41)).collect();
    let instance = Instance::of(10, 300, 0, &jobs);
    let rules = Rules::matching(|rule| matches!(rule, Rule::Fluid | Rule::LocalSearch));
    let mut method = Method { rules, ..Method::of(&Options::default()) };
    method.parameters.few_jobs = usize::MAX;
    let stopped = |polls: u64| run(&method, &instance, &Stop::after_polls(polls));
    let polls: Vec<_> = (0..1200).collect();
    let first = polls.partition_point(|&polls| stopped(polls).root_bound_from != "fluid");
    let [before, after] = [first - 1, first].map(|polls| stopped(polls as u64).cost);
    assert!(before == after && stopped(first as u64 + 100).cost < after);
}

#[test]
fn a_large_instance_reports_before_its_bounds() {
    let (options, costs) = (Options::default(), Mutex::new(Vec::new()));
    let note = |progress: Progress, _: &State| costs.lock().unwrap().push(progress.cost);
    let (instance, stop) = (too_large_to_search(), Stop::after_polls(0));
    solve_by(&Method::of(&options), &instance, &options, &stop, &note);
    let first = algorithm1(&instance, Ties::Input).cost(&instance);
    assert_eq!(costs.into_inner().unwrap(), [first]);
}

/// A needed dive is not charged, and each is wider than the last.
#[test]
fn a_restart_makes_no_further_dive_needed() {
    let jobs: Vec<_> = (1..=24).map(|job| 100_003 + job * job * 7919 % 90_001).collect();
    let jobs: Vec<_> = jobs.into_iter().map(|trip| (trip, trip)).collect();
    let parameters =
        Parameters { dear_grid_work: 0.0, restart_share: 1000.0, ..Parameters::default() };
    let (options, interrupt) = (Options { parameters, ..Options::default() }, Interrupt::default());
    let has_restarted = Mutex::new(false);
    let note = |progress: Progress, _: &State| {
        let mut has_restarted = has_restarted.lock().unwrap();
        *has_restarted |= progress.phase == Phase::Restart;
        if *has_restarted && progress.phase == Phase::Dive {
            assert!(progress.choice.unwrap().offer.promise.is_finite());
            interrupt.raise();
        }
    };
    let (instance, stop) = (Instance::of(3, 400_009, 0, &jobs), Stop::new(&interrupt, None));
    solve_by(&forced(Method::of(&options)), &instance, &options, &stop, &note);
    assert!(interrupt.is_raised());
}

#[test]
fn equal_weights_need_no_relaxation() {
    let jobs: Vec<_> = (0..200).map(|job| (1 + job * job * 37 % 101, 1)).collect();
    let no_relaxation = |progress: Progress| assert_ne!(progress.phase, Phase::Fluid);
    for batch_time in [200, 500, 1000] {
        let instance = Instance::of(10, batch_time, 0, &jobs);
        let solution = solve_watched(&instance, &Options::default(), &no_relaxation);
        assert_eq!(solution.status, Status::Optimal);
    }
}

#[test]
fn no_simple_search_follows_searches_that_have_filled_the_memory() {
    let jobs: Vec<_> =
        (1..=40).map(|job| 1 + job * job * 37 % 53).map(|trip| (trip, trip)).collect();
    let without = vec![Rule::Brief, Rule::Flow, Rule::Block, Rule::Label, Rule::Restart];
    let options = Options { memory_limit: 3 << 20, without, ..Options::default() };
    let not_simple = |progress: Progress| assert_ne!(progress.phase, Phase::SimpleSearch);
    let solution = solve_watched(&Instance::of(3, 47, 0, &jobs), &options, &not_simple);
    assert_eq!(solution.status, Status::MemoryLimit);
}
