//! The kernel, one pass over a network, and whole solves: `cargo bench --features benches --bench solver`.

use std::hint::black_box;
use std::path::Path;

use criterion::{Criterion, SamplingMode};
use tbs::benches::{Instructions, convolve, convolve_scalar, pass};
use tbs::{Instance, Options, ReadOptions, read_instances, solve};

const INSTRUCTIONS: [(&str, Instructions); 2] =
    [("fastest", Instructions::Fastest), ("portable", Instructions::Portable)];

/// The instance of a bundled set with c = 3 and load 0.75.
fn bundled(set: &str, family: &str) -> Instance {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("instances/{set}.jsonl"));
    let instances = read_instances(&path, &ReadOptions::default()).expect("the set is bundled");
    let is_wanted = |name: &str| name.starts_with(family) && name.contains("-c3-l0.75-");
    instances.into_iter().find(|instance| is_wanted(instance.name())).expect("the set has it")
}

/// A row of 800 lags against 330 lengths, as in a whole network of 100 jobs.
fn kernel(criterion: &mut Criterion) {
    let scattered = |count: i32| (0..count).map(|i| i * 7919 % 10_007).collect::<Vec<_>>();
    let (lengths, lags) = (scattered(330), scattered(800));
    let mut group = criterion.benchmark_group("kernel");
    group.bench_function("scalar", |b| b.iter(|| convolve_scalar(black_box(&lengths), &lags)));
    for (name, instructions) in INSTRUCTIONS {
        assert_eq!(convolve(instructions, &lengths, &lags), convolve_scalar(&lengths, &lags));
        group.bench_function(name, |b| {
            b.iter(|| convolve(instructions, black_box(&lengths), &lags))
        });
    }
}

fn one_pass(criterion: &mut Criterion) {
    let instance = bundled("n100", "uniform");
    let mut group = criterion.benchmark_group("pass");
    group.sample_size(20).sampling_mode(SamplingMode::Flat);
    for (name, instructions) in INSTRUCTIONS {
        for threads in [1, 2] {
            let pool = rayon::ThreadPoolBuilder::new()
                .num_threads(threads)
                .build()
                .expect("threads start");
            let mut pass = pass(&instance, instructions);
            group.bench_function(format!("{name}/{threads}"), |b| {
                b.iter(|| pool.install(&mut pass))
            });
        }
    }
}

fn whole_solves(criterion: &mut Criterion) {
    let mut group = criterion.benchmark_group("solve");
    group.sample_size(10).sampling_mode(SamplingMode::Flat);
    let mut options = Options::default();
    options.threads = Some(1);
    for set in ["n20", "n50", "n100"] {
        for family in ["uniform", "weak"] {
            let instance = bundled(set, family);
            group.bench_function(format!("{set}/{family}"), |b| {
                b.iter(|| solve(&instance, &options))
            });
        }
    }
}

fn main() {
    let mut criterion = Criterion::default().configure_from_args();
    kernel(&mut criterion);
    one_pass(&mut criterion);
    whole_solves(&mut criterion);
    criterion.final_summary();
}
