//! `tbs verify INSTANCE RESULT`, on sound results and on each kind of wrong one.

use serde_json::{Value, json};

use crate::common::{Run, Sandbox};
use crate::{answer, bundled, instance};

/// The jobs arrive at 0, 1 and 4. The optimum, 294, has the batches J1 J2 at 1 and J3 at 11.
fn three_jobs() -> Value {
    instance(2, 10, 0, &[(0, 10), (1, 11), (3, 3)])
}

fn verify(instance: &Value, result: &Value) -> Run {
    let sandbox = Sandbox::new();
    sandbox.write("instance.json", instance.to_string());
    sandbox.pipe(&result.to_string(), "verify instance.json -")
}

#[track_caller]
fn assert_refuted(instance: &Value, result: &Value, cause: &str) {
    let run = verify(instance, result).exits(1).says("1 of 1 results failed");
    assert!(run.stdout.starts_with("WRONG") && run.stdout.contains(cause), "{cause}: {run:?}");
}

#[test]
fn results_of_format_1_stay_readable() {
    let sandbox = Sandbox::new();
    sandbox.write("instances.jsonl", bundled("tests/fixtures/instances-format1.jsonl"));
    let run =
        sandbox.pipe(&bundled("tests/fixtures/results-format1.jsonl"), "verify instances.jsonl -");
    let report = run.exits(0).stdout;
    assert_eq!(report.lines().count(), 8);
    assert!(report.lines().take(4).all(|line| line.ends_with("optimal by brute force")));
}

#[test]
fn the_first_releases_certify_is_still_taken() {
    let sandbox = Sandbox::new();
    sandbox.write("a.json", three_jobs().to_string());
    let result = sandbox.run("solve a.json --json").exits(0).stdout;
    sandbox.pipe(&result, "verify a.json - --certify --strict").exits(0);
    sandbox.pipe(&result, "verify a.json - --certify --schedules-only").exits(2);
}

#[test]
fn a_bare_schedule_is_priced() {
    let batches = json!([{"jobs": ["J1"]}, {"jobs": ["J2", "J3"]}]);
    let result = json!({"schedule": {"routes": [["J1", "J2", "J3"]], "batches": batches}});
    let run = verify(&three_jobs(), &result).exits(0);
    assert!(run.stdout.contains("cost 380; the optimum by brute force is 294"), "{run:?}");
}

#[test]
fn each_fault_of_a_schedule_is_named() {
    let sound = json!({"cost": 294, "schedule": {
        "routes": [["J1", "J2", "J3"]],
        "batches": [{"start": 1, "jobs": ["J1", "J2"]}, {"start": 11, "jobs": ["J3"]}],
    }});
    verify(&three_jobs(), &sound).exits(0);
    for (place, value, cause) in [
        ("/cost", json!(293), "costs 294, not 293"),
        ("/schedule/routes", json!([["J1", "J2"], ["J3"]]), "2 routes for 1 vehicle"),
        ("/schedule/routes/0", json!(["J1", "J2"]), "\"J3\" is missing from the routes"),
        ("/schedule/routes/0", json!(["J3", "J2", "J1"]), "\"J1\" arrives at 4"),
        ("/schedule/routes/0/2", json!("J9"), "no job \"J9\""),
        ("/schedule/batches/0/start", json!(0), "\"J2\" arrives at 1"),
        ("/schedule/batches/1/start", json!(10), "busy until 11"),
        ("/schedule/batches/1/start", json!(11.5), "more digits"),
        ("/schedule/batches/1/start", json!(u128::MAX), "128 bits"),
        ("/schedule/batches/1/jobs", json!([]), "batch 2 is empty"),
        ("/schedule/batches/1/jobs", json!(["J3", "J1"]), "\"J1\" is in the batches twice"),
        ("/schedule/batches", json!([{"jobs": ["J1", "J2", "J3"]}]), "capacity is 2"),
    ] {
        let mut result = sound.clone();
        *result.pointer_mut(place).unwrap() = value;
        assert_refuted(&three_jobs(), &result, cause);
    }
}

#[test]
fn each_false_statement_is_named() {
    let sound = answer(&three_jobs(), "solve - --json");
    verify(&three_jobs(), &sound).exits(0);
    for (place, value, cause) in [
        ("/instance_hash", json!("0"), "no instance has its instance_hash"),
        ("/status", json!("time_limit"), "the status must be optimal"),
        ("/lower_bound", json!(293), "the status must be optimal"),
        ("/lower_bound", json!(295), "above the cost"),
        ("/root_bound", json!(295), "but one costs 294"),
        ("/algorithm1", json!(294), "algorithm1 is 294, but should be 380"),
        ("/guarantee", json!(2.5), "guarantee is 2.5, but should be 3"),
        ("/ratio_max", json!(1), "ratio_max is 1"),
        ("/exact/beta", json!("4"), "exact.beta is 4, but should be 10"),
    ] {
        let mut result = sound.clone();
        *result.pointer_mut(place).unwrap() = value;
        assert_refuted(&three_jobs(), &result, cause);
    }
}

#[test]
fn brute_force_refutes_a_false_optimum() {
    let schedule = &answer(&three_jobs(), "approx - --json")["schedule"];
    let result = json!({"status": "optimal", "cost": 380, "schedule": schedule});
    assert_refuted(&three_jobs(), &result, "less than 380, but one costs 294");
}

/// Twelve jobs, which are beyond the brute force. Their optimum is 264120.
fn twelve_jobs() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run("generate --jobs 12 --out twelve.json").exits(0);
    sandbox
}

