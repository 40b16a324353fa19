//! Instances, schedules and exact numbers, in the user's terms.

mod decimal;
mod instance;
mod origin;
mod rational;
mod rounding;
mod schedule;

pub use decimal::{Decimal, DecimalError, Unit};
pub use instance::{BatchCost, Instance, InstanceError, InstanceSpec, Job, JobSpec};
pub use origin::{ALTERED, INDEPENDENT, ORIGINAL_LOAD, Origin};
pub(crate) use rational::rational;
pub use schedule::{Batch, Schedule};
