//! One hard instance does not hold up a study without a time limit.

use std::io::{BufRead, BufReader};

use rustix::process::{Pid, Signal, kill_process};

use crate::common::{Run, Sandbox};

#[test]
fn the_others_finish_first_and_progress_names_the_hard_one() {
    let sandbox = Sandbox::new();
    // It is the smallest, and so the first; and the paper's bound alone will never prove it.
    sandbox.generate("hard.json", "--family proportional --jobs 40 --load 0.5 --count 1");
    sandbox.generate("easy.jsonl", "--jobs 41 --capacity 1 --batch-time 0 --count 3");
    let command = "study hard.json easy.jsonl --out s --threads 1 --bound simple";
    let mut study = sandbox.command(command).spawn().unwrap();
    sandbox.await_lines("s", 3, &mut study);
    let mut said = BufReader::new(study.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(
        said.any(|line| line.contains("runs done; proportional-n40") && line.contains(", gap "))
    );
    kill_process(Pid::from_child(&study), Signal::INT).unwrap();
    Run::from(study.wait_with_output().unwrap()).exits(130);

    let statuses = ["interrupted", "optimal", "optimal", "optimal"];
    assert_eq!(sandbox.column("s/runs.csv", "status"), statuses);
    // The turn that it gave up is no attempt, so its time is added to nothing.
    assert_eq!(sandbox.kept("s").len(), 4);
}

#[test]
fn a_stop_keeps_what_a_solve_had_found_when_it_gave_way() {
    let sandbox = Sandbox::new();
    sandbox.generate("hard.jsonl", "--family proportional --jobs 40,41 --load 0.5 --count 1");
    let mut study =
        sandbox.command("study hard.jsonl --out s --threads 1 --bound simple").spawn().unwrap();
    let mut said = BufReader::new(study.stderr.take().unwrap()).lines().map(Result::unwrap);
    assert!(said.any(|line| line.contains("runs done; proportional-n41")));
    kill_process(Pid::from_child(&study), Signal::INT).unwrap();
    Run::from(study.wait_with_output().unwrap()).exits(130);
    assert_eq!(sandbox.column("s/runs.csv", "status"), ["interrupted"; 2]);
}
