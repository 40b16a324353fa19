//! Splitting a table into cells.

use csv::{ReaderBuilder, StringRecord};

use super::lines::{MAX_COLUMNS, trimmed};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Byte(u8),
    /// Any run of spaces and tabs.
    Spaces,
}

/// Where two split a header equally well, the earlier is taken.
pub const DELIMITERS: [Delimiter; 5] = [
    Delimiter::Byte(b','),
    Delimiter::Byte(b';'),
    Delimiter::Byte(b'\t'),
    Delimiter::Byte(b'|'),
    Delimiter::Spaces,
];

pub struct Row<'a> {
    pub line: usize,
    /// As the file has it, with its quotes.
    pub text: &'a str,
    record: StringRecord,
}

impl Row<'_> {
    /// Empty beyond the row's end.
    pub fn cell(&self, column: usize) -> &str {
        let own = self.record.get(column).unwrap_or_default();
        let cell = trimmed(own);
        // A quote after a space is no quote to the CSV reader.
        let unquoted = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"'));
        unquoted.filter(|_| own.starts_with(' ')).unwrap_or(cell)
    }

    /// The number of its cells, with the empty ones.
    pub fn len(&self) -> usize {
        self.record.len()
    }

    /// The column of its last cell that is not empty.
    pub fn last_filled(&self) -> usize {
        (0..self.len()).rfind(|&column| !self.cell(column).is_empty()).unwrap_or(0)
    }

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.record.len()).map(|column| self.cell(column))
    }
}

impl Delimiter {
    /// The rows of `text` that are not empty. `text` starts on line `first_line`.
    pub fn rows(self, text: &str, first_line: usize) -> impl Iterator<Item = Row<'_>> {
        let spaced = |(line, text)| Row { line, text, record: spaced_cells(text).collect() };
        let rows: Box<dyn Iterator<Item = Row>> = match self {
            Self::Byte(delimiter) => Box::new(delimited_rows(text, delimiter, first_line)),
            Self::Spaces => Box::new((first_line..).zip(text.split('\n')).map(spaced)),
        };
        rows.filter(|row| row.cells().any(|cell| !cell.is_empty()))
    }

    /// The cells of the first row of `text`, without the empty ones at its end.
    pub fn split(self, text: &str) -> Vec<String> {
        let Some(row) = self.rows(text, 1).next() else { return Vec::new() };
        row.cells().take((row.last_filled() + 1).min(MAX_COLUMNS + 1)).map(str::to_owned).collect()
    }
}

fn delimited_rows(text: &str, delimiter: u8, mut line: usize) -> impl Iterator<Item = Row<'_>> {
    let mut builder = ReaderBuilder::new();
    builder.delimiter(delimiter).has_headers(false).flexible(true);
    let (mut records, mut start) = (builder.from_reader(text.as_bytes()).into_records(), 0);
    std::iter::from_fn(move || {
        let record = records.next()?.expect("a flexible reader takes any text");
        let end = records.reader().position().byte() as usize;
        let own = text[start..end].trim_start_matches('\n');
        let row = Row { line: line + (end - start - own.len()), text: own, record };
        (line, start) = (row.line + own.matches('\n').count(), end);
        Some(row)
    })
}

/// Quotes keep the spaces of a cell, as R writes them.
fn spaced_cells(mut rest: &str) -> impl Iterator<Item = &str> {
    let is_space = |c: char| c.is_ascii_whitespace();
    std::iter::from_fn(move || {
        rest = Some(rest.trim_ascii_start()).filter(|rest| !rest.is_empty())?;
        let quoted = rest.strip_prefix('"').and_then(|rest| rest.split_once('"'));
        let quoted = quoted.filter(|(_, after)| after.chars().next().is_none_or(is_space));
        let cell;
        (cell, rest) = quoted.or_else(|| rest.split_once(is_space)).unwrap_or((rest, ""));
        Some(cell)
    })
}

/// `text` as one cell, on one line, of a table with tabs.
pub fn tabbed_cell(text: &str) -> String {
    let text = text.replace(['\t', '\n', '\r'], " ");
    if text.contains('"') { format!("\"{}\"", text.replace('"', "\"\"")) } else { text }
}
