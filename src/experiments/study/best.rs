//! The best that the solver's runs on one instance come to, taken together.

use super::line::CertificateLimits;
use super::run::{ResultBrief, Run, compare};
use crate::formats::Record;
use crate::model::Decimal;
use crate::solver::Status;

type Attempt<'a> = (&'a Run, &'a ResultBrief);

pub struct Best<'a> {
    pub status: Status,
    pub cost: Decimal,
    pub bound: Decimal,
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
    pub fn of(runs: &'a [Run]) -> Option<Self> {
        let accepted = runs.iter().filter(|run| run.refutation.is_none());
        let all: Vec<Attempt> = accepted.filter_map(|run| Some((run, run.result()?))).collect();
        let solves: Vec<_> = all.iter().copied().filter(|(run, _)| run.is_solve()).collect();
        let is_proof = |(_, result): &&Attempt| result.status == Status::Optimal;
        let is_certified = |attempt: &&Attempt| is_proof(attempt) && attempt.1.is_certified();
        let furthest = solves.iter().find(is_certified).or(solves.iter().find(is_proof));
        let &(furthest, _) = furthest.or_else(|| {
            let has_ended = |result: &ResultBrief| result.status != Status::Interrupted;
            let time = |run| total_seconds(run, &solves);
            solves.iter().max_by(|(a, of_a), (b, of_b)| {
                has_ended(of_a).cmp(&has_ended(of_b)).then(time(a).total_cmp(&time(b)))
            })
        })?;
        let sums_up = |(run, _): &&Attempt| solves.iter().all(|(solve, _)| run.builds_on(solve));
        let summary = all.iter().find(is_certified).or(all.iter().rfind(sums_up));
        let leading = summary.map_or(furthest, |(run, _)| run);
        let own = leading.result()?;

        let (cheapest, cost) = all.iter().map(|(run, result)| (*run, result.cost)).fold(
            (leading, own.cost),
            |best, next| {
                if compare(next.1, best.1).is_lt() { next } else { best }
            },
        );
        let bounds = all.iter().map(|(_, result)| result.lower_bound());
        let bound = bounds.max_by(|a, b| compare(*a, *b))?;
        let status = if cost == bound { Status::Optimal } else { own.status };
        // If no one attempt proved it, it took them all.
        let took_all = status == Status::Optimal && furthest.result()?.status != status;
        let latest = solves.iter().rfind(|(run, _)| run.builds_on(furthest));
        let last = latest.map_or(furthest, |(run, _)| run);
        let solves: Vec<_> = solves.iter().map(|(run, _)| *run).collect();
        let is_needed = |run: &&Run| took_all || std::ptr::eq(*run, last) || last.builds_on(run);
        let needed = solves.iter().copied().filter(is_needed).collect();
        let stands_alone = (own.lower_bound(), own.status) == (bound, status);
        Some(Self { status, cost, bound, leading, cheapest, solves, needed, stands_alone })
    }

    pub fn is_certified(&self) -> bool {
        self.own().is_some_and(ResultBrief::is_certified)
    }

    /// Whether a search for a certificate under `limits` could find what is lacking.
    pub fn may_be_certified(&self, limits: CertificateLimits) -> bool {
        let tried = self.leading.certificate_limits.filter(|_| self.stands_alone);
        !self.is_certified() && tried.is_none_or(|tried| limits.exceed(tried))
    }

    /// The leading run's record, with the best cost and bound and the work of all needed attempts.
    /// Its schedule is still its own.
    pub fn record<E>(&self, read: impl Fn(&Run) -> Result<Record, E>) -> Result<Record, E> {
        let mut record = read(self.leading)?;
        if self.solves.len() == 1 {
            return Ok(record);
        }
        if !self.stands_alone {
            (record.status, record.lower_bound) = (self.status, self.bound);
            (record.certificate, record.certificate_note) = Default::default();
            (record.certificate_seconds, record.certified_bound) = Default::default();
        }
        record.cost = self.cost;
        (record.seconds, record.cpu_seconds, record.nodes) = (0.0, Some(0.0), 0);
        record.pruned.values_mut().for_each(|count| *count = 0);
        for run in &self.needed {
            let attempt = read(run)?;
            record.seconds += attempt.seconds;
            record.cpu_seconds = record.cpu_seconds.zip(attempt.cpu_seconds).map(|(a, b)| a + b);
            record.nodes = record.nodes.saturating_add(attempt.nodes);
            for (rule, count) in attempt.pruned {
                let total = record.pruned.entry(rule).or_default();
                *total = total.saturating_add(count);
            }
        }
        Ok(record)
    }

    fn own(&self) -> Option<&ResultBrief> {
        self.leading.result().filter(|_| self.stands_alone)
    }
}

/// The time of `run` and of the solves that it continues.
fn total_seconds(run: &Run, solves: &[Attempt]) -> f64 {
    let needed = solves.iter().filter(|(other, _)| other.id == run.id || run.builds_on(other));
    needed.map(|(_, result)| result.seconds).sum()
}
