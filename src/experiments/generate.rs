//! Seeded instance sets.
