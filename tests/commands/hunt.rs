//! `tbs hunt`. Rounds, not seconds, bound each search, so that no test depends on the machine.

use serde_json::Value;

use crate::common::Sandbox;
use crate::{answer, whole};

fn hunt(options: &str) -> Value {
    answer(&"", &format!("hunt --json {options}"))
}

fn meta(found: &Value, key: &str) -> f64 {
    found["meta"][key].as_f64().unwrap()
}

/// The optimum that the hunt reports is the one that brute force finds.
#[track_caller]
fn assert_true_optimum(found: &Value) {
    let sandbox = Sandbox::new();
    sandbox.write("found.json", found.to_string());
    let approx = sandbox.run("approx found.json --json").exits(0);
    let verdict = sandbox.pipe(&approx.stdout, "verify found.json -").exits(0).stdout;
    let expected = format!("the optimum by brute force is {};", found["meta"]["optimum"]);
    assert!(verdict.contains(&expected), "{verdict} for {found}");
}

#[test]
fn it_nears_a_known_worst_case_and_shrinks_within_the_tolerance() {
    // Three jobs can come as near to 5/3 as one likes.
    let found = hunt("--jobs 3 --capacity 3 --rounds 6 --tolerance 0.02");
    let (ratio, unshrunk) = (meta(&found, "ratio"), meta(&found, "before_shrinking"));
    assert!(unshrunk > 1.66 && ratio >= 0.98 * unshrunk, "{found}");
    assert!(whole(&found["batch_time"]) <= 100, "{found}");
    assert_eq!(answer(&found, "solve - --json")["ratio_min"], found["meta"]["ratio"]);
    assert_true_optimum(&found);
}

#[test]
fn a_seed_gives_one_instance_on_any_number_of_threads() {
    let with = |options| hunt(&format!("--jobs 4 --capacity 2 --rounds 3 {options}"));
    assert_eq!(with("--threads 1"), with("--threads 3"));
}

#[test]
fn it_can_maximise_the_share_of_the_guarantee() {
    let found = hunt("--jobs 3 --capacity 2 --rounds 3 --objective share");
    let result = answer(&found, "solve - --json");
    let [ratio, guarantee] = ["ratio_min", "guarantee"].map(|key| result[key].as_f64().unwrap());
    assert!((meta(&found, "share") - (ratio - 1.0) / (guarantee - 1.0)).abs() < 1e-12);
    assert!(meta(&found, "share") > 0.2, "{found}");
    let run = Sandbox::new().run("hunt --jobs 3 --capacity 1 --objective share");
    run.exits(2).says("needs the guarantee");
}

#[test]
fn batch_costs_and_vehicles_are_hunted_too() {
    // A dear enough batch makes Algorithm 1's three batches cost three times one.
    let found = hunt("--jobs 3 --capacity 3 --rounds 4 --batch-cost any");
    assert!(meta(&found, "ratio") > 2.5, "{found}");
    assert_true_optimum(&found);
    let found = hunt("--jobs 3 --capacity 2 --rounds 1 --batch-cost 2.5 --vehicles 2");
    assert_eq!((found["batch_cost"].as_f64(), whole(&found["vehicles"])), (Some(2.5), 2));
    assert_true_optimum(&found);
}

#[test]
fn a_users_program_is_attacked_and_its_failures_are_shown() {
    // It knows only instances of two jobs, and never lets them share a batch.
    let sandbox = Sandbox::new();
    sandbox.write("apart.sh", r#"echo '{"batches": [["J1"], ["J2"]]}'"#);
    let run = sandbox.run(
        "hunt --jobs 2 --capacity 2 --rounds 1 --heuristic 'apart=sh apart.sh' --out worst.json",
    );
    assert!(run.exits(0).says("warning: apart failed on").stdout.contains("ratio"));
    let found: Value = serde_json::from_str(&sandbox.read("worst.json")).unwrap();
    assert!(meta(&found, "ratio") > 1.9, "{found}");
}

#[test]
fn a_program_that_never_answers_ends_the_hunt() {
    let run = Sandbox::new().run("hunt --jobs 5 --capacity 2 --rounds 100000 --heuristic no=false");
    assert_eq!(run.exits(2).says("exit status: 1").says("no feasible schedule").stdout, "");
}

#[test]
fn only_algorithm_1_is_given_a_share_of_its_guarantee() {
    let printed = |options| {
        Sandbox::new()
            .run(&format!("hunt --jobs 2 --capacity 2 --rounds 1 {options}"))
            .exits(0)
            .stdout
    };
    assert!(printed("").contains("share"));
    assert!(!printed("--heuristic smith").contains("share"));
    assert!(printed("--heuristic smith --json").contains(r#""share":null"#));
    assert!(printed("--heuristic smith --objective share").contains("for Algorithm 1 only"));
}
