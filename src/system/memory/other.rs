//! Any allocator but glibc's is left to itself.

pub use std::alloc::System as Heap;

pub fn reserve_sparingly(_cap: u64) {}

pub fn keep_within(_allowed: u64, _resident: u64, _more: u64) {}
