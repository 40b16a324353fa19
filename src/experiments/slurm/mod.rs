//! Submitting a study's shards to Slurm as job arrays, with a report step after them.

mod arguments;
mod commands;
mod script;

use std::collections::BTreeSet;
use std::ffi::{OsStr, OsString};
use std::path::PathBuf;

pub use arguments::UserArguments;
pub use commands::{Job, SbatchError, array_size};
pub use script::{command_line, recorded_command};

use crate::experiments::heuristic::redacted_argument;

const TASK_SCRIPT: &str = "task.sh";
const REPORT_SCRIPT: &str = "report.sh";

/// A study to run on a cluster. Paths are absolute, and the nodes must see the same files there.
pub struct Submission {
    pub program: PathBuf,
    /// What follows `tbs study`.
    pub arguments: Vec<OsString>,
    pub working_folder: PathBuf,
    pub folder: PathBuf,
    pub shards: u32,
    /// The shards that have work left.
    pub unfinished: BTreeSet<u32>,
    /// The most tasks in one array.
    pub array_size: u32,
    /// The most tasks that run at once.
    pub throttle: Option<u32>,
    pub setup: Vec<String>,
    /// The cores and the memory that tbs has been told to use, and so asks for.
    pub threads: Option<usize>,
    pub memory: Option<u64>,
    pub user_arguments: UserArguments,
}

/// One call of `sbatch`.
#[derive(Clone, Copy)]
pub enum Step<'a> {
    /// The shards of one array, in rising order.
    Array(&'a [u32]),
    Report,
}

/// How far a submission got.
pub struct Submitted {
    pub arrays: Vec<Job>,
    /// The shards from the array that went wrong on, as ranges, and what went wrong.
    pub left_out: Option<(String, SbatchError)>,
    /// `None` if it was not tried, because no array was accepted.
    pub report: Option<Result<Job, SbatchError>>,
}

impl Submission {
    /// The folder of the scripts and the logs.
    pub fn logs(&self) -> PathBuf {
        self.folder.join("slurm")
    }

    /// Each script's path and text.
    pub fn scripts(&self) -> [(PathBuf, Vec<u8>); 2] {
        [
            (self.logs().join(TASK_SCRIPT), script::task(self)),
            (self.logs().join(REPORT_SCRIPT), script::report(self)),
        ]
    }

    /// The unfinished shards, in arrays whose indices stay below the cluster's limit.
    pub fn arrays(&self) -> Vec<Vec<u32>> {
        let shards: Vec<u32> = self.unfinished.iter().copied().collect();
        let arrays = shards.chunk_by(|a, b| a / self.array_size == b / self.array_size);
        arrays.map(<[u32]>::to_vec).collect()
    }

    /// Submits the arrays until one is refused, and then the report. The scripts must be in place.
    /// `relay` gets whatever sbatch says on standard error.
    pub fn submit(&self, relay: &(dyn Fn(&str) + Sync)) -> Submitted {
        let sbatch = |step: Step, earlier: &[Job]| {
            commands::sbatch(&self.sbatch_arguments(step, earlier), &self.variables(), relay)
        };
        let (mut arrays, mut left_out) = (Vec::new(), None);
        for shards in self.arrays() {
            match sbatch(Step::Array(&shards), &arrays) {
                Ok(job) => arrays.push(job),
                Err(cause) => {
                    let rest: Vec<_> = self.unfinished.range(shards[0]..).copied().collect();
                    // As under `--wait`, where a task failed: the report should still follow it.
                    if let SbatchError::Failed(job, _) = &cause {
                        arrays.push(job.clone());
                    }
                    left_out = Some((ranges(&rest), cause));
                    break;
                }
            }
        }
        let has_begun = !arrays.is_empty() || left_out.is_none();
        let report = has_begun.then(|| sbatch(Step::Report, &arrays));
        Submitted { arrays, left_out, report }
    }

