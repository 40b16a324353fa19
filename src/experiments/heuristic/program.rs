//! What a user's program is given, and what the way it ended means.

use std::io;
use std::process::ExitStatus;
use std::time::Duration;

use super::outcome::{Conditions, Failure, Outcome, Status};
use super::printed::Output;
use super::process::{self, End, Finished};
use super::secrets::{WITHHELD, has_unknown_words};
use crate::formats::{Explicit, write_json_line};
use crate::model::Instance;
use crate::system::{Stop, StopReason, Stopwatch, ended_on_request};

/// A program may print this much, and four times the size of its input on top.
const OUTPUT_ALLOWANCE: usize = 16 << 20;
/// A batch system signals all of a job's processes, and may reach the program a moment before us.
const SIGNAL_DELAY: Duration = Duration::from_millis(300);

/// While we were suspended, the program either ran on or lost time by its own clock. Neither is
/// fair, so it runs again; but only once, because some schedulers suspend jobs in turn.
pub fn run(
    command: &str,
    instance: &Instance,
    conditions: &Conditions,
) -> io::Result<Outcome<Output>> {
    let began = Stopwatch::start();
    let first = run_once(command, instance, conditions)?;
    if began.was_suspended() && !conditions.interrupt.is_raised() {
        return run_once(command, instance, conditions);
    }
    Ok(first)
}

fn run_once(
    command: &str,
    instance: &Instance,
    conditions: &Conditions,
) -> io::Result<Outcome<Output>> {
    let mut input = Vec::new();
    write_json_line(&mut input, &Explicit(instance))?;
    let output_limit = OUTPUT_ALLOWANCE + 4 * input.len();
    let limit = conditions.time_limit.map(|limit| limit.as_secs_f64().to_string());
    let mut variables = vec![("TBS_SEED", conditions.seed.to_string())];
    variables.extend(limit.map(|seconds| ("TBS_TIME_LIMIT", seconds)));
    let stop = Stop::new(&conditions.interrupt, conditions.time_limit);
    let mut finished = process::run(command, &variables, input, output_limit, &stop)?;
    if !finished.stderr.is_empty() && has_unknown_words(command) {
        WITHHELD.clone_into(&mut finished.stderr);
    }
    let reached_limit = finished.end == End::Stopped(StopReason::Time);
    let answer = match finished.end {
        End::Exited(status) if !status.success() => Err(crash(status, &finished.stderr)),
        End::Exited(_) | End::Stopped(StopReason::Time) => {
            Ok(Output { bytes: finished.stdout, was_stopped: reached_limit })
        }
        End::Stopped(StopReason::Interrupted) => Err(Failure::interrupted()),
        End::Flooded => {
            Err(Failure::malformed(format!("it printed over {} MiB", output_limit >> 20)))
        }
    };
    let Finished { elapsed, cpu_time, stderr, .. } = finished;
    Ok(Outcome { cpu_time, stderr, ..Outcome::new(answer, elapsed, reached_limit) })
}

fn crash(status: ExitStatus, stderr: &str) -> Failure {
    if ended_on_request(status) {
        std::thread::sleep(SIGNAL_DELAY);
    }
    let last_words = stderr.trim().lines().last().map(|line| format!(": {}", line.trim()));
    Status::Crashed.because(format!("it ended with {status}{}", last_words.unwrap_or_default()))
}
