//! `tbs study`, `tbs status`, `tbs report` and `tbs verify DIR`.

#[path = "../common/mod.rs"]
mod common;

mod bench;
mod cluster;
mod durability;
mod heuristics;
mod inputs;
mod limits;
mod reports;
mod soundness;
