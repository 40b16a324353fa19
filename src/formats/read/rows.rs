//! Splitting a table into cells.

use csv::{ReaderBuilder, StringRecord};

use super::lines::{numbered, trimmed};
use super::source::Fault;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Delimiter {
    Byte(u8),
    /// Any run of spaces and tabs, without quoting.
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
        let cell = trimmed(self.record.get(column).unwrap_or_default());
        // A quote after a space is no quote to the CSV reader.
        let is_spaced = self.record.get(column).is_some_and(|own| own.starts_with(' '));
        let unquoted = cell.strip_prefix('"').and_then(|cell| cell.strip_suffix('"'));
        unquoted.filter(|_| is_spaced).unwrap_or(cell)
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
        mut visit: impl FnMut(&Row) -> Result<(), String>,
    ) -> Result<(), Fault> {
        let mut record = StringRecord::new();
        let mut offer = |row: Row| match row.cells().all(str::is_empty) {
            true => Ok(()),
            false => visit(&row).map_err(|cause| Fault::at(row.line, cause)),
        };
        let Self::Byte(delimiter) = self else {
            return numbered(text).try_for_each(|(number, text)| {
                record.clear();
                record.extend(text.split_ascii_whitespace());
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

    /// The cells of one line, without the empty ones at its end.
    pub fn split(self, line: &str) -> Vec<String> {
        let mut cells = Vec::new();
        // Rows fail only where the visitor does.
        let _ = self.each_row(line, 1, |row| {
            cells.extend(row.cells().take(super::MAX_COLUMNS + 1).map(str::to_owned));
            Ok(())
        });
        cells.truncate(cells.iter().rposition(|cell| !cell.is_empty()).map_or(0, |last| last + 1));
        cells
    }
}
