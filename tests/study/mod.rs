//! `tbs study`, `tbs status`, `tbs report` and `tbs verify DIR`.

pub mod bench;
mod certificates;
mod claims;
mod cluster;
mod durability;
mod files;
mod heuristics;
mod inputs;
mod limits;
mod parameters;
mod reports;
mod retries;
mod secrets;
mod soundness;
mod stale;
mod stored;
mod turns;
