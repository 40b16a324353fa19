//! The flow bound: the solver's trees prove the optimum, and no tree proves more.

use proptest::collection::vec;
use proptest::prelude::*;

use super::{MEMORY, seeded};
use crate::model::{Instance, InstanceSpec, JobSpec};
use crate::paper::{Ties, algorithm1};
use crate::solver::multipliers::{Effort, flow_tree};
use crate::solver::{Options, Rule, solve};
use crate::system::Stop;
use crate::verify::{Branch, Certificate, Checker, brute_force, check};

/// With common factors in the times and in the weights, and a return time that has none of them.
fn proportional() -> impl Strategy<Value = Instance> {
    let trips = prop_oneof![vec(1..=5u128, 1..=7), vec(1..=30u128, 5..=7)];
    (trips, 1..=4usize, 0..=30u128, 1..=3u128, 1..=3u128).prop_map(
        |(trips, capacity, share, time, weight)| {
            let jobs: Vec<_> = trips.iter().map(|trip| (trip * time - 1, trip * weight)).collect();
            let longest = trips.iter().max().expect("there is a job");
            Instance::of(capacity, share * capacity as u128 * longest / 30 * time, 1, &jobs)
        },
    )
}

fn tree(instance: &Instance, goal: u128) -> Result<Vec<Branch>, u128> {
    let effort =
        Effort { work: u64::MAX, rounds: 0, prefixes: false, memory: MEMORY, threads: None };
    let tree =
        flow_tree(instance, &algorithm1(instance, Ties::Input), goal, &effort, &Stop::default());
    tree.map_err(|cheaper| check(instance, &cheaper).unwrap())
}

/// Without a single node of search.
fn proves(instance: &Instance, flow_tree: &[Branch], bound: u128) -> bool {
    let (hints, stop) =
        (Certificate { flow_tree: flow_tree.to_vec(), ..Default::default() }, Stop::default());
    Checker::new(instance)
        .with_hints(&hints, MEMORY, &stop)
        .unwrap()
        .prove(bound, 0, MEMORY, &stop)
        .is_ok()
}

fn any_branch() -> impl Strategy<Value = Branch> {
    let number = || prop_oneof![9 => 0..40u32, 1 => any::<u32>()];
    let multiplier = prop_oneof![9 => -300i64 << 16..900 << 16, 1 => any::<i64>()];
    let split =
        || (number(), number(), number()).prop_map(|(key, length, count)| [key, length, count % 8]);
    prop_oneof![1 => split().prop_map(Branch::Steps), 1 => split().prop_map(Branch::Jobs), 2 => vec(multiplier, 0..12).prop_map(Branch::Leaf)]
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn a_tree_proves_the_optimum_and_finds_it(instance in proportional()) {
        let optimum = brute_force(&instance);
        prop_assert!(proves(&instance, &tree(&instance, optimum).unwrap(), optimum));
        prop_assert_eq!(tree(&instance, optimum + 1), Err(optimum));
    }

    #[test]
    fn no_change_to_a_tree_proves_more(instance in proportional(), others in vec(any_branch(), 1..9)) {
        let optimum = brute_force(&instance);
        let tree = tree(&instance, optimum).unwrap();
        prop_assert!(!proves(&instance, &others, optimum + 1));
        for place in 0..tree.len().min(12) {
            let (before, after) = (&tree[..place], &tree[place + 1..]);
            let mut counted = tree[place].clone();
            if let Branch::Steps([.., count]) | Branch::Jobs([.., count]) = &mut counted {
                *count += 1;
            }
            for middle in [&[][..], &[counted], &others[..1]] {
                prop_assert!(!proves(&instance, &[before, middle, after].concat(), optimum + 1));
            }
        }
    }
}

/// Each leaf alone proves far too much, as no schedule has no step at all or over a hundred.
#[test]
fn a_tree_must_cover_all_schedules() {
    let instance = Instance::of(2, 5, 0, &[(2, 2), (3, 3), (4, 4)]);
    let leaf = |multiplier: i64| Branch::Leaf(vec![0, 0, 0, multiplier << 40]);
    let (few, many) = (Branch::Steps([99, 99, 0]), Branch::Steps([99, 99, 100]));
    for tree in
        [vec![few.clone(), leaf(-1)], vec![few, leaf(-1), leaf(-1)], vec![many, leaf(1), leaf(1)]]
    {
        assert!(!proves(&instance, &tree, brute_force(&instance) + 1));
    }
}

/// The optimum is that of a solve without the flow.
#[test]
fn lengths_that_only_fractions_fill_are_split_by_their_jobs() {
    let jobs = [12, 16, 4, 4, 13, 7, 21, 13, 6, 16, 15, 7].map(|trip| (trip, trip));
    let instance = Instance::of(3, 38, 0, &jobs);
    let optimum =
        solve(&instance, &Options { without: vec![Rule::Flow], ..Options::default() }).cost;
    let tree = tree(&instance, optimum).unwrap();
    assert!(tree.iter().any(|branch| matches!(branch, Branch::Jobs(_))));
    assert!(proves(&instance, &tree, optimum) && !proves(&instance, &tree, optimum + 1));
}

/// The tree proves more than the optimum of each of these, if it is taken for theirs.
#[test]
fn a_tree_proves_nothing_without_one_vehicle_and_proportional_weights() {
    let jobs = [(2, 20), (3, 30), (4, 40), (9, 90), (9, 90)];
    let instance = Instance::of(2, 5, 0, &jobs);
    let tree = tree(&instance, brute_force(&instance)).unwrap();
    let specs = jobs.iter().map(|job| JobSpec::new(job.0.into(), job.1.into())).collect();
    let mut fleet = InstanceSpec::new(2, 5.into(), 0.into(), specs);
    fleet.vehicles = 2;
    let heavy = Instance::of(2, 5, 0, &[&[(2, 2000)], &jobs[1..]].concat());
    for other in [fleet.build().unwrap(), heavy] {
        assert!(!proves(&other, &tree, brute_force(&other) + 1));
    }
}
