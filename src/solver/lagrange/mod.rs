//! What the Lagrangian bounds share: their grids of time, their 32-bit costs, and the tools that
//! choose multipliers.

mod kernel;
mod ladder;
mod r_algorithm;
mod scale;
mod vector;

pub use kernel::{Kernel, LANES, load, relax};
pub use ladder::Ladder;
pub use r_algorithm::RAlgorithm;
pub use scale::{Scale, Scaled};
pub use vector::{add, dot, soft_minimum};
