//! A user's function, called on the thread that runs the task.

use std::cell::Cell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use super::run::{Conditions, Failure, GRACE, Run, Status};
use crate::model::Instance;
use crate::system::Stopwatch;

type Call<T> = dyn Fn(&Instance, &Conditions) -> Result<T, String> + Send + Sync;

thread_local! {
    static WAITED: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// Takes time off the run of the closure that calls this. Python's functions take turns, and the
/// wait for its turn is not a function's own time.
pub fn discount_waiting(waited: Duration) {
    WAITED.set(waited);
}

/// Two are equal if their fingerprints are.
#[derive(Clone)]
pub struct Closure<T> {
    pub(super) fingerprint: String,
    call: Arc<Call<T>>,
}

impl<T> Closure<T> {
    pub(super) fn new(
        fingerprint: String,
        call: impl Fn(&Instance, &Conditions) -> Result<T, String> + Send + Sync + 'static,
    ) -> Self {
        Self { fingerprint, call: Arc::new(call) }
    }

    /// A function cannot be stopped, but its answer is as late as a program's would be.
    pub(super) fn run(&self, instance: &Instance, conditions: &Conditions) -> Run<T> {
        let began = Stopwatch::start();
        let returned = catch_unwind(AssertUnwindSafe(|| (self.call)(instance, conditions)));
        let elapsed = began.elapsed().saturating_sub(WAITED.take());
        let overrun = conditions.time_limit.and_then(|limit| elapsed.checked_sub(limit));
        let value = match returned {
            Ok(Ok(_)) if overrun > Some(GRACE) => Err(Failure::timed_out()),
            Ok(Ok(value)) => Ok(value),
            Ok(Err(message)) => Err(Status::Crashed.because(message)),
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text.or(panic.downcast_ref::<&str>().copied());
                Err(Status::Crashed.because(format!("it panicked: {}", text.unwrap_or("?"))))
            }
        };
        // It may work in threads or processes that we cannot see.
        let cpu_time = None;
        Run { value, elapsed, cpu_time, reached_limit: overrun.is_some(), stderr: String::new() }
    }
}

impl<T> PartialEq for Closure<T> {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint
    }
}

impl<T> Eq for Closure<T> {}

impl<T> fmt::Debug for Closure<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Closure").field(&self.fingerprint).finish()
    }
}
