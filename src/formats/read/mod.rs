//! Instance files: finding out what a file is, and turning it into instances or one clear message.
//!
//! One rule holds throughout: whatever could change an instance is read whole, or is an error. A
//! warning only tells of the unit of time, or of a column of remarks.
//!
//! `json`, `table`, `plain` and `workbook` read the formats. Each fills a `Draft` for an instance,
//! and hands it to the `Collector`. They share `value` for a cell, `names` for what a column is
//! called, `preamble` for the lines above the jobs, and `title` and `statement` for free text.

/// The regular expression `pattern`, which is compiled on its first use.
macro_rules! regex {
    ($pattern:expr) => {{
        static REGEX: std::sync::OnceLock<regex_lite::Regex> = std::sync::OnceLock::new();
        REGEX.get_or_init(|| regex_lite::Regex::new($pattern).expect("it is valid"))
    }};
}

mod collector;
mod draft;
mod fault;
mod json;
mod lines;
mod names;
mod options;
mod plain;
mod preamble;
mod rows;
mod source;
mod statement;
mod table;
mod title;
mod value;
mod words;
mod workbook;

use std::path::Path;

pub use fault::{Fault, ReadError};
pub use lines::trimmed;
pub use names::column_meaning;
pub use options::ReadOptions;
pub use source::read_text;
pub use table::{EXPORTED_COLUMNS, is_summary};
pub use value::{Time, parse_numbers, read_numbers};

use crate::model::Instance;
use collector::Collector;
use draft::Draft;
use source::{decode, read_bytes};
use table::Header;
use value::Notation;
use words::is_among;

const EXTENSIONS: &str = "json jsonl ndjson csv tsv txt xlsx xlsm ods";

/// What a file holds.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Reading {
    /// At least one.
    pub instances: Vec<Instance>,
    /// The units of the results, and the columns of text that were passed over.
    pub warnings: Vec<String>,
}

/// The instances in a JSON, CSV, TSV or plain text file, or a workbook. `-` is standard input.
pub fn read_with_warnings(path: &Path, options: &ReadOptions) -> Result<Reading, ReadError> {
    parse_with_warnings(&read_bytes(path)?, path, options)
}

/// The instances in a file, at least one, without the warnings. None of those changes an instance.
pub fn read_instances(path: &Path, options: &ReadOptions) -> Result<Vec<Instance>, ReadError> {
    read_with_warnings(path, options).map(|reading| reading.instances)
}

/// As [`read_instances`], on a file's content. `path` only names the instances and the errors.
pub fn parse_instances(
    content: &[u8],
    path: &Path,
    options: &ReadOptions,
) -> Result<Vec<Instance>, ReadError> {
    parse_with_warnings(content, path, options).map(|reading| reading.instances)
}

/// As [`read_with_warnings`], on a file's content. `path` only names the instances and the errors.
pub fn parse_with_warnings(
    content: &[u8],
    path: &Path,
    options: &ReadOptions,
) -> Result<Reading, ReadError> {
    let mut instances = Vec::new();
    let warnings = parse_each(content, path, options, &mut |one| instances.push(one))?;
    Ok(Reading { instances, warnings })
}

/// Hands over the instances one at a time, and returns the warnings. An error voids them all.
pub fn read_each(
    path: &Path,
    options: &ReadOptions,
    each: &mut dyn FnMut(Instance),
) -> Result<Vec<String>, ReadError> {
    parse_each(&read_bytes(path)?, path, options, each)
}

/// Whether a file in a folder is taken to hold instances.
pub fn is_instance_file(path: &Path) -> bool {
    // Excel keeps `~$jobs.xlsx` beside a workbook while that is open.
    let is_lock = path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(b"~$"));
    !is_lock && path.extension().is_some_and(|own| is_among(EXTENSIONS, &own.to_string_lossy()))
}

/// The content decides the format, because standard input has no name and files are misnamed.
fn parse_each(
    content: &[u8],
    path: &Path,
    options: &ReadOptions,
    each: &mut dyn FnMut(Instance),
) -> Result<Vec<String>, ReadError> {
    let mut found = Collector::new(path, options, each);
    let parse = if content.starts_with(workbook::SIGNATURE) { workbook::parse } else { parse_text };
    parse(content, &mut found).map_err(|fault| found.located(fault))?;
    found.finish()
}

fn parse_text(content: &[u8], found: &mut Collector) -> Result<(), Fault> {
    let text = decode(content, found.options.encoding.as_deref())?;
    if json::is_json(&text) {
        json::parse(&text, found)
    } else if let Some(header) = Header::find(&text) {
        table::parse(&text, &header, Notation::default(), Draft::default(), found)
    } else {
        plain::parse(&text, Notation::default(), &Draft::default(), found)
    }
}
