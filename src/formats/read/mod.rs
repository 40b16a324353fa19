//! Instance files: finding out what a file is, and turning it into instances or one clear message.

mod draft;
mod json;
mod source;

use std::path::Path;

pub use source::{ReadError, read_text};

use crate::model::{Decimal, Instance};
use source::{Fault, decode};

/// Parameters given beside a file. Each replaces the file's own value, or stands in for it.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// c.
    pub capacity: Option<usize>,
    /// p.
    pub batch_time: Option<Decimal>,
    /// τ.
    pub return_time: Option<Decimal>,
    /// m.
    pub vehicles: Option<usize>,
    /// λ, the cost of each batch.
    pub batch_cost: Option<Decimal>,
}

/// The instances in a JSON, CSV, TSV or plain text file; at least one. `-` is standard input.
pub fn read_instances(path: &Path, options: &ReadOptions) -> Result<Vec<Instance>, ReadError> {
    parse_text(&read_text(path)?, path, options).map_err(|fault| fault.in_file(path))
}

/// As [`read_instances`], on a file's content. `path` only names the instances and the errors.
pub fn parse_instances(
    content: &[u8],
    path: &Path,
    options: &ReadOptions,
) -> Result<Vec<Instance>, ReadError> {
    let instances = decode(content.to_vec()).and_then(|text| parse_text(&text, path, options));
    instances.map_err(|fault| fault.in_file(path))
}

/// Whether a file in a folder is taken to hold instances.
pub fn is_instance_file(path: &Path) -> bool {
    const EXTENSIONS: [&str; 6] = ["json", "jsonl", "ndjson", "csv", "tsv", "txt"];
    path.extension().is_some_and(|own| EXTENSIONS.iter().any(|e| own.eq_ignore_ascii_case(e)))
}

fn parse_text(text: &str, path: &Path, options: &ReadOptions) -> Result<Vec<Instance>, Fault> {
    let mut instances = json::parse(text, options)?;
    if instances.is_empty() {
        return Err(Fault::new("there is no instance in it"));
    }
    let stem = match path.file_stem() {
        Some(stem) if path != Path::new("-") => stem.to_string_lossy(),
        _ => "stdin".into(),
    };
    let several = instances.len() > 1;
    for (instance, position) in instances.iter_mut().zip(1..).filter(|(i, _)| i.name.is_empty()) {
        instance.name = if several { format!("{stem}-{position}") } else { stem.to_string() };
    }
    Ok(instances)
}
