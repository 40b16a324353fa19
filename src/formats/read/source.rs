//! A file's text, and errors that point into it.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::Encoding;

use crate::system::check_room;

pub const MAX_BYTES: u64 = 1 << 30;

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

/// The text of a file, or of standard input for `-`.
pub fn read_text(path: &Path) -> Result<String, ReadError> {
    decode(&read_bytes(path)?, None).map(Cow::into_owned).map_err(|fault| fault.in_file(path))
}

pub fn read_bytes(path: &Path) -> Result<Vec<u8>, ReadError> {
    let (failed, mut bytes) = (|cause: io::Error| Fault::new(cause), Vec::new());
    let mut read = || {
        let input: Box<dyn Read> = if path == Path::new("-") {
            Box::new(io::stdin().lock())
        } else {
            let file = File::open(path).map_err(failed)?;
            let size = file.metadata().map_err(failed)?.len();
            check_size("it", size, size)?;
            bytes.try_reserve_exact(size as usize).map_err(Fault::new)?;
            Box::new(file)
        };
        let size = input.take(MAX_BYTES + 1).read_to_end(&mut bytes).map_err(failed)?;
        check_size("it", size as u64, 0)
    };
    read().map(|()| bytes).map_err(|fault| fault.in_file(path))
}

/// Refuses `what` if it has too many `bytes`, or the process has not the memory that is `needed`.
pub fn check_size(what: &str, bytes: u64, needed: u64) -> Result<(), Fault> {
    if bytes > MAX_BYTES {
        return Err(format!("{what} is larger than 1 GiB, the most that tbs reads").into());
    }
    if needed > 1 << 20 { check_room(needed).map_err(Fault::new) } else { Ok(()) }
}

/// The text, with `\n` for every line end. A byte-order mark overrules the encoding's `label`.
pub fn decode<'a>(bytes: &'a [u8], label: Option<&str>) -> Result<Cow<'a, str>, Fault> {
    const REMEDY: &str = "pass --encoding with a label such as windows-1252, gbk or utf-16le";
    let label = label.unwrap_or("utf-8");
    let encoding = Encoding::for_label_no_replacement(label.as_bytes())
        .ok_or_else(|| Fault::new(format!("no encoding is called {label:?}; {REMEDY}")))?;
    let (mut text, encoding, is_malformed) = encoding.decode(bytes);
    if text.contains('\r') || text.ends_with('\u{1a}') {
        // The last is DOS's end-of-file mark.
        text = text.trim_end_matches('\u{1a}').replace("\r\n", "\n").replace('\r', "\n").into();
    }
    let Some(at) = text.find(if is_malformed { '\u{fffd}' } else { '\0' }) else {
        return Ok(text);
    };
    let cause = format!(
        "this is not text in {}; {REMEDY}, or save the file as UTF-8, .xlsx or .ods",
        encoding.name()
    );
    Err(Fault::before(&text[at..], &text, cause))
}
