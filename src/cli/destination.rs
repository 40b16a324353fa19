//! Where a command's product goes: standard output, or a file that the command does not read.

use std::io;
use std::path::{Path, PathBuf};

use super::Failure;
use super::output::note;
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

fn failure(path: Option<&Path>, cause: io::Error) -> Failure {
    match path {
        Some(path) => Failure::file(path, cause),
        None => cause.into(),
    }
}
