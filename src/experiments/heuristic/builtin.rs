//! One run of the solver's own heuristics and bounds.

use super::outcome::{Conditions, Failure, Status, Unpriced};
use crate::model::Instance;
use crate::solver::heuristics::Builtin;
use crate::solver::{Options, RootBound, root_bound};
use crate::system::{Stop, Stopwatch, cpu_timed};

pub fn heuristic(builtin: Builtin, instance: &Instance, conditions: &Conditions) -> Unpriced {
    let stop = Stop::new(&conditions.interrupt, conditions.time_limit);
    let began = Stopwatch::start();
    let (schedule, cpu_time) =
        cpu_timed(|| builtin.run(instance, conditions.ties, conditions.seed, &stop));
    let reached_limit = stop.ran_out_of_time();
    // A search has a best schedule so far. The others, cut short, return one that is not theirs.
    let is_own = !reached_limit || builtin == Builtin::LocalSearch;
    let answer = if is_own { Ok(Some(schedule)) } else { Err(Failure::timed_out()) };
    Unpriced { cpu_time: Some(cpu_time), ..Unpriced::new(answer, began.elapsed(), reached_limit) }
}

pub fn bound(
    builtin: RootBound,
    instance: &Instance,
    conditions: &Conditions,
    limits: &Options,
) -> Unpriced {
    // A bound is the same whichever rules the solver beside it does without.
    let options = Options {
        time_limit: conditions.time_limit,
        interrupt: conditions.interrupt.clone(),
        memory_limit: limits.memory_limit,
        threads: limits.threads,
        ..Options::default()
    };
    let began = Stopwatch::start();
    let bound = root_bound(instance, builtin, &options);
    let elapsed = began.elapsed();
    let is_late = conditions.time_limit.is_some_and(|limit| elapsed >= limit);
    // Only the network has a value when it is cut short.
    let reached_limit = is_late && (bound.is_none() || builtin == RootBound::Network);
    let answer = match bound {
        Some(_) => Ok(None),
        None if reached_limit => Err(Failure::timed_out()),
        None => Err(Status::NotApplicable.because("it does not apply to this instance, or fit it")),
    };
    let mut outcome = Unpriced::new(answer, elapsed, reached_limit);
    outcome.claims.lower_bound = bound.map(|bound| instance.cost_unit().decimal(bound));
    outcome
}
