//! What a study still has to do.

use super::kept::Study;
use super::manifest::Entry;
use super::shard::Shard;
use crate::formats::{Fraction, Record, RecordedOptions};
use crate::solver::Status;

/// One run to make.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub entry: &'a Entry,
    /// A heuristic's index in the manifest and its seed, or `None` for the solver.
    pub heuristic: Option<(usize, Option<u64>)>,
}

/// The runs that `shard` lacks, given what each solve may now have. Small instances come first: an
/// early stop then leaves the most results, and the large ones get the cores that fall free.
pub fn plan<'a>(study: &'a Study, shard: Shard, limits: &RecordedOptions) -> Vec<Task<'a>> {
    let mut entries = study.distinct_instances(shard);
    entries.sort_by_key(|entry| (entry.instance.jobs().len(), entry.instance.vehicles()));
    let mut tasks = Vec::new();
    for entry in entries {
        if needs_solving(study, entry, limits) {
            tasks.push(Task { entry, heuristic: None });
        }
        for (index, heuristic) in study.manifest.heuristics.iter().enumerate() {
            let lacks = |&&seed: &&Option<u64>| study.trial(entry, heuristic, seed).is_none();
            let seeds = heuristic.seeds.iter().filter(lacks);
            tasks.extend(seeds.map(|&seed| Task { entry, heuristic: Some((index, seed)) }));
        }
    }
    tasks
}

fn needs_solving(study: &Study, entry: &Entry, limits: &RecordedOptions) -> bool {
    let is_within_gap = |best: Record| {
        let [cost, bound, gap] = [best.cost, best.lower_bound, limits.gap].map(Fraction::from);
        &cost.0 - bound.0 <= gap.0 * cost.0
    };
    !study.attempts(entry).any(|attempt| is_final(attempt, limits))
        && !study.result(entry).is_some_and(is_within_gap)
}

/// Whether a new attempt under `limits` could get no further than this one did.
fn is_final(attempt: &Record, limits: &RecordedOptions) -> bool {
    let time = |options: &RecordedOptions| options.time_limit.unwrap_or(f64::INFINITY);
    let has_more_time = time(limits) > time(&attempt.options);
    let has_more_memory = limits.memory_limit > attempt.options.memory_limit;
    match attempt.status {
        Status::Optimal => true,
        Status::TimeLimit => !(has_more_time || attempt.memory_bound && has_more_memory),
        Status::MemoryLimit => !has_more_memory,
        Status::GapReached | Status::Interrupted => false,
    }
}