    /// The arguments of `sbatch` for `step`, given the jobs of the steps before it. Of two equal
    /// options sbatch takes the later, so the user's come after our defaults.
    pub fn sbatch_arguments(&self, step: Step, earlier: &[Job]) -> Vec<OsString> {
        let (name, log, script) = match step {
            Step::Array(_) => ("--job-name=tbs-study", "task-%A_%a.log", TASK_SCRIPT),
            Step::Report => ("--job-name=tbs-report", "report-%j.log", REPORT_SCRIPT),
        };
        let mut output = OsString::from("--output=");
        output.push(script::output(&self.logs(), log));
        let defaults = ["--parsable", name, "--ntasks=1", "--requeue", "--open-mode=append"];
        let mut words = Vec::from(defaults.map(OsString::from));
        words.push(output);
        words.extend(self.resources().map(OsString::from));
        words.extend(self.user_arguments.words().iter().cloned());
        words.extend(self.export().map(OsString::from));
        // A job can wait only for jobs on its own cluster, and sbatch may choose among several.
        let chosen = self.user_arguments.clusters().and(earlier.first());
        let cluster = chosen.and_then(|job| job.cluster.as_ref());
        words.extend(cluster.map(|cluster| format!("--clusters={cluster}").into()));
        words.extend(self.dependency(step, earlier).map(OsString::from));
        let script = self.logs().join(script).into();
        match step {
            Step::Array(shards) => {
                // The script adds this to each index.
                let first = shards[0] - shards[0] % self.array_size;
                let indices: Vec<_> = shards.iter().map(|shard| shard - first).collect();
                let throttle = self.throttle.map(|most| format!("%{most}")).unwrap_or_default();
                let array = format!("--array={}{throttle}", ranges(&indices));
                words.extend([array.into(), script, first.to_string().into()]);
            }
            Step::Report => words.push(script),
        }
        words
    }

    /// The arguments that may hold a key, by the variables that take them to the tasks. The script
    /// cannot, because it stays in the study's folder.
    fn variables(&self) -> Vec<(String, &OsString)> {
        let previous = [OsStr::new("")].into_iter().chain(self.arguments.iter().map(AsRef::as_ref));
        let hidden = previous.zip(&self.arguments).filter(|(previous, argument)| {
            let argument = argument.to_string_lossy();
            redacted_argument(&previous.to_string_lossy(), &argument) != argument
        });
        hidden.zip(1..).map(|((_, argument), n)| (format!("TBS_METHOD_{n}"), argument)).collect()
    }

    /// Adds those variables to the user's own choice of what the jobs inherit.
    fn export(&self) -> Option<String> {
        let names: Vec<_> = self.variables().into_iter().map(|(name, _)| name).collect();
        let chosen = self.user_arguments.export().filter(|_| !names.is_empty())?;
        let is_nothing = ["NONE", "NIL"].contains(&chosen.to_uppercase().as_str());
        let before = if is_nothing { String::new() } else { chosen + "," };
        Some(format!("--export={before}{}", names.join(",")))
    }

    /// Slurm refuses two ways of stating memory, so the user's own is left alone.
    fn resources(&self) -> impl Iterator<Item = String> {
        let cores = self.threads.map(|threads| format!("--cpus-per-task={threads}"));
        let memory = self.memory.filter(|_| !self.user_arguments.states_memory());
        // A third more, as tbs by default takes three quarters of what Slurm gives it.
        cores.into_iter().chain(memory.map(|bytes| format!("--mem={}M", bytes.div_ceil(3 << 18))))
    }

    /// What `step` waits for among our own jobs, joined to what the user asked it to wait for.
    fn dependency(&self, step: Step, earlier: &[Job]) -> Option<String> {
        // A throttle holds within one array, so throttled arrays take turns.
        let awaited = match (step, self.throttle) {
            (Step::Report, _) => earlier,
            (Step::Array(_), Some(_)) => &earlier[earlier.len().saturating_sub(1)..],
            (Step::Array(_), None) => &[],
        };
        let ids: Vec<_> = awaited.iter().map(|job| job.id.as_str()).collect();
        // Slurm cannot mix "or" with "and"; but the jobs awaited have waited for the user's.
        let users = self.user_arguments.dependency().filter(|list| !list.contains('?'));
        let users = users.map(|list| format!("{list},")).unwrap_or_default();
        (!ids.is_empty()).then(|| format!("--dependency={users}afterany:{}", ids.join(":")))
    }
}

/// Rising numbers as `0-3,7`.
fn ranges(numbers: &[u32]) -> String {
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(",")
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn indices_are_written_as_ranges() {
        assert_eq!(ranges(&[0, 1, 2, 5, 7, 8]), "0-2,5,7-8");
    }
}
