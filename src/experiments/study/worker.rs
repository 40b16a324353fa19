//! Making one run of a study, and writing it down.

use std::collections::BTreeSet;
use std::sync::Mutex;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::time::Duration;

use serde_json::value::to_raw_value;

use super::best::Best;
use super::error::{StudyError, refused};
use super::event::{Event, Listener};
use super::journal::Journal;
use super::line::{CertificateLimits, Line, Trial, seconds};
use super::manifest::{Entry, MethodSpec};
use super::plan::{Attempt, Task, Work};
use super::queue::Turn;
use super::results::Study;
use crate::experiments::heuristic::{Conditions, Method, Role, Status};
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
    pub methods: &'a [Method<'a>],
    pub method_time_limit: Duration,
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
    pub fn perform(&self, task: Task, turn: &Turn) -> Result<Option<Work<'static>>, StudyError> {
        let (entry, instance) = (task.entry, &task.entry.instance()?);
        match (task.work, self.study.best(entry)) {
            (Work::Trial(spec, seed), _) => {
                self.try_out(entry, instance, spec, seed).map(|()| None)
            }
            (Work::Certify(Some(attempt)), _) => self.add_certificate(instance, *attempt, turn),
            (Work::Certify(None), Some(best)) => {
                let attempt = Attempt { record: best.record(instance)?, continues: ids(&best) };
                self.add_certificate(instance, attempt, turn)
            }
            (Work::Restart(before), earlier) => self.solve(instance, earlier, Some(before), turn),
            (_, earlier) => self.solve(instance, earlier, None, turn),
        }
    }

    /// Keeps what an interrupted solve had found, once the study will not come back to it.
    pub fn put_away(&self, task: Task) -> Result<(), StudyError> {
        let Work::Restart(attempt) = task.work else { return Ok(()) };
        let (instance, Attempt { record, continues }) = (&task.entry.instance()?, *attempt);
        self.journal.append(&mut Line { result: Some(record), continues, ..self.line(instance) })
    }

    fn solve(
        &self,
        instance: &Instance,
        earlier: Option<Best>,
        abandoned: Option<Box<Attempt>>,
        turn: &Turn,
    ) -> Result<Option<Work<'static>>, StudyError> {
        let mut options = self.solver_options(&turn.interrupt);
        if let Some(earlier) = &earlier {
            options.start = Some(earlier.schedule()?);
            options.resume = Some(resume(instance, earlier)?);
        }
        let continues = earlier.as_ref().map(ids).unwrap_or_default();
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

        let mut line = Line { result: Some(record), continues, ..self.line(instance) };
        let is_settled = self.certify.is_none()
            || solution.elapsed <= LONG_SOLVE && self.seek_certificate(instance, &mut line, turn);
        self.journal.append(&mut line)?;
        let Some(record) = line.result.filter(|_| !is_settled) else { return Ok(None) };
        line.continues.push(line.id);
        self.add_certificate(instance, Attempt { record, continues: line.continues }, turn)
    }

    fn add_certificate(
        &self,
        instance: &Instance,
        Attempt { record, continues }: Attempt,
        turn: &Turn,
    ) -> Result<Option<Work<'static>>, StudyError> {
        let mut line = Line { certified: Some(record), continues, ..self.line(instance) };
        if self.seek_certificate(instance, &mut line, turn) {
            return self.journal.append(&mut line).map(|()| None);
        }
        let attempt = line.certified.map(|record| Attempt { record, continues: line.continues });
        Ok(Some(Work::Certify(attempt.map(Box::new))))
    }

    /// Returns false, and leaves the line as it is, if the search is interrupted.
    fn seek_certificate(&self, instance: &Instance, line: &mut Line, turn: &Turn) -> bool {
        let Some(record) = line.record().filter(|_| !turn.interrupt.is_raised()) else {
            return false;
        };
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
        spec @ MethodSpec { role, name, .. }: &MethodSpec,
        seed: Option<u64>,
    ) -> Result<(), StudyError> {
        let conditions = Conditions {
            ties: self.stated.ties,
            seed: seed.unwrap_or_default(),
            time_limit: Some(self.method_time_limit),
            interrupt: self.stated.interrupt.clone(),
        };
        let method = self.methods.iter().find(|own| (own.role, own.name) == (*role, name));
        let outcome = (method.expect("the manifest lists the options' methods"))
            .run(instance, &conditions, &self.solver_options(&conditions.interrupt))
            .map_err(|cause| refused(format!("{role} {name} cannot be started: {cause}")))?;
        let status = outcome.status();
        let (priced, message) = match outcome.answer {
            Ok(None) if outcome.reached_limit => (None, CUT_SHORT.to_owned()),
            Ok(priced) => (priced, outcome.remark),
            Err(failure) => (None, failure.message),
        };
        let trial = Trial {
            name: name.as_str().into(),
            instance_hash: entry.instance_hash.clone(),
            command: spec.command.as_deref().map(Into::into),
            fingerprint: spec.fingerprint.as_str().into(),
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
            message: message.into(),
            stderr: outcome.stderr.into(),
            version: VERSION.into(),
            schedule: priced.map(|priced| NamedSchedule::new(instance, &priced.schedule).into()),
        };
        match trial.status {
            Status::Interrupted => return Ok(()),
            Status::NotApplicable => {}
            Status::Ok if trial.message.is_empty() => {}
            Status::Ok => self.warn_once("first gave less than a whole answer", &trial, instance),
            _ => self.warn_once("first failed", &trial, instance),
        }
        self.journal.append(&mut match role {
            Role::Heuristic => Line { heuristic: Some(trial), ..self.line(instance) },
            Role::LowerBound => Line { bound: Some(trial), ..self.line(instance) },
        })
    }

    fn solver_options(&self, interrupt: &Interrupt) -> Options {
        let interrupt = interrupt.clone();
        Options { threads: None, interrupt, memory_limit: self.free_memory, ..self.stated.clone() }
    }

    fn line(&self, instance: &Instance) -> Line {
        let instance = to_raw_value(instance).expect("an instance's keys are strings");
        Line { instance: Some(instance), workers: Some(self.workers), ..Line::default() }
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

/// The best bound of the earlier attempts, and the latest multipliers that any of them left.
fn resume(instance: &Instance, earlier: &Best) -> Result<Resume, StudyError> {
    let lower_bound = instance.cost_unit().count(earlier.result.lower_bound).unwrap_or(0);
    let mut multipliers = Vec::new();
    for run in earlier.solves.iter().rev() {
        if multipliers.is_empty() {
            multipliers = run.read_record()?.0.multipliers;
        }
    }
    Ok(Resume { lower_bound, multipliers })
}
