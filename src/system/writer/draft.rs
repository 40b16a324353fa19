//! Files that are written under other names, and take their own together, once all are whole.

use std::collections::BTreeSet;
use std::fmt;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use super::BUFFER_BYTES;
use super::checksum::{Summing, checksum_of, is_marked};
use super::unfinished::{BRIEF, LASTING, Unfinished, renaming};
use crate::system::files::{create_folder, sync, sync_folder};
use crate::system::write_mark;

/// What is to become a file. Dropping it leaves the target as it was.
pub struct Draft {
    out: BufWriter<Summing<File>>,
    file: Unfinished,
    target: PathBuf,
}

/// An old file that was kept under another name. It displays as a sentence for the user.
#[derive(Clone, Debug)]
pub struct Backup {
    /// Where it was.
    pub from: PathBuf,
    /// Where it is.
    pub to: PathBuf,
}

/// What had a name before a draft took it.
enum Earlier {
    Nothing,
    BackedUp(Backup),
    /// It goes once every draft has its name.
    Replaced(Unfinished),
}

impl Draft {
    /// Makes the folders above `target` too.
    pub fn create(target: &Path) -> io::Result<Self> {
        Self::named(LASTING, target)
    }

    /// The same for one that is published at once, and so may be cleared away once it is old.
    pub fn brief(target: &Path) -> io::Result<Self> {
        Self::named(BRIEF, target)
    }

    fn named(prefix: &str, target: &Path) -> io::Result<Self> {
        let target = std::path::absolute(target)?;
        target.parent().map_or(Ok(()), create_folder)?;
        let (out, file) = Unfinished::beside(&target, prefix, |at| File::create_new(at))?;
        // A private file stays private, where the file system has permissions.
        let _ = target.metadata().and_then(|old| out.set_permissions(old.permissions()));
        Ok(Self { out: BufWriter::with_capacity(BUFFER_BYTES, Summing::new(out)), file, target })
    }

    /// Of all that has been written.
    pub fn checksum(&mut self) -> io::Result<String> {
        self.out.flush().map(|()| self.out.get_ref().checksum())
    }

    /// Gives it its name. An old file is kept unless it is empty, the same, or as tbs wrote it.
    pub fn publish(mut self) -> io::Result<Option<Backup>> {
        let (new, target) = (self.checksum()?, &self.target);
        let is_expendable = target.metadata().is_ok_and(|old| old.len() == 0)
            || checksum_of(target).is_ok_and(|old| old == new || is_marked(target, &old));
        // Where a file system has no marks, tbs does not know the file again, and keeps it.
        let _ = write_mark(self.file.path(), new.as_bytes());
        let backups = publish_all(vec![(self, !is_expendable)]).map_err(|(_, cause)| cause)?;
        Ok(backups.into_iter().next())
    }

    fn close(self) -> io::Result<(Unfinished, PathBuf)> {
        sync(&self.out.into_inner()?.out)?;
        Ok((self.file, self.target))
    }
}

impl Write for Draft {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.out.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

impl fmt::Display for Backup {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (from, to) = (self.from.display(), self.to.file_name().unwrap_or_default().display());
        write!(f, "{from} may hold work of yours, so it is kept as {to}")
    }
}

/// Gives the drafts their names, and backs up the old file of each that comes with `true`. If one
/// fails, as on Windows when a file is open, all files stay as they were.
pub fn publish_all(drafts: Vec<(Draft, bool)>) -> Result<Vec<Backup>, (PathBuf, io::Error)> {
    let mut whole = Vec::new();
    for (draft, keeps_old) in drafts {
        let path = draft.target.clone();
        whole.push((draft.close().map_err(|cause| (path, cause))?, keeps_old));
    }
    let (renaming, mut changed) = (renaming(), Vec::new());
    for (index, ((file, target), keeps_old)) in whole.iter().enumerate() {
        let mut replace = || {
            // Nothing can fail after the last, so it needs no way back.
            if *keeps_old || index + 1 < whole.len() {
                changed.push((target, Earlier::save(target, *keeps_old)?));
            }
            fs::rename(file.path(), target)
        };
        if let Err(cause) = replace() {
            changed.into_iter().for_each(|(target, earlier)| drop(earlier.restore(target)));
            return Err((target.clone(), cause));
        }
    }
    drop(renaming);
    let folders: BTreeSet<_> = whole.iter().flat_map(|((_, target), _)| target.parent()).collect();
    folders.into_iter().for_each(sync_folder);
    let backups = changed.into_iter().filter_map(|(_, earlier)| match earlier {
        Earlier::BackedUp(backup) => Some(backup),
        _ => None,
    });
    Ok(backups.collect())
}

/// Renames a file to `FILE.bak`, or else `FILE.2.bak` and so on.
pub fn back_up(file: &Path) -> io::Result<Backup> {
    for number in 1u64.. {
        let mut to = file.as_os_str().to_owned();
        to.push(if number == 1 { ".bak".to_owned() } else { format!(".{number}.bak") });
        // A rename replaces what it finds, so the name is first claimed against other processes.
        match File::create_new(&to).map(drop) {
            Err(_) if fs::symlink_metadata(&to).is_ok() => continue,
            claimed => claimed?,
        }
        fs::rename(file, &to).inspect_err(|_| drop(fs::remove_file(&to)))?;
        return Ok(Backup { from: file.to_owned(), to: to.into() });
    }
    unreachable!("a folder is finite")
}

impl Earlier {
    fn save(target: &Path, keeps: bool) -> io::Result<Self> {
        // A second name, so that a reader finds a file under the first at every moment.
        let link =
            |at: &Path| fs::hard_link(target, at).or_else(|_| fs::copy(target, at).map(drop));
        match target.symlink_metadata() {
            Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(Self::Nothing),
            _ if keeps => back_up(target).map(Self::BackedUp),
            _ => Unfinished::beside(target, LASTING, link).map(|((), old)| Self::Replaced(old)),
        }
    }

    fn restore(self, target: &Path) -> io::Result<()> {
        match self {
            Self::Nothing => fs::remove_file(target),
            Self::BackedUp(backup) => fs::rename(backup.to, target),
            Self::Replaced(old) => fs::rename(old.path(), target),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn one_failed_rename_leaves_every_file_as_it_was() {
        let names = ["ours", "users", "new", "last"];
        for failing in 0..names.len() {
            let folder = tempfile::tempdir().unwrap();
            let path = |name: &str| folder.path().join(name);
            let old = ["last", "ours", "users"];
            old.iter().for_each(|name| fs::write(path(name), name).unwrap());
            let drafts = names.map(|name| (Draft::create(&path(name)).unwrap(), name == "users"));
            fs::remove_file(drafts[failing].0.file.path()).unwrap();

            assert_eq!(publish_all(drafts.into()).unwrap_err().0, path(names[failing]));
            assert_eq!(old.map(|name| fs::read_to_string(path(name)).unwrap()), old);
            assert_eq!(fs::read_dir(folder.path()).unwrap().count(), old.len());
        }
    }

    #[test]
    fn a_long_commands_draft_is_not_cleared_away() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("out");
        let drafts = [Draft::create(&target).unwrap(), Draft::brief(&target).unwrap()];
        for draft in &drafts {
            let file = File::options().write(true).open(draft.file.path()).unwrap();
            file.set_modified(std::time::SystemTime::UNIX_EPOCH).unwrap();
        }
        crate::system::clear_abandoned(folder.path());
        assert_eq!(drafts.each_ref().map(|draft| draft.file.path().exists()), [true, false]);
    }
}
