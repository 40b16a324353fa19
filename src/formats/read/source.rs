//! A file's bytes and its text.

use std::borrow::Cow;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use encoding_rs::Encoding;

use super::fault::{Fault, ReadError};
use crate::system::check_room;

pub const MAX_BYTES: u64 = 1 << 30;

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
    check_room(needed).map_err(Fault::new)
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
