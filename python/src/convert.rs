//! Numbers, choices and errors, between Python and the library.

use std::fmt::Display;
use std::io;
use std::path::Path;
use std::time::Duration;

use clap::ValueEnum;
use pyo3::IntoPyObjectExt;
use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use pyo3::sync::PyOnceLock;
use pyo3::types::PyType;
use tbs::binding::{SearchOptions, redacted_method};
use tbs::heuristic::Heuristic;
use tbs::{Decimal, Unit};

/// An `int` or a `Decimal`.
pub type Exact = Py<PyAny>;

/// The flags that the library's messages name as remedies, and the arguments that stand for them.
const KEYWORDS: [(&str, &str); 11] = [
    ("--ignore-column", "ignore_columns"),
    ("--encoding", "encoding"),
    ("--decimals", "decimals"),
    ("--capacity", "capacity"),
    ("--batch-time", "batch_time"),
    ("--return-time", "return_time"),
    ("--batch-cost", "batch_cost"),
    ("--vehicles", "vehicles"),
    ("--keep", "keep"),
    ("--rerun", "rerun"),
    ("--schedules-only", "schedules_only"),
];

pub fn with_keywords(message: impl Display) -> String {
    let replace = |text: String, (flag, keyword): &(&str, &str)| {
        text.replace(&format!(" {flag}"), &format!(" the argument {keyword}"))
    };
    KEYWORDS.iter().fold(message.to_string(), replace)
}

pub fn bad_value(cause: impl Display) -> PyErr {
    PyValueError::new_err(with_keywords(cause))
}

/// An `OSError` of the class that Python's own `open` would raise, or a refusal's `ValueError`.
pub fn not_written(path: &Path, cause: io::Error) -> PyErr {
    match (cause.raw_os_error(), cause.kind()) {
        (Some(number), _) if cfg!(unix) => {
            PyOSError::new_err((number, cause.to_string(), path.as_os_str().to_owned()))
        }
        (None, io::ErrorKind::InvalidInput) => bad_value(cause),
        (_, kind) => io::Error::new(kind, format!("{}: {cause}", path.display())).into(),
    }
}

pub fn own_fault(cause: impl Display) -> PyErr {
    PyRuntimeError::new_err(format!("tbs failed its own check, which is a bug: {cause}"))
}

/// All numbers of one unit have one type, so that sums and quotients of them mix.
pub fn exact(py: Python, unit: Unit, count: u128) -> PyResult<Exact> {
    static DECIMAL: PyOnceLock<Py<PyType>> = PyOnceLock::new();
    if unit != Unit::default() {
        let text = unit.decimal(count).to_string();
        return Ok(DECIMAL.import(py, "decimal", "Decimal")?.call1((text,))?.unbind());
    }
    // The stable ABI builds a wide integer in several steps.
    u64::try_from(count).map_or_else(|_| count.into_py_any(py), |narrow| narrow.into_py_any(py))
}

pub fn all_exact(
    py: Python,
    unit: Unit,
    counts: impl IntoIterator<Item = u128>,
) -> PyResult<Vec<Exact>> {
    counts.into_iter().map(|count| exact(py, unit, count)).collect()
}

pub fn decimal(name: impl Display, text: &str) -> PyResult<Decimal> {
    text.parse().map_err(|cause| bad_value(format_args!("{name} = {text:.60} {cause}")))
}

pub fn optional_decimal(name: &str, text: Option<String>) -> PyResult<Option<Decimal>> {
    text.map(|text| decimal(name, &text)).transpose()
}

pub fn decimals(name: &str, texts: &[String]) -> PyResult<Vec<Decimal>> {
    let named = |(text, index): (&String, usize)| decimal(format_args!("{name}[{index}]"), text);
    texts.iter().zip(0..).map(named).collect()
}

/// More seconds than a `Duration` holds are as good as no limit.
pub fn duration(seconds: Option<f64>) -> Option<Duration> {
    Duration::try_from_secs_f64(seconds?).ok()
}

pub fn name_of(choice: &impl ValueEnum) -> String {
    choice.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

pub fn names<T: ValueEnum>() -> Vec<String> {
    T::value_variants().iter().map(name_of).collect()
}

/// The choice that the command line knows by this `text`.
pub fn choice<T: ValueEnum>(name: &str, text: &str) -> PyResult<T> {
    T::from_str(text, true).map_err(|_| {
        let all = names::<T>().join(", ");
        bad_value(format_args!("{name} must be one of {all}, not {text:?}"))
    })
}

pub fn choices<T: ValueEnum>(name: &str, texts: &[String]) -> PyResult<Vec<T>> {
    texts.iter().map(|text| choice(name, text)).collect()
}

pub fn search_options(json: &str) -> PyResult<SearchOptions> {
    let fields: serde_json::Value = json.parse().map_err(bad_value)?;
    serde_path_to_error::deserialize(fields).map_err(bad_value)
}

pub fn heuristic_named(text: &str) -> PyResult<Heuristic> {
    let refused = |cause| bad_value(format!("the heuristic {:?}: {cause}", redacted_method(text)));
    text.parse().map_err(refused)
}
