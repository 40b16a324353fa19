//! The exact solver. It knows no files and no terminal.
//!
//! `docs/internals/solver.md` explains the method. To read the code, begin with [`driver`].

mod bounds;
mod context;
mod driver;
mod fees;
mod fleet;
pub mod heuristics;
mod int;
mod method;
pub mod multipliers;
mod network;
mod options;
mod parallel;
mod parameters;
mod policy;
mod problem;
mod reduce;
mod relaxation;
mod root_bound;
mod rules;
mod search;
mod set;
mod simple_search;
mod solution;
mod solve;
mod standing;
mod state;
#[cfg(test)]
mod tests;

#[cfg(feature = "benches")]
pub use network::benches;
pub use options::{Bound, Options, Resume};
pub use policy::{Parameter, ParameterError, Parameters};
pub use root_bound::{RootBound, root_bound};
pub use rules::Rule;
pub use solution::{Phase, Progress, Solution, Status};
pub use solve::{solve, solve_followed, solve_watched};
pub use standing::Standing;
