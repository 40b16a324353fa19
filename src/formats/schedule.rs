//! A schedule as users see it: jobs by id, starts in their own units.

use rustc_hash::FxHashMap;
use serde::ser::SerializeMap;
use serde::{Deserialize, Serialize, Serializer};

use crate::model::{Batch, Decimal, Instance, Schedule};
use crate::verify::{Violation, earliest_starts};

/// The `schedule` of a result.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NamedSchedule {
    pub routes: Vec<Vec<String>>,
    pub batches: Vec<NamedBatch>,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct NamedBatch {
    /// tbs always writes it. Without it, the batch starts as early as it can.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    pub start: Option<Decimal>,
    pub jobs: Vec<String>,
}

impl NamedSchedule {
    /// `schedule` must hold only jobs of `instance`.
    pub fn new(instance: &Instance, schedule: &Schedule) -> Self {
        let ids = |jobs: &Vec<usize>| jobs.iter().map(|&j| instance.jobs()[j].id.clone()).collect();
        let batches = schedule.batches.iter().map(|batch| NamedBatch {
            start: Some(instance.time_unit().decimal(batch.start)),
            jobs: ids(&batch.jobs),
        });
        Self { routes: schedule.routes.iter().map(ids).collect(), batches: batches.collect() }
    }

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

/// Is written as its [`NamedSchedule`] would be, without a copy of every id.
#[derive(Debug)]
pub struct ScheduleView<'a> {
    pub instance: &'a Instance,
    pub schedule: &'a Schedule,
}

impl Serialize for ScheduleView<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        #[derive(Serialize)]
        struct BatchView<I> {
            start: Decimal,
            jobs: I,
        }
        let Self { instance, schedule } = *self;
        let id = |&job: &usize| instance.jobs()[job].id.as_str();
        let routes = schedule.routes.iter().map(|route| Listed(route.iter().map(id)));
        let batches = schedule.batches.iter().map(|batch| BatchView {
            start: instance.time_unit().decimal(batch.start),
            jobs: Listed(batch.jobs.iter().map(id)),
        });
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("routes", &Listed(routes))?;
        map.serialize_entry("batches", &Listed(batches))?;
        map.end()
    }
}

/// An iterator that is written as a list.
struct Listed<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Listed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}
