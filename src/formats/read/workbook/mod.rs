//! Workbooks. Each sheet becomes a table with tabs, a line for each row, and is then read as one.
//!
//! A cell whose value cannot be relied on becomes its refusal, which counts once the cell is read.

mod ods;
mod xlsx;
mod xml;

use std::fmt::Display;
use std::io::{self, Cursor, Read};
use std::mem::take;
use std::ops::Range;

use zip::ZipArchive;

use super::amount::is_currency;
use super::lines::UNREADABLE;
use super::notation::Notation;
use super::remarks::states;
use super::rows::tabbed_cell;
use super::source::{self, Fault, MAX_BYTES, excerpt};
use crate::model::Decimal;

type Archive<'a> = ZipArchive<Cursor<&'a [u8]>>;

/// A row and a column, from 0.
type Place = (u32, u32);

pub struct Sheet {
    pub name: String,
    pub text: String,
    pub notation: Notation,
}

/// Both formats are zip archives.
pub const SIGNATURE: &[u8] = b"PK\x03\x04";

/// The sheets that are not empty, and have no `#` before their name.
pub fn sheets(content: &[u8]) -> Result<Vec<Sheet>, Fault> {
    let mut archive = ZipArchive::new(Cursor::new(content)).map_err(damaged)?;
    // Counted by unpacking, because the sizes that an archive states may be false.
    let mut size = 0;
    for index in 0..archive.len() {
        let entry = archive.by_index(index).map_err(damaged)?;
        size +=
            io::copy(&mut entry.take(MAX_BYTES + 1 - size), &mut io::sink()).map_err(damaged)?;
    }
    check_size(size)?;
    let mut writer = SheetWriter::default();
    match archive.index_for_name(ods::CONTENT) {
        Some(_) => ods::read(&mut archive, &mut writer)?,
        None => xlsx::read(content, &mut archive, &mut writer)?,
    }
    Ok(writer.sheets)
}

fn damaged(cause: impl Display) -> Fault {
    Fault::new(format!("it is not text, nor an .xlsx or .ods workbook that can be opened: {cause}"))
}

fn check_size(bytes: u64) -> Result<(), Fault> {
    source::check_size("once unpacked it", bytes, bytes.saturating_mul(2))
}

/// Whether `formula` is a sum or another statistic of cells above it.
fn is_aggregate(formula: &str, (row, column): Place) -> bool {
    let ranges = regex!(
        r"(SUM|AVERAGE|MEDIAN|MIN|MAX|COUNTA?|STDEV[.PS]*)\([\[.$]*([A-Z]{1,3})\$?\d+:[.$]*[A-Z]+\$?(\d+)"
    );
    let number = |name: &str| name.bytes().fold(0, |all, own| 26 * all + u32::from(own - b'@'));
    formula.contains("SUBTOTAL(")
        || ranges.captures_iter(formula).any(|range| {
            number(&range[2]) - 1 == column && range[3].parse().is_ok_and(|last: u32| last <= row)
        })
}

fn unreadable(cause: &str) -> String {
    format!("{UNREADABLE}{cause}")
}

/// The stored `number`, with the unit that stands before or after the digits where it is `shown`.
fn number_text(number: f64, shown: &str) -> String {
    let is_unit = |c: char| c.is_alphabetic() || is_currency(c) || "%/'".contains(c);
    let around = shown.split_once(char::is_numeric).zip(shown.rsplit_once(char::is_numeric));
    let (before, after) = around.map_or(("", ""), |(start, end)| (start.0, end.1));
    let [before, after] = [before, after].map(|own| own.trim_matches(|c| !is_unit(c)));
    let percent = || number.to_string().parse::<Decimal>().ok()?.times(100.into());
    let percent = (before == "%" || after == "%").then(percent).flatten();
    format!("{before}{}{after}", percent.map_or(number.to_string(), |own| own.to_string()))
}

/// With its units spelt out, so that no column's name can make `0:02` two seconds.
fn duration_text(milliseconds: f64) -> String {
    let (sign, total) =
        (if milliseconds < 0.0 { "-" } else { "" }, milliseconds.abs().round() as u64);
    let (minutes, rest) = (total / 60_000, total % 60_000);
    let seconds = if rest == 0 { String::new() } else { format!("{}s", rest as f64 / 1000.0) };
    format!("{sign}{}h{}min{seconds}", minutes / 60, minutes % 60)
}

