//! CSV and TSV: a row for each job.

use std::collections::HashMap;

use serde_json::Value;

use super::Collector;
use super::draft::{Draft, excerpt, short_label};
use super::header::{Column, Header, unknown_column};
use super::lines::{comment, numbered, read_title};
use super::names::{Field, simplified};
use super::notation::{Notation, is_number};
use super::rows::{Delimiter, Row};
use super::source::Fault;
use crate::model::JobSpec;

/// What a spreadsheet writes for a formula that failed. They begin as a comment does.
const SHEET_ERRORS: [&str; 9] =
    ["#N/A", "#REF!", "#DIV/0!", "#VALUE!", "#NAME?", "#NUM!", "#NULL!", "#SPILL!", "#ERROR!"];

struct Table<'a> {
    header: &'a Header,
    columns: Vec<Column>,
    notation: Notation,
    /// What the lines above the header state for every instance.
    common: Draft,
    /// Each instance, and the line of its first job.
    drafts: Vec<(usize, Draft)>,
    by_name: HashMap<String, usize>,
    /// The instance of the row before, which a row with an empty `instance` cell continues.
    current: Option<usize>,
}

pub fn parse(text: &str, header: &Header, found: &mut Collector) -> Result<(), Fault> {
    let mut table = Table {
        header,
        columns: header.columns().map_err(|cause| Fault::at(header.line, cause))?,
        notation: Notation::new(header.delimiter == Delimiter::Byte(b';')),
        common: Draft::default(),
        drafts: Vec::new(),
        by_name: HashMap::new(),
        current: None,
    };
    for unit in header.time_units(&table.columns) {
        table.common.set_time_unit(unit).map_err(|cause| Fault::at(header.line, cause))?;
    }
    let body = text.splitn(header.line + 1, '\n').nth(header.line).unwrap_or_default();
    header.delimiter.each_row(body, header.line + 1, |row| {
        table.learn_notation(row);
        Ok(())
    })?;
    for line in numbered(text).take(header.line - 1) {
        table.check_title(line.1).map_err(|cause| Fault::at(line.0, cause))?;
        read_title(&mut table.common, line, table.notation)?;
    }
    header.delimiter.each_row(body, header.line + 1, |row| {
        if table.is_job(row)? {
            found.count_job()?;
            table.read_job(row)?;
        }
        Ok(())
    })?;
    if table.drafts.is_empty() {
        return Err(Fault::at(header.line, "no job follows the header"));
    }
    let mut drafts = table.drafts.into_iter();
    drafts.try_for_each(|(line, draft)| found.add(draft).map_err(|cause| Fault::at(line, cause)))
}

