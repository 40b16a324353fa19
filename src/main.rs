//! The `tbs` program.

fn main() {}
