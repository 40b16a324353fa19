//! What decides each step of a solve.

mod parameters;

pub use parameters::{Parameter, ParameterError, Parameters};
