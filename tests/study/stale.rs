//! An edited heuristic or bound never keeps its old results, and the optima are never lost.

use std::os::unix::fs::PermissionsExt;

use serde_json::json;

use crate::bench::PAIR;
use crate::common::{Run, Sandbox};

/// Five jobs, whose optimum is 2192. By rising weight they cost 3230, and by falling weight 2382.
const BASE: &str = "capacity = 2, batch_time = 30, return_time = 5
id,transport,weight\nA,12,7\nB,20,3\nC,9,8\nD,25,6\nE,15,4\n";
const RISING: &str = r#"echo '{"order": ["B", "E", "D", "A", "C"], "lower_bound": 1}'"#;
const FALLING: &str = r#"echo '{"order": ["C", "A", "D", "E", "B"], "lower_bound": 2}'"#;

#[test]
fn an_edit_counts_however_the_code_is_reached() {
    // Imported, found on PATH, and named only at run time.
    for command in ["sh wrapper.sh", "PATH=lib . rule", "sh lib/$(cat choice)"] {
        let sandbox = Sandbox::new();
        for (name, text) in [("base.csv", BASE), ("wrapper.sh", ". lib/rule"), ("choice", "rule")] {
            sandbox.write(name, text);
        }
        let methods = format!("--heuristic 'mine={command}' --lower-bound 'low={command}'");
        for (rule, cost, bound) in [(RISING, "3230", "1"), (FALLING, "2382", "2")] {
            sandbox.write("lib/rule", rule);
            sandbox.run(&format!("study base.csv --out s {methods}")).exits(0);
            assert_eq!(sandbox.column("s/heuristics.csv", "cost")[1..], [cost], "{command}");
            assert_eq!(sandbox.column("s/bounds.csv", "value"), [bound], "{command}");
        }
        assert_eq!(sandbox.kept_part("s", "result").len(), 1);
    }
}

