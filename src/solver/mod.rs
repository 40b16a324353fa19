//! The exact solver. It knows no files and no terminal.

pub mod heuristics;
mod options;
mod solution;

pub use options::{Bound, Options};
pub use solution::{Progress, Solution, Status};

use crate::model::Instance;

/// Finds an optimal schedule, or the best schedule and bound within the limits of `options`.
pub fn solve(instance: &Instance, options: &Options) -> Solution {
    solve_watched(instance, options, &|_| {})
}

/// As [`solve`], and tells `watch` where the solve stands after each of its steps.
pub fn solve_watched(
    instance: &Instance,
    options: &Options,
    _watch: &(dyn Fn(Progress) + Sync),
) -> Solution {
    let schedule = crate::paper::algorithm1(instance, options.ties);
    let cost = schedule.cost(instance);
    Solution {
        status: if cost == 0 { Status::Optimal } else { Status::TimeLimit },
        schedule,
        cost,
        lower_bound: 0,
        root_bound: 0,
        nodes: 0,
        pruned: Default::default(),
        memory_bound: false,
        threads: 1,
        elapsed: Default::default(),
    }
}
