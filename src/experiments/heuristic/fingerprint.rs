//! What tells two of a user's programs apart: the command, and the files that it names. Equal
//! fingerprints prove nothing, because their code may call any other.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::system::{command_words, is_executable};

const SCRIPT_ENDINGS: [&str; 15] =
    ["py", "sh", "bash", "jl", "r", "m", "pl", "rb", "lua", "js", "mjs", "ts", "go", "jar", "bat"];

pub fn is_script(path: impl AsRef<Path>) -> bool {
    let ending = path.as_ref().extension().unwrap_or_default();
    SCRIPT_ENDINGS.iter().any(|known| ending.eq_ignore_ascii_case(known))
}

/// A digest of `command` and of the files that it names, as seen from `folder`.
pub fn fingerprint(command: &str, folder: &Path) -> io::Result<String> {
    digest(command, named_files(command, folder))
}

/// The same of the named files that are surely code. Any other may be the program's own log.
pub fn code_fingerprint(command: &str) -> io::Result<String> {
    let mut files = named_files(command, Path::new(""));
    // As in `sh heuristic`, but not in `heuristic --log trace`.
    let words = command_words(command);
    let is_operand = |path: &Path| {
        words.windows(2).any(|pair| !pair[0].starts_with('-') && expand(&pair[1]) == path)
    };
    let bare = files.first().filter(|path| path.extension().is_none() && is_operand(path)).cloned();
    files.retain(|path| is_script(path) || is_executable(path) || bare.as_ref() == Some(path));
    digest(command, files)
}

fn digest(command: &str, files: Vec<PathBuf>) -> io::Result<String> {
    let mut digest = Sha256::new();
    digest.update(command);
    for path in files {
        let content = file_digest(&path).map_err(|cause| {
            io::Error::new(cause.kind(), format!("{}: {cause}", path.display()))
        })?;
        digest.update(content);
    }
    Ok(digest.finalize()[..16].iter().map(|byte| format!("{byte:02x}")).collect())
}

fn file_digest(path: &Path) -> io::Result<Vec<u8>> {
    let mut file = File::open(path)?;
    let mut digest = Sha256::new();
    let mut chunk = vec![0; 1 << 16];
    loop {
        match file.read(&mut chunk)? {
            0 => return Ok(digest.finalize().to_vec()),
            count => digest.update(&chunk[..count]),
        }
    }
}

/// The words of `command`, and their parts, that are paths of files, in order. Where output is
/// redirected to is left out: it changes with every run.
pub fn named_files(command: &str, folder: &Path) -> Vec<PathBuf> {
    let words = command_words(command);
    let mut folder = folder.to_owned();
    let (mut files, mut seen) = (Vec::new(), BTreeSet::new());
    let mut previous = "";
    for word in &words {
        if previous == "cd" {
            folder.push(expand(word.trim_end_matches([';', '&'])));
        } else if !previous.ends_with('>') {
            let read = word.split('>').next().unwrap_or_default();
            let value = read.split_once('=').map(|(_, value)| value);
            let parts = read.split(|c: char| c.is_whitespace() || "=,:;|&<()".contains(c));
            let candidates = [word.as_str()].into_iter().chain(value).chain(parts);
            let paths = candidates.map(|text| folder.join(expand(text)));
            files.extend(paths.filter(|path| is_stored_file(path) && seen.insert(path.clone())));
        }
        previous = word;
    }
    files
}

/// `/dev/stdin` is a file whenever our own input is one, but it is not the program's.
fn is_stored_file(path: &Path) -> bool {
    path.is_file()
        && !path.starts_with("/dev/fd")
        && !path.to_string_lossy().starts_with("/dev/std")
}

/// Expands a leading `~`, `$NAME` or `${NAME}`, as the shell will.
fn expand(word: &str) -> PathBuf {
    let (head, rest) = word.split_once('/').unwrap_or((word, ""));
    let variable = if head == "~" { Some("HOME") } else { head.strip_prefix('$') };
    match variable.and_then(|name| std::env::var_os(name.trim_matches(['{', '}']))) {
        Some(value) if rest.is_empty() => value.into(),
        Some(value) => Path::new(&value).join(rest),
        None => word.into(),
    }
}

#[cfg(test)]
mod tests {
    use std::fs;

    use super::*;

    fn edit_is_noticed(command: &str, file: &str) -> bool {
        let folder = tempfile::tempdir().unwrap();
        fs::create_dir(folder.path().join("sub")).unwrap();
        let after_writing = |content| {
            fs::write(folder.path().join(file), content).unwrap();
            fingerprint(command, folder.path()).unwrap()
        };
        after_writing("old") != after_writing("new")
    }

    #[test]
    fn an_edit_to_a_named_file_changes_the_fingerprint() {
        for (command, file) in [
            ("python3 h.py", "h.py"),
            ("./h --fast", "h"),
            ("./a.out", "a.out"),
            ("h settings.json", "settings.json"),
            ("python3 'my h.py'", "my h.py"),
            ("h '--config=a b.toml'", "a b.toml"),
            ("python3 h.py|tail -1", "h.py"),
            ("python3 h.py>&1", "h.py"),
            ("bash -c 'python3 h.py'", "h.py"),
            ("cd sub && python3 h.py", "sub/h.py"),
        ] {
            assert!(edit_is_noticed(command, file), "{command}");
        }
    }

    #[test]
    fn logs_and_unnamed_files_do_not() {
        for command in ["h 2>> log", "h 2>log", "h"] {
            assert!(!edit_is_noticed(command, "log"), "{command}");
        }
    }
}