#[test]
fn a_killed_study_keeps_its_optima_and_no_run_from_before_an_edit() {
    let sandbox = Sandbox::with_set(6);
    let answer = |value| format!(r#"echo >>calls; echo '{{"lower_bound": {value}}}'"#);
    let hang = "[ $(wc -l <calls) -lt 4 ] || while [ -e hang ]; do sleep 0.1; done";
    sandbox.write("hang", "");
    sandbox.write("rule", format!("{}; {hang}", answer(1)));
    sandbox.write("h.sh", ". ./rule");
    let command = "study set.jsonl --out s --threads 1 --lower-bound 'h=sh h.sh'";
    let mut study = sandbox.command(command).spawn().unwrap();
    sandbox.await_lines("s", 6 + 3, &mut study);
    study.kill().unwrap();
    std::fs::remove_file(sandbox.path("hang")).unwrap();
    assert!(Run::from(study.wait_with_output().unwrap()).status != Some(0));

    sandbox.write("rule", answer(2));
    sandbox.run(command).exits(0).says("to do: 0 solves").says("--keep");
    assert_eq!(sandbox.column("s/bounds.csv", "value"), ["2"; 6]);
}

#[test]
fn costly_runs_are_neither_trusted_nor_repeated_unasked() {
    let sandbox = Sandbox::new();
    sandbox.write("base.csv", BASE);
    sandbox.write("h.sh", RISING);
    let command = "study base.csv --out s --heuristic 'h=sh h.sh' --heuristic-time-limit 9000";
    sandbox.run(command).exits(0);
    sandbox.forge("s", |line| {
        line.get_mut("heuristic").into_iter().for_each(|run| run["seconds"] = json!(7200));
    });
    sandbox.run(command).exits(2).says("took 120 minutes").says("--keep h").says("--rerun h");
    for slip in [command.replace("h.sh", "g.sh"), command.replace("9000", "1")] {
        sandbox.run(&slip).exits(2).says("took 120 minutes");
    }
    sandbox.run(&format!("{command} --keep h --rerun h")).exits(2).says("only one of");
    sandbox.run(&format!("{command} --keep g")).exits(2).says("no --heuristic has that name");
    sandbox.run(&format!("{command} --keep h")).exits(0).says("0 heuristic runs");
    sandbox.run(&format!("{command} --rerun h")).exits(0).says("1 heuristic runs");
}

#[test]
fn the_other_shards_costly_runs_are_not_set_aside_unasked() {
    let sandbox = Sandbox::with_set(8);
    sandbox.write("h.sh", r#"echo '{"lower_bound": 1}'"#);
    let command = "study set.jsonl --out s --lower-bound 'h=sh h.sh' --heuristic-time-limit 99";
    sandbox.run(command).exits(0);
    sandbox.forge("s", |line| {
        line.get_mut("bound").into_iter().for_each(|run| run["seconds"] = json!(90));
    });
    sandbox.run(&format!("{command} --shard 0/2")).exits(2).says("took 12 minutes");
}

#[test]
fn shards_never_mix_two_versions() {
    let sandbox = Sandbox::with_set(8);
    sandbox.write("h.sh", "cat value");
    for value in ["1", "2"] {
        sandbox.write("value", format!(r#"{{"lower_bound": {value}}}"#));
        for shard in ["0/2", "1/2"] {
            let command = "study set.jsonl --out s --lower-bound 'h=sh h.sh' --shard";
            sandbox.run(&format!("{command} {shard}")).exits(0);
            let values = sandbox.column("s/bounds.csv", "value");
            assert!(values.iter().all(|own| own == value || own.is_empty()), "{values:?}");
        }
        assert_eq!(sandbox.column("s/bounds.csv", "value"), [value; 8]);
    }
}

#[test]
fn a_shard_makes_the_other_shards_runs_again_unless_they_are_kept() {
    let sandbox = Sandbox::with_set(8);
    sandbox.write("h.sh", "cat value");
    let command = "study set.jsonl --out s --lower-bound 'h=sh h.sh' --shard";
    sandbox.write("value", r#"{"lower_bound": 1}"#);
    sandbox.run(&format!("{command} 0/2")).exits(0);
    sandbox.write("value", r#"{"lower_bound": 2}"#);
    for shard in ["1/2", "0/2"] {
        sandbox.run(&format!("{command} {shard}")).exits(0);
        assert_eq!(sandbox.column("s/bounds.csv", "value"), ["2"; 8]);
    }
    sandbox.write("value", r#"{"lower_bound": 3}"#);
    sandbox.run(&format!("{command} 1/2 --keep h")).exits(0);
    assert_eq!(sandbox.column("s/bounds.csv", "value"), ["2"; 8]);

    let command = command.replace("--out s", "--out t");
    sandbox.run(&format!("{command} 0/2")).exits(0);
    sandbox.write("value", r#"{"lower_bound": 4}"#);
    sandbox.run(&format!("{command} 1/2 --rerun h")).exits(0);
    assert_eq!(sandbox.column("t/bounds.csv", "value"), ["4"; 8]);
}

#[test]
fn an_edit_during_a_study_spares_the_runs_from_before() {
    const SCRIPT: &str = r#"echo '{"lower_bound": 1}'; [ ! -e edit ] || echo >>"$0""#;
    let sandbox = Sandbox::with_set(3);
    sandbox.write("pair.json", PAIR);
    sandbox.write("h.sh", SCRIPT);
    let command = "study --out s --lower-bound 'h=sh h.sh' --keep h set.jsonl";
    sandbox.run(command).exits(0);
    sandbox.write("edit", "");
    sandbox.run(&format!("{command} pair.json")).exits(0).says("changed while it ran");
    sandbox.write("h.sh", SCRIPT);
    assert_eq!(sandbox.status("s")["lower_bounds"]["h"], json!({"ok": 3, "missing": 1}));
}

#[test]
fn a_script_that_changes_while_it_runs_has_no_results_but_a_log_may_change() {
    let sandbox = Sandbox::new();
    sandbox.write("pair.json", PAIR);
    sandbox.write("trace", "");
    sandbox.write("h.sh", r#"echo '{"lower_bound": 1}'; echo >>"$1""#);
    let study =
        |file| sandbox.run(&format!("study pair.json --out s --lower-bound 'h=sh h.sh {file}'"));
    study("trace").exits(0).says("write it through 2>>");
    assert_eq!(sandbox.status("s")["lower_bounds"]["h"], json!({"ok": 1}));
    let inline = r#"'h=sh -c ". ./h.s?" --log trace'"#;
    sandbox.run(&format!("study pair.json --out t --lower-bound {inline}")).exits(0);
    assert_eq!(sandbox.status("t")["lower_bounds"]["h"], json!({"ok": 1}));
    study("h.sh").exits(0).says("changed while it ran");
    assert_eq!(sandbox.status("s")["lower_bounds"]["h"], json!({"missing": 1}));
}

#[test]
fn a_program_that_changes_while_it_runs_has_no_results_however_it_is_started() {
    for (file, mode, command) in
        [("h", 0o644, "sh h"), ("a.out", 0o755, "N=1 ./a.out"), ("a.out", 0o755, "cd . && ./a.out")]
    {
        let sandbox = Sandbox::new();
        sandbox.write("pair.json", PAIR);
        sandbox.write(file, r#"echo '{"lower_bound": 1}'; echo >>"$0""#);
        std::fs::set_permissions(sandbox.path(file), PermissionsExt::from_mode(mode)).unwrap();
        let study = format!("study pair.json --out s --lower-bound 'h={command}'");
        sandbox.run(&study).exits(0).says("changed while it ran");
        assert_eq!(sandbox.status("s")["lower_bounds"]["h"], json!({"missing": 1}));
    }
}
