//! What a study still has to do, and which of its kept runs a new command may not use.
//!
//! tbs cannot know that a user's code is as it was: it may import, start or read anything. So its
//! runs are made again by every command, unless the user vouches for it with `--keep`.

use std::time::Duration;

use rustc_hash::FxHashSet;

use super::best::Best;
use super::error::{StudyError, refused};
use super::event::Workload;
use super::folder::Folder;
use super::index::{Run, RunIndex, Scrutiny};
use super::line::CertificateLimits;
use super::manifest::{Entry, Manifest, MethodSpec};
use super::options::StudyOptions;
use super::results::Study;
use super::shard::Shard;
use crate::experiments::heuristic::Role;
use crate::formats::{Fraction, Record, RecordedOptions};
use crate::report::input::SolverRun;
use crate::solver::Status;

/// More work than this is not thrown away unasked.
const MOST_REPEATED: Duration = Duration::from_secs(600);

/// One run to make.
pub struct Task<'a> {
    pub entry: &'a Entry,
    pub work: Work<'a>,
}

pub enum Work<'a> {
    /// With its certificate, if the study wants those.
    Solve,
    /// The same afresh, after this attempt gave way. That is kept only if the study stops first.
    Restart(Box<Attempt>),
    /// A certificate for a kept result: one that this process made, or else the study's best.
    Certify(Option<Box<Attempt>>),
    /// With its seed.
    Trial(&'a MethodSpec, Option<u64>),
}

/// A result, and the ids of the solves that it builds on.
pub struct Attempt {
    pub record: Record,
    pub continues: Vec<String>,
}

/// What a command does about the kept runs.
#[derive(Default)]
pub struct Stale {
    /// The ids of the runs to set aside.
    pub withdrawn: Vec<String>,
    /// The other shards' among them, by instance hash and method. This command makes them again, as
    /// those shards may have ended.
    adopted: FxHashSet<(Box<str>, Box<str>)>,
}

/// The runs that `shard` lacks, given what each solve and each search for a certificate may now
/// have. Small instances come first: an early stop then leaves the most results, and the large ones
/// get the cores that fall free. The user's code comes last, because the next command would repeat
/// it; but it runs on the first instance at once, so that a slip in it shows.
pub fn plan<'a>(
    study: &'a Study,
    shard: Shard,
    stale: &Stale,
    limits: &RecordedOptions,
    certify: Option<CertificateLimits>,
) -> Vec<Task<'a>> {
    let mut entries = study.distinct_instances(shard);
    entries.sort_by_key(|entry| (entry.jobs, entry.vehicles));
    let trials = || study.manifest.trials();
    let are_built_in: Vec<_> = trials().map(|(spec, _)| spec.is_built_in()).collect();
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
        for ((spec, seed), &is_built_in) in trials().zip(&are_built_in) {
            if study.trial(entry, spec, seed).is_none() {
                let list = if place == 0 || is_built_in { &mut tasks } else { &mut last };
                list.push(Task { entry, work: Work::Trial(spec, seed) });
            }
        }
    }
    tasks.append(&mut last);
    for entry in study.distinct_instances(Shard::WHOLE) {
        let key = |spec: &MethodSpec| (entry.instance_hash.clone(), spec.name.as_str().into());
        let adopted = trials().filter(|(spec, _)| stale.adopted.contains(&key(spec)));
        tasks.extend(adopted.map(|(spec, seed)| Task { entry, work: Work::Trial(spec, seed) }));
    }
    tasks
}

pub fn workload(tasks: &[Task]) -> Workload {
    let mut workload = Workload::default();
    for task in tasks {
        *match task.work {
            Work::Solve | Work::Restart(_) => &mut workload.solves,
            Work::Certify(_) => &mut workload.certificates,
            Work::Trial(spec, _) if spec.role == Role::Heuristic => &mut workload.heuristic_runs,
            Work::Trial(..) => &mut workload.lower_bounds,
        } += 1;
    }
    workload
}

fn needs_solving(best: &Best, limits: &RecordedOptions) -> bool {
    let is_within_gap = || {
        let [cost, bound, gap] =
            [best.result.cost, best.result.lower_bound, limits.search.gap].map(Fraction::from);
        &cost.0 - bound.0 <= gap.0 * cost.0
    };
    let mut attempts = best.solves.iter().filter_map(|run| run.result());
    !attempts.any(|attempt| is_final(attempt, limits)) && !is_within_gap()
}

/// Whether `limits` offer no more than this attempt had of what stopped it.
fn is_final(attempt: &SolverRun, limits: &RecordedOptions) -> bool {
    let time = |options: &RecordedOptions| options.time_limit.unwrap_or(f64::INFINITY);
    let has_more_time = time(limits) > time(&attempt.settings.options);
    let has_more_memory = limits.memory_limit > attempt.settings.options.memory_limit;
    match attempt.status {
        Status::Optimal => true,
        Status::TimeLimit => !(has_more_time || attempt.memory_bound && has_more_memory),
        Status::MemoryLimit => !has_more_memory,
        Status::GapReached | Status::Interrupted => false,
    }
}

impl Stale {
    /// Takes the stale runs out of `index`. Every shard's go, or a table would mix two versions.
    pub fn withdraw(
        folder: &Folder,
        manifest: &Manifest,
        index: &mut RunIndex,
        options: &StudyOptions,
    ) -> Result<Self, StudyError> {
        let StudyOptions { keep, rerun, set_aside, shard, .. } = options;
        let mut withdrawn = index.withdraw(|run| set_aside.iter().any(|old| old == run.version()));
        let own = manifest.methods().filter(|spec| !spec.is_built_in()).map(|spec| &spec.name);
        let doubted: Vec<_> =
            own.filter(|name| !keep.contains(name) && !rerun.contains(name)).collect();
        let names = || rerun.iter().chain(doubted.iter().copied());
        let is_stale =
            |run: &Run| run.trial().is_some_and(|own| names().any(|name| *own.name == **name));

        let mut whole;
        let mut all = index;
        if *shard != Shard::WHOLE && names().next().is_some() {
            whole = RunIndex::read(folder, Shard::WHOLE, Scrutiny::None)?;
            all.runs.retain(|run| !is_stale(run));
            all = &mut whole;
        }
        doubted.iter().try_for_each(|name| check_cheap(name, all))?;
        let others =
            all.runs.iter().filter(|run| is_stale(run) && !shard.holds(&run.instance_hash));
        let others = others.filter_map(Run::trial);
        let adopted = others.map(|own| (own.instance_hash.clone(), own.name.clone())).collect();
        withdrawn.extend(all.withdraw(is_stale));
        Ok(Self { withdrawn, adopted })
    }
}

/// Refuses to set aside costly runs unasked. Those of another command or time limit count too,
/// since a slip in the command would lose them.
fn check_cheap(name: &str, index: &RunIndex) -> Result<(), StudyError> {
    let trials = index.runs.iter().filter_map(Run::trial).filter(|own| *own.name == *name);
    let seconds: f64 = trials.map(|own| own.seconds.to_f64()).sum();
    if seconds > MOST_REPEATED.as_secs_f64() {
        return Err(refused(format!(
            "the kept runs of {name} took {:.0} minutes, and tbs cannot know whether its code has \
             changed since. Give --keep {name} if it has not, or --rerun {name}",
            seconds / 60.0
        )));
    }
    Ok(())
}
