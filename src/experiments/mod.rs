//! Generating instances, and running experiments on them.

pub mod generate;
pub mod heuristic;
pub mod hunt;
pub mod study;