/// Algorithm 1's schedule for the twelve jobs, which costs 289353, with these fields beside it.
fn algorithm1_with(sandbox: &Sandbox, mut fields: Value) -> String {
    let approx = sandbox.run("approx twelve.json --json").exits(0).json().remove(0);
    fields["schedule"] = approx["schedule"].clone();
    fields.to_string()
}

#[test]
fn a_false_bound_is_refuted_by_default_whichever_field_claims_it() {
    let sandbox = twelve_jobs();
    for fields in [
        json!({"status": "optimal", "cost": 289353, "lower_bound": 289353}),
        json!({"status": "optimal"}),
        json!({"lower_bound": 264121}),
        json!({"lower_bound": 1, "root_bound": 264121}),
        json!({"lower_bound": 1, "solver_bound": 264121}),
        json!({"lower_bound": 1, "certified_bound": 264121}),
        json!({"lower_bound": 264121, "certified_bound": 1, "certificate":
            {"bound": 1, "multipliers": [], "batch_multiplier": 0, "time_step": 0, "nodes": 0}}),
    ] {
        let run = sandbox.pipe(&algorithm1_with(&sandbox, fields), "verify twelve.json -").exits(1);
        assert!(run.stdout.starts_with("WRONG") && run.stdout.contains("costs 264120"), "{run:?}");
    }
    let honest = algorithm1_with(&sandbox, json!({"lower_bound": 264120}));
    let run = sandbox.pipe(&honest, "verify twelve.json - --strict").exits(0);
    assert!(
        run.stdout.starts_with("ok") && run.stdout.contains("264120 by certificate"),
        "{run:?}"
    );
}

#[test]
fn an_unchecked_claim_is_never_called_ok() {
    let sandbox = twelve_jobs();
    let result = sandbox.run("solve twelve.json --json").exits(0).stdout;
    for (options, status, words) in [
        ("--time-limit 0", 3, "--time-limit"),
        ("--time-limit 0 --strict", 1, "--strict needs"),
        ("--schedules-only", 0, "passed over 1 lower bound"),
        ("--schedules-only --strict", 1, "--strict needs"),
    ] {
        let run = sandbox.pipe(&result, &format!("verify twelve.json - {options}"));
        assert!(run.exits(status).says(words).stdout.starts_with("UNCHECKED"), "{options}");
    }
    let with_fault = result + &algorithm1_with(&sandbox, json!({"cost": 1}));
    sandbox.pipe(&with_fault, "verify twelve.json - --time-limit 0").exits(1);
}

#[test]
fn strict_refuses_a_result_without_a_bound() {
    let sandbox = twelve_jobs();
    let bare = algorithm1_with(&sandbox, json!({}));
    sandbox.pipe(&bare, "verify twelve.json -").exits(0);
    let run = sandbox.pipe(&bare, "verify twelve.json - --strict").exits(1);
    assert!(run.stdout.starts_with("REFUSED") && run.stdout.contains("no lower bound"), "{run:?}");
}

#[test]
fn another_instances_name_is_refused() {
    let sandbox = twelve_jobs();
    let named = algorithm1_with(&sandbox, json!({"name": "other-instance", "lower_bound": 1}));
    let run = sandbox.pipe(&named, "verify twelve.json -").exits(1);
    assert!(run.stdout.contains("it is about \"other-instance\""), "{run:?}");

    sandbox.run("generate --jobs 4 --count 2 --out two.jsonl").exits(0);
    let mut results = sandbox.run("solve two.jsonl --json").exits(0).json();
    results[0]["name"] = results[1]["name"].clone();
    sandbox.pipe(&results[0].to_string(), "verify two.jsonl -").exits(1);
    // The hash still finds an instance that was renamed.
    results[0]["name"] = "earlier".into();
    sandbox.pipe(&results[0].to_string(), "verify two.jsonl -").exits(0);
}

#[test]
fn gap_reached_must_be_within_its_gap() {
    let schedule = &answer(&three_jobs(), "approx - --json")["schedule"];
    let result = |options| json!({"status": "gap_reached", "lower_bound": 285, "options": options, "schedule": schedule});
    // The schedule costs 380, and 285 is three quarters of that.
    verify(&three_jobs(), &result(json!({"gap": 0.25}))).exits(0);
    assert_refuted(&three_jobs(), &result(json!({"gap": 0.2499})), "not within the gap 0.2499");
    assert_refuted(&three_jobs(), &result(json!({})), "options.gap");
}

#[test]
fn an_old_solver_bound_is_a_claim_beside_the_certified_one() {
    let sandbox = Sandbox::new();
    let stored = |name| bundled(&format!("tests/fixtures/study-format-1-certified/{name}.jsonl"));
    sandbox.write("instances.jsonl", stored("instances"));
    let run = sandbox.pipe(&stored("results"), "verify instances.jsonl - --schedules-only");
    let report = run.exits(0).says("passed over 1 lower bound").stdout;
    assert_eq!(report.lines().filter(|line| line.starts_with("ok")).count(), 4, "{report}");
    assert!(report.ends_with("its certificate proves only 3465827\n"), "{report}");
}

#[test]
fn what_is_not_a_result_is_bad_input() {
    let sandbox = Sandbox::new();
    sandbox.write("a.json", three_jobs().to_string());
    sandbox.run("verify a.json").exits(2).says("give the results too");
    sandbox.run("verify a.json a.json").exits(2).says("a.json: line 1").says("`schedule`");
    sandbox.pipe("[]", "verify a.json -").exits(2).says("there is no result");
    sandbox.pipe(r#"{"format": 2}"#, "verify a.json -").exits(2).says("needs a newer tbs");
}
