//! Checking every kept run against its instance, and the runs on each instance against each other.

use std::collections::BTreeMap;
use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Mutex, MutexGuard};

use super::best::Best;
use super::error::StudyError;
use super::event::{Event, Listener};
use super::folder::Folder;
use super::index::{Kind, Run, RunIndex, Scrutiny};
use super::line::Line;
use super::manifest::{Entry, Manifest};
use super::queue::{on_workers, thread_pool};
use super::shard::Shard;
use crate::experiments::heuristic::Role;
use crate::model::Decimal;
use crate::proof::audit::{
    BoundCheck, Depth, Finding, Refutation, Tally, audit_record, without_certificate,
};
use crate::proof::make::Limits;
use crate::solver::Status;
use crate::system::resources::default_threads;

/// Fewer checks run at once if each would otherwise have less memory than this.
const MEMORY_FOR_A_CHECK: u64 = 1 << 30;

/// Checks all runs that are not set aside, and proves the lower bounds in the tables again, without
/// trusting the solver. It keeps no certificate that it makes. The threads and the memory of
/// `limits` are those of the whole audit, and the time is for each lower bound.
pub fn audit_study(
    folder: &Path,
    depth: Depth,
    limits: &Limits,
    tell: Listener,
) -> Result<Tally, StudyError> {
    let threads = limits.threads.unwrap_or_else(default_threads).max(1);
    let workers = (limits.memory_limit / MEMORY_FOR_A_CHECK).clamp(1, threads as u64);
    let limits =
        Limits { memory_limit: limits.memory_limit / workers, threads: None, ..limits.clone() };
    thread_pool(threads)?.install(|| {
        let folder = Folder::new(folder);
        let manifest = folder.manifest()?;
        let index = RunIndex::read(&folder, Shard::WHOLE, Scrutiny::None)?;
        let auditor = Auditor { manifest: &manifest, depth, limits, tally: Mutex::default() };
        auditor.check_all(&index, workers as usize, tell)?;

        let mut tally = std::mem::take(&mut *auditor.tally());
        tally.faults.extend(index.unread.damaged);
        tally.faults.extend(manifest.instances.iter().filter_map(Entry::fault));
        // The workers found them in any order.
        tally.faults.sort();
        tally.false_claims.sort();
        let counted =
            tally.by_certificate + tally.by_brute_force + tally.unchecked() + tally.missing;
        if let left @ 1.. = manifest.instances.len() - counted {
            tally.not_checked.insert("the audit was interrupted".to_owned(), left);
        }
        Ok(tally)
    })
}

struct Auditor<'a> {
    manifest: &'a Manifest,
    depth: Depth,
    /// Those of one check.
    limits: Limits,
    tally: Mutex<Tally>,
}

impl Auditor<'_> {
    fn check_all(
        &self,
        index: &RunIndex,
        workers: usize,
        tell: Listener,
    ) -> Result<(), StudyError> {
        // An instance that has left the study has runs, and no entry.
        let hashes = index.runs.iter().map(|run| (&run.instance_hash, Vec::new()));
        let mut by_hash: BTreeMap<_, _> = hashes.collect();
        for entry in &self.manifest.instances {
            by_hash.entry(&entry.instance_hash).or_default().push(entry);
        }
        let (waiting, done) = (Mutex::new(by_hash.iter()), AtomicUsize::new(0));
        let show = || {
            tell(Event::Progress { done: done.load(Ordering::Relaxed), total: by_hash.len() });
            Ok(())
        };
        let step = || {
            let next = waiting.lock().expect("no holder panics").next();
            let Some((hash, entries)) = next else { return Ok(false) };
            self.check_instance(index.runs_on(hash), entries)?;
            done.fetch_add(1, Ordering::Relaxed);
            show().map(|()| true)
        };
        on_workers(workers, &self.limits.interrupt, step, show)
    }

    /// Counts `entries`, which share `runs`, by what became of the lower bounds that the tables show.
    fn check_instance(&self, runs: &[Run], entries: &[&Entry]) -> Result<(), StudyError> {
        let (mut passed, mut findings) = (Vec::new(), Vec::new());
        for run in runs {
            match self.check_run(&run.at.read()?) {
                Ok(finding) => {
                    count_run(run, finding.as_ref(), &mut self.tally());
                    passed.push(run);
                    findings.extend(finding);
                }
                Err(cause) => self.tally().faults.push(format!("{}: {cause}", run.at)),
            }
        }
        compare_bounds(&passed, &mut self.tally());

        let own: Vec<_> = runs.iter().filter(|run| run.answers(self.manifest)).collect();
        let best = Best::of(own.iter().copied());
        let is_refuted = own.iter().any(|run| run.refutation.is_some() && run.result().is_some());
        let checks = match (entries.iter().find(|entry| !entry.is_altered), &best) {
            (Some(entry), Some(best)) => self.prove(entry, best, &own, &findings)?,
            (_, None) if !is_refuted => (BoundCheck::NotClaimed, None),
            _ => (BoundCheck::Faulty, None),
        };
        let mut tally = self.tally();
        for entry in entries {
            let (solvers, greater) =
                if entry.is_altered { &(BoundCheck::Faulty, None) } else { &checks };
            if best.as_ref().is_some_and(|best| best.result.status == Status::Optimal) {
                tally.count_optimum(solvers);
            }
            match greater {
                Some(check) => tally.count_bound(check, ", for a bound above the solver's"),
                None => tally.count_bound(solvers, ""),
            }
        }
        Ok(())
    }

    /// What the audit found, if the run is the solver's.
    fn check_run(&self, json: &[u8]) -> Result<Option<Finding>, String> {
        // Of the bounds that need a long search, only each instance's greatest gets one, later.
        let depth = if self.depth == Depth::All { Depth::CertifiedOrSmall } else { self.depth };
        let mut line = Line::parse(json)?;
        let instance = &line.instance()?;
        let finding = match (line.refutation.take(), line.record()) {
            (Some(refutation), _) => Err(refutation),
            (None, Some(record)) => {
                let finding = audit_record(instance, record, depth, &self.limits);
                finding.map(Some).map_err(|cause| cause.to_string())
            }
            (None, None) => line.check_trial(instance).map(|()| None),
        };
        finding.map_err(|cause| format!("{}: {cause}", instance.name()))
    }

    /// Proves what the runs' own checks left open: the solver's bound, and then any greater one that
    /// a heuristic or a lower bound claims.
    fn prove(
        &self,
        entry: &Entry,
        best: &Best,
        runs: &[&Run],
        findings: &[Finding],
    ) -> Result<(BoundCheck, Option<BoundCheck>), StudyError> {
        let (depth, limits, instance) = (self.depth, &self.limits, &entry.instance()?);
        let settle = |run: &Run, verdict: Result<BoundCheck, Refutation>| {
            verdict.unwrap_or_else(|cause| {
                self.tally().faults.push(format!("{}: {}: {cause}", run.at, entry.name));
                BoundCheck::Faulty
            })
        };
        let mut solvers = strongest_check(findings, best.result.lower_bound);
        if depth == Depth::All && solvers == BoundCheck::PassedOver {
            let finding = audit_record(instance, &best.record(instance)?, depth, limits);
            solvers = settle(best.leading, finding.map(|finding| finding.bound));
        }
        let Some((run, claimed)) = greater_claim(runs, best).filter(|_| solvers.is_proof()) else {
            return Ok((solvers, None));
        };
        let mut greater = strongest_check(findings, claimed);
        if !greater.is_proof() {
            let schedule = best.schedule()?;
            greater = settle(run, without_certificate(instance, claimed, schedule, depth, limits));
        }
        Ok((solvers, Some(greater)))
    }

    fn tally(&self) -> MutexGuard<'_, Tally> {
        self.tally.lock().expect("no holder panics")
    }
}

