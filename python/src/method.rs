//! Heuristics and lower bounds: built in, programs, or Python functions.

use std::sync::Arc;
use std::time::{Duration, Instant};

use pyo3::prelude::*;
use tbs::RootBound;
use tbs::binding::{Builtin, CpuAccount, discount_waiting};
use tbs::heuristic::{Answer, Conditions, Heuristic, LowerBound};

use crate::caller::Caller;
use crate::convert::{bad_value, heuristic_named, names, optional_decimal};
use crate::instance::Instance;
use crate::schedule::Plan;

#[derive(FromPyObject)]
pub enum Method {
    /// As on the command line.
    Named(String),
    /// The name, the fingerprint, whether it uses its seed, and a function of an instance, a seed and
    /// a time limit. That returns `(answer, None)` or `(None, why it failed)`, and raises only to end
    /// all the work.
    Function(String, String, bool, Py<PyAny>),
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Reply {
    plan: Plan,
    lower_bound: Option<String>,
    nodes: Option<u64>,
    seconds: Option<String>,
}

/// The names of the built-in heuristics, and of the built-in lower bounds.
#[pyfunction]
pub fn built_in() -> (Vec<String>, Vec<String>) {
    (names::<Builtin>(), names::<RootBound>())
}

/// `NAME=COMMAND` without the command's keys.
#[pyfunction]
pub fn redacted(method: &str) -> String {
    tbs::binding::redacted_method(method)
}

impl Method {
    pub fn into_heuristic(self, caller: &Caller) -> PyResult<Heuristic> {
        match self {
            Self::Named(text) => heuristic_named(&text),
            Self::Function(name, fingerprint, uses_seed, function) => {
                let call = relayed(caller.clone(), function, read_answer);
                let heuristic = Heuristic::closure(&name, fingerprint, call).map_err(bad_value)?;
                Ok(if uses_seed { heuristic } else { heuristic.without_seed() })
            }
        }
    }

    pub fn into_lower_bound(self, caller: &Caller) -> PyResult<LowerBound> {
        match self {
            Self::Named(text) => text.parse().map_err(|cause| {
                bad_value(format!("the lower bound {:?}: {cause}", redacted(&text)))
            }),
            Self::Function(name, fingerprint, _, function) => {
                let call = relayed(caller.clone(), function, |bound, _| {
                    optional_decimal("the bound", bound.extract()?)
                });
                LowerBound::partial_closure(&name, fingerprint, call).map_err(bad_value)
            }
        }
    }
}

fn read_answer(reply: &Bound<PyAny>, instance: &tbs::Instance) -> PyResult<Answer> {
    let Reply { plan, lower_bound, nodes, seconds } = reply.extract()?;
    let mut answer = Answer::from(plan.into_proposal(instance)?);
    answer.claims.lower_bound = optional_decimal("lower_bound", lower_bound)?;
    answer.claims.seconds = optional_decimal("seconds", seconds)?;
    answer.claims.nodes = nodes;
    Ok(answer)
}

/// A closure that has the calling thread run `function`. The wait for its turn is not its time.
fn relayed<T: Send + 'static>(
    caller: Caller,
    function: Py<PyAny>,
    read: fn(&Bound<PyAny>, &tbs::Instance) -> PyResult<T>,
) -> impl Fn(&tbs::Instance, &Conditions) -> Result<T, String> + Send + Sync + 'static {
    let function = Arc::new(function);
    move |instance, conditions| {
        let (function, instance) = (function.clone(), instance.clone());
        let (seed, time_limit) = (conditions.seed, conditions.time_limit);
        let (asked, account) = (Instant::now(), CpuAccount::current());
        let errand = move |py: Python| {
            let instance = Bound::new(py, Instance(instance))?;
            let arguments = (&instance, seed, time_limit.as_ref().map(Duration::as_secs_f64));
            let began = Instant::now();
            let returned = account.charge(|| function.bind(py).call1(arguments))?;
            let took = began.elapsed();
            let answer = match returned.extract::<(Bound<PyAny>, Option<String>)>()? {
                (_, Some(failure)) => Err(failure),
                (value, None) => read(&value, &instance.get().0).map_err(|cause| cause.to_string()),
            };
            Ok((answer, took))
        };
        let (answer, took) = caller.ask(errand).ok_or("it was interrupted")?;
        discount_waiting(asked.elapsed().saturating_sub(took));
        answer
    }
}
