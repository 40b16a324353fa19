//! Nothing is lost and nothing is repeated, however a study is stopped.

use std::fs;
use std::process::Command;
use std::time::Duration;

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rustix::process::{Pid, Signal, kill_process};

use crate::common::{Run, Sandbox};

const STUDY: &str = "study set.jsonl --threads 2 --heuristic smith --out";

#[test]
fn a_study_killed_at_random_moments_ends_with_the_same_rows() {
    let sandbox = Sandbox::with_set(60);
    sandbox.write("slow.sh", r#"sleep 0.01; echo '{"order": ["J5", "J4", "J3", "J2", "J1"]}'"#);
    let study = |out| format!("{STUDY} {out} --heuristic 'slow=sh slow.sh' --keep slow");
    sandbox.run(&study("calm")).exits(0);
    let all = sandbox.kept("calm").len();
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut cut_short = 0;
    for round in 0..24 {
        let before = sandbox.kept("killed").len();
        let mut child = sandbox.command(&study("killed")).spawn().unwrap();
        // Odd rounds die among the runs, and the others as they start up or report.
        if round % 2 == 1 {
            sandbox.await_lines("killed", before + random.next_u32() as usize % 30, &mut child);
        }
        std::thread::sleep(Duration::from_micros(random.next_u64() % 30_000));
        child.kill().unwrap();
        child.wait().unwrap();
        cut_short += usize::from((before + 1..all).contains(&sandbox.kept("killed").len()));
    }
    assert!(cut_short > 0);
    sandbox.run(&study("killed")).exits(0);
    sandbox.assert_same_rows("killed", "calm");
    assert_eq!(sandbox.kept("killed").len(), all);
    sandbox.run("verify killed").exits(0);
}

#[test]
fn a_torn_last_line_is_no_fault_and_only_its_run_is_repeated() {
    let sandbox = Sandbox::with_set(4);
    sandbox.run(&format!("{STUDY} s")).exits(0);
    let rows = sandbox.rows("s/runs.csv");
    let journal = &sandbox.journals("s")[0];
    let whole = fs::read(journal).unwrap();
    let torn = &whole[..whole.len() - 100];
    fs::write(journal, torn).unwrap();
    assert_eq!(sandbox.status("s")["torn_lines"], 1);
    sandbox.run("verify s").exits(0);
    sandbox.run(&format!("{STUDY} s")).exits(0);
    assert_eq!((sandbox.kept("s").len(), sandbox.rows("s/runs.csv")), (8, rows));
    assert_eq!(fs::read(journal).unwrap(), torn);
}

#[test]
fn a_damaged_line_is_named_and_done_again() {
    let sandbox = Sandbox::with_set(3);
    sandbox.run("study set.jsonl --out s").exits(0);
    let journal = &sandbox.journals("s")[0];
    let mut bytes = fs::read(journal).unwrap();
    bytes[..200].fill(0);
    fs::write(journal, bytes).unwrap();
    sandbox.run("study set.jsonl --out s").exits(0).says("to do: 1 solves").says(".jsonl: line 1");
    assert_eq!(sandbox.status("s")["proved"], 3);
    sandbox.run("verify s").exits(1).says(".jsonl: line 1");
}

/// Runs with no room for a file of more than `blocks` × 512 bytes.
fn on_a_full_disk(sandbox: &Sandbox, blocks: usize, arguments: &str) -> Run {
    let script = format!("trap '' XFSZ; ulimit -f {blocks}; exec \"$0\" {arguments}");
    let mut shell = Command::new("sh");
    shell.args(["-c", &script, env!("CARGO_BIN_EXE_tbs")]).current_dir(sandbox.path(""));
    shell.output().unwrap().into()
}

#[test]
fn a_full_disk_ends_the_study_clearly_and_the_same_command_goes_on() {
    let sandbox = Sandbox::with_set(30);
    sandbox.run(&format!("{STUDY} roomy")).exits(0);
    on_a_full_disk(&sandbox, 1, &format!("{STUDY} s")).exits(2).says("manifest.json: cannot write");
    on_a_full_disk(&sandbox, 40, &format!("{STUDY} s")).exits(2).says(".jsonl: cannot write");
    assert!((1..60).contains(&sandbox.kept("s").len()));
    sandbox.run(&format!("{STUDY} s")).exits(0);
    sandbox.assert_same_rows("s", "roomy");
    assert_eq!(sandbox.kept("s").len(), 60);
}

#[test]
fn a_report_that_does_not_fit_leaves_the_old_one_whole() {
    let sandbox = Sandbox::with_set(3);
    sandbox.run("study set.jsonl --out s").exits(0);
    let look = || (sandbox.read("s/summary.csv"), fs::read_dir(sandbox.path("s")).unwrap().count());
    let before = look();
    on_a_full_disk(&sandbox, 16, "report s --group-by replicate").exits(2).says("cannot write");
    assert_eq!(look(), before);
}

#[test]
fn processes_on_one_folder_do_no_harm() {
    let sandbox = Sandbox::with_set(40);
    sandbox.run(&format!("{STUDY} alone")).exits(0);
    let children = [(); 3].map(|()| sandbox.command(&format!("{STUDY} s")).spawn().unwrap());
    for child in children {
        Run::from(child.wait_with_output().unwrap()).exits(0);
    }
    sandbox.assert_same_rows("s", "alone");
    sandbox.run("verify s").exits(0);
}

#[test]
fn a_signal_keeps_what_is_done_and_reports_it() {
    for signal in [Signal::INT, Signal::TERM] {
        let sandbox = Sandbox::with_set(3);
        sandbox.generate("hard.json", "--family proportional --jobs 150");
        let study = "study hard.json set.jsonl --out s --workers 1 --bound simple";
        let mut child = sandbox.command(study).spawn().unwrap();
        sandbox.await_lines("s", 3, &mut child);
        kill_process(Pid::from_child(&child), signal).unwrap();
        Run::from(child.wait_with_output().unwrap()).exits(128 + signal.as_raw());
        let statuses = sandbox.column("s/runs.csv", "status");
        assert!(["interrupted", "missing"].contains(&statuses[0].as_str()), "{statuses:?}");
        assert_eq!(statuses[1..], ["optimal"; 3]);
        sandbox.run(&format!("{study} --time-limit 0")).exits(0).says("to do: 1 solves");
        assert_eq!(sandbox.column("s/runs.csv", "status")[0], "time_limit");
    }
}
