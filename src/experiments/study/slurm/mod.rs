//! Submitting a study's shards to Slurm as job arrays, with a report step after them.

mod script;

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use super::error::{StudyError, cannot};
pub use script::command_line;

/// Slurm's default, for when the cluster does not tell its own.
const DEFAULT_MAX_ARRAY_SIZE: u32 = 1001;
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
    pub sbatch_arguments: Vec<OsString>,
}

/// One call of `sbatch`.
pub enum Step {
    /// `first` is the shard that index 0 stands for.
    Array {
        indices: String,
        first: u32,
    },
    Report,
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
    pub fn arrays(&self) -> Vec<Step> {
        let shards: Vec<u32> = self.unfinished.iter().copied().collect();
        let arrays = shards.chunk_by(|a, b| a / self.array_size == b / self.array_size);
        let steps = arrays.map(|shards| {
            let first = shards[0] - shards[0] % self.array_size;
            let indices: Vec<_> = shards.iter().map(|shard| shard - first).collect();
            Step::Array { indices: ranges(&indices), first }
        });
        steps.collect()
    }

    /// The arguments of `sbatch` for `step`, given the job ids of the steps before it. Of two
    /// equal options sbatch takes the later, so the user's come after our defaults.
    pub fn sbatch_arguments(&self, step: &Step, earlier: &[String]) -> Vec<OsString> {
        let (name, log, script) = match step {
            Step::Array { .. } => ("--job-name=tbs-study", "task-%A_%a.log", TASK_SCRIPT),
            Step::Report => ("--job-name=tbs-report", "report-%j.log", REPORT_SCRIPT),
        };
        let mut output = OsString::from("--output=");
        output.push(script::output(&self.logs(), log));
        let defaults = ["--parsable", name, "--ntasks=1", "--requeue", "--open-mode=append"];
        let mut words = Vec::from(defaults.map(OsString::from));
        words.push(output);
        words.extend(self.sbatch_arguments.iter().cloned());
        // A throttle holds within one array, so throttled arrays take turns.
        let awaited = match (step, self.throttle) {
            (Step::Report, _) => earlier,
            (Step::Array { .. }, Some(_)) => &earlier[earlier.len().saturating_sub(1)..],
            (Step::Array { .. }, None) => &[],
        };
        if !awaited.is_empty() {
            words.push(format!("--dependency=afterany:{}", awaited.join(":")).into());
        }
        let script = self.logs().join(script).into();
        match step {
            Step::Array { indices, first } => {
                let throttle = self.throttle.map(|most| format!("%{most}")).unwrap_or_default();
                let array = format!("--array={indices}{throttle}");
                words.extend([array.into(), script, first.to_string().into()]);
            }
            Step::Report => words.push(script),
        }
        words
    }
}

/// Asks for the cores and the memory that tbs has been told to use. Slurm refuses two ways of
/// stating memory, so any in the `users` own arguments is left alone.
pub fn resources(threads: Option<usize>, memory: Option<u64>, users: &[OsString]) -> Vec<OsString> {
    let states_memory = |word: &OsString| {
        let word = word.to_string_lossy();
        word.starts_with("--mem") && !word.starts_with("--mem-bind")
    };
    let memory = memory.filter(|_| !users.iter().any(states_memory));
    let cores = threads.map(|threads| format!("--cpus-per-task={threads}"));
    // A third more, as tbs by default takes three quarters of what Slurm gives it.
    let memory = memory.map(|bytes| format!("--mem={}M", bytes.div_ceil(3 << 18)));
    cores.into_iter().chain(memory).map(OsString::from).collect()
}

/// Rising numbers as `0-3,7`.
fn ranges(numbers: &[u32]) -> String {
    let runs = numbers.chunk_by(|a, b| a + 1 == *b).map(|run| match run {
        [first, .., last] => format!("{first}-{last}"),
        _ => run[0].to_string(),
    });
    runs.collect::<Vec<_>>().join(",")
}

/// Submits one job, and returns its id.
pub fn sbatch(arguments: &[OsString]) -> Result<String, StudyError> {
    let answer = Command::new("sbatch").args(arguments).stdin(Stdio::null()).output();
    let answer = answer.map_err(cannot("run", Path::new("sbatch")))?;
    // `--parsable` prints `id` or `id;cluster`. A site's wrapper may print lines of its own.
    let printed = String::from_utf8_lossy(&answer.stdout);
    let mut ids =
        printed.lines().filter_map(|line| line.split(';').next()?.trim().parse::<u64>().ok());
    ids.next_back().map(|id| id.to_string()).ok_or_else(|| {
        let said = String::from_utf8_lossy(&answer.stderr);
        StudyError::Refused(format!("sbatch submitted no job: {}", said.trim()))
    })
}

/// The most tasks that the cluster takes in one array.
pub fn array_size() -> u32 {
    let answer = Command::new("scontrol").args(["show", "config"]).stdin(Stdio::null()).output();
    array_size_in(&String::from_utf8_lossy(&answer.map(|answer| answer.stdout).unwrap_or_default()))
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

    #[test]
    fn indices_are_written_as_ranges() {
        assert_eq!(ranges(&[0, 1, 2, 5, 7, 8]), "0-2,5,7-8");
    }
}
