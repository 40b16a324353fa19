//! The checksum by which tbs knows the bytes that it wrote.

use std::fs::File;
use std::io::{self, Write};
use std::path::Path;

use sha2::{Digest, Sha256};

use crate::system::read_mark;

/// Passes bytes on, and sums them.
pub struct Summing<W> {
    pub out: W,
    hash: Sha256,
}

impl<W> Summing<W> {
    pub fn new(out: W) -> Self {
        Self { out, hash: Sha256::new() }
    }

    pub fn checksum(&self) -> String {
        digits(self.hash.clone())
    }
}

impl<W: Write> Write for Summing<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes).inspect(|&written| self.hash.update(&bytes[..written]))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// An error for a link, a folder or a pipe, none of which tbs makes.
pub fn checksum_of(path: &Path) -> io::Result<String> {
    if !path.symlink_metadata()?.is_file() {
        return Err(io::ErrorKind::InvalidInput.into());
    }
    let mut sink = Summing::new(io::sink());
    io::copy(&mut File::open(path)?, &mut sink)?;
    Ok(sink.checksum())
}

/// Whether the file had this `checksum` when tbs wrote it.
pub fn is_marked(path: &Path, checksum: &str) -> bool {
    read_mark(path).is_ok_and(|mark| mark == checksum.as_bytes())
}

/// The first 64 bits of a hash, in hex.
pub fn digits(hash: Sha256) -> String {
    hash.finalize()[..8].iter().map(|byte| format!("{byte:02x}")).collect()
}
