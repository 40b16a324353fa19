//! The command line: the only place that prints or handles signals.

mod approx;
mod args;
mod bounds;
mod completions;
mod console;
mod destination;
mod exit;
mod export;
mod generate;
mod hunt;
mod input;
mod invocation;
mod memory;
mod output;
mod parameters;
mod progress;
mod reduce;
mod report;
mod signals;
mod slurm;
mod solve;
mod status;
mod study;
mod summary;
mod verify;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use clap::Parser;

use crate::experiments::study::no_thread;
use crate::system::resources;
use exit::{Exit, Failure, Outcome};

/// Exact solver and experiment bench for transportation and batching scheduling.
#[derive(Debug, Parser)]
#[command(name = "tbs", version, max_term_width = 100)]
enum Command {
    /// Solve every instance in files and folders, keep the runs and print the ratio table
    Study(Box<study::Args>),
    /// Rebuild tables and figures from kept runs, without solving
    Report(report::Args),
    /// Show how much of a study is done, proved and missing
    Status(status::Args),
    /// Find an optimal schedule, and compare Algorithm 1 with it
    Solve(solve::Args),
    /// Run Algorithm 1 and give the paper's bounds, without a search
    Approx(approx::Args),
    /// Compute each lower bound by itself, without a search
    Bounds(bounds::Args),
    /// List the numbers that steer the search, which --set can change
    Parameters(parameters::Args),
    /// Check results or a study's folder, without the solver
    Verify(verify::Args),
    /// Make seeded instance sets
    Generate(generate::Args),
    /// Write instances as MILP models, or in another format
    Export(export::Args),
    /// Search for the instance on which a heuristic does worst
    Hunt(hunt::Args),
    /// Build Theorem 1's instance from 3-Partition numbers
    Reduce(reduce::Args),
    /// Print a shell's completion script
    Completions(completions::Args),
}

/// Runs the `tbs` program on the process's arguments.
pub fn run_command_line() -> ExitCode {
    run().status().into()
}

/// Runs it inside an interpreter, for which the script `program` stands. Returns the exit status.
pub fn run_command_line_as(program: PathBuf, arguments: Vec<OsString>) -> u8 {
    invocation::set(program, arguments);
    run().status()
}

fn run() -> Exit {
    memory::refuse_at_the_caps();
    let command = Command::try_parse_from(invocation::words())
        .unwrap_or_else(|error| output::with_printable_values(error).exit());
    let ready = signals::install().and_then(|()| start_threads(&command));
    let outcome = ready.and_then(|()| match command {
        Command::Study(args) => study::run(&args),
        Command::Report(args) => report::run(&args),
        Command::Status(args) => status::run(&args),
        Command::Solve(args) => solve::run(&args),
        Command::Approx(args) => approx::run(&args),
        Command::Bounds(args) => bounds::run(&args),
        Command::Parameters(args) => parameters::run(&args),
        Command::Verify(args) => verify::run(&args),
        Command::Generate(args) => generate::run(&args),
        Command::Export(args) => export::run(&args),
        Command::Hunt(args) => hunt::run(&args),
        Command::Reduce(args) => reduce::run(&args),
        Command::Completions(args) => completions::run(&args),
    });
    let exit = outcome.unwrap_or_else(Failure::report);
    signals::pass_on();
    exit
}

/// Left to itself, rayon would start a thread for each core whatever the caps, and panic if it cannot.
fn start_threads(command: &Command) -> Result<(), Failure> {
    let threads = match command {
        Command::Report(_) | Command::Status(_) | Command::Verify(_) => {
            resources::default_threads()
        }
        Command::Study(args) if args.json => {
            args.solve.machine.threads.unwrap_or_else(resources::default_threads)
        }
        // These have pools of their own, or need none.
        _ => 1,
    };
    let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread();
    pool.build_global().map_err(|cause| no_thread(cause).into())
}
