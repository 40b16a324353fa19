//! A table's description, and the CSV file and the grid of texts that come from it.

use super::column::{Column, Role};
use crate::report::number::{Format, NOTHING};
use crate::report::render::{Cells, Grid};
use crate::report::sheet::{Sheet, Value};

const RANGE_NOTE: &str = "a–b is the range, rounded outward, of a value that rests on an \
    unproved optimum. Such an instance is never counted as optimal.";

/// It has a line for each group, or for each group and method.
pub struct Table {
    pub title: String,
    /// Those that name a line come first.
    pub columns: Vec<Column>,
    /// What the legend says after the notes of the columns.
    pub notes: Vec<String>,
    /// Names what varies within a group.
    pub pooling_note: Option<String>,
    pub lines_per_group: usize,
    /// Whether the last group pools the others.
    pub has_total: bool,
    /// Whether the lines of a group are shown as one row, each under its label.
    pub is_side_by_side: bool,
}

impl Table {
    pub fn side_by_side(self) -> Self {
        Self { is_side_by_side: true, ..self }
    }

    pub fn note_if(mut self, applies: bool, note: impl Into<String>) -> Self {
        self.notes.extend(applies.then(|| note.into()));
        self
    }

    fn total_lines(&self) -> usize {
        if self.has_total { self.lines_per_group } else { 0 }
    }

    /// It has no totals, so that its rows can be added.
    pub fn csv(&self) -> Vec<u8> {
        let sheet = self.columns.iter().fold(Sheet::<usize>::new(), |sheet, column| {
            let value = |&line: &usize| column.values[line].clone();
            match (column.role, column.ends) {
                (Role::Group { is_meta: true }, _) => sheet.user_column(&column.key, value),
                (_, Some(ends)) => sheet.range(&column.key, ends, move |line| value(line).number()),
                (_, None) => sheet.column(&column.key, value),
            }
        });
        sheet.bytes(0..self.columns[0].values.len() - self.total_lines())
    }

    pub fn grid(&self, name: &'static str) -> Grid {
        let shown = if self.is_side_by_side { self.abreast() } else { self.line_by_line() };
        let count =
            |is_meant: fn(Role) -> bool| shown.iter().filter(|s| is_meant(s.0.role)).count();
        let is_shown = |column: &&Column| shown.iter().any(|one| std::ptr::eq(one.0, *column));
        let described = || self.columns.iter().filter(is_shown);
        let estimates = described().filter(|c| !matches!(c.format, Format::Interval(_)));
        let mut numbers = estimates.flat_map(|column| &column.values).filter_map(Value::number);
        let has_ranges = numbers.any(|number| !number.known);
        let notes = described().filter_map(|column| column.note.clone());
        let notes = notes.chain(has_ranges.then(|| RANGE_NOTE.into())).chain(self.notes.clone());
        Grid {
            name,
            title: self.title.clone(),
            key_columns: count(|role| matches!(role, Role::Group { .. })),
            label_columns: count(|role| role == Role::Label),
            total_rows: if self.is_side_by_side {
                self.has_total.into()
            } else {
                self.total_lines()
            },
            has_times: described().any(|column| column.format.time_unit().is_some()),
            notes: notes.chain(self.pooling_note.clone()).collect(),
            columns: shown.into_iter().map(|(_, cells)| cells).collect(),
        }
    }

    fn line_by_line(&self) -> Vec<(&Column, Cells)> {
        let all = self.columns.iter();
        all.filter_map(|column| shown(column, column.cells.clone())).collect()
    }

    /// The groups' own columns, and then those of each line of a group.
    fn abreast(&self) -> Vec<(&Column, Cells)> {
        let part = |column: &Column, line, over: &str| Cells {
            over: over.into(),
            heading: column.beside.clone(),
            ..column.cells.every(self.lines_per_group, line)
        };
        let with = |role| self.columns.iter().filter(move |column| column.role == role);
        let shared =
            self.columns.iter().filter(|c| ![Role::Label, Role::Statistic].contains(&c.role));
        let shared = shared.filter_map(|column| shown(column, part(column, 0, "")));
        let labels = with(Role::Label).flat_map(|labels| &labels.cells.texts);
        let own = labels.take(self.lines_per_group).enumerate().flat_map(|(line, label)| {
            with(Role::Statistic).filter_map(move |column| shown(column, part(column, line, label)))
        });
        shared.chain(own).collect()
    }
}

/// `None` if these cells of `column` would tell nothing.
fn shown(column: &Column, cells: Cells) -> Option<(&Column, Cells)> {
    let is_empty = |text: &String| text == NOTHING || (column.is_optional && text == "0");
    let tells = !cells.heading.is_empty() && (cells.is_text || !cells.texts.iter().all(is_empty));
    (tells || matches!(column.role, Role::Group { .. })).then_some((column, cells))
}
