//! `tbs study --slurm`: handing a study's shards to Slurm.

use std::ffi::OsString;
use std::io::{self, IsTerminal, Write};
use std::path::Path;

use super::args::{MachineArgs, up_to};
use super::output::{self, note};
use super::{Exit, Failure, Outcome};
use crate::experiments::slurm::{
    self, Job, Step, Submission, Submitted, UserArguments, command_line,
};
use crate::experiments::study::{Session, Shard};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Cluster")]
pub struct SlurmArgs {
    /// Submit the shards as a Slurm job array, with a report step after it, and return
    #[arg(long)]
    pub slurm: bool,
    /// How many shards to make
    #[arg(long, value_name = "N", default_value = "16", requires = "slurm", value_parser = task_count)]
    shards: u32,
    /// The most tasks that run at once
    #[arg(long, value_name = "N", requires = "slurm", value_parser = task_count)]
    throttle: Option<u32>,
    /// A line of shell that each job runs first, such as 'module load python'
    #[arg(long, value_name = "LINE", requires = "slurm")]
    setup: Vec<String>,
    /// An argument for sbatch, such as --sbatch-arg=--time=4:00:00
    #[arg(long, value_name = "ARG", requires = "slurm", allow_hyphen_values = true)]
    sbatch_arg: Vec<OsString>,
    /// Print the scripts and the sbatch commands, and change nothing
    #[arg(long, requires = "slurm")]
    pub dry_run: bool,
    /// Only the submitted script gives this
    #[arg(long, hide = true)]
    pub array_task: Option<Shard>,
}

fn task_count(text: &str) -> Result<u32, String> {
    up_to(1_000_000, text).map(|count| count as u32)
}

pub fn submit(session: &Session, args: &SlurmArgs, machine: &MachineArgs) -> Outcome {
    let submission = submission(session, args, machine)?;
    if args.dry_run {
        print_plan(&submission)?;
        return Ok(Exit::Done);
    }
    session.folder.turn()?.replace(&submission.scripts())?.iter().for_each(note);
    let (left, shards) = (submission.unfinished.len(), submission.shards);
    note(format_args!("shards with work left: {left} of {shards}"));
    conclude(&submission, submission.submit(&|line| note(line)))
}

/// Says what is in the queue, what is not, and how to go on.
fn conclude(submission: &Submission, submitted: Submitted) -> Outcome {
    let Submitted { arrays, left_out, report } = submitted;
    arrays.iter().for_each(|job| note(format_args!("submitted job array {}", job.id)));
    if let Some(Ok(Job { id, .. })) = &report {
        note(format_args!("submitted job {id}, which reports once they have ended"));
    }
    if report.is_some() {
        note(format_args!("the logs will be in {}", submission.logs().display()));
    }
    let mut exit = Exit::Done;
    if let Some((shards, cause)) = left_out {
        let advice = match arrays.is_empty() {
            true => "Mend the cause and run the command again; fewer --shards make fewer jobs",
            false => "Once the submitted jobs have ended, run the same command again for them",
        };
        exit =
            Failure::input(format_args!("shards {shards} are missing: {cause}. {advice}")).report();
    }
    if let Some(Err(cause)) = report {
        let folder = command_line(&[submission.folder.clone().into()]);
        exit = Failure::input(format_args!(
            "the report job is missing: {cause}. Once the tasks have ended, run: tbs report {}",
            String::from_utf8_lossy(&folder)
        ))
        .report();
    }
    Ok(exit)
}

fn submission(
    session: &Session,
    args: &SlurmArgs,
    machine: &MachineArgs,
) -> Result<Submission, Failure> {
    let unknown = |what| move |cause| Failure::file(Path::new(what), cause);
    let working_folder = std::env::current_dir().map_err(unknown("the working folder"))?;
    let shard = |hash| Shard::index_of(hash, args.shards);
    let user_arguments = UserArguments::new(&args.sbatch_arg);
    let array_size = slurm::array_size(user_arguments.clusters().as_deref());
    if array_size == 0 {
        return Err(Failure::input(
            "this cluster allows no job arrays; submit --shard jobs yourself",
        ));
    }
    Ok(Submission {
        program: super::invocation::program().map_err(unknown("the path of tbs"))?,
        arguments: super::invocation::words().split_off(2),
        folder: working_folder.join(session.folder.path()),
        working_folder,
        shards: args.shards,
        unfinished: session.unfinished().into_iter().map(shard).collect(),
        array_size,
        throttle: args.throttle,
        setup: args.setup.clone(),
        threads: machine.threads,
        memory: machine.memory_limit,
        user_arguments,
    })
}

fn print_plan(submission: &Submission) -> io::Result<()> {
    let mut out = output::stdout();
    for (path, script) in submission.scripts() {
        writeln!(out, "==> {} <==", output::printable(&path.to_string_lossy()))?;
        print_shell(&mut out, &script)?;
    }
    writeln!(out, "==> commands <==")?;
    let mut earlier = Vec::new();
    let arrays = submission.arrays();
    for step in arrays.iter().map(|shards| Step::Array(shards)).chain([Step::Report]) {
        let arguments = command_line(&submission.sbatch_arguments(step, &earlier));
        print_shell(&mut out, &[b"sbatch ", &arguments[..]].concat())?;
        earlier.push(Job { id: format!("JOB{}", earlier.len() + 1), cluster: None });
    }
    out.flush()
}

/// Byte for byte into a file or a pipe, where it may be meant to run.
fn print_shell(out: &mut impl Write, code: &[u8]) -> io::Result<()> {
    if !io::stdout().is_terminal() {
        return out.write_all(&[code, b"\n"].concat());
    }
    let code = String::from_utf8_lossy(code);
    code.split('\n').try_for_each(|line| writeln!(out, "{}", output::printable(line)))
}
