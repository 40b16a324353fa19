//! Where a command's product goes: standard output, or a file that the command does not read.

use std::io;
use std::path::{Path, PathBuf};

use super::output::{note, warn};
use super::{Exit, Failure, Outcome};
use crate::formats::{Format, InstanceWriter};
use crate::model::Instance;
use crate::system::{Output, is_same_file, is_standard_input};

pub struct Destination {
    out: Output,
    /// As the user gave it; `None` is standard output.
    path: Option<PathBuf>,
}

impl Destination {
    /// Open it before long work, so that a bad path is reported before and not after.
    /// `inputs` are the files that the command reads.
    pub fn apart_from(path: Option<&Path>, inputs: &[&Path]) -> Result<Self, Failure> {
        let is_dash = |path: &Path| path == Path::new("-");
        let Some(path) = path.filter(|path| !is_dash(path)) else {
            return Ok(Self { out: Output::stream(io::stdout()), path: None });
        };
        let is_read = |input: &&Path| match is_dash(input) {
            true => is_standard_input(path),
            false => is_same_file(input, path),
        };
        if inputs.iter().any(is_read) {
            let cause = "this command reads the file, and will not replace it";
            return Err(Failure::file(path, cause));
        }
        let out = Output::open(path).map_err(|cause| Failure::file(path, cause))?;
        Ok(Self { out, path: Some(path.to_owned()) })
    }

    pub fn write(
        &mut self,
        write: impl FnOnce(&mut Output) -> io::Result<()>,
    ) -> Result<(), Failure> {
        write(&mut self.out).map_err(|cause| failure(self.path.as_deref(), cause))
    }

    /// Returns once a file is on the disk.
    pub fn finish(self) -> Result<(), Failure> {
        let backup = self.out.finish().map_err(|cause| failure(self.path.as_deref(), cause))?;
        backup.inspect(|backup| note(format_args!("note: {backup}")));
        Ok(())
    }
}

/// Writes made instances in the format that the extension of `path` names, or else as lines of JSON.
pub fn write_made(
    path: Option<&Path>,
    inputs: &[&Path],
    meta_keys: Vec<String>,
    instances: impl Iterator<Item = Result<Instance, Failure>>,
) -> Outcome {
    let format = path.and_then(Format::of).unwrap_or(Format::Jsonl);
    let is_workbook = |own: &str| ["xlsx", "xlsm", "xls", "ods"].contains(&&*own.to_lowercase());
    if format.is_milp() {
        return Err(Failure::input("for a MILP, save the instances first and then run tbs export"));
    } else if path.and_then(|path| path.extension()?.to_str()).is_some_and(is_workbook) {
        return Err(Failure::input("tbs writes no workbooks; a spreadsheet opens --out FILE.csv"));
    }
    let mut writer = InstanceWriter::new(format, meta_keys);
    let mut out = Destination::apart_from(path, inputs)?;
    for instance in instances {
        let instance = instance?;
        out.write(|out| writer.write(out, &instance))?;
    }
    out.finish()?;
    writer.warning.inspect(|warning| warn(warning));
    Ok(Exit::Done)
}

fn failure(path: Option<&Path>, cause: io::Error) -> Failure {
    match path {
        Some(path) => Failure::file(path, cause),
        None => cause.into(),
    }
}
