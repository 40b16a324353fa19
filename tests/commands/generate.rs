//! `tbs generate`: the stream, the families and the bundled sets.

use std::collections::HashSet;
use std::fs;
use std::process::Command;

use serde_json::{Value, json};

use crate::common::{Run, Sandbox};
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

fn made(design: &str) -> Vec<Value> {
    Sandbox::new().run(&format!("generate {design}")).exits(0).json()
}

#[test]
fn every_factor_is_crossed_and_recorded() {
    let design = "--transport 1..9,50..60 --weight 1..100,7 --return-time 0,0.5 --batch-time 4,2.5";
    let instances = made(design);
    let levels = |own: &Value| {
        let meta = &own["meta"];
        json!([meta["transport"], meta["weight"], own["return_time"], own["batch_time"]])
            .to_string()
    };
    assert_eq!(instances.iter().map(levels).collect::<HashSet<_>>().len(), 16);
    assert_eq!(
        instances.iter().map(|own| own["name"].to_string()).collect::<HashSet<_>>().len(),
        16
    );
    let last = &instances[15];
    assert_eq!(levels(last), r#"["50..60","7..7",0.5,2.5]"#);
    assert!(last["meta"].get("load").is_none());
    let is_drawn =
        |job: &Value| (50..=60).contains(&whole(&job["transport"])) && job["weight"] == 7;
    assert!(last["jobs"].as_array().unwrap().iter().all(is_drawn));
    assert_eq!(made("--family weak --weight 1..9,1..99").len(), 1);
    // 3 × (4 + 0.5) is 13.5.
    assert_eq!(made("--transport 4 --return-time 0.5")[0]["batch_time"], 14);
}

#[test]
fn combinations_share_random_numbers_unless_they_are_independent() {
    let design = "--transport 1..9,1..100 --return-time 0,10 --vehicles 1,2 --count 3";
    let weights = |own: &Value| -> Vec<_> {
        own["jobs"].as_array().unwrap().iter().map(|job| whole(&job["weight"])).collect()
    };
    let vectors = |design: &str| made(design).iter().map(weights).collect::<HashSet<_>>().len();
    assert_eq!((vectors(design), vectors(&format!("{design} --independent"))), (3, 24));
    assert!(made(design).iter().any(|own| own["jobs"] == made("")[0]["jobs"]));
}

#[test]
fn the_extension_of_the_file_gives_its_format() {
    let sandbox = Sandbox::new();
    let design = "--family uniform,tight-few --k 3 --jobs 4 --count 2 --transport 1..9";
    sandbox.run(&format!("generate {design} --out set.csv")).exits(0);
    assert!(sandbox.read("set.csv").starts_with("instance,id,transport,weight,"));
    assert_eq!(sandbox.run("export set.csv --format jsonl").exits(0).json(), made(design));
    sandbox.run("generate --out one.lp").exits(2).says("tbs export");
}

#[cfg(target_os = "linux")]
#[test]
fn too_many_jobs_for_the_memory_are_refused() {
    let sandbox = Sandbox::new();
    sandbox.write("large.txt", "20000000 2 1 0");
    for (arguments, cause) in [
        ("generate --jobs 20000000", "an instance of 20000000 jobs: it needs"),
        ("approx large.txt", "there are 20000000 jobs: it needs"),
    ] {
        let script = format!("ulimit -v 1000000 && exec \"$0\" {arguments}");
        let mut shell = Command::new("sh");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_tbs")]).current_dir(sandbox.path(""));
        Run::from(shell.output().unwrap()).exits(2).says(cause);
    }
}

#[test]
fn a_table_keeps_every_key_of_meta() {
    let sandbox = Sandbox::new();
    let design = "generate --jobs 2 --resolution 10 --transport 1..9 --weight 2..5 --independent";
    sandbox.run(&format!("{design} --out set.csv")).exits(0);
    let read = sandbox.run("export set.csv --format jsonl").exits(0).json().remove(0);
    assert_eq!(read["meta"]["resolution"], 10);
    let made = sandbox.run(design).exits(0).json().remove(0);
    let [read, made] = [&read, &made].map(|instance| instance["meta"].as_object().unwrap().keys());
    assert!(read.eq(made));
}
