//! Splitting a table into cells.

use csv::{ReaderBuilder, StringRecord};

use super::lines::{MAX_COLUMNS, numbered, trimmed};
use super::source::Fault;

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
    record: &'a StringRecord,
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

    pub fn cells(&self) -> impl Iterator<Item = &str> {
        (0..self.record.len()).map(|column| self.cell(column))
    }
}

impl Delimiter {
    /// Calls `visit` on each row of `text` that is not empty. `text` starts on line `first_line`.
    pub fn each_row(
        self,
        text: &str,
        first_line: usize,
        mut visit: impl FnMut(&Row) -> Result<(), Fault>,
    ) -> Result<(), Fault> {
        let mut record = StringRecord::new();
        let mut offer = |row: Row| match row.cells().all(str::is_empty) {
            true => Ok(()),
            false => visit(&row).map_err(|own| Fault { line: own.line.or(Some(row.line)), ..own }),
        };
        let Self::Byte(delimiter) = self else {
            return numbered(text).try_for_each(|(number, text)| {
                record.clear();
                record.extend(spaced_cells(text));
                offer(Row { line: first_line + number - 1, text, record: &record })
            });
        };
        let mut builder = ReaderBuilder::new();
        builder.delimiter(delimiter).has_headers(false).flexible(true);
        let mut reader = builder.from_reader(text.as_bytes());
        let (mut start, mut line) = (0, first_line);
        while reader.read_record(&mut record).map_err(|cause| Fault::at(line, cause))? {
            let end = reader.position().byte() as usize;
            let own = text[start..end].trim_start_matches('\n');
            line += end - start - own.len();
            offer(Row { line, text: own, record: &record })?;
            line += own.bytes().filter(|&byte| byte == b'\n').count();
            start = end;
        }
        Ok(())
    }

    /// The first row of `text` as it stands there, and its cells without the empty ones at its end.
    pub fn first_row(self, text: &str) -> (&str, Vec<String>) {
        let (mut own, mut cells) = (0..0, Vec::new());
        // An error is how a visitor stops the walk.
        let _ = self.each_row(text, 1, |row| {
            let start = row.text.as_ptr().addr() - text.as_ptr().addr();
            own = start..start + row.text.trim_end_matches('\n').len();
            cells.extend(row.cells().take(MAX_COLUMNS + 1).map(str::to_owned));
            Err(Fault::new(""))
        });
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        (&text[own], cells)
    }

    /// The cells of one line.
    pub fn split(self, line: &str) -> Vec<String> {
        self.first_row(line).1
    }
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
