//! Calling `sbatch` and `scontrol`.

use std::ffi::OsString;
use std::io::{self, BufRead, BufReader};
use std::process::{Command, ExitStatus, Stdio};
use std::thread;

/// Slurm's default, for when the cluster does not tell its own.
const DEFAULT_MAX_ARRAY_SIZE: u32 = 1001;
/// Variables that begin so describe the job that we may be running in. A new job inherits those
/// that Slurm does not set for it, and its tasks would take them for their own.
const ENCLOSING_JOB: [&str; 11] = [
    "SLURM_ARRAY_",
    "SLURM_CPUS_",
    "SLURM_CPU_BIND",
    "SLURM_MEM_",
    "SLURM_NODEID",
    "SLURM_NPROCS",
    "SLURM_NTASKS",
    "SLURM_STEP",
    "SLURM_TASKS_PER_NODE",
    "SLURM_TRES_PER_TASK",
    "SRUN_CPUS_PER_TASK",
];

/// A job in the queue.
#[derive(Clone, Debug)]
pub struct Job {
    pub id: String,
    /// Where sbatch put it, if it says so.
    pub cluster: Option<String>,
}

/// Why a call of `sbatch` did not go as it should.
#[derive(Debug, thiserror::Error)]
pub enum SbatchError {
    #[error("cannot run sbatch: {0}")]
    Start(#[from] io::Error),
    #[error("sbatch submitted no job, and ended with {0}")]
    Refused(ExitStatus),
    #[error("sbatch named job {}, but ended with {}", .0.id, .1)]
    Failed(Job, ExitStatus),
    #[error("sbatch named no job, though it ended well; squeue shows whether it submitted one")]
    NoId,
}

/// Submits one job. `relay` gets each line of sbatch's standard error as it comes, because sbatch
/// may wait for minutes at a full queue.
pub fn sbatch(
    arguments: &[OsString],
    variables: &[(String, &OsString)],
    relay: &(dyn Fn(&str) + Sync),
) -> Result<Job, SbatchError> {
    let mut command = Command::new("sbatch");
    command.args(arguments).stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
    for (name, _) in std::env::vars_os() {
        if ENCLOSING_JOB.iter().any(|start| name.to_string_lossy().starts_with(start)) {
            command.env_remove(name);
        }
    }
    let mut child = command.envs(variables.iter().cloned()).spawn()?;
    let said = BufReader::new(child.stderr.take().expect("it is piped")).split(b'\n');
    let answer = thread::scope(|scope| {
        let lines = said.map_while(Result::ok);
        let relay_all = || lines.for_each(|line| relay(String::from_utf8_lossy(&line).trim_end()));
        thread::Builder::new().spawn_scoped(scope, relay_all)?;
        child.wait_with_output()
    })?;
    match (job_in(&String::from_utf8_lossy(&answer.stdout)), answer.status.success()) {
        (Some(job), true) => Ok(job),
        (Some(job), false) => Err(SbatchError::Failed(job, answer.status)),
        (None, true) => Err(SbatchError::NoId),
        (None, false) => Err(SbatchError::Refused(answer.status)),
    }
}

/// `--parsable` prints `id` or `id;cluster`. A site's wrapper may print lines of its own.
fn job_in(printed: &str) -> Option<Job> {
    printed.lines().rev().find_map(|line| {
        let mut parts = line.trim().split(';');
        let id = parts.next()?.parse::<u64>().ok()?.to_string();
        Some(Job { id, cluster: parts.next().map(str::to_owned) })
    })
}

/// The most tasks that an array may have on each of `clusters`, a comma list, or on the local one.
pub fn array_size(clusters: Option<&str>) -> u32 {
    let size_on = |cluster: Option<&str>| {
        let mut command = Command::new("scontrol");
        command.args(cluster.map(|cluster| format!("--clusters={cluster}")));
        let config = command.args(["show", "config"]).stdin(Stdio::null()).output();
        array_size_in(&String::from_utf8_lossy(
            &config.map(|config| config.stdout).unwrap_or_default(),
        ))
    };
    // scontrol asks one cluster at a time.
    let least = |list: &str| list.split(',').map(|cluster| size_on(Some(cluster))).min();
    clusters.and_then(least).unwrap_or_else(|| size_on(None))
}

fn array_size_in(config: &str) -> u32 {
    let setting = |name: &str| {
        let value = config.split_once(name)?.1.trim_start_matches([' ', '=']);
        value.split(|c: char| !c.is_ascii_digit()).next()?.parse::<u32>().ok()
    };
    let size = setting("MaxArraySize").unwrap_or(DEFAULT_MAX_ARRAY_SIZE);
    setting("max_array_tasks").map_or(size, |tasks| tasks.min(size))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_smaller_of_the_clusters_two_limits_holds() {
        assert_eq!(array_size_in(""), 1001);
        assert_eq!(array_size_in("MaxArraySize            = 40\nMaxJobCount = 9\n"), 40);
        let both = "MaxArraySize = 100001\nSchedulerParameters = defer,max_array_tasks=500,x\n";
        assert_eq!(array_size_in(both), 500);
    }
}
