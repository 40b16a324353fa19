//! The threads and memory that this process may use, which on a shared node is not all there is.

use std::sync::LazyLock;

use sysinfo::{MemoryRefreshKind, System};

use super::Cap;
use super::slurm::Allocation;
use crate::system::memory_in_use;

const MIB: u64 = 1 << 20;
/// The program itself, once its code has been run and its threads have started.
pub const PROGRAM_BYTES: u64 = 16 * MIB;
/// What a thread reserves for its stack, with the threads that read a user's program.
const THREAD_BYTES: u64 = 3 * MIB;

/// The cores allowed by affinity and cgroup quota, and by Slurm. Under a small cap on memory, no
/// more than leave most of it for the work.
pub fn default_threads() -> usize {
    let allowed = std::thread::available_parallelism().map_or(1, usize::from);
    let affordable = Cap::all().map(|cap| cap.bytes() / (8 * THREAD_BYTES));
    let limits = affordable.chain(Allocation::current().cpus);
    limits.fold(allowed as u64, u64::min).max(1) as usize
}

/// The threads whose stacks would take half of a cap on reserved memory, and that cap.
pub fn most_threads() -> Option<(usize, Cap)> {
    let cap = Cap::all().find(|cap| matches!(cap, Cap::Reserved(_)))?;
    Some(((cap.bytes() / (2 * THREAD_BYTES)).max(1) as usize, cap))
}

/// Half of the physical memory, or three quarters of a limit by cgroup, Slurm or `ulimit -v`.
pub fn default_memory() -> u64 {
    let limits = Cap::all().map(Cap::bytes).chain(Allocation::current().memory);
    let physical = Some(physical_memory()).filter(|&bytes| bytes > 0).unwrap_or(4 << 30);
    limits.map(|limit| limit / 4 * 3).fold(physical / 2, u64::min)
}

/// In bytes; 0 if the system does not tell.
pub fn physical_memory() -> u64 {
    static BYTES: LazyLock<u64> = LazyLock::new(|| {
        let mut system = System::new();
        system.refresh_memory_specifics(MemoryRefreshKind::nothing().with_ram());
        system.total_memory()
    });
    *BYTES
}

/// What is left of the whole process's `limit` for solving, beside what the process holds now and
/// what it will need to report on `jobs` jobs. It fits under the system's caps, whatever `limit` is.
pub fn memory_for_solving(limit: u64, jobs: usize) -> u64 {
    /// Algorithm 1's schedule, the checker's tables and two copies of each id.
    const REPORT_BYTES_PER_JOB: u64 = 256;
    /// Coarse, so that a few pages more or less do not change the search from run to run.
    const STEP: u64 = 8 * MIB;
    let report = REPORT_BYTES_PER_JOB * jobs as u64;
    let held = (memory_in_use().resident.unwrap_or(0) + report).max(PROGRAM_BYTES);
    let under_caps = Cap::all().map(|cap| {
        let usable = match cap {
            // A growing table reserves up to twice what it holds.
            Cap::Reserved(_) => {
                cap.room().saturating_sub(THREAD_BYTES * default_threads() as u64) / 2
            }
            Cap::Resident(_) => cap.room() / 8 * 7,
        };
        usable.saturating_sub(report) / STEP * STEP
    });
    // The rounding overstates what is held, and a search never quite fills its share.
    let limit = limit.saturating_add(STEP.min(limit / 10));
    under_caps.fold(limit.saturating_sub(held.next_multiple_of(STEP)), u64::min)
}
