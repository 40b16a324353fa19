//! What can go wrong with a study.

use std::io;
use std::path::{Path, PathBuf};

use serde::Deserialize;

use crate::formats::FORMAT;

/// Why a study cannot go on.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "each message documents its variant")]
pub enum StudyError {
    #[error("{}: cannot {action}: {cause}", path.display())]
    File { path: PathBuf, action: &'static str, cause: io::Error },
    #[error("{}: not a study: it has no manifest.json", .0.display())]
    NotAStudy(PathBuf),
    #[error("{}: {cause}. If this is a study, remove the file and run the study again: its runs are kept", path.display())]
    Manifest { path: PathBuf, cause: String },
    #[error("{}: written in format {found}, but this tbs reads format {FORMAT}. Use a newer tbs", path.display())]
    NewerFormat { path: PathBuf, found: u32 },
    #[error("{}: tbs did not write this file and will not replace it; move it, or choose another folder", .0.display())]
    NotOurs(PathBuf),
    #[error("{}: it has changed since tbs wrote it, and tbs will not replace it; move it or remove it", .0.display())]
    Edited(PathBuf),
    #[error("{}: the folder was moved or removed while the study ran. If it was moved, it has all the runs: go on under its new name", .0.display())]
    Moved(PathBuf),
    #[error("{0}")]
    Refused(String),
}

/// For `map_err`: names the file, and what could not be done to it.
pub fn cannot(action: &'static str, path: &Path) -> impl FnOnce(io::Error) -> StudyError {
    move |cause| StudyError::File { path: path.to_owned(), action, cause }
}

pub fn refused(cause: impl ToString) -> StudyError {
    StudyError::Refused(cause.to_string())
}

/// Refuses a JSON object in the file `path` whose `format` this release does not know.
pub fn check_format(object: &[u8], path: &Path) -> Result<(), StudyError> {
    #[derive(Deserialize)]
    struct Versioned {
        format: u32,
    }
    match serde_json::from_slice(object) {
        // A derived struct would also be read from an array.
        Ok(Versioned { format }) if format > FORMAT && object.trim_ascii().starts_with(b"{") => {
            Err(StudyError::NewerFormat { path: path.to_owned(), found: format })
        }
        _ => Ok(()),
    }
}
