//! Where a solve stands: after each step, and for another thread to read at any time.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use super::policy::Choice;
use super::state::State;
use super::step::Phase;
use crate::model::Schedule;
use crate::system::Stopwatch;

/// Where a solve stands after one of its steps. Costs are in the instance's unit of cost.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// What the step did.
    pub phase: Phase,
    /// The wall time since the solve began.
    pub elapsed: Duration,
    /// The cost of the best schedule so far.
    pub cost: u128,
    /// No schedule costs less.
    pub lower_bound: u128,
    /// The nodes expanded so far.
    pub nodes: u64,
    /// Why the step was taken. The start has no reason.
    pub(crate) choice: Option<Choice>,
}

/// Kept up to date by [`solve_followed`](super::solve_followed).
pub struct Standing {
    clock: Stopwatch,
    latest: Mutex<Option<(Progress, Arc<Schedule>)>>,
}

impl Standing {
    /// Its seconds count from now.
    pub fn start() -> Self {
        Self { clock: Stopwatch::start(), latest: Mutex::default() }
    }

    /// The last step's phase, bound and nodes, with the best schedule so far and its cost.
    pub fn now(&self) -> Option<(Progress, Arc<Schedule>)> {
        let (progress, schedule) = self.latest().clone()?;
        Some((Progress { elapsed: self.clock.elapsed(), ..progress }, schedule))
    }

    pub(super) fn note(&self, progress: Progress, State { reduced, incumbent, .. }: &State) {
        let kept = self.latest().clone().filter(|(before, _)| before.cost == progress.cost);
        let schedule =
            kept.map_or_else(|| reduced.original_schedule(incumbent.clone()).into(), |kept| kept.1);
        *self.latest() = Some((progress, schedule));
    }

    fn latest(&self) -> MutexGuard<'_, Option<(Progress, Arc<Schedule>)>> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
