//! The lines of a table or a plain text file: comments, titles, and parameters above the jobs.

use super::draft::{Draft, excerpt};
use super::names::{Field, Parameter};
use super::notation::{Notation, is_number};
use super::source::Fault;

/// Titles and comments above the jobs may have this many lines, and this many bytes.
pub const MAX_TITLE_LINES: usize = 1000;
pub const MAX_TITLE_BYTES: usize = 100_000;

/// More than any line that can be read has.
const MOST_WORDS: usize = super::MAX_COLUMNS + 1;

/// A line and its number.
pub type Line<'a> = (usize, &'a str);

pub fn numbered(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..).zip(text.split('\n'))
}

/// What follows the mark, if `text` is a comment, or the fence of a block pasted from Markdown.
pub fn comment(text: &str) -> Option<&str> {
    let text = trimmed(text);
    match text.as_bytes() {
        [b'#' | b'%', ..] => Some(&text[1..]),
        [b'/', b'/', ..] => Some(&text[2..]),
        [b'`', b'`', b'`', ..] => Some(""),
        _ => None,
    }
}

/// Without the spaces around it, including those that cannot be seen.
pub fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
}

/// The items before any comment. Commas separate them only where nothing else does, or before a
/// space, because a comma may be a decimal mark.
pub fn words(line: &str) -> Vec<&str> {
    let line = if comment(line).is_some() { "" } else { line.split('#').next().unwrap_or(line) };
    let is_gap = |c: char| c.is_ascii_whitespace() || c == ';';
    let split = |is_gap: &dyn Fn(char) -> bool| -> Vec<_> {
        let words = line.split(is_gap).map(|word| trimmed(word.trim_end_matches(',')));
        words.filter(|word| !word.is_empty()).take(MOST_WORDS).collect()
    };
    let words = split(&is_gap);
    if words.len() == 1 { split(&|c| is_gap(c) || c == ',') } else { words }
}

/// Takes the parameters that a line above the jobs states, as in `capacity = 3` or `c: 3, p: 9`.
/// Any other line is a title.
pub fn read_title(
    draft: &mut Draft,
    (number, line): Line,
    notation: Notation,
) -> Result<(), Fault> {
    let spaced = line.replace(['=', ':', '"'], " ");
    // Only a comma between digits can be a decimal mark.
    let after_digit = |at: usize| spaced[..at].ends_with(|c: char| c.is_ascii_digit());
    let before_digit = |at: usize| spaced[at + 1..].starts_with(|c: char| c.is_ascii_digit());
    let is_gap = |at, c| c == ',' && !(after_digit(at) && before_digit(at));
    let spaced: String =
        spaced.char_indices().map(|(at, c)| if is_gap(at, c) { ' ' } else { c }).collect();
    for phrase in words(&spaced).split_inclusive(|word| is_number(word)) {
        let Some((value, label)) = phrase.split_last().filter(|(value, _)| is_number(value)) else {
            continue;
        };
        let label = label.join(" ");
        let read = match (Parameter::named(&label), Field::misspelt(&label)) {
            (Some(parameter), _) => {
                notation.read(parameter.name(), value).and_then(|value| draft.set(parameter, value))
            }
            (None, Some(Field::Parameter(near))) => {
                let (label, near) = (excerpt(&label), near.name());
                Err(format!("unknown parameter {label:?}; the nearest is {near:?}"))
            }
            _ => Ok(()),
        };
        read.map_err(|cause| Fault::at(number, cause))?;
    }
    Ok(())
}
