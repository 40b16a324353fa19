//! Where a command's product goes: standard output, or a file that appears only once it is whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use super::{Failure, signals};
use crate::budget::Interrupt;

pub struct Destination {
    out: BufWriter<Box<dyn Write>>,
    /// As the user gave it; `None` is standard output.
    path: Option<PathBuf>,
    /// The temporary file that is being written, and the file that it will replace.
    pending: Option<(TempPath, PathBuf)>,
}

impl Destination {
    /// Open it before long work, so that a bad path is reported before and not after.
    pub fn open(path: Option<&Path>) -> Result<Self, Failure> {
        let path = path.filter(|&path| path != Path::new("-"));
        let (sink, pending) = match path {
            Some(path) => open_file(path).map_err(|cause| Failure::file(path, cause))?,
            None => (Box::new(io::stdout()) as _, None),
        };
        let out = BufWriter::with_capacity(1 << 16, sink);
        Ok(Self { out, path: path.map(Path::to_owned), pending })
    }

    pub fn write(
        &mut self,
        write: impl FnOnce(&mut BufWriter<Box<dyn Write>>) -> io::Result<()>,
    ) -> Result<(), Failure> {
        write(&mut self.out).map_err(|cause| self.failure(cause))
    }

    /// As [`Destination::write`], but a signal abandons a file and leaves the old one.
    pub fn write_unless_interrupted(
        &mut self,
        write: impl FnOnce(&mut BufWriter<Watched<'_>>) -> io::Result<()>,
    ) -> Result<(), Failure> {
        let interrupt = signals::flag();
        let mut watched = BufWriter::new(Watched { out: &mut self.out, interrupt: &interrupt });
        let written = write(&mut watched).and_then(|()| watched.into_inner().map_err(Into::into));
        if interrupt.is_raised() {
            return Err(Failure::interrupted());
        }
        written.map(|_| ()).map_err(|cause| self.failure(cause))
    }

    pub fn finish(mut self) -> Result<(), Failure> {
        self.write(|out| out.flush())?;
        match self.pending.take() {
            Some((whole, target)) => whole.persist(target).map_err(|e| self.failure(e.error)),
            None => Ok(()),
        }
    }

    fn failure(&self, cause: io::Error) -> Failure {
        match &self.path {
            Some(path) => Failure::file(path, cause),
            None => cause.into(),
        }
    }
}

type Opened = (Box<dyn Write>, Option<(TempPath, PathBuf)>);

fn open_file(path: &Path) -> io::Result<Opened> {
    // A device or a pipe, such as /dev/null, must be written to and never replaced.
    if path.metadata().is_ok_and(|existing| !existing.is_file()) {
        return Ok((Box::new(File::create(path)?), None));
    }
    let target = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let folder = target.parent().unwrap_or(&target);
    fs::create_dir_all(folder)?;
    // Ending at once would leave the temporary file behind.
    signals::defer();
    let temporary = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    let (file, temporary) = temporary.into_parts();
    Ok((Box::new(file), Some((temporary, target))))
}

/// A writer that fails once a signal has come.
pub struct Watched<'a> {
    out: &'a mut dyn Write,
    interrupt: &'a Interrupt,
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        if self.interrupt.is_raised() {
            return Err(io::Error::other("interrupted"));
        }
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}
