//! Tables: a row for each job.
//!
//! A first walk over the rows finds the jobs and their decimal mark. The second reads them.

mod columns;
mod sums;

use rustc_hash::FxHashMap;
use serde_json::Value;

use super::amount::read_weight;
use super::collector::Collector;
use super::draft::{Draft, short_label};
use super::header::Header;
use super::lines::{MAX_COLUMNS, check_cell, comment, numbered};
use super::names::{Field, split_remark, unread};
use super::notation::{Notation, is_number};
use super::rows::{Delimiter, Row};
use super::source::{Fault, Frame, excerpt};
use super::time::{Time, is_time};
use super::{ReadOptions, preamble, remarks};
use columns::{Column, position};
use sums::Sums;
pub use sums::is_summary;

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
        numbers: [Field::Transport, Field::Weight].map(|own| position(&columns, own)),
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
    for Column { name, texts, field, .. } in &table.columns {
        parts.iter_mut().for_each(|part| part.draft.note_unit(*field, split_remark(name).1));
        let ids = parts.iter().flat_map(|part| &part.draft.jobs).filter_map(|job| job.id.as_ref());
        let has_enough = |part: &Part| texts.len() >= part.draft.jobs.len();
        if found.options.ignores(name) {
            parts.iter_mut().for_each(|part| part.draft.ignored.push(name.clone()));
        } else if texts.is_empty() {
            continue;
        } else if position(&table.columns, Field::Id).is_none() && parts.iter().all(has_enough) {
            return Err(at_header(unread("column", name, "if it has the ids, name it \"id\"")));
        } else if ids.filter(|&id| texts.contains(id)).count() >= texts.len() {
            return Err(at_header(unread("column", name, "the model has no precedences")));
        } else {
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
    /// The columns of the transport times and of the weights.
    numbers: [Option<usize>; 2],
    columns: Vec<Column>,
    /// What is known of every instance.
    common: Draft,
}

/// The number of a row's cells, and the last that is filled.
type Length = (usize, usize);

#[derive(PartialEq)]
enum Kind {
    Job,
    Footer,
    /// A comment, a ruled line, or the header of a file that was joined on.
    Skipped,
}

/// The rows of one instance.
struct Part {
    /// The line of its first job.
    line: usize,
    draft: Draft,
    sums: Sums,
}

impl Table<'_> {
    fn kind_of(&self, row: &Row) -> Result<Kind, String> {
        let first = row.cells().find(|cell| !cell.is_empty()).unwrap_or_default();
        let mut numbers = self.numbers.iter().flatten().map(|&at| row.cell(at));
        // A spreadsheet quotes a comment that holds the delimiter.
        let is_quoted = || comment(row.cell(0)).is_some() && row.cells().skip(1).all(str::is_empty);
        let is_rule = row.text.bytes().all(|byte| b"-=:+|,; \t\n".contains(&byte))
            && (row.text.contains("---") || row.text.contains("==="));
        let is_header = self.header.labels.iter().zip(0..).all(|(own, at)| own == row.cell(at));
        // One word such as `unknown` stands in for a job's number.
        let is_prose = |cell: &str| {
            let is_phrase = cell == first || cell.contains(|c: char| c == ' ' || c.is_numeric());
            cell.is_empty() || (is_phrase && !is_time(cell))
        };
        let has_own_id = || {
            position(&self.columns, Field::Id)
                .is_some_and(|at| !["", first].contains(&row.cell(at)))
        };
        if !first.starts_with(char::is_alphanumeric) && (comment(row.text).is_some() || is_quoted())
        {
            check_comment(row, numbers).map(|()| Kind::Skipped)
        } else if numbers.all(is_prose) && !has_own_id() && remarks::is_footer(first) {
            row.cells().try_for_each(check_cell).map(|()| Kind::Footer)
        } else {
            Ok(if is_rule || is_header { Kind::Skipped } else { Kind::Job })
        }
    }

    /// Whether `tbs export` has marked `cell` as text, by quoting it.
    fn is_literal(&self, row: &Row, cell: &str) -> bool {
        self.is_exported && row.text.contains(&format!("\"{}\"", cell.replace('"', "\"\"")))
    }

    /// Reads the footer, and returns the number of jobs.
    fn survey(&mut self) -> Result<usize, Fault> {
        let (delimiter, mut jobs, mut footer) = (self.header.delimiter, 0, Vec::new());
        delimiter.each_row(self.body, self.header.next_line, |row| {
            // A stray quote takes the rows up to the next one into its cell.
            let is_row = |line| delimiter.split(line).iter().skip(1).any(|cell| is_number(cell));
            let has_row = || row.cells().any(|cell| cell.split('\n').skip(1).any(is_row));
            let is_odd = || row.text.matches('"').count() % 2 == 1;
            if row.text.trim_end().contains('\n') && (is_odd() || (!self.is_exported && has_row()))
            {
                return Err(Fault::new("a quote opens here and is not closed on this row"));
            }
            match (self.kind_of(row)?, footer.first()) {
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
            Ok(())
        })?;
        for (line, text) in footer {
            preamble::read_title(&text, &mut self.common)
                .and_then(|()| remarks::check_rows(&text, jobs))
                .map_err(|cause| Fault::at(line, cause))?;
        }
        Ok(jobs)
    }

    fn read(&mut self, jobs: usize) -> Result<Vec<Part>, Fault> {
        let [id, instance] = [Field::Id, Field::Instance].map(|own| position(&self.columns, own));
        let (mut parts, mut by_name) = (Vec::<Part>::new(), FxHashMap::<String, usize>::default());
        let (mut current, mut all_sums, mut above) = (0, Sums::default(), None);
        self.header.delimiter.each_row(self.body, self.header.next_line, |row| {
            if self.kind_of(row)? != Kind::Job {
                return Ok(());
            }
            // An empty name continues the instance above.
            let name = instance.map_or("", |at| row.cell(at));
            above = self.check_length(row, above.filter(|_| name.is_empty())).map(Some)?;
            if parts.is_empty() || (!name.is_empty() && !by_name.contains_key(name)) {
                let mut draft = self.common.clone();
                draft.jobs.reserve_exact(if instance.is_none() { jobs } else { 0 });
                if !name.is_empty() {
                    draft.name = short_label("instance", name)?;
                    by_name.insert(name.to_owned(), parts.len());
                }
                parts.push(Part { line: row.line, draft, sums: Sums::default() });
            }
            current = by_name.get(name).copied().unwrap_or(current);
            let Part { draft, sums, .. } = &mut parts[current];
            let first = Some(row.cell(0)).filter(|cell| id != Some(0) && !is_time(cell));
            let label = id.map(|at| row.cell(at)).or(first).unwrap_or_default();
            let labels = [name, label].into_iter().chain(first);
            labels.filter(|cell| !self.is_literal(row, cell)).try_for_each(sums::check_label)?;
            let (transport, weight) = self.read_cells(row, draft)?;
            // An exported job repeats its instance's parameters, as no row of sums does.
            let is_exported = self.is_exported && !row.cell(4).is_empty();
            if !is_exported || (is_summary(label) && !self.is_literal(row, label)) {
                let numbers = [transport, weight.unwrap_or(transport)].map(Time::size);
                for sums in [sums].into_iter().chain(instance.map(|_| &mut all_sums)) {
                    sums.add(row.line, label, &numbers[..1 + usize::from(weight.is_some())])?;
                }
            }
            if id.is_some() && label.is_empty() && !is_exported {
                return Err(Fault::new("id is missing; give the job one, or remove the row"));
            }
            let id = id.map(|_| short_label("id", label)).transpose()?;
            draft.push(id, transport, weight.map_or(1.into(), |weight| weight.value));
            Ok(())
        })?;
        let refusal = parts.iter().find_map(|part| part.sums.if_last.clone());
        refusal.or(all_sums.if_last).map_or(Ok(parts), Err)
    }

    /// Refuses a row that a split number has made too long.
    fn check_length(&mut self, row: &Row, above: Option<Length>) -> Result<Length, String> {
        let filled = (0..row.len()).rfind(|&at| !row.cell(at).is_empty()).unwrap_or(0);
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
                _ => self.columns[at].check(cell, self.numbers[1].is_some(), self.may_shift)?,
            }
        }
        Ok((transport, weight))
    }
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
