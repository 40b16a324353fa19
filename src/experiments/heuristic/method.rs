//! The three kinds of heuristic or bound, and the `NAME[=COMMAND]` that names two of them.

use std::io;
use std::path::Path;

use clap::ValueEnum;

use super::closure::Closure;
use super::fingerprint::fingerprint;
use super::secrets::lacks_words;

/// `B` lists the built-in ones, and `T` is what a closure returns.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Method<B, T> {
    Builtin(B),
    /// A shell command.
    Program(String),
    Closure(Closure<T>),
}

impl<B: ValueEnum, T> Method<B, T> {
    /// The name and the method.
    pub(super) fn parse(text: &str) -> Result<(String, Self), String> {
        let Some((name, command)) = text.split_once('=') else {
            let builtin = B::from_str(text.trim(), true).map_err(|_| {
                let all = B::value_variants().iter().map(name_of).collect::<Vec<_>>().join(", ");
                format!("it must be one of {all}, or 'NAME=COMMAND' for a program")
            })?;
            return Ok((name_of(&builtin), Self::Builtin(builtin)));
        };
        match (name.trim(), command.trim()) {
            (_, "") => Err("a command must follow the =".into()),
            ("", _) => Err("a name must come before the =".into()),
            // The = is that of an option, as in `h.py --rounds=5`.
            (name, _) if name.contains(" -") => Err("it must begin with a name and =".into()),
            (_, command) if lacks_words(command) => {
                Err("tbs recorded … in place of what could be a key; put that back".into())
            }
            (name, command) => Ok((own_name::<B>(name)?, Self::Program(command.to_owned()))),
        }
    }

    pub(super) fn command(&self) -> Option<&str> {
        match self {
            Self::Program(command) => Some(command),
            Self::Builtin(_) | Self::Closure(_) => None,
        }
    }

    pub(super) fn fingerprint(&self, of_builtin: impl FnOnce() -> String) -> io::Result<String> {
        match self {
            Self::Builtin(_) => Ok(of_builtin()),
            Self::Program(command) => fingerprint(command, Path::new("")),
            Self::Closure(closure) => Ok(closure.fingerprint.clone()),
        }
    }
}

pub(super) fn name_of(builtin: &impl ValueEnum) -> String {
    builtin.to_possible_value().expect("none is hidden").get_name().to_owned()
}

/// A name that a user may give to their own method.
pub(super) fn own_name<B: ValueEnum>(name: &str) -> Result<String, String> {
    match name.trim() {
        "" => Err("the name is empty".into()),
        name if B::from_str(name, true).is_ok() => {
            Err(format!("{name} is built in; choose another name"))
        }
        name => Ok(name.to_owned()),
    }
}
