//! The solver beyond the brute force, and where its sets of jobs need several words.

use std::path::Path;
use std::time::Duration;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::{assert_decides, tuned_hints};
use crate::formats::{ReadOptions, read_instances};
use crate::model::{Decimal, Instance, InstanceSpec, JobSpec};
use crate::solver::{Options, Status, solve};

fn assert_pinned_optima(set: &str) {
    let pinned = include_str!("../../../../tests/fixtures/certificates/optima.csv");
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("instances/{set}.jsonl"));
    for instance in read_instances(&path, &ReadOptions::default()).unwrap() {
        let solution = solve(&instance, &Options::default());
        let row = format!("{},{}", instance.name(), solution.cost);
        assert_eq!(solution.status, Status::Optimal, "{row}");
        assert!(pinned.lines().any(|line| line == row), "{row} is not the certified optimum");
    }
}

#[test]
fn the_bundled_optima_of_50_jobs_are_the_certified_ones() {
    assert_pinned_optima("n50");
}

#[test]
#[ignore = "slow; .ci/run runs it"]
fn the_bundled_optima_of_100_jobs_are_the_certified_ones() {
    assert_pinned_optima("n100");
}

#[test]
#[ignore = "slow; .ci/run runs it"]
fn neither_the_order_of_the_jobs_nor_the_memory_changes_an_optimum() {
    let mut stream = ChaCha8Rng::seed_from_u64(8);
    let mut up_to = |most: usize| stream.next_u32() as usize % (most + 1);
    // Short times keep the networks small.
    let cells = [(40, 5, 50), (63, 2, 24), (64, 3, 40), (65, 4, 30), (128, 2, 20), (130, 3, 28)];
    for (n, capacity, batch_time) in cells {
        let mut jobs: Vec<_> = (0..n).map(|_| (up_to(20) as u128, up_to(60) as u128)).collect();
        let instance = Instance::of(capacity, batch_time, 2, &jobs);
        let first = solve(&instance, &Options::default());
        let hints = tuned_hints(&instance, &first.schedule, f64::MAX, false).unwrap();
        assert_decides(&instance, &hints, first.cost);

        for memory_limit in [1 << 30, 1 << 24, 1 << 22, 1 << 20, 1 << 17] {
            (1..n).for_each(|last| jobs.swap(last, up_to(last)));
            let is_ample = memory_limit >= 1 << 30;
            let time_limit = (!is_ample).then_some(Duration::from_millis(400));
            let options = Options { memory_limit, time_limit, ..Options::default() };
            let other = solve(&Instance::of(capacity, batch_time, 2, &jobs), &options);
            let range = other.lower_bound..=other.cost;
            assert!(range.contains(&first.cost), "{n} jobs in {memory_limit} bytes: {range:?}");
            assert!(!is_ample || other.status == Status::Optimal, "{n} jobs");
        }
    }
}

#[test]
fn the_checker_confirms_the_solver_with_several_vehicles() {
    let mut stream = ChaCha8Rng::seed_from_u64(8);
    let mut up_to = |most: u32| u128::from(stream.next_u32() % (most + 1));
    let cells = [(16, 2, 3, 12, 9), (16, 2, 2, 9, 0), (18, 2, 4, 30, 9), (12, 3, 3, 8, 9)];
    for (n, vehicles, capacity, batch_time, spread) in cells {
        let job = |_| JobSpec::new(up_to(20).into(), (1 + up_to(spread)).into());
        let jobs = (0..n).map(job).collect();
        let mut spec = InstanceSpec::new(capacity, Decimal::from(batch_time), 2.into(), jobs);
        spec.vehicles = vehicles;
        let instance = spec.build().unwrap();
        let solution = solve(&instance, &Options::default());
        let hints = tuned_hints(&instance, &solution.schedule, f64::MAX, false).unwrap();
        assert_decides(&instance, &hints, solution.cost);
    }
}
