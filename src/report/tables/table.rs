//! A table's description, and the CSV file and the grid of texts that come from it.

use std::collections::BTreeSet;

use super::column::{Column, Role};
use crate::report::number::Format;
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
                (Role::Group { is_meta: true, .. }, _) => sheet.user_column(&column.key, value),
                (_, Some(ends)) => sheet.range(&column.key, ends, move |line| value(line).number()),
                (_, None) => sheet.column(&column.key, value),
            }
        });
        sheet.bytes(0..self.columns[0].values.len() - self.total_lines())
    }

    pub fn grid(&self, name: &'static str) -> Grid {
        let (indices, columns): (Vec<_>, _) = self.cells().into_iter().unzip();
        let shown = BTreeSet::from_iter(indices).into_iter().map(|index| &self.columns[index]);
        let shown: Vec<_> = shown.collect();
        let estimates = shown.iter().filter(|column| !matches!(column.format, Format::Interval(_)));
        let mut numbers = estimates.flat_map(|column| &column.values).filter_map(Value::number);
        let ranges = numbers.any(|number| !number.known).then(|| RANGE_NOTE.into());
        let notes = shown.iter().filter_map(|column| column.note.clone()).chain(ranges);
        let total_rows =
            if self.is_side_by_side { self.has_total.into() } else { self.total_lines() };
        Grid {
            name,
            title: self.title.clone(),
            columns,
            key_columns: shown.iter().filter(|one| matches!(one.role, Role::Group { .. })).count(),
            label_columns: shown.iter().filter(|one| one.role == Role::Label).count(),
            total_rows,
            has_times: shown.iter().any(|column| column.format.time_unit().is_some()),
            notes: notes.chain(self.notes.clone()).chain(self.pooling_note.clone()).collect(),
        }
    }

    /// The grid's columns, each with the index of the column that it shows.
    fn cells(&self) -> Vec<(usize, Cells)> {
        let all = || self.columns.iter().enumerate();
        if !self.is_side_by_side {
            let whole = |column: &Column| column.cells([&column.over, &column.heading], 0, 1);
            return all().filter_map(|(index, column)| Some((index, whole(column)?))).collect();
        }
        // First what the lines of a group share, and then what each has, under its label.
        let label = self.columns.iter().find(|column| column.role == Role::Label);
        let labels = label.and_then(|label| label.texts.as_ref()).into_iter().flatten();
        let own =
            labels.take(self.lines_per_group).enumerate().map(|(line, name)| (true, line, &**name));
        let parts = [(false, 0, "")].into_iter().chain(own).flat_map(|(is_own, line, over)| {
            let chosen =
                all().filter(move |(_, column)| (column.role == Role::Statistic) == is_own);
            chosen.filter_map(move |(index, column)| {
                Some((index, column.cells([over, &column.beside], line, self.lines_per_group)?))
            })
        });
        parts.collect()
    }
}