/// A cell of either format.
struct Cell {
    text: String,
    formula: Option<String>,
    /// Whether the value of a formula is only a stand-in.
    is_stale: bool,
    /// Whether it holds text, and no stored number.
    is_typed: bool,
    is_covered: bool,
    is_struck: bool,
}

impl Cell {
    /// Hidden text is read as any other, so that a hidden column keeps its name.
    fn refusal(&self, place: Place, is_hidden: bool) -> Option<&'static str> {
        Some(match &self.formula {
            _ if is_hidden && self.text.contains(char::is_numeric) => {
                "a number is in a hidden or filtered row, column or sheet; show it, or delete it"
            }
            Some(formula) if is_aggregate(formula, place) => {
                "a formula sums up the rows above it; remove this row of sums"
            }
            Some(_) if self.is_stale => {
                "a formula was never calculated; open the workbook in a spreadsheet program, \
                 recalculate and save it"
            }
            _ if self.text.is_empty() => return None,
            _ if self.is_covered => "a value lies under a merged cell; unmerge the cells",
            _ if self.is_struck => "a cell is struck out; delete it, or remove the line through it",
            _ => return None,
        })
    }
}

#[derive(Default)]
struct SheetWriter {
    sheets: Vec<Sheet>,
    /// The bytes of all sheets.
    written: u64,
    text: String,
    /// The place of the last cell in `text`.
    at: Place,
    /// What the cells that hold text show of their decimal mark.
    typed: Notation,
    hidden_columns: Vec<Range<u32>>,
    /// The text boxes, and the notes attached to cells.
    notes: Vec<String>,
}

impl SheetWriter {
    fn put(&mut self, place: Place, cell: &Cell, is_hidden: bool) -> Result<(), Fault> {
        let (row, column) = place;
        let is_hidden = is_hidden || self.hidden_columns.iter().any(|own| own.contains(&column));
        if cell.is_typed {
            self.typed.learn(cell.text.trim());
        }
        let cell = cell.refusal(place, is_hidden).map_or(tabbed_cell(&cell.text), unreadable);
        if cell.is_empty() {
            return Ok(());
        } else if !self.text.is_empty() && place <= self.at {
            return Err(damaged("its cells are out of order"));
        }
        let lines = (row - self.at.0) as usize;
        let tabs = (column - if lines == 0 { self.at.1 } else { 0 }) as usize;
        let before = self.written;
        self.written += (lines + tabs + cell.len()) as u64;
        if before >> 24 != self.written >> 24 {
            check_size(self.written + 1)?;
        }
        self.text.extend(std::iter::repeat_n('\n', lines).chain(std::iter::repeat_n('\t', tabs)));
        self.text.push_str(&cell);
        self.at = (row, column);
        Ok(())
    }

    /// Drops the empty columns on the left.
    fn end_sheet(&mut self, name: &str) -> Result<(), Fault> {
        let (text, typed, notes) =
            (take(&mut self.text), take(&mut self.typed), take(&mut self.notes));
        (self.at, self.hidden_columns) = ((0, 0), Vec::new());
        // Excel begins the copy of a threaded comment with a notice of its own.
        let mut notes = notes.iter().flat_map(|note| note.rsplit("linkid=870924").next());
        if name.starts_with('#') {
            return Ok(());
        } else if let Some(note) = notes.find(|note| states(note)) {
            let (name, note) = (excerpt(name), excerpt(note.trim()));
            return Err(Fault::new(format!(
                "sheet {name:?}: the note or text box {note:?} states something that tbs does not \
                 read; move it into a cell above the header, or delete it"
            )));
        }
        if let Some(margin) = text.split('\n').filter_map(|line| line.find(|c| c != '\t')).min() {
            let lines = text.split('\n').flat_map(|line| [line.get(margin..).unwrap_or(""), "\n"]);
            let (name, notation) = (name.to_owned(), typed.beside_stored());
            self.sheets.push(Sheet { name, text: lines.collect(), notation });
        }
        Ok(())
    }
}
