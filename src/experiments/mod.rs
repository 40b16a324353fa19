//! Generating instances, and running experiments on them.

pub mod generate;
pub mod heuristic;
pub mod hunt;
mod random;
pub mod slurm;
pub mod study;
