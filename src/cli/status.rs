//! `tbs status`: where a study stands.

use std::io::{self, Write};
use std::path::PathBuf;

use super::output::{self, printable};
use super::{Exit, Outcome};
use crate::experiments::study::{Counts, StudyStatus, study_status};
use crate::formats::write_json_line;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
It is safe to ask while the study runs.

Example:
  tbs status study")]
pub struct Args {
    /// A study's folder
    #[arg(value_name = "DIR")]
    folder: PathBuf,
    /// Print the counts as one JSON object
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Outcome {
    let status = study_status(&args.folder)?;
    let mut out = output::stdout();
    if args.json { write_json_line(&mut out, &status) } else { write_status(&mut out, &status) }?;
    out.flush()?;
    Ok(Exit::Done)
}

fn write_status(out: &mut impl Write, status: &StudyStatus) -> io::Result<()> {
    let mut line = |label: &str, text: String| writeln!(out, "{label:<11}{}", printable(&text));
    let reasons = Some(listed(&status.stopped_by)).filter(|list| !list.is_empty());
    let reasons = reasons.map(|list| format!(" ({list})")).unwrap_or_default();
    let bounds = Some(status.certified_bounds).filter(|&count| count > 0);
    let bounds = bounds.map(|count| format!(", and some lower bound of {count} unproved"));
    line("instances", status.instances.to_string())?;
    line("proved", status.proved.to_string())?;
    line("unproved", format!("{}{reasons}", status.unproved))?;
    line("missing", status.missing.to_string())?;
    let (certified, proved) = (status.certified, status.proved);
    line("certified", format!("{certified} of {proved} proved{}", bounds.unwrap_or_default()))?;
    for (label, subjects) in [("heuristic", &status.heuristics), ("bound", &status.lower_bounds)] {
        for (name, counts) in subjects {
            line(label, format!("{name}: {}", listed(counts)))?;
        }
    }
    for (version, runs) in &status.versions {
        line("runs", format!("{runs} by version {version}"))?;
    }
    if status.set_aside > 0 {
        line("runs", format!("{} set aside", status.set_aside))?;
    }
    if status.torn_lines > 0 {
        line("runs", format!("{} cut off in the writing, and ignored", status.torn_lines))?;
    }
    status.damaged_lines.iter().try_for_each(|fault| line("damaged", fault.clone()))?;
    status.bad_inputs.iter().try_for_each(|fault| line("bad input", fault.clone()))?;
    line("command", status.command.clone())
}

fn listed(counts: &Counts) -> String {
    counts.iter().map(|(status, count)| format!("{count} {status}")).collect::<Vec<_>>().join(", ")
}
