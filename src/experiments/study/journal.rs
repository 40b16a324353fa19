//! The files in `runs/`: one for each process, a JSON object a line, only ever appended to.
//!
//! A line reaches the kernel in one write as its run ends, so it survives the death of the
//! process. It reaches the disk with the next [`Journal::sync`]. It ends with a checksum: tbs checks
//! a run before it writes it, so a line that is still as it was written need not be checked again.

use std::fs::{self, File};
use std::io::{self, BufRead, BufReader, Read, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard};
use std::time::{SystemTime, UNIX_EPOCH};

use rayon::prelude::*;
use sha2::{Digest, Sha256};

use super::error::{StudyError, cannot, check_format};
use super::line::Line;
use crate::formats::FORMAT;
use crate::system::{digits, sync_folder};

const CHECKSUM_KEY: &[u8] = br#","checksum":""#;
const CHECKSUM_DIGITS: usize = 16;
/// About how much of a file is held in memory while it is read.
const BLOCK_BYTES: usize = 1 << 20;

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

    pub fn has_given(&self, id: &str) -> bool {
        id.starts_with(&self.writer)
    }

    /// Gives the line its format, and an id that no other has.
    pub fn append(&self, line: &mut Line) -> Result<(), StudyError> {
        line.format = FORMAT;
        line.id = format!("{}-{}", self.writer, self.lines.fetch_add(1, Ordering::Relaxed));
        let mut bytes = serde_json::to_vec(line).expect("a line's keys are strings");
        add_checksum(&mut bytes);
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Integrity {
    Intact,
    Changed,
    /// The first release wrote no checksums.
    Unknown,
}

/// As the last key of a JSON object.
fn add_checksum(object: &mut Vec<u8>) {
    object.pop();
    let ending = ending(object);
    object.extend(ending);
}

pub fn integrity(object: &[u8]) -> Integrity {
    let (body, end) =
        object.split_at(object.len().saturating_sub(CHECKSUM_KEY.len() + CHECKSUM_DIGITS + 2));
    if end.starts_with(CHECKSUM_KEY) && end == ending(body) {
        Integrity::Intact
    } else if String::from_utf8_lossy(object).contains(r#""checksum""#) {
        Integrity::Changed
    } else {
        Integrity::Unknown
    }
}

fn ending(body: &[u8]) -> Vec<u8> {
    [CHECKSUM_KEY, digits(Sha256::new_with_prefix(body)).as_bytes(), b"\"}"].concat()
}

/// Where a line is.
#[derive(Clone, Debug)]
pub struct Location {
    path: Arc<Path>,
    /// From 1.
    line: usize,
    offset: u64,
    length: usize,
}

impl Location {
    /// Reads the line again.
    pub fn read(&self) -> Result<Vec<u8>, StudyError> {
        let read = || {
            let (mut file, mut bytes) = (File::open(&self.path)?, vec![0; self.length]);
            file.seek(SeekFrom::Start(self.offset))?;
            file.read_exact(&mut bytes).map(|()| bytes)
        };
        read().map_err(cannot("read", &self.path))
    }
}

impl std::fmt::Display for Location {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}: line {}", self.path.display(), self.line)
    }
}

/// The lines that could not be read.
#[derive(Debug, Default)]
pub struct Unread {
    /// Last lines that a writer did not finish. They are no fault.
    pub torn: usize,
    /// For each of the others, its place and the cause.
    pub damaged: Vec<String>,
}

