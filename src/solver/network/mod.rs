//! The Lagrangian state-space relaxation, or network: drop "each job exactly once", and pay job j a
//! multiplier λ_j each time that it is batched.
//!
//! What remains is a shortest path over the states (Q, s). With T = Σ q_j and a charge μ for a batch,
//!
//! ```text
//! g(t, L) = μ + min Σ_{j∈B} (w_j·t − λ_j)  over sets B of at most c jobs with q(B) = L
//! h(Q, s) = min over L of g(t, L) + h(Q + L, t),  t = max(s + p, Q + L);  at Q = T, also 0
//! ```
//!
//! Every completion of a node is such a path, so f + h(Q, s) + Σ_{j∉S} λ_j bounds it for any λ.
//! Where that is too weak, the multipliers depend on time, and `prefixes.rs` adds a term to each arc.
//! `plain.rs` computes g and h just as they are written here; read it before the fast passes.
//!
//! Each stage has a type, which can only be made from the one before:
//!
//! ```text
//! Grid ──▶ Graph ───────┬──▶ Network ──┬──▶ Graph, after reduced-cost fixing
//! Dual ──▶ Multipliers ─┘              ├──▶ Dual, after a round of dual ascent
//!                                      └──▶ NetworkBrancher, for the search
//! ```
//!
//! | files | their part |
//! |---|---|
//! | `scaled`, `grid`, `graph`, `multipliers`, `batch_count`, `tables` | what a bound is made of |
//! | `knapsack`, `prefixes`, `backward`, `kernel` | one pass: g and k, and then h |
//! | `fixing`, `windows`, `time_dependent`, `timetable` | reduced-cost fixing, and what follows from it |
//! | `brancher/`, `completions` | a node's children and their bounds |
//! | `subproblem`, `climb`, `searches`, `deepening`, `grids`, `setup` | the steps that it offers |
//! | `time_indexed`, `dual`, `jumps`, `ascent/`, `whole` | the choice of multipliers, which no proof relies on |

mod ascent;
mod backward;
mod batch_count;
#[cfg(feature = "benches")]
pub mod benches;
mod brancher;
mod climb;
mod completions;
mod deepening;
mod dual;
mod fixing;
mod graph;
mod grid;
mod grids;
mod jumps;
mod kernel;
mod knapsack;
mod multipliers;
#[cfg(test)]
mod plain;
mod prefixes;
mod scaled;
mod searches;
mod setup;
mod subproblem;
mod tables;
#[cfg(test)]
mod tests;
mod time_dependent;
mod time_indexed;
mod timetable;
mod whole;
mod windows;

pub use grid::band;
pub use grids::{TooLarge, fine_pass_work, first_parts};
pub use subproblem::Subproblem;
pub use time_indexed::TimeIndexed;
pub use whole::{Effort, Timed, tune_on_whole_graph};
