//! `tbs status`.

use super::{Failure, Outcome};

#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: &Args) -> Outcome {
    Err(Failure::input("tbs status is not built yet"))
}

/// `tbs verify DIR`.
pub fn verify_folder(folder: &std::path::Path) -> Outcome {
    Err(Failure::file(folder, "checking a study is not built yet"))
}
