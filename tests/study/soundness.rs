//! Wrong runs are found, and folders of every format are read or clearly refused.

use serde_json::{Value, json};

use crate::bench::PAIR;
use crate::common::Sandbox;

const STUDY: &str = "study pair.json --out s --heuristic smith";

/// A study of `PAIR`, with these values put at these paths in each line that has them.
fn forged(edits: &[(&str, Value)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("pair.json", PAIR);
    sandbox.run(STUDY).exits(0);
    sandbox.forge("s", |line| {
        for (path, value) in edits {
            line.pointer_mut(path).into_iter().for_each(|place| place.clone_from(value));
        }
    });
    sandbox
}

/// The solver claims that one batch, at a cost of 10, is optimal.
fn false_optimum() -> Sandbox {
    forged(&[
        ("/result/cost", json!(10)),
        ("/result/lower_bound", json!(10)),
        ("/result/schedule/batches", json!([{"start": 1, "jobs": ["J1", "J2"]}])),
    ])
}

#[test]
fn verify_names_each_kind_of_wrong_run() {
    forged(&[]).run("verify s").exits(0);
    for (path, value, message) in [
        ("/result/schedule/batches/1/start", json!(2), "costs 13, not 9"),
        ("/result/lower_bound", json!(8), "status"),
        ("/result/algorithm1", json!(11), "algorithm1"),
        ("/result/certified_bound", json!(99), "certified_bound"),
        ("/instance/jobs/0/weight", json!(2), "hash"),
        ("/heuristic/cost", json!(8), "smith: the schedule costs 9, not 8"),
        ("/heuristic/schedule", Value::Null, "exactly when its status is ok"),
        ("/result", Value::Null, "neither a run"),
    ] {
        forged(&[(path, value)]).run("verify s").exits(1).says(".jsonl: line").says(message);
    }
    false_optimum().run("verify s").exits(1);
}

#[test]
fn verify_holds_the_runs_of_a_large_instance_against_each_other() {
    let sandbox = Sandbox::new();
    sandbox.generate("one.json", "--jobs 14");
    sandbox.run("study one.json --out s").exits(0);
    sandbox.run("study one.json --out early --time-limit 0").exits(0);
    let mut early = sandbox.kept("early").remove(0);
    let optimum = sandbox.kept("s")[0]["result"]["cost"].as_u64().unwrap();
    early["result"]["lower_bound"] = (optimum + 1).into();
    early["result"]["ratio_max"] = Value::Null;
    early["result"]["exact"]["ratio_max"] = Value::Null;
    sandbox.write("s/runs/early.jsonl", format!("{early}\n"));
    sandbox.run("verify s").exits(1).says("early.jsonl: line 1").says("but a schedule costs");
    sandbox.run("report s").exits(1).says("contradiction");
}

#[test]
fn a_contradiction_is_kept_and_named_and_fails_the_study() {
    let sandbox = false_optimum();
    sandbox.run(STUDY).exits(1).says("contradiction").says("pair");
    sandbox.run("report s").exits(1).says("contradiction");
    assert_eq!(sandbox.column("s/runs.csv", "status"), ["contradicted"]);
    assert_eq!(sandbox.kept_part("s", "result")[0]["lower_bound"], 10);
}

#[test]
fn no_run_that_verify_refutes_counts_in_a_report() {
    for (path, value) in [
        ("/result/schedule/batches/1/start", json!(2)),
        ("/result/algorithm1", json!(11)),
        ("/result/has_ties", json!(true)),
        ("/result/seconds", json!(-5)),
        ("/instance/jobs/0/weight", json!(2)),
        ("/heuristic/cost", json!(10)),
    ] {
        for has_checksums in [true, false] {
            let sandbox = forged(&[(path, value.clone())]);
            if !has_checksums {
                sandbox.forge("s", |line| drop(line.as_object_mut().unwrap().remove("checksum")));
            }
            sandbox.run("verify s").exits(1);
            sandbox.run("report s").exits(1).says("contradiction").says(".jsonl: line");
            // A heuristic's wrong run takes nothing from the solver's proof.
            let is_solvers = !path.starts_with("/heuristic");
            let proved = if is_solvers { "0" } else { "1" };
            assert_eq!(sandbox.column("s/summary.csv", "proved"), [proved], "{path}");
            let mut runs = sandbox.rows("s/heuristics.csv");
            runs.retain(|run| run["heuristic"] == "smith" && !run["ratio_min"].is_empty());
            assert_eq!(runs, [], "{path}");
        }
    }
    let sandbox = false_optimum();
    sandbox.run("study pair.json --out s").exits(1).says("but one costs 9");
    assert_eq!(sandbox.status("s")["stopped_by"], json!({"contradicted": 1}));
    forged(&[("/result/ratio_max", json!(7))]).run("report s").exits(0).says("ratios are wrong");
}

#[test]
fn an_instance_that_was_changed_in_the_manifest_has_no_result() {
    let sandbox = forged(&[]);
    let manifest = sandbox.read("s/manifest.json");
    sandbox.write("s/manifest.json", manifest.replace("\"weight\":4", "\"weight\":5"));
    for command in ["verify s", "report s"] {
        sandbox.run(command).exits(1).says("manifest.json: pair: its hash");
    }
    assert_eq!(sandbox.status("s")["proved"], 0);
}

#[test]
fn a_newer_format_is_refused_untouched() {
    let newer_runs = forged(&[("/format", json!(99))]);
    let newer_manifest = forged(&[]);
    newer_manifest.write("s/manifest.json", "{\"format\": 99}");
    for sandbox in [newer_runs, newer_manifest] {
        let manifest = sandbox.read("s/manifest.json");
        for command in [&format!("{STUDY} --repeats 2"), "report s", "status s", "verify s"] {
            sandbox.run(command).exits(2).says("format 99").says("newer tbs");
        }
        assert_eq!(sandbox.read("s/manifest.json"), manifest);
    }
}

/// tbs 0.1.0 wrote the fixture. It must never be regenerated.
#[test]
fn a_format_1_folder_opens_whole() {
    let sandbox = Sandbox::with_fixture("study-format-1");
    let manifest: Value = serde_json::from_str(&sandbox.read("study/manifest.json")).unwrap();
    let command = manifest["commands"].as_array().unwrap().last().unwrap().as_str().unwrap();
    let expected = json!({
        "format": 1, "instances": 4, "proved": 3, "unproved": 1, "missing": 0,
        "certified": 0, "certified_bounds": 0, "stopped_by": {"time_limit": 1}, "lower_bounds": {},
        "heuristics": {"smith": {"ok": 4}, "fixed": {"ok": 4, "infeasible": 4}},
        "versions": {"0.1.0": 16}, "set_aside": 3, "torn_lines": 1,
        "damaged_lines": [], "bad_inputs": [], "command": command
    });
    assert_eq!(sandbox.status("study"), expected);
    sandbox.run("verify study --schedules-only").exits(0);
    sandbox.run("report study").exits(0);
    assert_eq!(sandbox.column("study/runs.csv", "cost")[..3], ["9", "11", "4.25"]);
    let command = format!("{} --keep fixed", &command["tbs ".len()..]);
    sandbox.run(&command).exits(0).says("to do: 0 solves, 0 heuristic runs");
}
