//! Making one run of a study, and writing it down.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use super::best::Best;
use super::entry::Entry;
use super::error::{StudyError, refused};
use super::event::{Event, Listener};
use super::journal::Journal;
use super::line::{CertificateLimits, Content, Line, Trial, seconds};
use super::options::StudyOptions;
use super::plan::{Attempt, Task, Work};
use super::queue::Turn;
use super::results::Study;
use crate::experiments::heuristic::Role;
use crate::experiments::heuristic::{Conditions, Status};
use crate::formats::{NamedSchedule, Record, VERSION};
use crate::model::Instance;
use crate::proof::make::{Limits, certify};
use crate::solver::{self, Options, Progress, Resume, solve_watched};
use crate::system::Interrupt;

/// A longer solve is written down before its certificate is sought, so that a kill cannot lose it.
const LONG_SOLVE: Duration = Duration::from_secs(5);

const CUT_SHORT: &str = "its time limit stopped it, so this is only its best bound until then";

pub struct Worker<'a> {
    pub study: &'a Study,
    pub options: &'a StudyOptions,
    /// What each solve has, as its record states it.
    pub stated: &'a Options,
    /// What is left of that memory beside the study's own needs.
    pub free_memory: u64,
    pub certify: Option<CertificateLimits>,
    pub workers: usize,
    pub journal: &'a Journal,
    pub tell: Listener<'a>,
    pub troubles: Troubles,
}

#[derive(Default)]
pub struct Troubles {
    /// The solver's results that the checker refused.
    pub refuted: AtomicUsize,
    /// The caller hears once of each kind of trouble with each program. The tables count the rest.
    told: Mutex<BTreeSet<String>>,
}

