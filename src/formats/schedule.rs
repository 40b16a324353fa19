//! A schedule as users see it: jobs by id, starts in their own units.

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use crate::model::{Batch, Decimal, Instance, Schedule};
use crate::verify::{Violation, earliest_starts};

/// The `schedule` of a result. One that is only written can borrow its ids.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NamedSchedule<Id = String> {
    pub routes: Vec<Vec<Id>>,
    pub batches: Vec<NamedBatch<Id>>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NamedBatch<Id> {
    /// tbs always writes it. Without it, the batch starts as early as it can.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<Decimal>,
    pub jobs: Vec<Id>,
}

impl<'a, Id: From<&'a str>> NamedSchedule<Id> {
    /// `schedule` must hold only jobs of `instance`.
    pub fn new(instance: &'a Instance, schedule: &Schedule) -> Self {
        let id = |&job: &usize| Id::from(instance.jobs()[job].id.as_str());
        let routes = schedule.routes.iter().map(|route| route.iter().map(id).collect());
        let batches = schedule.batches.iter().map(|batch| NamedBatch {
            start: Some(instance.time_unit().decimal(batch.start)),
            jobs: batch.jobs.iter().map(id).collect(),
        });
        Self { routes: routes.collect(), batches: batches.collect() }
    }
}

impl NamedSchedule {
    /// Looks up the ids and fills in missing starts. The starts that were given remain unchecked.
    pub fn resolve(&self, instance: &Instance) -> Result<Schedule, Violation> {
        let index: FxHashMap<_, _> =
            instance.jobs().iter().map(|job| job.id.as_str()).zip(0..).collect();
        let find = |id: &String| {
            index.get(id.as_str()).copied().ok_or_else(|| Violation::UnknownJob { id: id.clone() })
        };
        let find_all = |ids: &Vec<String>| ids.iter().map(find).collect::<Result<Vec<_>, _>>();
        let batches = self.batches.iter().zip(1..).map(|(batch, number)| {
            let start = batch.start.unwrap_or_default();
            let too_fine = Violation::StartTooFine { batch: number, start };
            let start = instance.time_unit().count(start).ok_or(too_fine)?;
            Ok(Batch { start, jobs: find_all(&batch.jobs)? })
        });
        let mut schedule = Schedule {
            routes: self.routes.iter().map(find_all).collect::<Result<_, _>>()?,
            batches: batches.collect::<Result<_, Violation>>()?,
        };
        earliest_starts(instance, &mut schedule, |batch| self.batches[batch].start.is_none())?;
        Ok(schedule)
    }
}
