//! Instances: made, read and written.

use std::path::{Path, PathBuf};

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use serde_json::{Map, Value};
use tbs::{BatchCost, Format, InstanceSpec, JobSpec, ReadOptions, Reading, Time, Unit, binding};

use crate::caller::Attendant;
use crate::convert::{
    Exact, all_exact, bad_value, choice, decimal, decimals, exact, not_written, optional_decimal,
    with_keywords,
};
use crate::study::in_own_pool;

#[pyclass(frozen, eq, module = "tbs._native")]
#[derive(PartialEq)]
pub struct Instance(pub tbs::Instance);

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
struct Fields {
    name: String,
    transport: Vec<String>,
    weight: Vec<String>,
    ids: Option<Vec<String>>,
    capacity: usize,
    batch_time: String,
    return_time: String,
    vehicles: usize,
    batch_cost: Fees,
    /// A JSON object.
    meta: String,
    decimals: Option<u32>,
}

#[derive(FromPyObject)]
enum Fees {
    Linear(String),
    Table(Vec<String>),
}

impl Fields {
    fn into_spec(self) -> PyResult<InstanceSpec> {
        let transports = decimals("transport", &self.transport)?;
        let numbers = transports.into_iter().zip(decimals("weight", &self.weight)?);
        let mut jobs: Vec<_> = numbers.map(|(time, weight)| JobSpec::new(time, weight)).collect();
        for (job, id) in jobs.iter_mut().zip(self.ids.unwrap_or_default()) {
            job.id = Some(id);
        }
        let batch_time = decimal("batch_time", &self.batch_time)?;
        let return_time = decimal("return_time", &self.return_time)?;
        let mut spec = InstanceSpec::new(self.capacity, batch_time, return_time, jobs);
        (spec.name, spec.vehicles) = (self.name, self.vehicles);
        spec.batch_cost = match self.batch_cost {
            Fees::Linear(rate) => BatchCost::Linear(decimal("batch_cost", &rate)?),
            Fees::Table(fees) => BatchCost::Table(decimals("batch_cost", &fees)?),
        };
        let meta: Map<String, Value> = serde_json::from_str(&self.meta)
            .map_err(|cause| bad_value(format_args!("meta: {cause}")))?;
        meta.into_iter().for_each(|(key, value)| spec.set_meta(key, value));
        Ok(spec)
    }
}

#[pymethods]
impl Instance {
    #[staticmethod]
    fn build(fields: Fields) -> PyResult<Self> {
        let asked = fields.decimals;
        let mut spec = fields.into_spec()?;
        binding::round(&mut spec, asked);
        spec.build().map(Self).map_err(bad_value)
    }

    fn name(&self) -> &str {
        self.0.name()
    }

    fn jobs(&self) -> usize {
        self.0.jobs().len()
    }

    fn capacity(&self) -> usize {
        self.0.capacity()
    }

    fn vehicles(&self) -> usize {
        self.0.vehicles()
    }

    fn batch_time(&self, py: Python) -> PyResult<Exact> {
        exact(py, self.0.time_unit(), self.0.batch_time())
    }

    fn return_time(&self, py: Python) -> PyResult<Exact> {
        exact(py, self.0.time_unit(), self.0.return_time())
    }

    fn transport(&self, py: Python) -> PyResult<Vec<Exact>> {
        all_exact(py, self.0.time_unit(), self.0.jobs().iter().map(|job| job.transport))
    }

    fn weight(&self, py: Python) -> PyResult<Vec<Exact>> {
        all_exact(py, self.0.weight_unit(), self.0.jobs().iter().map(|job| job.weight))
    }

    fn ids(&self) -> Vec<&str> {
        self.0.jobs().iter().map(|job| job.id.as_str()).collect()
    }

    /// A number or a list.
    fn batch_cost(&self, py: Python) -> PyResult<Py<PyAny>> {
        let unit = self.0.cost_unit();
        match self.0.batch_cost() {
            BatchCost::Linear(rate) => exact(py, unit, *rate),
            BatchCost::Table(fees) => all_exact(py, unit, fees.iter().copied())?.into_py_any(py),
            _ => Err(bad_value("this kind of batch cost is unknown to the Python package")),
        }
    }

    fn has_whole_costs(&self) -> bool {
        self.0.cost_unit() == Unit::default()
    }

    /// A JSON object.
    fn meta(&self) -> String {
        self.0.meta().map(|(key, value)| (key, value.clone())).collect::<Value>().to_string()
    }

