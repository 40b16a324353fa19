//! The search for the instance with the worst ratio.
