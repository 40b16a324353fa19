//! What a rerun with other options does again, and what it keeps.

use serde_json::{Value, json};

use crate::bench::PAIR;
use crate::common::Sandbox;

fn solves_with(sandbox: &Sandbox, options: &str) -> usize {
    let before = sandbox.kept("s").len();
    sandbox.run(&format!("study set.jsonl --out s {options}")).exits(0);
    sandbox.kept("s").len() - before
}

/// A study of `PAIR` whose one attempt stopped at cost 9 and bound 8, with `fields` on top.
fn stopped(options: &str, fields: Value) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("set.jsonl", PAIR);
    solves_with(&sandbox, options);
    sandbox.forge("s", |line| {
        (line["result"]["lower_bound"], line["result"]["root_bound"]) = (8.into(), 8.into());
        line["result"].as_object_mut().unwrap().extend(fields.as_object().unwrap().clone());
    });
    sandbox
}

#[test]
fn more_time_retries_only_what_is_unproved() {
    let sandbox = Sandbox::with_set(3);
    assert_eq!(solves_with(&sandbox, "--time-limit 500"), 3);
    sandbox.generate("more.jsonl", "--jobs 12 --count 2");
    assert_eq!(solves_with(&sandbox, "more.jsonl --time-limit 0"), 2);
    assert_eq!(sandbox.status("s")["stopped_by"], json!({"time_limit": 2}));
    assert_eq!(solves_with(&sandbox, "more.jsonl --time-limit 0"), 0);
    assert_eq!(solves_with(&sandbox, "more.jsonl --time-limit 1000"), 2);
    assert_eq!(solves_with(&sandbox, "more.jsonl"), 0);
    assert_eq!(sandbox.column("s/runs.csv", "status"), ["optimal"; 5]);
}

#[test]
fn a_stopped_solve_is_retried_with_more_of_what_stopped_it() {
    let limits = |time, memory| format!("--time-limit {time} --memory-limit {memory}");
    let cramped = json!({"status": "time_limit", "memory_bound": true});
    for (fields, time, memory, solves) in [
        (json!({"status": "time_limit"}), "60.1", "1G", 0),
        (json!({"status": "time_limit"}), "50", "2G", 0),
        (json!({"status": "time_limit"}), "61", "1G", 1),
        (cramped.clone(), "60.1", "1G", 0),
        (cramped, "60.1", "2G", 1),
        (json!({"status": "memory_limit"}), "60.1", "500M", 0),
        (json!({"status": "memory_limit"}), "60.1", "2G", 1),
        (json!({"status": "interrupted"}), "60.1", "1G", 1),
    ] {
        let sandbox = stopped(&limits("60.1", "1G"), fields.clone());
        assert_eq!(
            solves_with(&sandbox, &limits(time, memory)),
            solves,
            "{fields} {time} {memory}"
        );
    }
}

#[test]
fn a_gap_is_retried_only_for_a_smaller_one_than_was_reached() {
    let sandbox = stopped("", json!({"status": "gap_reached"}));
    sandbox.forge("s", |line| line["result"]["options"]["gap"] = json!(0.2));
    assert_eq!(solves_with(&sandbox, "--gap 0.112"), 0);
    assert_eq!(solves_with(&sandbox, "--gap 0.111"), 1);
}

#[test]
fn the_best_cost_and_the_best_bound_may_come_from_different_attempts() {
    let sandbox = stopped("", json!({"status": "time_limit", "seconds": 2}));
    let mut second = sandbox.kept("s").remove(0);
    second["id"] = "second".into();
    let result = &mut second["result"];
    (result["cost"], result["lower_bound"], result["seconds"]) = (10.into(), 9.into(), 3.into());
    result["schedule"]["batches"] = json!([{"start": 1, "jobs": ["J1", "J2"]}]);
    sandbox.write("s/runs/second.jsonl", format!("{second}\n"));
    let run = sandbox.run("study set.jsonl --out s --json").exits(0).says("to do: 0 solves");
    let best = &run.json()[0];
    assert_eq!([&best["cost"], &best["lower_bound"]], [9, 9]);
    assert_eq!([&best["status"], &best["exact"]["ratio_max"]], ["optimal", "10/9"]);
    assert_eq!(best["seconds"].as_f64(), Some(5.0));
    assert_eq!(best["schedule"]["batches"].as_array().unwrap().len(), 2);
}

