//! `tbs completions`: a script that completes commands and options in a shell.

use std::io::Write;

use clap::CommandFactory;
use clap_complete::Shell;

use super::{Command, Exit, Outcome, output};

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Examples:
  tbs completions bash > ~/.local/share/bash-completion/completions/tbs
  tbs completions fish > ~/.config/fish/completions/tbs.fish")]
pub struct Args {
    /// The shell to complete in
    shell: Shell,
}

pub fn run(args: &Args) -> Outcome {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(args.shell, &mut Command::command(), "tbs", &mut script);
    let mut out = output::stdout();
    out.write_all(&script)?;
    out.flush()?;
    Ok(Exit::Done)
}
