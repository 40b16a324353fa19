//! What is known of the design that made a generated instance.

use serde_json::{Map, Value};

/// Ends the name of an instance that shares its random numbers with no other.
pub const INDEPENDENT: &str = "-independent";

/// The key that lists the parts of an instance that are not as the generator gives them, of
/// `batch_time`, `transport` and `weight`.
pub const ALTERED: &str = "altered";
/// The key of a load that set the batch time, and that other changes have since made untrue.
pub const ORIGINAL_LOAD: &str = "original_load";

/// The recorded origin of an instance, held against the instance itself.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Origin {
    /// The label of its random numbers, if it has any. Instances with one label are not independent.
    pub stream: Option<String>,
    /// Its `meta` with the ranges and the resolution, and with null for what no longer holds.
    pub meta: Map<String, Value>,
}
