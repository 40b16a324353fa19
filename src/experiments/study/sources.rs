//! From the files, folders and instances that a user names to the study's entries.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::entry::{Entry, EntryBuilder};
use super::error::{StudyError, refused};
use super::event::{Event, Listener};
use super::folder::{Folder, MANIFEST};
use super::manifest::Manifest;
use super::names::tell_apart;
use super::scan::visible_entries;
use crate::formats::{ReadOptions, is_instance_file, parse_instances, read_each};
use crate::model::Instance;

/// Where some of a study's instances come from.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub enum Input {
    /// A file, a folder of files, another study's folder or manifest, or `-` for standard input.
    Path(PathBuf),
    /// Those without a name are called `instance-1`, `instance-2`, … by their place in the study.
    Instances(Vec<Instance>),
    /// The same, with the warnings that came with reading them, which the study keeps.
    Warned(Vec<Instance>, Vec<String>),
}

/// The instances of `inputs`, in order, and a message for each input that could not be read.
pub fn gather(
    inputs: Vec<Input>,
    options: &ReadOptions,
    out: &Folder,
    tell: Listener,
) -> Result<(Vec<Entry>, Vec<String>), StudyError> {
    let mut walk = Walk { out: out.path().canonicalize().ok(), ..Walk::default() };
    let mut entries = Vec::new();
    let mut inputs = inputs.into_iter().peekable();
    while let Some(input) = inputs.next() {
        match input {
            Input::Instances(instances) => entries.extend(in_memory(instances, entries.len())),
            Input::Warned(instances, warnings) => {
                warnings.into_iter().for_each(|warning| tell(Event::Warning(warning)));
                entries.extend(in_memory(instances, entries.len()));
            }
            Input::Path(path) => walk.named(&path),
        }
        // Files that are named one after another are read side by side.
        if matches!(inputs.peek(), Some(Input::Path(_))) {
            continue;
        }
        let files = std::mem::take(&mut walk.files);
        for file in files.par_iter().map(|file| read(file, options)).collect::<Vec<_>>() {
            match file {
                Ok((found, warnings)) => {
                    warnings.into_iter().for_each(|warning| tell(Event::Warning(warning)));
                    if entries.is_empty() { entries = found } else { entries.extend(found) }
                }
                Err(fault) => walk.faults.push(fault),
            }
        }
    }
    tell_apart(&mut entries, tell)?;
    Ok((entries, walk.faults))
}

/// The instances of a study, changed as `options` say. `None` if `path` is neither a study's folder
/// nor its manifest.
pub fn study_instances(
    path: &Path,
    options: &ReadOptions,
) -> Result<Option<Vec<Instance>>, StudyError> {
    let path = if path.is_dir() { &path.join(MANIFEST) } else { path };
    let read = || kept_entries(path)?.iter().map(|entry| changed(entry, path, options)).collect();
    Manifest::is_at(path).then(read).transpose()
}

fn kept_entries(manifest: &Path) -> Result<Vec<Entry>, StudyError> {
    let entries = Some(Manifest::read(manifest)?.instances).filter(|all| !all.is_empty());
    entries.ok_or_else(|| refused(format!("{}: there is no instance in it", manifest.display())))
}

fn changed(entry: &Entry, manifest: &Path, options: &ReadOptions) -> Result<Instance, StudyError> {
    // A manifest is UTF-8, whatever the other inputs are.
    let options = ReadOptions { encoding: None, ..options.clone() };
    let mut read = parse_instances(entry.json().as_bytes(), manifest, &options).map_err(refused)?;
    Ok(read.remove(0))
}

fn in_memory(instances: Vec<Instance>, before: usize) -> Vec<Entry> {
    let mut builder = EntryBuilder::default();
    for (mut instance, position) in instances.into_iter().zip(before + 1..) {
        if instance.name.is_empty() {
            instance.name = format!("instance-{position}");
        }
        builder.push(instance);
    }
    builder.finish(None)
}

/// A file's entries, and the reader's warnings.
fn read(path: &Path, options: &ReadOptions) -> Result<(Vec<Entry>, Vec<String>), String> {
    let source = (path != Path::new("-")).then(|| path.to_string_lossy().into());
    let mut builder = EntryBuilder::default();
    if !Manifest::is_at(path) {
        let warnings = read_each(path, options, &mut |instance| builder.push(instance));
        return Ok((builder.finish(source), warnings.map_err(|fault| fault.to_string())?));
    }
    let kept = kept_entries(path).map_err(|fault| fault.to_string())?;
    for entry in &kept {
        builder.push(changed(entry, path, options).map_err(|fault| fault.to_string())?);
    }
    let mut entries = builder.finish(source);
    for (entry, earlier) in entries.iter_mut().zip(kept) {
        entry.source = earlier.source.or(entry.source.take());
    }
    Ok((entries, Vec::new()))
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
        } else if self.is_out(path) {
            self.fault(path, "it is to be a study's folder; keep the instances apart from --out");
        } else if Folder::new(path).is_study() {
            self.file(&path.join(MANIFEST));
        } else if !self.folder(path) {
            self.fault(path, "it has no .json, .jsonl, .csv, .txt or other file of instances");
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
                let holds_results = self.is_out(&entry) || Folder::new(&entry).is_study();
                found |= !holds_results && self.folder(&entry);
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

    fn is_out(&self, folder: &Path) -> bool {
        self.out.is_some() && self.out == folder.canonicalize().ok()
    }

    fn fault(&mut self, path: &Path, cause: impl std::fmt::Display) {
        self.faults.push(format!("{}: {cause}", path.display()));
    }
}
