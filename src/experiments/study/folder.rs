//! A study's folder, in which every file but the runs is replaced whole or not at all.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use serde::de::IgnoredAny;
use tempfile::TempPath;

use super::error::{StudyError, cannot};
use super::journal::{newer_format, sync_parent};
use super::manifest::Manifest;

const MANIFEST: &str = "manifest.json";
const LOCK: &str = ".lock";
const UNFINISHED: &str = ".tbs-unfinished-";

#[derive(Clone, Debug)]
pub struct Folder(PathBuf);

/// The turn to write the manifest and the report. Without turns, the slower of two processes could
/// replace a full report with an older one. It ends when it is dropped, or with its process.
pub struct Turn<'a> {
    pub folder: &'a Folder,
    _lock: Option<File>,
}

impl Folder {
    pub fn new(path: impl Into<PathBuf>) -> Self {
        Self(path.into())
    }

    pub fn path(&self) -> &Path {
        &self.0
    }

    pub fn runs(&self) -> PathBuf {
        self.0.join("runs")
    }

    pub fn is_study(&self) -> bool {
        self.0.join(MANIFEST).is_file() && self.runs().is_dir()
    }

    pub fn require_study(&self) -> Result<(), StudyError> {
        let is_there = self.0.join(MANIFEST).exists();
        is_there.then_some(()).ok_or_else(|| StudyError::NotAStudy(self.0.clone()))
    }

    pub fn manifest(&self) -> Result<Manifest, StudyError> {
        self.parse_manifest(Manifest::from_json)?.ok_or(StudyError::NotAStudy(self.0.clone()))
    }

    /// The manifest without its instances, if there is one.
    pub fn outline(&self) -> Result<Option<Manifest<IgnoredAny>>, StudyError> {
        self.parse_manifest(|json| serde_json::from_slice(json))
    }

    fn parse_manifest<E>(
        &self,
        parse: impl Fn(&[u8]) -> serde_json::Result<Manifest<E>>,
    ) -> Result<Option<Manifest<E>>, StudyError> {
        let path = self.0.join(MANIFEST);
        let json = match fs::read(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(None),
            json => json.map_err(cannot("read", &path))?,
        };
        match parse(&json) {
            Ok(manifest) if manifest.format <= super::FORMAT => Ok(Some(manifest)),
            Ok(manifest) => Err(StudyError::NewerFormat { path, found: manifest.format }),
            Err(cause) => Err(match newer_format(&json) {
                Some(found) => StudyError::NewerFormat { path, found },
                None => StudyError::Manifest { path, cause },
            }),
        }
    }

    /// Creates the folder and waits for its turn. A file system without locks gives it at once.
    pub fn turn(&self) -> Result<Turn<'_>, StudyError> {
        fs::create_dir_all(&self.0).map_err(cannot("create", &self.0))?;
        // NFS locks only a file that is open for writing. A folder without runs needs no turns.
        let open = || File::options().append(true).create(true).open(self.0.join(LOCK)).ok();
        let lock = self.runs().is_dir().then(open).flatten().filter(|file| file.lock().is_ok());
        Ok(Turn { folder: self, _lock: lock })
    }
}

impl Turn<'_> {
    /// Makes `manifest` the folder's, and adds to it the commands that ran there before.
    pub fn declare(&self, manifest: &mut Manifest) -> Result<(), StudyError> {
        ["macros.tex", "summary.tex"]
            .iter()
            .try_for_each(|name| check_own(&self.folder.0.join(name)))?;
        if let Some(Manifest { mut commands, .. }) = self.folder.outline()? {
            commands.retain(|command| !manifest.commands.contains(command));
            manifest.commands.splice(..0, commands);
        }
        let runs = self.folder.runs();
        fs::create_dir_all(&runs).map_err(cannot("create", &runs))?;
        self.replace(&[(MANIFEST, manifest.to_json())])
    }

    /// Replaces files within the folder. If any cannot be written, all stay as they were.
    pub fn replace(&self, files: &[(impl AsRef<Path>, Vec<u8>)]) -> Result<(), StudyError> {
        self.clear_abandoned();
        let mut written = Vec::new();
        for (name, content) in files {
            let path = self.folder.0.join(name);
            check_own(&path)?;
            if !has_content(&path, content) {
                written.push((self.draft(&path, content).map_err(cannot("write", &path))?, path));
            }
        }
        for (draft, path) in written {
            draft.persist(&path).map_err(|failure| cannot("write", &path)(failure.error))?;
        }
        sync_parent(&self.folder.0.join(MANIFEST));
        Ok(())
    }

    pub fn remove(&self, name: &str) -> Result<(), StudyError> {
        let path = self.folder.0.join(name);
        match fs::remove_file(&path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(()),
            removed => removed.map_err(cannot("remove", &path)),
        }
    }

    fn draft(&self, path: &Path, content: &[u8]) -> io::Result<TempPath> {
        path.parent().map_or(Ok(()), fs::create_dir_all)?;
        let mut name = tempfile::Builder::new();
        let mut file =
            name.prefix(UNFINISHED).make_in(&self.folder.0, |at| File::create_new(at))?;
        file.as_file_mut().write_all(content)?;
        file.as_file().sync_data()?;
        Ok(file.into_temp_path())
    }

    /// Removes what killed processes left. Only by its age can a draft be told from one that
    /// another machine is writing.
    fn clear_abandoned(&self) {
        const SECONDS: u64 = 3600;
        for entry in fs::read_dir(&self.folder.0).into_iter().flatten().flatten() {
            let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
            let is_draft = entry.file_name().to_string_lossy().starts_with(UNFINISHED);
            if is_draft && age().is_some_and(|age| age.as_secs() > SECONDS) {
                let _ = fs::remove_file(entry.path());
            }
        }
    }
}

/// A manuscript's folder may well have a `macros.tex` of its own.
fn check_own(path: &Path) -> Result<(), StudyError> {
    let is_foreign = |text: Vec<u8>| !text.is_empty() && !text.starts_with(b"% Written by tbs");
    if path.extension().is_some_and(|end| end == "tex") && fs::read(path).is_ok_and(is_foreign) {
        let cause = "tbs did not write this file and will not replace it; choose another --out";
        return Err(StudyError::Refused(format!("{}: {cause}", path.display())));
    }
    Ok(())
}

fn has_content(path: &Path, content: &[u8]) -> bool {
    path.metadata().is_ok_and(|file| file.len() == content.len() as u64)
        && fs::read(path).is_ok_and(|old| old == content)
}
