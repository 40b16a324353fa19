//! An exact solver for transportation and batching scheduling.

mod budget;
mod cli;
mod experiments;
mod formats;
mod model;
mod paper;
mod report;
mod solver;
mod verify;

pub use budget::Interrupt;
#[doc(hidden)]
pub use cli::run_command_line;
pub use formats::{ReadError, ReadOptions, parse_instances, read_instances};
pub use model::{
    Batch, BatchCost, Decimal, DecimalError, Instance, InstanceError, InstanceSpec, Job, JobSpec,
    Schedule, Unit,
};
pub use paper::{Ties, algorithm1};
pub use solver::{Bound, Options, Solution, Status, solve};
pub use verify::{Violation, check};
