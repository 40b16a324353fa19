//! Studies: run, reported, counted and audited.

use std::io;
use std::path::PathBuf;
use std::sync::Arc;
use std::time::Duration;

use pyo3::exceptions::{PyFileExistsError, PyFileNotFoundError};
use pyo3::prelude::*;
use tbs::study::{self, Event, Input, ReportRequest, StudyError, StudyOptions, StudyReport};

use crate::caller::{Attendant, Attended, Latest};
use crate::convert::{bad_value, duration, search_options, with_keywords};
use crate::instance::{Instance, Parameters};
use crate::method::Method;
use crate::signals::keeping_work;
use crate::solve::{Limits, Record};

#[derive(FromPyObject)]
pub enum Source {
    /// With the warnings of their reading.
    Instances(Vec<Py<Instance>>, Vec<String>),
    Path(PathBuf),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    limits: Limits,
    search: String,
    layout: Layout,
    read: Parameters,
    workers: Option<usize>,
    certify: bool,
    heuristics: Vec<Method>,
    lower_bounds: Vec<Method>,
    heuristic_time_limit: Option<f64>,
    repeats: usize,
    seed: u64,
    keep: Vec<String>,
    rerun: Vec<String>,
    shard: Option<String>,
    command: String,
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Layout {
    group_by: Vec<String>,
    line_at_two: bool,
    latex_prefix: Option<String>,
}

impl From<Layout> for study::Layout {
    fn from(Layout { group_by, line_at_two, latex_prefix }: Layout) -> Self {
        let mut layout = Self::default();
        (layout.group_by, layout.line_at_two) = (group_by, line_at_two);
        layout.latex_prefix = latex_prefix;
        layout
    }
}

/// The tables, the warnings and the contradictions.
type Findings = (String, Vec<String>, Vec<String>);

/// `on_tick` gets the tasks that are done, all the tasks and the one that has run longest, and returns
/// whether to stop. `on_warning` gets a text.
#[derive(FromPyObject)]
pub struct Listeners(Py<PyAny>, Py<PyAny>);

/// Only an interrupt leaves no findings. Bad inputs and refuted results come as warnings.
#[pyfunction]
pub fn run_study(
    py: Python,
    sources: Vec<Source>,
    out: PathBuf,
    request: Request,
    listeners: Listeners,
) -> PyResult<Attended<Option<Findings>>> {
    let attendant = Attendant::until_the_process_ends();
    let caller = &attendant.caller;
    let mut options = StudyOptions::default();
    options.solver = request.limits.options(&caller.interrupt);
    options.search = Some(search_options(&request.search)?);
    for method in request.heuristics {
        options.heuristics.push(method.into_heuristic(caller)?);
    }
    for method in request.lower_bounds {
        options.lower_bounds.push(method.into_lower_bound(caller)?);
    }
    if let Some(shard) = request.shard {
        options.shard = shard.parse().map_err(|why| bad_value(format_args!("shard: {why}")))?;
    }
    options.heuristic_time_limit = duration(request.heuristic_time_limit).unwrap_or(NO_LIMIT);
    (options.workers, options.certify) = (request.workers, request.certify);
    (options.repeats, options.seed, options.rerun) = (request.repeats, request.seed, request.rerun);
    (options.keep, options.read) = (request.keep, request.read.options()?);
    (options.layout, options.command) = (request.layout.into(), Some(request.command));

    let inputs = sources.into_iter().map(|source| match source {
        Source::Instances(all, warnings) => {
            Input::Warned(all.iter().map(|one| one.get().0.clone()).collect(), warnings)
        }
        Source::Path(path) => Input::Path(path),
    });
    let inputs = inputs.collect();
    let (outcome, exception) = listening(py, attendant, listeners, |tell| {
        keeping_work(|| study::run_study(inputs, &out, &options, tell))
    })?;
    Ok((outcome.report.map(findings), exception))
}

/// A study's manifest needs a number of seconds.
const NO_LIMIT: Duration = Duration::from_secs(1_000_000_000);

/// Writes the study's report again.
#[pyfunction]
pub fn report_study(
    py: Python,
    folder: PathBuf,
    layout: Layout,
    listeners: Listeners,
) -> PyResult<Attended<Findings>> {
    let mut request = ReportRequest::default();
    request.layout = layout.into();
    listening(py, Attendant::new(), listeners, |tell| {
        study::report_studies(&[folder], &request, tell).map(findings)
    })
}

/// The faults, whether every lower bound was proved again, and the counts in words.
#[pyfunction]
pub fn audit_study(
    py: Python,
    folder: PathBuf,
    schedules_only: bool,
    limits: Limits,
    listeners: Listeners,
) -> PyResult<Attended<(Vec<String>, bool, String)>> {
    let attendant = Attendant::new();
    let limits = limits.options(&attendant.caller.interrupt);
    listening(py, attendant, listeners, |tell| {
        let audit = if schedules_only {
            study::audit_schedules(&folder, &limits, tell)?
        } else {
            study::audit_study(&folder, true, &limits, tell)?
        };
        let mut counts = format!(
            "lower bounds proved by certificate: {}, by brute force: {}",
            audit.by_certificate, audit.by_brute_force
        );
        let missing = (audit.missing > 0).then_some(("it has not run", &audit.missing));
        for (why, count) in audit.not_checked.iter().map(|(why, n)| (&**why, n)).chain(missing) {
            counts += &format!("; {count} not checked: {why}");
        }
        Ok((audit.faults.clone(), audit.is_sound(), counts))
    })
}

/// As JSON.
#[pyfunction]
pub fn study_status(py: Python, folder: PathBuf) -> PyResult<String> {
    let status = py.detach(|| in_own_pool(|| study::study_status(&folder)))?;
    serde_json::to_string(&status).map_err(bad_value)
}

#[pyfunction]
pub fn study_results(py: Python, folder: PathBuf) -> PyResult<Vec<(Instance, Option<Record>)>> {
    let results = py.detach(|| in_own_pool(|| study::study_results(&folder)))?;
    Ok(results.into_iter().map(|(instance, best)| (Instance(instance), best.map(Record))).collect())
}

fn listening<T: Send>(
    py: Python,
    attendant: Attendant,
    Listeners(on_tick, on_warning): Listeners,
    work: impl FnOnce(&(dyn Fn(Event) + Sync)) -> Result<T, StudyError> + Send,
) -> PyResult<Attended<T>> {
    let (caller, on_warning) = (attendant.caller.clone(), Arc::new(on_warning));
    let (counts, longest) = (Latest::default(), Latest::default());
    let tell = |event| match event {
        Event::Progress { done, total } => counts.set((done, total)),
        Event::Running(all) => {
            longest.set(all.iter().max_by_key(|one| one.elapsed).map(ToString::to_string))
        }
        Event::Warning(text) | Event::Error(text) => {
            let on_warning = on_warning.clone();
            caller.ask(move |py| on_warning.call1(py, (with_keywords(text),)).map(drop));
        }
        _ => {}
    };
    let tick = || {
        let (done, total) = counts.get().unwrap_or_default();
        on_tick.bind(py).call1((done, total, longest.get().flatten()))?.is_truthy()
    };
    let (value, exception) = attendant.attend(py, tick, || in_own_pool(|| work(&tell)))?;
    Ok((value?, exception))
}

/// Rayon's global pool would have no threads in a child that `multiprocessing` forks.
pub fn in_own_pool<T: Send>(work: impl FnOnce() -> Result<T, StudyError> + Send) -> PyResult<T> {
    let pool = rayon::ThreadPoolBuilder::new().num_threads(tbs::binding::default_threads());
    pool.build().map_err(io::Error::other)?.install(work).map_err(|error| match &error {
        StudyError::File { cause, .. } => io::Error::new(cause.kind(), error.to_string()).into(),
        StudyError::NotAStudy(_) | StudyError::Moved(_) => {
            PyFileNotFoundError::new_err(error.to_string())
        }
        StudyError::NotOurs(_) | StudyError::Edited(_) => {
            PyFileExistsError::new_err(error.to_string())
        }
        _ => bad_value(error),
    })
}

fn findings(report: StudyReport) -> Findings {
    (report.tables, report.warnings, report.contradictions)
}
