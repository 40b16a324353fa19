//! What only the library needs: opaque types and short calls over the modules below.
//!
//! CHANGELOG.md says what programs may rely on. A type that must stay free to change is wrapped here.

pub mod binding;
mod error;
mod heuristic;
mod quantities;
mod record;
mod study;

pub use error::Error;
pub use heuristic::evaluate;
pub use quantities::{Quantities, quantities};
pub use record::{Proof, Record};
pub use study::{audit_schedules, audit_study, study_results};
