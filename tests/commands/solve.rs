//! `tbs solve`: its outputs, its limits and signals.

use std::io::{BufRead, BufReader, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Child;

use rustix::process::{Pid, Signal, kill_process};
use serde_json::Value;

use crate::common::{Run, Sandbox};
use crate::{answer, bundled, instance, whole};

/// Far too hard to be proved while a test runs.
const HARD: &str = "generate --family proportional --jobs 150 --capacity 4 --resolution 1000";

fn signal(child: &Child, signal: Signal) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

#[test]
fn the_summary_has_the_optimum_and_the_ratio() {
    // Algorithm 1 ends the jobs at 10 and 20, and one batch ends both at 11.
    let input = instance(2, 10, 0, &[(0, 10), (1, 11)]).to_string();
    let run = Sandbox::new().pipe(&input, "solve -").exits(0);
    let words = run.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
    for part in ["optimum 231 proved", "Algorithm 1 320", "ratio 1.3853", "1 1 11 J"] {
        assert!(words.contains(part), "no {part:?} in {}", run.stdout);
    }
    assert_eq!(run.stderr, "");
}

#[test]
fn results_keep_every_field_of_format_1() {
    let kept = bundled("tests/fixtures/results-format1.jsonl");
    let input = bundled("tests/fixtures/instances-format1.jsonl");
    let results = ["solve - --json", "approx - --json"]
        .map(|command| Sandbox::new().pipe(&input, command).exits(0).json())
        .concat();
    assert_eq!(results.len(), kept.lines().count());
    for (new, old) in results.iter().zip(kept.lines()) {
        let old: Value = serde_json::from_str(old).unwrap();
        for key in old.as_object().unwrap().keys() {
            assert!(new.get(key).is_some(), "{key} is gone");
        }
        for key in ["format", "instance_hash", "status", "cost", "algorithm1", "exact"] {
            assert_eq!(new[key], old[key], "{key} of {}", old["name"]);
        }
    }
}

#[test]
fn a_limit_gives_a_sound_result_and_a_range_of_ratios() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{HARD} --out hard.json")).exits(0);
    for (limit, status) in [("--time-limit 0.05", "time_limit"), ("--gap 0.5", "gap_reached")] {
        let run = sandbox.run(&format!("solve hard.json --json {limit}")).exits(0);
        let result = &run.json()[0];
        assert_eq!(result["status"], status);
        assert!(result["ratio_min"].as_f64() < result["ratio_max"].as_f64());
        sandbox.pipe(&run.stdout, "verify --schedules-only hard.json -").exits(0);
    }
    let run = sandbox.run("solve hard.json --time-limit 0.05").exits(0);
    assert!(run.stdout.contains("not proved: time ran out"), "{run:?}");
}

#[test]
fn a_memory_limit_that_the_process_already_fills_still_gives_a_schedule() {
    let sandbox = Sandbox::new();
    sandbox.run(&format!("{HARD} --out hard.json")).exits(0);
    let run = sandbox.run("solve hard.json --json --memory-limit 1M --time-limit 1");
    sandbox
        .pipe(
            &run.exits(0).says("fill the memory limit").stdout,
            "verify --schedules-only hard.json -",
        )
        .exits(0);
}

#[test]
fn a_signal_during_a_search_keeps_its_best_schedule() {
    let sandbox = Sandbox::new();
    let hard = sandbox.run(HARD).exits(0).stdout;
    sandbox.write("set.jsonl", format!("{}\n{hard}", instance(2, 1, 0, &[(1, 1)])));
    for asked in [Signal::INT, Signal::TERM] {
        let mut child = sandbox.command("solve set.jsonl --json").spawn().unwrap();
        let mut out = BufReader::new(child.stdout.take().unwrap());
        let mut results = String::new();
        out.read_line(&mut results).unwrap();
        signal(&child, asked);
        out.read_to_string(&mut results).unwrap();
        assert_eq!(child.wait().unwrap().signal(), Some(asked.as_raw()));
        let last: Value = serde_json::from_str(results.lines().last().unwrap()).unwrap();
        assert_eq!(last["status"], "interrupted");
        sandbox.pipe(&results, "verify --schedules-only set.jsonl -").exits(0);
    }
}

#[test]
fn a_signal_ends_the_wait_for_input() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command("solve -").spawn().unwrap();
    let mut input = child.stdin.take().unwrap();
    // More than a pipe holds, so the program is reading once this returns.
    input.write_all(&vec![b' '; 4 << 20]).unwrap();
    signal(&child, Signal::INT);
    assert_eq!(Run::from(child.wait_with_output().unwrap()).exits(130).stdout, "");
}

#[test]
fn a_closed_pipe_is_no_error() {
    let sandbox = Sandbox::new();
    let mut child = sandbox.command("solve -").spawn().unwrap();
    drop(child.stdout.take());
    child.stdin.take().unwrap().write_all(b"1 2 3 4\n5 6").unwrap();
    assert_eq!(Run::from(child.wait_with_output().unwrap()).exits(0).stderr, "");
}

#[test]
fn slurm_limits_the_default_threads_and_memory() {
    let sandbox = Sandbox::new();
    sandbox.write("one.txt", "1 2 3 4\n5 6");
    let mut command = sandbox.command("solve one.txt --json");
    command.env("SLURM_CPUS_PER_TASK", "1").env("SLURM_MEM_PER_NODE", "400");
    let result = &Run::from(command.output().unwrap()).exits(0).json()[0];
    assert_eq!(whole(&result["threads"]), 1);
    assert_eq!(whole(&result["options"]["memory_limit"]), 300 << 20);
}

#[test]
fn batch_costs_and_vehicles_reach_the_solver() {
    let two = instance(2, 1, 0, &[(5, 1), (5, 1)]);
    for (options, cost) in [("", 17), ("--batch-cost 10", 32), ("--vehicles 2", 12)] {
        assert_eq!(answer(&two, &format!("solve - --json {options}"))["cost"], cost, "{options}");
    }
}

#[test]
fn the_gantt_chart_is_written_as_svg_or_pdf() {
    let sandbox = Sandbox::new();
    sandbox.write("furnace.json", bundled("instances/furnace.json"));
    for (file, start) in [("charts/a.svg", "<"), ("b.PDF", "%PDF")] {
        sandbox.run(&format!("solve furnace.json --gantt {file}")).exits(0);
        assert!(std::fs::read(sandbox.path(file)).unwrap().starts_with(start.as_bytes()));
    }
    assert!(sandbox.read("charts/a.svg").contains("Algorithm 1"));
    sandbox.run("solve furnace.json --gantt a.png").exits(2).says(".svg or .pdf");
    let run = sandbox.pipe("1 2 3 4\n5 6\n1 2 3 4\n5 6", "solve - --gantt c.svg");
    assert_eq!(run.exits(2).says("draws one instance").stdout, "");
}
