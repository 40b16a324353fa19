//! The lines of a table or a plain text file: comments, titles, and parameters above the jobs.

use super::draft::{Draft, excerpt};
use super::names::{Field, Parameter, time_unit, unit_named};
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
    let at = |cause| Fault::at(number, cause);
    let has_signs = check_values(line).map_err(at)?;
    let mut after_parameter = false;
    for mut phrase in words(&spaced).split_inclusive(|word| is_number(word)) {
        if let Some(unit) = unit_named(phrase[0]).filter(|_| after_parameter) {
            draft.set_time_unit(unit).map_err(at)?;
            phrase = &phrase[1..];
        }
        if let Some((value, label)) = phrase.split_last().filter(|(value, _)| is_number(value)) {
            after_parameter =
                read_parameter(draft, label, value, has_signs, notation).map_err(at)?;
        }
    }
    Ok(())
}

/// Refuses a parameter whose value after `=` or `:` is no number. True if the line has such a sign.
fn check_values(line: &str) -> Result<bool, String> {
    let line = if comment(line).is_some() { "" } else { line.split('#').next().unwrap_or(line) };
    let parts: Vec<_> = line.split(['=', ':']).collect();
    for pair in parts.windows(2) {
        let label = pair[0].rsplit([',', ';']).next().unwrap_or_default();
        let mut items = pair[1].split(|c: char| c.is_whitespace() || ",;\"".contains(c));
        let value = items.find(|item| !item.is_empty()).unwrap_or_default();
        if let Some(parameter) = Parameter::named(label).filter(|_| !is_number(value)) {
            return Err(format!("{} {:?} is not a number", parameter.name(), excerpt(value)));
        }
    }
    Ok(parts.len() > 1)
}

/// True if the words of `label` name a parameter, which then has `value`.
fn read_parameter(
    draft: &mut Draft,
    label: &[&str],
    value: &str,
    has_signs: bool,
    notation: Notation,
) -> Result<bool, String> {
    let whole = label.join(" ");
    if let Some(parameter) = Parameter::named(&whole) {
        time_unit(&whole).map_or(Ok(()), |unit| draft.set_time_unit(unit))?;
        draft.set(parameter, notation.read(parameter.name(), value)?)?;
        return Ok(true);
    }
    let mut endings =
        (label.len().saturating_sub(3)..label.len()).map(|from| label[from..].join(" "));
    let ending = endings.find_map(|ending| Parameter::named(&ending)).filter(|_| has_signs);
    match Field::misspelt(&whole).into_iter().chain(ending.map(Field::Parameter)).last() {
        Some(Field::Parameter(near)) => Err(format!(
            "unknown parameter {:?}; the nearest is {:?}. If this is a title, put # before it",
            excerpt(&whole),
            near.name()
        )),
        _ => Ok(false),
    }
}
