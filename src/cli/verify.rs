//! `tbs verify`: checking results without the solver.

use std::path::PathBuf;

use super::{Outcome, status};

#[derive(Debug, clap::Args)]
pub struct Args {
    /// A study's folder
    path: PathBuf,
}

pub fn run(args: &Args) -> Outcome {
    status::verify_folder(&args.path)
}
