//! Shards, and `--slurm` against stand-ins for Slurm's programs. scripts/test-slurm.sh has the
//! real ones.

use std::fs;
use std::os::unix::fs::PermissionsExt;
use std::process::Command;

use crate::common::{Run, Sandbox};

/// Notes its arguments, and runs the script at once for each index of the array.
const SBATCH: &str = r#"#!/bin/bash
echo "$*" >>calls
env | grep ^SLURM_ >>variables
echo >>count
id=$(wc -l <count)
[[ -e refuse-$((id)) ]] && echo "QOSMaxSubmitJobPerUserLimit" >&2 && exit 1
[[ -e slow ]] && echo "queue full, retrying" >&2
[[ " $* " == *" --quiet "* ]] && exec >/dev/null
indices=0
while [[ $1 == --* ]]; do
  [[ $1 == --array=* ]] && indices=${1#*=}
  shift
done
indices=${indices%\%*}
for range in ${indices//,/ }; do
  for index in $(seq "${range%-*}" "${range#*-}"); do
    (cd / && SLURM_ARRAY_TASK_ID=$index bash "$@") >&2
  done
done
echo "$((id));cluster"
[[ ! -e fail ]]
"#;

const SCONTROL: &str = r#"#!/bin/sh
[ "$1" = --clusters=small ] && echo 'MaxArraySize = 1' || echo 'MaxArraySize = 2'
"#;

fn with_slurm(sandbox: &Sandbox, arguments: &str) -> Run {
    slurm_command(sandbox, arguments).output().unwrap().into()
}

fn slurm_command(sandbox: &Sandbox, arguments: &str) -> Command {
    for (name, script) in [("sbatch", SBATCH), ("scontrol", SCONTROL)] {
        let path = format!("bin/{name}");
        sandbox.write(&format!("{path}.txt"), script);
        // A file that this process has just written may be busy in a sibling test's fork.
        let mut copy = Command::new("cp");
        copy.args([format!("{path}.txt"), path.clone()]).current_dir(sandbox.path(""));
        assert!(copy.status().unwrap().success());
        fs::set_permissions(sandbox.path(&path), fs::Permissions::from_mode(0o755)).unwrap();
    }
    let path = format!("{}:{}", sandbox.path("bin").display(), std::env::var("PATH").unwrap());
    let mut command = sandbox.command(&format!("study {arguments} --slurm"));
    command.env("PATH", path);
    command
}

#[test]
fn shards_split_the_work_and_the_rest_counts_as_missing() {
    let sandbox = Sandbox::with_set(20);
    let study = "study set.jsonl --threads 1 --out";
    sandbox.run(&format!("{study} whole")).exits(0);
    let share = sandbox.run(&format!("{study} s --shard 0/3 --json")).exits(0).json().len();
    assert!((1..20).contains(&share));
    assert_eq!(sandbox.status("s")["missing"], 20 - share);
    let children = [1, 2].map(|i| sandbox.command(&format!("{study} s --shard {i}/3")).spawn());
    for child in children {
        Run::from(child.unwrap().wait_with_output().unwrap()).exits(0);
    }
    sandbox.assert_same_rows("s", "whole");
    assert_eq!(sandbox.kept("s").len(), 20);
}

#[test]
fn submitted_scripts_do_the_study_whatever_its_names() {
    let sandbox = Sandbox::with_set(20);
    let (file, out) = ("it's $(touch hacked) *.jsonl", "100% \"sure\";\r\n`touch hacked`");
    fs::rename(sandbox.path("set.jsonl"), sandbox.path(file)).unwrap();
    let input = shlex::try_quote(file).unwrap();
    sandbox.run(&format!("study {input} --threads 1 --out local")).exits(0);
    let names = shlex::try_join([file, "--out", out]).unwrap();
    let options =
        "--threads 1 --shards 3 --throttle 5 --sbatch-arg --time=9 --setup 'echo >>set-up'";
    with_slurm(&sandbox, &format!("{names} {options}")).exits(0).says("submitted job 3");
    sandbox.assert_same_rows(out, "local");
    assert!(!sandbox.path("hacked").exists());
    assert_eq!(sandbox.read("set-up"), "\n".repeat(4));
    assert!(sandbox.read("calls").contains("--cpus-per-task=1 --time=9 --array=0-1%5 "));
}

#[test]
fn a_dry_run_shows_the_arrays_and_changes_nothing() {
    let sandbox = Sandbox::with_set(30);
    let arguments = "set.jsonl --out s --shards 5 --throttle 1 --memory-limit 3G --dry-run";
    let printed = with_slurm(&sandbox, arguments).exits(0).stdout;
    let calls: Vec<_> = printed.lines().filter(|line| line.starts_with("sbatch ")).collect();
    let expected = [
        ("--mem=4096M --array=0-1%1", "task.sh 0"),
        ("--dependency=afterany:JOB1 --array=0-1%1", "task.sh 2"),
        ("--dependency=afterany:JOB2 --array=0%1", "task.sh 4"),
        ("--dependency=afterany:JOB1:JOB2:JOB3", "report.sh"),
    ];
    assert_eq!(calls.len(), expected.len(), "{printed}");
    for (call, (options, end)) in calls.iter().zip(expected) {
        assert!(call.contains(options) && call.ends_with(end), "{call}");
    }
    assert!(!sandbox.path("s").exists() && !sandbox.path("calls").exists());
}

#[test]
fn a_refused_array_is_reported_and_the_same_command_submits_the_rest() {
    let sandbox = Sandbox::with_set(30);
    sandbox.write("refuse-2", "");
    let arguments = "set.jsonl --out s --shards 4";
    with_slurm(&sandbox, arguments)
        .exits(2)
        .says("QOSMaxSubmitJobPerUserLimit")
        .says("shards 2-3 are missing")
        .says("run the same command again");
    assert!(sandbox.column("s/runs.csv", "status").contains(&"missing".to_owned()));
    with_slurm(&sandbox, arguments).exits(0).says("work left: 2 of 4");
    assert_eq!(sandbox.column("s/runs.csv", "status"), ["optimal"; 30]);
    assert_eq!(sandbox.kept("s").len(), 30);
}

#[test]
fn a_refused_report_job_is_named_with_the_command_that_replaces_it() {
    let sandbox = Sandbox::with_set(5);
    sandbox.write("refuse-2", "");
    let run = with_slurm(&sandbox, "set.jsonl --out s --shards 1").exits(2);
    run.says("submitted job array 1").says("the report job is missing").says("run: tbs report /");
}

#[test]
fn sbatch_is_heard_even_when_told_to_be_quiet() {
    let sandbox = Sandbox::with_set(5);
    sandbox.write("slow", "");
    let run = with_slurm(&sandbox, "set.jsonl --out s --shards 1 --sbatch-arg=--quiet").exits(0);
    run.says("queue full, retrying").says("submitted job array 1");
    sandbox.write("fail", "");
    with_slurm(&sandbox, "set.jsonl --out t --shards 1").exits(2).says("exit status: 1");
}

#[test]
fn the_users_clusters_and_dependency_hold_for_every_job() {
    let sandbox = Sandbox::with_set(20);
    let options = "--sbatch-arg=--clusters=large,small --sbatch-arg=--dependency=afterok:9";
    with_slurm(&sandbox, &format!("set.jsonl --out s --shards 2 {options}")).exits(0);
    let calls = sandbox.read("calls");
    let [first, second, report] = calls.lines().collect::<Vec<_>>()[..] else { panic!("{calls}") };
    assert!(first.contains("--dependency=afterok:9 --array=0 "), "{first}");
    assert!(second.contains("--dependency=afterok:9 --clusters=cluster --array=0 "), "{second}");
    assert!(report.contains("--clusters=cluster --dependency=afterok:9,afterany:1:2 "), "{report}");
}

#[test]
fn tasks_do_not_inherit_the_allocation_of_the_job_that_submits_them() {
    let sandbox = Sandbox::with_set(5);
    let mut command = slurm_command(&sandbox, "set.jsonl --out s --shards 1");
    command.envs([
        ("SLURM_MEM_PER_NODE", "6000"),
        ("SLURM_CPUS_PER_TASK", "1"),
        ("SLURM_CONF", "x"),
    ]);
    Run::from(command.output().unwrap()).exits(0);
    let variables = sandbox.read("variables");
    assert!(variables.contains("SLURM_CONF=x") && !variables.contains("_PER_"), "{variables}");
}

#[test]
fn a_finished_study_is_certified_by_its_tasks() {
    let sandbox = Sandbox::with_set(6);
    sandbox.run("study set.jsonl --out s").exits(0);
    let arguments = "set.jsonl --out s --shards 2 --certify --lower-bound lemma2";
    with_slurm(&sandbox, arguments).exits(0).says("work left: 2 of 2");
    assert_eq!(sandbox.column("s/runs.csv", "certified"), ["true"; 6]);
    assert_eq!(sandbox.column("s/bounds.csv", "status"), ["ok"; 6]);
    assert_eq!(sandbox.kept_part("s", "result").len(), 6);
    with_slurm(&sandbox, arguments).exits(0).says("work left: 0 of 2");
}

#[test]
fn a_key_reaches_the_tasks_and_not_the_scripts() {
    let sandbox = Sandbox::with_set(3);
    sandbox.write("h.sh", r#"[ "$1" = --token=EXAMPLE ] && echo '{"lower_bound": 1}'"#);
    let arguments = "set.jsonl --out s --shards 1 --lower-bound 'h=sh h.sh --token=EXAMPLE' \
                     --sbatch-arg=--export=NONE";
    for options in ["--dry-run", ""] {
        sandbox.assert_no_key(&with_slurm(&sandbox, &format!("{arguments} {options}")).exits(0));
    }
    assert_eq!(sandbox.column("s/bounds.csv", "status"), ["ok"; 3]);
    let calls = sandbox.read("calls");
    assert!(calls.contains("NONE --export=TBS_METHOD_1 ") && !calls.contains("EXAMPLE"), "{calls}");
}

#[test]
fn a_submission_runs_the_users_programs_again_unless_they_are_kept() {
    let sandbox = Sandbox::with_set(3);
    sandbox.write("h.sh", "cat value");
    let arguments = "set.jsonl --out s --shards 1 --lower-bound 'h=sh h.sh'";
    for (value, options, expected) in [(1, "", "1"), (2, "--keep h", "1"), (3, "", "3")] {
        sandbox.write("value", format!(r#"{{"lower_bound": {value}}}"#));
        with_slurm(&sandbox, &format!("{arguments} {options}")).exits(0);
        assert_eq!(sandbox.column("s/bounds.csv", "value"), [expected; 3]);
    }
}

#[test]
fn a_changed_parameter_reaches_every_task() {
    let (sandbox, (name, value)) = (Sandbox::with_set(4), super::parameters::changed());
    with_slurm(&sandbox, &format!("set.jsonl --out s --shards 2 --set {name}={value}")).exits(0);
    assert_eq!(sandbox.column("s/runs.csv", "parameters"), vec![format!("{name}={value}"); 4]);
}
