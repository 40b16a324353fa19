//! Random instances and random methods.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed};

use crate::model::{BatchCost, Instance, InstanceSpec, JobSpec};
use crate::solver::method::Method;
use crate::solver::rules::{Rule, Rules};
use crate::solver::{Options, Parameter, Parameters};

/// `PROPTEST_CASES` asks for a longer run.
pub fn seeded(cases: u32) -> Config {
    let cases =
        if std::env::var_os("PROPTEST_CASES").is_some() { Config::default().cases } else { cases };
    Config { cases, rng_seed: RngSeed::Fixed(2019), failure_persistence: None, ..Config::default() }
}

#[derive(Clone, Debug)]
pub struct Case {
    pub capacity: usize,
    pub batch_time: u128,
    pub return_time: u128,
    pub vehicles: usize,
    /// Steps of α: one for λb, or one for each job.
    pub fees: Vec<u128>,
    pub jobs: Vec<(u128, u128)>,
}

impl Case {
    pub fn scaled(&self, time: u128, weight: u128) -> Instance {
        let job = |&(t, w): &(u128, u128)| JobSpec::new((t * time).into(), (w * weight).into());
        let (p, back) = (self.batch_time * time, self.return_time * time);
        let jobs = self.jobs.iter().map(job).collect();
        let mut spec = InstanceSpec::new(self.capacity, p.into(), back.into(), jobs);
        let fee = |steps: usize| (self.fees[..steps].iter().sum::<u128>() * time * weight).into();
        spec.vehicles = self.vehicles;
        spec.batch_cost = match self.fees.len() {
            1 => BatchCost::Linear(fee(1)),
            _ => BatchCost::Table((1..=self.jobs.len()).map(fee).collect()),
        };
        spec.build().unwrap()
    }

    pub fn instance(&self) -> Instance {
        self.scaled(1, 1)
    }
}

/// Small ranges give zeros and ties, and large ones give times too fine for an exact network.
pub fn cases(
    jobs: std::ops::RangeInclusive<usize>,
    vehicles: usize,
) -> impl Strategy<Value = Case> {
    let times = prop::sample::select(vec![2u128, 6, 30, 100, 100_000]);
    let weights = prop::sample::select(vec![1u128, 4, 100, 1 << 40, 1 << 95]);
    (jobs, times, weights, 1..=5usize, 0..6u8).prop_flat_map(
        move |(n, time, weight, capacity, kind)| {
            let fee = || 0..=time * weight;
            let fees = prop_oneof![4 => Just(vec![0]), 1 => vec(fee(), 1), 1 => vec(fee(), n)];
            let parameters = (0..=time * capacity as u128, 0..=time / 2, 1..=vehicles, fees);
            let jobs = vec((0..=time, 0..=weight), n);
            (parameters, jobs).prop_map(
                move |((batch_time, return_time, vehicles, fees), mut jobs)| {
                    // Weights near the trips, equal to them, and equal but for one job.
                    if kind < 3 {
                        for job in &mut jobs[usize::from(kind == 2)..] {
                            job.1 = job.0 + return_time + if kind == 0 { job.1 % 3 } else { 0 };
                        }
                    }
                    Case { capacity, batch_time, return_time, vehicles, fees, jobs }
                },
            )
        },
    )
}

pub fn small_cases() -> impl Strategy<Value = Case> {
    prop_oneof![3 => cases(1..=7, 1), 1 => cases(1..=6, 3)]
}

/// Any subset of the rules and any parameters, in any width of integer. Some parameters put each finer
/// grid before any proof, so the memory is what ends their ladder soon.
pub fn methods() -> impl Strategy<Value = Method> {
    let switches = vec(prop::bool::weighted(0.7), Rule::COUNT);
    (switches, parameters(), 0..3u32).prop_map(|(switches, parameters, width)| Method {
        rules: Rules::matching(|rule| switches[rule as usize]),
        parameters,
        least_bits: 64 * width,
        memory: 16 << 20,
        ..Method::of(&Options::default())
    })
}

/// The defaults, or each parameter near its default. A whole number may also be the least that it can.
fn parameters() -> impl Strategy<Value = Parameters> {
    let factor = prop::sample::select(vec![0.0, 0.25, 1.0, 1.0, 3.0f64]);
    let drawn = vec(factor, Parameters::table().len()).prop_map(|factors| {
        let mut parameters = Parameters::default();
        for (Parameter { name, default, range, is_whole, .. }, by) in
            Parameters::table().iter().zip(factors)
        {
            let by = if *is_whole { by } else { by.max(0.2) };
            let value = (default * by).clamp(*range.start(), *range.end());
            parameters.set(name, if *is_whole { value.floor() } else { value }).unwrap();
        }
        parameters
    });
    prop_oneof![1 => Just(Parameters::default()), 3 => drawn]
}

/// The `method` with nothing that could end a small solve before its relaxation has.
pub fn forced(method: Method) -> Method {
    let is_early = |rule| matches!(rule, Rule::Brief | Rule::LocalSearch | Rule::Annealing);
    Method {
        rules: Rules::matching(|rule| method.rules.has(rule) && !is_early(rule)),
        parameters: Parameters { weak_gap: f64::INFINITY, ..method.parameters },
        ..method
    }
}

/// The `method` with these rules on too.
pub fn with(rules: &[Rule], method: Method) -> Method {
    Method {
        rules: Rules::matching(|rule| rules.contains(&rule) || method.rules.has(rule)),
        ..method
    }
}
