//! `tbs study --slurm`: handing a study's shards to Slurm.

use std::ffi::OsString;
use std::io::{self, Write};
use std::path::Path;

use super::args::{SolveArgs, up_to};
use super::output::{self, note};
use super::{Exit, Failure, Outcome};
use crate::experiments::study::slurm::{self, Step, Submission, command_line};
use crate::experiments::study::{Folder, Shard, Study, plan};
use crate::formats::RecordedOptions;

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

pub fn submit(study: &Study, folder: &Folder, args: &SlurmArgs, solve: &SolveArgs) -> Outcome {
    let submission = submission(study, folder, args, solve)?;
    if args.dry_run {
        print_plan(&submission)?;
        return Ok(Exit::Done);
    }
    folder.turn()?.replace(&submission.scripts())?;
    let (mut arrays, mut refusal) = (Vec::new(), None);
    let sbatch = |step, earlier: &[_]| slurm::sbatch(&submission.sbatch_arguments(step, earlier));
    let steps = submission.arrays();
    for step in &steps {
        match sbatch(step, &arrays) {
            Ok(id) => arrays.push(id),
            Err(cause) if arrays.is_empty() => return Err(cause.into()),
            Err(cause) => {
                refusal = Some(cause);
                break;
            }
        }
    }
    let (left, shards) = (submission.unfinished.len(), submission.shards);
    note(format_args!("shards with work left: {left} of {shards}"));
    arrays.iter().for_each(|id| note(format_args!("submitted job array {id}")));
    let report = sbatch(&Step::Report, &arrays)?;
    note(format_args!("submitted job {report}, which reports once they have ended"));
    note(format_args!("the logs will be in {}", submission.logs().display()));
    match refusal {
        None => Ok(Exit::Done),
        Some(cause) => Err(Failure::input(format_args!(
            "{cause}. Run the command again for the other shards, once these jobs have ended"
        ))),
    }
}

fn submission(
    study: &Study,
    folder: &Folder,
    args: &SlurmArgs,
    solve: &SolveArgs,
) -> Result<Submission, Failure> {
    let unknown = |what| move |cause| Failure::file(Path::new(what), cause);
    let working_folder = std::env::current_dir().map_err(unknown("the working folder"))?;
    // Only a task knows how much memory it has, so it decides whether that is more than before.
    let limits = RecordedOptions { memory_limit: u64::MAX, ..study.manifest.options.clone() };
    let tasks = plan(study, Shard::WHOLE, &limits);
    let shard = |hash| Shard::index_of(hash, args.shards);
    let array_size = slurm::array_size();
    if array_size == 0 {
        return Err(Failure::input(
            "this cluster allows no job arrays; submit --shard jobs yourself",
        ));
    }
    let mut sbatch_arguments =
        slurm::resources(solve.threads, solve.memory_limit, &args.sbatch_arg);
    sbatch_arguments.extend(args.sbatch_arg.iter().cloned());
    Ok(Submission {
        program: std::env::current_exe().map_err(unknown("the path of tbs"))?,
        arguments: std::env::args_os().skip(2).collect(),
        folder: working_folder.join(folder.path()),
        working_folder,
        shards: args.shards,
        unfinished: tasks.iter().map(|task| shard(&task.entry.instance_hash)).collect(),
        array_size,
        throttle: args.throttle,
        setup: args.setup.clone(),
        sbatch_arguments,
    })
}

fn print_plan(submission: &Submission) -> io::Result<()> {
    let mut out = output::stdout();
    for (path, script) in submission.scripts() {
        writeln!(out, "==> {} <==", output::printable(&path.to_string_lossy()))?;
        out.write_all(&[&script[..], b"\n"].concat())?;
    }
    writeln!(out, "==> commands <==")?;
    let mut earlier = Vec::new();
    for step in submission.arrays().iter().chain([&Step::Report]) {
        let arguments = command_line(&submission.sbatch_arguments(step, &earlier));
        out.write_all(&[b"sbatch ", &arguments[..], b"\n"].concat())?;
        earlier.push(format!("JOB{}", earlier.len() + 1));
    }
    out.flush()
}
