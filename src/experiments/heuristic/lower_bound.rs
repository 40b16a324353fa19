//! A lower bound as a subject of study: a built-in one at the root, or the user's own.

use std::io;
use std::str::FromStr;

use clap::ValueEnum;

use super::closure::Closure;
use super::method::{self, Method};
use super::run::{Conditions, Failure, Run, Status};
use super::{claims, program};
use crate::model::{Decimal, Instance};
use crate::solver::{Options, RootBound, root_bound};
use crate::system::Stopwatch;

/// A way to bound the optimum from below. It parses from a built-in one's name, or from
/// `NAME=COMMAND`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LowerBound {
    /// What tables call it.
    pub name: String,
    method: Method<RootBound, Option<Decimal>>,
}

/// How a bound's run went. The value is in the user's units, and has not been checked.
pub type BoundOutcome = Run<Decimal>;

impl FromStr for LowerBound {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Method::parse(text).map(|(name, method)| Self { name, method })
    }
}

impl From<RootBound> for LowerBound {
    fn from(builtin: RootBound) -> Self {
        Self { name: method::name_of(&builtin), method: Method::Builtin(builtin) }
    }
}

impl LowerBound {
    pub(crate) fn builtins() -> impl Iterator<Item = Self> {
        RootBound::value_variants().iter().map(|&builtin| builtin.into())
    }

    /// A bound that is a function, which returns a cost in the user's units. The rest is as for
    /// [`Heuristic::closure`](super::Heuristic::closure).
    pub fn closure(
        name: &str,
        fingerprint: impl Into<String>,
        call: impl Fn(&Instance, &Conditions) -> Result<Decimal, String> + Send + Sync + 'static,
    ) -> Result<Self, String> {
        Self::partial_closure(name, fingerprint, move |instance, conditions| {
            call(instance, conditions).map(Some)
        })
    }

    /// The same for a bound that returns `None` where it does not apply.
    pub fn partial_closure(
        name: &str,
        fingerprint: impl Into<String>,
        call: impl Fn(&Instance, &Conditions) -> Result<Option<Decimal>, String> + Send + Sync + 'static,
    ) -> Result<Self, String> {
        let name = method::own_name::<RootBound>(name)?;
        Ok(Self { name, method: Method::Closure(Closure::new(fingerprint.into(), call)) })
    }

    /// The user's command, if the bound is a program.
    pub(crate) fn command(&self) -> Option<&str> {
        self.method.command()
    }

    pub(crate) fn is_builtin(&self) -> bool {
        matches!(self.method, Method::Builtin(_))
    }

    /// What, beside the name, a kept run must share to stand for a new one.
    pub(crate) fn fingerprint(&self) -> io::Result<String> {
        self.method.fingerprint(|| "built-in".to_owned())
    }

    /// Runs once, a built-in bound with the memory and the threads of `options`. An error is ours,
    /// not the bound's: no process could be started.
    pub(crate) fn run(
        &self,
        instance: &Instance,
        conditions: &Conditions,
        options: &Options,
    ) -> io::Result<BoundOutcome> {
        let run = match &self.method {
            Method::Builtin(builtin) => run_builtin(*builtin, instance, conditions, options),
            Method::Program(command) => {
                program::run(command, instance, conditions)?.and_then(|output| {
                    let object = output.last_object(&["lower_bound"], r#"{"lower_bound": …}"#)?;
                    claims::bound(&object["lower_bound"])
                        .map_err(|cause| Failure::malformed(format!("its lower_bound {cause}")))
                })
            }
            Method::Closure(closure) => closure.run(instance, conditions).and_then(|value| {
                value.ok_or_else(|| {
                    Status::NotApplicable.because("it does not apply to this instance")
                })
            }),
        };
        Ok(run.unless_interrupted(conditions).without_keys_of(self.command()))
    }
}

fn run_builtin(
    builtin: RootBound,
    instance: &Instance,
    conditions: &Conditions,
    options: &Options,
) -> BoundOutcome {
    // A bound is the same whichever rules the solver beside it does without.
    let options = Options {
        time_limit: conditions.time_limit,
        interrupt: conditions.interrupt.clone(),
        memory_limit: options.memory_limit,
        threads: options.threads,
        ..Options::default()
    };
    let began = Stopwatch::start();
    let bound = root_bound(instance, builtin, &options);
    let elapsed = began.elapsed();
    let is_late = conditions.time_limit.is_some_and(|limit| elapsed >= limit);
    // Only the network has a value when it is cut short.
    let reached_limit = is_late && (bound.is_none() || builtin == RootBound::Network);
    let value = match bound {
        Some(bound) => Ok(instance.cost_unit().decimal(bound)),
        None if reached_limit => Err(Failure::timed_out()),
        None => Err(Status::NotApplicable.because("it does not apply to this instance, or fit it")),
    };
    Run { value, elapsed, cpu_time: None, reached_limit, stderr: String::new() }
}
