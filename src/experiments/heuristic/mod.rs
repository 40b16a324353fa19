//! Running and pricing heuristics, built in or the user's own.
