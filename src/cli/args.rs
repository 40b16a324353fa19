//! Options that several commands share, and the parsers of their values.

use std::time::Duration;

use super::{resources, signals};
use crate::formats::argument::{decimal, positive};
use crate::formats::{MAX_JOBS, SearchOptions};
use crate::model::Instance;
use crate::solver::Options;

const MAX_THREADS: usize = 4096;

#[derive(Clone, Debug, clap::Args)]
#[command(next_help_heading = "Solver")]
pub struct SolveArgs {
    /// Stop each instance after this many seconds [default: none]
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    pub time_limit: Option<Duration>,
    #[command(flatten)]
    pub machine: MachineArgs,
    #[command(flatten)]
    pub search: SearchOptions,
}

#[derive(Clone, Debug, clap::Args)]
pub struct MachineArgs {
    /// Memory for the whole process, such as 500M or 4G [default: fits the machine]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    pub memory_limit: Option<u64>,
    /// Threads [default: the cores that the process may use]
    #[arg(long, value_name = "N", value_parser = threads)]
    pub threads: Option<usize>,
}

impl MachineArgs {
    /// The limits of the whole process, with the machine's defaults filled in.
    pub fn limits(&self, time_limit: Option<Duration>) -> Options {
        Options {
            time_limit,
            memory_limit: self.memory_limit.unwrap_or_else(resources::default_memory),
            threads: Some(self.threads.unwrap_or_else(resources::default_threads)),
            interrupt: signals::flag(),
            ..Options::default()
        }
    }
}

/// `limits` with the memory that the process can spare for work on one of `instances`.
pub fn for_each_of(instances: &[Instance], limits: Options) -> Options {
    let most_jobs = instances.iter().map(|instance| instance.jobs().len()).max().unwrap_or(0);
    Options {
        memory_limit: resources::memory_for_solving(limits.memory_limit, most_jobs),
        ..limits
    }
}

pub fn threads(text: &str) -> Result<usize, String> {
    let threads = up_to(MAX_THREADS, text)?;
    match resources::most_threads() {
        Some((most, cap)) if threads > most => Err(format!("at most {most} fit under {cap}")),
        _ => Ok(threads),
    }
}

pub fn job_count(text: &str) -> Result<usize, String> {
    up_to(MAX_JOBS, text)
}

pub fn up_to(most: usize, text: &str) -> Result<usize, String> {
    let number = Some(positive(text)?).filter(|&number| number <= most);
    number.ok_or_else(|| format!("it must be at most {most}"))
}

pub fn seconds(text: &str) -> Result<Duration, String> {
    Duration::try_from_secs_f64(decimal(text)?.to_f64()).map_err(|_| "it is too long".to_owned())
}

/// Bytes, with K, M, G or T as powers of 1024, as Slurm has them.
fn size(text: &str) -> Result<u64, String> {
    let lower = text.trim().to_ascii_lowercase();
    let bare = lower.strip_suffix("ib").or(lower.strip_suffix('b')).unwrap_or(&lower);
    let mut prefixes = ['k', 'm', 'g', 't'].into_iter().zip(1..);
    let scaled = prefixes.find_map(|(prefix, power)| Some((bare.strip_suffix(prefix)?, power)));
    let (number, power) = scaled.unwrap_or((bare, 0));
    match decimal(number).map(|number| (number.to_f64() * 1024f64.powi(power)) as u64) {
        Ok(bytes) if bytes >= 1 << 20 => Ok(bytes),
        _ => Err("it must be a size of at least 1M, such as 500M or 4G".to_owned()),
    }
}
