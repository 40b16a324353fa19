//! A study: many instances solved, with every run kept on disk.
//!
//! The manifest says what the study now is, and the run index holds all that was ever done in its
//! folder. A [`Study`] is the runs that answer the manifest. What it lacks is planned as tasks for
//! the workers, which append each run to a journal as one line. [`Session`] goes through these stages.
//! Nothing here prints or handles signals: the caller hears [`Event`]s, and raises an interrupt.

mod audit;
mod best;
mod error;
mod event;
mod folder;
mod index;
mod journal;
mod line;
mod manifest;
mod memory;
mod options;
mod plan;
mod queue;
mod reporting;
mod results;
mod session;
mod shard;
mod sources;
#[cfg(test)]
mod tests;
mod worker;

pub use audit::audit_study;
pub use error::StudyError;
pub use event::{Event, Running, Workload, abridged};
pub use options::StudyOptions;
pub use queue::no_thread;
pub use reporting::{ReportRequest, StudyReport, report_studies};
pub use results::{Counts, Study, StudyStatus, study_status};
pub use session::{Session, StudyOutcome, run_study};
pub use shard::Shard;
pub use sources::{Input, study_instances};
