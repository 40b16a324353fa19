//! What a run of a heuristic or a bound is given, and how it can end.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::secrets::without_keys_of;
use crate::paper::Ties;
use crate::system::Interrupt;
use crate::verify::Violation;

/// How long after its time limit a user's code may still hand in what it has.
pub const GRACE: Duration = Duration::from_secs(1);

/// What one run gets beside its instance.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Conditions {
    /// How to settle ties in order (13).
    pub ties: Ties,
    /// The seed for whatever is random.
    pub seed: u64,
    /// An answer that comes over a second later than this does not count.
    pub time_limit: Option<Duration>,
    /// Once this is raised, no answer is wanted any more.
    pub interrupt: Interrupt,
}

/// How a run went.
#[derive(Debug)]
pub struct Run<T> {
    pub value: Result<T, Failure>,
    pub elapsed: Duration,
    /// `None` where it cannot be measured.
    pub cpu_time: Option<Duration>,
    /// Whether the time limit ended the run, with a value or without.
    pub reached_limit: bool,
    /// The end of a program's standard error.
    pub stderr: String,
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
    /// It ended with a status other than 0, by a signal, or with an error.
    Crashed,
    TimedOut,
    /// What it printed is not an answer.
    BadOutput,
    Infeasible,
    /// A bound does not hold for the instance, or does not fit it.
    NotApplicable,
    /// We were asked to stop. This says nothing about the heuristic.
    Interrupted,
}

impl<T> Run<T> {
    /// A program may repeat its command in anything that it prints.
    pub(super) fn without_keys_of(mut self, command: Option<&str>) -> Self {
        let command = command.unwrap_or_default();
        self.stderr = without_keys_of(command, &self.stderr);
        if let Err(failure) = &mut self.value {
            failure.message = without_keys_of(command, &failure.message);
        }
        self
    }

    pub(super) fn and_then<U>(self, next: impl FnOnce(T) -> Result<U, Failure>) -> Run<U> {
        let Self { value, elapsed, cpu_time, reached_limit, stderr } = self;
        Run { value: value.and_then(next), elapsed, cpu_time, reached_limit, stderr }
    }

    pub(super) fn unless_interrupted(mut self, conditions: &Conditions) -> Self {
        if conditions.interrupt.is_raised() {
            self.value = Err(Failure::interrupted());
        }
        self
    }
}

impl Status {
    pub(super) fn because(self, cause: impl ToString) -> Failure {
        Failure { status: self, message: cause.to_string() }
    }
}

impl Failure {
    pub(super) fn timed_out() -> Self {
        Status::TimedOut.because("it gave no answer within its time limit")
    }

    pub(super) fn interrupted() -> Self {
        Status::Interrupted.because("it was interrupted")
    }

    pub(super) fn malformed(cause: impl ToString) -> Self {
        Status::BadOutput.because(cause)
    }
}

impl From<Violation> for Failure {
    fn from(violation: Violation) -> Self {
        Status::Infeasible.because(violation)
    }
}
