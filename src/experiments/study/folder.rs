//! A study's folder, in which every file but the runs is replaced whole or not at all.
//!
//! tbs replaces and removes only its own files. A hidden list holds the name and the checksum of each.
//! Unlike the writer's marks, it goes along when the folder is copied. It is extended before a file
//! appears, so a crash cannot leave a file of ours off it.

use std::collections::BTreeSet;
use std::fs;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::error::{StudyError, cannot};
use super::manifest::Manifest;
use crate::system::{
    Backup, Draft, Lock, Summing, back_up, checksum_of, clear_abandoned, create_folder, publish_all,
};

pub const MANIFEST: &str = "manifest.json";
const LOCK: &str = ".lock";
const LIST: &str = ".tbs-files";

#[derive(Clone, Debug)]
pub struct Folder(PathBuf);

/// The turn to write the manifest and the report. Without turns, the slower of two processes could
/// replace a full report with an older one. It ends when it is dropped.
pub struct Turn<'a> {
    pub folder: &'a Folder,
    _lock: Lock,
}

/// A path within the folder, and what is to become that file.
pub type NamedDraft = (String, Draft);

/// The old files that were kept under other names.
pub type Published = Result<Vec<Backup>, StudyError>;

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

    /// Its own name, for a report's title.
    pub fn title(&self) -> String {
        let path = self.0.canonicalize().unwrap_or_else(|_| self.0.clone());
        path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned()
    }

    pub fn is_study(&self) -> bool {
        self.0.join(MANIFEST).is_file() && self.runs().is_dir()
    }

    pub fn require_study(&self) -> Result<(), StudyError> {
        let is_there = self.0.join(MANIFEST).exists();
        is_there.then_some(()).ok_or_else(|| StudyError::NotAStudy(self.0.clone()))
    }

    pub fn manifest(&self) -> Result<Manifest, StudyError> {
        self.require_study()?;
        Manifest::read(&self.0.join(MANIFEST))
    }

    /// The manifest without its instances, if there is one.
    pub fn outline(&self) -> Result<Option<Manifest>, StudyError> {
        let path = self.0.join(MANIFEST);
        path.symlink_metadata().is_ok().then(|| Manifest::read_outline(&path)).transpose()
    }

    /// Refuses if any of these paths within the folder holds what tbs must not replace.
    pub fn check_replaceable(&self, names: &[&str]) -> Result<(), StudyError> {
        let mut owners = Owner::of_each(&self.0, names).into_iter().zip(names);
        let is_study = self.is_study();
        owners.try_for_each(|(owner, name)| owner.allows_replacing(&self.0.join(name), is_study))
    }

    /// Makes the folder, if it is not there.
    pub fn create(&self) -> Result<&Self, StudyError> {
        create_folder(&self.0).map_err(cannot("create", &self.0)).map(|()| self)
    }

    /// Waits for the folder's turn.
    pub fn turn(&self) -> Result<Turn<'_>, StudyError> {
        if !self.0.is_dir() {
            return Err(StudyError::Moved(self.0.clone()));
        }
        let lock = Lock::wait_for(&self.0.join(LOCK)).map_err(cannot("lock", &self.0))?;
        Ok(Turn { folder: self, _lock: lock })
    }
}

impl Turn<'_> {
    /// Makes `manifest` the folder's, and adds to it the commands that ran there before.
    pub fn declare(&self, manifest: &mut Manifest) -> Published {
        if let Some(Manifest { mut commands, .. }) = self.folder.outline()? {
            commands.retain(|command| !manifest.commands.contains(command));
            manifest.commands.splice(..0, commands);
        }
        let runs = self.folder.runs();
        create_folder(&runs).map_err(cannot("create", &runs))?;
        // It may be large, and is most often as it was.
        let mut new = BufWriter::new(Summing::new(io::sink()));
        let summed = manifest.write(&mut new).and_then(|()| new.flush());
        let old = summed.and_then(|()| checksum_of(&self.folder.0.join(MANIFEST)));
        if old.is_ok_and(|old| old == new.get_ref().checksum()) {
            return Ok(Vec::new());
        }
        self.publish(vec![self.draft(MANIFEST, |out| manifest.write(out))?], &[])
    }

    /// Writes files whose contents are in memory, unless one is not ours to replace.
    pub fn replace(&self, files: &[(impl AsRef<Path>, Vec<u8>)]) -> Published {
        let within = std::path::absolute(&self.folder.0).map_err(cannot("find", &self.folder.0))?;
        let drafts = files.iter().map(|(path, content)| {
            let name = path.as_ref().strip_prefix(&within).unwrap_or(path.as_ref());
            let name = name.to_string_lossy();
            self.folder.check_replaceable(&[&name])?;
            self.draft(&name, |out| out.write_all(content))
        });
        self.publish(drafts.collect::<Result<_, _>>()?, &[])
    }

    /// Writes what is to become the file `name` within the folder.
    pub fn draft(
        &self,
        name: &str,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<NamedDraft, StudyError> {
        let path = self.folder.0.join(name);
        let mut draft = Draft::brief(&path).map_err(cannot("write", &path))?;
        write(&mut draft).map_err(cannot("write", &path))?;
        Ok((name.to_owned(), draft))
    }

    /// Gives the drafts their names, all or none, and then removes the `obsolete` files that are
    /// ours. Whatever else is in a draft's way is backed up: it is too late to refuse.
    pub fn publish(&self, drafts: Vec<NamedDraft>, obsolete: &[String]) -> Published {
        let (folder, (names, drafts)): (_, (Vec<_>, Vec<_>)) =
            (&self.folder.0, drafts.into_iter().unzip());
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        let owners = Owner::of_each(folder, &names);
        let (mut sums, mut changed) = (Vec::new(), Vec::new());
        for ((name, owner), mut draft) in names.iter().zip(&owners).zip(drafts) {
            let sum = draft.checksum().map_err(cannot("write", &folder.join(name)))?;
            if !owner.has_checksum(&sum) {
                changed.push((draft, !matches!(owner, Owner::Tbs(_))));
            }
            sums.push((*name, sum));
        }
        add_to_list(folder, &sums)?;
        let backups =
            publish_all(changed).map_err(|(path, cause)| cannot("write", &path)(cause))?;

        let places: BTreeSet<_> = names.iter().flat_map(|name| Path::new(name).parent()).collect();
        places.into_iter().for_each(|place| clear_abandoned(&folder.join(place)));
        let was_unknown = owners.iter().any(|owner| matches!(owner, Owner::Unknown(_)));
        Ok([backups, self.remove(obsolete, was_unknown)?].concat())
    }

    /// The rest of an unknown report would pass for a part of the new one, and so is backed up.
    fn remove(&self, names: &[String], was_unknown: bool) -> Published {
        let mut backups = Vec::new();
        let names: Vec<_> = names.iter().map(String::as_str).collect();
        for (owner, name) in Owner::of_each(&self.folder.0, &names).into_iter().zip(names) {
            let path = self.folder.0.join(name);
            match owner {
                Owner::Tbs(_) => fs::remove_file(&path).map_err(cannot("remove", &path))?,
                Owner::Unknown(_) if was_unknown => {
                    backups.push(back_up(&path).map_err(cannot("rename", &path))?);
                }
                _ => {}
            }
        }
        Ok(backups)
    }
}

