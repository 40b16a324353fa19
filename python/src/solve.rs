//! A solve, its record, and the bounds at the root.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, LazyLock};
use std::time::{Duration, Instant};

use clap::ValueEnum;
use pyo3::prelude::*;
use serde_json::json;
use tbs::binding::Standing;
use tbs::heuristic::Proposal;
use tbs::{Interrupt, Options, Parameters, Proof, RootBound, binding};

use crate::caller::{Attendant, Attended, Latest};
use crate::convert::{
    Exact, bad_value, choices, duration, exact, name_of, own_fault, search_options,
};
use crate::instance::Instance;
use crate::schedule::Schedule;

/// With one vehicle and every rule on, the search over the subsets of so few jobs ends in moments.
/// It needs no thread beside it to look for Ctrl-C, which could take longer to start.
const FEW_JOBS: usize = 10;

/// Within a long step, `on_progress` is called after this long. With the wait for a tick, that is
/// within a second.
const LONGEST_SILENCE: Duration = Duration::from_millis(700);

/// Asking the system takes as long as a small solve.
static THREADS: LazyLock<usize> = LazyLock::new(binding::default_threads);
static MEMORY: LazyLock<u64> = LazyLock::new(binding::default_memory);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Limits {
    time_limit: Option<f64>,
    memory_limit: Option<u64>,
    threads: Option<usize>,
}

impl Limits {
    pub fn options(&self, interrupt: &Interrupt) -> Options {
        let mut options = Options::default();
        options.time_limit = duration(self.time_limit);
        options.memory_limit = self.memory_limit.unwrap_or_else(|| *MEMORY);
        options.threads = Some(self.threads.unwrap_or_else(|| *THREADS));
        options.interrupt = interrupt.clone();
        options
    }
}

/// A failed allocation would end the interpreter, so work keeps under the system's caps.
fn within_caps(mut options: Options, instance: &tbs::Instance) -> Options {
    let room = binding::memory_for_solving(u64::MAX, instance.jobs().len());
    options.memory_limit = options.memory_limit.min(room);
    options
}

#[pyclass(frozen, module = "tbs._native")]
pub struct Record(pub tbs::Record);

#[pymethods]
impl Record {
    #[staticmethod]
    fn parse(json: &str) -> PyResult<Self> {
        json.parse().map(Self).map_err(|cause| bad_value(format_args!("not a result: {cause}")))
    }

    fn json(&self) -> String {
        self.0.to_string()
    }

    /// The status, the cost and the lower bound.
    fn summary(&self) -> (String, String, String) {
        let status = json!(self.0.status()).as_str().unwrap_or_default().to_owned();
        (status, self.0.cost().to_string(), self.0.lower_bound().to_string())
    }

    fn is_certified(&self) -> bool {
        self.0.is_certified()
    }

    fn certified_bound(&self) -> Option<String> {
        self.0.certified_bound().map(|bound| bound.to_string())
    }

    fn schedule(&self, instance: Py<Instance>) -> PyResult<Schedule> {
        let schedule = self.0.schedule(&instance.get().0).map_err(bad_value)?;
        Schedule::checked(instance, Proposal::Schedule(schedule))
    }

    /// Whether the lower bound was proved again, and how or why not.
    fn verify(
        &self,
        py: Python,
        instance: &Instance,
        schedules_only: bool,
        limits: Limits,
    ) -> PyResult<(bool, String)> {
        let attendant = Attendant::new();
        let limits = within_caps(limits.options(&attendant.caller.interrupt), &instance.0);
        let verify =
            if schedules_only { tbs::Record::verify_schedule } else { tbs::Record::verify };
        let proof = attendant.finish(py, || verify(&self.0, &instance.0, &limits))?;
        Ok(match proof.map_err(bad_value)? {
            Proof::NotChecked(why) => (false, format!("the lower bound was not checked: {why}")),
            Proof::BruteForce => (true, "the lower bound was proved by brute force".to_owned()),
            Proof::Certificate => {
                (true, "the lower bound was proved from a certificate".to_owned())
            }
            _ => (false, "the lower bound was not checked".to_owned()),
        })
    }
}

/// What a solve does beside its search.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Extras {
    start: Option<Py<Schedule>>,
    certify: bool,
    /// Gets the progress and the best schedule, and returns whether to stop.
    on_progress: Option<Py<PyAny>>,
    /// Gets the progress, if there is any yet, many times a second, and returns whether to stop.
    on_tick: Py<PyAny>,
}

/// The phase, the seconds, the cost, the lower bound and the nodes.
type Fields = (String, f64, Exact, Exact, u64);

