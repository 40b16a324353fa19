//! Heuristics in a study: what is recorded of them, and when they run again.

use rustix::process::{Pid, Signal, kill_process};
use serde_json::{Value, json};

use crate::bench::PAIR;
use crate::common::{Run, Sandbox};

const ONE_BATCH: &str = r#"echo '{"batches": [["J1", "J2"]]}'"#;
const TWO_BATCHES: &str = r#"echo '{"batches": [["J1"], ["J2"]]}'"#;

fn with_scripts(scripts: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("pair.json", PAIR.replace("\"jobs\"", "\"meta\": {\"secret\": 1}, \"jobs\""));
    scripts.iter().for_each(|(name, script)| sandbox.write(name, script));
    sandbox
}

/// Runs the scripts as heuristics of the same names, and returns what was run.
fn study(sandbox: &Sandbox, scripts: &[&str], options: &str) -> Vec<String> {
    let before = sandbox.kept("s").len();
    let named: String =
        scripts.iter().map(|name| format!("--heuristic '{name}=sh {name}' ")).collect();
    sandbox.run(&format!("study pair.json --out s --workers 1 {named} {options}")).exits(0);
    let runs = sandbox.kept("s").into_iter().skip(before).filter(|l| l.get("instance").is_some());
    runs.map(|line| line["heuristic"]["name"].as_str().unwrap_or("solver").to_owned()).collect()
}

fn table(sandbox: &Sandbox, column: &str) -> Vec<String> {
    let rows = sandbox.rows("s/heuristics.csv");
    rows.iter().map(|row| format!("{} {}", row["heuristic"], row[column])).collect()
}

#[test]
fn each_failure_is_recorded_as_what_it_is() {
    let scripts = [
        ("crash", "echo out of luck >&2; exit 3"),
        ("babble", "echo hello"),
        ("cheat", r#"echo '{"batches": [{"start": 0, "jobs": ["J1", "J2"]}]}'"#),
    ];
    let sandbox = with_scripts(&scripts);
    let names = scripts.map(|(name, _)| name);
    study(&sandbox, &names, "");
    let statuses = ["algorithm1 ok", "crash crashed", "babble bad_output", "cheat infeasible"];
    assert_eq!(table(&sandbox, "status"), statuses);
    assert_eq!(sandbox.kept_part("s", "heuristic")[0]["stderr"], "out of luck\n");
    assert_eq!(sandbox.status("s")["heuristics"]["cheat"], json!({"infeasible": 1}));
    assert_eq!(study(&sandbox, &names, "--keep crash --keep cheat"), ["babble"]);
    sandbox.run("verify s").exits(0);
}

#[test]
fn a_time_out_is_tried_again_under_another_limit() {
    let sandbox = with_scripts(&[("h", &format!("[ -e awake ] || sleep 1000; {ONE_BATCH}"))]);
    study(&sandbox, &["h"], "--heuristic-time-limit 0.1");
    assert_eq!(table(&sandbox, "status")[1], "h timed_out");
    sandbox.write("awake", "");
    assert_eq!(study(&sandbox, &["h"], "--keep h --heuristic-time-limit 0.1"), [""; 0]);
    assert_eq!(study(&sandbox, &["h"], "--keep h --heuristic-time-limit 500"), ["h"]);
    assert_eq!(study(&sandbox, &["h"], "--keep h --heuristic-time-limit 900"), [""; 0]);
    assert_eq!(table(&sandbox, "cost")[1], "h 10");
}

#[test]
fn a_kept_heuristic_runs_only_if_it_is_added_or_its_script_is_edited() {
    let sandbox = with_scripts(&[("a", ONE_BATCH), ("b", ONE_BATCH)]);
    assert_eq!(study(&sandbox, &[], ""), ["solver"]);
    assert_eq!(study(&sandbox, &["a"], ""), ["a"]);
    assert_eq!(study(&sandbox, &["a", "b"], "--keep a"), ["b"]);
    sandbox.write("a", TWO_BATCHES);
    assert_eq!(study(&sandbox, &["a", "b"], "--keep a --keep b"), ["a"]);
    assert_eq!(table(&sandbox, "cost"), ["algorithm1 10", "a 9", "b 10"]);
    assert_eq!(study(&sandbox, &["b"], "--keep b --heuristic algorithm1"), [""; 0]);
    assert_eq!(table(&sandbox, "cost"), ["algorithm1 10", "b 10"]);
    assert_eq!(study(&sandbox, &["a", "b"], "--keep a --rerun b"), ["b"]);
}

#[test]
fn a_program_gets_the_whole_instance_and_a_seed_for_each_repeat() {
    let sandbox =
        with_scripts(&[("h", &format!("cat >input; echo $TBS_SEED >>seeds; {ONE_BATCH}"))]);
    let repeats = |count| {
        study(&sandbox, &["h"], &format!("--keep h --heuristic smith --seed 7 --repeats {count}"))
    };
    assert_eq!(repeats(2), ["solver", "h", "h", "smith"]);
    assert_eq!(repeats(3), ["h"]);
    assert_eq!(sandbox.read("seeds"), "7\n8\n9\n");
    let expected = json!({
        "name": "pair", "capacity": 2, "batch_time": 1, "return_time": 0, "vehicles": 1,
        "batch_cost": 0,
        "jobs": [{"id": "J1", "transport": 0, "weight": 1}, {"id": "J2", "transport": 1, "weight": 4}]
    });
    assert_eq!(serde_json::from_str::<Value>(&sandbox.read("input")).unwrap(), expected);
}

#[test]
fn an_interrupted_run_does_not_count_against_the_heuristic() {
    let script = format!("[ -e began ] || {{ touch began; sleep 1000; }}; {ONE_BATCH}");
    let sandbox = with_scripts(&[("h", &script)]);
    let mut child =
        sandbox.command("study pair.json --out s --heuristic 'h=sh h'").spawn().unwrap();
    sandbox.await_lines("s", 1, &mut child);
    while !sandbox.path("began").exists() && child.try_wait().unwrap().is_none() {
        std::thread::yield_now();
    }
    kill_process(Pid::from_child(&child), Signal::INT).unwrap();
    Run::from(child.wait_with_output().unwrap()).exits(130);
    assert_eq!(sandbox.status("s")["heuristics"]["h"], json!({"missing": 1}));
    assert_eq!(study(&sandbox, &["h"], ""), ["h"]);
}

#[test]
fn a_programs_cpu_time_counts_its_children_and_not_its_waiting() {
    let sandbox = Sandbox::new();
    sandbox.write("pair.json", PAIR);
    // The kernel ends the loop after one second of CPU time, however busy the machine is.
    let answer = r#"echo '{"order": ["J1", "J2"]}'"#;
    sandbox.write("busy.sh", format!("(ulimit -t 1; while :; do :; done); {answer}"));
    sandbox.write("idle.sh", format!("sleep 1; {answer}"));
    let heuristics = "--heuristic 'busy=sh busy.sh' --heuristic 'idle=sh idle.sh'";
    sandbox.run(&format!("study pair.json --out s {heuristics}")).exits(0);
    let rows = sandbox.rows_with_times("s/heuristics.csv");
    let cpu = |name| {
        let row = rows.iter().find(|row| row["heuristic"] == name).unwrap();
        row["cpu_seconds"].parse::<f64>().unwrap()
    };
    assert!(cpu("idle") < 0.5 && 0.5 < cpu("busy"), "{rows:?}");
}
