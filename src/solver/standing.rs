//! Where a solve stands, for another thread to read at any time, even within a long step.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::{Phase, Progress};
use crate::model::Schedule;
use crate::system::Stopwatch;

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

    pub(super) fn improve(&self, schedule: Schedule, cost: u128) {
        let elapsed = self.clock.elapsed();
        let first = Progress { phase: Phase::Start, elapsed, cost, lower_bound: 0, nodes: 0 };
        let mut latest = self.latest();
        let before = latest.as_ref().map_or(first, |latest| latest.0);
        *latest = Some((Progress { cost, ..before }, Arc::new(schedule)));
    }

    pub(super) fn step(&self, progress: Progress) {
        if let Some(latest) = &mut *self.latest() {
            latest.0 = progress;
        }
    }

    fn latest(&self) -> MutexGuard<'_, Option<(Progress, Arc<Schedule>)>> {
        self.latest.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