fn count_run(run: &Run, finding: Option<&Finding>, tally: &mut Tally) {
    match run.kind {
        Kind::Solve(_) => {
            tally.solves += 1;
            tally.enumerated += usize::from(finding.is_some_and(|found| found.optimum.is_some()));
        }
        Kind::Certification(_) => {}
        Kind::Trial(Role::Heuristic, _) => tally.heuristic_runs += 1,
        Kind::Trial(Role::LowerBound, _) => tally.bound_runs += 1,
    }
}

/// A proof of at least `bound`, or else the latest reason why there is none.
fn strongest_check(findings: &[Finding], bound: Decimal) -> BoundCheck {
    let enough = findings.iter().filter(|finding| finding.lower_bound >= Some(bound));
    let strongest = enough.map(|finding| &finding.bound).max_by_key(|check| match check {
        BoundCheck::Certificate => 3,
        BoundCheck::BruteForce => 2,
        BoundCheck::Stopped(_) => 1,
        BoundCheck::NotClaimed | BoundCheck::PassedOver | BoundCheck::Faulty => 0,
    });
    strongest.cloned().unwrap_or(BoundCheck::Faulty)
}

/// The greatest bound above the solver's that a heuristic or a lower bound claims. One that a kept
/// schedule beats is left out, because the tables already show it as false.
fn greater_claim<'a>(runs: &[&'a Run], best: &Best) -> Option<(&'a Run, Decimal)> {
    let cheapest = runs.iter().filter_map(|run| run.cost()).min()?;
    let claims = runs.iter().filter_map(|&run| Some((run, run.trial()?.lower_bound?)));
    let open = claims.filter(|&(_, bound)| best.result.lower_bound < bound && bound <= cheapest);
    open.max_by_key(|&(_, bound)| bound)
}

/// Holds the lower bounds of the runs on one instance against the cheapest of their schedules.
fn compare_bounds(runs: &[&Run], tally: &mut Tally) {
    let costs = runs.iter().filter_map(|run| Some((run.cost()?, &run.at)));
    let Some((cost, other)) = costs.min_by_key(|&(cost, _)| cost) else { return };
    for run in runs {
        let (bound, author) = match &run.kind {
            Kind::Solve(result) | Kind::Certification(result) => (Some(result.lower_bound), None),
            Kind::Trial(role, trial) => (trial.lower_bound, Some((role, &trial.name))),
        };
        let Some(bound) = bound.filter(|&bound| cost < bound) else { continue };
        let is_ours = author.is_none_or(|(role, name)| role.is_built_in(name));
        let whose = author.map(|(_, name)| format!(" of {name}")).unwrap_or_default();
        if is_ours { &mut tally.faults } else { &mut tally.false_claims }.push(format!(
            "{}: the lower bound{whose} is {bound}, but a schedule costs {cost} ({other})",
            run.at
        ));
    }
}
