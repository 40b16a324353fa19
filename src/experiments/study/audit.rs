//! Checking every kept run against its instance, and the runs against each other.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::Mutex;

use rustc_hash::FxHashMap;

use super::best::Best;
use super::check::check;
use super::entry::Entry;
use super::error::StudyError;
use super::event::Listener;
use super::folder::Folder;
use super::index::{RunIndex, Scrutiny};
use super::pool::{WorkerPool, thread_pool};
use super::results::Study;
use super::run::{Kind, Run, compare};
use super::scan::{LineReader, from_json};
use super::shard::Shard;
use crate::experiments::heuristic::Role;
use crate::model::Decimal;
use crate::proof::audit::{
    BoundCheck, Depth, Finding, Refutation, audit_record, without_certificate,
};
use crate::proof::make::Limits;
use crate::solver::Status;
use crate::system::resources::default_threads;

/// Fewer checks run at once if each would otherwise have less memory than this.
const MEMORY_FOR_A_CHECK: u64 = 1 << 30;

/// What the audit of a study found.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct StudyAudit {
    /// Each with its place and cause.
    pub faults: Vec<String>,
    /// The lower bounds of the user's programs that a schedule beats. No result rests on them.
    pub false_claims: Vec<String>,
    /// The solves that passed, also those that the tables do not now show.
    pub solves: usize,
    /// Those of them that were also held against the brute force.
    pub enumerated: usize,
    /// The runs of heuristics that passed.
    pub heuristic_runs: usize,
    /// The runs of lower bounds that passed.
    pub bound_runs: usize,
    /// The study's instances whose lower bounds a certificate proved.
    pub by_certificate: usize,
    /// Those whose lower bounds the brute force proved.
    pub by_brute_force: usize,
    /// The others that have run, counted by the reason why they were not checked.
    pub not_checked: BTreeMap<String, usize>,
    /// Those of them that a limit left unchecked. The rest were passed over, or have a fault.
    pub stopped: usize,
    /// Those that have not run.
    pub missing: usize,
    /// Those that are claimed to be solved to optimality.
    pub optima: usize,
    /// Those of them whose lower bound was proved.
    pub confirmed_optima: usize,
}

impl StudyAudit {
    /// Whether there is no fault, every instance has run, and all its bounds were proved again.
    pub fn is_sound(&self) -> bool {
        self.faults.is_empty() && self.not_checked.is_empty() && self.missing == 0
    }
}

/// Checks all runs that are not set aside, and proves the lower bounds in the tables again, without
/// trusting the solver. It keeps no certificate that it makes. The threads and the memory of
/// `limits` are those of the whole audit, and the time is for each lower bound.
pub fn audit_study(
    folder: &Path,
    depth: Depth,
    limits: &Limits,
    tell: Listener,
) -> Result<StudyAudit, StudyError> {
    let threads = limits.threads.unwrap_or_else(default_threads).max(1);
    let workers = (limits.memory_limit / MEMORY_FOR_A_CHECK).clamp(1, threads as u64);
    let mut auditor = Auditor {
        pool: WorkerPool { workers: workers as usize, interrupt: &limits.interrupt, tell },
        limits: Limits {
            memory_limit: limits.memory_limit / workers,
            threads: None,
            ..limits.clone()
        },
        depth,
        audit: StudyAudit::default(),
        bounds: FxHashMap::default(),
    };
    thread_pool(threads)?.install(|| {
        let folder = Folder::new(folder);
        let manifest = folder.manifest()?;
        let mut index = RunIndex::read(&folder, Shard::WHOLE, Scrutiny::None)?;
        auditor.audit.faults = std::mem::take(&mut index.unread.damaged);
        auditor.audit.faults.extend(manifest.instances.iter().filter_map(Entry::fault));
        auditor.check_runs(&index)?;
        let study = Study::new(manifest, index);
        auditor.check_open_bounds(&study)?;
        auditor.count(&study);
        Ok(auditor.audit)
    })
}

struct Auditor<'a> {
    pool: WorkerPool<'a>,
    /// Those of one check.
    limits: Limits,
    depth: Depth,
    audit: StudyAudit,
    /// By instance hash: each lower bound that a run claims, and how it was checked.
    bounds: FxHashMap<Box<str>, Vec<(Decimal, BoundCheck)>>,
}

