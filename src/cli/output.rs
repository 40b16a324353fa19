//! Writing to the terminal and to files. `println!` panics on a closed pipe, so nothing uses it.

use std::fmt::Display;
use std::io::{self, BufWriter, Stdout, Write};

use clap::error::{ContextKind, ContextValue};
use serde::Serialize;

use crate::experiments::heuristic::redacted_method;
use crate::formats::write_json_line;
pub use crate::report::plain as printable;

/// Buffered standard output. Flush it, because dropping it hides errors.
pub fn stdout() -> BufWriter<Stdout> {
    BufWriter::with_capacity(1 << 16, io::stdout())
}

/// Prints a result for each instance: a line of JSON, or a paragraph of text.
pub struct Printer {
    out: BufWriter<Stdout>,
    is_json: bool,
    gap: &'static str,
}

impl Printer {
    pub fn new(is_json: bool) -> Self {
        Self { out: stdout(), is_json, gap: "" }
    }

    /// Flushes, since a signal may end the command at once, and should find whole results printed.
    pub fn print<T: Serialize>(
        &mut self,
        as_json: impl FnOnce() -> T,
        as_text: impl FnOnce(&mut BufWriter<Stdout>) -> io::Result<()>,
    ) -> io::Result<()> {
        if self.is_json {
            write_json_line(&mut self.out, &as_json())?;
        } else {
            self.out.write_all(std::mem::replace(&mut self.gap, "\n").as_bytes())?;
            as_text(&mut self.out)?;
        }
        self.out.flush()
    }
}

/// For work that goes on when the reader of standard output, such as `head`, has left.
pub fn ignore_closed_pipe(error: io::Error) -> io::Result<()> {
    if error.kind() == io::ErrorKind::BrokenPipe { Ok(()) } else { Err(error) }
}

/// Prints one line on standard error. If that fails, there is nowhere left to say so.
pub fn note(message: impl Display) {
    let line = format!("{}\n", printable(&message.to_string()));
    let _ = io::stderr().write_all(line.as_bytes());
}

pub fn warn(message: impl Display) {
    note(format_args!("warning: {message}"));
}

/// A usage error quotes what the user typed, which may be a program's command.
pub fn with_printable_values(mut error: clap::Error) -> clap::Error {
    let option = error.get(ContextKind::InvalidArg).map(ToString::to_string).unwrap_or_default();
    let escaped = error.context().filter_map(|(kind, value)| match value {
        ContextValue::String(text)
            if kind == ContextKind::InvalidValue && option.contains("COMMAND") =>
        {
            Some((kind, ContextValue::String(printable(&redacted_method(text)).into())))
        }
        ContextValue::String(text) => Some((kind, ContextValue::String(printable(text).into()))),
        // A tip may repeat it, among colour codes of its own.
        ContextValue::StyledStrs(tips) => {
            let plain = tips.iter().map(|tip| printable(&tip.to_string()).into_owned().into());
            Some((kind, ContextValue::StyledStrs(plain.collect())))
        }
        _ => None,
    });
    for (kind, value) in escaped.collect::<Vec<_>>() {
        error.insert(kind, value);
    }
    error
}