/// Reads every line in `runs`, oldest file first. Lines are parsed side by side, and kept in order.
pub fn scan<T: Send>(
    runs: &Path,
    parse: impl Fn(&[u8], &Location) -> Result<T, String> + Sync,
    mut keep: impl FnMut(T),
) -> Result<Unread, StudyError> {
    let mut unread = Unread::default();
    for path in files(runs).map_err(cannot("read", runs))? {
        let file = match File::open(&path) {
            // Its writer has just ended, with nothing to write.
            Err(error) if error.kind() == io::ErrorKind::NotFound && !path.is_symlink() => continue,
            file => BufReader::new(file.map_err(cannot("read", &path))?),
        };
        let next = Location { path: path.as_path().into(), line: 1, offset: 0, length: 0 };
        let mut lines = Lines { file, next, has_ended: false };
        while !lines.has_ended {
            let block = lines.next_block().map_err(cannot("read", &path))?;
            // This is how we begin a line, and seeing it saves parsing the line twice.
            let mut unusual =
                block.iter().filter(|(line, _)| !line.starts_with(br#"{"format":1,"#));
            unusual.try_for_each(|(line, _)| check_format(line, &path))?;
            let parsed = block.par_iter().map(|(bytes, at)| parse(bytes.trim_ascii_end(), at));
            for (item, (bytes, at)) in parsed.collect::<Vec<_>>().into_iter().zip(&block) {
                match item {
                    Ok(item) => keep(item),
                    Err(_) if !bytes.ends_with(b"\n") => unread.torn += 1,
                    Err(cause) => unread.damaged.push(format!("{at}: {cause}")),
                }
            }
        }
    }
    Ok(unread)
}

struct Lines {
    file: BufReader<File>,
    next: Location,
    has_ended: bool,
}

impl Lines {
    /// Some lines that are not blank, with their ends.
    fn next_block(&mut self) -> io::Result<Vec<(Vec<u8>, Location)>> {
        let (mut block, mut size) = (Vec::new(), 0);
        while size < BLOCK_BYTES && !self.has_ended {
            let mut bytes = Vec::new();
            let length = self.file.read_until(b'\n', &mut bytes)?;
            // Should its writer be alive, the rest of an unfinished line is not a line of its own.
            self.has_ended = !bytes.ends_with(b"\n");
            if !bytes.trim_ascii().is_empty() {
                block.push((bytes, Location { length, ..self.next.clone() }));
            }
            size += length;
            self.next.line += 1;
            self.next.offset += length as u64;
        }
        Ok(block)
    }
}

/// A file that [`scan`] would read, but that does not begin as a file of runs does.
pub fn foreign_file(runs: &Path) -> Option<PathBuf> {
    let is_foreign = |path: &PathBuf| {
        let mut opening = Vec::new();
        let _ = File::open(path).and_then(|file| file.take(32).read_to_end(&mut opening));
        let opening = String::from_utf8_lossy(&opening).replace(char::is_numeric, "");
        let ours = r#"{"format":,"id":"#;
        !opening.starts_with(ours) && !ours.starts_with(&opening)
    };
    files(runs).ok()?.into_iter().find(is_foreign)
}

fn files(runs: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = match visible_entries(runs) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
        paths => paths?,
    };
    paths.retain(|path| path.extension().is_some_and(|end| end == "jsonl"));
    Ok(paths)
}

/// A folder's entries by name, without the hidden ones.
pub fn visible_entries(folder: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder)? {
        let entry = entry?;
        if !entry.file_name().as_encoded_bytes().starts_with(b".") {
            paths.push(entry.path());
        }
    }
    paths.sort();
    Ok(paths)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_file_cut_at_any_byte_gives_its_whole_lines_and_no_fault() {
        let runs = tempfile::tempdir().unwrap();
        let parse = |line: &[u8]| serde_json::from_slice::<[u32; 1]>(line).map_err(|_| "cut");
        let text = "[1]\n\n[22]\r\n[333]\n";
        for cut in 0..=text.len() {
            fs::write(runs.path().join("a.jsonl"), &text[..cut]).unwrap();
            let mut kept = Vec::new();
            let locate = |line: &[u8], at: &Location| Ok((parse(line)?, at.clone()));
            let unread = scan(runs.path(), locate, |item| kept.push(item)).unwrap();
            let numbers: Vec<_> = kept.iter().map(|([number], _)| *number).collect();
            assert_eq!(numbers, [1, 22, 333][..text[..cut].matches(']').count()]);
            assert_eq!(unread.damaged, [""; 0]);
            for (item, at) in kept {
                assert_eq!(parse(&at.read().unwrap()), Ok(item));
            }
        }
    }

    #[test]
    fn nothing_is_appended_after_a_failed_write() {
        let runs = tempfile::tempdir().unwrap();
        let mut journal = Journal::create(runs.path()).unwrap();
        let read_only = File::open(&journal.path).unwrap();
        let writable = std::mem::replace(&mut journal.file, read_only);
        assert!(journal.append(&mut Line::default()).is_err());
        journal.file = writable;
        assert!(journal.append(&mut Line::default()).is_err());
    }

    #[test]
    fn a_change_to_any_byte_shows() {
        let mut line = br#"{"cost":9}"#.to_vec();
        assert_eq!(integrity(&line), Integrity::Unknown);
        add_checksum(&mut line);
        assert_eq!(serde_json::from_slice::<serde_json::Value>(&line).unwrap()["cost"], 9);
        assert_eq!(integrity(&line), Integrity::Intact);
        for place in 0..line.len() {
            let mut changed = line.clone();
            changed[place] ^= 1;
            assert_ne!(integrity(&changed), Integrity::Intact);
        }
    }
}
