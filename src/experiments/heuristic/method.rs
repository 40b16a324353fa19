//! A heuristic or a lower bound: how it is named, and one run of it.

use std::path::Path;
use std::{fmt, io};

use clap::ValueEnum;

use super::closure::Closure;
use super::fingerprint::fingerprint;
use super::outcome::{Conditions, Failure, Outcome, Priced};
use super::secrets::{lacks_words, without_keys_of};
use super::{answer, builtin, program};
use crate::model::Instance;
use crate::paper::Ties;
use crate::solver::heuristics::Builtin;
use crate::solver::{Options, RootBound};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Method<'a> {
    pub role: Role,
    pub name: &'a str,
    pub(super) code: &'a Code,
    /// Whether another seed can give another answer.
    pub takes_seed: bool,
}

/// What a method must answer with: a schedule, or a bound.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Role {
    #[default]
    Heuristic,
    LowerBound,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Code {
    Heuristic(Builtin),
    Bound(RootBound),
    /// A shell command.
    Program(String),
    Closure(Closure),
}

impl Method<'_> {
    /// The user's command, if it is a program.
    pub fn command(&self) -> Option<&str> {
        if let Code::Program(command) = self.code { Some(command) } else { None }
    }

    pub fn is_built_in(&self) -> bool {
        matches!(self.code, Code::Heuristic(_) | Code::Bound(_))
    }

    /// What, beside the name and the seed, a kept run must share to stand for a new one. For
    /// the user's code, that is not enough.
    pub fn fingerprint(&self, ties: Ties) -> io::Result<String> {
        match self.code {
            Code::Heuristic(_) => Ok(format!("ties={ties:?}").to_lowercase()),
            Code::Bound(_) => Ok("built-in".to_owned()),
            Code::Program(command) => fingerprint(command, Path::new("")),
            Code::Closure(closure) => Ok(closure.fingerprint.clone()),
        }
    }

    /// Runs once, a built-in bound with the memory and the threads of `limits`. An error is ours,
    /// not the method's: no process could be started.
    pub fn run(
        &self,
        instance: &Instance,
        conditions: &Conditions,
        limits: &Options,
    ) -> io::Result<Outcome> {
        let outcome = match self.code {
            Code::Heuristic(one) => builtin::heuristic(*one, instance, conditions),
            Code::Bound(one) => builtin::bound(*one, instance, conditions, limits),
            Code::Closure(closure) => closure.run(instance, conditions),
            Code::Program(command) => {
                let printed = program::run(command, instance, conditions)?;
                match self.role {
                    Role::Heuristic => answer::of_heuristic(instance, printed),
                    Role::LowerBound => answer::of_bound(printed),
                }
            }
        };
        let mut outcome =
            outcome.and_then(|schedule| schedule.map(|own| Priced::new(instance, own)).transpose());
        if conditions.interrupt.is_raised() {
            outcome.answer = Err(Failure::interrupted());
        }
        // A program may repeat its command in anything that it prints.
        let message = outcome.answer.as_mut().err().map(|failure| &mut failure.message);
        for text in [&mut outcome.stderr, &mut outcome.remark].into_iter().chain(message) {
            *text = without_keys_of(self.command().unwrap_or_default(), text);
        }
        Ok(outcome)
    }
}

/// Each of `methods` once. Two that share a role and a name must be the same.
pub fn distinct<'a>(methods: impl Iterator<Item = Method<'a>>) -> Result<Vec<Method<'a>>, String> {
    let mut distinct: Vec<Method> = Vec::new();
    for new in methods {
        match distinct.iter().find(|known| (known.role, known.name) == (new.role, new.name)) {
            None => distinct.push(new),
            Some(known) if *known == new => {}
            Some(_) => return Err(format!("two {}s are named {}", new.role, new.name)),
        }
    }
    Ok(distinct)
}

impl Role {
    /// The name tells, because a user's program or function may not take one of ours.
    pub fn is_built_in(self, name: &str) -> bool {
        self.built_in(name).is_some()
    }

    /// Reads `NAME[=COMMAND]`.
    pub(super) fn parse(self, text: &str) -> Result<(String, Code), String> {
        let Some((name, command)) = text.split_once('=') else {
            return self.built_in(text.trim()).ok_or_else(|| {
                let all: Vec<_> = self.built_ins().into_iter().map(|(name, _)| name).collect();
                format!("it must be one of {}, or 'NAME=COMMAND' for a program", all.join(", "))
            });
        };
        match (name.trim(), command.trim()) {
            (_, "") => Err("a command must follow the =".into()),
            ("", _) => Err("a name must come before the =".into()),
            // The = is that of an option, as in `h.py --rounds=5`.
            (name, _) if name.contains(" -") => Err("it must begin with a name and =".into()),
            (_, command) if lacks_words(command) => {
                Err("tbs recorded … in place of what could be a key; put that back".into())
            }
            (name, command) => Ok((self.own_name(name)?, Code::Program(command.to_owned()))),
        }
    }

    /// A name that a user may give to their own method.
    pub(super) fn own_name(self, name: &str) -> Result<String, String> {
        match name.trim() {
            "" => Err("the name is empty".into()),
            name if self.is_built_in(name) => {
                Err(format!("{name} is built in; choose another name"))
            }
            name => Ok(name.to_owned()),
        }
    }

    fn built_in(self, name: &str) -> Option<(String, Code)> {
        self.built_ins().into_iter().find(|(own, _)| own.eq_ignore_ascii_case(name))
    }

    fn built_ins(self) -> Vec<(String, Code)> {
        fn all<B: ValueEnum>(code: fn(B) -> Code) -> Vec<(String, Code)> {
            B::value_variants().iter().map(|one| (name_of(one), code(one.clone()))).collect()
        }
        match self {
            Self::Heuristic => all(Code::Heuristic),
            Self::LowerBound => all(Code::Bound),
        }
    }
}

impl fmt::Display for Role {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if *self == Self::Heuristic { "heuristic" } else { "lower bound" })
    }
}

pub fn name_of(builtin: &impl ValueEnum) -> String {
    builtin.to_possible_value().expect("none is hidden").get_name().to_owned()
}
