//! The best that the solver's runs on one instance come to, taken together.

use std::sync::Arc;

use super::error::{StudyError, refused};
use super::index::Run;
use super::line::CertificateLimits;
use crate::formats::{NamedSchedule, Record};
use crate::model::{Instance, Schedule};
use crate::report::input::SolverRun;
use crate::solver::Status;

type Attempt<'a> = (&'a Run, &'a Arc<SolverRun>);

pub struct Best<'a> {
    /// The leading run's, with the best cost and bound and the work of all needed attempts.
    pub result: Arc<SolverRun>,
    /// The run that got furthest, whose record the others improve.
    pub leading: &'a Run,
    pub cheapest: &'a Run,
    /// Every attempt of the solver.
    pub solves: Vec<&'a Run>,
    /// The attempts that it took to get this far, whose times add up.
    pub needed: Vec<&'a Run>,
    /// Whether the leading run has this bound and status by itself.
    stands_alone: bool,
}

impl<'a> Best<'a> {
    /// `None` if the solver has no run among them that the checker accepts.
    pub fn of(runs: impl IntoIterator<Item = &'a Run>) -> Option<Self> {
        let accepted = runs.into_iter().filter(|run| run.refutation.is_none());
        let all: Vec<Attempt> = accepted.filter_map(|run| Some((run, run.result()?))).collect();
        let solves: Vec<_> = all.iter().copied().filter(|(run, _)| run.is_solve()).collect();
        let is_proof = |(_, result): &&Attempt| result.status == Status::Optimal;
        let is_certified = |attempt: &&Attempt| is_proof(attempt) && has_certificate(attempt.1);
        let furthest = solves.iter().find(is_certified).or(solves.iter().find(is_proof));
        let &(furthest, _) = furthest.or_else(|| {
            let has_ended = |result: &SolverRun| result.status != Status::Interrupted;
            let time = |run| total_seconds(run, &solves);
            solves.iter().max_by(|(a, of_a), (b, of_b)| {
                has_ended(of_a).cmp(&has_ended(of_b)).then(time(a).total_cmp(&time(b)))
            })
        })?;
        let sums_up = |(run, _): &&Attempt| solves.iter().all(|(solve, _)| run.builds_on(solve));
        let summary = all.iter().find(is_certified).or(all.iter().rfind(sums_up));
        let leading = summary.map_or(furthest, |(run, _)| run);
        let own = leading.result()?;

        let attempts = [(leading, own)].into_iter().chain(all.iter().copied());
        let (cheapest, cost) =
            attempts.map(|(run, own)| (run, own.cost)).min_by_key(|own| own.1)?;
        let lower_bound = all.iter().map(|(_, result)| result.lower_bound).max()?;
        let status = if cost == lower_bound { Status::Optimal } else { own.status };
        // If no one attempt proved it, it took them all.
        let took_all = status == Status::Optimal && furthest.result()?.status != status;
        let latest = solves.iter().rfind(|(run, _)| run.builds_on(furthest));
        let last = latest.map_or(furthest, |(run, _)| run);
        let solves: Vec<_> = solves.iter().map(|(run, _)| *run).collect();
        let is_needed = |run: &&Run| took_all || std::ptr::eq(*run, last) || last.builds_on(run);
        let needed: Vec<_> = solves.iter().copied().filter(is_needed).collect();
        let stands_alone = (own.lower_bound, own.status) == (lower_bound, status);

        let mut result = own.clone();
        if all.len() > 1 {
            let sum = Arc::make_mut(&mut result);
            (sum.status, sum.cost, sum.lower_bound) = (status, cost, lower_bound);
            if !stands_alone {
                (sum.certified, sum.certified_bound, sum.certificate_seconds) = Default::default();
            }
            let attempts = || needed.iter().filter_map(|run| run.result());
            sum.attempts = needed.len();
            sum.seconds = attempts().map(|attempt| attempt.seconds).sum();
            sum.cpu_seconds = attempts().map(|attempt| attempt.cpu_seconds).sum();
            sum.nodes = attempts().map(|attempt| attempt.nodes).fold(0, u64::saturating_add);
        }
        Some(Self { result, leading, cheapest, solves, needed, stands_alone })
    }

    pub fn is_certified(&self) -> bool {
        has_certificate(&self.result)
    }

    /// Whether a search for a certificate under `limits` could find what is lacking.
    pub fn may_be_certified(&self, limits: CertificateLimits) -> bool {
        let tried = self.leading.certificate_limits.as_ref().filter(|_| self.stands_alone);
        !self.is_certified() && tried.is_none_or(|tried| limits.exceed(**tried))
    }

    /// By position, so that it fits every instance with the same hash, whatever its ids.
    pub fn schedule(&self) -> Result<Schedule, StudyError> {
        let (record, instance) = self.cheapest.read_record()?;
        let unfit = |cause| refused(format!("{}: {cause}", self.cheapest.at));
        record.schedule.resolve(&instance).map_err(unfit)
    }

    /// The whole of `result`, with the name and the job ids of `instance`.
    pub fn record(&self, instance: &Instance) -> Result<Record, StudyError> {
        let SolverRun { status, cost, lower_bound, seconds, cpu_seconds, nodes, .. } = *self.result;
        let mut record = Record {
            name: instance.name().to_owned(),
            status,
            cost,
            lower_bound,
            seconds,
            cpu_seconds,
            nodes,
            schedule: NamedSchedule::new(instance, &self.schedule()?),
            ..self.leading.read_record()?.0
        };
        record.update_ratios();
        if !self.stands_alone {
            (record.certificate, record.certificate_note) = Default::default();
            (record.certificate_seconds, record.certified_bound) = Default::default();
        }
        if self.solves.len() > 1 {
            record.pruned.values_mut().for_each(|count| *count = 0);
            for run in &self.needed {
                for (rule, count) in run.read_record()?.0.pruned {
                    let total = record.pruned.entry(rule).or_default();
                    *total = total.saturating_add(count);
                }
            }
        }
        Ok(record)
    }
}

/// Of its cost if that is called optimal, and else of any bound.
fn has_certificate(result: &SolverRun) -> bool {
    result.certified || result.status != Status::Optimal && result.certified_bound.is_some()
}

/// The time of `run` and of the solves that it continues.
fn total_seconds(run: &Run, solves: &[Attempt]) -> f64 {
    let needed = solves.iter().filter(|(other, _)| other.id == run.id || run.builds_on(other));
    needed.map(|(_, result)| result.seconds).sum()
}
