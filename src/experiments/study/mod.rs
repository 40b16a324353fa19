//! A study: many instances solved, with every run kept on disk.
//!
//! The manifest says what the study now is, and the run index holds all that was ever done in its
//! folder. A [`Study`] is the runs that answer the manifest. What it lacks is planned as tasks for
//! the worker pool, which appends each run to a journal. [`Session`] goes through these stages.
//! Nothing here prints or handles signals: the caller hears [`Event`]s, and raises an interrupt.

mod audit;
mod best;
mod check;
mod checksum;
mod dataset;
mod entry;
mod error;
mod event;
mod folder;
mod format;
mod index;
mod journal;
mod line;
mod manifest;
mod memory;
mod merge;
mod names;
mod options;
mod ownership;
mod plan;
mod pool;
mod queue;
mod reporting;
mod results;
mod run;
mod scan;
mod session;
mod shard;
pub mod slurm;
mod sources;
mod stale;
mod status;
#[cfg(test)]
mod tests;
mod worker;

pub use audit::{StudyAudit, audit_study};
pub use error::StudyError;
pub use event::{Event, Running, Workload, abridged};
pub use manifest::Layout;
pub use options::StudyOptions;
pub use pool::no_thread;
pub use reporting::{ReportRequest, StudyReport, report_studies};
pub use results::Study;
pub use session::{Session, StudyOutcome, run_study};
pub use shard::Shard;
pub use sources::{Input, study_instances};
pub use status::{Counts, StudyStatus, study_status};