#[test]
fn each_method_has_runs_of_its_own() {
    let sandbox = Sandbox::with_set(2);
    let methods = ["", "--bound lemma2", "--no-dominance", "--ties longest"];
    assert_eq!(methods.map(|method| solves_with(&sandbox, method)), [2; 4]);
    assert_eq!(methods.map(|method| solves_with(&sandbox, method)), [0; 4]);
    assert_eq!(solves_with(&sandbox, "--threads 1 --memory-limit 300M --group-by n"), 0);
}

#[test]
fn workers_share_the_memory_and_the_threads() {
    for (workers, share) in [(1, 900 << 20), (3, 300 << 20)] {
        let sandbox = Sandbox::with_set(4);
        solves_with(&sandbox, &format!("--memory-limit 900M --threads 3 --workers {workers}"));
        for line in sandbox.kept("s") {
            assert_eq!(line["result"]["options"]["memory_limit"], share);
            assert_eq!([&line["workers"], &line["result"]["threads"]], [workers, 3]);
        }
    }
}

#[test]
fn a_study_that_would_itself_exceed_the_memory_limit_is_refused() {
    let sandbox = Sandbox::with_set(2000);
    let run = sandbox.run("study set.jsonl --out s --memory-limit 17M");
    run.exits(2).says("2000 instances does not fit").says("the memory limit is 17 MiB");
    assert!(!sandbox.path("s").exists());
    // What the program itself takes is no reason to refuse.
    let sandbox = Sandbox::with_set(2);
    sandbox.run("study set.jsonl --out s --memory-limit 2M").exits(0);
    assert_eq!(sandbox.status("s")["proved"], 2);
}

#[test]
fn one_versions_runs_are_set_aside_and_done_again() {
    let sandbox = Sandbox::with_set(2);
    solves_with(&sandbox, "");
    let costs = sandbox.column("s/runs.csv", "cost");
    sandbox.forge("s", |line| {
        let result = &mut line["result"];
        (result["version"], result["cost"], result["lower_bound"]) =
            ("0.0.9".into(), 1.into(), 1.into());
    });
    sandbox.run("verify s").exits(1);
    sandbox.generate("set.jsonl", "--jobs 5 --count 3");
    sandbox.run("study set.jsonl --out s").exits(1);
    let redo = "study set.jsonl --out s --set-aside 0.0.9";
    sandbox.run(redo).exits(0).says("to do: 2 solves");
    sandbox.run(redo).exits(0).says("to do: 0 solves");
    assert_eq!(sandbox.column("s/runs.csv", "cost")[..2], costs);
    let status = sandbox.status("s");
    assert_eq!(status["versions"], json!({env!("CARGO_PKG_VERSION"): 3}));
    assert_eq!(status["set_aside"], 2);
    assert_eq!(sandbox.kept_part("s", "result").len(), 5);
    sandbox.run("verify s").exits(0);
}

#[test]
fn an_ablation_is_a_method_of_its_own_in_any_order_of_its_rules() {
    let sandbox = Sandbox::with_set(2);
    let rules = [
        "",
        "--without block",
        "--without block,exchange",
        "--without exchange,block,exchange",
        "",
    ];
    assert_eq!(rules.map(|rules| solves_with(&sandbox, rules)), [2, 2, 2, 0, 0]);
    sandbox.run("study s --out ablated --without block").exits(0);
    sandbox.run("report s ablated --out both").exits(0);
    assert_eq!(sandbox.column("ablated/runs.csv", "without"), ["block"; 2]);
}
