//! The methods that a study compares: heuristics and lower bounds, built in or the user's own.
//!
//! Both are a [`Method`], which runs in one way. The checker prices every schedule. A bound is only
//! a claim, which the caller must check.

mod answer;
mod builtin;
mod closure;
mod fingerprint;
mod kinds;
mod method;
mod outcome;
mod printed;
mod process;
mod program;
mod secrets;
#[cfg(test)]
mod tests;

pub use answer::{Answer, Proposal};
pub use closure::discount_waiting;
pub use fingerprint::{code_fingerprint, named_files};
pub use kinds::{Heuristic, LowerBound};
pub use method::{Method, Role, distinct};
pub use outcome::{Conditions, Outcome, Status};
pub use secrets::{
    WITHHELD, has_unknown_words, redacted, redacted_argument, redacted_method, without_keys_of,
};
