//! `tbs study`: solve what a folder of runs still lacks, and report.

mod args;

use std::collections::BTreeSet;
use std::ffi::OsString;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};

use super::output::note;
use super::progress::Meter;
use super::{Exit, Failure, Outcome, report, resources, signals, slurm};
use crate::experiments::heuristic::Heuristic;
use crate::experiments::study::slurm::command_line;
use crate::experiments::study::{
    Contender, Crew, Detail, Event, FORMAT, Folder, Journal, Manifest, Runs, Shard, Study, Task,
    gather, plan,
};
use crate::formats::VERSION;
use crate::solver::Options;
pub use args::Args;
use args::HeuristicArgs;

/// After an interrupt, a larger study ends without its report, which would keep the user waiting.
const QUICK_REPORT_INSTANCES: usize = 2000;

/// What the command line asks, with the machine's defaults filled in.
struct Request<'a> {
    args: &'a Args,
    folder: Folder,
    /// Those of the whole process.
    options: Options,
    heuristics: Vec<Heuristic>,
    contenders: Vec<Contender>,
    journal: Journal,
}

pub fn run(args: &Args) -> Outcome {
    let request = Request::new(args)?;
    let folder = &request.folder;
    if let Some(shard) = args.cluster.array_task {
        return request.run_array_task(shard);
    }
    let shard = args.shard.unwrap_or(Shard::WHOLE);
    let mut manifest = request.manifest()?;
    let read = if manifest.bad_inputs.is_empty() { Exit::Done } else { Exit::BadInput };
    let mut runs = Runs::read(folder, shard, Detail::Numbers)?;
    let withdrawn = runs.withdraw(&args.set_aside, &args.heuristics.rerun);
    if !args.cluster.dry_run {
        folder.turn()?.declare(&mut manifest)?;
        if !args.set_aside.is_empty() || withdrawn.count() > 0 {
            note(format_args!("runs set aside: {}", withdrawn.count()));
        }
        withdrawn.record(&request.journal)?;
    }
    let study = Study::new(manifest, runs);
    if args.cluster.slurm {
        return Ok(read.max(slurm::submit(&study, folder, &args.cluster, &args.solve)?));
    }
    let worked = request.work(&study, shard)?;
    if worked == Exit::Interrupted {
        note("interrupted: what is done is kept, and the same command goes on from here");
        if study.manifest.instances.len() > QUICK_REPORT_INSTANCES && !args.json {
            note(format_args!("for a report of it, run: tbs report {}", args.out.display()));
            return Ok(worked);
        }
    }
    let reported = request.report(study.into_manifest(), shard)?;
    Ok(read.max(worked).max(reported))
}

impl<'a> Request<'a> {
    fn new(args: &'a Args) -> Result<Self, Failure> {
        let mut options = args.solve.options(&signals::flag());
        if let Some(workers) = args.workers.filter(|&workers| Some(workers) > options.threads) {
            let threads = options.threads.replace(workers).unwrap_or(1);
            note(format_args!(
                "warning: {workers} workers on {threads} threads will slow each other"
            ));
        }
        let pool = rayon::ThreadPoolBuilder::new().num_threads(options.threads.unwrap_or(1));
        pool.build_global().map_err(|cause| Failure::input(format_args!("--threads: {cause}")))?;

        let HeuristicArgs { heuristic_time_limit, repeats, seed, .. } = args.heuristics;
        let heuristics = args.heuristics.distinct()?;
        let contenders = heuristics.iter().map(|heuristic| {
            let seeds = (0..repeats as u64).map(|repeat| seed.wrapping_add(repeat));
            Contender::new(heuristic, options.ties, seeds, heuristic_time_limit)
        });
        let contenders = contenders.collect::<Result<_, _>>()?;
        let folder = Folder::new(&args.out);
        let journal = Journal::new(&folder.runs());
        Ok(Self { args, folder, options, heuristics, contenders, journal })
    }

    /// Reads the instances, and refuses a slip in the command before the folder is touched.
    fn manifest(&self) -> Result<Manifest, Failure> {
        let earlier = self.folder.outline()?;
        let (instances, mut bad_inputs) =
            gather(&self.args.paths, &self.args.input.options(), &self.folder);
        let fatal = bad_inputs.pop_if(|_| instances.is_empty());
        bad_inputs.iter().for_each(|fault| note(format_args!("error: {fault}")));
        if let Some(fault) = fatal {
            return Err(Failure::input(fault));
        }
        let manifest = Manifest {
            format: FORMAT,
            version: VERSION.to_owned(),
            commands: vec![self.command()],
            options: (&self.options).into(),
            heuristics: self.contenders.clone(),
            report: self.args.layout.over(Default::default()),
            bad_inputs,
            instances,
        };
        report::check_layout(&manifest)?;
        for Contender { name, .. } in earlier.iter().flat_map(|earlier| &earlier.heuristics) {
            if !self.heuristics.iter().any(|heuristic| &heuristic.name == name) {
                note(format_args!(
                    "{name} is not named, so it leaves the tables; its runs are kept"
                ));
            }
        }
        Ok(manifest)
    }

