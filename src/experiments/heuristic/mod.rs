//! The subjects of a study: heuristics and lower bounds, built in or the user's own.
//!
//! The checker prices every schedule. A bound is only a claim, which the caller must check.

mod answer;
mod claims;
mod closure;
mod fingerprint;
mod lower_bound;
mod method;
mod printed;
mod process;
mod program;
mod run;
mod secrets;

use std::io;
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

pub use answer::{Answer, Proposal};
pub use claims::Claims;
pub use closure::discount_waiting;
pub use fingerprint::{code_fingerprint, fingerprint};
pub use lower_bound::{BoundOutcome, LowerBound};
pub use method::Method;
pub use run::{Conditions, Failure, Status};
pub use secrets::{
    WITHHELD, has_unknown_words, redacted, redacted_argument, redacted_method, without_keys_of,
};

use crate::model::{Instance, Schedule};
use crate::paper::Ties;
use crate::solver::heuristics::Builtin;
use crate::system::{Stop, Stopwatch, cpu_timed};
use crate::verify::check;
use closure::Closure;
use run::Run;

/// A way to find a schedule. It parses from a built-in one's name, or from `NAME=COMMAND`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heuristic {
    /// What tables call it.
    pub name: String,
    pub(crate) method: Method<Builtin, Answer>,
    ignores_seed: bool,
}

/// How a heuristic's run went.
#[derive(Debug)]
pub struct Outcome {
    pub answer: Result<Priced, Failure>,
    /// They may be there without an answer: an exact method can have a bound and no schedule.
    pub claims: Claims,
    /// What was left out of the answer, and why; usually empty.
    pub remark: String,
    pub elapsed: Duration,
    pub cpu_time: Option<Duration>,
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

impl FromStr for Heuristic {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Method::parse(text).map(|(name, method)| Self::new(name, method))
    }
}

impl From<Builtin> for Heuristic {
    fn from(builtin: Builtin) -> Self {
        Self::new(method::name_of(&builtin), Method::Builtin(builtin))
    }
}

impl Heuristic {
    /// A heuristic that is a function, which several threads may call at once. An error or a panic
    /// is that run's failure. Every study runs it again, unless `StudyOptions::keep` names it and
    /// its `fingerprint` is the same.
    ///
    /// Fails if `name` is empty, or is that of a built-in heuristic.
    pub fn closure(
        name: &str,
        fingerprint: impl Into<String>,
        call: impl Fn(&Instance, &Conditions) -> Result<Answer, String> + Send + Sync + 'static,
    ) -> Result<Self, String> {
        let name = method::own_name::<Builtin>(name)?;
        Ok(Self::new(name, Method::Closure(Closure::new(fingerprint.into(), call))))
    }

    /// The same, declared not to use its seed. A study's report then gives it none.
    #[must_use]
    pub fn without_seed(self) -> Self {
        Self { ignores_seed: true, ..self }
    }

    fn new(name: String, method: Method<Builtin, Answer>) -> Self {
        let ignores_seed = matches!(method, Method::Builtin(one) if one != Builtin::LocalSearch);
        Self { name, method, ignores_seed }
    }

    /// The user's command, if the heuristic is a program.
    pub(crate) fn command(&self) -> Option<&str> {
        self.method.command()
    }

    /// The files that a program's command names.
    pub(crate) fn files(&self) -> Vec<PathBuf> {
        let named = |command| fingerprint::named_files(command, Path::new(""));
        self.command().map(named).unwrap_or_default()
    }

    pub(crate) fn is_builtin(&self) -> bool {
        matches!(self.method, Method::Builtin(_))
    }

    pub(crate) fn is_algorithm1(&self) -> bool {
        self.method == Method::Builtin(Builtin::Algorithm1)
    }

    /// Whether another seed can give another answer.
    pub(crate) fn takes_seed(&self) -> bool {
        !self.ignores_seed
    }

    /// What, beside the name and the seed, a kept run must share to stand for a new one. For
    /// the user's code, that is not enough.
    pub(crate) fn fingerprint(&self, ties: Ties) -> io::Result<String> {
        self.method.fingerprint(|| format!("ties={ties:?}").to_lowercase())
    }

    /// Runs once. An error is ours, not the heuristic's: no process could be started.
    pub(crate) fn run(&self, instance: &Instance, conditions: &Conditions) -> io::Result<Outcome> {
        let (mut claims, mut remark) = (Claims::default(), String::new());
        let run = match &self.method {
            Method::Builtin(builtin) => run_builtin(*builtin, instance, conditions),
            Method::Program(command) => {
                program::run(command, instance, conditions)?.and_then(|output| {
                    (claims, remark) = Claims::printed(&output, &answer::KEYS);
                    answer::read(instance, &output.last_object(&answer::KEYS, answer::FORMS)?)
                })
            }
            Method::Closure(closure) => closure.run(instance, conditions).and_then(|answer| {
                claims = answer.claims;
                Ok(answer.proposal.into_schedule(instance)?)
            }),
        };
        let Run { value: answer, elapsed, cpu_time, reached_limit, stderr } = run
            .and_then(|schedule| price(instance, schedule))
            .unless_interrupted(conditions)
            .without_keys_of(self.command());
        let remark = without_keys_of(self.command().unwrap_or_default(), &remark);
        Ok(Outcome { answer, claims, remark, elapsed, cpu_time, reached_limit, stderr })
    }
}

fn run_builtin(builtin: Builtin, instance: &Instance, conditions: &Conditions) -> Run<Schedule> {
    let stop = Stop::new(&conditions.interrupt, conditions.time_limit);
    let began = Stopwatch::start();
    let (schedule, cpu_time) =
        cpu_timed(|| builtin.run(instance, conditions.ties, conditions.seed, &stop));
    let reached_limit = stop.ran_out_of_time();
    // A search has a best schedule so far. The others, cut short, return one that is not theirs.
    let is_own = !reached_limit || builtin == Builtin::LocalSearch;
    let value = if is_own { Ok(schedule) } else { Err(Failure::timed_out()) };
    Run {
        value,
        elapsed: began.elapsed(),
        cpu_time: Some(cpu_time),
        reached_limit,
        stderr: String::new(),
    }
}

fn price(instance: &Instance, schedule: Schedule) -> Result<Priced, Failure> {
    let cost = check(instance, &schedule)?;
    Ok(Priced { schedule, cost })
}

#[cfg(test)]
mod tests;
