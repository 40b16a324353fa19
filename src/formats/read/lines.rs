//! The lines of a table or a plain text file, and the comments among them.

use super::fault::excerpt;
use super::words::is_among;

/// Titles and comments above the jobs may have this many lines, and this many bytes.
pub const MAX_TITLE_LINES: usize = 1000;
pub const MAX_TITLE_BYTES: usize = 100_000;

/// The most columns in a table.
pub const MAX_COLUMNS: usize = 1000;

/// A line and its number.
pub type Line<'a> = (usize, &'a str);

pub fn numbered(text: &str) -> impl Iterator<Item = Line<'_>> + Clone {
    (1..).zip(text.split('\n'))
}

/// Begins a workbook's cell that has no value to rely on. The cause follows. No text holds it.
pub const UNREADABLE: char = '\0';

/// Refuses such a cell, and what a spreadsheet writes in any language for a formula that failed.
pub fn check_cell(cell: &str) -> Result<(), String> {
    const UNMARKED: &str = "nv na nd nb yok hiányzik getting_data není_k_dispozici";
    let is_error = |name: &str| {
        (name.ends_with(['!', '?']) || name.contains('/') || is_among(UNMARKED, name))
            && name.contains(char::is_uppercase)
            && !name.contains(|c: char| c.is_lowercase() || c.is_whitespace())
    };
    if let Some(cause) = cell.strip_prefix(UNREADABLE) {
        Err(cause.to_owned())
    } else if cell.strip_prefix('#').is_some_and(is_error) || cell.starts_with("Err:5") {
        Err(format!("{} is a spreadsheet's error, not a value; mend its formula", excerpt(cell)))
    } else {
        Ok(())
    }
}

/// What follows the mark, if `text` is a comment, or the fence of a block pasted from Markdown.
pub fn comment(text: &str) -> Option<&str> {
    let text = trimmed(text);
    let first_cell = || text.split([',', ';', '\t', '|', ' ']).next().unwrap_or(text);
    match text.as_bytes() {
        // In `# of vehicles` the mark means "number".
        [b'#', ..] if text.starts_with("# of ") || check_cell(first_cell()).is_err() => None,
        [b'#' | b'%', ..] => Some(&text[1..]),
        [b'/', b'/', ..] => Some(&text[2..]),
        [b'`', b'`', b'`', ..] => Some(""),
        _ => None,
    }
}

/// `line` up to its comment. The mark of `order #12` begins none.
pub fn uncommented(line: &str) -> &str {
    let begins = |&at: &usize| {
        !line[at + 1..].starts_with(char::is_numeric) && comment(&line[at..]).is_some()
    };
    let end = line.match_indices('#').map(|(at, _)| at).find(begins).unwrap_or(line.len());
    if comment(line).is_some() { "" } else { &line[..end] }
}

/// Without the spaces around it, including those that cannot be seen.
pub fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || matches!(c, '\u{feff}' | '\u{200b}'))
}

/// The items before any comment. Commas separate them only where nothing else does, or before a
/// space, because a comma may be a decimal mark.
pub fn words(line: &str) -> Vec<&str> {
    let line = uncommented(line);
    let line = line.split('#').next().filter(|own| !trimmed(own).is_empty()).unwrap_or(line);
    let is_gap = |c: char| c.is_ascii_whitespace() || c == ';';
    let split = |is_gap: &dyn Fn(char) -> bool| -> Vec<_> {
        let words = line.split(is_gap).map(|word| trimmed(word.trim_end_matches(',')));
        words.filter(|word| !word.is_empty()).take(MAX_COLUMNS + 1).collect()
    };
    let words = split(&is_gap);
    if words.len() == 1 { split(&|c| is_gap(c) || c == ',') } else { words }
}
