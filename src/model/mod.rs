//! Instances, schedules and exact numbers, in the user's terms.

mod decimal;
mod instance;
mod schedule;

pub use decimal::{Decimal, DecimalError, Unit};
pub use instance::{BatchCost, Instance, InstanceError, InstanceSpec, Job, JobSpec};
pub use schedule::{Batch, Schedule};
