//! What a run of a heuristic or a bound is given, and how it can end.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::formats::Claims;
use crate::model::{Instance, Schedule};
use crate::paper::Ties;
use crate::system::Interrupt;
use crate::verify::{Violation, check};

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

/// How a run went. The answer of a lower bound has no schedule, and its value is in `claims`.
#[derive(Debug)]
pub struct Outcome<T = Option<Priced>> {
    pub answer: Result<T, Failure>,
    /// They may be there without an answer: an exact method can have a bound and no schedule.
    pub claims: Claims,
    /// What was left out of the answer, and why; usually empty.
    pub remark: String,
    pub elapsed: Duration,
    /// `None` where it cannot be measured.
    pub cpu_time: Option<Duration>,
    /// Whether the time limit ended the run, with an answer or without.
    pub reached_limit: bool,
    /// The end of a program's standard error.
    pub stderr: String,
}

/// An outcome whose schedule the checker has yet to see.
pub type Unpriced = Outcome<Option<Schedule>>;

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

impl<T> Outcome<T> {
    pub(super) fn new(answer: Result<T, Failure>, elapsed: Duration, reached_limit: bool) -> Self {
        let (claims, remark, stderr) = Default::default();
        Self { answer, claims, remark, elapsed, cpu_time: None, reached_limit, stderr }
    }

    pub fn status(&self) -> Status {
        self.answer.as_ref().map_or_else(|failure| failure.status, |_| Status::Ok)
    }

    pub(super) fn and_then<U>(self, next: impl FnOnce(T) -> Result<U, Failure>) -> Outcome<U> {
        let Self { answer, claims, remark, elapsed, cpu_time, reached_limit, stderr } = self;
        let answer = answer.and_then(next);
        Outcome { answer, claims, remark, elapsed, cpu_time, reached_limit, stderr }
    }
}

impl Priced {
    pub(super) fn new(instance: &Instance, schedule: Schedule) -> Result<Self, Failure> {
        Ok(Self { cost: check(instance, &schedule)?, schedule })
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