impl Auditor<'_> {
    fn check_runs(&mut self, index: &RunIndex) -> Result<(), StudyError> {
        let reader = LineReader::default();
        // Of the bounds that need a long search, only each instance's greatest gets one, later.
        let depth = if self.depth == Depth::All { Depth::CertifiedOrSmall } else { self.depth };
        let verdicts = self.on_each(index.runs(), |run| {
            let line = from_json(&reader.read(&run.at)?);
            Ok(line.and_then(|line| check(line, depth, &self.limits)))
        })?;
        let mut passed = Vec::new();
        for (run, verdict) in verdicts {
            match verdict {
                Ok(finding) => {
                    self.tally(run, finding);
                    passed.push(run);
                }
                Err(cause) => self.audit.faults.push(format!("{}: {cause}", run.at)),
            }
        }
        let by_instance = passed.chunk_by(|a, b| a.instance_hash() == b.instance_hash());
        by_instance.for_each(|runs| compare_bounds(runs, &mut self.audit));
        Ok(())
    }

    fn tally(&mut self, run: &Run, finding: Option<Finding>) {
        match run.kind {
            Kind::Solve(_) => {
                self.audit.solves += 1;
                let is_enumerated = finding.as_ref().is_some_and(|found| found.optimum.is_some());
                self.audit.enumerated += usize::from(is_enumerated);
            }
            Kind::Certification(_) => {}
            Kind::Trial(Role::Heuristic, _) => self.audit.heuristic_runs += 1,
            Kind::Trial(Role::LowerBound, _) => self.audit.bound_runs += 1,
        }
        if let Some(Finding { lower_bound: Some(claimed), bound, .. }) = finding {
            self.note(run.instance_hash(), claimed, bound);
        }
    }

    fn note(&mut self, instance_hash: &str, claimed: Decimal, check: BoundCheck) {
        self.bounds.entry(instance_hash.into()).or_default().push((claimed, check));
    }

    /// Proves what the runs' own checks left open: the solver's bounds, and then the greater ones
    /// that heuristics and lower bounds claim.
    fn check_open_bounds(&mut self, study: &Study) -> Result<(), StudyError> {
        let entries = study.distinct_instances(Shard::WHOLE).into_iter();
        let solved: Vec<_> =
            entries.filter_map(|entry| Some((entry, study.best(entry)?))).collect();

        // A run with a fault has been named, and has no bound left to confirm.
        let open = solved.iter().filter(|(entry, best)| {
            self.depth == Depth::All
                && self.check_of(entry, best.bound) == Some(&BoundCheck::PassedOver)
        });
        let open: Vec<_> = open.collect();
        let verdicts = self.on_each(&open, |(entry, best)| {
            let instance = entry.instance()?;
            let record = study.result(best, &instance)?;
            Ok(audit_record(&instance, &record, self.depth, &self.limits))
        })?;
        for ((entry, best), verdict) in verdicts {
            self.settle(entry, best.leading, best.bound, verdict.map(|finding| finding.bound));
        }

        let open = solved.iter().filter_map(|(entry, best)| {
            self.check_of(entry, best.bound).filter(|check| check.is_proof())?;
            let (run, claimed) = greater_claim(study, entry, best)?;
            Some((entry, best, run, claimed))
        });
        let open: Vec<_> = open.collect();
        let verdicts = self.on_each(&open, |&(entry, best, _, claimed)| {
            let (instance, schedule) = (entry.instance()?, study.read_schedule(best.cheapest)?);
            Ok(without_certificate(&instance, claimed, schedule, self.depth, &self.limits))
        })?;
        for (&(entry, _, run, claimed), verdict) in verdicts {
            self.settle(entry, run, claimed, verdict);
        }
        Ok(())
    }

    fn settle(
        &mut self,
        entry: &Entry,
        run: &Run,
        claimed: Decimal,
        verdict: Result<BoundCheck, Refutation>,
    ) {
        match verdict {
            Ok(check) => self.note(&entry.instance_hash, claimed, check),
            Err(cause) => {
                self.audit.faults.push(format!("{}: {}: {cause}", run.at, entry.name));
                let claims = self.bounds.entry(entry.instance_hash.clone()).or_default();
                claims.retain(|(other, _)| compare(*other, claimed).is_lt());
            }
        }
    }

    /// A proof of at least `bound` for the instance, or else the latest reason why there is none.
    fn check_of(&self, entry: &Entry, bound: Decimal) -> Option<&BoundCheck> {
        let claims = self.bounds.get(&entry.instance_hash).filter(|_| !entry.is_altered)?.iter();
        let checks = claims.filter(|(claimed, _)| compare(*claimed, bound).is_ge());
        checks.map(|(_, check)| check).max_by_key(|check| match check {
            BoundCheck::Certificate => 3,
            BoundCheck::BruteForce => 2,
            BoundCheck::Stopped(_) => 1,
            BoundCheck::NotClaimed | BoundCheck::PassedOver => 0,
        })
    }

    /// Counts the instances by what became of the lower bounds that the tables show.
    fn count(&mut self, study: &Study) {
        let mut audit = std::mem::take(&mut self.audit);
        for entry in &study.manifest.instances {
            let best = study.best(entry);
            if best.is_none() && !study.is_refuted(entry) {
                audit.missing += 1;
                continue;
            }
            let own = best.as_ref().and_then(|best| self.check_of(entry, best.bound));
            let is_proved = own.is_some_and(BoundCheck::is_proof);
            let is_optimum = best.as_ref().is_some_and(|best| best.status == Status::Optimal);
            audit.optima += usize::from(is_optimum);
            audit.confirmed_optima += usize::from(is_optimum && is_proved);

            let greater = best.filter(|_| is_proved).and_then(|b| greater_claim(study, entry, &b));
            let check = greater.map_or(own, |(_, claimed)| self.check_of(entry, claimed));
            let why = match check {
                Some(check) => check.why_unchecked(),
                None if self.limits.interrupt.is_raised() => Some("the audit was interrupted"),
                None => Some("its run has a fault"),
            };
            // What follows a semicolon is particular to the instance.
            if let Some(why) = why.and_then(|why| why.split(';').next()) {
                let whose = if greater.is_some() { ", for a bound above the solver's" } else { "" };
                *audit.not_checked.entry(format!("{why}{whose}")).or_default() += 1;
            }
            audit.by_certificate += usize::from(check == Some(&BoundCheck::Certificate));
            audit.by_brute_force += usize::from(check == Some(&BoundCheck::BruteForce));
            audit.stopped += usize::from(matches!(check, Some(BoundCheck::Stopped(_))));
        }
        self.audit = audit;
    }

    /// The verdicts, in order, on those items that an interrupt did not cut off.
    fn on_each<'i, T: Sync, V: Send>(
        &self,
        items: &'i [T],
        judge: impl Fn(&T) -> Result<V, StudyError> + Sync,
    ) -> Result<Vec<(&'i T, V)>, StudyError> {
        let slots: Vec<_> = items.iter().map(|item| (item, Mutex::new(None))).collect();
        let fill = |(item, slot): &(&T, Mutex<_>)| {
            *slot.lock().expect("no holder panics") = Some(judge(item)?);
            Ok(())
        };
        self.pool.run(&slots, fill, || Ok(()))?;
        Ok(slots
            .into_iter()
            .filter_map(|(item, slot)| Some((item, slot.into_inner().ok()??)))
            .collect())
    }
}

