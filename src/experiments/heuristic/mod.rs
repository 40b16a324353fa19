//! Running and pricing heuristics, built in or the user's own. The checker prices every schedule.

mod answer;
mod fingerprint;
mod process;

use std::io;
use std::os::unix::process::ExitStatusExt;
use std::path::Path;
use std::process::ExitStatus;
use std::str::FromStr;
use std::time::{Duration, Instant};

use clap::ValueEnum;
use rustix::process::Signal;
use serde::{Deserialize, Serialize};

use crate::budget::{Interrupt, Stop, StopReason};
use crate::formats::{Explicit, write_json_line};
use crate::model::{Instance, Schedule};
use crate::paper::Ties;
use crate::solver::heuristics::Builtin;
use crate::verify::check;
use process::End;

/// A program may print this much, and four times the size of its input on top.
const OUTPUT_ALLOWANCE: usize = 16 << 20;
/// A batch system signals all of a job's processes, and may reach the program a moment before us.
const SIGNAL_DELAY: Duration = Duration::from_millis(300);

/// The value of `--heuristic`: `NAME` or `NAME=COMMAND`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heuristic {
    pub name: String,
    pub method: Method,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Method {
    Builtin(Builtin),
    /// A shell command.
    Program(String),
}

/// What one run gets beside its instance.
#[derive(Clone, Debug, Default)]
pub struct Conditions {
    pub ties: Ties,
    pub seed: u64,
    pub time_limit: Option<Duration>,
    pub interrupt: Interrupt,
}

/// How a run went.
#[derive(Debug)]
pub struct Outcome {
    pub answer: Result<Priced, Failure>,
    pub elapsed: Duration,
    /// Whether the time limit ended the run, with an answer or without.
    pub reached_limit: bool,
    /// The end of a program's standard error.
    pub stderr: String,
}

/// A feasible schedule, and its cost in the instance's unit of cost.
#[derive(Debug)]
pub struct Priced {
    pub schedule: Schedule,
    pub cost: u128,
}

/// Why a run has no answer.
#[derive(Debug, thiserror::Error)]
#[error("{message}")]
pub struct Failure {
    pub status: Status,
    pub message: String,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
pub enum Status {
    Ok,
    /// It ended with a status other than 0, or by a signal.
    Crashed,
    TimedOut,
    /// What it printed is not an answer.
    BadOutput,
    Infeasible,
    /// We were asked to stop. This says nothing about the heuristic.
    Interrupted,
}

impl Status {
    fn because(self, cause: impl ToString) -> Failure {
        Failure { status: self, message: cause.to_string() }
    }
}

impl FromStr for Heuristic {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let (name, command) = text.split_once('=').map_or((text, None), |(a, b)| (a, Some(b)));
        let (name, command) = (name.trim(), command.map(str::trim));
        let method = match (Builtin::from_str(name, true), command) {
            (Ok(builtin), None) => return Ok(builtin.into()),
            (Ok(_), Some(_)) => return Err(format!("{name} is built in; choose another name")),
            (Err(_), None) => {
                let all = Builtin::value_variants().iter().map(|&one| Self::from(one).name);
                let all = all.collect::<Vec<_>>().join(", ");
                return Err(format!("it must be one of {all}, or 'NAME=COMMAND' for a program"));
            }
            (Err(_), Some("")) => return Err("a command must follow the =".into()),
            (Err(_), _) if name.is_empty() => return Err("a name must come before the =".into()),
            (Err(_), Some(command)) => Method::Program(command.to_owned()),
        };
        Ok(Self { name: name.to_owned(), method })
    }
}

impl From<Builtin> for Heuristic {
    fn from(builtin: Builtin) -> Self {
        let name = builtin.to_possible_value().expect("none is hidden").get_name().to_owned();
        Self { name, method: Method::Builtin(builtin) }
    }
}

