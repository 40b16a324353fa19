//! What the operating system can do to a command: signals, suspension, limits and others' files.

use std::fs;
use std::io::{BufRead, BufReader, Read};
use std::os::unix::fs::{PermissionsExt, symlink};
use std::os::unix::process::CommandExt;
use std::process::{Child, ChildStdout, Command, Stdio};
use std::sync::Arc;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal, kill_process, kill_process_group};
use serde_json::Value;
use signal_hook::flag::register_conditional_default;

use crate::common::{Run, Sandbox, status_of};
use crate::instance;

/// Far too hard to be proved while a test runs.
const HARD: &str = "generate --family proportional --jobs 150 --capacity 4 --resolution 1000";

/// `tbs` with `arguments`, which the shell reads, after a line of shell such as `ulimit -f 1`.
fn after(sandbox: &Sandbox, line: &str, arguments: &str) -> Command {
    let mut shell = Command::new("sh");
    shell.args(["-c", &format!("{line}; exec \"$0\" {arguments}"), env!("CARGO_BIN_EXE_tbs")]);
    shell.current_dir(sandbox.path("")).stdout(Stdio::piped()).stderr(Stdio::piped());
    shell
}

fn run_after(sandbox: &Sandbox, line: &str, arguments: &str) -> Run {
    after(sandbox, line, arguments).output().unwrap().into()
}

