//! A study: many instances solved, with every run kept on disk.
//!
//! The [`Manifest`] says what the study now is, and the [`Runs`] are all that was ever done in its
//! folder. A [`Study`] is the runs that answer the manifest. What it lacks becomes [`Task`]s for a
//! [`Crew`], which adds to the runs.

mod audit;
mod crew;
mod error;
mod folder;
mod journal;
mod kept;
mod line;
mod manifest;
mod plan;
mod runs;
mod shard;
pub mod slurm;
mod sources;

pub use audit::{Audit, audit};
pub use crew::{Crew, Event};
pub use error::StudyError;
pub use folder::{Folder, Turn};
pub use journal::Journal;
pub use kept::Study;
pub use manifest::{Contender, Entry, Layout, Manifest};
pub use plan::{Task, plan};
pub use runs::{Detail, Runs};
pub use shard::Shard;
pub use sources::gather;

/// The version of the manifest and of the lines in `runs/`.
pub const FORMAT: u32 = 1;
