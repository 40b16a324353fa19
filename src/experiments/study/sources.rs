//! From the files and folders that a user names to the study's instances.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::{fs, io};

use rayon::prelude::*;

use super::folder::Folder;
use super::manifest::Entry;
use crate::formats::{ReadOptions, is_instance_file, read_instances};

/// The instances in `paths`, in order, and a message for each input that could not be read.
pub fn gather(paths: &[PathBuf], options: &ReadOptions, out: &Folder) -> (Vec<Entry>, Vec<String>) {
    let mut walk = Walk { out: out.path().canonicalize().ok(), ..Walk::default() };
    paths.iter().for_each(|path| walk.named(path));
    let Walk { files, mut faults, .. } = walk;
    let read: Vec<_> = files.par_iter().map(|file| read_instances(file, options)).collect();
    let mut instances = Vec::new();
    for file in read {
        match file {
            Ok(found) => instances.extend(found),
            Err(fault) => faults.push(fault.to_string()),
        }
    }
    (instances.into_par_iter().map(Entry::from).collect(), faults)
}

#[derive(Default)]
struct Walk {
    out: Option<PathBuf>,
    /// A file that is named twice counts once, and a loop of links ends.
    seen: BTreeSet<PathBuf>,
    files: Vec<PathBuf>,
    faults: Vec<String>,
}

impl Walk {
    fn named(&mut self, path: &Path) {
        if !path.is_dir() {
            self.file(path);
        } else if self.holds_results(path) {
            self.fault(path, "it is a study's folder; keep the instances apart from --out");
        } else if !self.folder(path) {
            self.fault(path, "it has no .json, .jsonl, .ndjson, .csv, .tsv or .txt file");
        }
    }

    fn file(&mut self, path: &Path) {
        if self.is_new(path) {
            self.files.push(path.to_owned());
        }
    }

    /// Returns whether anything was found, now or before.
    fn folder(&mut self, path: &Path) -> bool {
        if !self.is_new(path) {
            return true;
        }
        let entries = match visible_entries(path) {
            Ok(entries) => entries,
            Err(cause) => {
                self.fault(path, cause);
                return true;
            }
        };
        let mut found = false;
        for entry in entries {
            if entry.is_dir() {
                found |= !self.holds_results(&entry) && self.folder(&entry);
            } else if is_instance_file(&entry) {
                self.file(&entry);
                found = true;
            }
        }
        found
    }

    fn is_new(&mut self, path: &Path) -> bool {
        self.seen.insert(path.canonicalize().unwrap_or_else(|_| path.to_owned()))
    }

    fn holds_results(&self, folder: &Path) -> bool {
        Folder::new(folder).is_study()
            || (self.out.is_some() && self.out == folder.canonicalize().ok())
    }

    fn fault(&mut self, path: &Path, cause: impl std::fmt::Display) {
        self.faults.push(format!("{}: {cause}", path.display()));
    }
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