fn files(sandbox: &Sandbox) -> Vec<String> {
    let entries = fs::read_dir(sandbox.path("")).unwrap();
    let mut names: Vec<_> =
        entries.map(|e| e.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// A solve of a hard instance, which has begun because an easy one before it has been answered.
struct HardSolve {
    child: Child,
    out: BufReader<ChildStdout>,
    _sandbox: Sandbox,
}

impl HardSolve {
    fn after(line: &str, options: &str) -> Self {
        let sandbox = Sandbox::new();
        let hard = sandbox.run(HARD).exits(0).stdout;
        sandbox.write("set.jsonl", format!("{}\n{hard}", instance(2, 1, 0, &[(1, 1)])));
        let arguments = format!("solve set.jsonl --json --threads 1 {options}");
        let mut child = after(&sandbox, line, &arguments).spawn().unwrap();
        let mut out = BufReader::new(child.stdout.take().unwrap());
        out.read_line(&mut String::new()).unwrap();
        Self { child, out, _sandbox: sandbox }
    }

    fn send(&self, signal: Signal) {
        kill_process(Pid::from_child(&self.child), signal).unwrap();
    }

    /// The exit status and the result.
    fn end(mut self) -> (Option<i32>, Value) {
        let mut result = String::new();
        self.out.read_to_string(&mut result).unwrap();
        (status_of(self.child.wait().unwrap()), serde_json::from_str(&result).unwrap())
    }
}

#[test]
fn every_signal_that_would_end_a_solve_keeps_its_schedule() {
    for signal in [Signal::USR1, Signal::USR2, Signal::XCPU, Signal::ALARM, Signal::VTALARM] {
        let solve = HardSolve::after(":", "");
        solve.send(signal);
        let (status, result) = solve.end();
        assert_eq!((status, &result["status"]), (Some(130), &"interrupted".into()), "{signal:?}");
    }
}

#[test]
fn a_signal_that_was_ignored_as_under_nohup_stays_ignored() {
    let solve = HardSolve::after("trap '' HUP", "--time-limit 0.5");
    solve.send(Signal::HUP);
    let (status, result) = solve.end();
    assert_eq!((status, &result["status"]), (Some(0), &"time_limit".into()));
}

#[test]
fn time_spent_suspended_is_not_solving() {
    let (limit, pause) = (Duration::from_secs(1), Duration::from_secs(2));
    let began = Instant::now();
    let solve = HardSolve::after(":", "--time-limit 1");
    std::thread::sleep(limit / 5);
    solve.send(Signal::STOP);
    std::thread::sleep(pause);
    solve.send(Signal::CONT);
    let (_, result) = solve.end();
    // Only lower bounds on time, which no load on the machine can break.
    let (wall, slack) = (began.elapsed(), Duration::from_millis(300));
    assert!(wall + slack >= limit + pause, "the pause used up the limit: {wall:?}");
    let seconds = Duration::from_secs_f64(result["seconds"].as_f64().unwrap());
    assert!(wall + slack >= seconds + pause, "the pause is in {seconds:?}");
}

#[test]
fn a_file_over_the_size_limit_is_an_error_that_leaves_the_old_one() {
    let sandbox = Sandbox::new();
    sandbox.write("set.jsonl", "old");
    let run = run_after(&sandbox, "ulimit -f 1", "generate --jobs 500 --out set.jsonl");
    run.exits(2).says("set.jsonl: File too large");
    assert_eq!(
        (files(&sandbox), sandbox.read("set.jsonl")),
        (vec!["set.jsonl".into()], "old".into())
    );
}

#[test]
fn a_signal_abandons_a_file_that_is_being_made() {
    let sandbox = Sandbox::new();
    let mut child =
        sandbox.command("generate --jobs 1000 --count 1000000 --out F").spawn().unwrap();
    let has_begun = |name: &String| sandbox.path(name).metadata().is_ok_and(|file| file.len() > 0);
    while !files(&sandbox).iter().any(has_begun) && child.try_wait().unwrap().is_none() {
        std::thread::sleep(Duration::from_millis(2));
    }
    kill_process(Pid::from_child(&child), Signal::TERM).unwrap();
    Run::from(child.wait_with_output().unwrap()).exits(143);
    assert_eq!(files(&sandbox), [""; 0]);
}

#[test]
fn a_users_file_is_kept_and_our_own_is_replaced() {
    let sandbox = Sandbox::new();
    for (text, backup) in [("first", "set.jsonl.bak"), ("second", "set.jsonl.2.bak")] {
        sandbox.write("set.jsonl", text);
        sandbox.run("generate --out set.jsonl").exits(0).says(backup);
        assert_eq!(sandbox.read(backup), text);
    }
    sandbox.write("empty.json", "");
    for command in [
        "generate --seed 2 --out set.jsonl",
        "generate --out empty.json",
        "solve set.jsonl --gantt chart.svg",
        "solve empty.json --gantt chart.svg",
    ] {
        sandbox.run(command).exits(0);
    }
    let expected = ["chart.svg", "empty.json", "set.jsonl", "set.jsonl.2.bak", "set.jsonl.bak"];
    assert_eq!(files(&sandbox), expected);
    assert_eq!(sandbox.read("set.jsonl"), sandbox.run("generate --seed 2").stdout);
}

#[test]
fn only_the_exact_bytes_that_tbs_wrote_are_replaced() {
    let lookalike = r#"{"name":"mine","capacity":2,"batch_time":30,"return_time":5,"meta":{"family":"steel"},"jobs":[{"transport":12,"weight":7}]}"#;
    for (command, file) in [
        ("generate --count 3 --out", "set.jsonl"),
        ("generate --out", "set.csv"),
        ("export in.json --out", "out.json"),
        ("export in.json --out", "model.lp"),
        ("hunt --jobs 2 --capacity 2 --rounds 1 --out", "worst.json"),
        ("reduce 3 3 4 --out", "reduced.json"),
        ("solve in.json --gantt", "chart.svg"),
        ("solve in.json --gantt", "chart.pdf"),
        ("solve in.json --timetable", "times.csv"),
    ] {
        let sandbox = Sandbox::new();
        let bytes = |name: &str| fs::read(sandbox.path(name)).unwrap();
        let repeat = || sandbox.run(&format!("{command} {file}")).exits(0);
        sandbox.write("in.json", instance(2, 1, 0, &[(1, 1), (2, 3)]).to_string());
        sandbox.write(file, lookalike);
        repeat().says(&format!("{file}.bak"));
        let ours = bytes(file);
        // In place, as `>>` does it.
        let edited = [&ours[..], b"\n"].concat();
        sandbox.write(file, &edited);
        repeat().says(&format!("{file}.2.bak"));
        assert_eq!(bytes(file), ours, "{command}");
        assert_eq!(bytes(&format!("{file}.bak")), lookalike.as_bytes(), "{command}");
        assert_eq!(bytes(&format!("{file}.2.bak")), edited, "{command}");
        repeat();
        assert_eq!(files(&sandbox).len(), 4, "{command}");
    }
}

#[test]
fn ctrl_c_ends_the_script_too() {
    // A background job ignores SIGINT, and so would the shell. A handler is not handed down.
    register_conditional_default(libc::SIGINT, Arc::new(true.into())).unwrap();
    let sandbox = Sandbox::new();
    let hard = sandbox.run(HARD).exits(0).stdout;
    sandbox.write("set.jsonl", format!("{}\n{hard}", instance(2, 1, 0, &[(1, 1)])));
    let script =
        r#"for i in 1 2; do "$0" solve set.jsonl --json --time-limit 60; touch went-on; done"#;
    let mut shell = Command::new("bash");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_tbs")]).current_dir(sandbox.path(""));
    let mut shell = shell.process_group(0).stdout(Stdio::piped()).spawn().unwrap();
    let mut lines = BufReader::new(shell.stdout.take().unwrap()).lines().map(Result::unwrap);
    lines.next().unwrap();
    kill_process_group(Pid::from_child(&shell), Signal::INT).unwrap();
    assert!(lines.next().unwrap().contains(r#""status":"interrupted""#));
    assert_eq!(status_of(shell.wait().unwrap()), Some(130));
    assert_eq!(files(&sandbox), ["set.jsonl"]);
}

#[test]
fn a_program_runs_though_the_parent_ignores_sigchld() {
    let sandbox = Sandbox::new();
    sandbox.write("one.json", instance(2, 1, 0, &[(1, 1)]).to_string());
    sandbox.write("h.sh", r#"echo '{"order": ["J1"]}'"#);
    let script = r#"trap '' CHLD; exec "$0" study one.json --out s --heuristic 'h=sh h.sh'"#;
    let mut shell = Command::new("bash");
    shell.args(["-c", script, env!("CARGO_BIN_EXE_tbs")]).current_dir(sandbox.path(""));
    Run::from(shell.output().unwrap()).exits(0);
    let status = sandbox.run("status s --json").exits(0).json();
    assert_eq!(status[0]["heuristics"]["h"], serde_json::json!({"ok": 1}));
}

#[test]
fn an_input_or_a_protected_file_is_refused_before_any_work() {
    let sandbox = Sandbox::new();
    sandbox.write("mine.sh", "touch ran");
    symlink("mine.sh", sandbox.path("link")).unwrap();
    let run = sandbox.run("hunt --jobs 2 --capacity 2 --heuristic 'mine=sh mine.sh' --out link");
    run.exits(2).says("link: this command reads the file");
    fs::set_permissions(sandbox.path("mine.sh"), fs::Permissions::from_mode(0o444)).unwrap();
    sandbox.run("generate --out mine.sh").exits(2).says("write-protected");
    assert_eq!(files(&sandbox), ["link", "mine.sh"]);
    assert_eq!(sandbox.read("mine.sh"), "touch ran");
}

#[test]
fn links_permissions_and_a_log_on_standard_output_survive() {
    let sandbox = Sandbox::new();
    symlink("real.jsonl", sandbox.path("link.jsonl")).unwrap();
    sandbox.run("generate --out link.jsonl").exits(0);
    fs::set_permissions(sandbox.path("real.jsonl"), fs::Permissions::from_mode(0o600)).unwrap();
    sandbox.run("generate --seed 2 --out link.jsonl").exits(0);
    assert!(sandbox.path("link.jsonl").is_symlink());
    assert_eq!(sandbox.path("real.jsonl").metadata().unwrap().permissions().mode() & 0o777, 0o600);

    run_after(&sandbox, "echo before >log", "generate --seed 2 --out /dev/stdout >>log").exits(0);
    assert_eq!(sandbox.read("log"), format!("before\n{}", sandbox.read("real.jsonl")));
}

#[test]
#[cfg(target_os = "linux")]
fn under_a_cap_on_memory_a_command_works_or_says_why_not() {
    let sandbox = Sandbox::new();
    let capped = |arguments| run_after(&sandbox, "ulimit -v 100000", arguments);
    capped("generate --jobs 20000000 --out huge.jsonl").exits(2).says("memory");
    assert_eq!(files(&sandbox), [""; 0]);
    capped("generate --jobs 5 --count 2 --out set.jsonl").exits(0);
    capped("solve set.jsonl --memory-limit 4G").exits(0);
    capped("study set.jsonl --out s --heuristic no=false").exits(0);
    capped("hunt --jobs 2 --capacity 2 --rounds 1").exits(0);
    // An allocation that nothing has foreseen.
    capped("verify set.jsonl - </dev/zero").exits(2).says("memory");
}

#[test]
#[cfg(target_os = "linux")]
fn a_large_node_with_a_small_cap_gets_fewer_threads() {
    let sandbox = Sandbox::new();
    sandbox.run("generate --jobs 12 --count 2 --out set.jsonl").exits(0);
    for command in [
        "study set.jsonl --out s --json --threads 1",
        "status s",
        "report s",
        "verify s",
        "export s --format json",
        "solve set.jsonl --certify",
        "bounds s",
        "hunt --jobs 2 --capacity 2 --rounds 1",
    ] {
        run_after(&sandbox, "ulimit -v 400000; export RAYON_NUM_THREADS=256", command).exits(0);
    }
    for command in ["solve s", "study s --out t", "hunt --jobs 2 --capacity 2"] {
        let run = run_after(&sandbox, "ulimit -v 400000", &format!("{command} --threads 256"));
        run.exits(2).says("--threads");
    }
}

/// The tenth that the process may add is left to its code, which is larger here than in a release.
#[test]
#[cfg(target_os = "linux")]
#[ignore = "slow; .ci/run runs it"]
fn the_process_keeps_its_data_within_the_memory_limit() {
    const LIMIT_IN_KIB: u64 = 36 << 10;
    let sandbox = Sandbox::new();
    let hard = "generate --family proportional --jobs 50 --capacity 3 --load 0.5 --out hard.json";
    sandbox.run(hard).exits(0);
    for command in ["solve hard.json", "study hard.json --out s"] {
        let command =
            format!("{command} --json --threads 2 --without flow --memory-limit {LIMIT_IN_KIB}K");
        let mut child = sandbox.command(&command).stderr(Stdio::null()).spawn().unwrap();
        // The peak that `wait` reports includes that of the process that it was forked from.
        let (status, mut peak) = (format!("/proc/{}/status", child.id()), 0);
        while child.try_wait().unwrap().is_none() {
            let status = fs::read_to_string(&status).unwrap_or_default();
            let kib = |key| {
                let value = status.lines().find_map(|line| line.strip_prefix(key))?;
                value.trim_end_matches("kB").trim().parse::<u64>().ok()
            };
            peak = kib("VmHWM:").zip(kib("RssFile:")).map_or(peak, |(all, code)| all - code);
            std::thread::sleep(Duration::from_millis(10));
        }
        let result = Run::from(child.wait_with_output().unwrap()).exits(0).json();
        assert_eq!(result[0]["status"], "memory_limit");
        assert!((1..=LIMIT_IN_KIB).contains(&peak), "{command}: {peak} KiB");
    }
}

#[test]
fn messages_cannot_steer_the_terminal_or_reorder_a_line() {
    let sandbox = Sandbox::new();
    for (raw, shown) in
        [('\u{202e}', r"\u{202e}"), ('\u{2067}', r"\u{2067}"), ('\u{9b}', r"\u{9b}")]
    {
        for command in ["solve a?b", "solve x --ties a?b", "solve x --a?b", "a?b"] {
            let run = sandbox.run(&command.replace('?', &raw.to_string())).exits(2).says(shown);
            assert!(!run.stderr.contains(raw), "{run:?}");
        }
    }
}
