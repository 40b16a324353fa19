//! Instances, schedules and exact numbers, in the user's terms.

mod decimal;
mod instance;
mod origin;
mod rational;
mod rounding;
mod schedule;
mod spec;

pub use decimal::{Decimal, DecimalError, Unit};
pub use instance::{BatchCost, Instance, Job};
pub use origin::{ALTERED, INDEPENDENT, ORIGINAL_LOAD, Origin};
pub(crate) use rational::rational;
pub use schedule::{Batch, Schedule};
pub use spec::{InstanceError, InstanceSpec, JobSpec};
