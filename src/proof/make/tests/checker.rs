//! Whatever a certificate holds, the checker accepts no false bound and keeps to its limits.

use proptest::collection::vec;
use proptest::prelude::*;

use super::{MEMORY, assert_decides, seeded, small_instances, tuned_hints};
use crate::formats::Fraction;
use crate::model::{Decimal, Instance, Unit};
use crate::paper::{Ties, algorithm1};
use crate::proof::make::{Aim, Limits, Start, find_certificate};
use crate::solver::{Options, solve};
use crate::system::{Interrupt, Stop};
use crate::verify::{
    Certificate, Limit, TimedMultipliers, Unproved, brute_force, check_certificate,
};

/// The most additions that a small instance's table may take.
const SMALL_TABLE: f64 = 2e7;

/// Numbers of every size and fineness that a file can hold.
fn any_decimal() -> impl Strategy<Value = Decimal> {
    let digits = (any::<u128>(), 0..128u32).prop_map(|(digits, shift)| digits >> shift);
    let digits = prop_oneof![4 => digits, 4 => 0..300u128, 1 => Just(0), 1 => Just(u128::MAX)];
    let places = prop_oneof![3 => Just(0), 2 => 0..4u32, 1 => 0..=76u32];
    (digits, places).prop_map(|(digits, places)| Unit { places }.decimal(digits))
}

fn any_certificate(jobs: usize) -> impl Strategy<Value = Certificate> {
    let multipliers = prop_oneof![4 => vec(any_decimal(), jobs), 1 => vec(any_decimal(), 0..9)];
    let nodes = prop_oneof![Just(0), Just(u64::MAX), any::<u64>()];
    let timed = prop::option::of(any_timed(any_decimal(), any::<i32>(), jobs));
    (any_decimal(), multipliers, any_decimal(), any_decimal(), nodes, timed).prop_map(
        |(bound, multipliers, batch_multiplier, time_step, nodes, timed_multipliers)| Certificate {
            bound,
            multipliers,
            batch_multiplier,
            time_step,
            nodes,
            timed_multipliers,
            flow_tree: Vec::new(),
        },
    )
}

fn any_timed(
    unit: impl Strategy<Value = Decimal>,
    value: impl Strategy<Value = i32>,
    jobs: usize,
) -> impl Strategy<Value = TimedMultipliers> {
    let small = || prop_oneof![9 => 0..12u32, 1 => any::<u32>()];
    (small(), unit, vec((small(), vec(value, 0..9)), jobs))
        .prop_map(|(period, unit, jobs)| TimedMultipliers { period, unit, jobs })
}

/// A step of time that gives a small table, and seldom divides the times.
fn rough_step(instance: &Instance, parts: u128) -> Decimal {
    let trips = (0..instance.jobs().len()).map(|job| instance.round_trip(job));
    let longest = trips.fold(instance.batch_time(), u128::max);
    instance.time_unit().decimal((longest / parts).max(1))
}

