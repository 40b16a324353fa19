//! Which files in a folder tbs wrote. It replaces and removes no others.
//!
//! A hidden list holds the name and the checksum of every file that tbs has put there. Unlike the
//! writer's marks, it goes along when the folder is copied. It is extended before a file appears,
//! so a crash cannot leave a file of ours off it.

use std::fs;
use std::io::{self, Write};
use std::path::Path;

use super::error::{StudyError, cannot};
use crate::system::{Draft, checksum_of, publish_all};

const LIST: &str = ".tbs-files";

/// What is at a path.
pub enum Owner {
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
    pub fn of_each(folder: &Path, names: &[&str]) -> Vec<Self> {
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

    pub fn has_checksum(&self, checksum: &str) -> bool {
        matches!(self, Self::Tbs(own) | Self::Unknown(own) if own == checksum)
    }

    /// In a study's folder, an unknown file is most likely an old report, and will be backed up.
    pub fn allows_replacing(&self, path: &Path, is_study: bool) -> Result<(), StudyError> {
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
pub fn record(folder: &Path, files: &[(&str, String)]) -> Result<(), StudyError> {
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
