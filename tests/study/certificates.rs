//! `study --certify`, and what `status` and `verify DIR` say of lower bounds.

use serde_json::{Value, json};

use crate::common::Sandbox;

const STUDY: &str = "study set.jsonl --out s";

/// Too large for the brute force.
fn with_set(count: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.generate("set.jsonl", &format!("--jobs 10 --count {count}"));
    sandbox
}

#[test]
fn a_study_is_called_sound_only_if_its_bounds_were_checked() {
    let sandbox = with_set(3);
    sandbox.run(STUDY).exits(0);
    for (options, status) in [("--schedules-only", 0), ("--time-limit 0", 3)] {
        let verdict = sandbox.run(&format!("verify s {options}")).exits(status).stdout;
        assert!(!verdict.contains("sound") && verdict.contains("3 not checked"), "{verdict}");
        sandbox.run(&format!("verify s {options} --strict")).exits(1);
    }
    for options in ["", "--strict"] {
        let verdict = sandbox.run(&format!("verify s {options}")).exits(0).stdout;
        assert!(verdict.starts_with("sound") && verdict.contains("3 by certificate"), "{verdict}");
    }
    assert_eq!(sandbox.status("s")["certified"], 0);
}

#[test]
fn new_results_hold_their_certificates() {
    let sandbox = with_set(2);
    let results = sandbox.run(&format!("{STUDY} --certify --json")).exits(0).stdout;
    assert_eq!(sandbox.kept("s").len(), 2);
    assert_eq!(sandbox.status("s")["certified"], 2);
    assert_eq!(sandbox.column("s/runs.csv", "certified"), ["true"; 2]);
    sandbox.pipe(&results, "verify set.jsonl - --strict").exits(0);
    sandbox.run("verify s --strict").exits(0);
    sandbox.run(&format!("{STUDY} --certify")).exits(0);
    assert_eq!(sandbox.kept("s").len(), 2);
}

#[test]
fn a_finished_study_is_certified_shard_by_shard_without_solving() {
    let sandbox = with_set(8);
    let before = sandbox.run(&format!("{STUDY} --json")).exits(0).json();
    let first = sandbox.run(&format!("{STUDY} --certify --shard 0/2 --json")).exits(0).json().len();
    assert!((1..8).contains(&first));
    assert_eq!(sandbox.status("s")["certified"], first);
    sandbox.run("verify s --strict --schedules-only").exits(1);
    let rest = format!("to do: 0 solves, 0 heuristic runs, {} certificates", 8 - first);
    sandbox.run(&format!("{STUDY} --certify --shard 1/2")).exits(0).says(&rest);
    sandbox.run("verify s --strict --schedules-only").exits(0);
    assert_eq!(sandbox.kept_part("s", "result").len(), 8);

    let after = sandbox.run(&format!("{STUDY} --json")).exits(0).json();
    for (before, after) in before.iter().zip(&after) {
        assert_eq!(after["certificate"]["bound"], before["cost"]);
        assert_eq!(after["seconds"], before["seconds"]);
        assert!(after["certificate_seconds"].is_number());
    }
}

#[test]
fn a_search_that_failed_is_repeated_only_with_more_time() {
    let sandbox = with_set(1);
    sandbox.run(STUDY).exits(0);
    let hurried = format!("{STUDY} --certify --time-limit 0 --json");
    let result = sandbox.run(&hurried).exits(0).says("1 certificates").json().remove(0);
    assert_eq!([&result["status"], &result["certificate"]], [&json!("optimal"), &Value::Null]);
    assert!(result["certificate_note"].is_string());
    sandbox.run(&hurried).exits(0);
    assert_eq!(sandbox.kept("s").len(), 2);
    sandbox.run(&format!("{STUDY} --certify")).exits(0);
    assert_eq!(sandbox.status("s")["certified"], 1);
}