proptest! {
    #![proptest_config(seeded(400))]

    #[test]
    fn genuine_and_mutated_hints_decide_the_optimum(
        instance in small_instances(),
        percents in vec(prop_oneof![3 => Just(100u128), 2 => 90..110u128, 1 => 0..400u128], 8),
        (parts, prefixes) in (1..40u128, any::<bool>()),
    ) {
        let optimum = brute_force(&instance);
        assert_decides(&instance, &Certificate::default(), optimum);
        let schedule = solve(&instance, &Options::default()).schedule;
        if let Some(mut hints) = tuned_hints(&instance, &schedule, SMALL_TABLE, prefixes) {
            assert_decides(&instance, &hints, optimum);
            let numbers = [&mut hints.batch_multiplier].into_iter().chain(&mut hints.multipliers);
            for (number, percent) in numbers.zip(percents) {
                *number = number.times(Unit { places: 2 }.decimal(percent)).unwrap_or(*number);
            }
            assert_decides(&instance, &hints, optimum);
            hints.time_step = rough_step(&instance, parts);
            assert_decides(&instance, &hints, optimum);
        }
    }

    #[test]
    fn random_hints_decide_the_optimum(
        instance in small_instances(),
        shares in vec(0..=64u128, 8),
        timed in prop::option::of(any_timed(Just(Decimal::default()), -9..=9, 7)),
        parts in 1..40u128,
    ) {
        let (optimum, n) = (brute_force(&instance), instance.jobs().len());
        let cost = |share: &u128| instance.cost_unit().decimal(optimum * share / 16 / n as u128);
        let hints = Certificate {
            multipliers: shares[..n].iter().map(cost).collect(),
            batch_multiplier: cost(&shares[7]),
            time_step: rough_step(&instance, parts),
            timed_multipliers: timed.map(|own| TimedMultipliers { unit: cost(&1), jobs: own.jobs[..n].to_vec(), ..own }),
            ..Certificate::default()
        };
        assert_decides(&instance, &hints, optimum);
    }

    #[test]
    fn no_numbers_give_a_panic_or_a_false_verdict(
        (instance, mut certificate) in small_instances().prop_flat_map(|instance| {
            let certificate = any_certificate(instance.jobs().len());
            (Just(instance), certificate)
        }),
        parts in prop::option::of(1..40u128),
        memory in prop_oneof![3 => Just(1u64 << 20), 1 => 0..20_000u64],
    ) {
        let (optimum, unit) = (brute_force(&instance), instance.cost_unit());
        if let Some(parts) = parts {
            certificate.time_step = rough_step(&instance, parts);
        }
        let barely_above = Unit { places: unit.places + 1 }.decimal(10 * optimum + 1);
        for bound in [certificate.bound, barely_above, unit.decimal(optimum + 1)] {
            let certificate = Certificate { bound, ..certificate.clone() };
            let is_below = |cost| Fraction::from(unit.decimal(cost)) < bound.into();
            match check_certificate(&instance, &certificate, memory, &Stop::default()) {
                Ok(()) => prop_assert!(!is_below(optimum)),
                Err(Unproved::Cheaper(cost)) => prop_assert!(cost >= optimum && is_below(cost)),
                Err(end) => prop_assert_eq!(end, Limit::Memory.into()),
            }
        }
    }

    #[test]
    fn the_optimum_gets_a_certificate_and_one_more_is_refuted(instance in small_instances()) {
        let (optimum, unit) = (brute_force(&instance), instance.cost_unit());
        let (schedule, limits) = (algorithm1(&instance, Ties::Input), (&Options::default()).into());
        let start = Start { schedule: &schedule, multipliers: &[] };
        let find = |bound| find_certificate(&instance, start, bound, Aim::Whole, &limits);
        let certificate = find(unit.decimal(optimum)).unwrap().certificate;
        prop_assert_eq!(certificate.bound, unit.decimal(optimum));
        prop_assert_eq!(check_certificate(&instance, &certificate, MEMORY, &Stop::default()), Ok(()));
        prop_assert_eq!(find(unit.decimal(optimum + 1)).unwrap_err().cost, unit.decimal(optimum));
    }
}

/// Weights equal to the trips, and a true bound that is far beyond useless multipliers.
fn hopeless(jobs: u128, has_table: bool) -> (Instance, Certificate) {
    let trips: Vec<_> = (0..jobs).map(|job| 5 + job % 31).map(|trip| (trip, trip)).collect();
    let instance = Instance::of(4, 60, 0, &trips);
    // Smith's bound, which is the same in any order, and then a wait of 18 for each job.
    let (total, squares) = trips.iter().fold((0, 0), |(t, s), (q, _)| (t + q, s + q * q));
    let bound = ((total * total + squares) / 2 + (60 + 18) * total).into();
    let multipliers = vec![1_000_000.into(); if has_table { trips.len() } else { 0 }];
    (instance, Certificate { bound, multipliers, time_step: 1.into(), ..Certificate::default() })
}

#[test]
#[ignore = "slow; .ci/run runs it"]
fn each_limit_ends_a_check_without_a_verdict() {
    for has_table in [false, true] {
        let (instance, certificate) = hopeless(40, has_table);
        let check = |memory, stop: &Stop| check_certificate(&instance, &certificate, memory, stop);
        let expired = Stop::new(&Interrupt::default(), Some(Default::default()));
        assert_eq!(check(MEMORY, &expired), Err(Limit::Time.into()));
        for polls in [0, 3, 50] {
            assert_eq!(check(MEMORY, &Stop::after_polls(polls)), Err(Limit::Interrupted.into()));
        }
        for memory in [0, 1 << 12, 1 << 21] {
            assert_eq!(check(memory, &Stop::default()), Err(Limit::Memory.into()));
        }
        assert_eq!(check(u64::MAX, &Stop::default()), Err(Unproved::TooManyNodes));
    }
    let (instance, certificate) = hopeless(5000, true);
    let outcome = check_certificate(&instance, &certificate, MEMORY, &Stop::default());
    assert_eq!(outcome, Err(Limit::Jobs.into()));
}

#[test]
fn a_search_that_is_cut_short_keeps_a_lesser_certificate() {
    let (instance, Certificate { bound, .. }) = hopeless(40, false);
    let limits = Limits { memory_limit: 1 << 12, ..Limits::from(&Options::default()) };
    let schedule = algorithm1(&instance, Ties::Input);
    let start = Start { schedule: &schedule, multipliers: &[f64::NAN; 40] };
    let found = find_certificate(&instance, start, bound, Aim::Whole, &limits).unwrap();
    assert_eq!(found.shortfall.as_deref(), Some("memory ran out"));
    assert!(Fraction::from(found.certificate.bound) < bound.into());
    assert_eq!(check_certificate(&instance, &found.certificate, 1 << 12, &Stop::default()), Ok(()));
}
