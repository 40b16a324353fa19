//! Schedules: proposed, checked and drawn.

use std::io::Write;
use std::path::PathBuf;

use pyo3::prelude::*;
use tbs::heuristic::{Conditions, Proposal, evaluate};
use tbs::{Batch, Violation, binding};

use crate::caller::Attendant;
use crate::convert::{
    Exact, all_exact, bad_value, choice, decimals, duration, exact, heuristic_named, not_written,
};
use crate::instance::Instance;

/// Fewer jobs are scheduled in less time than a thread takes to start.
const JOBS_WORTH_A_THREAD: usize = 200;

/// An order; or else batches, with or without routes and starts. Starts are in the user's units.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Plan {
    order: Option<Vec<usize>>,
    batches: Vec<Vec<usize>>,
    routes: Option<Vec<Vec<usize>>>,
    starts: Option<Vec<String>>,
}

impl Plan {
    pub fn into_proposal(self, instance: &tbs::Instance) -> PyResult<Proposal> {
        let Self { order, batches, routes, starts } = self;
        let refused = |violation| infeasible(instance, violation);
        let routes = match (order, routes) {
            (Some(order), _) => return Ok(Proposal::Order(order)),
            (None, Some(routes)) => routes,
            (None, None) if starts.is_none() => return Ok(Proposal::Batches(batches)),
            (None, None) => {
                evaluate(instance, Proposal::Batches(batches.clone())).map_err(refused)?.0.routes
            }
        };
        let batches = batches.into_iter().map(|jobs| Batch { start: 0, jobs }).collect();
        let mut schedule = tbs::Schedule { routes, batches };
        let Some(starts) = starts else {
            binding::earliest_starts(instance, &mut schedule, |_| true).map_err(refused)?;
            return Ok(Proposal::Schedule(schedule));
        };
        let starts = decimals("starts", &starts)?.into_iter().zip(1..);
        for (batch, (start, number)) in schedule.batches.iter_mut().zip(starts) {
            let too_fine = || bad_value(Violation::StartTooFine { batch: number, start });
            batch.start = instance.time_unit().count(start).ok_or_else(too_fine)?;
        }
        Ok(Proposal::Schedule(schedule))
    }
}

/// A schedule that has passed the checker.
#[pyclass(frozen, module = "tbs._native")]
pub struct Schedule {
    instance: Py<Instance>,
    pub schedule: tbs::Schedule,
    cost: u128,
}

impl Schedule {
    pub fn checked(instance: Py<Instance>, proposal: Proposal) -> PyResult<Self> {
        let own = &instance.get().0;
        let (schedule, cost) = evaluate(own, proposal).map_err(|cause| infeasible(own, cause))?;
        Ok(Self { instance, schedule, cost })
    }

    fn instance(&self) -> &tbs::Instance {
        &self.instance.get().0
    }
}

#[pymethods]
impl Schedule {
    #[staticmethod]
    fn build(instance: Py<Instance>, plan: Plan) -> PyResult<Self> {
        let proposal = plan.into_proposal(&instance.get().0)?;
        Self::checked(instance, proposal)
    }

    fn cost(&self, py: Python) -> PyResult<Exact> {
        exact(py, self.instance().cost_unit(), self.cost)
    }

    fn routes(&self) -> Vec<Vec<usize>> {
        self.schedule.routes.clone()
    }

    fn batches(&self) -> Vec<Vec<usize>> {
        self.schedule.batches.iter().map(|batch| batch.jobs.clone()).collect()
    }

    fn starts(&self, py: Python) -> PyResult<Vec<Exact>> {
        let starts = self.schedule.batches.iter().map(|batch| batch.start);
        all_exact(py, self.instance().time_unit(), starts)
    }

    fn arrivals(&self, py: Python) -> PyResult<Vec<Exact>> {
        let instance = self.instance();
        all_exact(py, instance.time_unit(), binding::arrivals(instance, &self.schedule))
    }

    fn completions(&self, py: Python) -> PyResult<Vec<Exact>> {
        let instance = self.instance();
        let mut completions = vec![0; instance.jobs().len()];
        for Batch { start, jobs } in &self.schedule.batches {
            jobs.iter().for_each(|&job| completions[job] = start + instance.batch_time());
        }
        all_exact(py, instance.time_unit(), completions)
    }
}

#[pyfunction]
pub fn run_heuristic(
    py: Python,
    instance: Py<Instance>,
    name: &str,
    ties: &str,
    seed: u64,
    time_limit: Option<f64>,
) -> PyResult<Schedule> {
    let (heuristic, own) = (heuristic_named(name)?, &instance.get().0);
    let attendant = Attendant::new();
    let mut conditions = Conditions::default();
    (conditions.ties, conditions.seed) = (choice("ties", ties)?, seed);
    conditions.time_limit = duration(time_limit);
    conditions.interrupt = attendant.caller.interrupt.clone();
    let run = || heuristic.schedule(own, &conditions);
    let is_rule = ["algorithm1", "order13", "smith"].contains(&name);
    let is_brief = is_rule && own.jobs().len() < JOBS_WORTH_A_THREAD;
    let outcome = if is_brief { run() } else { attendant.finish(py, run)? };
    let (schedule, cost) =
        outcome.map_err(|cause| bad_value(format_args!("{}: {cause}", heuristic.name)))?;
    Ok(Schedule { instance, schedule, cost })
}

type Panels = Vec<(Py<Schedule>, String)>;

/// Schedules of one instance, each under its heading, as SVG.
#[pyfunction]
pub fn gantt(py: Python, panels: Panels) -> PyResult<String> {
    let (instance, panels) = of_one_instance(&panels)?;
    Ok(py.detach(|| binding::gantt_panels(instance, &panels).svg()))
}

/// Returns the warnings.
#[pyfunction]
pub fn save_gantt(
    py: Python,
    panels: Panels,
    path: PathBuf,
    is_pdf: bool,
) -> PyResult<Vec<String>> {
    let (instance, panels) = of_one_instance(&panels)?;
    let save = || {
        let drawing = binding::gantt_panels(instance, &panels);
        let mut out = binding::Output::open(&path)?;
        out.write_all(&if is_pdf { drawing.pdf() } else { drawing.svg().into() })?;
        let backup = out.finish()?.map(|backup| backup.to_string());
        Ok(backup.into_iter().chain(drawing.missing_letters().filter(|_| is_pdf)).collect())
    };
    py.detach(save).map_err(|cause| not_written(&path, cause))
}

fn of_one_instance(panels: &Panels) -> PyResult<(&tbs::Instance, Vec<(&tbs::Schedule, String)>)> {
    let (first, _) = panels.first().ok_or_else(|| bad_value("there is no schedule to draw"))?;
    let instance = first.get().instance();
    let hash = tbs::instance_hash(instance);
    if panels.iter().any(|(other, _)| tbs::instance_hash(other.get().instance()) != hash) {
        return Err(bad_value("the schedules of one chart must be of one instance"));
    }
    let panels = panels.iter().map(|(own, heading)| (&own.get().schedule, heading.clone()));
    Ok((instance, panels.collect()))
}

/// The checker names a job by its id, but Python knows it by its number.
fn infeasible(instance: &tbs::Instance, violation: Violation) -> PyErr {
    let (Violation::RepeatedJob { id, .. }
    | Violation::MissingJob { id, .. }
    | Violation::StartsBeforeArrival { id, .. }) = &violation
    else {
        return bad_value(violation);
    };
    let number = instance.jobs().iter().take_while(|job| job.id != *id).count();
    bad_value(format_args!("{violation} ({id:?} is job {number}, counting from 0)"))
}
