//! What a study still has to do.

use super::best::Best;
use super::entry::Entry;
use super::event::Workload;
use super::line::CertificateLimits;
use super::results::Study;
use super::run::ResultBrief;
use super::shard::Shard;
use super::stale::Trials;
use crate::experiments::heuristic::Role;
use crate::formats::{Fraction, Record, RecordedOptions};
use crate::solver::Status;

/// One run to make.
pub struct Task<'a> {
    pub entry: &'a Entry,
    pub work: Work,
}

pub enum Work {
    /// With its certificate, if the study wants those.
    Solve,
    /// The same afresh, after this attempt gave way. That is kept only if the study stops first.
    Restart(Box<Attempt>),
    /// A certificate for a kept result: one that this process made, or else the study's best.
    Certify(Option<Box<Attempt>>),
    /// `spec` is an index into the manifest's heuristics or lower bounds.
    Trial { role: Role, spec: usize, seed: Option<u64> },
}

/// A result, and the ids of the solves that it builds on.
pub struct Attempt {
    pub record: Record,
    pub continues: Vec<String>,
}

/// The runs that `shard` lacks, given what each solve and each search for a certificate may now
/// have. Small instances come first: an early stop then leaves the most results, and the large ones
/// get the cores that fall free. The user's code comes last, because the next command would repeat
/// it; but it runs on the first instance at once, so that a slip in it shows.
pub fn plan<'a>(
    study: &'a Study,
    shard: Shard,
    limits: &RecordedOptions,
    certify: Option<CertificateLimits>,
) -> Vec<Task<'a>> {
    let mut entries = study.distinct_instances(shard);
    entries.sort_by_key(|entry| (entry.jobs, entry.vehicles));
    let is_built_in = Role::BOTH.map(|role| {
        let specs = study.manifest.specs(role).iter();
        specs.map(|spec| role.is_built_in(&spec.name)).collect::<Vec<_>>()
    });
    let (mut tasks, mut last) = (Vec::new(), Vec::new());
    for (place, entry) in entries.into_iter().enumerate() {
        let mut add = |work| tasks.push(Task { entry, work });
        // A refuted run is an alarm, which a new run beside it would not silence.
        match study.best(entry) {
            _ if study.is_refuted(entry) => {}
            None => add(Work::Solve),
            Some(best) if needs_solving(&best, limits) => add(Work::Solve),
            Some(best) if certify.is_some_and(|limits| best.may_be_certified(limits)) => {
                add(Work::Certify(None));
            }
            Some(_) => {}
        }
        for role in Role::BOTH {
            for (index, spec) in study.manifest.specs(role).iter().enumerate() {
                let lacks = |&&seed: &&Option<u64>| study.trial(entry, role, spec, seed).is_none();
                let trial = |&seed| Task { entry, work: Work::Trial { role, spec: index, seed } };
                let is_early = place == 0 || is_built_in[role as usize][index];
                let list = if is_early { &mut tasks } else { &mut last };
                list.extend(spec.seeds.iter().filter(lacks).map(trial));
            }
        }
    }
    tasks.append(&mut last);
    tasks
}

/// The runs of other shards that this one has set aside.
pub fn adopt<'a>(study: &'a Study, trials: &Trials) -> Vec<Task<'a>> {
    let mut tasks = Vec::new();
    let entries = if trials.is_empty() { vec![] } else { study.distinct_instances(Shard::WHOLE) };
    for (entry, role) in entries.into_iter().flat_map(|entry| Role::BOTH.map(|own| (entry, own))) {
        for (index, spec) in study.manifest.specs(role).iter().enumerate() {
            if trials.contains(&(entry.instance_hash.to_string(), spec.name.clone())) {
                let trial = |&seed| Task { entry, work: Work::Trial { role, spec: index, seed } };
                tasks.extend(spec.seeds.iter().map(trial));
            }
        }
    }
    tasks
}

pub fn workload(tasks: &[Task]) -> Workload {
    let mut workload = Workload::default();
    for task in tasks {
        *match task.work {
            Work::Solve | Work::Restart(_) => &mut workload.solves,
            Work::Certify(_) => &mut workload.certificates,
            Work::Trial { role: Role::Heuristic, .. } => &mut workload.heuristic_runs,
            Work::Trial { role: Role::LowerBound, .. } => &mut workload.lower_bounds,
        } += 1;
    }
    workload
}

fn needs_solving(best: &Best, limits: &RecordedOptions) -> bool {
    let is_within_gap = || {
        let [cost, bound, gap] = [best.cost, best.bound, limits.search.gap].map(Fraction::from);
        &cost.0 - bound.0 <= gap.0 * cost.0
    };
    let mut attempts = best.solves.iter().filter_map(|run| run.result());
    !attempts.any(|attempt| is_final(attempt, limits)) && !is_within_gap()
}

/// Whether `limits` offer no more than this attempt had of what stopped it.
fn is_final(attempt: &ResultBrief, limits: &RecordedOptions) -> bool {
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
