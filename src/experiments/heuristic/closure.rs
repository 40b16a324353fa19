//! A user's function, called on the thread that runs the task.

use std::cell::Cell;
use std::fmt;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::time::Duration;

use super::answer::Proposal;
use super::outcome::{Conditions, Failure, GRACE, Outcome, Status, Unpriced};
use crate::formats::Claims;
use crate::model::Instance;
use crate::system::Stopwatch;

/// A bound has no proposal.
type Reply = Result<(Option<Proposal>, Claims), String>;
type Call = dyn Fn(&Instance, &Conditions) -> Reply + Send + Sync;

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
pub struct Closure {
    pub(super) fingerprint: String,
    call: Arc<Call>,
}

impl Closure {
    pub(super) fn new(
        fingerprint: String,
        call: impl Fn(&Instance, &Conditions) -> Reply + Send + Sync + 'static,
    ) -> Self {
        Self { fingerprint, call: Arc::new(call) }
    }

    /// A function cannot be stopped, but its answer is as late as a program's would be.
    pub(super) fn run(&self, instance: &Instance, conditions: &Conditions) -> Unpriced {
        let began = Stopwatch::start();
        let returned = catch_unwind(AssertUnwindSafe(|| (self.call)(instance, conditions)));
        let elapsed = began.elapsed().saturating_sub(WAITED.take());
        let overrun = conditions.time_limit.and_then(|limit| elapsed.checked_sub(limit));
        let reply = match returned {
            Ok(Ok(_)) if overrun > Some(GRACE) => Err(Failure::timed_out()),
            Ok(Ok(reply)) => Ok(reply),
            Ok(Err(message)) => Err(Status::Crashed.because(message)),
            Err(panic) => {
                let text = panic.downcast_ref::<String>().map(String::as_str);
                let text = text.or(panic.downcast_ref::<&str>().copied());
                Err(Status::Crashed.because(format!("it panicked: {}", text.unwrap_or("?"))))
            }
        };
        let claims = reply.as_ref().map(|(_, claims)| *claims).unwrap_or_default();
        let answer = reply.and_then(|(proposal, _)| match proposal {
            Some(proposal) => Ok(Some(proposal.into_schedule(instance)?)),
            None if claims.lower_bound.is_some() => Ok(None),
            None => Err(Status::NotApplicable.because("it does not apply to this instance")),
        });
        // It has no processor time, as it may work in threads or processes that we cannot see.
        Outcome { claims, ..Outcome::new(answer, elapsed, overrun.is_some()) }
    }
}

impl PartialEq for Closure {
    fn eq(&self, other: &Self) -> bool {
        self.fingerprint == other.fingerprint
    }
}

impl Eq for Closure {}

impl fmt::Debug for Closure {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("Closure").field(&self.fingerprint).finish()
    }
}
