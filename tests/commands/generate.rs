//! `tbs generate`: the stream, the families and the bundled sets.

use std::fs;
use std::process::Command;

use crate::common::Sandbox;
use crate::{ROOT, answer, bundled, instance, whole};

/// The values are from a separate program that follows docs/formats.md.
#[test]
fn the_stream_and_the_hash_never_change() {
    let made = answer(&"", "generate --jobs 4 --capacity 2 --load 0.5 --seed 7");
    let expected = instance(2, 61, 10, &[(2, 29), (92, 87), (64, 13), (45, 50)]);
    assert_eq!((&made["jobs"], &made["batch_time"]), (&expected["jobs"], &expected["batch_time"]));
    let result = answer(&bundled("instances/furnace.json"), "approx - --json");
    assert_eq!(result["instance_hash"], "d93713213ca0eff70d804d0dbd89f6d1");
}

#[test]
fn the_bundled_sets_regenerate_from_their_seeds() {
    let sandbox = Sandbox::new();
    let mut script = Command::new(format!("{ROOT}/scripts/make-instances.sh"));
    script.arg(sandbox.path("sets")).env("TBS", env!("CARGO_BIN_EXE_tbs"));
    assert!(script.status().unwrap().success());
    let files = fs::read_dir(format!("{ROOT}/instances")).unwrap();
    let names = files.map(|file| file.unwrap().file_name().into_string().unwrap());
    let sets: Vec<_> = names.filter(|name| name.ends_with(".jsonl")).collect();
    assert_eq!(sets.len(), fs::read_dir(sandbox.path("sets")).unwrap().count());
    for name in sets {
        let is_same =
            sandbox.read(&format!("sets/{name}")) == bundled(&format!("instances/{name}"));
        assert!(is_same, "{name} differs");
    }
}

#[test]
fn a_larger_grid_keeps_the_old_instances() {
    let made = |grid| Sandbox::new().run(&format!("generate {grid}")).exits(0).json();
    let large = made("--family weak,uniform --jobs 3,5 --capacity 2,3 --load 1,2 --count 3");
    assert_eq!(large.len(), 48);
    let small = made("--jobs 5 --capacity 3 --load 2.0 --count 2");
    assert!(small.len() == 2 && small.iter().all(|instance| large.contains(instance)));
}

#[test]
fn each_family_has_its_weights() {
    let assert_all = |family, fits: fn(u128, u128) -> bool| {
        let made = answer(&"", &format!("generate --family {family} --jobs 300 --weight 5..7"));
        for job in made["jobs"].as_array().unwrap() {
            assert!(fits(whole(&job["transport"]) + 10, whole(&job["weight"])), "{family}: {job}");
        }
    };
    assert_all("uniform", |trip, weight| (11..=110).contains(&trip) && (5..=7).contains(&weight));
    assert_all("weak", |trip, weight| weight >= 1 && trip.abs_diff(weight) <= 20);
    assert_all("proportional", |trip, weight| weight == trip);
    assert_all("unit", |_, weight| weight == 1);
}

#[test]
fn the_family_of_few_jobs_tends_to_2_less_1_over_c() {
    for capacity in [2, 3, 5] {
        let made =
            answer(&"", &format!("generate --family tight-few --k 100000 --capacity {capacity}"));
        let ratio = answer(&made, "solve - --json")["ratio_min"].as_f64().unwrap();
        assert!((ratio - (2.0 - 1.0 / f64::from(capacity))).abs() < 1e-3, "{ratio}");
    }
}

#[test]
fn the_family_of_many_jobs_tends_to_2() {
    for (k, least) in [(10, 1.7), (100, 1.96)] {
        let made = answer(&"", &format!("generate --family tight-many --k {k} --capacity 2"));
        // k short jobs and one long job by turns, two in a batch.
        let (mut clock, mut end, mut alternating) = (0, 0, 0);
        let turn = [vec![(0, 1); k as usize], vec![(k, k + 2)]].concat();
        for batch in turn.repeat(k as usize).chunks(2) {
            clock += batch.iter().map(|job| job.0).sum::<u128>();
            end = clock.max(end) + 2;
            alternating += end * batch.iter().map(|job| job.1).sum::<u128>();
        }
        let algorithm1 = whole(&answer(&made, "approx - --json")["algorithm1"]);
        let ratio = algorithm1 as f64 / alternating as f64;
        assert!(least < ratio && ratio < 2.0, "{ratio}");
    }
}

#[test]
fn a_failed_run_leaves_the_old_file() {
    let sandbox = Sandbox::new();
    sandbox.write("set.jsonl", "old");
    sandbox.run("generate --load 1,1e35 --out set.jsonl").exits(2).says("too large");
    assert_eq!(sandbox.read("set.jsonl"), "old");
    assert_eq!(fs::read_dir(sandbox.path("")).unwrap().count(), 1);
}
