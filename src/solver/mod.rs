//! The exact solver. It knows no files and no terminal.
//!
//! `docs/internals/solver.md` explains the method. To read the code, begin with [`policy`].

mod bounds;
mod fees;
mod fleet;
mod flow;
pub mod heuristics;
mod int;
mod lagrange;
mod method;
pub mod multipliers;
mod network;
mod options;
mod parallel;
mod parameters;
mod policy;
mod problem;
mod reduce;
mod root_bound;
mod rules;
mod search;
mod set;
mod solution;
mod solve;
mod standing;
mod state;
mod step;
#[cfg(test)]
mod tests;

pub use lagrange::Ladder;
#[cfg(feature = "benches")]
pub use network::benches;
pub use options::{Options, Resume};
pub use parameters::{Parameter, ParameterError, Parameters};
pub use root_bound::{RootBound, root_bound};
pub use rules::{Bound, Rule};
pub use solution::{Solution, Status};
pub use solve::{solve, solve_followed, solve_watched};
pub use standing::{Progress, Standing};
pub use step::Phase;