impl Heuristic {
    /// The user's command, unless the heuristic is built in.
    pub fn command(&self) -> Option<&str> {
        match &self.method {
            Method::Builtin(_) => None,
            Method::Program(command) => Some(command),
        }
    }

    /// Whether another seed can give another answer.
    pub fn takes_seed(&self) -> bool {
        matches!(self.method, Method::Program(_) | Method::Builtin(Builtin::LocalSearch))
    }

    /// What, beside the name and the seed, a kept run must share to stand for a new one.
    pub fn fingerprint(&self, ties: Ties) -> io::Result<String> {
        match &self.method {
            Method::Builtin(_) => Ok(format!("ties={ties:?}").to_lowercase()),
            Method::Program(command) => fingerprint::fingerprint(command, Path::new("")),
        }
    }

    /// Runs once. An error is ours, not the heuristic's: no process could be started.
    pub fn run(&self, instance: &Instance, conditions: &Conditions) -> io::Result<Outcome> {
        let mut outcome = match &self.method {
            Method::Builtin(builtin) => run_builtin(*builtin, instance, conditions),
            Method::Program(command) => run_program(command, instance, conditions)?,
        };
        if conditions.interrupt.is_raised() {
            outcome.answer = Err(Status::Interrupted.because("it was interrupted"));
        }
        Ok(outcome)
    }
}

fn run_builtin(builtin: Builtin, instance: &Instance, conditions: &Conditions) -> Outcome {
    let stop = Stop::new(&conditions.interrupt, conditions.time_limit);
    let began = Instant::now();
    let schedule = builtin.run(instance, conditions.ties, conditions.seed, &stop);
    let (elapsed, reached_limit) = (began.elapsed(), stop.poll() == Err(StopReason::Time));
    Outcome { answer: price(instance, schedule), elapsed, reached_limit, stderr: String::new() }
}

fn run_program(command: &str, instance: &Instance, conditions: &Conditions) -> io::Result<Outcome> {
    let mut input = Vec::new();
    write_json_line(&mut input, &Explicit(instance))?;
    let output_limit = OUTPUT_ALLOWANCE + 4 * input.len();
    let limit = conditions.time_limit.map(|limit| limit.as_secs_f64().to_string());
    let mut variables = vec![("TBS_SEED", conditions.seed.to_string())];
    variables.extend(limit.map(|seconds| ("TBS_TIME_LIMIT", seconds)));
    let stop = Stop::new(&conditions.interrupt, conditions.time_limit);
    let finished = process::run(command, &variables, input, output_limit, &stop)?;
    let answer = match finished.end {
        End::Exited(status) if status.success() => {
            answer::read(instance, &finished.stdout).and_then(|schedule| price(instance, schedule))
        }
        End::Exited(status) => Err(crash(status, &finished.stderr)),
        End::Stopped(_) => Err(Status::TimedOut.because("it gave no answer within its time limit")),
        End::Flooded => {
            Err(Status::BadOutput.because(format!("it printed over {} MiB", output_limit >> 20)))
        }
    };
    let reached_limit = finished.end == End::Stopped(StopReason::Time);
    Ok(Outcome { answer, elapsed: finished.elapsed, reached_limit, stderr: finished.stderr })
}

fn crash(status: ExitStatus, stderr: &str) -> Failure {
    // The shell reports a child's death by a signal as 128 plus its number.
    let signal = status.signal().or(status.code().map(|code| code - 128));
    if [Signal::TERM, Signal::INT].iter().any(|asked| Some(asked.as_raw()) == signal) {
        std::thread::sleep(SIGNAL_DELAY);
    }
    let last_words = stderr.trim().lines().last().map(|line| format!(": {}", line.trim()));
    Status::Crashed.because(format!("it ended with {status}{}", last_words.unwrap_or_default()))
}

fn price(instance: &Instance, schedule: Schedule) -> Result<Priced, Failure> {
    let cost = check(instance, &schedule).map_err(|cause| Status::Infeasible.because(cause))?;
    Ok(Priced { schedule, cost })
}
