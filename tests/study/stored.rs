//! What each format version stored. Never regenerate it.

use serde_json::json;

use crate::common::Sandbox;

/// By commit 0d279b1, with certificates, bounds and a rival.
const CERTIFIED: &str = "study-format-1-certified";
/// By version 0.3.0, with `--set` and `--without`.
const WITH_PARAMETERS: &str = "study-format-1-parameters";

#[test]
fn a_certified_study_opens_whole() {
    let sandbox = Sandbox::with_fixture(CERTIFIED);
    let status = sandbox.status("study");
    let counts = ["proved", "certified", "unproved", "certified_bounds"].map(|key| &status[key]);
    assert_eq!(counts, [4, 4, 1, 1]);
    assert_eq!(status["heuristics"]["rival"], json!({"infeasible": 3, "ok": 2}));
    assert_eq!(status["lower_bounds"]["lemma2"], json!({"not_applicable": 2, "ok": 3}));
    assert_reports_as_stored(&sandbox);
}

#[test]
fn a_study_with_parameters_opens_whole_and_goes_on() {
    let sandbox = Sandbox::with_fixture(WITH_PARAMETERS);
    let status = sandbox.status("study");
    assert_eq!([&status["proved"], &status["certified"]], [4, 4]);
    assert_reports_as_stored(&sandbox);
    assert_eq!(sandbox.column("study/runs.csv", "without"), ["annealing"; 4]);
    assert_eq!(sandbox.column("study/runs.csv", "parameters"), ["first_width=4 least_gain=0.1"; 4]);
    let command = &status["command"].as_str().unwrap()["tbs ".len()..];
    sandbox.run(command).exits(0).says("to do: 0 solves");
    sandbox.run("verify instances.jsonl results.jsonl --strict").exits(0).says("confirmed: 4 of 4");
}

fn assert_reports_as_stored(sandbox: &Sandbox) {
    let columns = [
        ("runs.csv", "cost"),
        ("heuristics.csv", "cost"),
        ("heuristics.csv", "status"),
        ("bounds.csv", "value"),
    ];
    let read = || columns.map(|(file, name)| sandbox.column(&format!("study/{file}"), name));
    let stored = read();
    sandbox.run("report study").exits(0);
    assert_eq!(read(), stored);
    sandbox.run("verify study --schedules-only").exits(0);
}

#[test]
fn it_goes_on_and_each_release_has_its_own_version() {
    let sandbox = Sandbox::with_fixture(CERTIFIED);
    let command = sandbox.status("study")["command"].as_str().unwrap()["tbs ".len()..].to_owned();
    // Its memory is the default, and more of that would be a reason to solve again.
    let command = format!("{command} --memory-limit 1G --keep rival");
    sandbox.run(&command).exits(0).says("to do: 0 solves, 0 heuristic runs, 5 lower bounds");
    let version = env!("CARGO_PKG_VERSION");
    assert_eq!(sandbox.status("study")["versions"], json!({"0.1.0": 25, version: 5}));
    let summary = sandbox.read("study/summary.md");
    assert!(summary.contains("0.1.0") && summary.contains(version), "{summary}");
}
