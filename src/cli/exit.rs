//! How a command ends: its exit status, and its one message if it could not go on.

use std::fmt::Display;
use std::io;
use std::path::Path;

use super::output::note;
use crate::formats::ReadError;
use crate::model::Instance;

/// The exit statuses. Where several apply, the last of them is reported.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Done,
    /// A limit left a claim unchecked. A fault that was found matters more.
    Unchecked,
    CheckFailed,
    BadInput,
    Interrupted,
}

impl Exit {
    pub fn status(self) -> u8 {
        match self {
            Self::Done => 0,
            Self::CheckFailed => 1,
            Self::BadInput => 2,
            Self::Unchecked => 3,
            Self::Interrupted => 130,
        }
    }
}

pub type Outcome = Result<Exit, Failure>;

/// Why a command could not go on.
#[derive(Debug)]
pub struct Failure {
    exit: Exit,
    message: Option<String>,
}

impl Failure {
    /// Bad usage or input.
    pub fn input(message: impl Display) -> Self {
        Self { exit: Exit::BadInput, message: Some(message.to_string()) }
    }

    /// A file or folder that is wrong, or could not be read or written.
    pub fn file(path: &Path, cause: impl Display) -> Self {
        Self::input(format_args!("{}: {cause}", path.display()))
    }

    /// A check that failed.
    pub fn check(message: impl Display) -> Self {
        Self { exit: Exit::CheckFailed, ..Self::input(message) }
    }

    /// A result of tbs itself that the checker refused.
    pub fn own_check(instance: &Instance, cause: impl Display) -> Self {
        let name = instance.name();
        Self::check(format_args!("{name}: tbs failed its own check, which is a bug: {cause}"))
    }

    /// A signal, with nothing to show for the work.
    pub fn interrupted() -> Self {
        Self { exit: Exit::Interrupted, message: None }
    }

    /// Prints the message.
    pub fn report(self) -> Exit {
        if let Some(message) = self.message {
            note(format_args!("error: {message}"));
        }
        self.exit
    }
}

impl From<ReadError> for Failure {
    fn from(error: ReadError) -> Self {
        Self::input(error)
    }
}

/// For writes to standard output; any other file needs [`Failure::file`], which names it.
impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        match error.kind() {
            // The reader, such as `head`, has all that it wants.
            io::ErrorKind::BrokenPipe => Self { exit: Exit::Done, message: None },
            _ => Self::input(format_args!("standard output: {error}")),
        }
    }
}