impl Worker<'_> {
    /// Returns what is left of a task that was interrupted and is worth coming back to.
    pub fn perform(&self, task: Task, turn: &Turn) -> Result<Option<Work>, StudyError> {
        let (entry, instance) = (task.entry, &task.entry.instance()?);
        match (task.work, self.study.best(entry)) {
            (Work::Trial { role, spec, seed }, _) => {
                self.try_out(entry, instance, role, spec, seed).map(|()| None)
            }
            (Work::Certify(Some(attempt)), _) => self.add_certificate(instance, *attempt, turn),
            (Work::Certify(None), Some(best)) => {
                let record = self.study.result(&best, instance)?;
                self.add_certificate(instance, Attempt { record, continues: ids(&best) }, turn)
            }
            (Work::Restart(before), earlier) => self.solve(instance, earlier, Some(before), turn),
            (_, earlier) => self.solve(instance, earlier, None, turn),
        }
    }

    /// Keeps what an interrupted solve had found, once the study will not come back to it.
    pub fn put_away(&self, task: Task) -> Result<(), StudyError> {
        let Work::Restart(attempt) = task.work else { return Ok(()) };
        let (instance, Attempt { record, continues }) = (&task.entry.instance()?, *attempt);
        self.journal.append(&Line { continues, ..self.line(instance, Content::Solve(record)) })
    }

    fn solve(
        &self,
        instance: &Instance,
        earlier: Option<Best>,
        abandoned: Option<Box<Attempt>>,
        turn: &Turn,
    ) -> Result<Option<Work>, StudyError> {
        let mut options = self.solver_options(&turn.interrupt);
        if let Some(earlier) = &earlier {
            options.start = Some(self.study.read_schedule(earlier.cheapest)?);
            options.resume = Some(self.resume(instance, earlier)?);
        }
        let mut continues = earlier.as_ref().map(ids).unwrap_or_default();
        let solution =
            solve_watched(instance, &options, &|Progress { cost, lower_bound, .. }| {
                turn.show_gap(Some(cost.saturating_sub(lower_bound) as f64 / cost.max(1) as f64));
            });
        turn.show_gap(None);
        let mut record = match Record::new(instance, self.stated, &solution) {
            Ok(record) => record,
            Err(violation) => {
                self.refute(instance, violation);
                return Ok(None);
            }
        };
        record.options.search.clone_from(&self.study.manifest.options.search);
        if solution.status == solver::Status::Interrupted {
            let further = abandoned.filter(|attempt| attempt.record.seconds > record.seconds);
            let attempt = further.unwrap_or_else(|| Box::new(Attempt { record, continues }));
            return Ok(Some(Work::Restart(attempt)));
        }

        let mut line = self.line(instance, Content::Solve(record));
        line.continues.clone_from(&continues);
        let is_settled = self.certify.is_none()
            || solution.elapsed <= LONG_SOLVE && self.seek_certificate(instance, &mut line, turn);
        self.journal.append(&line)?;
        let Some(record) = line.result.filter(|_| !is_settled) else { return Ok(None) };
        continues.push(line.id);
        self.add_certificate(instance, Attempt { record, continues }, turn)
    }

    /// The best bound of the earlier attempts, and the latest multipliers that any of them left.
    fn resume(&self, instance: &Instance, earlier: &Best) -> Result<Resume, StudyError> {
        let lower_bound = instance.cost_unit().count(earlier.bound).unwrap_or(0);
        let mut multipliers = Vec::new();
        for run in earlier.solves.iter().rev() {
            if multipliers.is_empty() {
                multipliers = self.study.read_record(run)?.multipliers;
            }
        }
        Ok(Resume { lower_bound, multipliers })
    }

    fn add_certificate(
        &self,
        instance: &Instance,
        Attempt { record, continues }: Attempt,
        turn: &Turn,
    ) -> Result<Option<Work>, StudyError> {
        let mut line = Line { continues, ..self.line(instance, Content::Certification(record)) };
        if self.seek_certificate(instance, &mut line, turn) {
            return self.journal.append(&line).map(|()| None);
        }
        let attempt = line.certified.map(|record| Attempt { record, continues: line.continues });
        Ok(Some(Work::Certify(attempt.map(Box::new))))
    }

    /// Returns false, and leaves the line as it is, if the search is interrupted.
    fn seek_certificate(
        &self,
        instance: &Instance,
        line: &mut Line<&Instance>,
        turn: &Turn,
    ) -> bool {
        let record = line.result.as_mut().or(line.certified.as_mut());
        let Some(record) = record.filter(|_| !turn.interrupt.is_raised()) else { return false };
        match certify(instance, record, &Limits::from(&self.solver_options(&turn.interrupt))) {
            Ok(_) if turn.interrupt.is_raised() => return false,
            Ok(found) => record.set_certification(found),
            Err(cause) => {
                line.refutation = Some(cause.to_string());
                self.refute(instance, cause);
            }
        }
        line.certificate_limits = self.certify;
        true
    }

    fn try_out(
        &self,
        entry: &Entry,
        instance: &Instance,
        role: Role,
        index: usize,
        seed: Option<u64>,
    ) -> Result<(), StudyError> {
        let spec = &self.study.manifest.specs(role)[index];
        let conditions = Conditions {
            ties: self.stated.ties,
            seed: seed.unwrap_or_default(),
            time_limit: Some(self.options.heuristic_time_limit),
            interrupt: self.stated.interrupt.clone(),
        };
        let mut methods = self.options.methods()?.into_iter().filter(|method| method.role == role);
        let method = methods.nth(index).expect("the manifest lists the options' methods");
        let outcome = method
            .run(instance, &conditions, &self.solver_options(&conditions.interrupt))
            .map_err(|cause| refused(format!("{role} {} cannot be started: {cause}", spec.name)))?;
        let status = outcome.status();
        let (priced, message) = match outcome.answer {
            Ok(None) if outcome.reached_limit => (None, CUT_SHORT.to_owned()),
            Ok(priced) => (priced, outcome.remark),
            Err(failure) => (None, failure.message),
        };
        let trial = Trial {
            name: spec.name.clone(),
            instance_hash: entry.instance_hash.to_string(),
            command: spec.command.clone(),
            fingerprint: spec.fingerprint.clone(),
            seed,
            time_limit: spec.time_limit,
            status,
            cost: priced.as_ref().map(|priced| instance.cost_unit().decimal(priced.cost)),
            seconds: seconds(outcome.elapsed),
            cpu_seconds: outcome.cpu_time.map(seconds),
            reached_limit: outcome.reached_limit,
            lower_bound: outcome.claims.lower_bound,
            nodes: outcome.claims.nodes,
            own_seconds: outcome.claims.seconds,
            message,
            stderr: outcome.stderr,
            version: VERSION.to_owned(),
            schedule: priced.map(|priced| NamedSchedule::new(instance, &priced.schedule)),
        };
        match trial.status {
            Status::Interrupted => return Ok(()),
            Status::NotApplicable => {}
            Status::Ok if trial.message.is_empty() => {}
            Status::Ok => self.warn_once("first gave less than a whole answer", &trial, instance),
            _ => self.warn_once("first failed", &trial, instance),
        }
        self.journal.append(&self.line(instance, Content::Trial(role, trial)))
    }

    fn solver_options(&self, interrupt: &Interrupt) -> Options {
        let interrupt = interrupt.clone();
        Options { threads: None, interrupt, memory_limit: self.free_memory, ..self.stated.clone() }
    }

    fn line<'i>(&self, instance: &'i Instance, content: Content) -> Line<&'i Instance> {
        let line = Line::new(self.journal.next_id(), content);
        Line { instance: Some(instance), workers: Some(self.workers), ..line }
    }

    fn refute(&self, instance: &Instance, cause: impl std::fmt::Display) {
        self.troubles.refuted.fetch_add(1, Ordering::Relaxed);
        (self.tell)(Event::Error(format!("{}: the solver is wrong: {cause}", instance.name())));
    }

    fn warn_once(&self, trouble: &str, trial: &Trial, instance: &Instance) {
        let subject = format!("{} {trouble}", trial.name);
        if self.troubles.told.lock().expect("no holder panics").insert(subject.clone()) {
            let (name, cause) = (instance.name(), &trial.message);
            (self.tell)(Event::Warning(format!("{subject} on {name}: {cause}")));
        }
    }
}

fn ids(best: &Best) -> Vec<String> {
    best.solves.iter().map(|run| run.id.to_string()).collect()
}
