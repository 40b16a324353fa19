//! The memory that a study needs for itself, beside that of its solves.
//!
//! It is estimated and not measured, so that the same command always gives its solves the same
//! memory, and so that a program that calls the library is not charged for its own data.

use super::manifest::Manifest;
use super::shard::Shard;
use crate::system::resources::PROGRAM_BYTES;

pub const MIB: u64 = 1 << 20;

/// The program alone may pass a smaller limit, so no study is refused for needing less than this.
pub const LEAST_LIMIT: u64 = PROGRAM_BYTES + MIB;
/// An entry, beside its JSON.
const PER_INSTANCE: u64 = 250;
/// A run in the index, or the task that will make it.
const PER_RUN: u64 = 750;
/// A row of the report's dataset, which shares its result with the index.
const PER_ROW: u64 = 700;
/// A trial in such a row.
const PER_TRIAL: u64 = 200;
/// A parsed instance, Algorithm 1's schedule, the checker's tables and two copies of each id.
const PER_JOB_IN_USE: u64 = 352;

/// While `workers` tasks of `shard` run.
pub fn while_working(manifest: &Manifest, shard: Shard, workers: usize) -> u64 {
    /// Coarse, so that a few instances more or less do not change the search.
    const STEP: u64 = 8 * MIB;
    let runs = manifest.instances.len() as u64 * (1 + trials(manifest)) / u64::from(shard.count);
    (held(manifest, workers) + PER_RUN * runs).next_multiple_of(STEP)
}

/// At the peak of the report, when the rows are built and the runs are still held.
pub fn while_reporting(manifest: &Manifest, threads: usize) -> u64 {
    let each = PER_RUN + PER_ROW + (PER_RUN + PER_TRIAL) * trials(manifest);
    held(manifest, threads) + each * manifest.instances.len() as u64
}

/// The part that is taken once the manifest is read.
pub fn of_manifest(manifest: &Manifest) -> u64 {
    let entries = manifest.instances.iter();
    PROGRAM_BYTES + entries.map(|entry| PER_INSTANCE + entry.json.get().len() as u64).sum::<u64>()
}

fn held(manifest: &Manifest, in_use: usize) -> u64 {
    let largest = manifest.instances.iter().map(|entry| entry.jobs).max().unwrap_or(0);
    of_manifest(manifest) + PER_JOB_IN_USE * (largest * in_use.min(manifest.instances.len())) as u64
}

/// On each instance.
fn trials(manifest: &Manifest) -> u64 {
    manifest.trials().count() as u64
}
