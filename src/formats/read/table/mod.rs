//! Tables: a row for each job.
//!
//! A first walk over the rows finds the jobs and their decimal mark. The second reads them.

mod columns;
mod header;
mod kinds;
mod sums;
mod unread;

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::collector::Collector;
use super::draft::{Draft, short_label};
use super::fault::{Fault, Frame, excerpt};
use super::lines::{MAX_COLUMNS, check_cell, numbered};
use super::names::{Field, split_remark};
use super::rows::{Delimiter, Row};
use super::value::{Notation, Time, is_number, is_time, read_weight};
use super::{ReadOptions, preamble};
use columns::{Column, position};
pub use header::{Header, without_transport};
use kinds::{Kind, check_count, kind_of};
pub use sums::is_summary;
use sums::{Sums, check_label};

/// The header that `tbs export` writes, before any columns of `meta`.
pub const EXPORTED_COLUMNS: [&str; 9] = [
    "instance",
    "id",
    "transport",
    "weight",
    "capacity",
    "batch_time",
    "return_time",
    "vehicles",
    "batch_cost",
];

const REMARK: &str = "If this line is a remark, put # before it";

pub fn parse(
    text: &str,
    header: &Header,
    notation: Notation,
    common: Draft,
    found: &mut Collector,
) -> Result<(), Fault> {
    let at_header = |cause| Fault::at(header.line, cause);
    let from = |line: usize| text.splitn(line, '\n').nth(line - 1).unwrap_or_default();
    let columns = columns::of(header, found.options).map_err(at_header)?;
    let mut table = Table {
        header,
        options: found.options,
        body: from(header.next_line),
        notation: notation.with_semicolons(header.delimiter == Delimiter::Byte(b';')),
        is_exported: found.frame == Frame::Lines
            && [",", "\t"]
                .iter()
                .any(|gap| from(header.line).starts_with(&EXPORTED_COLUMNS.join(gap))),
        may_shift: matches!(header.delimiter, Delimiter::Byte(b',') | Delimiter::Spaces),
        has_weights: position(&columns, Field::Weight).is_some(),
        columns,
        common,
    };
    let jobs = table.survey()?;
    preamble::read(numbered(text).take(header.line - 1), table.notation, &mut table.common)?;
    if jobs == 0 {
        return Err(at_header("no job follows the header".to_owned()));
    }
    found.expect_jobs(jobs)?;
    let mut parts = table.read(jobs)?;
    for column @ Column { name, .. } in &table.columns {
        for Part { draft, .. } in &mut parts {
            draft.note_unit(column.field, split_remark(name).1);
            draft.ignored.extend(found.options.ignores(name).then(|| name.clone()));
        }
        if !column.texts.is_empty() {
            let instances: Vec<_> = parts.iter().map(|part| &part.draft.jobs[..]).collect();
            column.check_texts(&instances).map_err(at_header)?;
            let name = excerpt(name);
            found.warn(at_header(format!("the column {name:?} has only text, and is not read")));
        }
    }
    let add = |part: Part| found.add(part.draft).map_err(|own| Fault::at(part.line, own));
    parts.into_iter().try_for_each(add)
}

struct Table<'a> {
    header: &'a Header,
    options: &'a ReadOptions,
    body: &'a str,
    notation: Notation,
    /// Whether it has the very header that `tbs export` writes.
    is_exported: bool,
    /// Whether a stray delimiter can push a part of a number into the next column.
    may_shift: bool,
    has_weights: bool,
    columns: Vec<Column>,
    /// What is known of every instance.
    common: Draft,
}

/// The number of a row's cells, and the last that is filled.
type Length = (usize, usize);

/// The rows of one instance.
struct Part {
    /// The line of its first job.
    line: usize,
    draft: Draft,
    sums: Sums,
}

