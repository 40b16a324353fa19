//! What can go wrong with a study's folder.

use std::io;
use std::path::{Path, PathBuf};

/// Why a study cannot go on.
#[derive(Debug, thiserror::Error)]
pub enum StudyError {
    #[error("{}: cannot {action}: {cause}", path.display())]
    File { path: PathBuf, action: &'static str, cause: io::Error },
    #[error("{}: not a study: it has no manifest.json", .0.display())]
    NotAStudy(PathBuf),
    #[error("{}: {cause}. If this is a study, remove the file and run the study again: its runs are kept", path.display())]
    Manifest { path: PathBuf, cause: serde_json::Error },
    #[error("{}: written in format {found}, but this tbs reads format {}. Use a newer tbs", path.display(), super::FORMAT)]
    NewerFormat { path: PathBuf, found: u32 },
    #[error("{0}")]
    Refused(String),
}

/// For `map_err`: names the file, and what could not be done to it.
pub fn cannot(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> StudyError {
    move |cause| StudyError::File { path: path.to_owned(), action, cause }
}
