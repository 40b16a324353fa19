//! The hunt for a heuristic's worst case.

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use tbs::hunt::{Failures, HuntError, HuntOptions, HuntProgress, WorstCase};

use crate::caller::{Attendant, Attended, Latest};
use crate::convert::{
    Exact, bad_value, choice, decimal, duration, exact, optional_decimal, own_fault,
};
use crate::instance::Instance;
use crate::method::Method;

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Request {
    jobs: usize,
    capacity: usize,
    vehicles: usize,
    batch_cost: Option<String>,
    heuristic: Method,
    heuristic_time_limit: Option<f64>,
    ties: String,
    objective: String,
    tolerance: String,
    time_limit: Option<f64>,
    rounds: Option<u64>,
    seed: u64,
    threads: Option<usize>,
}

/// The instance, the heuristic's cost, the optimum, how many were rated, and the failures: how many,
/// the first one's instance, and its message.
type Found = (Instance, Exact, Exact, u64, Option<(u64, Instance, String)>);

/// `on_tick` gets the best value and the count of instances. It returns whether to stop.
/// Only an interrupt leaves nothing found.
#[pyfunction]
pub fn hunt(
    py: Python,
    request: Request,
    on_tick: &Bound<PyAny>,
) -> PyResult<Attended<Option<Found>>> {
    let attendant = Attendant::new();
    let mut options = HuntOptions::new(request.jobs, request.capacity);
    options.vehicles = request.vehicles;
    options.batch_cost = optional_decimal("batch_cost", request.batch_cost)?;
    options.heuristic = request.heuristic.into_heuristic(&attendant.caller)?;
    options.heuristic_time_limit = duration(request.heuristic_time_limit);
    options.ties = choice("ties", &request.ties)?;
    options.objective = choice("objective", &request.objective)?;
    options.tolerance = decimal("tolerance", &request.tolerance)?;
    options.time_limit = duration(request.time_limit);
    (options.rounds, options.seed, options.threads) =
        (request.rounds, request.seed, request.threads);
    options.interrupt = attendant.caller.interrupt.clone();

    let latest = Latest::<HuntProgress>::default();
    let tick = || on_tick.call1((latest.get().map(|now| (now.best, now.rated)),))?.is_truthy();
    let work = || tbs::hunt::hunt(&options, &|now| latest.set(now));
    match attendant.attend(py, tick, work)? {
        (Ok(worst), exception) => Ok((Some(found(py, worst)?), exception)),
        (Err(_), exception) if options.interrupt.is_raised() => Ok((None, exception)),
        (Err(error), _) => Err(raised(error)),
    }
}

fn found(py: Python, worst: WorstCase) -> PyResult<Found> {
    let WorstCase { instance, cost, optimum, rated, failures, .. } = worst;
    let unit = instance.cost_unit();
    let failures = failures
        .map(|Failures { count, instance, message, .. }| (count, Instance(instance), message));
    Ok((Instance(instance), exact(py, unit, cost)?, exact(py, unit, optimum)?, rated, failures))
}

fn raised(error: HuntError) -> PyErr {
    match error {
        HuntError::Start(cause) => cause.into(),
        HuntError::NeverAnswered(ref failures) => {
            bad_value(format_args!("{error}. On the first: {}", failures.message))
        }
        HuntError::Options(_) | HuntError::NothingRated => bad_value(error),
        HuntError::WrongOptimum(_) | HuntError::AboveTwo(_) => own_fault(error),
        _ => PyRuntimeError::new_err(error.to_string()),
    }
}
