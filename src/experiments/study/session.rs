//! One run of a study, in its stages: read and check, declare, work, report.

use std::path::Path;
use std::sync::Mutex;

use rayon::ThreadPool;

use super::error::{StudyError, refused};
use super::event::{Event, Listener};
use super::folder::Folder;
use super::index::{Run, RunIndex, Scrutiny};
use super::journal::{Journal, foreign_file};
use super::line::{CertificateLimits, Line, seconds};
use super::manifest::Manifest;
use super::memory::{self, MIB};
use super::options::StudyOptions;
use super::plan::{Stale, plan, workload};
use super::queue::{Queue, on_workers, thread_pool};
use super::reporting::{StudyReport, report_in};
use super::results::Study;
use super::shard::Shard;
use super::sources::{Input, gather};
use super::worker::Worker;
use crate::experiments::heuristic::{Method, Role, code_fingerprint};
use crate::formats::{FORMAT, RecordedOptions, VERSION};
use crate::report::{check_keys, study_paths};
use crate::solver::Options;
use crate::system::check_room;
use crate::system::resources::default_threads;

/// After an interrupt, a larger study ends without its report, which would keep the user waiting.
const QUICK_REPORT_INSTANCES: usize = 2000;

/// How a call of [`run_study`] ended.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct StudyOutcome {
    /// Whether the interrupt ended the work. The same call goes on from there.
    pub interrupted: bool,
    /// What was wrong with each input that could not be read. The others have run.
    pub bad_inputs: Vec<String>,
    /// How many of the solver's results the checker refused, which would be a bug in tbs.
    pub refuted: usize,
    /// `None` if a large study was interrupted.
    pub report: Option<StudyReport>,
}

/// Does what the study in the folder `out` still lacks, keeps each run as it ends, and writes the
/// report. It prints nothing. If a run cannot be kept, it raises the interrupt of `options.solver`.
pub fn run_study(
    inputs: Vec<Input>,
    out: &Path,
    options: &StudyOptions,
    tell: Listener,
) -> Result<StudyOutcome, StudyError> {
    let mut session = Session::open(inputs, out, options, tell)?;
    session.check_memory()?;
    session.declare()?;
    let refuted = session.work()?;
    let bad_inputs = session.study.manifest.bad_inputs.clone();
    let interrupted = options.solver.interrupt.is_raised();
    let report = session.should_report().then(|| session.report()).transpose()?;
    Ok(StudyOutcome { interrupted, bad_inputs, refuted, report })
}

pub struct Session<'a> {
    pub folder: Folder,
    pub study: Study,
    options: StudyOptions,
    stale: Stale,
    /// Each method's code as it was at the start.
    code: Vec<Option<String>>,
    threads: ThreadPool,
    tell: Listener<'a>,
}

impl<'a> Session<'a> {
    /// Reads the instances and the runs, and refuses any slip. It writes nothing.
    pub fn open(
        inputs: Vec<Input>,
        out: &Path,
        options: &StudyOptions,
        tell: Listener<'a>,
    ) -> Result<Self, StudyError> {
        Self::new(Some(inputs), out, options, tell)
    }

    /// Joins a study that another process has declared, and that a third will report.
    pub fn join(
        out: &Path,
        options: &StudyOptions,
        tell: Listener<'a>,
    ) -> Result<Self, StudyError> {
        Self::new(None, out, options, tell)
    }

    /// Refuses a study whose report would not fit the memory limit, or a cap.
    pub fn check_memory(&self) -> Result<(), StudyError> {
        let manifest = &self.study.manifest;
        let need = memory::while_reporting(manifest, self.threads.current_num_threads());
        let (count, limit) = (manifest.instances.len(), self.options.solver.memory_limit);
        let does_not_fit = |why: String| {
            refused(format!("a study of these {count} instances does not fit: {why}"))
        };
        if need > limit.max(memory::LEAST_LIMIT) {
            return Err(does_not_fit(format!(
                "it needs about {} MiB to hold and report them, but the memory limit is {} MiB. \
                 Raise the limit, or split the study",
                need.div_ceil(MIB),
                limit / MIB,
            )));
        }
        check_room(need - memory::of_manifest(manifest))
            .map_err(|why| does_not_fit(why.to_string()))
    }

    /// Makes the folder this study's, and sets runs aside.
    pub fn declare(&mut self) -> Result<(), StudyError> {
        let backups = self.folder.create()?.turn()?.declare(&mut self.study.manifest)?;
        backups.iter().for_each(|backup| (self.tell)(Event::Note(backup.to_string())));
        let ids = std::mem::take(&mut self.stale.withdrawn);
        let is_asked = !self.options.set_aside.is_empty() || !self.options.rerun.is_empty();
        if is_asked || !ids.is_empty() {
            let why = if is_asked { "" } else { ", as your code may have changed (see --keep)" };
            (self.tell)(Event::Note(format!("runs set aside: {}{why}", ids.len())));
        }
        self.set_aside(ids)
    }

