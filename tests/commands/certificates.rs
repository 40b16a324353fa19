//! `solve --certify`, and what `verify` makes of certificates.

use serde_json::{Value, json};

use crate::common::{Run, Sandbox};
use crate::{answer, bundled, whole};

const FIXTURES: &str = "tests/fixtures/certificates";

/// Runs `verify` on results for the instances among the fixtures.
fn verify(results: &str, options: &str) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("set.jsonl", bundled(&format!("{FIXTURES}/instances.jsonl")));
    sandbox.pipe(results, &format!("verify set.jsonl - {options}"))
}

fn fixtures(name: &str) -> Vec<Value> {
    let lines = bundled(&format!("{FIXTURES}/{name}.jsonl"));
    lines.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
}

/// The first result in a file of fixtures that is about the instance of this name.
fn fixture(file: &str, name: &str) -> Value {
    fixtures(file).into_iter().find(|result| result["name"] == name).unwrap()
}

#[test]
fn each_valid_fixture_is_confirmed_by_its_certificate() {
    let count = fixtures("valid").len();
    let run = verify(&bundled(&format!("{FIXTURES}/valid.jsonl")), "--strict").exits(0);
    run.says(&format!("({count} by certificate, 0 by brute force), 0 not checked"));
}

#[test]
fn each_invalid_fixture_is_refuted_for_its_own_fault() {
    let invalid = fixtures("invalid");
    let run = verify(&bundled(&format!("{FIXTURES}/invalid.jsonl")), "").exits(1);
    assert_eq!(run.stdout.lines().count(), invalid.len());
    for (line, result) in run.stdout.lines().zip(invalid) {
        let cause = result["refutation"].as_str().unwrap();
        assert!(line.starts_with("WRONG") && line.contains(cause), "{}: {line}", result["fault"]);
    }
}

#[test]
fn every_kind_of_instance_gets_a_certificate_that_verify_accepts() {
    let instances = bundled(&format!("{FIXTURES}/instances.jsonl"));
    let run = Sandbox::new().pipe(&instances, "solve - --certify --json").exits(0);
    for result in run.json() {
        let kept = fixture("valid", result["name"].as_str().unwrap());
        assert_eq!(result["certificate"]["bound"], kept["cost"], "{}", result["name"]);
        assert!(result["certificate_seconds"].is_number());
    }
    verify(&run.stdout, "--strict").exits(0);
}

#[test]
fn a_missing_certificate_is_made_and_tells_a_true_optimum_from_a_false_one() {
    for (file, status) in [("valid", 0), ("invalid", 1)] {
        let mut result = fixture(file, "plain");
        result["certificate"] = Value::Null;
        let result = result.to_string();
        let quick = verify(&result, "--schedules-only").exits(0);
        quick.says("1 not checked").says("optimality confirmed: 0 of 1");
        for options in ["", "--strict"] {
            let run = verify(&result, options).exits(status);
            let words = ["optimal by certificate", "but one costs"][status as usize];
            assert!(run.stdout.contains(words), "{run:?}");
        }
    }
}

#[test]
fn a_limit_leaves_a_bound_unchecked_and_no_fault() {
    let result = fixture("valid", "plain").to_string();
    for (limit, why) in [("--time-limit 0", "time"), ("--memory-limit 1M", "memory")] {
        let run = verify(&result, limit).exits(3);
        assert!(run.stdout.contains(&format!("not checked: {why} ran out")), "{run:?}");
        verify(&result, &format!("{limit} --strict")).exits(1);
    }
}

#[test]
fn a_certificate_that_does_not_prove_a_true_bound_is_a_fault() {
    for (field, value, cause) in [
        ("bound", json!(1), "its certificate is for the bound 1,"),
        ("multipliers", json!([]), "within the nodes that it states"),
    ] {
        let mut result = fixture("valid", "proportional");
        result["certificate"][field] = value;
        result["certificate"]["nodes"] = json!(0);
        let run = verify(&result.to_string(), "").exits(1);
        assert!(run.stdout.contains(cause), "{run:?}");
    }
}

#[test]
fn a_certificate_that_cannot_be_read_is_bad_input() {
    for (field, value) in
        [("bound", json!(-1)), ("multipliers", json!(["x"])), ("nodes", json!(0.5))]
    {
        let mut result = fixture("valid", "plain");
        result["certificate"][field] = value;
        verify(&result.to_string(), "").exits(2).says("line 1");
    }
}

#[test]
fn a_certificate_never_weakens_an_unproved_result() {
    let sandbox = Sandbox::new();
    let design = "--jobs 100 --vehicles 2 --family weak --load 0.5";
    sandbox.run(&format!("generate {design} --out hard.json")).exits(0);
    // Without time, both solves stop at the same bound.
    let solve = |options| sandbox.run(&format!("solve hard.json --json {options}")).exits(0);
    let plain = solve("--time-limit 0").json().remove(0);
    let certified = solve("--time-limit 0 --certify").json().remove(0);
    for field in ["status", "lower_bound", "root_bound", "root_bound_from", "ratio_max"] {
        assert_eq!(certified[field], plain[field], "{field}");
    }
    let run = solve("--time-limit 1 --certify");
    let result = &run.json()[0];
    assert_eq!(result["certificate"]["bound"], result["certified_bound"]);
    assert!(whole(&result["certified_bound"]) <= whole(&result["lower_bound"]));
    assert!(result["root_bound_from"].is_string() && result.get("solver_bound").is_none());
    sandbox.pipe(&run.stdout, "verify hard.json - --schedules-only").exits(0);
}

#[test]
fn no_certificate_is_made_unasked() {
    let result = answer(&bundled("instances/furnace.json"), "solve - --json");
    assert!(result["certificate"].is_null() && result.get("certificate_seconds").is_none());
}
