//! `tbs parameters`: the numbers that `--set` can change.

use std::io::Write;

use serde_json::json;

use super::{Exit, Outcome, output};
use crate::formats::write_json_line;
use crate::solver::{Parameter, Parameters};

const COLUMNS: usize = 80;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
They steer the search's effort. Any values in their ranges give true bounds, and the same optimum.

Example:
  tbs parameters --json")]
pub struct Args {
    /// Print one JSON object for each parameter
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Outcome {
    let mut out = output::stdout();
    for Parameter { name, help, default, range, is_whole, .. } in Parameters::table() {
        let (min, max) = (range.start(), range.end());
        if args.json {
            let fields = json!({
                "name": name, "default": default, "min": min, "max": max, "whole": is_whole, "help": help,
            });
            write_json_line(&mut out, &fields)?;
        } else {
            let kind = if *is_whole { "a whole number" } else { "a number" };
            writeln!(out, "{:<33} {kind} from {min} to {max}", format!("{name}={default}"))?;
            for line in textwrap::wrap(help, COLUMNS - 4) {
                writeln!(out, "    {line}")?;
            }
        }
    }
    out.flush()?;
    Ok(Exit::Done)
}