    fn instance_hash(&self) -> String {
        tbs::instance_hash(&self.0)
    }

    fn order13(&self, py: Python, ties: &str) -> PyResult<Vec<usize>> {
        let ties = choice("ties", ties)?;
        Ok(py.detach(|| tbs::order13(&self.0, ties)))
    }

    /// Algorithm 1's cost, whether ties matter, and Lemma 2, α, β and the guarantee as fractions.
    fn quantities(&self, py: Python, ties: &str) -> PyResult<(String, bool, [Option<String>; 4])> {
        let ties = choice("ties", ties)?;
        let found = py.detach(|| tbs::quantities(&self.0, ties));
        let fractions = [found.lemma2, Some(found.alpha), Some(found.beta), found.guarantee];
        let texts = fractions.map(|fraction| Some(fraction?.to_string()));
        Ok((found.algorithm1.to_string(), found.has_ties, texts))
    }
}

#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub struct Parameters {
    capacity: Option<usize>,
    batch_time: Option<String>,
    return_time: Option<String>,
    vehicles: Option<usize>,
    batch_cost: Option<String>,
    decimals: Option<u32>,
    encoding: Option<String>,
    ignore_columns: Vec<String>,
}

impl Parameters {
    pub fn options(self) -> PyResult<ReadOptions> {
        let time = |name: &str, text: Option<String>| {
            let refused = |cause| bad_value(format_args!("{name}: {cause}"));
            text.map(|text| text.parse::<Time>().map_err(refused)).transpose()
        };
        let mut options = ReadOptions::default();
        (options.capacity, options.vehicles) = (self.capacity, self.vehicles);
        options.batch_time = time("batch_time", self.batch_time)?;
        options.return_time = time("return_time", self.return_time)?;
        options.batch_cost = optional_decimal("batch_cost", self.batch_cost)?;
        (options.decimals, options.encoding) = (self.decimals, self.encoding);
        options.ignore_columns = self.ignore_columns;
        Ok(options)
    }
}

/// The instances, and the warnings about them.
type Found = (Vec<Instance>, Vec<String>);

fn found(Reading { instances, warnings, .. }: Reading) -> Found {
    (instances.into_iter().map(Instance).collect(), warnings.iter().map(with_keywords).collect())
}

/// A file, or a study's folder.
#[pyfunction]
pub fn read(py: Python, path: PathBuf, given: Parameters) -> PyResult<Found> {
    let options = given.options()?;
    py.detach(|| match in_own_pool(|| binding::study_instances(&path, &options))? {
        Some(instances) => Ok((instances.into_iter().map(Instance).collect(), Vec::new())),
        None => tbs::read_with_warnings(&path, &options).map(found).map_err(bad_value),
    })
}

/// `table` is JSON with the keys `columns` and `data`. Messages call it `name`.
#[pyfunction]
pub fn read_frame(py: Python, table: &str, name: &str, given: Parameters) -> PyResult<Found> {
    let options = given.options()?;
    let reading =
        py.detach(|| tbs::parse_with_warnings(table.as_bytes(), Path::new(name), &options));
    reading.map(found).map_err(bad_value)
}

/// The field that a column's label names, and the label's unit.
#[pyfunction]
pub fn column_meaning(label: &str) -> (Option<&'static str>, &str) {
    binding::column_meaning(label)
}

/// Returns the warnings. A failure or Ctrl-C leaves the old file.
#[pyfunction]
pub fn write(
    py: Python,
    instances: Vec<Py<Instance>>,
    path: PathBuf,
    formulation: Option<&str>,
) -> PyResult<Vec<String>> {
    let extension = path.extension().unwrap_or_default().to_string_lossy();
    let format: Format = choice("the file's extension", &extension)?;
    let formulation = formulation.map(|name| choice("formulation", name));
    let formulation = formulation.transpose()?.unwrap_or_default();
    let attendant = Attendant::new();
    let interrupt = attendant.caller.interrupt.clone();
    let written = attendant.finish(py, || {
        let instances: Vec<_> = instances.iter().map(|instance| instance.get().0.clone()).collect();
        let mut out = binding::Output::open(&path)?;
        let warnings =
            binding::export_until(&instances, format, formulation, &interrupt, &mut out)?;
        let warnings = warnings.iter().map(|warning| format!("{}: {warning}", path.display()));
        Ok(warnings.chain(out.finish()?.map(|backup| backup.to_string())).collect())
    })?;
    written.map_err(|cause| not_written(&path, cause))
}
