//! The flag and the deadline that long work polls.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::time::Duration;

use super::Stopwatch;

/// A flag that asks work to stop, from a signal handler or another thread. Clones share it.
#[derive(Clone, Debug, Default)]
pub struct Interrupt(pub(crate) Arc<AtomicBool>, Option<Arc<Interrupt>>);

impl Interrupt {
    /// Asks all work that holds this flag to return what it has.
    pub fn raise(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether the flag has been raised.
    pub fn is_raised(&self) -> bool {
        self.0.load(Ordering::Relaxed) || self.1.as_ref().is_some_and(|parent| parent.is_raised())
    }

    /// A flag that is raised with this one, and can also be raised alone.
    pub(crate) fn child(&self) -> Self {
        Self(Arc::default(), Some(Arc::new(self.clone())))
    }
}

/// Why work must end early.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StopReason {
    Time,
    Interrupted,
}

/// When one piece of work must end. Once a poll has failed, every later one does.
#[derive(Debug, Default)]
pub struct Stop {
    interrupt: Interrupt,
    time_limit: Option<(Stopwatch, Duration)>,
    ran_out_of_time: AtomicBool,
    /// Polls so far, and the number after which they fail.
    countdown: Option<(AtomicU64, u64)>,
}

impl Stop {
    /// Stops on `interrupt`, or `time_limit` from now. Time spent suspended does not count.
    pub fn new(interrupt: &Interrupt, time_limit: Option<Duration>) -> Self {
        let time_limit = time_limit.map(|limit| (Stopwatch::start(), limit));
        Self { interrupt: interrupt.clone(), time_limit, ..Self::default() }
    }

    /// Interrupts after `polls` polls, so that a test can reach every place where work can stop.
    #[cfg(test)]
    pub fn after_polls(polls: u64) -> Self {
        Self { countdown: Some((AtomicU64::new(0), polls)), ..Self::default() }
    }

    /// Whether a poll has found the time used up. Work that ended before any did was not cut short.
    pub fn ran_out_of_time(&self) -> bool {
        self.ran_out_of_time.load(Ordering::Relaxed)
    }

    pub fn poll(&self) -> Result<(), StopReason> {
        if let Some((polls, limit)) = &self.countdown
            && polls.fetch_add(1, Ordering::Relaxed) >= *limit
        {
            self.interrupt.raise();
        }
        if self.interrupt.is_raised() {
            Err(StopReason::Interrupted)
        } else if self.ran_out_of_time()
            || self.time_limit.as_ref().is_some_and(|(began, limit)| began.elapsed() >= *limit)
        {
            self.ran_out_of_time.store(true, Ordering::Relaxed);
            Err(StopReason::Time)
        } else {
            Ok(())
        }
    }
}
