//! The shell scripts that Slurm runs. Every path and argument in them is quoted; only the set-up
//! lines are the user's own shell code.

use std::ffi::{OsStr, OsString};
use std::path::Path;

use super::Submission;
use crate::experiments::heuristic::{redacted, redacted_argument};
use crate::system::os_string;

/// What one task of an array runs. Its argument is the shard that index 0 stands for.
pub fn task(submission: &Submission) -> Vec<u8> {
    let about = "One shard of a study. Started again, it goes on where it stopped.";
    let mut script = opening(submission, about, "task-${SLURM_ARRAY_JOB_ID}_$SLURM_ARRAY_TASK_ID");
    script.extend(b"tbs_shard=$(($1 + SLURM_ARRAY_TASK_ID))\nset --\n");
    script.extend(set_up(submission, " || exit"));
    let shard = format!(" study --array-task \"$tbs_shard/{}\" ", submission.shards);
    script.extend(exec(submission, &shard, &submission.arguments));
    script
}

/// What runs after the last task, however the tasks ended.
pub fn report(submission: &Submission) -> Vec<u8> {
    let about = "The report of a study, from whatever its tasks have finished.";
    let mut script = opening(submission, about, "report-$SLURM_JOB_ID");
    script.extend(set_up(submission, ""));
    script.extend(exec(submission, " report ", &[submission.folder.clone().into()]));
    script
}

fn opening(submission: &Submission, about: &str, log: &str) -> Vec<u8> {
    let mut script = format!("#!/bin/bash\n# {about}\n").into_bytes();
    let logs = submission.logs();
    if !slurm_can_name(&logs) {
        let name = format!("\"/{log}.log\" 2>&1\n");
        script.extend([b"exec >>", &*quoted(logs.as_os_str()), name.as_bytes()].concat());
    }
    script
}

fn set_up(submission: &Submission, on_failure: &str) -> Vec<u8> {
    let start = quoted(submission.working_folder.as_os_str());
    let enter = [b"cd ", &*start, on_failure.as_bytes(), b"\n"].concat();
    if submission.setup.is_empty() {
        return enter;
    }
    let lines = submission.setup.iter().map(|line| format!("{{ {line}\n}}{on_failure}\n"));
    // Twice, because the study's paths are relative to it and a set-up line may move.
    [&*enter, lines.collect::<String>().as_bytes(), &enter].concat()
}

/// With `exec`, Slurm's signals reach tbs itself.
fn exec(submission: &Submission, command: &str, arguments: &[OsString]) -> Vec<u8> {
    let program = quoted(submission.program.as_os_str());
    let variables = submission.variables();
    let word = |argument: &OsString| match variables.iter().find(|(_, value)| *value == argument) {
        Some((name, _)) => format!("\"${{{name}:?tbs study --slurm exports it}}\"").into_bytes(),
        None => quoted(argument),
    };
    let words = arguments.iter().map(word).collect::<Vec<_>>().join(&b' ');
    [b"exec ", &*program, command.as_bytes(), &words, b"\n"].concat()
}

/// The value of `--output` for logs named by `pattern`.
pub fn output(logs: &Path, pattern: &str) -> OsString {
    if !slurm_can_name(logs) {
        return "/dev/null".into();
    }
    let parts: Vec<_> = logs.as_os_str().as_encoded_bytes().split(|&byte| byte == b'%').collect();
    os_string([&*parts.join(&b"%%"[..]), b"/", pattern.as_bytes()].concat())
}

/// A backslash turns off the `%` patterns that tell the logs apart, so there the script opens its own.
fn slurm_can_name(logs: &Path) -> bool {
    !logs.as_os_str().as_encoded_bytes().contains(&b'\\')
}

/// `words` as a shell would need them typed.
pub fn command_line(words: &[OsString]) -> Vec<u8> {
    words.iter().map(|word| quoted(word)).collect::<Vec<_>>().join(&b' ')
}

/// The command line of a study as its folder and its report quote it: without any key.
pub fn recorded_command(words: &[String]) -> String {
    let previous = [""].into_iter().chain(words.iter().map(String::as_str));
    let shown = previous.zip(words).map(|(previous, word)| match word.split_once('=') {
        _ if previous == "--setup" => redacted(word),
        Some(("--setup", line)) => format!("--setup={}", redacted(line)),
        _ => redacted_argument(previous, word),
    });
    let shown: Vec<_> = shown.map(OsString::from).collect();
    String::from_utf8_lossy(&command_line(&shown)).into_owned()
}

fn quoted(word: &OsStr) -> Vec<u8> {
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_./:,=%+@".contains(byte);
    if !word.is_empty() && word.as_encoded_bytes().iter().all(is_plain) {
        return word.as_encoded_bytes().to_vec();
    }
    // sbatch refuses a script in which it sees a DOS line end.
    let parts: Vec<_> = word
        .as_encoded_bytes()
        .split(|&byte| byte == b'\r')
        .map(|part| shlex::bytes::try_quote(part).expect("paths and arguments hold no NUL"))
        .collect();
    parts.join(&br"$'\r'"[..])
}