    /// The hashes of the instances on which another process may find work. Only that process knows
    /// how much memory it has, so it decides whether that is more than before.
    pub fn unfinished(&self) -> Vec<&str> {
        let options = self.study.manifest.options.clone();
        let limits = RecordedOptions { memory_limit: u64::MAX, ..options };
        let certify = self.certificate_limits(u64::MAX);
        let tasks = plan(&self.study, self.options.shard, &self.stale, &limits, certify);
        tasks.iter().map(|task| &*task.entry.instance_hash).collect()
    }

    /// Makes the runs that are lacking. Returns how many of the solver's the checker refused.
    pub fn work(&self) -> Result<usize, StudyError> {
        let Self { study, options, tell, .. } = self;
        // The share must not depend on how much is left to do, or the same command would find that
        // it has more memory than before, and solve again.
        let most = options.workers.unwrap_or(self.threads.current_num_threads());
        let sharers = most.min(study.distinct_instances(options.shard).len()).max(1);
        let limit = options.solver.memory_limit;
        let stated = Options { memory_limit: limit / sharers as u64, ..options.solver.clone() };
        let certify = self.certificate_limits(stated.memory_limit);
        let tasks = plan(study, options.shard, &self.stale, &(&stated).into(), certify);
        tell(Event::Planned(workload(&tasks)));
        if tasks.is_empty() {
            return Ok(0);
        }

        let workers = most.min(tasks.len());
        let own = memory::while_working(&study.manifest, options.shard, workers);
        // A limit that the study alone exceeds cannot be kept by starving its solves.
        let free = limit.checked_sub(own).filter(|&free| free > 0).unwrap_or(limit / 4);
        let journal = Journal::create(&self.folder.runs())?;
        let worker = Worker {
            study,
            methods: &options.methods()?,
            method_time_limit: options.heuristic_time_limit,
            stated: &stated,
            free_memory: free / sharers as u64,
            certify,
            workers,
            journal: &journal,
            tell: *tell,
            troubles: Default::default(),
        };
        let interrupt = &options.solver.interrupt;
        let queue = Queue::new(tasks, workers, interrupt, options.solver.time_limit.is_some());
        let step = || {
            let performed = queue.take_turn(|task, turn| worker.perform(task, turn));
            performed.inspect(|_| tell(queue.progress()))
        };
        let tick = || {
            queue.unblock();
            [queue.running(), queue.progress()].into_iter().for_each(tell);
            match journal.sync() {
                _ if journal.has_moved() => Err(StudyError::Moved(self.folder.path().to_owned())),
                synced => synced,
            }
        };
        tell(queue.progress());
        let worked = self.threads.install(|| on_workers(workers, interrupt, step, tick));
        let kept = queue.into_waiting().try_for_each(|task| worker.put_away(task));
        worked.and(kept).and(journal.sync())?;
        self.set_aside_changed_methods(&journal)?;
        Ok(worker.troubles.refuted.into_inner())
    }

    pub fn should_report(&self) -> bool {
        !self.options.solver.interrupt.is_raised()
            || self.study.manifest.instances.len() <= QUICK_REPORT_INSTANCES
    }

    /// Reads the runs afresh, because other processes may have added some.
    pub fn report(self) -> Result<StudyReport, StudyError> {
        let Self { folder, study, threads, tell, .. } = self;
        let mut manifest = { study }.manifest;
        let turn = folder.turn()?;
        if !folder.runs().is_dir() {
            return Err(StudyError::Moved(folder.path().to_owned()));
        }
        let backups = turn.declare(&mut manifest)?;
        backups.iter().for_each(|backup| tell(Event::Note(backup.to_string())));
        threads.install(|| report_in(&turn, Study::load(&folder, manifest, tell)?, tell))
    }

    fn new(
        inputs: Option<Vec<Input>>,
        out: &Path,
        options: &StudyOptions,
        tell: Listener<'a>,
    ) -> Result<Self, StudyError> {
        let mut options = options.clone().checked()?;
        let threads = options.solver.threads.unwrap_or_else(default_threads);
        let workers = options.workers.unwrap_or(threads);
        if workers > threads {
            let warning = format!("{workers} workers on {threads} threads will slow each other");
            tell(Event::Warning(warning));
        }
        options.solver.threads = Some(threads.max(workers));
        let (folder, threads) = (Folder::new(out), thread_pool(threads.max(workers))?);
        let recorded = threads.install(|| options.settle_search(&folder, tell))?;
        let (manifest, index, stale) = threads.install(|| {
            let read_index = || RunIndex::read(&folder, options.shard, Scrutiny::ChangedRuns);
            let Some(inputs) = inputs else {
                // The submission has set aside whatever was stale.
                let manifest = submitted_manifest(&folder, &options, recorded)?;
                return Ok((manifest, read_index()?, Stale::default()));
            };
            let manifest = new_manifest(inputs, &folder, &options, recorded, tell)?;
            let mut index = read_index()?;
            let stale = Stale::withdraw(&folder, &manifest, &mut index, &options)?;
            Ok((manifest, index, stale))
        })?;
        let code = options.methods()?.iter().map(code_of).collect();
        Ok(Self { folder, study: Study::new(manifest, index), options, stale, code, threads, tell })
    }

