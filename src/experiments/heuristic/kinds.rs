//! The library's two kinds of method, which differ in how they are made and in nothing else.

use std::io;
use std::str::FromStr;

use super::answer::Answer;
use super::closure::Closure;
use super::method::{Code, Method, Role, name_of};
use super::outcome::{Conditions, Outcome, Priced};
use crate::formats::Claims;
use crate::model::{Decimal, Instance};
use crate::solver::heuristics::Builtin;
use crate::solver::{Options, RootBound};

/// A way to find a schedule. It parses from a built-in one's name, or from `NAME=COMMAND`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Heuristic {
    /// What tables call it.
    pub name: String,
    code: Code,
    ignores_seed: bool,
}

/// A way to bound the optimum from below. It parses from a built-in one's name, or from
/// `NAME=COMMAND`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct LowerBound {
    /// What tables call it.
    pub name: String,
    code: Code,
}

impl FromStr for Heuristic {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Role::Heuristic.parse(text).map(|(name, code)| Self { name, code, ignores_seed: false })
    }
}

impl FromStr for LowerBound {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        Role::LowerBound.parse(text).map(|(name, code)| Self { name, code })
    }
}

impl From<Builtin> for Heuristic {
    fn from(builtin: Builtin) -> Self {
        Self { name: name_of(&builtin), code: Code::Heuristic(builtin), ignores_seed: false }
    }
}

impl From<RootBound> for LowerBound {
    fn from(builtin: RootBound) -> Self {
        Self { name: name_of(&builtin), code: Code::Bound(builtin) }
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
        let closure = Closure::new(fingerprint.into(), move |instance, conditions| {
            call(instance, conditions).map(|answer| (Some(answer.proposal), answer.claims))
        });
        let name = Role::Heuristic.own_name(name)?;
        Ok(Self { name, code: Code::Closure(closure), ignores_seed: false })
    }

    /// The same, declared not to use its seed. A study's report then gives it none.
    #[must_use]
    pub fn without_seed(self) -> Self {
        Self { ignores_seed: true, ..self }
    }

    pub(crate) fn method(&self) -> Method<'_> {
        let is_fixed = matches!(self.code, Code::Heuristic(one) if one != Builtin::LocalSearch);
        let takes_seed = !self.ignores_seed && !is_fixed;
        Method { role: Role::Heuristic, name: &self.name, code: &self.code, takes_seed }
    }

    pub(crate) fn is_algorithm1(&self) -> bool {
        self.code == Code::Heuristic(Builtin::Algorithm1)
    }

    /// As [`Method::run`], with the schedule that every answer of a heuristic has.
    pub(crate) fn run(
        &self,
        instance: &Instance,
        conditions: &Conditions,
    ) -> io::Result<Outcome<Priced>> {
        let outcome = self.method().run(instance, conditions, &Options::default())?;
        Ok(outcome.and_then(|priced| Ok(priced.expect("only a bound has no schedule"))))
    }
}

impl LowerBound {
    /// A bound that is a function, which returns a cost in the user's units. The rest is as for
    /// [`Heuristic::closure`].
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
        let closure = Closure::new(fingerprint.into(), move |instance, conditions| {
            Ok((None, Claims { lower_bound: call(instance, conditions)?, ..Claims::default() }))
        });
        Ok(Self { name: Role::LowerBound.own_name(name)?, code: Code::Closure(closure) })
    }

    pub(crate) fn method(&self) -> Method<'_> {
        Method { role: Role::LowerBound, name: &self.name, code: &self.code, takes_seed: false }
    }
}
