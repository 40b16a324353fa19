//! Where the readers of all formats hand in their instances and their warnings.

use std::borrow::Cow;
use std::collections::BTreeSet;
use std::path::Path;

use super::draft::Draft;
use super::fault::{Fault, Frame, ReadError};
use super::options::ReadOptions;
use crate::formats::MAX_JOBS;
use crate::model::{Instance, InstanceSpec};
use crate::system::check_room;

pub struct Collector<'a> {
    path: &'a Path,
    pub options: &'a ReadOptions,
    each: &'a mut dyn FnMut(Instance),
    /// What the line numbers of faults now count.
    pub frame: Frame,
    /// Held back, because its default name depends on whether another follows.
    latest: Option<Instance>,
    instances: usize,
    jobs: usize,
    warnings: BTreeSet<String>,
}

impl<'a> Collector<'a> {
    pub fn new(
        path: &'a Path,
        options: &'a ReadOptions,
        each: &'a mut dyn FnMut(Instance),
    ) -> Self {
        let (frame, warnings) = (Frame::Lines, BTreeSet::new());
        Self { path, options, each, frame, latest: None, instances: 0, jobs: 0, warnings }
    }

    pub fn is_empty(&self) -> bool {
        self.instances == 0
    }

    pub fn stem(&self) -> Cow<'a, str> {
        match self.path.file_stem() {
            Some(stem) if self.path != Path::new("-") => stem.to_string_lossy(),
            _ => "stdin".into(),
        }
    }

    pub fn located(&self, fault: Fault) -> ReadError {
        fault.within(&self.frame, self.path)
    }

    pub fn warn(&mut self, fault: Fault) {
        self.warnings.insert(self.located(fault).to_string());
    }

    /// Counts jobs against the file's limit and the memory, before they are built.
    pub fn expect_jobs(&mut self, jobs: usize) -> Result<(), String> {
        self.jobs = self.jobs.saturating_add(jobs);
        if self.jobs > MAX_JOBS {
            return Err(format!(
                "there are more than {MAX_JOBS} jobs, the most that tbs reads from one file"
            ));
        }
        check_room(InstanceSpec::bytes_to_build(jobs))
            .map_err(|cause| format!("there are {jobs} jobs: {cause}"))
    }

    pub fn add(&mut self, draft: Draft) -> Result<(), String> {
        self.hand_over(true);
        let (mut spec, note) = draft.finish(self.options)?;
        note.into_iter().for_each(|note| self.warn(Fault::new(note)));
        spec.round_to_fit(self.options.decimals);
        let instance = spec.build().map_err(|cause| cause.to_string())?;
        (self.latest, self.instances) = (Some(instance), self.instances + 1);
        Ok(())
    }

    fn hand_over(&mut self, is_numbered: bool) {
        let Some(mut instance) = self.latest.take() else { return };
        if instance.name.is_empty() {
            let (stem, position) = (self.stem(), self.instances);
            instance.name = if is_numbered { format!("{stem}-{position}") } else { stem.into() };
        }
        (self.each)(instance);
    }

    /// The warnings.
    pub fn finish(mut self) -> Result<Vec<String>, ReadError> {
        if self.is_empty() {
            let cause = "there is no instance in it: no JSON object, no header with a transport \
                         column, and no line n c p τ";
            return Err(Fault::new(cause).in_file(self.path));
        }
        self.hand_over(self.instances > 1);
        Ok(Vec::from_iter(self.warnings))
    }
}
