//! The one writer of files, for the commands, studies and Python.
//!
//! A file appears whole or not at all. It replaces only the exact bytes that tbs wrote, which are
//! known by a checksum that the file system keeps beside them. Anything else gets another name.

mod checksum;
mod draft;
mod unfinished;

use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

pub use checksum::{Summing, checksum_of, digits};
pub use draft::{Backup, Draft, back_up, publish_all};
pub use unfinished::{Unfinished, abandon_unfinished, clear_abandoned};

use super::is_standard_output;

const BUFFER_BYTES: usize = 1 << 16;

/// Buffered output to a path that a user named. Dropping it leaves an old file as it was.
pub enum Output {
    /// Standard output, a device or a pipe, which must be written to and never replaced.
    Stream(BufWriter<Box<dyn Write + Send>>),
    /// An ordinary file.
    File(Box<Draft>),
}

impl Output {
    /// Open it before long work, so that a bad path is reported before and not after.
    pub fn open(path: &Path) -> io::Result<Self> {
        // `/dev/stdout` may lead to a log that the shell appends to.
        if is_standard_output(path) {
            return Ok(Self::stream(io::stdout()));
        }
        match path.metadata() {
            Ok(old) if !old.is_file() => File::create(path).map(Self::stream),
            Ok(old) if old.permissions().readonly() => {
                Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is write-protected"))
            }
            _ => Ok(Self::File(Draft::create(&behind_links(path)?)?.into())),
        }
    }

    /// Writes to `out` as the bytes come.
    pub fn stream(out: impl Write + Send + 'static) -> Self {
        Self::Stream(BufWriter::with_capacity(BUFFER_BYTES, Box::new(out)))
    }

    /// Returns once a file is on the disk, and tells if the old one was kept.
    pub fn finish(self) -> io::Result<Option<Backup>> {
        match self {
            Self::Stream(mut out) => out.flush().map(|()| None),
            Self::File(draft) => draft.publish(),
        }
    }

    fn inner(&mut self) -> &mut dyn Write {
        match self {
            Self::Stream(out) => out,
            Self::File(draft) => draft,
        }
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.inner().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner().flush()
    }
}

/// A link stays, and the file that it leads to is written, even one that is not there yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    const MOST_LINKS: usize = 40;
    let mut path = std::path::absolute(path)?;
    for _ in 0..MOST_LINKS {
        let Ok(next) = path.read_link() else { return Ok(path) };
        path.pop();
        path.push(next);
    }
    Err(io::Error::other("its links form a loop"))
}
