//! Doing a study's tasks side by side, and writing down each as it ends.
//!
//! The workers are threads of the caller's rayon pool, and each solve works in that same pool. So a
//! thread that has no task, or none left, takes a share of the solves that are still running.

use std::sync::Barrier;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::Duration;

use super::error::StudyError;
use super::journal::Journal;
use super::line::{Line, Trial, seconds};
use super::manifest::{Contender, Entry};
use super::plan::Task;
use crate::experiments::heuristic::{Conditions, Heuristic, Status};
use crate::formats::{NamedSchedule, Record, VERSION};
use crate::model::Instance;
use crate::solver::{Options, solve};
use crate::verify::Violation;

/// A power cut loses at most the runs that ended within this time.
const SYNC_INTERVAL: Duration = Duration::from_secs(1);

pub struct Crew<'a> {
    pub journal: &'a Journal,
    /// How many tasks run at once; at most the pool's threads.
    pub workers: usize,
    /// What each solve has, as its record states it.
    pub options: &'a Options,
    /// What is left of that memory beside the process's own needs.
    pub free_memory: u64,
    pub heuristics: &'a [Heuristic],
    /// The manifest's entries for `heuristics`.
    pub contenders: &'a [Contender],
    pub heuristic_time_limit: Duration,
}

/// What the crew tells its caller, from any thread.
pub enum Event<'a> {
    /// How many tasks are done. It also comes while none ends.
    Progress(usize),
    HeuristicFailed(&'a Instance, &'a Trial),
    /// The checker refused the solver's answer, which is therefore not kept.
    Refuted(&'a Instance, Violation),
}

impl Crew<'_> {
    /// Ends early on an interrupt. If a run cannot be kept, it raises the interrupt itself.
    pub fn run(&self, tasks: &[Task], tell: &(dyn Fn(Event) + Sync)) -> Result<(), StudyError> {
        let (next, done) = (AtomicUsize::new(0), &AtomicUsize::new(0));
        let work = || {
            while !self.options.interrupt.is_raised()
                && let Some(&task) = tasks.get(next.fetch_add(1, Ordering::Relaxed))
            {
                self.perform(task, tell)?;
                tell(Event::Progress(done.fetch_add(1, Ordering::Relaxed) + 1));
            }
            Ok(())
        };
        let halt = |_: &StudyError| self.options.interrupt.raise();
        thread::scope(|scope| {
            let (working, ended) = mpsc::channel::<()>();
            let timer = scope.spawn(move || {
                while ended.recv_timeout(SYNC_INTERVAL) == Err(RecvTimeoutError::Timeout) {
                    self.journal.sync().inspect_err(halt)?;
                    tell(Event::Progress(done.load(Ordering::Relaxed)));
                }
                self.journal.sync()
            });
            // Otherwise a thread could begin its own loop in the middle of helping another's solve.
            let all_began = Barrier::new(rayon::current_num_threads());
            let outcomes = rayon::broadcast(|thread| {
                all_began.wait();
                if thread.index() < self.workers { work().inspect_err(halt) } else { Ok(()) }
            });
            drop(working);
            outcomes.into_iter().chain([timer.join().expect("the timer does not panic")]).collect()
        })
    }

    fn perform(&self, task: Task, tell: &dyn Fn(Event)) -> Result<(), StudyError> {
        let instance = &task.entry.instance;
        let mut line = Line::empty(self.journal.next_id());
        (line.instance, line.workers) = (Some(instance), Some(self.workers));
        if let Some((index, seed)) = task.heuristic {
            let trial = self.try_heuristic(task.entry, index, seed)?;
            match trial.status {
                Status::Ok => {}
                Status::Interrupted => return Ok(()),
                _ => tell(Event::HeuristicFailed(instance, &trial)),
            }
            line.heuristic = Some(trial.into());
        } else {
            let options =
                Options { threads: None, memory_limit: self.free_memory, ..self.options.clone() };
            match Record::new(instance, self.options, &solve(instance, &options)) {
                Ok(record) => line.result = Some(record.into()),
                Err(violation) => {
                    tell(Event::Refuted(instance, violation));
                    return Ok(());
                }
            }
        }
        self.journal.append(&line)
    }

    fn try_heuristic(
        &self,
        entry: &Entry,
        index: usize,
        seed: Option<u64>,
    ) -> Result<Trial, StudyError> {
        let Entry { instance, instance_hash } = entry;
        let Contender { name, command, fingerprint, time_limit, .. } = &self.contenders[index];
        let conditions = Conditions {
            ties: self.options.ties,
            seed: seed.unwrap_or_default(),
            time_limit: Some(self.heuristic_time_limit),
            interrupt: self.options.interrupt.clone(),
        };
        let outcome = self.heuristics[index].run(instance, &conditions).map_err(|cause| {
            StudyError::Refused(format!("heuristic {name} cannot be started: {cause}"))
        })?;
        let (priced, failure) = (outcome.answer.as_ref().ok(), outcome.answer.as_ref().err());
        Ok(Trial {
            name: name.clone(),
            instance_hash: instance_hash.clone(),
            command: command.clone(),
            fingerprint: fingerprint.clone(),
            seed,
            time_limit: *time_limit,
            status: failure.map_or(Status::Ok, |failure| failure.status),
            cost: priced.map(|priced| instance.cost_unit().decimal(priced.cost)),
            seconds: seconds(outcome.elapsed),
            reached_limit: outcome.reached_limit,
            message: failure.map(|failure| failure.message.clone()).unwrap_or_default(),
            stderr: outcome.stderr,
            version: VERSION.to_owned(),
            schedule: priced.map(|priced| NamedSchedule::new(instance, &priced.schedule)),
        })
    }
}
