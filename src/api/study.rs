//! A study's results and its audit, in the library's own types.

use std::path::Path;

use super::Record;
use crate::experiments::study::{self, Event, Shard, Study, StudyError};
use crate::model::Instance;
use crate::proof::audit::{Depth, Tally as StudyAudit};
use crate::solver::Options;

/// Each instance of the study in `folder`, with its best result unless it has not run or that
/// result is contradicted.
pub fn study_results(folder: &Path) -> Result<Vec<(Instance, Option<Record>)>, StudyError> {
    let study = Study::open(folder)?;
    let results = study.results(Shard::WHOLE).map(|result| {
        let (entry, record) = result?;
        Ok((entry.instance()?, record.ok().map(Record)))
    });
    results.collect()
}

/// Checks a study's runs without trusting the solver. With `certify` it makes the certificates that
/// are missing, as `tbs verify DIR` does, and keeps none. Without, it proves a bound that has no
/// certificate only up to 8 jobs. The threads and the memory of `limits` are those of the whole
/// audit, and the time is for each lower bound.
pub fn audit_study(
    folder: &Path,
    certify: bool,
    limits: &Options,
    tell: &(dyn Fn(Event) + Sync),
) -> Result<StudyAudit, StudyError> {
    let depth = if certify { Depth::All } else { Depth::CertifiedOrSmall };
    study::audit_study(folder, depth, &limits.into(), tell)
}

/// The quick check of `tbs verify DIR --schedules-only`. It counts each bound that has no
/// certificate as not checked.
pub fn audit_schedules(
    folder: &Path,
    limits: &Options,
    tell: &(dyn Fn(Event) + Sync),
) -> Result<StudyAudit, StudyError> {
    study::audit_study(folder, Depth::Certified, &limits.into(), tell)
}