#[test]
fn strict_fails_while_an_instance_has_not_run() {
    let sandbox = Sandbox::with_set(8);
    sandbox.run(&format!("{STUDY} --shard 0/2")).exits(0);
    assert!(!sandbox.run("verify s --strict").exits(1).stdout.contains("sound"));
}

/// A study whose one result calls a schedule optimal that is not, with `certificate` beside it.
fn false_optimum(certificate: impl Fn(&Value) -> Value) -> Sandbox {
    let sandbox = with_set(1);
    sandbox.run(&format!("{STUDY} --time-limit 0")).exits(0);
    let optimum = sandbox.run("solve set.jsonl --json").exits(0).json().remove(0);
    sandbox.forge("s", |line| {
        let result = &mut line["result"];
        assert_ne!(result["cost"], optimum["cost"]);
        (result["status"], result["lower_bound"]) = ("optimal".into(), result["cost"].clone());
        (result["ratio_min"], result["ratio_max"]) = Default::default();
        (result["exact"]["ratio_min"], result["exact"]["ratio_max"]) = Default::default();
        result["certificate"] = certificate(&result["cost"]);
    });
    sandbox
}

#[test]
fn certifying_finds_a_false_optimum_and_the_tables_then_leave_it_out() {
    let sandbox = false_optimum(|_| Value::Null);
    sandbox.run("verify s --schedules-only").exits(0);
    sandbox.run("verify s").exits(1).says("but one costs");
    sandbox.run(&format!("{STUDY} --certify")).exits(1).says("the solver is wrong");
    sandbox.run("report s").exits(1).says("contradiction");
    sandbox.run("verify s").exits(1);
    assert_eq!(sandbox.column("s/runs.csv", "status"), ["contradicted"]);
    assert_eq!(sandbox.status("s")["proved"], 0);
}

#[test]
fn a_forged_certificate_is_not_counted() {
    let sandbox = false_optimum(
        |cost| json!({"bound": cost, "multipliers": [], "batch_multiplier": 0, "time_step": 0, "nodes": 9}),
    );
    sandbox.run("verify s").exits(1);
    sandbox.run("report s").exits(1);
    assert_eq!(sandbox.status("s")["certified"], 0);
}

#[test]
fn eight_jobs_are_proved_without_the_brute_force() {
    let sandbox = Sandbox::new();
    sandbox.generate("set.jsonl", "--jobs 8 --vehicles 1,2 --count 10");
    sandbox.run(STUDY).exits(0);
    let verdict = sandbox.run("verify s").exits(0).stdout;
    assert!(verdict.starts_with("sound: 20 solves (0 also by brute force)"), "{verdict}");
}

/// The twelve jobs have the optimum 264120, and no schedule that is kept comes near it.
#[cfg(unix)]
#[test]
fn a_bound_above_the_solvers_is_checked_too() {
    for (bound, status) in [(264120, 0), (264121, 1)] {
        let sandbox = Sandbox::new();
        sandbox.generate("set.jsonl", "--jobs 12");
        sandbox.write("bound.sh", format!("echo '{{\"lower_bound\": {bound}}}'"));
        sandbox.run(&format!("{STUDY} --time-limit 0 --lower-bound 'mine=sh bound.sh'")).exits(0);
        assert_eq!(sandbox.column("s/bounds.csv", "status"), ["ok"]);
        sandbox.run("verify s").exits(status);
    }
}

#[test]
fn an_old_solver_bound_is_the_lower_bound_beside_the_certified_one() {
    let sandbox = Sandbox::with_fixture("study-format-1-certified");
    let kept = sandbox.kept_part("study", "result");
    let lowered = kept.iter().find(|result| result["solver_bound"].is_number()).unwrap();
    sandbox.run("report study").exits(0);
    let rows = sandbox.rows("study/runs.csv");
    let row = rows.iter().find(|row| lowered["name"] == row["name"]).unwrap();
    assert_eq!(row["lower_bound"], lowered["solver_bound"].to_string());
    assert_eq!(row["certified_bound"], lowered["lower_bound"].to_string());
    assert_eq!(row["certified"], "false");
}
