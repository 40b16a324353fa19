//! Files that must not outlast the process, even when it ends without running destructors.

use std::fs;
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::time::Duration;

/// Begins the name of a draft that may be open for as long as a solve or a hunt takes.
pub const LASTING: &str = ".tbs-unfinished-output-";
/// Begins the name of one that is written in one go.
pub const BRIEF: &str = ".tbs-unfinished-study-";

static PATHS: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());
static RENAMING: Mutex<()> = Mutex::new(());

/// Dropping it removes the file, unless that has been renamed.
pub struct Unfinished(PathBuf);

impl Unfinished {
    /// Has `make` create the file `path`.
    pub fn at<T>(path: &Path, make: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<(T, Self)> {
        let mut paths = paths();
        let made = make(path)?;
        paths.push(path.to_owned());
        Ok((made, Self(path.to_owned())))
    }

    /// Has `make` create a file with a new, hidden name in the folder of `target`.
    pub fn beside<T>(
        target: &Path,
        prefix: &str,
        make: impl Fn(&Path) -> io::Result<T>,
    ) -> io::Result<(T, Self)> {
        let mut naming = tempfile::Builder::new();
        naming.prefix(prefix).disable_cleanup(true);
        let made = naming.make_in(target.parent().unwrap_or(target), |at| Self::at(at, &make));
        Ok(made?.into_file())
    }

    pub fn path(&self) -> &Path {
        &self.0
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        let mut paths = paths();
        paths.retain(|path| *path != self.0);
        let _ = fs::remove_file(&self.0);
    }
}

/// While it is held, [`abandon_unfinished`] waits, so that files change together.
pub fn renaming() -> MutexGuard<'static, ()> {
    RENAMING.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Removes them all, and lets no thread begin or publish another. It needs no memory.
pub fn abandon_unfinished() {
    std::mem::forget(lock_soon(&RENAMING));
    if let Some(paths) = lock_soon(&PATHS) {
        paths.iter().for_each(|path| drop(fs::remove_file(path)));
        std::mem::forget(paths);
    }
}

/// Removes what killed processes left in `folder`. Only by its age can a draft be told from one
/// that another machine is writing.
pub fn clear_abandoned(folder: &Path) {
    const SECONDS: u64 = 3600;
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let age = || entry.metadata().ok()?.modified().ok()?.elapsed().ok();
        let is_draft = entry.file_name().to_string_lossy().starts_with(BRIEF);
        if is_draft && age().is_some_and(|age| age.as_secs() > SECONDS) {
            let _ = fs::remove_file(entry.path());
        }
    }
}

fn paths() -> MutexGuard<'static, Vec<PathBuf>> {
    PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// The holder may be the very thread that has run out of memory.
fn lock_soon<T>(mutex: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    let pause = || std::thread::sleep(Duration::from_millis(1));
    (0..500).find_map(|_| mutex.try_lock().inspect_err(|_| pause()).ok())
}
