//! What the Python package needs beyond the library. It is no part of the library's interface.

pub use crate::cli::run_command_line_as;
pub use crate::experiments::heuristic::{discount_waiting, redacted_method};
pub use crate::experiments::study::study_instances;
pub use crate::formats::{SearchOptions, VERSION, column_meaning, export_until};
pub use crate::report::gantt_panels;
pub use crate::solver::heuristics::Builtin;
pub use crate::solver::{Standing, solve_followed};
pub use crate::system::CpuAccount;
pub use crate::system::resources::{default_memory, default_threads, memory_for_solving};
pub use crate::system::{Backup, Output};
pub use crate::verify::earliest_starts;

use crate::model::{Instance, InstanceSpec, Schedule};
use crate::system::Interrupt;

/// Rounds to `decimals`, and further if costs have no room for the noise of floats.
pub fn round(spec: &mut InstanceSpec, decimals: Option<u32>) {
    spec.round_to_fit(decimals);
}

/// When each job of a feasible schedule reaches the machine.
pub fn arrivals(instance: &Instance, schedule: &Schedule) -> Vec<u128> {
    Schedule::arrivals(instance, &schedule.routes)
}

/// A flag that is raised with `parent`, and can also be raised alone.
pub fn child_of(parent: &Interrupt) -> Interrupt {
    parent.child()
}
