//! The checker against the brute force, and the solver against the checker.

mod checker;
mod flow;
mod large;

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::{Config, RngSeed};

use super::grid::grids;
use crate::model::{BatchCost, Instance, InstanceSpec, JobSpec, Schedule, Unit};
use crate::solver::multipliers::Effort;
use crate::system::Stop;
use crate::verify::{Certificate, Checker, Unproved};

const MEMORY: u64 = 1 << 28;

/// `PROPTEST_CASES` asks for a longer run.
fn seeded(cases: u32) -> Config {
    let config =
        Config { rng_seed: RngSeed::Fixed(8), failure_persistence: None, ..Config::default() };
    if std::env::var_os("PROPTEST_CASES").is_some() { config } else { Config { cases, ..config } }
}

/// Instances that the brute force can solve: with zeros, ties, decimals, huge numbers, batch costs
/// and several vehicles, from an idle machine to a long queue.
fn small_instances() -> impl Strategy<Value = Instance> {
    let size = prop_oneof![4 => (1..=7usize, Just(1)), 3 => (1..=6usize, 2..=3usize)];
    let times = select(vec![2u128, 6, 20, 20, 100_000, 1 << 50]);
    let weights = select(vec![1u128, 4, 100, 100, 1 << 60]);
    (size, times, weights, 1..=5usize).prop_flat_map(|((n, vehicles), time, weight, capacity)| {
        let fee = || 0..=time * weight;
        let fees = prop_oneof![3 => Just(vec![0]), 1 => vec(fee(), 1), 1 => vec(fee(), n)];
        let batch_time = prop_oneof![0..=time, 0..=2 * time * capacity as u128];
        let return_time = prop_oneof![Just(0), 0..=time];
        let places = (select(vec![0, 0, 2]), select(vec![0, 0, 1]));
        let jobs = vec((0..=time, 0..=weight), n);
        (jobs, batch_time, return_time, fees, places).prop_map(
            move |(jobs, batch_time, return_time, fee_steps, (time_places, weight_places))| {
                let time = |count| Unit { places: time_places }.decimal(count);
                let weight = |count| Unit { places: weight_places }.decimal(count);
                let fee = |batches: usize| {
                    let unit = Unit { places: time_places + weight_places };
                    unit.decimal(fee_steps[..batches].iter().sum())
                };
                let jobs = jobs.iter().map(|job| JobSpec::new(time(job.0), weight(job.1)));
                let (batch_time, return_time) = (time(batch_time), time(return_time));
                let mut spec = InstanceSpec::new(capacity, batch_time, return_time, jobs.collect());
                spec.vehicles = vehicles;
                spec.batch_cost = match fee_steps.len() {
                    1 => BatchCost::Linear(fee(1)),
                    _ => BatchCost::Table((1..=n).map(fee).collect()),
                };
                spec.build().unwrap()
            },
        )
    })
}

/// The hints that tbs tunes for the finest table that takes at most this `work`.
fn tuned_hints(
    instance: &Instance,
    schedule: &Schedule,
    work: f64,
    prefixes: bool,
) -> Option<Certificate> {
    let effort = Effort { work: 1 << 30, rounds: 12, prefixes, memory: MEMORY, threads: None };
    grids(instance, work, MEMORY).last()?.hints(instance, schedule, &effort, &Stop::default())
}

/// The checker must prove the optimum, and answer a claim of one more with the optimum's cost.
#[track_caller]
fn assert_decides(instance: &Instance, hints: &Certificate, optimum: u128) {
    let stop = Stop::default();
    let checker = Checker::new(instance).with_hints(hints, MEMORY, &stop).unwrap();
    let prove = |bound| checker.prove(bound, u64::MAX, MEMORY, &stop).map(drop);
    assert_eq!(prove(optimum + 1), Err(Unproved::Cheaper(optimum)), "{hints:?}");
    assert_eq!(prove(optimum), Ok(()), "{hints:?}");
}
