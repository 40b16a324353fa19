//! The flow against the brute force and the plain search.

use proptest::collection::vec;
use proptest::prelude::*;

use super::knapsack::Knapsack;
use super::model::{Count, Limit, Model, Place, Step, places};
use super::multipliers::{Multipliers, Row};
use super::trips_of;
use super::walks::Walks;
use crate::model::Instance;
use crate::solver::method::Method;
use crate::solver::problem::Problem;
use crate::solver::reduce::Reduced;
use crate::solver::rules::{Rule, Rules};
use crate::solver::solve::solve_by;
use crate::solver::state::State;
use crate::solver::tests::cases::seeded;
use crate::solver::tests::{assert_proves, plain_solution, run};
use crate::solver::{Options, Parameters, Phase, Progress};
use crate::system::Stop;
use crate::verify::brute_force;

fn flow_alone(threads: usize) -> Method {
    let rules = Rules::matching(|rule| matches!(rule, Rule::Flow | Rule::Label));
    let parameters = Parameters { flow_share: 1e12, ..Parameters::default() };
    Method { rules, parameters, threads: Some(threads), ..Method::of(&Options::default()) }
}

fn proportional(jobs: std::ops::RangeInclusive<usize>) -> impl Strategy<Value = Instance> {
    let trips = prop_oneof![vec(1..=6u128, jobs.clone()), vec(1..=40u128, jobs)];
    (trips, 1..=5usize, 0..=150u128, 1..=2u128).prop_map(|(trips, capacity, load, factor)| {
        let full = trips.iter().sum::<u128>() * factor * capacity as u128 / trips.len() as u128;
        let jobs: Vec<_> = trips.iter().map(|trip| (trip * factor - 1, trip * 3)).collect();
        Instance::of(capacity, full * load / 100, 1, &jobs)
    })
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn the_flow_proves_the_optimum(instance in proportional(1..=9)) {
        let optimum = if instance.jobs().len() <= 6 { brute_force(&instance) } else { plain_solution(&instance).cost };
        assert_proves(&instance, &run(&flow_alone(1), &instance, &Stop::default()), optimum);
    }

    /// The limits are tight on an optimum, and the band is widened to hold it. Small multipliers leave
    /// no block negative, so that there is a bound.
    #[test]
    fn any_multipliers_bound_a_schedule_within_the_limits(
        instance in proportional(1..=9),
        corners in vec((0..30usize, 0..60usize, any::<bool>(), -200.0..200.0), 0..4),
        (slope, noise) in (0.0..60.0, vec(-30.0..30.0, 9)),
    ) {
        let instance = Reduced::new(&instance).instance;
        let optimal = plain_solution(&instance);
        let mut model = Model::new(&Problem::<i64>::new(&instance)).unwrap();
        let batches = trips_of(&instance, &optimal.schedule);
        let steps = model.steps(batches.iter().map(|own| own.iter().sum()));
        model.band = model.band.max(steps.iter().map(|step| step.after).max().unwrap());
        let limit = |&(after, length, is_upper, _): &(usize, usize, bool, f64)| {
            let place = Place { trip: model.trips[after % model.trips.len()], before: length / 2 };
            let count = if length % 2 == 0 { Count::Steps(Step { after, length }) } else { Count::Jobs(place) };
            let jobs = batches.iter().flat_map(|own| places(own)).filter(|&own| count.has_job(own));
            Limit { count, value: jobs.count() + steps.iter().filter(|&&own| count.has_step(own)).count(), is_upper }
        };
        let limits: Vec<_> = corners.iter().map(limit).collect();
        let kinds = model.kinds().zip(noise).map(|((trip, _), noise)| (Row::Kind(trip), slope * trip as f64 + noise));
        let mut duals = kinds.chain(corners.iter().enumerate().map(|(place, own)| (Row::Limit(place), own.3))).collect();
        let bound = loop {
            let multipliers = Multipliers::new(&model, &limits, &duals);
            let knapsack = Knapsack::new(&model, &limits, &multipliers);
            match Walks::new(&model, &limits, &multipliers, &knapsack, &Stop::default()).unwrap().bound {
                Some(bound) => break bound,
                None => duals.values_mut().for_each(|dual| *dual *= 0.8),
            }
        };
        prop_assert!(model.schedule_cost(bound) <= optimal.cost);
    }
}

#[test]
fn a_tree_that_outgrows_its_memory_is_given_up() {
    let instance = Instance::of(3, 1000, 0, &[300, 401, 500].map(|trip| (trip, trip)));
    let solution = run(&Method { memory: 1 << 20, ..flow_alone(1) }, &instance, &Stop::default());
    assert_proves(&instance, &solution, brute_force(&instance));
    assert!(solution.memory_bound && !solution.pruned.contains_key("flow"));
}

#[test]
fn the_flow_alone_solves_forty_jobs_alike_on_any_threads() {
    let jobs: Vec<_> =
        (1..=40).map(|job| 3 + job * job * job * 37 % 59).map(|trip| (trip, trip)).collect();
    let (instance, options) = (Instance::of(3, 83, 0, &jobs), Options::default());
    let only_flow = |progress: Progress, _: &State| {
        assert!(matches!(progress.phase, Phase::Start | Phase::Flow))
    };
    let [one, three] = [1, 3].map(|threads| {
        solve_by(&flow_alone(threads), &instance, &options, &Stop::default(), &only_flow)
    });
    assert_proves(&instance, &three, one.cost);
    assert!(one.nodes > 1, "{}", one.nodes);
    assert_eq!((one.nodes, one.schedule), (three.nodes, three.schedule));
}
