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
        let (carried, batched) = Ids::of_schedule(instance, schedule);
        let routes = carried.lists(schedule.routes.iter().map(Vec::len));
        let batches = batched.lists(schedule.batches.iter().map(|batch| batch.jobs.len()));
        let batches = batches.zip(&schedule.batches).map(|(ids, batch)| NamedBatch {
            start: Some(instance.time_unit().decimal(batch.start)),
            jobs: ids.map(str::to_owned).collect(),
        });
        let routes = routes.map(|ids| ids.map(str::to_owned).collect());
        Self { routes: routes.collect(), batches: batches.collect() }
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

/// Is written as its [`NamedSchedule`] would be, without an allocation for every id.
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
        let (carried, batched) = Ids::of_schedule(instance, schedule);
        let routes = carried.lists(schedule.routes.iter().map(Vec::len));
        let batches = batched.lists(schedule.batches.iter().map(|batch| batch.jobs.len()));
        let batches = batches.zip(&schedule.batches).map(|(jobs, batch)| BatchView {
            start: instance.time_unit().decimal(batch.start),
            jobs: Listed(jobs),
        });
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("routes", &Listed(routes.map(Listed)))?;
        map.serialize_entry("batches", &Listed(batches))?;
        map.end()
    }
}

/// Ids copied side by side. A schedule visits jobs all over memory, and a tight loop waits for
/// many of them at once, where writing or allocating would wait for each in turn.
struct Ids {
    text: String,
    /// Where each id starts, and where the last one ends.
    bounds: Vec<usize>,
}

impl Ids {
    /// Those of the routes, and those of the batches.
    fn of_schedule(instance: &Instance, schedule: &Schedule) -> (Self, Self) {
        let batched = schedule.batches.iter().flat_map(|batch| &batch.jobs);
        (Self::of(instance, schedule.routes.iter().flatten()), Self::of(instance, batched))
    }

    fn of<'a>(instance: &Instance, jobs: impl Iterator<Item = &'a usize>) -> Self {
        let scattered: Vec<_> = jobs.map(|&job| instance.jobs()[job].id.as_str()).collect();
        let ends = scattered.iter().scan(0, |end, id| {
            *end += id.len();
            Some(*end)
        });
        Self { bounds: [0].into_iter().chain(ends).collect(), text: scattered.concat() }
    }

    /// Cut into lists of the given sizes.
    fn lists(
        &self,
        sizes: impl Iterator<Item = usize> + Clone,
    ) -> impl Iterator<Item = impl Iterator<Item = &str> + Clone> + Clone {
        sizes.scan(0, |next, size| {
            let bounds = &self.bounds[*next..=*next + size];
            *next += size;
            Some(bounds.windows(2).map(|id| &self.text[id[0]..id[1]]))
        })
    }
}

/// An iterator that is written as a list.
struct Listed<I>(I);

impl<I: Iterator<Item: Serialize> + Clone> Serialize for Listed<I> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0.clone())
    }
}
