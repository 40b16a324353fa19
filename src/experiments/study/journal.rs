//! The files in `runs/`: one for each writing process, a JSON object a line, only ever appended to.
//!
//! A line reaches the kernel in one write as its run ends, so it survives the death of the
//! process. It reaches the disk with the next [`Journal::sync`].

use std::fs::File;
use std::io::{self, BufRead, BufReader, Write};
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};
use std::time::{SystemTime, UNIX_EPOCH};

use rayon::prelude::*;
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::FORMAT;
use super::error::{StudyError, cannot};
use super::sources::visible_entries;

/// About how much of a file is held in memory while it is read.
const BLOCK_BYTES: usize = 4 << 20;

/// This process's file. It is created by the first line.
pub struct Journal {
    path: PathBuf,
    /// No other process on any machine has this name.
    writer: String,
    lines: AtomicU64,
    state: Mutex<State>,
}

#[derive(Default)]
struct State {
    file: Option<File>,
    unsynced: bool,
    /// A failed write may have left half a line, which would spoil the next one too.
    failure: Option<String>,
}

impl Journal {
    pub fn new(runs: &Path) -> Self {
        use std::hash::{BuildHasher, RandomState};
        let now = SystemTime::now().duration_since(UNIX_EPOCH).unwrap_or_default();
        let random = RandomState::new().hash_one(std::process::id()) as u32;
        let writer = format!("{:013}-{random:08x}", now.as_millis());
        let path = runs.join(format!("{writer}.jsonl"));
        Self { path, writer, lines: AtomicU64::new(0), state: Mutex::default() }
    }

    /// A name that no other line has.
    pub fn next_id(&self) -> String {
        format!("{}-{}", self.writer, self.lines.fetch_add(1, Ordering::Relaxed))
    }

    pub fn append(&self, line: &impl Serialize) -> Result<(), StudyError> {
        let mut bytes = serde_json::to_vec(line).expect("a line's keys are strings");
        bytes.push(b'\n');
        let mut state = self.state.lock().expect("no holder panics");
        let written = match &state.failure {
            Some(cause) => Err(io::Error::other(cause.clone())),
            None => self.write(&mut state, &bytes),
        };
        state.failure = written.as_ref().err().map(io::Error::to_string);
        written.map_err(cannot("write", &self.path))
    }

    fn write(&self, state: &mut State, bytes: &[u8]) -> io::Result<()> {
        let file = match &mut state.file {
            Some(file) => file,
            none => {
                let file = File::options().append(true).create_new(true).open(&self.path)?;
                sync_parent(&self.path);
                none.insert(file)
            }
        };
        state.unsynced = true;
        file.write_all(bytes)
    }

    /// Waits for the disk, without holding up those who append.
    pub fn sync(&self) -> Result<(), StudyError> {
        let mut state = self.state.lock().expect("no holder panics");
        let unsynced = std::mem::take(&mut state.unsynced);
        let file = state.file.as_ref().filter(|_| unsynced).map(File::try_clone);
        drop(state);
        file.map_or(Ok(()), |file| file?.sync_data()).map_err(cannot("write", &self.path))
    }
}

/// Makes a file's name last, on the file systems that can sync a folder.
pub fn sync_parent(path: &Path) {
    let _ = path.parent().map(|parent| File::open(parent)?.sync_all());
}

/// Where a line is. Lines count from 1.
#[derive(Clone, Copy)]
pub struct Place<'a> {
    pub path: &'a Path,
    pub line: usize,
}

impl std::fmt::Display for Place<'_> {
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

enum Line<T> {
    Read(T),
    Blank,
    Torn,
    Damaged(String),
    Newer(u32),
}

