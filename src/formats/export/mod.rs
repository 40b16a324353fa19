//! Instances in the formats that other people and other programs read.

mod milp;
mod text;

use std::io::{self, Write};
use std::path::Path;

use clap::ValueEnum;
use rustc_hash::FxHashSet;

pub use milp::Formulation;
use milp::Milp;

use super::write_json_line;
use crate::model::Instance;
use crate::system::Interrupt;

const SIGNATURE: &str = "Written by tbs";

/// What an instance can be written as.
#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
#[non_exhaustive]
pub enum Format {
    /// A MILP in CPLEX's LP format
    Lp,
    /// A MILP in free MPS format
    Mps,
    /// One instance, or an array of them
    Json,
    /// An instance on each line
    #[value(alias = "ndjson")]
    Jsonl,
    /// A row for each job
    Csv,
    /// The same, with tabs
    Tsv,
    /// n c p τ, and then a line for each job
    Txt,
}

impl Format {
    /// The format that the extension of `path` names.
    pub fn of(path: &Path) -> Option<Self> {
        Self::from_str(path.extension()?.to_str()?, true).ok()
    }

    pub(crate) fn extension(self) -> String {
        format!("{self:?}").to_lowercase()
    }

    pub(crate) fn is_milp(self) -> bool {
        matches!(self, Self::Lp | Self::Mps)
    }
}

/// Writes `instances` as one file, and returns warnings on what the format could not keep. A MILP
/// holds one instance; one that cannot be written is an [`io::ErrorKind::InvalidInput`].
pub fn export(
    instances: &[Instance],
    format: Format,
    formulation: Formulation,
    out: &mut impl Write,
) -> io::Result<Vec<String>> {
    export_until(instances, format, formulation, &Interrupt::default(), out)
}

/// As [`export`], but fails soon after `interrupt` is raised.
pub fn export_until(
    instances: &[Instance],
    format: Format,
    formulation: Formulation,
    interrupt: &Interrupt,
    out: impl Write,
) -> io::Result<Vec<String>> {
    let out = &mut Interruptible(out, interrupt);
    match (format, instances) {
        (Format::Lp | Format::Mps, [instance]) => {
            Milp::new(instance, formulation, interrupt)?.write(out, format).map(|()| Vec::new())
        }
        (Format::Lp | Format::Mps, _) => {
            Err(refusal(format!("a MILP holds one instance, but there are {}", instances.len())))
        }
        (Format::Json, [_, _, ..]) => write_json_line(out, &instances).map(|()| Vec::new()),
        _ => {
            let mut seen = FxHashSet::default();
            let keys = instances.iter().flat_map(|instance| instance.meta.keys());
            let keys = keys.filter(|&key| seen.insert(key)).cloned().collect();
            let mut writer = InstanceWriter::new(format, keys);
            instances.iter().try_for_each(|instance| writer.write(out, instance))?;
            Ok(writer.warning.into_iter().map(String::from).collect())
        }
    }
}

fn refusal(cause: String) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidInput, cause)
}

/// Not of the kind `Interrupted`, on which a writer tries again.
fn unless_raised(interrupt: &Interrupt) -> io::Result<()> {
    if interrupt.is_raised() { Err(io::Error::other("it was interrupted")) } else { Ok(()) }
}

struct Interruptible<'a, W>(W, &'a Interrupt);

impl<W: Write> Write for Interruptible<'_, W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        unless_raised(self.1).and_then(|()| self.0.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.0.flush()
    }
}

/// Writes instances one after another, so that a set need never be held whole.
pub struct InstanceWriter {
    format: Format,
    table: text::Table,
    /// What the format could not keep.
    pub warning: Option<&'static str>,
}

impl InstanceWriter {
    /// A table has a column for each of `meta_keys`. Any format but the tables and plain text gets a
    /// line of JSON for each instance.
    pub fn new(format: Format, meta_keys: Vec<String>) -> Self {
        let delimiter = if format == Format::Tsv { '\t' } else { ',' };
        Self { format, table: text::Table::new(delimiter, meta_keys), warning: None }
    }

    pub fn write(&mut self, out: &mut impl Write, instance: &Instance) -> io::Result<()> {
        let warning = match self.format {
            Format::Csv | Format::Tsv => self.table.write(out, instance)?,
            Format::Txt => text::write_plain(out, instance)?,
            _ => write_json_line(out, instance).map(|()| None)?,
        };
        self.warning = self.warning.or(warning);
        Ok(())
    }
}

/// A user's text on one line of a comment.
fn one_line(text: &str) -> String {
    text.replace(char::is_control, " ")
}
