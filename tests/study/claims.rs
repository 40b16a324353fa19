//! Lower bounds and rival exact methods in a study. What they state are claims, and prove nothing.

use serde_json::json;

use crate::bench::PAIR;
use crate::common::Sandbox;

/// `PAIR`, whose optimum is 9, and scripts that print these answers.
fn with_answers(answers: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("pair.json", PAIR);
    answers.iter().for_each(|(name, answer)| sandbox.write(name, format!("echo '{answer}'")));
    sandbox
}

#[test]
fn each_bound_is_a_row_and_a_kept_one_runs_again_only_if_it_is_edited_or_forced() {
    let sandbox = with_answers(&[("mine", r#"{"lower_bound": 7.5}"#), ("mute", "")]);
    let bounds = "--lower-bound lemma2 --lower-bound 'mine=sh mine' --lower-bound 'mute=sh mute'";
    let study = |more| sandbox.run(&format!("study pair.json --out s {bounds} {more}")).exits(0);
    study("").says("3 lower bounds").says("mute first failed on pair");
    assert_eq!(sandbox.column("s/bounds.csv", "status"), ["ok", "ok", "bad_output"]);
    assert_eq!(sandbox.column("s/bounds.csv", "value")[1], "7.5");
    assert_eq!(sandbox.status("s")["lower_bounds"]["mute"], json!({"bad_output": 1}));
    study("").says("2 lower bounds");
    study("--keep mine --keep mute").says("0 heuristic runs\n");
    sandbox.write("mine", r#"echo '{"lower_bound": 8}'"#);
    study("--keep mine --keep mute").says("1 lower bounds");
    assert_eq!(sandbox.column("s/bounds.csv", "value")[1], "8");
    study("--keep mine --keep mute --rerun lemma2").says("1 lower bounds");
    sandbox.run("verify s --strict").exits(0);
}

#[test]
fn a_claim_never_makes_an_instance_proved() {
    let rival = r#"{"batches": [["J1"], ["J2"]], "lower_bound": 9, "nodes": 41, "seconds": 0.25}"#;
    let sandbox = with_answers(&[("mine", r#"{"lower_bound": 9}"#), ("rival", rival)]);
    sandbox.run("study pair.json --out s").exits(0);
    sandbox.forge("s", |line| {
        let result = &mut line["result"];
        (result["lower_bound"], result["root_bound"]) = (8.into(), 8.into());
        result["status"] = "time_limit".into();
    });
    let programs = "--lower-bound 'mine=sh mine' --heuristic 'rival=sh rival'";
    sandbox.run(&format!("study pair.json --out s {programs}")).exits(0);
    assert_eq!(sandbox.column("s/runs.csv", "status"), ["time_limit"]);
    assert_eq!(sandbox.status("s")["proved"], 0);
    let row = &sandbox.rows("s/heuristics.csv")[1];
    assert_eq!([&row["lower_bound"], &row["nodes"]], ["9", "41"]);
    assert_eq!(sandbox.kept_part("s", "heuristic")[0]["own_seconds"].as_f64(), Some(0.25));
}

#[test]
fn a_false_claim_is_named_and_the_study_stands() {
    let rival = r#"{"batches": [["J1", "J2"]], "lower_bound": 10}"#;
    let sandbox = with_answers(&[("mine", r#"{"lower_bound": 9.5}"#), ("rival", rival)]);
    let study = "study pair.json --out s --lower-bound 'mine=sh mine' --heuristic 'rival=sh rival'";
    sandbox.run(study).exits(0).says("bound of mine is false").says("bound of rival is false");
    let verdict = sandbox.run("verify s").exits(0);
    verdict.says("of mine is 9.5, but a schedule costs 9").says("of rival is 10");
    assert_eq!(sandbox.column("s/runs.csv", "status"), ["optimal"]);
}
