//! `tbs study`.

use super::{Failure, Outcome};

#[derive(Debug, clap::Args)]
pub struct Args {}

pub fn run(_args: &Args) -> Outcome {
    Err(Failure::input("tbs study is not built yet"))
}