impl Table<'_> {
    /// Whether `tbs export` has marked `cell` as text, by quoting it.
    fn is_literal(&self, row: &Row, cell: &str) -> bool {
        self.is_exported && row.text.contains(&format!("\"{}\"", cell.replace('"', "\"\"")))
    }

    /// Learns the decimal mark, reads the footer, and returns the number of jobs.
    fn survey(&mut self) -> Result<usize, Fault> {
        let (mut jobs, mut footer) = (0, Vec::new());
        for row in self.header.delimiter.rows(self.body, self.header.next_line) {
            let kind =
                self.check_quotes(&row).and_then(|()| kind_of(&row, self.header, &self.columns));
            match (kind.map_err(|cause| Fault::at(row.line, cause))?, footer.first()) {
                (Kind::Skipped, _) => {}
                (Kind::Footer, _) => footer.push((row.line, row.text.replace('"', ""))),
                (Kind::Job, Some(&(line, _))) => {
                    return Err(Fault::at(line, format!("transport is missing. {REMARK}")));
                }
                (Kind::Job, None) => {
                    let cells = self.columns.iter().zip(row.cells());
                    let numbers = cells.filter(|(own, _)| own.field.is_number());
                    numbers.for_each(|(_, cell)| self.notation.learn(cell));
                    jobs += 1;
                }
            }
        }
        for (line, text) in footer {
            preamble::read_title(&text, &mut self.common)
                .and_then(|()| check_count(&text, jobs))
                .map_err(|cause| Fault::at(line, cause))?;
        }
        Ok(jobs)
    }

    /// A stray quote takes the rows up to the next one into its cell.
    fn check_quotes(&self, row: &Row) -> Result<(), String> {
        let is_row =
            |line| self.header.delimiter.split(line).iter().skip(1).any(|own| is_number(own));
        let has_row = || row.cells().any(|cell| cell.split('\n').skip(1).any(is_row));
        let is_odd = || row.text.matches('"').count() % 2 == 1;
        if row.text.trim_end().contains('\n') && (is_odd() || (!self.is_exported && has_row())) {
            return Err("a quote opens here and is not closed on this row".into());
        }
        Ok(())
    }

    fn read(&mut self, jobs: usize) -> Result<Vec<Part>, Fault> {
        let instance = position(&self.columns, Field::Instance);
        let (mut parts, mut by_name) = (Vec::<Part>::new(), FxHashMap::<String, usize>::default());
        let (mut current, mut above) = (0, None);
        // A row may also sum up several instances.
        let mut all_sums = instance.map(|_| Sums::default());
        for row in self.header.delimiter.rows(self.body, self.header.next_line) {
            if kind_of(&row, self.header, &self.columns) != Ok(Kind::Job) {
                continue;
            }
            let at = |cause| Fault::at(row.line, cause);
            // An empty name continues the instance above.
            let name = instance.map_or("", |column| row.cell(column));
            above = Some(self.check_length(&row, above.filter(|_| name.is_empty())).map_err(at)?);
            if parts.is_empty() || (!name.is_empty() && !by_name.contains_key(name)) {
                let mut draft = self.common.clone();
                draft.jobs.reserve_exact(if instance.is_none() { jobs } else { 0 });
                if !name.is_empty() {
                    draft.name = short_label("instance", name).map_err(at)?;
                    by_name.insert(name.to_owned(), parts.len());
                }
                parts.push(Part { line: row.line, draft, sums: Sums::default() });
            }
            current = by_name.get(name).copied().unwrap_or(current);
            self.read_job(&row, name, &mut parts[current], all_sums.as_mut())?;
        }
        let mut sums = parts.iter().map(|part| &part.sums).chain(&all_sums);
        sums.find_map(|sums| sums.if_last.clone()).map_or(Ok(parts), Err)
    }

    /// Adds a job to the `part` that is called `name`, unless the row sums up others.
    fn read_job(
        &mut self,
        row: &Row,
        name: &str,
        part: &mut Part,
        all_sums: Option<&mut Sums>,
    ) -> Result<(), Fault> {
        let (at, id) = (|cause| Fault::at(row.line, cause), position(&self.columns, Field::Id));
        let first = Some(row.cell(0)).filter(|cell| id != Some(0) && !is_time(cell));
        let label = id.map(|column| row.cell(column)).or(first).unwrap_or_default();
        let labels = [name, label].into_iter().chain(first);
        labels.filter(|cell| !self.is_literal(row, cell)).try_for_each(check_label).map_err(at)?;
        let (transport, weight) = self.read_cells(row, &mut part.draft).map_err(at)?;
        // An exported job repeats its instance's parameters, as no row of sums does.
        let is_exported = self.is_exported && !row.cell(4).is_empty();
        if !is_exported || (is_summary(label) && !self.is_literal(row, label)) {
            let numbers = [transport, weight.unwrap_or(transport)].map(Time::size);
            for sums in [&mut part.sums].into_iter().chain(all_sums) {
                sums.add(row.line, label, &numbers[..1 + usize::from(weight.is_some())])?;
            }
        }
        if id.is_some() && label.is_empty() && !is_exported {
            return Err(at("id is missing; give the job one, or remove the row".into()));
        }
        let id = id.map(|_| short_label("id", label)).transpose().map_err(at)?;
        part.draft.push(id, transport, weight.map_or(1.into(), |weight| weight.value));
        Ok(())
    }

    /// Refuses a row that a split number has made too long.
    fn check_length(&mut self, row: &Row, above: Option<Length>) -> Result<Length, String> {
        let filled = row.last_filled();
        while self.columns.len() <= filled.min(MAX_COLUMNS) {
            self.columns.push(Column::new("", self.columns.len(), self.options));
        }
        let (last, column) = (row.cell(filled), self.columns.get(filled));
        let is_beyond = filled >= self.header.labels.len()
            && column.is_none_or(|column| column.field != Field::Skipped);
        let is_longer = above.is_some_and(|above| row.len() > above.0 && filled > above.1);
        let is_spaced = self.header.delimiter == Delimiter::Spaces;
        let remedy = "put a number or a name that was split in quotes";
        if is_beyond && (last.contains(char::is_numeric) || is_spaced || column.is_none()) {
            let last = excerpt(last);
            Err(format!(
                "the cell {last:?} is beyond the last column; name every column, and {remedy}"
            ))
        } else if self.may_shift && is_longer && is_number(last) {
            Err(format!(
                "this row is longer than the one above, so {last} is in the column {:?}; {remedy}, \
                 or give both rows all their cells",
                excerpt(&self.columns[filled].name)
            ))
        } else {
            Ok((row.len(), filled))
        }
    }

    /// The row's transport time and weight. What it says of its instance goes into `draft`.
    fn read_cells(&mut self, row: &Row, draft: &mut Draft) -> Result<(Time, Option<Time>), String> {
        let (mut transport, mut weight, notation) = (0.into(), None, self.notation);
        let with_remedy = |cause| match row.cells().filter(|cell| !cell.is_empty()).count() {
            1 => format!("{cause}. {REMARK}"),
            _ => cause,
        };
        for at in 0..self.columns.len() {
            let cell = row.cell(at);
            let Column { field, scale, ref name, .. } = self.columns[at];
            if let Err(cause) = check_cell(cell)
                && field != Field::Skipped
                && !self.is_literal(row, cell)
            {
                return Err(format!("column {:?}: {cause}", excerpt(name)));
            }
            match field {
                Field::Transport => {
                    transport =
                        Time::read("transport", cell, scale, notation).map_err(with_remedy)?
                }
                Field::Weight => {
                    let read = read_weight(cell, notation, &mut draft.weight_cells);
                    weight = Some(read.map_err(with_remedy)?.into())
                }
                Field::Id | Field::Instance | Field::Skipped => {}
                _ if cell.is_empty() => {}
                Field::Meta => set_meta(draft, &name["meta.".len()..], cell, notation)?,
                _ if field.is_parameter() => {
                    draft.set(field, cell, scale, notation).map_err(|cause| {
                        format!("{cause}. Correct it, or pass --ignore-column {:?}", excerpt(name))
                    })?
                }
                _ => self.columns[at].check(cell, self.has_weights, self.may_shift)?,
            }
        }
        Ok((transport, weight))
    }
}

/// A code such as `007` stays text, and so apart from `7`.
fn set_meta(draft: &mut Draft, key: &str, cell: &str, notation: Notation) -> Result<(), String> {
    let is_code = matches!(cell.as_bytes(), [b'0', b'0'..=b'9', ..] | [b'+', ..]);
    let number = notation.read(key, cell).ok().filter(|_| !is_code);
    let value = number.map_or(Value::from(cell), |number| serde_json::json!(number));
    match draft.meta.insert(key.to_owned(), value) {
        Some(old) if old != draft.meta[key] => {
            Err(format!("meta.{} differs between the rows of one instance", excerpt(key)))
        }
        _ => Ok(()),
    }
}
