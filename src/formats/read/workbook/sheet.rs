//! Writing a workbook's cells as tables with tabs, a line for each row.

use std::mem::take;
use std::ops::Range;

use super::cell::{Cell, Place, unreadable};
use super::{check_size, damaged};
use crate::formats::read::fault::{Fault, excerpt};
use crate::formats::read::rows::tabbed_cell;
use crate::formats::read::statement::states;
use crate::formats::read::value::Notation;

pub struct Sheet {
    pub name: String,
    pub text: String,
    pub notation: Notation,
}

#[derive(Default)]
pub struct SheetWriter {
    pub sheets: Vec<Sheet>,
    /// The bytes of all sheets.
    written: u64,
    text: String,
    /// The place of the last cell in `text`.
    at: Place,
    /// What the cells that hold text show of their decimal mark.
    typed: Notation,
    pub hidden_columns: Vec<Range<u32>>,
    /// The text boxes, and the notes attached to cells.
    pub notes: Vec<String>,
}

impl SheetWriter {
    pub fn put(&mut self, place: Place, cell: &Cell, is_hidden: bool) -> Result<(), Fault> {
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
    pub fn end_sheet(&mut self, name: &str) -> Result<(), Fault> {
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
