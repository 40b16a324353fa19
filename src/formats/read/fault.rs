//! Errors that point into a file.

use std::path::Path;

/// Why a file could not be read: the file, the place in it and the cause.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct ReadError(String);

/// A cause and its place, in a file that is not yet named. Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault {
    pub(super) line: Option<usize>,
    pub(super) column: Option<usize>,
    pub(super) cause: String,
}

/// What a fault's line number counts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Frame {
    Lines,
    /// The rows of a workbook's sheet.
    Sheet(String),
    /// JSON records, below a header that the file does not have.
    Records,
}

impl Fault {
    pub fn new(cause: impl ToString) -> Self {
        Self { line: None, column: None, cause: cause.to_string() }
    }

    pub fn at(line: usize, cause: impl ToString) -> Self {
        Self { line: Some(line), ..Self::new(cause) }
    }

    /// At the start of `part`, which is a slice of `text`.
    pub(super) fn before(part: &str, text: &str, cause: impl ToString) -> Self {
        let above = &text[..part.as_ptr().addr() - text.as_ptr().addr()];
        let column = above.chars().rev().take_while(|&c| c != '\n').count() + 1;
        Self { column: Some(column), ..Self::at(above.matches('\n').count() + 1, cause) }
    }

    pub fn in_file(self, path: &Path) -> ReadError {
        self.within(&Frame::Lines, path)
    }

    pub(super) fn within(self, frame: &Frame, path: &Path) -> ReadError {
        let place = match (frame, self.line, self.column) {
            (Frame::Sheet(name), Some(row), _) => format!("sheet {name:?}, row {row}: "),
            (Frame::Sheet(name), None, _) => format!("sheet {name:?}: "),
            (Frame::Records, Some(line @ 2..), _) => format!("record {}: ", line - 1),
            (Frame::Lines, Some(line), Some(column)) => format!("line {line}, column {column}: "),
            (Frame::Lines, Some(line), None) => format!("line {line}: "),
            _ => String::new(),
        };
        let file = if path == Path::new("-") { Path::new("standard input") } else { path };
        ReadError(format!("{}: {place}{}", file.display(), self.cause))
    }
}

impl From<String> for Fault {
    fn from(cause: String) -> Self {
        Self::new(cause)
    }
}

impl From<serde_json::Error> for Fault {
    fn from(error: serde_json::Error) -> Self {
        let (line, column, message) = (error.line(), error.column(), error.to_string());
        match message.strip_suffix(&format!(" at line {line} column {column}")) {
            Some(cause) => Self { column: Some(column.max(1)), ..Self::at(line, cause) },
            None => Self::new(message),
        }
    }
}

/// The start of a user's text, short enough for a message.
pub fn excerpt(text: &str) -> String {
    match text.char_indices().nth(48) {
        Some((end, _)) => format!("{}…", &text[..end]),
        None => text.to_owned(),
    }
}