/// Reads every line in `runs`, oldest file first, and keeps what `digest` makes of it.
pub fn read<L: DeserializeOwned, T: Send>(
    runs: &Path,
    digest: impl Fn(L, Place) -> T + Sync,
) -> Result<(Vec<T>, Unread), StudyError> {
    let (mut kept, mut unread) = (Vec::new(), Unread::default());
    for path in files(runs).map_err(cannot("read", runs))? {
        let mut file = BufReader::new(File::open(&path).map_err(cannot("read", &path))?);
        let mut first = 1;
        while let Some(block) = next_block(&mut file).map_err(cannot("read", &path))? {
            let lines = block.par_iter().enumerate().map(|(index, bytes)| {
                parse(bytes, Place { path: &path, line: first + index }, &digest)
            });
            for line in lines.collect::<Vec<_>>() {
                match line {
                    Line::Read(item) => kept.push(item),
                    Line::Blank => {}
                    Line::Torn => unread.torn += 1,
                    Line::Damaged(message) => unread.damaged.push(message),
                    Line::Newer(found) => return Err(StudyError::NewerFormat { path, found }),
                }
            }
            first += block.len();
            // Should its writer be alive, the rest of an unfinished line is not a line of its own.
            if block.last().is_some_and(|line| !line.ends_with(b"\n")) {
                break;
            }
        }
    }
    Ok((kept, unread))
}

fn files(runs: &Path) -> io::Result<Vec<PathBuf>> {
    let mut paths = match visible_entries(runs) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Vec::new(),
        paths => paths?,
    };
    paths.retain(|path| path.extension().is_some_and(|end| end == "jsonl"));
    Ok(paths)
}

/// Some lines with their ends. Only the last can lack one.
fn next_block(file: &mut impl BufRead) -> io::Result<Option<Vec<Vec<u8>>>> {
    let (mut block, mut size) = (Vec::new(), 0);
    while size < BLOCK_BYTES {
        let mut line = Vec::new();
        size += file.read_until(b'\n', &mut line)?;
        let is_whole = line.ends_with(b"\n");
        block.extend((!line.is_empty()).then_some(line));
        if !is_whole {
            break;
        }
    }
    Ok((!block.is_empty()).then_some(block))
}

fn parse<L: DeserializeOwned, T>(
    bytes: &[u8],
    place: Place,
    digest: impl Fn(L, Place) -> T,
) -> Line<T> {
    if bytes.trim_ascii().is_empty() {
        return Line::Blank;
    }
    if let Some(found) = newer_format(bytes) {
        return Line::Newer(found);
    }
    match serde_json::from_slice(bytes.trim_ascii_end()) {
        Ok(line) => Line::Read(digest(line, place)),
        Err(_) if !bytes.ends_with(b"\n") => Line::Torn,
        Err(cause) => {
            let cause = cause.to_string().replace("at line 1 column", "at column");
            Line::Damaged(format!("{place}: {cause}"))
        }
    }
}

/// The `format` of a JSON object, if it is one that this release does not know.
pub fn newer_format(object: &[u8]) -> Option<u32> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    // This is how we begin a line, and seeing it saves parsing the line twice.
    if object.starts_with(br#"{"format":1,"#) {
        return None;
    }
    // A derived struct would also be read from an array.
    object.trim_ascii_start().strip_prefix(b"{")?;
    let format = serde_json::from_slice::<Versioned>(object).ok()?.format;
    (format > FORMAT).then_some(format)
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    #[test]
    fn a_file_cut_at_any_byte_gives_its_whole_lines_and_no_fault() {
        let runs = tempfile::tempdir().unwrap();
        let text = "[1]\n[22]\n[333]\n";
        for cut in 0..=text.len() {
            fs::write(runs.path().join("a.jsonl"), &text[..cut]).unwrap();
            let (kept, unread) = read(runs.path(), |[number]: [u32; 1], _| number).unwrap();
            assert_eq!(kept, [1, 22, 333][..text[..cut].matches(']').count()]);
            assert_eq!(unread.damaged, [""; 0]);
        }
    }

    #[test]
    fn nothing_is_appended_after_a_failed_write() {
        let folder = tempfile::tempdir().unwrap();
        let runs = folder.path().join("runs");
        let journal = Journal::new(&runs);
        assert!(journal.append(&1).is_err());
        fs::create_dir(&runs).unwrap();
        assert!(journal.append(&2).is_err());
    }
}
