//! `solve --start`, `--verbose` and `--timetable`.

use serde_json::{Value, json};

use crate::common::Sandbox;
use crate::{instance, whole};

/// With no time, a solve can only return Algorithm 1's schedule or the one that it began from.
const HURRIED: &str = "solve set.jsonl --json --time-limit 0";

fn with_set(count: usize) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("generate --jobs 25 --count {count} --out set.jsonl")).exits(0);
    sandbox
}

fn costs(sandbox: &Sandbox, command: &str) -> Vec<u128> {
    sandbox.run(command).exits(0).json().iter().map(|result| whole(&result["cost"])).collect()
}

#[test]
fn each_instance_begins_from_its_cheapest_result() {
    let sandbox = with_set(3);
    let best = sandbox.run("solve set.jsonl --json").exits(0).stdout;
    let first = sandbox.run("approx set.jsonl --json").exits(0).stdout;
    let optima = costs(&sandbox, "solve set.jsonl --json");
    let unaided = costs(&sandbox, HURRIED);
    assert!(unaided.iter().zip(&optima).all(|(unaided, optimum)| unaided > optimum));

    let backwards: Vec<_> = best.lines().rev().collect();
    sandbox.write("all.jsonl", format!("{first}{}\n{first}", backwards.join("\n")));
    assert_eq!(costs(&sandbox, &format!("{HURRIED} --start all.jsonl")), optima);

    sandbox.write("last.jsonl", backwards[0]);
    let command = format!("{HURRIED} --start last.jsonl");
    sandbox.run(&command).exits(0).says("no schedule for 2 of 3 instances");
    assert_eq!(costs(&sandbox, &command), [unaided[0], unaided[1], optima[2]]);
}

#[test]
fn a_start_gives_its_schedule_and_none_of_its_claims() {
    let sandbox = with_set(1);
    let optimum = costs(&sandbox, "solve set.jsonl --json");
    let mut result = sandbox.run(HURRIED).exits(0).json().remove(0);
    (result["status"], result["lower_bound"]) = ("optimal".into(), result["cost"].clone());
    sandbox.write("false.json", result.to_string());
    assert_eq!(costs(&sandbox, "solve set.jsonl --json --start false.json"), optimum);
}

fn one_batch(jobs: Value) -> String {
    json!({"routes": [jobs], "batches": [{"start": 1, "jobs": jobs}]}).to_string()
}

#[test]
fn a_bare_schedule_is_timed_again_and_must_be_feasible() {
    let sandbox = Sandbox::new();
    sandbox.write("set.jsonl", instance(2, 10, 0, &[(0, 10), (1, 11)]).to_string());
    sandbox.write("start.json", one_batch(json!(["J1", "J2"])));
    let command = format!("{HURRIED} --start start.json");
    // With a return time of 2, the batch runs from 3 to 13.
    assert_eq!(costs(&sandbox, &format!("{command} --return-time 2")), [21 * 13]);
    let run = sandbox.run(&format!("{command} --capacity 1")).exits(2);
    assert_eq!(run.says("start.json").says("the capacity is 1").stdout, "");
    sandbox.write("start.json", one_batch(json!(["J1", "J3"])));
    sandbox.run(&command).exits(2).says("no job \"J3\"");
    sandbox.run("solve set.jsonl --start absent.json").exits(2).says("absent.json");
}

#[test]
fn the_log_closes_in_on_the_optimum_and_stays_off_standard_output() {
    let run = with_set(1).run("solve set.jsonl --json --verbose").exits(0);
    let optimum = whole(&run.json()[0]["cost"]);
    let mut lines = run.stderr.lines().skip(1);
    assert!(lines.next().unwrap().contains("lower bound"), "{run:?}");
    let range = |line: &str| {
        let from_the_right = |at| line.split_whitespace().nth_back(at).unwrap().parse().unwrap();
        (from_the_right(3), from_the_right(2))
    };
    assert!(run.stderr.lines().all(|line| line.chars().count() <= 80), "{run:?}");
    let (reasons, steps): (Vec<_>, Vec<_>) = lines.partition(|line| line.starts_with("          "));
    let ranges: Vec<(u128, u128)> = steps.into_iter().map(range).collect();
    let is_reason = |line: &&&str| line.contains("The first took ");
    assert!(run.stderr.contains("is due at ") && run.stderr.contains("is sure, "), "{run:?}");
    assert_eq!(reasons.iter().filter(is_reason).count(), ranges.len() - 1, "{run:?}");
    assert!(ranges.len() > 1 && ranges.is_sorted_by(|a, b| a.0 <= b.0 && a.1 >= b.1), "{run:?}");
    assert_eq!(ranges.last(), Some(&(optimum, optimum)));
}

#[test]
fn the_timetable_has_a_row_for_each_job_in_the_units_of_the_input() {
    let sandbox = Sandbox::new();
    let jobs = json!([
        {"id": "light", "transport": 4, "weight": 1},
        {"id": "heavy, first", "transport": 2.5, "weight": 100},
    ]);
    let two = json!({"capacity": 1, "batch_time": 6, "return_time": 1, "jobs": jobs});
    sandbox.write("two.json", two.to_string());
    sandbox.run("solve two.json --timetable out/plan.csv").exits(0);
    let rows = [
        "job,vehicle,departure,arrival,batch,start,completion,format",
        "\"heavy, first\",1,0,2.5,1,2.5,8.5,1",
        "light,1,3.5,7.5,2,8.5,14.5,1",
    ];
    let table = sandbox.read("out/plan.csv");
    assert_eq!(table.trim_start_matches('\u{feff}').lines().collect::<Vec<_>>(), rows);
}

#[test]
fn a_timetable_is_a_csv_file_of_one_instance_and_overwrites_no_input() {
    let sandbox = with_set(2);
    sandbox.run("solve set.jsonl --timetable plan.txt").exits(2).says("must end in .csv");
    let run = sandbox.run("solve set.jsonl --timetable plan.csv").exits(2);
    assert_eq!(run.says("lists one instance, but there are 2").stdout, "");
    assert!(!sandbox.path("plan.csv").exists());

    sandbox.run("generate --jobs 3 --out jobs.csv").exits(0);
    let before = sandbox.read("jobs.csv");
    sandbox.run("solve jobs.csv --timetable jobs.csv").exits(2);
    assert_eq!(sandbox.read("jobs.csv"), before);
}
