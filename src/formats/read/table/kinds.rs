//! Telling jobs from the other rows below a header.

use super::columns::{Column, position};
use super::header::Header;
use crate::formats::read::fault::excerpt;
use crate::formats::read::lines::{check_cell, comment};
use crate::formats::read::names::Field;
use crate::formats::read::rows::Row;
use crate::formats::read::value::is_time;

#[derive(PartialEq)]
pub enum Kind {
    Job,
    Footer,
    /// A comment, a ruled line, or the header of a file that was joined on.
    Skipped,
}

pub fn kind_of(row: &Row, header: &Header, columns: &[Column]) -> Result<Kind, String> {
    let cell = |field| position(columns, field).map(|at| row.cell(at));
    let mut numbers = [Field::Transport, Field::Weight].into_iter().filter_map(cell);
    let first = row.cells().find(|cell| !cell.is_empty()).unwrap_or_default();
    // One word such as `unknown` stands in for a job's number.
    let is_prose = |cell: &str| {
        let is_phrase = cell == first || cell.contains(|c: char| c == ' ' || c.is_numeric());
        cell.is_empty() || (is_phrase && !is_time(cell))
    };
    let has_own_id = cell(Field::Id).is_some_and(|id| !id.is_empty() && id != first);
    let is_header = header.labels.iter().zip(0..).all(|(label, at)| label == row.cell(at));
    if !first.starts_with(char::is_alphanumeric) && is_comment(row) {
        check_comment(row, numbers).map(|()| Kind::Skipped)
    } else if !has_own_id && numbers.all(is_prose) && is_footer(first) {
        row.cells().try_for_each(check_cell).map(|()| Kind::Footer)
    } else {
        Ok(if is_header || is_ruled_line(row.text) { Kind::Skipped } else { Kind::Job })
    }
}

fn is_ruled_line(text: &str) -> bool {
    text.bytes().all(|byte| b"-=:+|,; \t\n".contains(&byte))
        && (text.contains("---") || text.contains("==="))
}

/// A spreadsheet quotes a comment that holds the delimiter.
fn is_comment(row: &Row) -> bool {
    comment(row.text).is_some() || (comment(row.cell(0)).is_some() && row.last_filled() == 0)
}

/// A comment with a time or a weight in its place may be a job whose id begins with the mark.
fn check_comment<'a>(row: &Row, mut cells: impl Iterator<Item = &'a str>) -> Result<(), String> {
    let is_value = |cell: &str| is_time(comment(cell).map_or(cell, str::trim));
    // Spreadsheets begin with `#` what they cannot show.
    let is_unshown = |cell: &str| cell.starts_with('#') && row.cell(1).starts_with('#');
    if cells.any(|own| is_value(own) || is_unshown(own)) && !row.text.trim_start().starts_with("//")
    {
        return Err(format!(
            "{:?} may be a name or a comment; put the name in quotes, or begin the comment with //",
            excerpt(row.cell(0))
        ));
    }
    Ok(())
}

/// Whether `text` tells of a table, as `Exported from SAP` does and `Printed boards` does not.
fn is_footer(text: &str) -> bool {
    let footer = regex!(
        r"(?ix) \b(exported|generated|created|printed|prepared|updated|exportiert|erstellt|gedruckt)
            \s*($|:|\d|(from|by|with|for|von|aus|mit)\b|(on|at|am)\b(\W*$|.*\d|\s\w+day\b))
        | ^(source|quelle|confidential)\s*($|:) | ^stand\s*:
        | (page|seite)\s\d+\s?(of|von|/) | ^end\sof
        | \d\s(rows|records)\b | \btimes\s(\w+\s)?in\s | copyright | ©"
    );
    footer.is_match(text)
}

/// A footer that counts other rows than the table's `jobs` shows that some are missing.
pub fn check_count(footer: &str, jobs: usize) -> Result<(), String> {
    let mut counts = regex!(r"(?i)(\d+([,.]\d{3})*)\s(rows|records)\b").captures_iter(footer);
    match counts.find(|count| count[1].replace([',', '.'], "") != jobs.to_string()) {
        Some(count) => Err(format!(
            "this says {:?}, but the table has {jobs} job(s); add the others, or remove this line",
            excerpt(&count[0])
        )),
        None => Ok(()),
    }
}