/// The greatest bound above the solver's that a heuristic or a lower bound claims. One that a kept
/// schedule beats is left out, because the tables already show it as false.
fn greater_claim<'a>(study: &'a Study, entry: &Entry, best: &Best) -> Option<(&'a Run, Decimal)> {
    let runs = study.runs_on(entry);
    let cheapest = runs.iter().filter_map(Run::cost).min_by(|a, b| compare(*a, *b))?;
    let claims = runs.iter().filter_map(|run| match &run.kind {
        Kind::Trial(_, trial) => Some((run, trial.lower_bound?)),
        Kind::Solve(_) | Kind::Certification(_) => None,
    });
    let is_open = |bound| compare(bound, best.bound).is_gt() && compare(bound, cheapest).is_le();
    claims.filter(|&(_, bound)| is_open(bound)).max_by(|a, b| compare(a.1, b.1))
}

/// Holds the lower bounds of the runs on one instance against the cheapest of their schedules.
fn compare_bounds(runs: &[&Run], audit: &mut StudyAudit) {
    let costs = runs.iter().filter_map(|run| Some((run.cost()?, &run.at)));
    let Some((cost, other)) = costs.min_by(|a, b| compare(a.0, b.0)) else { return };
    for run in runs {
        let (bound, author) = match &run.kind {
            Kind::Solve(result) | Kind::Certification(result) => (Some(result.lower_bound()), None),
            Kind::Trial(role, trial) => (trial.lower_bound, Some((role, &trial.name))),
        };
        let Some(bound) = bound.filter(|&bound| compare(cost, bound).is_lt()) else { continue };
        let is_ours = author.is_none_or(|(role, name)| role.is_built_in(name));
        let whose = author.map(|(_, name)| format!(" of {name}")).unwrap_or_default();
        if is_ours { &mut audit.faults } else { &mut audit.false_claims }.push(format!(
            "{}: the lower bound{whose} is {bound}, but a schedule costs {cost} ({other})",
            run.at
        ));
    }
}
