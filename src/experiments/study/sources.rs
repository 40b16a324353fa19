//! From the files, folders and instances that a user names to the study's entries.

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::error::{StudyError, refused};
use super::event::{Event, Listener};
use super::folder::{Folder, MANIFEST};
use super::journal::visible_entries;
use super::manifest::{Entry, Manifest};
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
                Err(fault) => walk.faults.push(fault.to_string()),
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
    let mut read =
        parse_instances(entry.json.get().as_bytes(), manifest, &options).map_err(refused)?;
    Ok(read.remove(0))
}

fn in_memory(instances: Vec<Instance>, before: usize) -> Vec<Entry> {
    let entries = instances.into_par_iter().enumerate().map(|(index, mut instance)| {
        if instance.name.is_empty() {
            instance.name = format!("instance-{}", before + index + 1);
        }
        Entry::new(&instance, None)
    });
    entries.collect()
}

/// A file's entries, and the reader's warnings.
fn read(path: &Path, options: &ReadOptions) -> Result<(Vec<Entry>, Vec<String>), StudyError> {
    let source = (path != Path::new("-")).then(|| Arc::from(path.to_string_lossy()));
    if Manifest::is_at(path) {
        let entries = kept_entries(path)?.into_iter().map(|kept| {
            Ok(Entry::new(&changed(&kept, path, options)?, kept.source.or(source.clone())))
        });
        return Ok((entries.collect::<Result<_, _>>()?, Vec::new()));
    }
    let mut entries = Vec::new();
    let add = &mut |instance| entries.push(Entry::new(&instance, source.clone()));
    let warnings = read_each(path, options, add).map_err(refused)?;
    entries.shrink_to_fit();
    Ok((entries, warnings))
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

/// Where files in different places gave their instances one name, `small/i1.txt` and
/// `large/i1.txt`, the names become `small/i1` and `large/i1`. Other names are the user's to change.
fn tell_apart(entries: &mut [Entry], tell: Listener) -> Result<(), StudyError> {
    for (index, name) in new_names(entries) {
        let mut instance = entries[index].instance()?;
        instance.name = name;
        entries[index] = Entry::new(&instance, entries[index].source.take());
    }
    let mut hashes = FxHashMap::default();
    let clashes = entries.iter().filter(|entry| {
        **hashes.entry(&entry.name).or_insert(&entry.instance_hash) != entry.instance_hash
    });
    let names: BTreeSet<_> = clashes.map(|entry| &entry.name).collect();
    if let Some(first) = names.first() {
        let more = Some(names.len() - 1).filter(|&more| more > 0);
        let more =
            more.map(|more| format!(", and {more} more names are shared")).unwrap_or_default();
        tell(Event::Warning(format!(
            "different instances have the name {first}{more}; runs.csv gives the source of each"
        )));
    }
    Ok(())
}

fn new_names(entries: &[Entry]) -> Vec<(usize, String)> {
    let mut files_by_stem = FxHashMap::<_, BTreeSet<_>>::default();
    for (file, stem, _) in entries.iter().filter_map(named_after_file) {
        files_by_stem.entry(stem).or_default().insert(file);
    }
    let shared = files_by_stem.values().filter(|files| files.len() > 1);
    let labels: FxHashMap<_, _> = shared.flat_map(labels).collect();
    let renamed = entries.iter().enumerate().filter_map(|(index, entry)| {
        let (file, _, position) = named_after_file(entry)?;
        Some((index, format!("{}{position}", labels.get(file)?)))
    });
    renamed.collect()
}

/// Its file, the file's stem, and what follows that in the name: nothing, or such as `-2`.
fn named_after_file(entry: &Entry) -> Option<(&Path, &str, &str)> {
    let file = Path::new(entry.source.as_deref()?);
    let stem = file.file_stem()?.to_str()?;
    let rest = entry.name.strip_prefix(stem)?;
    let is_position = rest.strip_prefix('-').is_some_and(|digits| digits.parse::<u64>().is_ok());
    (rest.is_empty() || is_position).then_some((file, stem, rest))
}

/// Each path without the folders that all share, and without its extension if they still differ.
fn labels<'a>(files: &BTreeSet<&'a Path>) -> Vec<(&'a Path, String)> {
    let (first, last) = files.first().zip(files.last()).expect("there are several");
    let common = first.iter().zip(last.iter()).take_while(|(a, b)| a == b).count();
    let bare: BTreeSet<_> = files.iter().map(|file| file.with_extension("")).collect();
    let label = |file: &Path| {
        let path: PathBuf = file.iter().skip(common).collect();
        let path = if bare.len() == files.len() { path.with_extension("") } else { path };
        path.to_string_lossy().replace(std::path::MAIN_SEPARATOR, "/")
    };
    files.iter().map(|&file| (file, label(file))).collect()
}
