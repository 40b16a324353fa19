//! Stopping, for everything that runs long.

mod stop;

pub use stop::{Interrupt, Stop, StopReason};
