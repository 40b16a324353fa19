//! The threads and memory that this process may use, which on a shared node is not all there is.

use std::fs;
use std::path::Path;

use rustix::process::{Resource, getrlimit};

use crate::formats::Machine;

const MIB: u64 = 1 << 20;

/// The cores allowed by affinity and cgroup quota, and by Slurm.
pub fn default_threads() -> usize {
    let allowed = std::thread::available_parallelism().map_or(1, usize::from);
    slurm_cpus(&environment).map_or(allowed, |cpus| allowed.min(cpus as usize))
}

/// Half of the physical memory, or three quarters of a limit by cgroup, Slurm or `ulimit -v`.
pub fn default_memory() -> u64 {
    let groups = fs::read_to_string("/proc/self/cgroup").unwrap_or_default();
    let limits = [
        cgroup_memory(&groups, Path::new("/sys/fs/cgroup")),
        slurm_memory(&environment),
        getrlimit(Resource::As).current,
    ];
    let physical = Some(Machine::physical_memory()).filter(|&bytes| bytes > 0).unwrap_or(4 << 30);
    limits.into_iter().flatten().map(|limit| limit / 4 * 3).fold(physical / 2, u64::min)
}

/// What is left of the whole process's `limit` for solving, beside what the process holds now and
/// what it will need to report on `jobs` jobs.
pub fn memory_for_solving(limit: u64, jobs: usize) -> u64 {
    /// Algorithm 1's schedule, the checker's tables and two copies of each id.
    const REPORT_BYTES_PER_JOB: u64 = 256;
    /// Coarse, so that a few pages more or less do not change the search from run to run.
    const STEP: u64 = 8 * MIB;
    let held = resident_memory().unwrap_or(0) + REPORT_BYTES_PER_JOB * jobs as u64;
    limit.saturating_sub(held.next_multiple_of(STEP))
}

fn resident_memory() -> Option<u64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let size = status.lines().find_map(|line| line.strip_prefix("VmRSS:"))?;
    Some(size.split_whitespace().next()?.parse::<u64>().ok()? * 1024)
}

/// A variable that holds a positive number. Slurm writes 0 for "no limit".
fn environment(name: &str) -> Option<u64> {
    std::env::var(name).ok()?.trim().parse().ok().filter(|&number| number > 0)
}

fn slurm_cpus(variable: &dyn Fn(&str) -> Option<u64>) -> Option<u64> {
    variable("SLURM_CPUS_PER_TASK").or_else(|| variable("SLURM_CPUS_ON_NODE"))
}

fn slurm_memory(variable: &dyn Fn(&str) -> Option<u64>) -> Option<u64> {
    let per_cpu = || variable("SLURM_MEM_PER_CPU")?.checked_mul(slurm_cpus(variable).unwrap_or(1));
    variable("SLURM_MEM_PER_NODE").or_else(per_cpu)?.checked_mul(MIB)
}

/// The tightest limit on this process's cgroup or any above it, in version 1 or 2.
fn cgroup_memory(membership: &str, root: &Path) -> Option<u64> {
    let tightest = |line: &str| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let (mount, file) = if controllers.is_empty() {
            (root.to_owned(), "memory.max")
        } else if controllers.split(',').any(|name| name == "memory") {
            (root.join("memory"), "memory.limit_in_bytes")
        } else {
            return None;
        };
        let limit = |group: &Path| -> Option<u64> {
            fs::read_to_string(mount.join(group).join(file)).ok()?.trim().parse().ok()
        };
        Path::new(group.trim_start_matches('/')).ancestors().filter_map(limit).min()
    };
    membership.lines().filter_map(tightest).min()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_tightest_cgroup_above_the_process_counts() {
        let root = tempfile::tempdir().unwrap();
        for (file, limit) in [
            ("job/memory.max", "1000\n"),
            ("job/step/memory.max", "max\n"),
            ("other/memory.max", "1\n"),
            ("memory/memory.limit_in_bytes", "9223372036854771712\n"),
            ("memory/job/memory.limit_in_bytes", "700\n"),
        ] {
            let path = root.path().join(file);
            fs::create_dir_all(path.parent().unwrap()).unwrap();
            fs::write(path, limit).unwrap();
        }
        assert_eq!(cgroup_memory("0::/job/step\n", root.path()), Some(1000));
        assert_eq!(cgroup_memory("5:cpu:/other\n4:memory:/job/step\n", root.path()), Some(700));
        assert_eq!(cgroup_memory("0::/\n", root.path()), None);
    }

    #[test]
    fn slurm_states_memory_by_node_or_by_cpu() {
        let memory = |variables: &[(&str, u64)]| {
            slurm_memory(&|name| variables.iter().find(|pair| pair.0 == name).map(|pair| pair.1))
        };
        assert_eq!(memory(&[("SLURM_MEM_PER_NODE", 500)]), Some(500 * MIB));
        let per_cpu = [("SLURM_MEM_PER_CPU", 100), ("SLURM_CPUS_PER_TASK", 4)];
        assert_eq!(memory(&per_cpu), Some(400 * MIB));
        assert_eq!(memory(&[("SLURM_CPUS_PER_TASK", 4)]), None);
    }
}
