//! The options of `tbs study`.

use std::path::PathBuf;
use std::time::Duration;

use crate::cli::args::{SolveArgs, seconds, threads, up_to};
use crate::cli::slurm::SlurmArgs;
use crate::experiments::heuristic::{Heuristic, LowerBound};
use crate::experiments::slurm::recorded_command;
use crate::experiments::study::{Shard, StudyOptions};
use crate::formats::ReadOptions;
use crate::report::input::ReportOptions;

const MAX_REPEATS: usize = 10_000;

#[derive(Debug, clap::Args)]
#[command(after_help = "\
Run again, it goes on where it stopped. With more time or memory, it continues what is unproved.
Your own programs run again each time, unless --keep names them.

Examples:
  tbs study instances/quick.jsonl --out study
  tbs study instances/n50.jsonl --out study --time-limit 60 --certify
  tbs study instances/n50.jsonl --out study --heuristic 'mine=python3 mine.py'")]
pub struct Args {
    /// Files and folders of instances, another study's folder, or - for standard input
    #[arg(value_name = "PATH", required = true)]
    pub paths: Vec<PathBuf>,
    /// The folder that keeps the runs and the report
    #[arg(long, value_name = "DIR")]
    pub out: PathBuf,
    /// Add a certificate to each result that has none, under the solver's limits
    #[arg(long)]
    certify: bool,
    /// How many instances run at once; 1 gives times fit to publish [default: one for each thread]
    #[arg(long, value_name = "N", value_parser = threads)]
    workers: Option<usize>,
    /// Run only share I of N, with I from 0
    #[arg(long, value_name = "I/N", conflicts_with = "slurm")]
    shard: Option<Shard>,
    /// Set aside the runs that this version of tbs made, and do them again
    #[arg(long, value_name = "VERSION")]
    set_aside: Vec<String>,
    /// Print each instance's result as a line of JSON, in place of the tables
    #[arg(long, conflicts_with = "slurm")]
    pub json: bool,
    #[command(flatten)]
    pub solve: SolveArgs,
    #[command(flatten)]
    subjects: SubjectArgs,
    #[command(flatten)]
    layout: ReportOptions,
    #[command(flatten)]
    pub cluster: SlurmArgs,
    #[command(flatten)]
    input: ReadOptions,
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Heuristics and lower bounds")]
struct SubjectArgs {
    /// Also run order13, smith, local-search, or your own program as 'NAME=COMMAND'
    #[arg(long, value_name = "NAME[=COMMAND]")]
    heuristic: Vec<Heuristic>,
    /// Also compute a bound that tbs bounds lists, or your own as 'NAME=COMMAND'
    #[arg(long, value_name = "NAME[=COMMAND]")]
    lower_bound: Vec<LowerBound>,
    /// Stop each run of a heuristic or a lower bound after this many seconds
    #[arg(long, value_name = "SECONDS", default_value = "60", value_parser = seconds)]
    heuristic_time_limit: Duration,
    /// Runs on each instance, for a heuristic that takes a seed
    #[arg(long, value_name = "N", default_value = "1", value_parser = |n: &str| up_to(MAX_REPEATS, n))]
    repeats: usize,
    /// The seed of the first repeat; each further one adds 1
    #[arg(long, default_value_t = 1)]
    seed: u64,
    /// Keep the runs of this program of yours, whose code has not changed since they were made
    #[arg(long, value_name = "NAME")]
    keep: Vec<String>,
    /// Set aside the runs of this heuristic or lower bound, and do them again
    #[arg(long, value_name = "NAME")]
    rerun: Vec<String>,
}

impl Args {
    pub fn options(&self) -> StudyOptions {
        StudyOptions {
            solver: self.solve.machine.limits(self.solve.time_limit),
            search: Some(self.solve.search.clone()),
            workers: self.workers,
            certify: self.certify,
            heuristics: self.subjects.heuristic.clone(),
            lower_bounds: self.subjects.lower_bound.clone(),
            heuristic_time_limit: self.subjects.heuristic_time_limit,
            repeats: self.subjects.repeats,
            seed: self.subjects.seed,
            keep: self.subjects.keep.clone(),
            rerun: self.subjects.rerun.clone(),
            set_aside: self.set_aside.clone(),
            shard: self.cluster.array_task.or(self.shard).unwrap_or(Shard::WHOLE),
            read: self.input.clone(),
            layout: self.layout.clone(),
            command: Some(self.command()),
        }
    }

    /// The command line, and the same one for every shard.
    fn command(&self) -> String {
        let words = crate::cli::invocation::words();
        let mut words: Vec<_> = words.iter().map(|word| word.to_string_lossy().into()).collect();
        words[0] = "tbs".into();
        let command = recorded_command(&words);
        let Some(Shard { index, count }) = self.shard else { return command };
        ["--shard ", "--shard="].iter().fold(command, |command, flag| {
            command.replace(&format!("{flag}{index}/{count}"), &format!("{flag}I/{count}"))
        })
    }
}