    /// The command line, and the same one for every shard.
    fn command(&self) -> String {
        let mut words: Vec<OsString> = std::env::args_os().collect();
        words[0] = "tbs".into();
        let command = String::from_utf8_lossy(&command_line(&words)).into_owned();
        let Some(Shard { index, count }) = self.args.shard else { return command };
        ["--shard ", "--shard="].iter().fold(command, |command, flag| {
            command.replace(&format!("{flag}{index}/{count}"), &format!("{flag}I/{count}"))
        })
    }

    /// The submission has fixed the instances and set runs aside, and a later job reports.
    fn run_array_task(&self, shard: Shard) -> Outcome {
        let mut manifest = self.folder.manifest()?;
        for ours in self.contenders.iter().filter(|ours| !manifest.heuristics.contains(ours)) {
            note(format_args!("warning: {} has changed since the submission", ours.name));
        }
        manifest.heuristics.clone_from(&self.contenders);
        manifest.options = (&self.options).into();
        self.work(&Study::new(manifest, Runs::read(&self.folder, shard, Detail::Numbers)?), shard)
    }

    fn work(&self, study: &Study, shard: Shard) -> Outcome {
        // The share must not depend on how much is left to do, or the same command would find that
        // it has more memory than before, and solve again.
        let most = self.args.workers.or(self.options.threads).unwrap_or(1);
        let sharers = most.min(study.distinct_instances(shard).len()).max(1);
        let memory_limit = self.options.memory_limit / sharers as u64;
        let options = Options { memory_limit, ..self.options.clone() };
        let tasks = plan(study, shard, &(&options).into());
        let solves = tasks.iter().filter(|task| task.heuristic.is_none()).count();
        note(format_args!("to do: {solves} solves, {} heuristic runs", tasks.len() - solves));

        let workers = most.min(tasks.len());
        let largest = tasks.iter().map(|task| task.entry.instance.jobs().len()).max().unwrap_or(0);
        let free = resources::memory_for_solving(self.options.memory_limit, workers * largest);
        let crew = Crew {
            journal: &self.journal,
            workers,
            options: &options,
            free_memory: free / sharers as u64,
            heuristics: &self.heuristics,
            contenders: &self.contenders,
            heuristic_time_limit: self.args.heuristics.heuristic_time_limit,
        };
        supervise(&crew, &tasks).inspect(|_| self.warn_of_edited_heuristics())
    }

    fn warn_of_edited_heuristics(&self) {
        for (heuristic, Contender { name, fingerprint, .. }) in
            self.heuristics.iter().zip(&self.contenders)
        {
            if !heuristic.fingerprint(self.options.ties).is_ok_and(|now| &now == fingerprint) {
                note(format_args!(
                    "warning: a file of {name} changed while it ran; run the study again"
                ));
            }
        }
    }

    /// Reads the runs afresh, because other processes may have added some.
    fn report(&self, mut manifest: Manifest, shard: Shard) -> Outcome {
        let turn = self.folder.turn()?;
        turn.declare(&mut manifest)?;
        let detail = if self.args.json { Detail::Schedules } else { Detail::Numbers };
        let study = report::load(&self.folder, manifest, detail)?;
        let report = report::of_study(&study, report::title(&self.folder))?;
        report::write(&report, turn)?;
        report::conclude(&report, || match self.args.json {
            true => report::print_results(&study, shard),
            false => report::print_tables(&report),
        })
    }
}

/// Runs the tasks, and shows how they go.
fn supervise(crew: &Crew, tasks: &[Task]) -> Outcome {
    let meter = Meter::new(Some(tasks.len() as u64));
    let (refuted, have_failed) = (AtomicBool::new(false), Mutex::new(BTreeSet::new()));
    let interrupt = signals::defer();
    let kept = crew.run(tasks, &|event| match event {
        Event::Progress(done) => meter.update(done as u64, || "runs done".to_owned()),
        Event::HeuristicFailed(instance, trial) => {
            let (heuristic, name, cause) = (&trial.name, instance.name(), &trial.message);
            // The tables count the rest.
            if have_failed.lock().expect("no holder panics").insert(heuristic.clone()) {
                meter.note(format_args!("warning: {heuristic} first failed on {name}: {cause}"));
            }
        }
        Event::Refuted(instance, cause) => {
            refuted.store(true, Ordering::Relaxed);
            meter.note(format_args!("error: {}: the solver is wrong: {cause}", instance.name()));
        }
    });
    signals::resume();
    kept.map_err(|cause| {
        Failure::input(format_args!("{cause}. Earlier runs are kept, and the same command goes on"))
    })?;
    Ok(match (interrupt.is_raised(), refuted.into_inner()) {
        (true, _) => Exit::Interrupted,
        (false, true) => Exit::CheckFailed,
        (false, false) => Exit::Done,
    })
}