impl Table<'_> {
    fn position(&self, field: Field) -> Option<usize> {
        self.columns.iter().position(|column| *column == Column::Known(field))
    }

    fn learn_notation(&mut self, row: &Row) {
        for (column, cell) in self.columns.iter().zip(row.cells()) {
            if let Column::Known(Field::Transport | Field::Weight | Field::Parameter(_)) = column
                && comment(row.text).is_none()
            {
                self.notation.learn(cell);
            }
        }
    }

    /// Sorting a sheet can move its header down, and the jobs above it must not pass as a title.
    fn check_title(&self, line: &str) -> Result<(), String> {
        let cells = self.header.delimiter.split(line);
        let holds_number = |field| {
            self.position(field).is_none_or(|at| cells.get(at).is_some_and(|cell| is_number(cell)))
        };
        let is_parameter = cells.first().is_some_and(|first| {
            matches!(Field::named(first), Some(Field::Parameter(_))) || simplified(first) == "tau"
        });
        let is_job = holds_number(Field::Transport) && holds_number(Field::Weight);
        if is_job && comment(line).is_none() && !(is_parameter && cells.len() == 2) {
            return Err(format!("a job stands above the header, on line {}", self.header.line));
        }
        Ok(())
    }

    /// False for a comment, and for the header of a second file that was joined on.
    fn is_job(&self, row: &Row) -> Result<bool, String> {
        self.check_quotes(row)?;
        if let Some(rest) = comment(row.text) {
            if SHEET_ERRORS.contains(&row.cell(0)) {
                return Err(format!("{} is a spreadsheet's error, not a value", row.cell(0)));
            }
            let has_number = |field| self.position(field).is_some_and(|at| is_number(row.cell(at)));
            if !rest.starts_with([' ', '#'])
                && (has_number(Field::Transport) || has_number(Field::Weight))
            {
                return Err(format!(
                    "{:?} may be a name or a comment; put the name in quotes, or a space after the \
                     comment's mark",
                    excerpt(row.cell(0))
                ));
            }
            return Ok(false);
        }
        // A spreadsheet quotes a comment that holds the delimiter.
        let is_comment = comment(row.cell(0)).is_some() && row.cells().skip(1).all(str::is_empty);
        let repeats = |(label, at): (&String, usize)| label == row.cell(at);
        Ok(!is_comment && !self.header.labels.iter().zip(0..).all(repeats))
    }

    /// A quote that is never closed takes the rows after it into one cell.
    fn check_quotes(&self, row: &Row) -> Result<(), String> {
        let Delimiter::Byte(delimiter) = self.header.delimiter else {
            return Ok(());
        };
        let is_row = |line: &str| line.split(char::from(delimiter)).skip(1).any(is_number);
        let swallowed = |cell: &str| cell.split('\n').skip(1).any(is_row);
        let spans_lines = row.text.trim_end().contains('\n');
        if spans_lines && (row.text.matches('"').count() % 2 == 1 || row.cells().any(swallowed)) {
            return Err("a quote opens here and is not closed on this row".to_owned());
        }
        Ok(())
    }

    fn read_job(&mut self, row: &Row) -> Result<(), String> {
        if let Some(extra) = row.cells().skip(self.columns.len()).find(|cell| !cell.is_empty()) {
            let hint = match self.header.delimiter {
                Delimiter::Byte(b',') => "; a number or a name with a comma needs quotes",
                _ => "",
            };
            return Err(format!("the cell {:?} is beyond the last column{hint}", excerpt(extra)));
        }
        check_not_sum(row.cell(0))?;
        check_not_sum(row.cell(self.position(Field::Id).unwrap_or_default()))?;
        let instance = self.instance_of(row)?;
        let draft = &mut self.drafts[instance].1;
        let mut job = JobSpec::new(0.into(), 1.into());
        for (at, column) in self.columns.iter().enumerate() {
            let cell = row.cell(at);
            match column {
                Column::Known(Field::Transport) => {
                    job.transport = self.notation.read("transport", cell)?;
                }
                Column::Known(Field::Weight) => job.weight = self.notation.read("weight", cell)?,
                Column::Known(Field::Id) => job.id = Some(id(cell)?),
                _ if cell.is_empty() => {}
                Column::Known(Field::Parameter(parameter)) => {
                    draft.set(*parameter, self.notation.read(parameter.name(), cell)?)?;
                }
                Column::Meta(key) => set_meta(draft, key, cell, self.notation)?,
                Column::Unknown if is_number(cell) => {
                    return Err(unknown_column(&self.header.labels[at]));
                }
                Column::Unknown | Column::Known(Field::Instance | Field::Skipped) => {}
            }
        }
        draft.jobs.push(job);
        Ok(())
    }

    fn instance_of(&mut self, row: &Row) -> Result<usize, String> {
        let name = self.position(Field::Instance).map_or("", |at| row.cell(at));
        let known = self.current.filter(|&at| name.is_empty() || self.drafts[at].1.name == name);
        let index = match known.or_else(|| self.by_name.get(name).copied()) {
            Some(index) => index,
            None => {
                let name = short_label("instance", name)?;
                self.by_name.insert(name.clone(), self.drafts.len());
                self.drafts.push((row.line, Draft { name, ..self.common.clone() }));
                self.drafts.len() - 1
            }
        };
        self.current = Some(index);
        Ok(index)
    }
}

fn id(cell: &str) -> Result<String, String> {
    if cell.is_empty() { Err("id is missing".to_owned()) } else { short_label("id", cell) }
}

/// A row of sums must not become one more job.
fn check_not_sum(label: &str) -> Result<(), String> {
    const SUMS: [&str; 7] =
        ["total", "totals", "subtotal", "grand total", "sum", "mean", "average"];
    if SUMS.iter().any(|sum| label.trim_end_matches(':').eq_ignore_ascii_case(sum)) {
        return Err(format!("{label:?} looks like a row of sums; remove the row, or rename it"));
    }
    Ok(())
}

fn set_meta(draft: &mut Draft, key: &str, cell: &str, notation: Notation) -> Result<(), String> {
    let value = match notation.read(key, cell) {
        Ok(number) => serde_json::json!(number),
        Err(_) => Value::from(cell),
    };
    match draft.meta.insert(key.to_owned(), value) {
        Some(old) if old != draft.meta[key] => {
            Err(format!("meta.{} differs between the rows of one instance", excerpt(key)))
        }
        _ => Ok(()),
    }
}
