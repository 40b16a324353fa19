//! Making certificates: the solver suggests multipliers, and the checker has the last word.

mod grid;
mod maker;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub use self::maker::{Aim, FalseBound, Start, find_certificate, holds_at_once};
use crate::formats::{Certification, Record};
use crate::model::Instance;
use crate::solver::{Options, Status};
use crate::system::{Interrupt, Stop, Stopwatch};
use crate::verify::Violation;

/// What one certificate may take, to make or to check.
#[derive(Clone, Debug)]
pub struct Limits {
    pub time_limit: Option<Duration>,
    /// In bytes, beside the instance.
    pub memory_limit: u64,
    /// For tuning. `None` works in the caller's rayon pool. The checker has one thread.
    pub threads: Option<usize>,
    pub interrupt: Interrupt,
}

impl Limits {
    /// The time limit starts now.
    pub fn stop(&self) -> Stop {
        Stop::new(&self.interrupt, self.time_limit)
    }

    /// What is left of them since `watch` was started.
    pub fn after(&self, watch: &Stopwatch) -> Self {
        let time_limit = self.time_limit.map(|limit| limit.saturating_sub(watch.elapsed()));
        Self { time_limit, ..self.clone() }
    }
}

/// A certificate gets as much again as its solve had.
impl From<&Options> for Limits {
    fn from(options: &Options) -> Self {
        let &Options { time_limit, memory_limit, threads, .. } = options;
        Self { time_limit, memory_limit, threads, interrupt: options.interrupt.clone() }
    }
}

/// Why a result cannot be certified, whatever the limits.
#[derive(Debug, thiserror::Error)]
pub enum Unsound {
    #[error(transparent)]
    Schedule(#[from] Violation),
    #[error(transparent)]
    Bound(#[from] FalseBound),
}

/// Looks for a certificate of the solver's bound, for [`Record::set_certification`].
pub fn certify(
    instance: &Instance,
    record: &Record,
    limits: &Limits,
) -> Result<Certification, Unsound> {
    let began = Stopwatch::start();
    let schedule = record.schedule.resolve(instance)?;
    let is_finished = matches!(record.status, Status::Optimal | Status::GapReached);
    let aim = if is_finished { Aim::Whole } else { Aim::WhatIsCheap };
    let start = Start { schedule: &schedule, multipliers: &record.multipliers };
    let found = find_certificate(instance, start, record.lower_bound, aim, limits)?;
    let (certificate, note) = match (found.shortfall, aim) {
        (None, _) => (Some(found.certificate), None),
        (Some(why), _) if limits.interrupt.is_raised() => (None, Some(why)),
        (Some(why), Aim::Whole) => {
            (None, Some(format!("{why}; the checker reached {}", found.certificate.bound)))
        }
        (Some(why), Aim::WhatIsCheap) => {
            let note = format!("the solver's bound {} was not checked: {why}", record.lower_bound);
            (Some(found.certificate), Some(note))
        }
    };
    Ok(Certification { certificate, note, seconds: began.elapsed().as_secs_f64() })
}