/// What is at a path.
enum Owner {
    Nobody,
    /// With the file's checksum.
    Tbs(String),
    /// tbs wrote it, and someone changed it.
    Editor,
    /// No record tells, as in the folders of the first release. With the file's checksum.
    Unknown(String),
    /// A link or a folder, or a file in a folder's place.
    User,
    Unreadable,
}

impl Owner {
    /// The owner of each of `names`, which are paths within `folder`.
    fn of_each(folder: &Path, names: &[&str]) -> Vec<Self> {
        // The files come before the list, which another process extends before it writes one.
        let sums: Vec<_> = names.iter().map(|name| checksum_of(&folder.join(name))).collect();
        let list = read_list(folder).unwrap_or_default();
        let listed: Vec<_> = list.lines().filter_map(|line| line.split_once(' ')).collect();
        let owner = |(&name, sum): (&&str, io::Result<String>)| match sum {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Self::Nobody,
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => Self::Unreadable,
            Err(_) => Self::User,
            Ok(sum) if listed.contains(&(&sum, name)) => Self::Tbs(sum),
            Ok(_) if listed.iter().any(|&(_, known)| known == name) => Self::Editor,
            Ok(sum) => Self::Unknown(sum),
        };
        names.iter().zip(sums).map(owner).collect()
    }

    fn has_checksum(&self, checksum: &str) -> bool {
        matches!(self, Self::Tbs(own) | Self::Unknown(own) if own == checksum)
    }

    /// In a study's folder, an unknown file is most likely an old report, and will be backed up.
    fn allows_replacing(&self, path: &Path, is_study: bool) -> Result<(), StudyError> {
        let is_in_the_way = |folder: &&Path| folder.exists() && !folder.is_dir();
        match self {
            Self::Nobody | Self::Tbs(_) => Ok(()),
            Self::Unknown(_) if is_study => Ok(()),
            Self::Unreadable => Err(cannot("read", path)(io::ErrorKind::PermissionDenied.into())),
            Self::Editor => Err(StudyError::Edited(path.to_owned())),
            Self::Unknown(_) | Self::User => Err(StudyError::NotOurs(
                path.ancestors().find(is_in_the_way).unwrap_or(path).into(),
            )),
        }
    }
}

/// Puts on the list those names and checksums that it lacks. The caller must have the folder's
/// turn. The list is replaced whole, because appends from two machines can overlap on NFS.
fn add_to_list(folder: &Path, files: &[(&str, String)]) -> Result<(), StudyError> {
    let path = folder.join(LIST);
    let list = read_list(folder).map_err(cannot("read", &path))?;
    let lines = files.iter().map(|(name, sum)| format!("{sum} {name}\n"));
    let new: String = lines.filter(|line| !list.contains(line)).collect();
    if new.is_empty() {
        return Ok(());
    }
    let replace = || {
        let mut draft = Draft::brief(&path)?;
        list.lines().chain(new.lines()).try_for_each(|line| writeln!(draft, "{line}"))?;
        publish_all(vec![(draft, false)]).map(drop).map_err(|(_, cause)| cause)
    };
    replace().map_err(cannot("write", &path))
}

fn read_list(folder: &Path) -> io::Result<String> {
    match fs::read(folder.join(LIST)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(String::new()),
        bytes => Ok(String::from_utf8_lossy(&bytes?).into_owned()),
    }
}
