//! The schedules whose order is near the incumbent's, with any batches and any vehicles.
//!
//! A beam that is far too narrow for a proof drifts towards nodes that put off awkward jobs. Kept to
//! such a neighbourhood, it covers most of it. It then finds good schedules, but proves nothing.

use crate::model::Schedule;
use crate::solver::set;

pub struct Neighbourhood {
    /// The incumbent's jobs in the order of their batches, and each job's place in it.
    order: Vec<usize>,
    places: Vec<usize>,
    /// How many places a job may move.
    reach: usize,
}

impl Neighbourhood {
    /// A job may move `reach` places more than a batch has.
    pub fn around(schedule: &Schedule, reach: usize) -> Self {
        let order: Vec<_> =
            schedule.batches.iter().flat_map(|batch| &batch.jobs).copied().collect();
        let mut places = vec![0; order.len()];
        order.iter().enumerate().for_each(|(place, &job)| places[job] = place);
        let largest = schedule.batches.iter().map(|batch| batch.jobs.len()).max().unwrap_or(0);
        Self { order, places, reach: reach + largest }
    }

    /// Whether `job` may be in the batch that follows this many `batched` jobs.
    #[inline]
    pub fn admits(&self, job: usize, batched: usize) -> bool {
        self.places[job] < batched + self.reach
    }

    /// Whether a batch that takes `set` from `before` jobs to `after` leaves one too far behind.
    #[inline]
    pub fn leaves_behind(&self, set: &[u64], before: usize, after: usize) -> bool {
        let due = before.saturating_sub(self.reach)..after.saturating_sub(self.reach);
        self.order[due].iter().any(|&job| !set::contains(set, job))
    }
}
