//! An exact solver for transportation and batching scheduling.
//!
//! Vehicles carry jobs, one at a time, to a machine that processes them in batches. The aim is the
//! least total weighted completion time, as in Wei, Yuan and Gao (2019), doi:10.3390/math7090819.
//!
//! Build an [`Instance`] from an [`InstanceSpec`], or read some with [`read_instances`]. Then
//! [`solve`] it, run the paper's [`algorithm1()`], or [`check()`] a [`Schedule`] of your own.
//!
//! ```
//! use std::time::Duration;
//! use tbs::{InstanceSpec, JobSpec, Options, Status, Ties, algorithm1, check, solve};
//!
//! // Capacity 2, batch time 10, return time 0, and two jobs (transport, weight).
//! let jobs = vec![JobSpec::new(0.into(), 10.into()), JobSpec::new("0.5".parse()?, 9.into())];
//! let instance = InstanceSpec::new(2, 10.into(), 0.into(), jobs).build()?;
//!
//! let mut options = Options::default();
//! options.time_limit = Some(Duration::from_secs(60));
//! let solution = solve(&instance, &options);
//! assert_eq!(solution.status, Status::Optimal);
//!
//! // Costs are whole numbers of the instance's own unit, which turns them back into yours.
//! let shown = |cost| instance.cost_unit().decimal(cost).to_string();
//! assert_eq!(shown(solution.cost), "199.5");
//!
//! // Algorithm 1 does not wait for the second job.
//! let schedule = algorithm1(&instance, Ties::Input);
//! assert_eq!(shown(check(&instance, &schedule)?), "280");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```
//!
//! A [`Record`] writes, certifies and verifies a result, and [`quantities()`] gives the paper's
//! bounds. The modules [`generate`], [`heuristic`], [`study`] and [`hunt`] are the experiment bench.
//! Nothing here prints or handles signals. `docs/library.md` is a tour, and `examples/` has programs.

mod api;
mod cli;
mod experiments;
mod formats;
mod model;
mod paper;
mod proof;
mod report;
mod solver;
mod system;
mod verify;

pub use api::{Error, Proof, Quantities, Record, quantities};
pub use formats::{Format, Formulation, Fraction, export, instance_hash};
pub use formats::{ReadError, ReadOptions, Reading, Time};
pub use formats::{parse_instances, parse_with_warnings, read_instances, read_with_warnings};
pub use model::{
    Batch, BatchCost, Decimal, DecimalError, Instance, InstanceError, InstanceSpec, Job, JobSpec,
    Schedule, Unit,
};
pub use paper::{Ties, algorithm1, order13};
pub use solver::{
    Bound, Options, Parameter, ParameterError, Parameters, Phase, Progress, RootBound, Rule,
    Solution, Status,
};
pub use solver::{root_bound, solve, solve_watched};
pub use system::{Allocator, Interrupt};
pub use verify::{Violation, check};

/// Seeded instance sets, the same as `tbs generate` makes.
pub mod generate {
    pub use crate::experiments::generate::{Design, Family, GenerateError, Span};
}

/// Heuristics and lower bounds for a study or a hunt: built in, programs, or closures.
pub mod heuristic {
    pub use crate::api::evaluate;
    pub use crate::experiments::heuristic::{
        Answer, Conditions, Heuristic, LowerBound, Proposal, redacted,
    };
    pub use crate::formats::Claims;
}

/// The search for the instance on which a heuristic does worst.
pub mod hunt {
    pub use crate::experiments::hunt::{
        Failures, HuntError, HuntOptions, HuntProgress, Objective, WorstCase, hunt,
    };
}

/// Many instances solved, with every run kept in a folder that `tbs study` can also continue.
pub mod study {
    pub use crate::api::{audit_schedules, audit_study, study_results};
    pub use crate::experiments::study::{
        Event, Input, ReportRequest, Running, Shard, StudyError, StudyOptions, StudyOutcome,
        StudyReport, StudyStatus, Workload, report_studies, run_study, study_status,
    };
    pub use crate::proof::audit::Tally as StudyAudit;
    pub use crate::report::input::ReportOptions as Layout;
}

// What the program, the Python package and the benchmarks need. It may change in any release.
#[doc(hidden)]
pub use api::binding;
#[doc(hidden)]
pub use cli::run_command_line;
#[cfg(feature = "benches")]
#[doc(hidden)]
pub use solver::benches;

#[cfg(doctest)]
#[doc = include_str!("../docs/library.md")]
struct Manual;