    fn set_aside(&self, ids: Vec<String>) -> Result<(), StudyError> {
        if ids.is_empty() {
            return Ok(());
        }
        let journal = Journal::create(&self.folder.runs())?;
        journal.append(&mut Line { set_aside: Some(ids), ..Line::default() })?;
        journal.sync()
    }

    /// Nobody can tell which new runs of a script that was edited meanwhile are of which version.
    /// The earlier ones have its old fingerprint, which is true of them.
    fn set_aside_changed_methods(&self, journal: &Journal) -> Result<(), StudyError> {
        let mut names = Vec::new();
        let (methods, specs) = (self.options.methods()?, self.study.manifest.methods());
        for ((method, spec), code) in methods.iter().zip(specs).zip(&self.code) {
            let fingerprint = method.fingerprint(self.options.solver.ties).unwrap_or_default();
            if code_of(method) != *code {
                names.push(method.name);
            } else if fingerprint != spec.fingerprint {
                (self.tell)(Event::Warning(format!(
                    "a file that the command of {} names has changed, so no later command or \
                     shard will keep these runs; if it is a log, write it through 2>>",
                    method.name
                )));
            }
        }
        if names.is_empty() {
            return Ok(());
        }
        (self.tell)(Event::Warning(format!(
            "{} changed while it ran, so its new runs are set aside; run the study again",
            names.join(" and ")
        )));
        let is_changed = |run: &Run| run.trial().is_some_and(|own| names.contains(&&*own.name));
        let mut all = RunIndex::read(&self.folder, Shard::WHOLE, Scrutiny::None)?;
        self.set_aside(all.withdraw(|run| is_changed(run) && journal.has_given(&run.id)))
    }

    fn certificate_limits(&self, memory_limit: u64) -> Option<CertificateLimits> {
        let time_limit = self.options.solver.time_limit.map(seconds);
        self.options.certify.then_some(CertificateLimits { time_limit, memory_limit })
    }
}

fn new_manifest(
    inputs: Vec<Input>,
    folder: &Folder,
    options: &StudyOptions,
    recorded: RecordedOptions,
    tell: Listener,
) -> Result<Manifest, StudyError> {
    let earlier = folder.outline()?;
    if let Some(file) = earlier.is_none().then(|| foreign_file(&folder.runs())).flatten() {
        return Err(refused(format!(
            "{}: tbs did not write this file, and a study would take it for its runs; move it, or \
             choose another folder",
            file.display()
        )));
    }
    let (heuristics, lower_bounds) =
        options.specs()?.into_iter().partition(|spec| spec.role == Role::Heuristic);
    let input_warnings = Mutex::new(Vec::new());
    let tell_and_keep = |event| {
        if let Event::Warning(text) = &event {
            input_warnings.lock().expect("no holder panics").push(text.clone());
        }
        tell(event);
    };
    let (instances, mut bad_inputs) = gather(inputs, &options.read, folder, &tell_and_keep)?;
    let fatal = instances.is_empty().then(|| bad_inputs.pop());
    bad_inputs.iter().for_each(|fault| tell(Event::Error(fault.clone())));
    if let Some(fault) = fatal {
        return Err(refused(fault.as_deref().unwrap_or("a study needs at least one instance")));
    }

    let manifest = Manifest {
        format: FORMAT,
        version: VERSION.to_owned(),
        commands: options.command.iter().cloned().collect(),
        options: recorded,
        heuristics,
        lower_bounds,
        report: options.layout.clone(),
        bad_inputs,
        input_warnings: input_warnings.into_inner().expect("no holder panics"),
        instances,
    };
    let keys = manifest.meta_keys();
    let keys = || keys.iter().map(String::as_str);
    check_keys(keys(), &options.layout).map_err(refused)?;
    let paths = study_paths(keys());
    folder.check_replaceable(&paths.iter().map(String::as_str).collect::<Vec<_>>())?;
    for old in earlier.iter().flat_map(Manifest::methods) {
        if manifest.methods().all(|new| (new.role, &new.name) != (old.role, &old.name)) {
            let note = "is not named, so it leaves the tables; its runs are kept";
            tell(Event::Note(format!("{} {note}", old.name)));
        }
    }
    Ok(manifest)
}

fn submitted_manifest(
    folder: &Folder,
    options: &StudyOptions,
    recorded: RecordedOptions,
) -> Result<Manifest, StudyError> {
    let (manifest, specs) = (folder.manifest()?, options.specs()?);
    if !manifest.methods().eq(&specs) {
        return Err(refused(
            "a file that a heuristic or a lower bound names has changed since the submission; submit \
             the study again. A log must be written through > or 2>>",
        ));
    }
    Ok(Manifest { options: recorded, ..manifest })
}

fn code_of(method: &Method) -> Option<String> {
    code_fingerprint(method.command()?).ok()
}
