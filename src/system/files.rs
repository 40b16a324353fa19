//! Telling files apart and making them last, in the ways that work on every system.

use std::fs::{self, File};
use std::io::{self, ErrorKind};
use std::path::Path;

use same_file::Handle;

/// Waits for the disk. On a network, a full quota may show only here.
pub(super) fn sync(file: &File) -> io::Result<()> {
    match file.sync_all() {
        // Some file systems cannot be synced.
        Err(error) if matches!(error.kind(), ErrorKind::InvalidInput | ErrorKind::Unsupported) => {
            Ok(())
        }
        synced => synced,
    }
}

/// Makes the names in a folder last, on the systems that can sync one.
pub fn sync_folder(folder: &Path) {
    let _ = File::open(Path::new(".").join(folder)).and_then(|folder| folder.sync_all());
}

/// Makes a folder and those above it, so that they outlast a power cut.
pub fn create_folder(path: &Path) -> io::Result<()> {
    let missing: Vec<_> = path.ancestors().take_while(|folder| !folder.is_dir()).collect();
    fs::create_dir_all(path)?;
    missing.into_iter().filter_map(Path::parent).for_each(sync_folder);
    Ok(())
}

/// Whether both paths lead to one ordinary file, through whatever links.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    one.is_file() && leads_to(other, Handle::from_path(one))
}

/// Whether `path` leads to an ordinary file that standard input comes from.
pub fn is_standard_input(path: &Path) -> bool {
    leads_to(path, Handle::stdin())
}

/// Whether `path` leads to an ordinary file that standard output goes to.
pub fn is_standard_output(path: &Path) -> bool {
    leads_to(path, Handle::stdout())
}

fn leads_to(path: &Path, file: io::Result<Handle>) -> bool {
    // Opening a named pipe would wait for ever.
    path.is_file()
        && matches!((Handle::from_path(path), file), (Ok(one), Ok(other)) if one == other)
}