/// A solve, as its listeners see it.
struct Followed {
    instance: Py<Instance>,
    standing: Standing,
    is_certifying: AtomicBool,
    on_progress: Option<Py<PyAny>>,
    last_told: Latest<Instant>,
}

impl Followed {
    fn now(&self, py: Python) -> PyResult<Option<(Fields, Arc<tbs::Schedule>)>> {
        let Some((now, best)) = self.standing.now() else { return Ok(None) };
        let cost = |count| exact(py, self.instance.get().0.cost_unit(), count);
        let is_certifying = self.is_certifying.load(Relaxed);
        let phase = if is_certifying { "certificate".to_owned() } else { now.phase.to_string() };
        let seconds = now.elapsed.as_secs_f64();
        Ok(Some(((phase, seconds, cost(now.cost)?, cost(now.lower_bound)?, now.nodes), best)))
    }

    /// Returns whether to stop.
    fn tell(&self, py: Python) -> PyResult<bool> {
        let (Some(listener), Some((fields, best))) = (&self.on_progress, self.now(py)?) else {
            return Ok(false);
        };
        self.last_told.set(Instant::now());
        let best = Proposal::Schedule(Arc::unwrap_or_clone(best));
        let best = Schedule::checked(self.instance.clone_ref(py), best)?;
        listener.bind(py).call1((fields, best))?.is_truthy()
    }

    fn is_due(&self) -> bool {
        self.last_told.get().is_none_or(|told| told.elapsed() >= LONGEST_SILENCE)
    }
}

#[pyfunction]
pub fn solve(
    py: Python,
    instance: Py<Instance>,
    limits: Limits,
    search: &str,
    extras: Extras,
) -> PyResult<Attended<Record>> {
    let Extras { start, certify, on_progress, on_tick } = extras;
    let (own, attendant) = (&instance.get().0, Attendant::new());
    let limits = limits.options(&attendant.caller.interrupt);
    let mut asked = search_options(search)?.options(limits).map_err(bad_value)?;
    asked.start = start.map(|start| start.get().schedule.clone());
    let record = |solution, options: &Options| {
        let mut record = tbs::Record::new(own, &asked, &solution).map_err(own_fault)?;
        if certify {
            record.certify(own, options).map_err(own_fault)?;
        }
        PyResult::Ok(Record(record))
    };
    if on_progress.is_none() && is_brief(own, &asked) {
        return Ok((py.detach(|| record(tbs::solve(own, &asked), &asked))?, None));
    }

    let followed = Arc::new(Followed {
        instance: instance.clone_ref(py),
        standing: Standing::start(),
        is_certifying: false.into(),
        on_progress,
        last_told: Latest::default(),
    });
    let caller = attendant.caller.clone();
    let on_step = || {
        let followed = followed.clone();
        if followed.on_progress.is_some() && caller.ask(move |py| followed.tell(py)) == Some(true) {
            caller.interrupt.raise();
        }
    };
    let tick = || {
        let fields = followed.now(py)?.map(|now| now.0);
        Ok(on_tick.bind(py).call1((fields,))?.is_truthy()?
            || (followed.is_due() && followed.tell(py)?))
    };
    let options = within_caps(asked.clone(), own);
    let (record, exception) = attendant.attend(py, tick, || {
        let solution = binding::solve_followed(own, &options, &followed.standing, &on_step);
        followed.is_certifying.store(certify, Relaxed);
        record(solution, &options)
    })?;
    Ok((record?, exception))
}

fn is_brief(instance: &tbs::Instance, options: &Options) -> bool {
    let has_every_rule = options.dominance && options.without.is_empty();
    let is_default = has_every_rule && options.parameters == Parameters::default();
    instance.jobs().len() <= FEW_JOBS && instance.vehicles() == 1 && is_default
}

/// The named bounds, or all of them. The time limit is for each.
#[pyfunction]
pub fn bounds(
    py: Python,
    instance: &Instance,
    names: Option<Vec<String>>,
    limits: Limits,
) -> PyResult<Vec<(String, Option<Exact>)>> {
    let (instance, attendant) = (&instance.0, Attendant::new());
    let all = || Ok(RootBound::value_variants().to_vec());
    let wanted: Vec<RootBound> = names.map_or_else(all, |names| choices("a bound", &names))?;
    let options = within_caps(limits.options(&attendant.caller.interrupt), instance);
    let values: Vec<_> = attendant.finish(py, || {
        wanted.iter().map(|&which| tbs::root_bound(instance, which, &options)).collect()
    })?;
    let named = wanted.iter().zip(values).map(|(which, value)| {
        let value = value.map(|count| exact(py, instance.cost_unit(), count));
        Ok((name_of(which), value.transpose()?))
    });
    named.collect()
}
