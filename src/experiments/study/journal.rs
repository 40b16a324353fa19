//! Writing to `runs/`: a file for each process, a JSON object a line, only ever appended to.
//!
//! A line reaches the kernel in one write as its run ends, so it survives the death of the
//! process. It reaches the disk with the next [`Journal::sync`].

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard};
use std::time::{SystemTime, UNIX_EPOCH};

use serde::Serialize;

use super::checksum;
use super::error::{StudyError, cannot};
use crate::system::sync_folder;

/// This process's file. If it stays empty, it is removed at the end.
pub struct Journal {
    path: PathBuf,
    file: File,
    /// No other process on any machine has this name.
    writer: String,
    lines: AtomicU64,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    unsynced: bool,
    /// A failed write may have left half a line, which would spoil the next one too.
    failure: Option<String>,
}

impl Journal {
    /// Opens the file before the work, so that the runs follow their folder if it is moved.
    pub fn create(runs: &Path) -> Result<Self, StudyError> {
        use std::hash::{BuildHasher, RandomState};
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let random = RandomState::new().hash_one(std::process::id()) as u32;
        let writer = format!("{:013}-{random:08x}", now.as_millis());
        let path = runs.join(format!("{writer}.jsonl"));
        let file = File::options().append(true).create_new(true).open(&path);
        let file = file.map_err(cannot("write", &path))?;
        sync_folder(runs);
        Ok(Self { path, file, writer, lines: AtomicU64::new(0), state: Mutex::default() })
    }

    /// A name that no other line has.
    pub fn next_id(&self) -> String {
        format!("{}-{}", self.writer, self.lines.fetch_add(1, Ordering::Relaxed))
    }

    pub fn has_given(&self, id: &str) -> bool {
        id.starts_with(&self.writer)
    }

    pub fn append(&self, line: &impl Serialize) -> Result<(), StudyError> {
        let mut bytes = serde_json::to_vec(line).expect("a line's keys are strings");
        checksum::add(&mut bytes);
        bytes.push(b'\n');
        let mut state = self.state();
        let written = match &state.failure {
            Some(cause) => Err(io::Error::other(cause.clone())),
            None => (&self.file).write_all(&bytes),
        };
        state.unsynced = true;
        state.failure = written.as_ref().err().map(io::Error::to_string);
        written.map_err(cannot("write", &self.path))
    }

    /// Waits for the disk, without holding up those who append.
    pub fn sync(&self) -> Result<(), StudyError> {
        let unsynced = std::mem::take(&mut self.state().unsynced);
        if unsynced { self.file.sync_data().map_err(cannot("write", &self.path)) } else { Ok(()) }
    }

    /// Whether the file is no longer where it was made.
    pub fn has_moved(&self) -> bool {
        self.path.try_exists().is_ok_and(|exists| !exists)
    }

    fn state(&self) -> MutexGuard<'_, State> {
        self.state.lock().expect("no holder panics")
    }
}

impl Drop for Journal {
    fn drop(&mut self) {
        if *self.lines.get_mut() == 0 && self.file.metadata().is_ok_and(|file| file.len() == 0) {
            let _ = fs::remove_file(&self.path);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn nothing_is_appended_after_a_failed_write() {
        let runs = tempfile::tempdir().unwrap();
        let mut journal = Journal::create(runs.path()).unwrap();
        let read_only = File::open(&journal.path).unwrap();
        let writable = std::mem::replace(&mut journal.file, read_only);
        let line = serde_json::json!({"id": 1});
        assert!(journal.append(&line).is_err());
        journal.file = writable;
        assert!(journal.append(&line).is_err());
    }
}
