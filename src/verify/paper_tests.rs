//! The paper's inequalities and the bound of 2, against brute force on seeded instances.

use num_rational::BigRational;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use super::{brute_force, check};
use crate::model::Instance;
use crate::paper::lemma2::lemma2;
use crate::paper::order::order13;
use crate::paper::theorem2::guarantee;
use crate::paper::{Ties, algorithm1};

/// Half of them have the weights c·q_j + p, to which the proof of the bound of 2 reduces all others.
fn instances(most_jobs: usize) -> impl Strategy<Value = Instance> {
    let number = || prop_oneof![0..3u128, 0..13u128, 0..100u128];
    let jobs = prop::collection::vec((number(), number()), 1..=most_jobs);
    (1..6usize, number(), number(), jobs, any::<bool>()).prop_map(
        |(c, p, tau, mut jobs, is_level)| {
            for (transport, weight) in jobs.iter_mut().filter(|_| is_level) {
                *weight = c as u128 * (*transport + tau) + p;
            }
            Instance::of(c, p, tau, &jobs)
        },
    )
}

fn any_ties() -> impl Strategy<Value = Ties> {
    prop::sample::select(&[Ties::Input, Ties::Shortest, Ties::Longest][..])
}

fn algorithm1_cost(instance: &Instance, ties: Ties) -> u128 {
    check(instance, &algorithm1(instance, ties)).unwrap()
}

/// U = Σ w_j·(A_j + p + p⌈j/c⌉) of docs/bound-of-two.md, with the jobs in order (13).
fn u(instance: &Instance, ties: Ties) -> u128 {
    let mut clock = 0;
    let terms = order13(instance, ties).into_iter().zip(1usize..).map(|(job, position)| {
        clock += instance.round_trip(job);
        let batches = 1 + position.div_ceil(instance.capacity()) as u128;
        let arrival = clock - instance.return_time();
        instance.jobs()[job].weight * (arrival + instance.batch_time() * batches)
    });
    terms.sum()
}

fn exact(cost: u128) -> BigRational {
    BigRational::from_integer(cost.into())
}

proptest! {
    #![proptest_config(Config {
        rng_seed: RngSeed::Fixed(2),
        failure_persistence: None,
        ..Config::with_cases(1000)
    })]

    #[test]
    fn algorithm1_costs_at_most_u(instance in instances(60), ties in any_ties()) {
        prop_assert!(algorithm1_cost(&instance, ties) <= u(&instance, ties));
    }

    #[test]
    fn u_is_at_most_twice_the_optimum(instance in instances(6), ties in any_ties()) {
        prop_assert!(u(&instance, ties) <= 2 * brute_force(&instance));
    }

    #[test]
    fn lemma2_is_a_lower_bound(instance in instances(6)) {
        let bound = lemma2(&instance, &order13(&instance, Ties::Input));
        prop_assert_eq!(bound.is_some(), instance.capacity() > 1);
        prop_assert!(bound <= Some(exact(brute_force(&instance))));
    }

    #[test]
    fn theorem2_holds_and_is_never_below_2(instance in instances(60), ties in any_ties()) {
        if let Some(bound) = lemma2(&instance, &order13(&instance, ties)) {
            let guarantee = guarantee(&instance).unwrap();
            prop_assert!(exact(2) <= guarantee && guarantee <= exact(3));
            prop_assert!(exact(algorithm1_cost(&instance, ties)) <= guarantee * bound);
        }
    }
}
